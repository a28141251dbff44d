//! Where to draw the places of an instance, when that is not where its costs are measured.

/// Positions for maps alone. No cost depends on them, so some may be missing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Map {
    /// Whether a position is `[longitude, latitude]` in degrees, and not `[x, y]` on a plane.
    pub is_lon_lat: bool,
    /// One entry for each site.
    pub sites: Vec<Option<[f64; 2]>>,
    /// One entry for each client.
    pub clients: Vec<Option<[f64; 2]>>,
}

/// What reports show of the places besides their labels.
#[derive(Clone, Debug, Default)]
pub(crate) struct Appearance {
    pub(crate) site_names: Option<Vec<String>>,
    pub(crate) client_names: Option<Vec<String>>,
    pub(crate) map: Option<Map>,
}
