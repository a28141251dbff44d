//! The strong formulation as an LP or MPS file.
//!
//! Binary `y3` opens site 3, and `x3_7` is the share of client 7 that it serves. Row `serve7` serves
//! that client in full, and `link3_7` is x3_7 ≤ y3. Labels appear only in comments, escaped, so that
//! none can break the file.

use std::io::{self, Write};

use model::{Amount, Client, Instance, Site};

use super::stand_ins::StandIns;
use crate::text::limits;

/// The characters of a label that a comment shows. Escaped, they still fit the 255 that some readers allow a line.
const LABEL_LENGTH: usize = 200;
/// A number longer than this is written with an exponent.
const NUMBER_LENGTH: usize = 25;

/// Says what cannot be held.
pub(super) fn check(instance: &Instance) -> Result<(), String> {
    let mut links = 0;
    for client in instance.clients() {
        instance.for_each_link(client, |_| links += 1);
        if links > limits::COSTS {
            return Err(format!("more than {} links (--max-distance leaves fewer)", limits::COSTS));
        }
    }
    Ok(())
}

/// A row that bounds how many of some sites are open.
struct Limit {
    name: String,
    /// One site, or else all.
    site: Option<Site>,
    /// As LP and as MPS write it.
    sense: (&'static str, char),
    count: usize,
}

/// Forced sites are rows, not bounds, since some readers reset the bounds of a binary variable.
fn limits(instance: &Instance, stand_ins: &StandIns) -> Vec<Limit> {
    let restrictions = instance.restrictions();
    let forced = |word: &'static str, count| {
        move |&site: &Site| Limit { name: format!("{word}{}", i(site)), site: Some(site), sense: ("=", 'E'), count }
    };
    let total = |name: &'static str, sense| move |count| Limit { name: name.to_owned(), site: None, sense, count };
    let mut closed = restrictions.closed.clone();
    closed.extend(instance.sites().filter(|&site| stand_ins.forbid(instance.opening_cost(site))));
    (restrictions.open.iter().map(forced("open", 1)))
        .chain(closed.iter().map(forced("close", 0)))
        .chain(restrictions.min_sites.map(total("min_sites", (">=", 'G'))))
        .chain(restrictions.max_sites.map(total("max_sites", ("<=", 'L'))))
        .collect()
}

fn i(site: Site) -> usize {
    site.index() + 1
}

fn j(client: Client) -> usize {
    client.index() + 1
}

fn links_of(instance: &Instance, stand_ins: &StandIns, client: Client) -> Vec<(Site, Client, Amount)> {
    let mut links = Vec::new();
    instance.for_each_link(client, |link| {
        let cost = instance.stated_cost(link.site, client).filter(|_| !stand_ins.forbid(link.cost));
        links.extend(cost.map(|cost| (link.site, client, cost)));
    });
    links
}

fn links(instance: &Instance, stand_ins: &StandIns) -> impl Iterator<Item = (Site, Client, Amount)> {
    instance.clients().flat_map(|client| links_of(instance, stand_ins, client))
}

/// A site whose cost stands for infinity is closed by a row instead.
fn opening_cost(instance: &Instance, stand_ins: &StandIns, site: Site) -> Amount {
    if stand_ins.forbid(instance.opening_cost(site)) { instance.amount(0) } else { instance.stated_opening_cost(site) }
}

fn number(amount: Amount) -> String {
    let digits = amount.to_string();
    digits.parse::<f64>().ok().filter(|_| digits.len() > NUMBER_LENGTH).map_or(digits, |float| format!("{float:e}"))
}

/// A coefficient of an LP file, with its sign set apart.
fn signed(amount: Amount) -> String {
    let number = number(amount);
    number.strip_prefix('-').map_or_else(|| format!("+ {number}"), |size| format!("- {size}"))
}

fn write_legend(instance: &Instance, mark: char, out: &mut dyn Write) -> io::Result<()> {
    let escaped = |label: &str| label.escape_default().take(LABEL_LENGTH).collect::<String>();
    writeln!(out, "{mark} Facility location: yI opens site I, and xI_J serves client J from it.")?;
    for site in instance.sites() {
        writeln!(out, "{mark} site {} \"{}\"", i(site), escaped(&instance.site_label(site)))?;
    }
    for client in instance.clients() {
        writeln!(out, "{mark} client {} \"{}\"", j(client), escaped(&instance.client_label(client)))?;
    }
    Ok(())
}

