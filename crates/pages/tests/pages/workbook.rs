//! The workbook, read back.

use std::io::Cursor;

use bnb::{Options, Status};
use calamine::{Data, Reader, Xlsx};
use model::{Instance, Site};
use pages::{Contents, Found};
use questions::Question;

use crate::cases::{HOSTILE, answer, ask, contents, hostile, infeasible, long_amounts, plan, towns};

struct Book(Xlsx<Cursor<Vec<u8>>>);

impl Book {
    fn new(contents: &Contents) -> Self {
        let mut file = Vec::new();
        pages::write_xlsx(contents, &mut file).unwrap();
        Self(Xlsx::new(Cursor::new(file)).unwrap())
    }

    fn column(&mut self, sheet: &str, name: &str) -> Vec<Data> {
        let range = self.0.worksheet_range(sheet).unwrap();
        let place = range.rows().next().unwrap().iter().position(|head| head == name).expect(name);
        range.rows().skip(1).map(|row| row[place].clone()).collect()
    }

    fn fact(&mut self, name: &str) -> Vec<Data> {
        let range = self.0.worksheet_range("Summary").unwrap();
        range.rows().find(|row| row[0] == *name).expect(name)[1..].to_vec()
    }
}

fn texts<const N: usize>(texts: [&str; N]) -> [Data; N] {
    texts.map(|text| if text.is_empty() { Data::Empty } else { Data::String(text.to_owned()) })
}

#[test]
fn a_ranked_outcome_has_its_summary_sites_and_clients() {
    let instance = towns();
    let outcome = bnb::solve(&instance, &Options::new().top(2)).unwrap();
    let mut book = Book::new(&contents(&instance, &Question::default(), plan(&outcome)));
    assert_eq!(book.0.sheet_names(), ["Summary", "Ranked plans", "Sites", "Clients"]);
    assert_eq!([&book.fact("Total cost")[0], &book.fact("Opening cost")[0]], [&74.0, &50.0]);
    assert_eq!(book.column("Sites", "Open"), texts(["yes", "no", "no", "yes"]));
    assert_eq!(book.column("Sites", "Demand"), [Data::Float(8.0), Data::Empty, Data::Empty, Data::Float(1.5)]);
    assert_eq!(book.column("Clients", "Site"), texts(["Avon", "Avon", "Avon", "Deal"]));
    assert_eq!(book.column("Clients", "Trip"), [0.0, 2.0, 11.0, 0.0]);
    assert_eq!(book.column("Ranked plans", "Total cost"), [74.0, 77.0]);
    assert_eq!(book.column("Ranked plans", "Opens"), texts(["", "Cork"]));
}

#[test]
fn labels_are_text_and_never_formulas() {
    let (instance, question) = (hostile(), Question::default());
    let answer = answer(&instance, &question);
    let title = "😀".repeat(40_000);
    let mut book = Book::new(&Contents { title: &title, ..contents(&instance, &question, plan(&answer)) });
    assert_eq!(book.column("Sites", "Site"), texts(HOSTILE));
    assert_eq!(book.column("Clients", "Client"), texts(HOSTILE));
    assert!(book.fact("Title")[0].to_string().ends_with("😀…"));
    for sheet in book.0.sheet_names() {
        assert!(book.0.worksheet_formula(&sheet).unwrap().is_empty());
    }
}

#[test]
fn amounts_too_long_for_a_float_come_again_with_all_digits() {
    let (instance, question) = (long_amounts(), Question::default());
    let mut book = Book::new(&contents(&instance, &question, plan(&answer(&instance, &question))));
    assert_eq!(book.fact("Total cost")[1], *"exactly 18014398509481986");
    assert_eq!(book.column("Clients", "Serving cost (all digits)"), texts(["9007199254740993", "9007199254740992"]));
}

#[test]
fn a_comparison_shows_who_loses_service() {
    let question = Question { unserved_cost: Some(12.into()), within: Some(5.into()), ..Question::default() };
    let (instance, today) = (towns(), [Site::new(3)]);
    let answer = answer(&instance, &question);
    let comparison = questions::compare(&instance, &question, &today, &answer.plan.as_ref().unwrap().open).unwrap();
    let found = Found::Plan { solved: (&answer).into(), comparison: Some(&comparison) };
    let mut book = Book::new(&contents(&instance, &question, found));
    // Today 25 + 8 × 12; with Avon alone 25 + 2 + 22 + 1.5 × 12.
    assert_eq!(book.fact("Saved")[0], 121.0 - 67.0);
    assert_eq!(book.fact("Unserved demand")[0], 1.5);
    assert_eq!(book.column("Clients", "Site"), texts(["Avon", "Avon", "Avon", ""]));
    assert_eq!(book.column("Clients", "Beyond 5"), texts(["no", "no", "yes", "yes"]));
    assert_eq!(book.column("Clients", "Change"), texts(["nearer", "nearer", "nearer", "further"]));
}

#[test]
fn a_sweep_has_its_points_and_the_plan_of_each() {
    let (instance, question) = (towns(), Question::default());
    let sweep = ask(&instance, &question, |ask| ask.sweep(1..=2));
    let mut book = Book::new(&contents(&instance, &question, Found::Sweep(&sweep)));
    assert_eq!(book.column("Sweep", "Total cost"), [199.0, 74.0]);
    assert_eq!(book.column("Clients", "Sites in plan"), [1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0]);
    assert_eq!(book.column("Clients", "Trip"), [0.0, 2.0, 11.0, 100.0, 0.0, 2.0, 11.0, 0.0]);
}

#[test]
fn a_sensitivity_has_each_extra_cost() {
    let (instance, question) = (towns(), Question::default());
    let sensitivity = ask(&instance, &question, |ask| ask.sensitivity());
    let mut book = Book::new(&contents(&instance, &question, Found::Sensitivity(&sensitivity)));
    assert_eq!(book.column("Sensitivity", "Extra cost"), [4.0, 4.0, 3.0, 111.5]);
    assert_eq!(book.column("Sensitivity", "Break-even opening cost"), [29.0, 21.0, 22.0, 136.5]);
}

#[test]
fn only_an_optimal_plan_is_called_proved() {
    let (instance, question) = (towns(), Question::default());
    let mut answer = answer(&instance, &question);
    let status = |instance: &Instance, answer: &questions::Answer| {
        Book::new(&contents(instance, &question, plan(answer))).fact("Status")[0].to_string()
    };
    assert!(status(&instance, &answer).starts_with("Proved optimal"));
    for limit in [Status::GapLimit, Status::TimeLimit, Status::NodeLimit, Status::Interrupted] {
        answer.status = limit;
        assert!(status(&instance, &answer).starts_with("Not proved optimal"));
    }
    (answer.plan, answer.objective) = (None, None);
    assert!(status(&instance, &answer).starts_with("No plan found"));
    assert!(status(&infeasible(), &crate::cases::answer(&infeasible(), &question)).starts_with("No plan exists"));
}

#[test]
fn a_plan_of_another_instance_is_withheld() {
    let question = Question::default();
    let (answer, outcome) = (answer(&towns(), &question), bnb::solve(&towns(), &Options::new()).unwrap());
    for (other, found) in [(hostile(), plan(&answer)), (long_amounts(), plan(&answer)), (hostile(), plan(&outcome))] {
        for write in [pages::write_html, pages::write_xlsx] {
            let mut file = Vec::new();
            let error = write(&contents(&other, &question, found), &mut file).unwrap_err();
            assert!(error.to_string().contains("withheld") && file.is_empty(), "{error}");
        }
    }
}
