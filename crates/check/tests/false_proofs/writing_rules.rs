//! The header, the steps and the flows of a certificate about rules.

use model::{GroupLimit, Instance, Sourcing};

use crate::writing::Proof;

/// Sites, and the least and the most of them that open.
pub type SetLimit = (Vec<usize>, usize, Option<usize>);
/// A client, a site, and whether the one is served at the other or barred from it.
pub type LinkDecision = (usize, usize, bool);
/// Per client: its sites, each with the load that it takes.
pub type Flows = Vec<Vec<(usize, i64)>>;

impl Proof {
    /// The header of a proof that ranks so many plans, in the version that suits the instance.
    pub fn suiting(instance: &Instance, top: usize) -> Self {
        match instance.has_rules() {
            true => Self::restricted(instance, 3).count(top).rules(instance),
            false => Self::restricted(instance, 2).count(top),
        }
    }

    /// The header of a question with rules, whose networks have so many further decimals.
    pub fn question_with_rules(
        instance: &Instance,
        objective: i128,
        numbers: [Option<(i64, i128)>; 3],
        decimals: usize,
    ) -> Self {
        let mut header = Self::question(instance, objective, numbers);
        header.0["tupik-question\n".len()] = 2;
        header.rules(instance).count(decimals)
    }

    /// What a header says of capacities and groups.
    pub fn rules(self, instance: &Instance) -> Self {
        let sourcing = instance.sourcing().map_or(0, |sourcing| if sourcing == Sourcing::Split { 1 } else { 2 });
        let groups = &instance.restrictions().groups;
        groups.iter().fold(self.count(sourcing).count(groups.len()), Self::group)
    }

    fn group(self, group: &GroupLimit) -> Self {
        let sites = group.sites.iter().map(|site| site.index()).collect();
        self.count(group.name.len()).tags(&group.name).set_limit(&(sites, group.min_sites, group.max_sites))
    }

    fn set_limit(self, (sites, least, most): &SetLimit) -> Self {
        self.set(sites).count(*least).count(most.map_or(0, |most| most + 1))
    }

    /// What a node with rules has beyond one without.
    pub fn decisions(self, sets: &[SetLimit], links: &[LinkDecision]) -> Self {
        sets.iter().fold(self.count(sets.len()), Self::set_limit).links(links)
    }

    fn links(self, links: &[LinkDecision]) -> Self {
        let link =
            |proof: Self, &(client, site, is_served): &_| proof.count(client).count(site).count(usize::from(is_served));
        links.iter().fold(self.count(links.len()), link)
    }

    /// A step `V` or `H`. The numbers are those of the sets, and then those of the clients.
    pub fn multipliers(self, tag: &str, shift: i128, has_whole_sites: bool, numbers: &[i128]) -> Self {
        numbers.iter().copied().fold(self.tags(tag).signed(shift).count(has_whole_sites.into()), Self::signed)
    }

    pub fn fixing(self, cutoff: i128, closed: &[usize], opened: &[usize], links: &[LinkDecision]) -> Self {
        self.tags("G").signed(cutoff).set(closed).set(opened).links(links)
    }

    pub fn prices(self, is_ray: bool, shift: usize, prices: &[i128]) -> Self {
        prices.iter().copied().fold(self.tags("T").count(is_ray.into()).count(shift), Self::signed)
    }

    pub fn flows(self, sourcing: Option<Sourcing>, flows: &[Vec<(usize, i64)>]) -> Self {
        let shipment = |proof: Self, &(site, load): &(usize, i64)| proof.count(site).number(load as u128);
        flows.iter().fold(self, |proof, shipments| match sourcing {
            None => proof,
            Some(Sourcing::Single) => proof.count(shipments[0].0),
            Some(_) => shipments.iter().fold(proof.count(shipments.len()), shipment),
        })
    }
}
