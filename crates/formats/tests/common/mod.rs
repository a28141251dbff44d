//! Reading from memory, and showing an instance in a form that is easy to write by hand.
#![allow(dead_code, reason = "each test file uses its own share")]

use formats::{Input, Loaded, ReadError, ReadOptions};
use model::Instance;

pub const MATRIX: &str = "site,opening_cost,Avon,Bray,Cork\nNorth,100,4,9,\nSouth,80,7,2,3\ndemand,,10,5,8\n";
/// [`MATRIX`] as [`shown`], with each cost multiplied by its demand.
pub const MATRIX_SHOWN: &str = "Avon Bray Cork | North 100: 40 45 - | South 80: 70 10 24";

pub fn options() -> ReadOptions {
    ReadOptions::new()
}

pub fn read(options: ReadOptions, bytes: impl AsRef<[u8]>) -> Result<Loaded, ReadError> {
    options.read(Input::new(bytes.as_ref(), "file")?)
}

pub fn tables(options: ReadOptions, sites: &str, clients: &str, links: Option<&str>) -> Result<Loaded, ReadError> {
    let input = |text: &str, name| Input::new(text.as_bytes(), name).unwrap();
    let links = links.map(|links| input(links, "links"));
    options.read_tables(&input(sites, "sites"), &input(clients, "clients"), links.as_ref())
}

/// The clients, then each site with its opening cost and its serving costs.
pub fn show(instance: &Instance) -> String {
    let clients: Vec<_> = instance.clients().map(|client| instance.client_label(client)).collect();
    let row = |site| {
        let cost = |client| instance.stated_cost(site, client).map_or(" -".to_owned(), |cost| format!(" {cost}"));
        let costs: String = instance.clients().map(cost).collect();
        format!(" | {} {}:{costs}", instance.site_label(site), instance.stated_opening_cost(site))
    };
    clients.join(" ") + &instance.sites().map(row).collect::<String>()
}

#[track_caller]
pub fn shown(loaded: Result<Loaded, ReadError>) -> String {
    show(&loaded.unwrap_or_else(|error| panic!("{error}")).instance)
}

pub fn warnings(loaded: Result<Loaded, ReadError>) -> String {
    loaded.unwrap().warnings.iter().map(|warning| format!("{warning}\n")).collect()
}

#[track_caller]
pub fn assert_refused(loaded: Result<Loaded, ReadError>, parts: &[&str]) {
    let message = loaded.map(|loaded| show(&loaded.instance)).unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "wanted {parts:?} in {message:?}");
}

/// Options that make opening free.
pub fn one() -> ReadOptions {
    options().max_sites(1)
}

/// An empty text is a table that is not given.
pub fn joined(options: ReadOptions, costs: &str, sites: &str, clients: &str) -> Result<Loaded, ReadError> {
    let input = |text: &str, name| (!text.is_empty()).then(|| Input::new(text.as_bytes(), name).unwrap());
    let (sites, clients) = (input(sites, "sites"), input(clients, "clients"));
    options.read_costs(&input(costs, "costs").unwrap(), sites.as_ref(), clients.as_ref())
}

#[track_caller]
pub fn assert_clean(loaded: Result<Loaded, ReadError>, expected: &str) {
    let loaded = loaded.unwrap();
    assert_eq!((shown(Ok(loaded.clone())), warnings(Ok(loaded))), (expected.to_owned(), String::new()));
}

#[track_caller]
pub fn assert_warns(loaded: Result<Loaded, ReadError>, parts: &[&str]) {
    let said = warnings(loaded);
    assert!(parts.iter().all(|part| said.contains(part)), "wanted {parts:?} in {said:?}");
}
