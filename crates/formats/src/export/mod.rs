//! Writing an instance in another format, or as a model for a MIP solver.
//!
//! Nothing is lost silently. Costs and restrictions that do not fit are refused, and the rest is listed.

mod benchmark;
mod format;
mod json;
mod matrix;
mod mip;
mod mip_rows;
mod restrictions;
mod rules;
mod stand_ins;

use std::io::{self, Write};

use model::{Decimal, Instance};

pub use self::format::ExportFormat;
use self::mip::Mip;
use self::stand_ins::StandIns;
use crate::read::loaded::Loaded;
use crate::text::limits;

/// A format cannot hold something without which the problem would be another one.
#[derive(Debug, thiserror::Error)]
#[error("{} cannot hold {what}; the JSON format can", format.name())]
pub struct ExportError {
    format: ExportFormat,
    what: String,
}

/// An instance that has been found to fit a format.
///
/// ```
/// use formats::{Export, ExportFormat};
///
/// let instance = model::Instance::from_rows(&[8], &[[6, 4]])?;
/// let mut text = Vec::new();
/// Export::new(&instance, ExportFormat::Csv)?.write(&mut text)?;
/// assert_eq!(text, b"site,opening_cost,1,2\n1,8,6,4\ndemand,,1,1\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Export<'a> {
    instance: &'a Instance,
    format: ExportFormat,
    /// Whether the demands are written. A matrix has them only if it can state each cost per unit.
    with_demands: bool,
    stand_ins: StandIns,
    losses: Vec<String>,
}

impl<'a> Export<'a> {
    /// Checks that the format can hold the problem.
    pub fn new(instance: &'a Instance, format: ExportFormat) -> Result<Self, ExportError> {
        use ExportFormat::{Csv, Json, Lp, Mps, OrLibrary, Simple};
        let costs = instance.without_capacities();
        match format {
            Json => Ok(()),
            Csv => check_dense(instance).and_then(|()| matrix::check(instance)),
            Simple | OrLibrary => check_dense(instance).and_then(|()| benchmark::check(instance, format == Simple)),
            Lp | Mps => mip::check(instance),
        }
        .map_err(|what| ExportError { format, what })?;

        let with_demands = match format {
            Csv => matrix::has_unit_costs(&costs),
            _ => format != Simple,
        };
        let (is_benchmark, is_model) = (matches!(format, Simple | OrLibrary), matches!(format, Lp | Mps));
        let stand_ins = if is_model { StandIns::find(instance) } else { Ok(StandIns::default()) };
        let stand_ins = stand_ins.map_err(|what| ExportError { format, what })?;
        let any_demand = |is: fn(Decimal) -> bool| instance.clients().any(|client| is(instance.demand(client)));
        let left_out = [
            (is_benchmark && has_labels(instance), "the labels; sites and clients are numbered in input order"),
            (
                format != Json && !is_model && (instance.locations().is_some() || instance.map().is_some()),
                "the coordinates",
            ),
            (format != Json && !is_model && instance.has_names(), "the names beside the ids"),
            (!with_demands && any_demand(|demand| demand != 1.into()), "these demands; the costs written include them"),
            (
                (is_benchmark || !with_demands) && any_demand(|demand| demand == Decimal::default()),
                "which site is cheapest for a client without demand",
            ),
        ];
        let left_out = left_out.into_iter().filter(|entry| entry.0).map(|entry| entry.1.to_owned());
        let left_out = left_out.chain(rules::left_out(instance, format));
        let mut losses: Vec<_> = left_out.map(|what| format!("{} does not hold {what}", format.name())).collect();
        if costs.tolerance() > 0 && !(format == Json && instance.distances().is_some()) {
            let most = costs.amount(costs.tolerance());
            losses.push(format!("the costs are written rounded, which changes a plan's cost by at most {most}"));
        }
        losses.extend_from_slice(&stand_ins.warnings);
        Ok(Self { instance, format, with_demands, stand_ins, losses })
    }

    /// What the file will lack, in words for the user. Only a capacity or a rule among it changes which plans are best.
    pub fn losses(&self) -> &[String] {
        &self.losses
    }

    /// Writes the file in many small pieces, so `out` should be buffered.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        let (instance, out) = (self.instance, &mut out as &mut dyn Write);
        match self.format {
            ExportFormat::Json => json::write(instance, out),
            ExportFormat::Csv => matrix::write(instance, self.with_demands, out),
            ExportFormat::Simple => benchmark::write_simple(instance, out),
            ExportFormat::OrLibrary => benchmark::write_orlib(instance, out),
            ExportFormat::Lp => Mip::new(instance, &self.stand_ins).write_lp(out),
            ExportFormat::Mps => Mip::new(instance, &self.stand_ins).write_mps(out),
        }?;
        out.flush()
    }
}

impl Loaded {
    /// As [`Export::new`], with the file's capacities among the losses.
    pub fn export(&self, format: ExportFormat) -> Result<Export<'_>, ExportError> {
        let mut export = Export::new(&self.instance, format)?;
        if self.ignored_capacities().is_some() {
            export.losses.push("the capacities are ignored, and are not written; --capacities keeps them".to_owned());
        }
        Ok(export)
    }
}

fn check_dense(instance: &Instance) -> Result<(), String> {
    let fits = limits::check_matrix(instance.site_count(), instance.client_count()).is_ok();
    if fits { Ok(()) } else { Err(format!("more than {} costs", limits::COSTS)) }
}

fn has_labels(instance: &Instance) -> bool {
    let sites = instance.sites().map(|site| (site.index(), instance.site_label(site)));
    let clients = instance.clients().map(|client| (client.index(), instance.client_label(client)));
    sites.chain(clients).any(|(position, label)| label != (position + 1).to_string())
}
