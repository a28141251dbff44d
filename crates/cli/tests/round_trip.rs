//! A plan's file reads back as the same plan, whatever its labels are.

use std::collections::BTreeSet;

use fastrand::Rng;
use formats::Input;
use formats::plans::read_plan;
use formats::report::{Form, Report};
use model::Builder;

const PIECES: [&str; 12] = ["a", " ", "'", "=", "\"", "\n", "\r", "\t", ",", ";", "-1", "\u{a0}"];

/// Made of so few pieces that they often differ only in what a reader might drop.
fn labels(random: &mut Rng, count: usize) -> Vec<String> {
    let pieces = [(); 3].map(|()| PIECES[random.usize(..PIECES.len())]);
    let mut labels = BTreeSet::new();
    while labels.len() < count {
        labels.insert((0..random.usize(..4)).map(|_| random.choice(pieces).unwrap()).collect::<String>());
        labels.extend((random.u8(..9) == 0).then(|| random.u8(..).to_string()));
    }
    labels.into_iter().take(count).collect()
}

#[test]
fn awkward_labels_come_back_from_csv_and_json() {
    for seed in testing::seeds(400) {
        let (mut random, sites, clients) = (Rng::with_seed(seed), 8, 6);
        let opening = (0..sites).map(|_| random.i64(-5..5).into()).collect();
        let costs = (0..sites * clients).map(|_| Some(random.i64(0..30).into())).collect();
        let builder = Builder::by_site(opening, clients, costs).site_labels(labels(&mut random, sites));
        let instance = builder.client_labels(labels(&mut random, clients)).build().unwrap();
        let top = random.usize(1..3);
        let outcome = bnb::solve(&instance, &bnb::Options::new().threads(1).top(top)).unwrap();
        for name in ["plan.csv", "plan.json"] {
            let (form, mut bytes) = (Form::of_path(name.as_ref()).unwrap(), Vec::new());
            Report::new(&instance, &outcome).unwrap().top(top).write(form, &mut bytes).unwrap();
            let context = format!("seed {seed}: {:?}", String::from_utf8_lossy(&bytes));
            let read = read_plan(&Input::new(&bytes[..], name).unwrap(), &instance).expect(&context);
            let (checked, best) = (read.check(&instance).expect(&context), outcome.best().unwrap());
            assert_eq!((&checked.plan, checked.cost), (best, best.cost()), "{context}");
        }
    }
}
