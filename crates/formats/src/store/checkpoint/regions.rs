//! The root and its regions, as a checkpoint stores them.

use std::sync::Arc;

use bnb::exchange::{Decomposition, Region, RegionBound, Sites};
use model::{Client, Cost, Site, Total};
use serde::{Deserialize, Serialize};

use super::evidence::Binary;

#[derive(Serialize, Deserialize)]
pub(super) struct StoredRoot {
    sites: String,
    floor: Option<Total>,
    duals: Vec<Cost>,
    price: Cost,
    reach: Cost,
    openness: Vec<u8>,
    regions: Vec<StoredRegion>,
}

#[derive(Serialize, Deserialize)]
struct StoredRegion {
    sites: Vec<usize>,
    clients: Vec<usize>,
    outside: Vec<Cost>,
    findings: Vec<StoredFinding>,
}

#[derive(Serialize, Deserialize)]
struct StoredFinding {
    counts: (usize, usize),
    bound: Total,
    best: Option<(Total, Vec<usize>)>,
    work: u64,
    complete: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    proof: Option<Binary>,
}

fn positions(sites: &[Site]) -> Vec<usize> {
    sites.iter().map(|site| site.index()).collect()
}

fn sites(positions: Vec<usize>) -> Vec<Site> {
    positions.into_iter().map(Site::new).collect()
}

impl From<&Decomposition> for StoredRoot {
    fn from(root: &Decomposition) -> Self {
        let finding = |finding: &RegionBound| StoredFinding {
            counts: finding.counts,
            bound: finding.bound,
            best: finding.best.as_ref().map(|(cost, open)| (*cost, positions(open))),
            work: finding.work,
            complete: finding.is_complete,
            proof: finding.proof.as_ref().map(|proof| Binary(proof.to_vec())),
        };
        let region = |region: &Region| StoredRegion {
            sites: positions(&region.sites),
            clients: region.clients.iter().map(|client| client.index()).collect(),
            outside: region.outside.clone(),
            findings: region.findings.iter().map(finding).collect(),
        };
        Self {
            sites: root.sites.spelling(root.openness.len()),
            floor: Some(root.floor).filter(|&floor| floor != Total::MAX),
            duals: root.duals.clone(),
            price: root.multiplier,
            reach: root.reach,
            openness: root.openness.clone(),
            regions: root.regions.iter().map(region).collect(),
        }
    }
}

impl From<StoredRoot> for Decomposition {
    fn from(root: StoredRoot) -> Self {
        let finding = |StoredFinding { counts, bound, best, work, complete, proof }| {
            let best = best.map(|(cost, open)| (cost, sites(open)));
            RegionBound {
                counts,
                bound,
                best,
                work,
                is_complete: complete,
                proof: proof.map(|proof| Arc::new(proof.0)),
            }
        };
        let region = |region: StoredRegion| Region {
            sites: sites(region.sites),
            clients: region.clients.into_iter().map(Client::new).collect(),
            outside: region.outside,
            findings: region.findings.into_iter().map(finding).collect(),
        };
        let StoredRoot { sites, floor, duals, price, reach, openness, regions } = root;
        let (sites, floor) = (Sites::spelled(&sites), floor.unwrap_or(Total::MAX));
        Self {
            sites,
            floor,
            duals,
            multiplier: price,
            reach,
            openness,
            regions: regions.into_iter().map(region).collect(),
        }
    }
}
