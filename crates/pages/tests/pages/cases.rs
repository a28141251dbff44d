//! Instances that are small enough to work out by hand, and reports on them.

use std::ops::RangeInclusive;

use bnb::Options;
use formats::report::words::Wording;
use model::{Builder, Capacities, Decimal, Distances, Instance, Locations, Map, Metric, Restrictions, Site, Sourcing};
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

/// The towns, where a site holds 6. Avon, Cork and Deal open, for 75 + 2 = 77, and Avon is full.
pub fn towns_with_capacities() -> Instance {
    towns().with_capacities(Capacities::new(Sourcing::Split, vec![Some(6.into()); 4])).unwrap()
}

/// Places on the globe, each a site and a client, with its name, longitude, latitude and demand.
pub fn on_globe(places: &[(String, [f64; 2], i64)], opening: Decimal) -> Instance {
    let (names, points): (Vec<_>, Vec<_>) = places.iter().map(|place| (place.0.clone(), place.1)).unzip();
    let locations = Locations::new(Metric::GreatCircle, points.clone(), points);
    let builder = Builder::from_locations(vec![opening; places.len()], locations, Distances::new(1.into(), None));
    let demands = places.iter().map(|place| place.2.into()).collect();
    builder.demands(demands).site_labels(names.clone()).client_labels(names).build().unwrap()
}

/// A grid of 12 by 10 places, half a degree apart around 50°N, of which the first is the largest.
/// At an opening cost of 425,006,971.90 every site opens.
pub fn grid_on_globe() -> Instance {
    let place = |place: i32| {
        let at = [6.0 + f64::from(place % 12) / 2.0, 48.0 + f64::from(place / 12) / 2.0];
        (format!("Sankt Johann {place}"), at, 900_000_000 - i64::from(place))
    };
    on_globe(&Vec::from_iter((0..120).map(place)), Decimal::new(4_250_069_719, -1))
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

pub fn solved(instance: &Instance, question: &Question) -> Study {
    Study::new(Findings::Answer(answer(instance, question)))
}

/// The best plan beside the one that has these sites today.
pub fn compared(instance: &Instance, question: &Question, today: &[usize]) -> Study {
    let mut answer = answer(instance, question);
    answer.compare(&Vec::from_iter(today.iter().copied().map(Site::new))).unwrap();
    Study::new(Findings::Answer(answer))
}

pub fn swept(instance: &Instance, counts: RangeInclusive<usize>) -> Study {
    Study::new(Findings::Sweep(ask(instance, &Question::default(), |ask| ask.sweep(counts))))
}

pub fn varied(instance: &Instance) -> Study {
    Study::new(Findings::Sensitivity(ask(instance, &Question::default(), |ask| ask.sensitivity())))
}

/// Findings with their words, from which either report is made.
pub struct Study {
    pub findings: Findings,
    pub wording: Wording,
}

impl Study {
    pub fn new(findings: Findings) -> Self {
        Self { wording: Wording::new(findings.instance()), findings }
    }

    pub fn contents(&self) -> Contents<'_> {
        let Self { findings, wording } = self;
        Contents { title: "Depots", reading: &[], warnings: &[], findings, wording, background: None, tiles: None }
    }

    pub fn html(&self) -> String {
        html(&self.contents())
    }
}

pub fn html(contents: &Contents) -> String {
    let mut page = Vec::new();
    pages::write_html(contents, &mut page).unwrap();
    String::from_utf8(page).unwrap()
}
