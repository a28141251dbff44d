//! The instance that a checkpoint belongs to.

use bnb::exchange::Sites;
use model::Instance;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::read::json::stated_rounding;

/// An instance's costs and restrictions, in brief.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Owner {
    costs: String,
    /// A character for each site, which says whether it is forced.
    forced: String,
    min_sites: Option<usize>,
    max_sites: Option<usize>,
}

impl Owner {
    pub(super) fn new(instance: &Instance) -> Self {
        let (rules, forced) = (instance.restrictions(), Sites::root(instance).spelling(instance.site_count()));
        Self { costs: fingerprint(instance), forced, min_sites: rules.min_sites, max_sites: rules.max_sites }
    }

    pub(super) fn site_count(&self) -> usize {
        self.forced.len()
    }

    /// Checks that a checkpoint of the `saved` owner is of this one.
    pub(super) fn expect(&self, saved: &Self) -> Result<(), String> {
        if saved.costs != self.costs {
            return Err("the checkpoint is of another instance: the costs or the allowed links differ, or the capacities, the groups or the sites to keep".into());
        }
        if saved != self {
            let what = if saved.forced == self.forced { "limits on the count" } else { "forced sites" };
            return Err(format!("the checkpoint was made under other restrictions: the {what} differ"));
        }
        Ok(())
    }
}

/// A digest in hexadecimal.
pub(super) fn hex(digest: &[u8]) -> String {
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A digest of an instance's unit, costs, capacities and groups, whatever its labels, forced sites and count.
#[doc(hidden)]
pub fn fingerprint(instance: &Instance) -> String {
    let mut digest = Sha256::new();
    let sizes = [instance.site_count() as i64, instance.client_count() as i64, instance.unit().decimals().into()];
    let opening = instance.sites().map(|site| instance.opening_cost(site));
    for number in sizes.into_iter().chain(opening) {
        digest.update(number.to_le_bytes());
    }
    if let Some((distances, at)) = instance.distances().zip(instance.locations()) {
        let longest = distances.max_distance.unwrap_or(f64::INFINITY);
        for number in at.sites.iter().chain(&at.clients).flatten().chain([&longest]) {
            digest.update(number.to_le_bytes());
        }
        for client in instance.clients() {
            digest.update(format!("{} ", instance.demand(client).times(distances.cost_per_distance)));
        }
        digest.update(format!("{:?}", at.metric));
        digest.update(stated_rounding(at).unwrap_or_default());
    } else {
        for client in instance.clients() {
            let mut row = Vec::new();
            instance
                .for_each_link(client, |link| row.extend([link.site.index() as i64, link.cost].map(i64::to_le_bytes)));
            digest.update((row.len() as u64 / 2).to_le_bytes());
            digest.update(row.as_flattened());
        }
    }
    add_rules(instance, &mut digest);
    hex(&digest.finalize())
}

/// Adds nothing for an instance without rules, whose stored checkpoints must still fit.
fn add_rules(instance: &Instance, digest: &mut Sha256) {
    if let Some(held) = instance.capacities() {
        digest.update(format!("capacities {} {}", held.sourcing().name(), held.unit().decimals()));
        let limits = instance.sites().flat_map(|site| [held.capacity(site).unwrap_or(-1), held.min_load(site)]);
        for load in limits.chain(instance.clients().map(|client| held.load(client))) {
            digest.update(load.to_le_bytes());
        }
    }
    for group in &instance.restrictions().groups {
        let sites: Vec<_> = group.sites.iter().map(|site| site.index()).collect();
        digest.update(format!("group {} {:?} {sites:?}", group.min_sites, group.max_sites));
    }
}
