//! The strong formulation as an LP or MPS file.
//!
//! Binary `y3` opens site 3, and `x3_7` is the share of client 7 that it serves. Row `serve7` serves
//! that client in full, and `link3_7` is x3_7 ≤ y3. Row `capacity3` keeps the site's load within its capacity
//! times y3, and `min_load3` at or above its min load times y3. With a single source the shares are binary too.
//! Labels appear only in comments, escaped, so that none can break the file.

use std::io::{self, Write};

use model::{Amount, Client, Instance, Site, Sourcing};

use super::mip_rows::{CountRow, LoadRow, count_rows, load_rows};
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

/// The parts of a model that both formats write.
pub(super) struct Mip<'a> {
    instance: &'a Instance,
    /// The instance in the unit that its costs were stated in, to which the stand-ins refer.
    costs: Instance,
    stand_ins: &'a StandIns,
    count_rows: Vec<CountRow>,
    /// For each site.
    load_rows: Vec<Vec<LoadRow>>,
}

impl<'a> Mip<'a> {
    pub(super) fn new(instance: &'a Instance, stand_ins: &'a StandIns) -> Self {
        let costs = instance.without_capacities();
        let count_rows = count_rows(instance, costs.sites().filter(|&site| stand_ins.forbid(costs.opening_cost(site))));
        let load_rows = instance.sites().map(|site| load_rows(instance, site)).collect();
        Self { instance, costs, stand_ins, count_rows, load_rows }
    }

    fn links_of(&self, client: Client) -> Vec<(Site, Client, Amount)> {
        let mut links = Vec::new();
        self.costs.for_each_link(client, |link| {
            let cost = self.costs.stated_cost(link.site, client).filter(|_| !self.stand_ins.forbid(link.cost));
            links.extend(cost.map(|cost| (link.site, client, cost)));
        });
        links
    }

    fn links(&self) -> impl Iterator<Item = (Site, Client, Amount)> {
        self.costs.clients().flat_map(|client| self.links_of(client))
    }

    /// For each site, the clients that it has a link to.
    fn clients_of_sites(&self) -> Vec<Vec<Client>> {
        let mut clients = vec![Vec::new(); self.costs.site_count()];
        self.links().for_each(|(site, client, _)| clients[site.index()].push(client));
        clients
    }

    /// A site whose cost stands for infinity is closed by a row instead.
    fn opening_cost(&self, site: Site) -> Amount {
        let is_closed = self.stand_ins.forbid(self.costs.opening_cost(site));
        if is_closed { self.costs.amount(0) } else { self.costs.stated_opening_cost(site) }
    }

    /// The load of a client, unless it has none.
    fn load(&self, client: Client) -> Option<Amount> {
        let held = self.instance.capacities()?;
        (held.load(client) > 0).then(|| held.amount(held.load(client)))
    }

    fn has_binary_shares(&self) -> bool {
        self.instance.sourcing() == Some(Sourcing::Single)
    }

    fn write_legend(&self, mark: char, out: &mut dyn Write) -> io::Result<()> {
        let instance = self.instance;
        let escaped = |label: &str| label.escape_default().take(LABEL_LENGTH).collect::<String>();
        writeln!(out, "{mark} Facility location: yI opens site I, and xI_J serves client J from it.")?;
        for site in instance.sites() {
            writeln!(out, "{mark} site {} \"{}\"", i(site), escaped(&instance.site_label(site)))?;
        }
        for client in instance.clients() {
            writeln!(out, "{mark} client {} \"{}\"", j(client), escaped(&instance.client_label(client)))?;
        }
        for (group, number) in instance.restrictions().groups.iter().zip(1..) {
            writeln!(out, "{mark} group {number} \"{}\"", escaped(&group.name))?;
        }
        Ok(())
    }

    /// Writes the model in CPLEX's LP format.
    pub(super) fn write_lp(&self, out: &mut dyn Write) -> io::Result<()> {
        let instance = self.instance;
        self.write_legend('\\', out)?;
        writeln!(out, "Minimize")?;
        let opening = instance.sites().map(|site| format!("{} y{}", signed(self.opening_cost(site)), i(site)));
        let serving = self.links().map(|(site, client, cost)| format!("{} x{}_{}", signed(cost), i(site), j(client)));
        write_sum("cost", opening.chain(serving), "", out)?;

        writeln!(out, "Subject To")?;
        for client in instance.clients() {
            let shares = self.links_of(client).into_iter().map(|link| format!("+ x{}_{}", i(link.0), j(client)));
            write_sum(&format!("serve{}", j(client)), shares, " = 1", out)?;
        }
        for (site, client, _) in self.links() {
            writeln!(out, " link{0}_{1}: x{0}_{1} - y{0} <= 0", i(site), j(client))?;
        }
        if instance.capacities().is_some() {
            self.write_lp_loads(out)?;
        }
        for row in &self.count_rows {
            let terms = row.sites.iter().map(|&site| format!("+ y{}", i(site)));
            write_sum(&row.name, terms, &format!(" {} {}", row.sense.0, row.count), out)?;
        }
        writeln!(out, "Binary")?;
        instance.sites().try_for_each(|site| writeln!(out, " y{}", i(site)))?;
        if self.has_binary_shares() {
            self.links().try_for_each(|(site, client, _)| writeln!(out, " x{}_{}", i(site), j(client)))?;
        }
        writeln!(out, "End")
    }

