//! Instances that are small enough to work out by hand, and reports on them.

use bnb::Options;
use model::{Builder, Decimal, Distances, Instance, Locations, Map, Metric, Restrictions};
use pages::Contents;
use questions::{Answer, Findings, Pipeline, Question};

pub const HOSTILE: [&str; 10] = [
    "</script><script>window.broken=1</script>",
    "<img src=x onerror=\"window.broken=1\">",
    "<!--<script>",
    "\"double\" 'single' `back` \\ &amp; {data}",
    "two\nlines\u{2028}",
    "__proto__",
    "=1+1",
    "007",
    "<r><t>x & y</t></r>",
    "Köln 東京",
];

pub fn on_plane(points: Vec<[f64; 2]>, sites: usize, opening: i64) -> Builder {
    let locations = Locations::new(Metric::Euclidean, points[..sites].to_vec(), points);
    Builder::from_locations(vec![opening.into(); sites], locations, Distances::new(1.into(), None))
}

/// Towns at 0, 2, 11 and 100 on a line, with demands 5, 1, 2 and 1.5. A site costs 25.
/// The best plan opens Avon and Deal, and costs 50 + 2 + 22 = 74.
pub fn towns() -> Instance {
    let labels = ["Avon", "Bray", "Cork", "Deal"].map(String::from).to_vec();
    let builder = on_plane([0.0, 2.0, 11.0, 100.0].map(|x| [x, 0.0]).to_vec(), 4, 25);
    let demands = vec![5.into(), 1.into(), 2.into(), Decimal::new(15, -1)];
    builder.demands(demands).site_labels(labels.clone()).client_labels(labels).build().unwrap()
}

/// Every site opens, and serves the client of its name.
pub fn hostile() -> Instance {
    let labels = HOSTILE.map(String::from).to_vec();
    let points = (0..HOSTILE.len()).map(|place| [10.0 * place as f64, 0.0]).collect();
    on_plane(points, HOSTILE.len(), 1).site_labels(labels.clone()).client_labels(labels).build().unwrap()
}

/// One site, and two clients whose costs are the same float. The total is 18014398509481986.
pub fn long_amounts() -> Instance {
    Instance::from_rows(&[1], &[[9_007_199_254_740_993, 9_007_199_254_740_992]]).unwrap()
}

/// Two sites with names and positions, each the cheaper for one of two clients that have neither.
pub fn named_sites() -> Instance {
    let map = Map { is_lon_lat: false, sites: vec![Some([0.0, 0.0]), Some([10.0, 0.0])], clients: vec![None; 2] };
    let builder = Builder::by_site(vec![1.into(); 2], 2, [1, 9, 9, 1].map(|cost| Some(cost.into())).to_vec());
    builder.site_names(["Avon", "Bray"].map(String::from).to_vec()).map(map).build().unwrap()
}

pub fn infeasible() -> Instance {
    let mut restrictions = Restrictions::default();
    restrictions.closed = towns().sites().collect();
    towns().restricted(restrictions).unwrap()
}

pub fn ask<T>(
    instance: &Instance,
    question: &Question,
    how: impl FnOnce(Pipeline) -> Result<T, questions::Error>,
) -> T {
    how(Pipeline::new(instance, question, &Options::new().threads(1))).unwrap()
}

pub fn answer(instance: &Instance, question: &Question) -> Answer {
    ask(instance, question, |ask| ask.solve())
}

pub fn solved(instance: &Instance, question: &Question) -> Findings {
    Findings::Answer(answer(instance, question))
}

pub fn contents(findings: &Findings) -> Contents<'_> {
    Contents { title: "Depots", reading: &[], warnings: &[], findings }
}
