//! The kinds of file that a plan is written to, and what each needs of the instance.

use std::path::Path;

use model::{Instance, Sourcing};

use super::layout::{positions, positions_on_globe};

/// A kind of file for a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// The JSON object of `solve`.
    Json,
    /// One row for each client.
    Csv,
    /// UflLib's solutions: each client's site, counted from 0, then the total.
    Opt,
    /// Sites, clients and links by RFC 7946.
    GeoJson,
    /// A map in SVG.
    Map,
}

/// Why a form cannot be written for an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unsuited {
    /// A map needs coordinates.
    #[error("a map needs coordinates, and the instance has none; give the sites x,y or lat,lon columns")]
    NoCoordinates,
    /// GeoJSON needs places on the globe.
    #[error(
        "GeoJSON needs latitudes and longitudes, and the instance has none; give the sites lat,lon columns, \
         or use a GIS file that states its coordinate system"
    )]
    NotOnTheGlobe,
    /// `.opt` has a site for every client, and then the cost.
    #[error(".opt holds neither another objective nor unserved clients; write .json or .csv")]
    NotPlain,
    /// `.opt` has one site for each client.
    #[error(".opt cannot hold a client that is split between sites; write .json or .csv")]
    Split,
}

impl Form {
    /// The form that a path's extension names: `.json`, `.csv`, `.opt`, `.geojson` or `.svg`.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "json" => Some(Self::Json),
            "csv" => Some(Self::Csv),
            "opt" => Some(Self::Opt),
            "geojson" => Some(Self::GeoJson),
            "svg" => Some(Self::Map),
            _ => None,
        }
    }

    /// Checks, before any solve, that the instance has what this form needs.
    pub fn suits(self, instance: &Instance) -> Result<(), Unsuited> {
        match self {
            Self::GeoJson if positions_on_globe(instance).is_none() => Err(Unsuited::NotOnTheGlobe),
            Self::Map if positions(instance).is_none() => Err(Unsuited::NoCoordinates),
            Self::Opt if instance.sourcing() == Some(Sourcing::Split) => Err(Unsuited::Split),
            _ => Ok(()),
        }
    }
}
