//! What the page's scripts are given. Amounts are strings, since JavaScript's numbers would round them.

use formats::report::layout::positions;
use model::{Client, Site};
use questions::{Answer, Service};
use serde::Serialize;
use serde_json::Value;

use crate::contents::Contents;
use crate::facts::{self, Facts};
use crate::table::{Column, Place, Table};
use crate::words::{self, Conclusion};
use crate::{places, tables};

#[derive(Serialize)]
pub(super) struct Page<'a> {
    title: &'a str,
    question: String,
    objective_name: &'static str,
    within: Option<f64>,
    reading: &'a [String],
    warnings: &'a [String],
    conclusion: Option<Conclusion>,
    map: Option<Map>,
    changes: Facts,
    /// The sites that are open today and not in the plan.
    closes: Vec<usize>,
    alternatives: Option<PackedTable>,
    views: Vec<View>,
}

#[derive(Serialize)]
struct Map {
    is_globe: bool,
    /// The position of each place that has one.
    sites: Vec<Option<[f64; 2]>>,
    clients: Vec<Option<[f64; 2]>>,
}

/// One solve.
#[derive(Serialize)]
struct View {
    count: Option<usize>,
    conclusion: Conclusion,
    objective: Option<String>,
    lower_bound: Option<String>,
    facts: Facts,
    plan: Option<Plan>,
}

#[derive(Serialize)]
struct Plan {
    open: Vec<usize>,
    assignment: Vec<Option<usize>>,
    beyond: Vec<usize>,
    trips: Facts,
    sites: PackedTable,
    clients: PackedTable,
}

#[derive(Serialize)]
struct PackedTable {
    name: &'static str,
    note: &'static str,
    place: Option<Place>,
    columns: Vec<PackedColumn>,
}

#[derive(Serialize)]
struct PackedColumn {
    name: String,
    is_numeric: bool,
    /// A number stands for so many cells that are as in the plan before, which keeps a sweep small.
    cells: Vec<Value>,
}

impl<'a> Page<'a> {
    pub(super) fn new(contents: &Contents<'a>) -> Self {
        let mut before = None;
        let view = |(count, answer): (Option<usize>, &Answer)| View {
            count,
            conclusion: words::conclusion(answer),
            objective: answer.objective.map(|objective| objective.to_string()),
            lower_bound: answer.lower_bound.map(|bound| bound.to_string()),
            facts: facts::answer(contents, answer),
            plan: answer.plan.as_ref().map(|plan| Plan::new(contents, plan, &mut before)),
        };
        Self {
            title: contents.title,
            question: words::question(contents),
            objective_name: words::objective_name(contents.question()),
            within: contents.question().within.map(|within| within.to_f64()),
            reading: contents.reading,
            warnings: contents.warnings,
            conclusion: words::overall_conclusion(contents),
            map: positions(contents.instance()).map(|map| Map {
                is_globe: map.is_lon_lat,
                sites: map.sites,
                clients: map.clients,
            }),
            changes: facts::changes(contents),
            closes: contents.comparison().iter().flat_map(|it| &it.closes).map(|site| site.index()).collect(),
            alternatives: tables::alternatives(contents).map(|table| PackedTable::new(&table, None)),
            views: contents.findings.answers().into_iter().map(view).collect(),
        }
    }
}

impl Plan {
    /// `before` holds the sites and the clients of the plan before, and is left with this one's.
    fn new(contents: &Contents, service: &Service, before: &mut Option<(Table, Table)>) -> Self {
        let (sites, clients) = (places::sites(contents, service), places::clients(contents, service));
        let plan = Self {
            open: service.open.iter().copied().map(Site::index).collect(),
            assignment: service.assignment.sites().map(|site| site.map(Site::index)).collect(),
            beyond: service.beyond.iter().copied().map(Client::index).collect(),
            trips: facts::trips(contents, service),
            sites: PackedTable::new(&sites, before.as_ref().map(|before| &before.0)),
            clients: PackedTable::new(&clients, before.as_ref().map(|before| &before.1)),
        };
        *before = Some((sites, clients));
        plan
    }
}

impl PackedTable {
    fn new(table: &Table, before: Option<&Table>) -> Self {
        let pack = |column: &Column| {
            let namesake = before.and_then(|before| before.columns.iter().find(|old| old.name == column.name));
            PackedColumn::new(column, namesake.map_or(&[], |old| &old.cells))
        };
        let columns = table.columns.iter().map(pack).collect();
        Self { name: table.name, note: table.note, place: table.place, columns }
    }
}

impl PackedColumn {
    fn new(column: &Column, before: &[Option<String>]) -> Self {
        let mut cells: Vec<Value> = Vec::new();
        for (row, cell) in column.cells.iter().enumerate() {
            if before.get(row) == Some(cell) {
                let run = cells.pop_if(|last| last.is_number()).and_then(|run| run.as_u64());
                cells.push((run.unwrap_or(0) + 1).into());
            } else {
                cells.push(cell.clone().into());
            }
        }
        Self { name: column.name.clone(), is_numeric: column.is_numeric, cells }
    }
}
