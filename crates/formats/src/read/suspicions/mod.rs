//! Looking at a finished instance for the traces that a misreading leaves, whatever format it came from.
//!
//! A reader can only guard against the faults that are known of its format. But most faults end in a few shapes:
//! a mark for "no route" among the costs, a column of minima among the sites, half a table of distances. Each check
//! here goes once through the costs that are stored, and never through those that follow from coordinates.

mod basics;
mod labels;
mod points;
mod shared_places;
mod values;

use model::Instance;

pub(crate) use self::basics::Origin;
pub(crate) use self::labels::are_decimals;
use self::labels::{decimal_labels, summary_label};
use self::points::misplaced_points;
use self::shared_places::SharedPlaces;
use self::values::{CostSurvey, unknown_value};

/// What looks misread in an instance that was made from arrays, in words for the user.
///
/// If it is only a guess which side holds the sites, `turning_flag` is what would turn that round.
pub fn suspicions(instance: &Instance, turning_flag: Option<&str>) -> Vec<String> {
    let mut found = examine(instance, Origin::Tables);
    found.extend(decimal_labels(instance));
    found.extend(turning_flag.and_then(|flag| too_many_sites(instance.site_count(), instance.client_count(), flag)));
    found
}

/// A warning if a direction that is only a guess gives many more sites than clients.
pub(crate) fn too_many_sites(sites: usize, clients: usize, turning_flag: &str) -> Option<String> {
    (sites >= 2 * clients && sites > clients + 2).then(|| {
        format!(
            "nothing shows which side holds the sites, and as read there are {sites} sites for {clients} clients; if it \
             is the other way round, give {turning_flag}"
        )
    })
}

/// Everything that looks misread in an instance.
pub(crate) fn examine(instance: &Instance, origin: Origin) -> Vec<String> {
    let mut found = Vec::new();
    if origin == Origin::Json {
        found.extend(decimal_labels(instance));
    }
    if origin != Origin::Benchmark {
        found.extend(unknown_value(instance));
    }
    if instance.distances().is_some() {
        found.extend(misplaced_points(instance));
        return found;
    }
    if origin == Origin::Benchmark {
        // Large costs and odd patterns are what benchmarks are made of. Only a negative cost is worth a closer look.
        let cheapest = instance.cheapest_links(&Vec::from_iter(instance.sites()));
        let has_gain = cheapest.into_iter().flatten().any(|link| link.cost < 0);
        return has_gain.then(|| CostSurvey::of(instance).low_mark(origin)).flatten().into_iter().collect();
    }
    let (survey, shared_places) = (CostSurvey::of(instance), SharedPlaces::of(instance));
    let zeros = shared_places.triangle_of_zeros(origin).or_else(|| survey.stray_zeros(origin));
    let (low, high) = (survey.low_mark(origin), survey.high_mark(origin));
    // Zeros and gains make a site look too good, which is no further fault.
    let false_site =
        summary_label(instance).or_else(|| survey.false_site().filter(|_| zeros.is_none() && low.is_none()));
    found.extend(
        [low, high, zeros, shared_places.one_way(origin), shared_places.no_way_home(origin), false_site]
            .into_iter()
            .flatten(),
    );
    found
}
