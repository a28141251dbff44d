//! The page. The tests that need a browser run with `cargo test -p tupik-pages -- --ignored`.

use pages::Contents;
use questions::{Findings, Question};

use crate::browser::Browser;
use crate::browser::Device::Desktop;
use crate::cases::*;

#[test]
fn no_label_adds_markup_and_nothing_is_loaded() {
    let question = Question::default();
    let [plain, hostile] = [towns(), hostile()].map(|it| solved(&it, &question).html());
    assert_eq!(hostile.matches('<').count(), plain.matches('<').count());
    assert!(["src=", "href", "url(", "@import", "https:"].iter().all(|outside| !plain.contains(outside)));
}

#[test]
#[ignore = "needs Chromium"]
fn tables_sort_and_the_map_zooms_pans_and_shows_details_inside_a_frame() {
    let steps = r##"
        same(textsOf(".conclusion strong"), ["Proved optimal", "Every extra cost is proved"]);
        same(textsOf("#answer dd")[0], "74");
        same(shownColumn("sites", "Site"), ["Avon", "Deal"]);
        one("#sites .others").click();
        same(shownColumn("sites", "Site"), ["Avon", "Deal", "Bray", "Cork"]);
        sortOn("clients", "Trip");
        same(shownColumn("clients", "Trip"), ["0", "0", "2", "11"]);
        sortOn("clients", "Trip");
        same(shownColumn("clients", "Client"), ["Cork", "Bray", "Avon", "Deal"]);
        same(shownColumn("sensitivity", "The opposite adds"), ["4.00", "111.50", "3.00", "4.00"]);
        same(shownColumn("sensitivity", "In percent"), ["5.4%", "150.7%", "4.1%", "5.4%"]);
        same(textsOf(".bar title").filter((tip) => !tip.endsWith(" 0%")),
             ["0 to 0.5: 68.4%", "1.5 to 2: 10.5%", "10.5 to 11: 21.1%"]);

        const [whole, width] = [await picture(), one("canvas").clientWidth];
        const cork = 36 + 0.11 * (width - 72);
        same(detailsAt(36).slice(0, 4), ["Avon", "yes", "3", "8.00"]);
        same(detailsAt(cork), ["Cork", "2.00", "Avon", "11", "22"]);
        onMap("wheel", 36, { deltaY: -300, ctrlKey: true });
        same([detailsAt(36)[0], detailsAt(2 * cork - 36)[0], detailsAt(cork)], ["Avon", "Cork", []]);
        same(await picture() === whole, false);
        onMap("pointerdown", 300);
        onMap("pointermove", 400, { buttons: 1 });
        onMap("click", 400);
        same([detailsAt(136)[0], detailsAt(36)], ["Avon", []]);
        one("[title='Show all']").click();
        same(await picture() === whole, true);
        one("[title='Zoom in']").click();
        same(detailsAt(width - 36), []);
    "##;
    let quoted = varied(&towns()).html().replace('&', "&amp;").replace('"', "&quot;");
    let page = format!("<meta charset=utf-8><iframe width=1100 height=700 srcdoc=\"{quoted}\"></iframe>");
    Browser::open(&page, Desktop).run(steps);
}

#[test]
#[ignore = "needs Chromium"]
fn a_sweep_opens_on_its_best_count_and_shows_the_plan_of_any() {
    let (instance, question) = (towns(), Question::default());
    let mut sweep = ask(&instance, &question, |ask| ask.sweep(1..=4));
    let last = &mut sweep.points[3].answer;
    (last.plan, last.objective, last.status, sweep.status) =
        (None, None, bnb::Status::TimeLimit, bnb::Status::TimeLimit);
    let steps = r##"
        same(textsOf(".conclusion strong"), ["Not every count is proved", "Proved optimal"]);
        same([textsOf("#answer h2"), textsOf("svg .best"), one("select").value], [["With 2 sites"], ["best"], "2 (best)"]);
        same(shownColumn("sweep", "The last site saves"), ["", "125", "", ""]);
        same(shownColumn("sweep", "The last site adds"), ["", "", "3", ""]);
        same(shownColumn("clients", "Site"), ["Avon", "Avon", "Deal", "Avon"]);
        const best = await picture();
        one("[data-count='1']").dispatchEvent(new MouseEvent("click"));
        same([textsOf("#answer h2"), textsOf("#answer dd")[0]], [["With 1 site"], "199"]);
        same(shownColumn("clients", "Site"), ["Avon", "Avon", "Avon", "Avon"]);
        same(await picture() === best, false);
        one("select").selectedIndex = 3;
        one("select").dispatchEvent(new Event("change"));
        same([textsOf("#answer strong"), one("#map").hidden, one("#clients")], [["No plan found"], true, null]);
        one("#sweep tbody tr:nth-child(2)").click();
        same(await picture() === best, true);
    "##;
    Browser::open(&Study::new(Findings::Sweep(sweep)).html(), Desktop).run(steps);
}

#[test]
#[ignore = "needs Chromium"]
fn labels_stay_text() {
    let (instance, question, lines) = (hostile(), Question::default(), HOSTILE.map(String::from));
    let labels = serde_json::to_string(&HOSTILE).unwrap().replace('<', "\\x3c");
    let steps = format!(
        r##"const labels = {labels};
        for (const shown of [shownColumn("sites", "Site"), shownColumn("clients", "Client")]) same(shown, labels);
        for (const shown of [textsOf("#input .line"), textsOf("#input .warning")]) same(shown, labels);
        same([textsOf("h1")[0], detailsAt(36)[0]], [labels[0], labels[0]]);
        same([window.broken, one("img")], [null, null]);"##
    );
    let study = solved(&instance, &question);
    let page = html(&Contents { title: HOSTILE[0], reading: &lines, warnings: &lines, ..study.contents() });
    Browser::open(&page, Desktop).run(&steps);
}

