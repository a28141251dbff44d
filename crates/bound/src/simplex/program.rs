//! A covering instance, and its linear relaxation.
//!
//! An instance is a *covering* if each client has just two prices: its cheapest link, which any of a set of sites
//! offers, and a dearer link to a site that is forced open, or none at all. The difference is the client's *penalty*.
//! With x_i for how far site i is open, the relaxation is
//!
//! ```text
//! minimise  Σ_i f_i x_i + Σ_j penalty_j × max(0, 1 − Σ_{i covers j} x_i)        over 0 ≤ x ≤ 1
//! ```
//!
//! Each client is a *row*, whose dual lies between 0 and its penalty. Each limit on the count is one more row.

use model::{Client, Cost, Instance, Site};

use crate::grid::CostGrid;
use crate::meter::count_links_visited;
use crate::relaxation::{Stop, WarmStart};
use crate::sites::Sites;

/// A row that must be met gets so many times the dearest plan as its penalty, so that a slight shortfall prunes.
const REQUIRED_PENALTY: f64 = 1e3;
/// Equal costs would stall the simplex method on ties. So each is raised by up to this share of a typical cost, but
/// by so little that a plan's cost changes by less than the second share of the instance's step.
const PERTURBATION: f64 = 1e-5;
const PERTURBATION_OF_STEP: f64 = 0.05;

/// An approximate value lies between its bounds if it is about this share of its range from both.
const INSIDE: f64 = 0.01;

/// One row of the relaxation: some sites whose openness should add up to a target.
#[derive(Debug)]
pub(super) struct ProgramRow {
    /// The positions of its sites in the instance.
    pub(super) sites: Vec<u32>,
    pub(super) target: f64,
    /// The least and the most that its dual may be.
    pub(super) duals: [f64; 2],
}

/// The client that a row stands for.
#[derive(Clone, Copy, Debug)]
pub(super) struct RowClient {
    pub(super) client: Client,
    /// Its cheapest link to a site that is forced open, if it has one.
    pub(super) fallback: Option<Cost>,
}

/// The linear relaxation of a covering instance. Its numbers are in multiples of a typical cost. All threads share it.
#[derive(Debug)]
pub struct CoveringProgram {
    /// The clients that free sites compete for, and then the limits on the count.
    pub(super) rows: Vec<ProgramRow>,
    /// The client of each of the first rows.
    pub(super) clients: Vec<RowClient>,
    /// Per site of the instance: its rows. A forced site has none.
    pub(super) columns: Vec<Vec<u32>>,
    /// Per site: its perturbed opening cost.
    pub(super) costs: Vec<f64>,
    /// The typical cost, in the instance's unit.
    pub(super) unit: f64,
    /// The penalty of a row that must be met.
    pub(super) required: f64,
}

impl CoveringProgram {
    /// The relaxation of an instance, whose grid gives each client's cheapest link. `None` if the instance is no
    /// covering, or if stopped.
    pub fn new(instance: &Instance, grid: &CostGrid, stop: Stop) -> Option<Self> {
        let root = Sites::root(instance);
        let (mut rows, mut clients) = (Vec::new(), Vec::new());
        for client in instance.clients() {
            if stop() {
                return None;
            }
            let (sites, fallback) = cover_of(instance, &root, client, grid.base(client))?;
            if fallback != Some(grid.base(client)) {
                let penalty = fallback.map_or(f64::INFINITY, |cost| (cost - grid.base(client)) as f64);
                rows.push(ProgramRow { sites, target: 1.0, duals: [0.0, penalty] });
                clients.push(RowClient { client, fallback });
            }
        }
        let all_free = || root.free.iter().map(|site| site.index() as u32).collect();
        let (least, most) = root.room(instance).into_inner();
        if least > 0 {
            rows.push(ProgramRow { sites: all_free(), target: least as f64, duals: [0.0, f64::INFINITY] });
        }
        if most < root.free.len() {
            rows.push(ProgramRow { sites: all_free(), target: most as f64, duals: [f64::NEG_INFINITY, 0.0] });
        }

        let opening = root.free.iter().map(|&site| (instance.opening_cost(site) as f64).abs());
        let penalties = rows.iter().map(|row| row.duals[1]).filter(|penalty| penalty.is_finite());
        let sizes: Vec<f64> = opening.chain(penalties).filter(|&size| size > 0.0).collect();
        let unit = (sizes.iter().sum::<f64>() / sizes.len().max(1) as f64).max(1.0);
        let required =
            (REQUIRED_PENALTY * (sizes.len() + 1) as f64).min(grid.maximum() as f64 / grid.points_per_unit() / unit);
        let mut columns = vec![Vec::new(); instance.site_count()];
        for (place, row) in rows.iter_mut().enumerate() {
            row.duals = row.duals.map(|dual| (dual / unit).clamp(-required, required));
            for &site in &row.sites {
                columns[site as usize].push(place as u32);
            }
        }
        let perturbation = PERTURBATION.min(PERTURBATION_OF_STEP * instance.step() as f64 / unit / most.max(1) as f64);
        let mut costs = vec![0.0; instance.site_count()];
        for &site in &root.free {
            costs[site.index()] = instance.opening_cost(site) as f64 / unit + perturbation * scattered(site);
        }
        Some(Self { rows, clients, columns, costs, unit, required })
    }

    /// About how large the kernel of a basis near this warm start is. It grows with the sites that are partly open, and
    /// with the rows whose dual lies between its bounds. The weights are fitted on maps.
    pub fn kernel_size(&self, warm: &WarmStart) -> usize {
        let is_tight = |(row, client): &(&ProgramRow, &RowClient)| {
            let dual = f64::from(warm.duals[client.client.index()]) / self.unit;
            dual > INSIDE * row.duals[1].min(1.0) && dual < (1.0 - INSIDE) * row.duals[1]
        };
        let tight = self.rows.iter().zip(&self.clients).filter(is_tight).count();
        let fractional =
            warm.openness.iter().filter(|&&y| (2.0 * INSIDE..1.0 - 2.0 * INSIDE).contains(&y.into())).count();
        fractional * 3 / 2 + tight / 4
    }

    /// The row of a client, if it has one.
    pub(super) fn row_of(&self, client: Client) -> Option<usize> {
        self.clients.binary_search_by_key(&client, |row| row.client).ok()
    }
}

/// The free sites that serve a client at its cheapest link, `base`, and its cheapest link to an open site.
/// `None` if a free site's link lies between the two.
fn cover_of(instance: &Instance, root: &Sites, client: Client, base: Cost) -> Option<(Vec<u32>, Option<Cost>)> {
    let fallback = root.open.iter().filter_map(|&site| instance.cost(site, client)).min();
    let (mut sites, mut is_covering) = (Vec::new(), true);
    instance.for_each_link(client, |link| {
        if fallback.is_none_or(|fallback| link.cost < fallback) && !instance.restrictions().closed.contains(&link.site)
        {
            is_covering &= link.cost == base;
            sites.push(link.site.index() as u32);
        }
    });
    count_links_visited(sites.len());
    is_covering.then_some((sites, fallback))
}

/// A number from 0 to 1 that differs from site to site, and is the same in every run.
fn scattered(site: Site) -> f64 {
    let mixed = (site.index() as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 11) as f64 / (1u64 << 53) as f64
}
