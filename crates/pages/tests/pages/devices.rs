//! The page on a phone, by keyboard, and in the dark.

use questions::Question;
use serde_json::json;

use crate::browser::Browser;
use crate::browser::Device::{Desktop, Phone};
use crate::cases::{compared, grid_on_globe, hostile, solved, swept, towns, towns_with_capacities};

#[test]
#[ignore = "needs Chromium"]
fn a_phone_needs_no_zoom_and_cuts_no_cell() {
    let steps = r##"
        one("details").open = true;
        same([innerWidth, document.documentElement.scrollWidth], [390, 390]);
        between(12, smallestText(), 13);
        between(11, Math.min(...mapTexts().map(({ size }) => size)), 12);
        same([clippedCells(390), overlappingTexts()], [[], []]);
        same(document.body.innerText.match(/click|wheel/gi), null);
    "##;
    let question = Question::default();
    for study in
        [swept(&towns(), 1..=4), compared(&towns_with_capacities(), &question, &[2, 3]), solved(&hostile(), &question)]
    {
        Browser::open(&study.html(), Phone).run(steps);
    }
}

#[test]
#[ignore = "needs Chromium"]
fn two_fingers_zoom_the_map_one_scrolls_the_page_and_details_close() {
    let mut phone = Browser::open(&solved(&grid_on_globe(), &Question::default()).html(), Phone);
    let middle_of = |phone: &mut Browser, selector: &str| {
        let steps = format!(
            r#"one("{selector}").scrollIntoView({{ block: "center" }});
            const {{ x, y, width, height }} = one("{selector}").getBoundingClientRect();
            return [x + width / 2, y + height / 2];"#
        );
        serde_json::from_value::<[f64; 2]>(phone.run(&steps)).unwrap()
    };
    let [x, y] = middle_of(&mut phone, ".plan");
    phone.run("between(0.62, mapProportion(), 0.66); window.before = [await picture(), scrollY];");
    phone.touch((1..=4).map(|step| [-20.0, 20.0].map(|way| [x + way * f64::from(step), y])));
    phone.run("same([await picture() === before[0], scrollY, visualViewport.scale], [false, before[1], 1]);");

    phone.run(r##"one("#sites tbody tr").click(); same(one(".details").hidden, false);"##);
    let close = middle_of(&mut phone, ".details button");
    phone.touch([[close]]);
    phone.run(r#"await until(() => one(".details").hidden);"#);

    let [x, y] = middle_of(&mut phone, ".plan");
    phone.run("window.before = [await picture(), scrollY];");
    phone.touch((0..5).map(|step| [[x, y - 30.0 * f64::from(step)]]));
    phone.run("await until(() => scrollY > before[1] + 50); same(await picture() === before[0], true);");
}

#[test]
#[ignore = "needs Chromium"]
fn keys_move_the_map_sort_a_table_and_open_and_close_details() {
    let mut browser = Browser::open(&solved(&towns(), &Question::default()).html(), Desktop);
    let tab_to = |browser: &mut Browser, selector: &str| {
        let is_reached = (0..30).any(|_| {
            browser.press("Tab");
            browser.run(&format!(r#"return document.activeElement.matches("{selector}");"#)) == true
        });
        assert!(is_reached, "{selector}");
    };
    tab_to(&mut browser, ".plan");
    let whole = browser.run("return picture();");
    for key in ["+", "ArrowLeft"] {
        browser.press(key);
        assert!(browser.run("return picture();") != whole, "{key}");
        browser.press("0");
        assert!(browser.run("return picture();") == whole);
    }
    tab_to(&mut browser, "#sites th button");
    browser.press("Enter");
    browser.press("Enter");
    tab_to(&mut browser, "#sites td button");
    browser.press("Enter");
    browser.run(r#"same([one(".details").hidden, textsOf(".details dd")[0]], [false, "Deal"]);"#);
    browser.press("Escape");
    browser
        .run(r##"same([one(".details").hidden, document.activeElement === one("#sites td button")], [true, true]);"##);
}

#[test]
#[ignore = "needs Chromium"]
fn the_theme_follows_the_system_and_the_button() {
    let mut browser = Browser::open(&solved(&towns(), &Question::default()).html(), Desktop);
    let dark = json!({"features": [{"name": "prefers-color-scheme", "value": "dark"}]});
    browser.call("Emulation.setEmulatedMedia", dark);
    browser.run(
        r#"const reds = () => [
            Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]),
            one(".plan").getContext("2d").getImageData(20, 3, 1, 1).data[0],
        ];
        await until(() => reds().every((red) => red < 70));
        one(".theme").click();
        await until(() => reds().every((red) => red > 200));"#,
    );
}
