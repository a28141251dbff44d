//! What the page's scripts are given.

use formats::report::map::Atlas;
use formats::report::words::{Conclusion, Figure, Measure, Story, Wording, figures, outcome};
use model::{Decimal, Flow, Site};
use questions::{Answer, Service};
use serde::Serialize;

use super::ground::Ground;
use super::packed::PackedTable;
use crate::alternatives::alternatives;
use crate::clients::clients;
use crate::contents::Contents;
use crate::proof::proof;
use crate::sites::sites;
use crate::table::Table;

#[derive(Serialize)]
pub(super) struct Page<'a> {
    title: &'a str,
    story: Story,
    /// The name of the objective, with its unit.
    objective_name: String,
    /// The name of a trip, with its unit.
    trip_name: String,
    /// The limit on trips, as a number and in words.
    within: Option<(f64, String)>,
    reading: &'a [String],
    warnings: &'a [String],
    conclusion: Option<Conclusion>,
    map: Option<Ground<'a>>,
    /// The sites that are open today, if there is a comparison.
    today: Option<Vec<usize>>,
    alternatives: Option<PackedTable>,
    views: Vec<View>,
    /// The view that the page opens on.
    best: usize,
}

/// One solve.
#[derive(Serialize)]
struct View {
    count: Option<usize>,
    conclusion: Conclusion,
    outcome: String,
    objective: Option<f64>,
    lower_bound: Option<f64>,
    figures: Vec<ShownFigure>,
    proof: Vec<(String, String)>,
    plan: Option<Plan>,
}

#[derive(Serialize)]
struct ShownFigure {
    name: String,
    today: Option<String>,
    plan: Option<String>,
    change: Option<String>,
    is_of_both: bool,
}

#[derive(Serialize)]
struct Plan {
    open: Vec<usize>,
    /// The colour of each open site, if there is a map.
    colours: Vec<usize>,
    /// The site of each client's largest share.
    assignment: Vec<Option<usize>>,
    /// The flows of the clients that no one site serves whole.
    shares: Vec<Share>,
    /// The clients that are wholly beyond the limit.
    beyond: Vec<usize>,
    /// The sites that are full.
    full: Vec<usize>,
    sites: PackedTable,
    clients: PackedTable,
}

#[derive(Serialize)]
struct Share {
    client: usize,
    site: usize,
    share: f64,
    trip: Option<f64>,
}

fn indices(sites: &[Site]) -> Vec<usize> {
    sites.iter().copied().map(Site::index).collect()
}

impl<'a> Page<'a> {
    pub(super) fn new(contents: &Contents<'a>, atlas: Option<&'a Atlas>) -> Self {
        let (wording, question, mut before) = (contents.wording, contents.question(), None);
        let view = |(count, answer): (Option<usize>, &Answer)| View {
            count,
            conclusion: Conclusion::of_answer(answer, count, wording),
            outcome: outcome(answer, wording).join(" "),
            objective: answer.objective.map(|objective| objective.to_f64()),
            lower_bound: answer.lower_bound.map(|bound| bound.to_f64()),
            figures: figures(answer, wording).iter().map(|figure| ShownFigure::new(figure, wording)).collect(),
            proof: proof(answer, wording),
            plan: answer.plan.as_ref().map(|plan| Plan::new(contents, answer, plan, atlas, &mut before)),
        };
        Self {
            title: contents.title,
            story: contents.story(),
            objective_name: wording.heading(&wording.objective_name(question), Measure::of_objective(question)),
            trip_name: format!("Trip ({})", wording.trip_unit.as_deref().unwrap_or("cost per unit of demand")),
            within: question.within.map(|within| (within.to_f64(), wording.limit(within))),
            reading: contents.reading,
            warnings: contents.warnings,
            conclusion: Conclusion::of_study(contents.findings),
            map: atlas.map(|atlas| Ground::new(atlas, contents.tiles)),
            today: contents.comparison().map(|comparison| indices(&comparison.today.open)),
            alternatives: alternatives(contents).map(|table| PackedTable::new(&table, None)),
            views: contents.findings.answers().into_iter().map(view).collect(),
            best: contents.best(),
        }
    }
}

impl ShownFigure {
    fn new(figure: &Figure, wording: &Wording) -> Self {
        let [today, plan] = [figure.today, figure.plan].map(|value| value.map(|value| figure.say(value, wording)));
        Self { name: figure.name.clone(), today, plan, change: figure.change(wording), is_of_both: figure.is_of_both }
    }
}

impl Plan {
    /// `before` holds the sites and the clients of the plan before, and is left with this one's.
    fn new<'a>(
        contents: &Contents<'a>,
        answer: &Answer,
        service: &Service,
        atlas: Option<&Atlas>,
        before: &mut Option<(Table<'a>, Table<'a>)>,
    ) -> Self {
        let (sites, clients) = (sites(contents, answer, service), clients(contents, answer, service));
        let shared = service.assignment.flows().zip(&service.flow_trips).filter(|(flow, _)| flow.share < 1.0);
        let share = |(flow, trip): (Flow, &Option<Decimal>)| Share {
            client: flow.client.index(),
            site: flow.site.index(),
            share: flow.share,
            trip: trip.map(Decimal::to_f64),
        };
        let plan = Self {
            open: indices(&service.open),
            colours: atlas.map(|atlas| atlas.colours(&service.open)).unwrap_or_default(),
            assignment: service.assignment.sites().map(|site| site.map(Site::index)).collect(),
            shares: shared.map(share).collect(),
            full: service.loads.iter().filter(|load| load.is_full).map(|load| load.site.index()).collect(),
            beyond: service.beyond.iter().filter(|&&it| service.share_beyond(it) == 1.0).map(|it| it.index()).collect(),
            sites: PackedTable::new(&sites, before.as_ref().map(|before| &before.0)),
            clients: PackedTable::new(&clients, before.as_ref().map(|before| &before.1)),
        };
        *before = Some((sites, clients));
        plan
    }
}
