//! The workbook, read back.

use std::io::Cursor;

use bnb::{Options, Status};
use calamine::{Data, Reader, Xlsx};
use pages::Contents;
use questions::{Findings, Pipeline, Question};

use crate::cases::*;

struct Book(Xlsx<Cursor<Vec<u8>>>);

impl Book {
    fn new(contents: &Contents) -> Self {
        let mut file = Vec::new();
        pages::write_xlsx(contents, &mut file).unwrap();
        Self(Xlsx::new(Cursor::new(file)).unwrap())
    }

    /// Its cells above the empty row that the totals follow.
    fn column(&mut self, sheet: &str, name: &str) -> Vec<Data> {
        let range = self.0.worksheet_range(sheet).unwrap();
        let place = range.rows().next().unwrap().iter().position(|head| head == name).expect(name);
        range
            .rows()
            .skip(1)
            .take_while(|row| row.iter().any(|cell| *cell != Data::Empty))
            .map(|row| row[place].clone())
            .collect()
    }

    fn fact(&mut self, name: &str) -> Vec<Data> {
        self.row("Summary", name)
    }

    fn row(&mut self, sheet: &str, name: &str) -> Vec<Data> {
        let range = self.0.worksheet_range(sheet).unwrap();
        range.rows().find(|row| row[0] == *name).expect(name)[1..].to_vec()
    }
}

fn texts<const N: usize>(texts: [&str; N]) -> [Data; N] {
    texts.map(|text| if text.is_empty() { Data::Empty } else { Data::String(text.to_owned()) })
}

#[test]
fn a_ranking_has_its_summary_sites_and_clients() {
    let instance = towns();
    let answer = Pipeline::new(&instance, &Question::default(), &Options::new().top(2)).solve().unwrap();
    let mut book = Book::new(&Study::new(Findings::Answer(answer)).contents());
    assert_eq!(book.0.sheet_names(), ["Summary", "Ranked plans", "Sites", "Clients", "Details"]);
    assert_eq!([&book.fact("Total cost")[0], &book.fact("Opening cost")[0]], [&74.0, &50.0]);
    assert_eq!(book.column("Sites", "Open"), texts(["yes", "yes", "no", "no"]));
    assert_eq!(book.column("Sites", "Demand"), [Data::Float(8.0), Data::Float(1.5), Data::Empty, Data::Empty]);
    assert_eq!(book.column("Clients", "Site"), texts(["Avon", "Avon", "Avon", "Deal"]));
    assert_eq!(book.column("Clients", "Trip"), [0.0, 2.0, 11.0, 0.0]);
    assert_eq!(book.column("Ranked plans", "Total cost"), [74.0, 77.0]);
    assert_eq!(book.column("Ranked plans", "Opens"), texts(["", "Cork"]));
}

#[test]
fn labels_are_text_and_never_formulas() {
    let (instance, question) = (hostile(), Question::default());
    let title = "😀".repeat(40_000);
    let mut book = Book::new(&Contents { title: &title, ..solved(&instance, &question).contents() });
    assert_eq!(book.column("Sites", "Site"), texts(HOSTILE));
    assert_eq!(book.column("Clients", "Client"), texts(HOSTILE));
    assert!(book.0.worksheet_range("Summary").unwrap()[(0, 0)].to_string().ends_with("😀…"));
    for sheet in book.0.sheet_names() {
        assert!(book.0.worksheet_formula(&sheet).unwrap().is_empty());
    }
}

#[test]
fn amounts_too_long_for_a_float_come_again_with_all_digits() {
    let (instance, question) = (long_amounts(), Question::default());
    let mut book = Book::new(&solved(&instance, &question).contents());
    assert_eq!(book.row("Details", "Total cost, with every digit")[0], *"18,014,398,509,481,986");
    assert_eq!(book.column("Clients", "Serving cost (all digits)"), texts(["9007199254740993", "9007199254740992"]));
}

