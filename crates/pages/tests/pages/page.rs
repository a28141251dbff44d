//! The page. The tests that need a browser run with `cargo test -p tupik-pages -- --ignored`.

use model::Site;
use pages::Contents;
use questions::{Findings, Question};

use crate::browser::{assert_passes, driven, html};
use crate::cases::{
    HOSTILE, answer, ask, contents, hostile, infeasible, long_amounts, named_sites, on_plane, solved, towns,
};

#[test]
fn no_label_adds_markup_and_nothing_is_loaded() {
    let question = Question::default();
    let [plain, hostile] = [towns(), hostile()].map(|it| html(&contents(&solved(&it, &question))));
    assert_eq!(hostile.matches('<').count(), plain.matches('<').count());
    assert!(["src=", "href", "url(", "@import", "https:"].iter().all(|outside| !plain.contains(outside)));
}

#[test]
#[ignore = "needs Chromium"]
fn tables_sort_and_the_map_zooms_pans_and_shows_details_inside_a_frame() {
    let (instance, question) = (towns(), Question::default());
    let steps = r##"
        same(textsOf(".conclusion strong"), ["Proved optimal", "Every extra cost is proved"]);
        same(textsOf("#answer dd")[0], "74");
        same(shownColumn("sites", "Site"), ["Avon", "Deal", "Bray", "Cork"]);
        sortOn("clients", "Trip");
        same(shownColumn("clients", "Trip"), ["0", "0", "2", "11"]);
        sortOn("clients", "Trip");
        same(shownColumn("clients", "Client"), ["Cork", "Bray", "Avon", "Deal"]);
        same(shownColumn("sensitivity", "Extra cost"), ["4.00", "111.50", "4.00", "3.00"]);
        same(textsOf(".bar title").filter((tip) => !tip.endsWith(" 0%")),
             ["0 to 0.5: 68.42%", "1.5 to 2: 10.53%", "10.5 to 11: 21.05%"]);

        const [whole, width] = [await picture(), one("canvas").clientWidth];
        const cork = 36 + 0.11 * (width - 72);
        same(detailsAt(36).slice(0, 4), ["Avon", "yes", "3", "8"]);
        same(detailsAt(cork), ["Cork", "2", "Avon", "11", "22"]);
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
    let sensitivity = ask(&instance, &question, |ask| ask.sensitivity());
    let page = driven(&contents(&Findings::Sensitivity(sensitivity)), steps);
    let quoted = page.replace('&', "&amp;").replace('"', "&quot;");
    assert_passes(&format!("<meta charset=utf-8><iframe width=1100 height=700 srcdoc=\"{quoted}\"></iframe>"));
}

#[test]
#[ignore = "needs Chromium"]
fn choosing_a_count_shows_its_plan() {
    let (instance, question) = (towns(), Question::default());
    let mut sweep = ask(&instance, &question, |ask| ask.sweep(1..=4));
    let last = &mut sweep.points[3].answer;
    (last.plan, last.objective, last.status, sweep.status) =
        (None, None, bnb::Status::TimeLimit, bnb::Status::TimeLimit);
    let steps = r##"
        same(textsOf(".conclusion strong"), ["Not every count is proved", "Proved optimal"]);
        same(shownColumn("clients", "Site"), ["Avon", "Avon", "Cork", "Deal"]);
        const three = await picture();
        one("[data-count='1']").dispatchEvent(new MouseEvent("click"));
        same([textsOf("#answer h2"), textsOf("#answer dd")[0]], [["With 1 site"], "199"]);
        same(shownColumn("clients", "Site"), ["Avon", "Avon", "Avon", "Avon"]);
        same(await picture() === three, false);
        one("select").selectedIndex = 3;
        one("select").dispatchEvent(new Event("change"));
        same([textsOf("#answer strong"), one("#map").hidden, one("#clients")], [["No plan found"], true, null]);
        one("#sweep tbody tr:nth-child(3)").click();
        same(await picture() === three, true);
    "##;
    assert_passes(&driven(&contents(&Findings::Sweep(sweep)), steps));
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
    let findings = solved(&instance, &question);
    let plain = contents(&findings);
    assert_passes(&driven(&Contents { title: HOSTILE[0], reading: &lines, warnings: &lines, ..plain }, &steps));
}

#[test]
#[ignore = "needs Chromium"]
fn amounts_keep_their_digits_and_no_coordinates_give_no_map() {
    let (instance, question) = (long_amounts(), Question::default());
    let steps = r##"
        same([textsOf("#answer dd")[0], one("canvas")], ["18,014,398,509,481,986", null]);
        sortOn("clients", "Serving cost");
        one("#clients [type=checkbox]").click();
        same(shownColumn("clients", "Serving cost"), ["9,007,199,254,740,992", "9,007,199,254,740,993"]);
    "##;
    assert_passes(&driven(&contents(&solved(&instance, &question)), steps));
}

#[test]
#[ignore = "needs Chromium"]
fn sites_alone_are_enough_for_a_map_and_have_their_names() {
    let steps = r##"
        same([shownColumn("sites", "Name"), shownColumn("clients", "Site: name")], [["Avon", "Bray"], ["Avon", "Bray"]]);
        same(detailsAt(36).slice(0, 2), ["1", "Avon"]);
    "##;
    assert_passes(&driven(&contents(&solved(&named_sites(), &Question::default())), steps));
}

#[test]
#[ignore = "needs Chromium"]
fn the_unserved_the_limit_and_the_comparison_show() {
    let question = Question::default().unserved_cost(12).within(5);
    let mut answer = answer(&towns(), &question);
    answer.compare(&[Site::new(3)]).unwrap();
    let steps = r##"
        same(textsOf("#comparison dd").slice(0, 2), ["121", "54"]);
        same(shownColumn("clients", "Served"), ["yes", "yes", "yes", "no"]);
        same(["unserved", "beyond 5", "closes"].filter((word) => !textsOf("#map .note")[0].includes(word)), []);
        same(textsOf("#trips text").at(-1), "limit 5");
    "##;
    assert_passes(&driven(&contents(&Findings::Answer(answer)), steps));
}

#[test]
#[ignore = "needs Chromium"]
fn without_a_plan_the_page_says_why() {
    let (instance, question) = (infeasible(), Question::default());
    let steps =
        r#"same([textsOf(".conclusion strong"), one("canvas"), one("table")], [["No plan exists"], null, null]);"#;
    assert_passes(&driven(&contents(&solved(&instance, &question)), steps));
}

#[test]
#[ignore = "needs Chromium"]
fn twenty_thousand_clients_make_a_small_document_that_sorts_and_searches() {
    let points = (0..20_000).map(|place| [f64::from(place % 200), f64::from(place / 200)]).collect();
    let (instance, question) = (on_plane(points, 3, 1).build().unwrap(), Question::default());
    let steps = r##"
        same(document.querySelectorAll("*").length < 1000, true);
        sortOn("clients", "Client");
        sortOn("clients", "Client");
        one("#clients .next").click();
        same([shownColumn("clients", "Client")[0], textsOf("#clients .range")[0]], ["19985", "16–30 of 20,000"]);
        one("#clients [type=search]").value = "12345";
        one("#clients [type=search]").dispatchEvent(new Event("input"));
        one("#clients tbody tr").click();
        same(textsOf(".details dd")[0], "12345");
        const whole = await picture();
        one("[title='Zoom in']").click();
        same(await picture() === whole, false);
    "##;
    assert_passes(&driven(&contents(&solved(&instance, &question)), steps));
}
