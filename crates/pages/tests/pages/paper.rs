//! The page, printed.

use questions::Question;
use serde_json::json;

use crate::browser::{Browser, Device};
use crate::cases::{Study, compared, grid_on_globe, on_globe, solved, swept, towns, towns_with_capacities, varied};

/// What holds of every printed report. A4 has 680 pixels between its margins.
const FIT: &str = r##"
    same([clippedCells(680), document.documentElement.scrollWidth <= 680], [[], true]);
    between(9, smallestText(), 12);
    same(document.body.innerText.match(/click|\btap\b|drag|search|previous/gi), null);
    same(all("button, input, select").filter(isShown).length, 0);
    same(getComputedStyle(document.body).color, "rgb(28, 39, 51)");
"##;

/// The page as it is laid out for A4, by a reader who has the dark theme.
fn printed(study: &Study, device: Device) -> Browser {
    let mut browser = Browser::open(&study.html(), device);
    browser.run(r#"one(".theme").click(); dispatchEvent(new Event("beforeprint"));"#);
    let sheet = json!({"width": 680, "height": 1000, "deviceScaleFactor": 1, "mobile": false});
    browser.call("Emulation.setScrollbarsHidden", json!({"hidden": true}));
    browser.call("Emulation.setEmulatedMedia", json!({"media": "print"}));
    browser.call("Emulation.setDeviceMetricsOverride", sheet);
    browser
}

#[test]
#[ignore = "needs Chromium"]
fn paper_has_every_open_site_whole_numbers_and_a_true_map() {
    let steps = r##"
        const sites = "[data-table=Sites] tbody";
        same(new Set(textsOf(`${sites}:not(.totals) td:first-child`)).size, 120);
        same([...new Set(textsOf(`${sites} td:last-child`))], ["425,006,971.90", "51,000,836,628.00"]);
        // The cosine of 50°.
        between(0.62, mapProportion(".paper .plan"), 0.66);
        same(overlappingTexts(".paper .plan"), []);
    "##;
    for device in [Device::Desktop, Device::Phone] {
        printed(&solved(&grid_on_globe(), &Question::default()), device).run(&format!("{FIT}{steps}"));
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_far_site_does_not_leave_the_others_cramped() {
    let at = |place: i32| if place == 0 { [-150.0, 61.0] } else { [f64::from(place % 7), f64::from(48 + place / 7)] };
    let places = Vec::from_iter((0..40).map(|place| (format!("Town {place}"), at(place), 9)));
    printed(&solved(&on_globe(&places, 1.into()), &Question::default()), Device::Desktop).run(
        r#"const names = (map) => mapTexts(`.paper .whole:${map}-child .plan`).filter(({ text }) => text.startsWith("Town"));
        same([names("first").some(({ text }) => text === "Town 0"), names("last").length > 2 * names("first").length], [true, true]);"#,
    );
}

#[test]
#[ignore = "needs Chromium"]
fn every_kind_of_report_fits_the_paper() {
    let widest = compared(&towns_with_capacities(), &Question::default().unserved_cost(12).within(5), &[2, 3]);
    for study in [swept(&towns(), 1..=4), varied(&towns()), widest] {
        printed(&study, Device::Desktop).run(FIT);
    }
}

#[test]
#[ignore = "needs Chromium"]
fn printing_takes_the_chosen_plan_whatever_is_searched_and_leaves_the_screen_as_it_was() {
    let mut browser = Browser::open(&swept(&towns(), 1..=4).html(), Device::Desktop);
    browser.run(
        r##"one("#sweep tbody tr:nth-child(3)").click();
        searchFor("sites", "Deal");
        addEventListener("beforeprint", () => (window.printed = textsOf("[data-table=Sites] td:first-child")));"##,
    );
    browser.call("Page.printToPDF", json!({}));
    browser.run(
        r##"same(window.printed, ["Avon", "Cork", "Deal", "Total"]);
        same([one(".paper"), one("details").open, shownColumn("sites", "Site")], [null, false, ["Deal"]]);"##,
    );
}