/// Writes a named sum, a few terms to a line, and then what ends its row.
fn write_sum(name: &str, terms: impl Iterator<Item = String>, end: &str, out: &mut dyn Write) -> io::Result<()> {
    const TERMS_PER_LINE: usize = 5;
    write!(out, " {name}:")?;
    for (position, term) in terms.enumerate() {
        let gap = if position > 0 && position % TERMS_PER_LINE == 0 { "\n  " } else { " " };
        write!(out, "{gap}{term}")?;
    }
    writeln!(out, "{end}")
}

/// Writes the model in CPLEX's LP format.
pub(super) fn write_lp(instance: &Instance, stand_ins: &StandIns, out: &mut dyn Write) -> io::Result<()> {
    write_legend(instance, '\\', out)?;
    writeln!(out, "Minimize")?;
    let opening =
        instance.sites().map(|site| format!("{} y{}", signed(opening_cost(instance, stand_ins, site)), i(site)));
    let serving =
        links(instance, stand_ins).map(|(site, client, cost)| format!("{} x{}_{}", signed(cost), i(site), j(client)));
    write_sum("cost", opening.chain(serving), "", out)?;

    writeln!(out, "Subject To")?;
    for client in instance.clients() {
        let links = links_of(instance, stand_ins, client);
        let shares = links.iter().map(|link| format!("+ x{}_{}", i(link.0), j(client)));
        // A row needs a term, even that of a client whom no site can serve.
        let terms = shares.chain(links.is_empty().then(|| "0 y1".to_owned()));
        write_sum(&format!("serve{}", j(client)), terms, " = 1", out)?;
    }
    for (site, client, _) in links(instance, stand_ins) {
        writeln!(out, " link{0}_{1}: x{0}_{1} - y{0} <= 0", i(site), j(client))?;
    }
    for limit in limits(instance, stand_ins) {
        let sites = limit.site.map_or_else(|| instance.sites().collect(), |site| vec![site]);
        let terms = sites.into_iter().map(|site| format!("+ y{}", i(site)));
        write_sum(&limit.name, terms, &format!(" {} {}", limit.sense.0, limit.count), out)?;
    }
    writeln!(out, "Binary")?;
    instance.sites().try_for_each(|site| writeln!(out, " y{}", i(site)))?;
    writeln!(out, "End")
}

/// Writes the model in free MPS format.
pub(super) fn write_mps(instance: &Instance, stand_ins: &StandIns, out: &mut dyn Write) -> io::Result<()> {
    let limits = limits(instance, stand_ins);
    write_legend(instance, '*', out)?;
    // Without the last word of this line, CBC reads fixed columns.
    writeln!(out, "NAME tupik FREE\nROWS\n N cost")?;
    instance.clients().try_for_each(|client| writeln!(out, " E serve{}", j(client)))?;
    let mut clients_of = vec![Vec::new(); instance.site_count()];
    for (site, client, _) in links(instance, stand_ins) {
        writeln!(out, " L link{}_{}", i(site), j(client))?;
        clients_of[site.index()].push(client);
    }
    limits.iter().try_for_each(|limit| writeln!(out, " {} {}", limit.sense.1, limit.name))?;

    writeln!(out, "COLUMNS\n MARKER 'MARKER' 'INTORG'")?;
    for (site, clients) in instance.sites().zip(clients_of) {
        writeln!(out, " y{} cost {}", i(site), number(opening_cost(instance, stand_ins, site)))?;
        clients.into_iter().try_for_each(|client| writeln!(out, " y{0} link{0}_{1} -1", i(site), j(client)))?;
        let mut rows = limits.iter().filter(|limit| limit.site.is_none_or(|only| only == site));
        rows.try_for_each(|limit| writeln!(out, " y{} {} 1", i(site), limit.name))?;
    }
    writeln!(out, " MARKER 'MARKER' 'INTEND'")?;
    for (site, client, cost) in links(instance, stand_ins) {
        writeln!(out, " x{0}_{1} cost {2} serve{1} 1\n x{0}_{1} link{0}_{1} 1", i(site), j(client), number(cost))?;
    }
    writeln!(out, "RHS")?;
    instance.clients().try_for_each(|client| writeln!(out, " rhs serve{} 1", j(client)))?;
    limits.iter().try_for_each(|limit| writeln!(out, " rhs {} {}", limit.name, limit.count))?;
    writeln!(out, "BOUNDS")?;
    instance.sites().try_for_each(|site| writeln!(out, " UP bound y{} 1", i(site)))?;
    writeln!(out, "ENDATA")
}