    fn write_lp_loads(&self, out: &mut dyn Write) -> io::Result<()> {
        for (site, clients) in self.instance.sites().zip(self.clients_of_sites()) {
            for row in &self.load_rows[site.index()] {
                let term = |&client| Some(format!("{} x{}_{}", signed(self.load(client)?), i(site), j(client)));
                let terms =
                    clients.iter().filter_map(term).chain([format!("{} y{}", signed(row.coefficient), i(site))]);
                write_sum(&row.name, terms, &format!(" {} 0", row.sense.0), out)?;
            }
        }
        Ok(())
    }

    /// Writes the model in free MPS format.
    pub(super) fn write_mps(&self, out: &mut dyn Write) -> io::Result<()> {
        let instance = self.instance;
        self.write_legend('*', out)?;
        // Without the last word of this line, CBC reads fixed columns.
        writeln!(out, "NAME tupik FREE\nROWS\n N cost")?;
        instance.clients().try_for_each(|client| writeln!(out, " E serve{}", j(client)))?;
        self.links().try_for_each(|(site, client, _)| writeln!(out, " L link{}_{}", i(site), j(client)))?;
        self.load_rows.iter().flatten().try_for_each(|row| writeln!(out, " {} {}", row.sense.1, row.name))?;
        self.count_rows.iter().try_for_each(|row| writeln!(out, " {} {}", row.sense.1, row.name))?;

        const END_OF_INTEGERS: &str = " MARKER 'MARKER' 'INTEND'";
        writeln!(out, "COLUMNS\n MARKER 'MARKER' 'INTORG'")?;
        self.write_mps_sites(out)?;
        if self.has_binary_shares() {
            self.write_mps_shares(out)?;
            writeln!(out, "{END_OF_INTEGERS}")?;
        } else {
            writeln!(out, "{END_OF_INTEGERS}")?;
            self.write_mps_shares(out)?;
        }
        writeln!(out, "RHS")?;
        instance.clients().try_for_each(|client| writeln!(out, " rhs serve{} 1", j(client)))?;
        self.count_rows.iter().try_for_each(|row| writeln!(out, " rhs {} {}", row.name, row.count))?;
        writeln!(out, "BOUNDS")?;
        instance.sites().try_for_each(|site| writeln!(out, " UP bound y{} 1", i(site)))?;
        if self.has_binary_shares() {
            self.links().try_for_each(|(site, client, _)| writeln!(out, " UP bound x{}_{} 1", i(site), j(client)))?;
        }
        writeln!(out, "ENDATA")
    }

    /// Writes the columns of the sites.
    fn write_mps_sites(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut counted_in = vec![Vec::new(); self.instance.site_count()];
        for row in &self.count_rows {
            row.sites.iter().for_each(|site| counted_in[site.index()].push(&row.name));
        }
        for (site, clients) in self.instance.sites().zip(self.clients_of_sites()) {
            writeln!(out, " y{} cost {}", i(site), number(self.opening_cost(site)))?;
            clients.into_iter().try_for_each(|client| writeln!(out, " y{0} link{0}_{1} -1", i(site), j(client)))?;
            for row in &self.load_rows[site.index()] {
                writeln!(out, " y{} {} {}", i(site), row.name, number(row.coefficient))?;
            }
            counted_in[site.index()].iter().try_for_each(|row| writeln!(out, " y{} {row} 1", i(site)))?;
        }
        Ok(())
    }

    /// Writes the columns of the links.
    fn write_mps_shares(&self, out: &mut dyn Write) -> io::Result<()> {
        for (site, client, cost) in self.links() {
            writeln!(out, " x{0}_{1} cost {2} serve{1} 1\n x{0}_{1} link{0}_{1} 1", i(site), j(client), number(cost))?;
            let Some(load) = self.load(client) else { continue };
            for row in &self.load_rows[site.index()] {
                writeln!(out, " x{}_{} {} {}", i(site), j(client), row.name, number(load))?;
            }
        }
        Ok(())
    }
}

fn i(site: Site) -> usize {
    site.index() + 1
}

fn j(client: Client) -> usize {
    client.index() + 1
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

/// Writes a named sum, a few terms to a line, and then what ends its row.
fn write_sum(name: &str, terms: impl Iterator<Item = String>, end: &str, out: &mut dyn Write) -> io::Result<()> {
    const TERMS_PER_LINE: usize = 5;
    let mut terms = terms.peekable();
    // A row needs a term, even that of a client whom no site can serve.
    write!(out, " {name}:{}", if terms.peek().is_none() { " 0 y1" } else { "" })?;
    for (position, term) in terms.enumerate() {
        let gap = if position > 0 && position % TERMS_PER_LINE == 0 { "\n  " } else { " " };
        write!(out, "{gap}{term}")?;
    }
    writeln!(out, "{end}")
}