#[test]
#[ignore = "needs Chromium"]
fn amounts_keep_their_digits_and_no_coordinates_give_no_map() {
    let (instance, question) = (long_amounts(), Question::default());
    let steps = r##"
        same([textsOf("#answer dd")[0], one(".plan")], ["18,014,398,509,481,986", null]);
        sortOn("clients", "Serving cost");
        one("#clients [type=checkbox]").click();
        same(shownColumn("clients", "Serving cost"), ["9,007,199,254,740,992", "9,007,199,254,740,993"]);
    "##;
    Browser::open(&solved(&instance, &question).html(), Desktop).run(steps);
}

#[test]
#[ignore = "needs Chromium"]
fn sites_alone_are_enough_for_a_map_and_have_their_names() {
    let steps = r##"
        same([shownColumn("sites", "Name"), shownColumn("clients", "Site: name")], [["Avon", "Bray"], ["Avon", "Bray"]]);
        same(detailsAt(36).slice(0, 2), ["1", "Avon"]);
    "##;
    Browser::open(&solved(&named_sites(), &Question::default()).html(), Desktop).run(steps);
}

#[test]
#[ignore = "needs Chromium"]
fn the_unserved_the_limit_and_the_comparison_show() {
    let question = Question::default().unserved_cost(12).within(5);
    // Today 25 + 8 × 12; with Avon alone 25 + 2 + 22 + 1.5 × 12.
    let steps = r##"
        same(textsOf("#comparison tbody tr:first-child > *"), ["Total cost", "121", "67", "54 (44.6%) less"]);
        same(shownColumn("sites", "Change"), ["new", "closes"]);
        same(textsOf("#sites tbody td:last-child, #sites tfoot td:last-child"), ["49", "", "18", "67"]);
        same(textsOf("#sites tfoot td").slice(-4), ["25", "24", "18", "67"]);
        same(shownColumn("clients", "Client"), ["Avon", "Cork", "Deal", "Bray"]);
        same(shownColumn("clients", "Served"), ["yes", "yes", "no", "yes"]);
        same(shownColumn("clients", "Change")[2], "loses service");
        same(["new site", "site that closes", "unserved", "beyond 5"].filter((it) => !textsOf(".legend li").includes(it)), []);
        same(textsOf("#trips text").at(-1), "limit 5");
    "##;
    Browser::open(&compared(&towns(), &question, &[3]).html(), Desktop).run(steps);
}

#[test]
#[ignore = "needs Chromium"]
fn capacities_show_as_how_full_each_site_is() {
    let steps = r##"
        same(shownColumn("sites", "How full"), ["100%", "33.3%", "25%"]);
        same([all("#sites .gauge").length, all("#sites .gauge.full").length], [3, 1]);
        same(textsOf(".legend li").includes("full site"), true);
        same(["Avon, 100% full", "Deal, 25% full"].filter((name) => !mapTexts().some(({ text }) => text === name)), []);
    "##;
    Browser::open(&solved(&towns_with_capacities(), &Question::default()).html(), Desktop).run(steps);
}

#[test]
#[ignore = "needs Chromium"]
fn without_a_plan_the_page_says_why() {
    let (instance, question) = (infeasible(), Question::default());
    let steps =
        r#"same([textsOf(".conclusion strong"), one("canvas"), one("table")], [["No plan exists"], null, null]);"#;
    Browser::open(&solved(&instance, &question).html(), Desktop).run(steps);
}

#[test]
#[ignore = "needs Chromium"]
fn twenty_thousand_clients_make_a_small_document_that_sorts_and_searches() {
    let points = (0..20_000).map(|place| [f64::from(place % 200), f64::from(place / 200)]).collect();
    let (instance, question) = (on_plane(points, 3, 1).build().unwrap(), Question::default());
    let steps = r##"
        same(document.querySelectorAll("*").length < 1500, true);
        sortOn("clients", "Client");
        sortOn("clients", "Client");
        one("#clients .next").click();
        same([shownColumn("clients", "Client")[0], textsOf("#clients .range")[0]], ["19975", "26–50 of 20,000"]);
        searchFor("clients", "12345");
        one("#clients tbody tr").click();
        same(textsOf(".details dd")[0], "12345");
        const whole = await picture();
        one("[title='Zoom in']").click();
        same(await picture() === whole, false);
    "##;
    Browser::open(&solved(&instance, &question).html(), Desktop).run(steps);
}

#[test]
#[ignore = "needs Chromium"]
fn search_puts_the_exact_name_first_and_sorting_keeps_the_order_of_equals() {
    let places = [("Neukölln", 5), ("Köln-Porz", 7), ("Alt-Köln", 9), ("Köln", 5), ("Gießen", 5)];
    let places = (0..).zip(places).map(|(east, (name, demand))| (name.to_owned(), [f64::from(east), 50.0], demand));
    let steps = r##"
        same(searchFor("clients", " koln"), ["Köln", "Köln-Porz", "Alt-Köln"]);
        same([searchFor("clients", "GIESSEN"), searchFor("clients", "Bonn")], [["Gießen"], []]);
        searchFor("clients", "");
        sortOn("clients", "Client");
        sortOn("clients", "Demand");
        same(shownColumn("clients", "Client"), ["Gießen", "Köln", "Neukölln", "Köln-Porz", "Alt-Köln"]);
        sortOn("clients", "Demand");
        same(shownColumn("clients", "Client"), ["Alt-Köln", "Köln-Porz", "Gießen", "Köln", "Neukölln"]);
    "##;
    let instance = on_globe(&Vec::from_iter(places), 1.into());
    Browser::open(&solved(&instance, &Question::default()).html(), Desktop).run(steps);
}
