//! How a certificate spells what only instances with rules have. Theirs is of version 3.

use bound::engine::{Fixings, KnapsackDuals, LinkDecision, SitePrices, Sites};
use model::{Instance, Plan, Sourcing, Total};

use super::encoder::SectionEncoder;

/// The end of the header: the kind of capacities, and the groups.
pub(super) fn write_header(out: &mut SectionEncoder, instance: &Instance) {
    out.count(instance.sourcing().map_or(0, |sourcing| if sourcing == Sourcing::Single { 2 } else { 1 }));
    out.count(instance.restrictions().groups.len());
    for group in &instance.restrictions().groups {
        out.count(group.name.len());
        out.bytes(group.name.as_bytes());
        out.sites(&group.sites);
        write_counts(out, group.min_sites, group.max_sites);
    }
}

/// The end of a stated node: its limits on clusters, and its decisions on links.
pub(super) fn write_prefix(out: &mut SectionEncoder, sites: &Sites) {
    out.count(sites.limits.len());
    for limit in &sites.limits {
        out.sites(&limit.sites[..]);
        write_counts(out, limit.least, limit.most);
    }
    write_links(out, &sites.links);
}

fn write_counts(out: &mut SectionEncoder, least: usize, most: Option<usize>) {
    out.count(least);
    out.unsigned(most.map_or(0, |most| most as u128 + 1));
}

fn write_links(out: &mut SectionEncoder, links: &[LinkDecision]) {
    out.count(links.len());
    for link in links {
        out.count(link.client.index());
        out.count(link.site.index());
        out.count(link.serves.into());
    }
}

pub(super) fn write_duals(out: &mut SectionEncoder, tag: u8, duals: &KnapsackDuals) {
    out.tag(tag);
    out.signed(duals.shift);
    out.count(duals.is_binary.into());
    for &value in duals.multipliers.iter().chain(&duals.rises) {
        out.signed(value);
    }
}

pub(super) fn write_fixings(out: &mut SectionEncoder, cutoff: Total, fixings: &Fixings) {
    out.tag(b'G');
    out.signed(cutoff);
    out.sites(&fixings.closed);
    out.sites(&fixings.opened);
    write_links(out, &fixings.links);
}

pub(super) fn write_prices(out: &mut SectionEncoder, prices: &SitePrices) {
    out.tag(b'T');
    out.count(prices.is_ray.into());
    out.count(prices.shift as usize);
    for &price in &prices.prices {
        out.signed(price);
    }
}

/// Who serves whom in a plan of the claim, if there are capacities.
pub(super) fn write_flows(out: &mut SectionEncoder, instance: &Instance, plan: &Plan) {
    for own in plan.shipments().unwrap_or_default().chunk_by(|a, b| a.client == b.client) {
        if instance.sourcing() == Some(Sourcing::Single) {
            out.count(own[0].site.index());
            continue;
        }
        out.count(own.len());
        for shipment in own {
            out.count(shipment.site.index());
            out.unsigned(shipment.load as u128);
        }
    }
}
