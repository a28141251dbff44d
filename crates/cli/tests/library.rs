//! The Rust library, from one dependency.

use std::fs::{self, File};
use std::time::Duration;

use tupik::{Ask, Error, Instance, Objective, Options, Question, ReadOptions, Report, Site, Status, Verify};

/// Towns at 0, 2, 11 and 100 on a line, with demands 5, 1, 2 and 1.5. A site costs 25.
const TOWNS: &str = "id,x,y,demand,opening_cost\nAvon,0,0,5,25\nBray,2,0,1,25\nCork,11,0,2,25\nDeal,100,0,1.5,25\n";

fn towns(options: &ReadOptions) -> Instance {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("towns.csv"), TOWNS).unwrap();
    tupik::read_with(folder.path().join("towns.csv"), options).unwrap()
}

#[test]
fn a_file_is_read_solved_compared_and_reported() {
    let instance = towns(&ReadOptions::new());
    let answer = Ask::new(&instance).options(Options::new().top(2)).compare([Site::new(0)]).solve().unwrap();
    // Avon and Deal cost 50 + 2 + 22, and Avon alone 25 + 2 + 22 + 150.
    assert_eq!((answer.status, answer.open()), (Status::Optimal, Some(&[Site::new(0), Site::new(3)][..])));
    assert_eq!(Vec::from_iter(answer.ranking.iter().map(|plan| plan.objective.to_string())), ["74", "77"]);
    assert_eq!(answer.comparison.as_ref().unwrap().saved.unwrap().to_string(), "125");

    let (report, folder) = (Report::new(&answer).title("Depots"), tempfile::tempdir().unwrap());
    assert!(report.to_string().contains("2 of 4: Avon, Deal") && report.html().unwrap().contains("Depots"));
    report.save(folder.path().join("plan.json")).unwrap();
    assert_eq!(fs::read_to_string(folder.path().join("plan.json")).unwrap(), report.json());
    assert!(matches!(report.save(folder.path().join("plan.doc")), Err(Error::Input(_))));
    assert!(
        matches!(tupik::read(folder.path().join("none.csv")), Err(Error::Input(cause)) if cause.contains("none.csv"))
    );
}

#[test]
fn some_of_today_s_sites_are_kept() {
    let instance = towns(&ReadOptions::new());
    let keeping_cork = || Ask::new(&instance).compare([Site::new(2)]).keep(1);
    // Avon, Cork and Deal cost 75 + 2. Cork alone costs 25 + 55 + 9 + 133.5.
    let answer = keeping_cork().solve().unwrap();
    assert_eq!((answer.objective.unwrap().to_f64(), answer.comparison.unwrap().closes), (77.0, Vec::new()));
    assert_eq!(keeping_cork().sweep(1..=1).unwrap().points[0].answer.objective.unwrap().to_f64(), 222.5);
    assert!(matches!(Ask::new(&instance).keep(1).solve(), Err(Error::Input(cause)) if cause.contains("`compare`")));
}

#[test]
fn a_sweep_and_a_sensitivity_come_with_their_reports() {
    let instance = towns(&ReadOptions::new());
    let sweep = Ask::new(&instance).sweep(1..=2).unwrap();
    assert_eq!(
        Vec::from_iter(sweep.points.iter().map(|point| point.answer.objective.unwrap().to_f64())),
        [199.0, 74.0]
    );
    assert!(Report::of_sweep(&sweep).json().contains("tupik-sweep"));
    let sensitivity = Ask::new(&instance).sensitivity().unwrap();
    assert_eq!(sensitivity.sites[3].extra_cost.unwrap().to_string(), "111.5");
    assert!(Report::of_sensitivity(&sensitivity).to_string().contains("4 of 4 sites"));
    assert!(matches!(Ask::new(&instance).check(true).sweep(1..=2), Err(Error::Input(_))));
}

#[test]
fn a_question_is_saved_proved_and_verified() {
    let (instance, folder) = (towns(&ReadOptions::new().max_sites(2)), tempfile::tempdir().unwrap());
    let (proof, saved) = (folder.path().join("proof"), folder.path().join("saved"));
    for _ in 0..2 {
        let ask = Ask::new(&instance).question(Question::center()).certificate(&proof).check(true);
        let answer = ask.checkpoint(&saved, Duration::ZERO).solve().unwrap();
        // Bray serves Avon at 2 and Cork at 9.
        assert_eq!((answer.objective.unwrap().to_string(), answer.is_checked), ("9".to_owned(), true));
    }
    let verified = tupik::verify(&instance, File::open(&proof).unwrap()).unwrap();
    assert!(verified.is_optimal && verified.question.objective == Objective::Center.name());
    let verify =
        |question| Verify::new(&instance).plain(true).question(question).certificate(File::open(&proof).unwrap());
    assert_eq!(verify(Question::center()), Ok(verified));
    assert!(matches!(verify(Question::default()), Err(Error::Rejected(cause)) if cause.contains("another question")));
}
