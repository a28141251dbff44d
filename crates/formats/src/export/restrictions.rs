//! The restrictions of an instance, as the writers ask about them.

use model::{Instance, Site};

/// The word for a site that is forced open or closed.
pub(super) fn status(instance: &Instance, site: Site) -> Option<&'static str> {
    let restrictions = instance.restrictions();
    restrictions.open.contains(&site).then_some("open").or(restrictions.closed.contains(&site).then_some("closed"))
}

/// Whether any site is forced open or closed.
pub(super) fn has_forced_sites(instance: &Instance) -> bool {
    !instance.restrictions().open.is_empty() || !instance.restrictions().closed.is_empty()
}

/// Refuses limits on the number of open sites.
pub(super) fn check_any_count(instance: &Instance) -> Result<(), String> {
    if instance.open_counts() == (0..=usize::MAX) { Ok(()) } else { Err("limits on the number of sites".to_owned()) }
}