#[test]
fn a_comparison_shows_who_loses_service() {
    let question = Question::default().unserved_cost(12).within(5);
    let mut book = Book::new(&compared(&towns(), &question, &[3]).contents());
    // Today 25 + 8 × 12; with Avon alone 25 + 2 + 22 + 1.5 × 12.
    assert_eq!(book.fact("Total cost")[..2], [121.0, 67.0]);
    assert_eq!(book.fact("Total cost")[3], *"54 (44.6%) less");
    assert_eq!(book.fact("Penalty")[..2], [96.0, 18.0]);
    assert_eq!(book.fact("Unserved demand")[..2], [8.0, 1.5]);
    assert_eq!(["Avon", "Unserved", "Total"].map(|name| book.row("Sites", name).pop().unwrap()), [49.0, 18.0, 67.0]);
    assert_eq!(book.column("Clients", "Site"), texts(["Avon", "Avon", "Avon", ""]));
    assert_eq!(book.column("Clients", "Within 5"), texts(["yes", "yes", "no", "no"]));
    assert_eq!(
        book.column("Clients", "Change"),
        texts(["gains service", "gains service", "gains service", "loses service"])
    );
}

#[test]
fn a_sweep_has_its_points_and_the_plan_of_each() {
    let mut book = Book::new(&swept(&towns(), 1..=2).contents());
    assert_eq!(book.column("Sweep", "Total cost"), [199.0, 74.0]);
    assert_eq!(book.column("Clients", "Sites in plan"), [1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0]);
    assert_eq!(book.column("Clients", "Trip"), [0.0, 2.0, 11.0, 100.0, 0.0, 2.0, 11.0, 0.0]);
}

#[test]
fn a_sensitivity_has_each_extra_cost() {
    let mut book = Book::new(&varied(&towns()).contents());
    assert_eq!(book.column("Sensitivity", "The opposite adds"), [4.0, 111.5, 4.0, 3.0]);
    assert_eq!(book.column("Sensitivity", "Break-even"), [29.0, 136.5, 21.0, 22.0]);
}

#[test]
fn only_an_optimal_plan_is_called_proved() {
    let (instance, question) = (towns(), Question::default());
    let mut answer = answer(&instance, &question);
    let status = |answer: &questions::Answer| {
        Book::new(&Study::new(Findings::Answer(answer.clone())).contents()).fact("Status")[0].to_string()
    };
    assert!(status(&answer).starts_with("Proved optimal"));
    for limit in [Status::GapLimit, Status::TimeLimit, Status::NodeLimit, Status::Interrupted] {
        (answer.status, answer.ranking[0].proved) = (limit, false);
        assert!(status(&answer).starts_with("Not proved optimal"));
    }
    (answer.plan, answer.objective) = (None, None);
    assert!(status(&answer).starts_with("No plan found"));
    assert!(status(&crate::cases::answer(&infeasible(), &question)).starts_with("No plan exists"));
}

#[test]
fn names_stand_beside_ids() {
    let mut book = Book::new(&solved(&named_sites(), &Question::default()).contents());
    assert_eq!(
        [book.column("Sites", "Site"), book.column("Sites", "Name")],
        [texts(["1", "2"]), texts(["Avon", "Bray"])]
    );
    assert_eq!(book.column("Clients", "Site: name"), texts(["Avon", "Bray"]));
}

#[test]
fn capacities_show_as_how_full_each_site_is_and_as_flows() {
    let mut book = Book::new(&solved(&towns_with_capacities(), &Question::default()).contents());
    assert!(book.fact("Question")[0].to_string().contains("Each site has a capacity of 6."));
    assert!(book.fact("Plan")[0].to_string().contains("Avon is full."));
    let fullness = book.column("Sites", "How full");
    assert_eq!([&fullness[0], &fullness[3], &fullness[2]], [&Data::Float(1.0), &Data::Empty, &Data::Float(0.25)]);
    assert_eq!(book.column("Flows", "Site"), texts(["Avon", "Avon", "Cork", "Deal"]));
}
