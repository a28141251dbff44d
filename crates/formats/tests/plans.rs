//! Reading and checking plans that come from elsewhere.

use formats::Input;
use formats::plans::{Checked, Rejection, StatedPlan, read_plan};
use model::{Builder, Instance, Restrictions, Site};

/// As the first release wrote it. Every later one must read it.
const VERSION_1: &str = include_str!("fixtures/plan-version-1.json");

fn example() -> Instance {
    Instance::from_rows(&[8, 7, 6, 4], &[[6, 4, 7, 8, 1], [1, 3, 9, 1, 8], [1, 5, 4, 7, 7], [9, 2, 7, 6, 6]]).unwrap()
}

fn read(text: &str, name: &str, instance: &Instance) -> Result<StatedPlan, String> {
    read_plan(&Input::new(text.as_bytes(), name).unwrap(), instance).map_err(|error| error.to_string())
}

fn check(text: &str, name: &str, instance: &Instance) -> Result<Checked, Rejection> {
    read(text, name, instance).unwrap().check(instance)
}

#[test]
fn every_form_gives_the_same_plan() {
    let forms = [
        VERSION_1,
        r#"{"open": [1, 2]}"#,
        "1 1 0 1 0 28.000",
        "1 2",
        "2,1\r\n",
        "# best\nsite\n1\n\n\"2\"\n",
        "[1, 2]",
        "1.0 2.00",
        "site,client\n2,1\n2,2\n1,3\n2,4\n1,5",
        "Client;Site;rank\n5;1;1\n4;2;1\n3;1;1\n2;2;1\n1;2;1\n1;4;2\n",
    ];
    for text in forms {
        let checked = check(text, "plan", &example()).unwrap();
        assert_eq!(
            (checked.cost, checked.plan.open(), checked.misstated),
            (28, &[0, 1].map(Site::new)[..], None),
            "{text}"
        );
    }
}

#[test]
fn a_newer_version_is_refused_whatever_its_fields_are() {
    let error = read(r#"{"format":"tupik-plan","version":4,"open":{"new":true}}"#, "p.json", &example()).unwrap_err();
    assert!(error.contains("p.json") && error.contains("version 4") && error.contains("update"), "{error}");
}

#[test]
fn labels_may_hold_spaces_and_commas() {
    let labels = ["New York", "York", "Portland, OR", "007"].map(str::to_owned).to_vec();
    let instance = Builder::by_site(vec![1.into(); 4], 1, vec![Some(1.into()); 4]).site_labels(labels).build().unwrap();
    for text in ["New York\nPortland, OR\n007", "New York, \"Portland, OR\", 007"] {
        assert_eq!(read(text, "plan", &instance).unwrap().open(), [0, 2, 3].map(Site::new));
    }
}

#[test]
fn a_poor_assignment_is_priced_as_it_stands() {
    let checked = check("0 1 0 1 0 33", "p.opt", &example()).unwrap();
    assert_eq!((checked.cost, checked.plan.cost(), checked.misstated), (15 + 6 + 3 + 7 + 1 + 1, 28, None));
}

#[test]
fn a_stated_cost_must_agree_to_its_last_printed_digit() {
    let instance = Builder::by_site(vec![3_127_700.into()], 1, vec!["47.26".parse().ok()]).build().unwrap();
    let agrees = |cost: &str| check(&format!("0 {cost}"), "p.opt", &instance).unwrap().misstated.is_none();
    assert!(["3.12775e+06", "3127747", "3127747.3", "3127747.26000", "3127747.2600000002"].into_iter().all(agrees));
    assert!(!["3.12774e+06", "3127750", "3127747.2", "3127747.261", "0", "1e300"].into_iter().any(agrees));

    let large = Instance::from_rows(&[10i64.pow(17)], &[[1]]).unwrap();
    assert!(check("0 100000000000000002", "p.opt", &large).unwrap().misstated.is_some());
}

#[test]
fn infeasible_plans_are_rejected_with_the_cause() {
    let costs = vec![Some(1.into()), None, Some(2.into()), "1e30".parse().ok(), Some(3.into()), Some(3.into())];
    let instance = Builder::by_site(vec![1.into(); 3], 2, costs).build().unwrap();
    let mut restrictions = Restrictions::default();
    restrictions.max_sites = Some(1);
    let cases = [
        ("1", &instance, "no open site can serve client 2"),
        ("2", &instance, "stands for infinity"),
        (r#"{"open":["1","3"],"assignment":["3","1"]}"#, &instance, "forbidden"),
        (r#"{"open":["3"],"assignment":["1","3"]}"#, &instance, "does not open"),
        (r#"{"open":["3"],"assignment":["3"]}"#, &instance, "assigns 1 clients"),
        ("1 3", &instance.restricted(restrictions).unwrap(), "at most 1"),
    ];
    for (text, instance, part) in cases {
        let rejection = check(text, "plan", instance).unwrap_err().to_string();
        assert!(rejection.contains(part), "{text}: {rejection}");
    }
}

#[test]
fn unreadable_plans_name_the_place_and_the_cause() {
    let cases = [
        ("1\n9", "plan", "line 2: there is no site \"9\""),
        ("0 1", "plan", "count from 1"),
        ("#N/A\n2", "plan", "line 1"),
        ("client,site\n1,1\n1,2", "plan", "line 3: client \"1\" has a row already"),
        ("client,site\n1,1", "plan", "client \"2\" has no row"),
        ("1 1", "plan", "twice"),
        ("1 1 0 28", "p.opt", "each of the 5 clients"),
        ("1 1 0 4 0 28", "p.opt", "from 0 to 3"),
        ("1 1 0 1 0 much", "p.opt", "the total"),
        (r#"{"open":null}"#, "plan", "no plan"),
        (r#"{"format":"tupik-instance"}"#, "plan", "tupik-plan"),
        ("{", "plan", "line 1"),
        (" \n", "plan", "empty"),
    ];
    for (text, name, part) in cases {
        let error = read(text, name, &example()).unwrap_err();
        assert!(error.contains(part), "{text}: {error}");
    }
}
