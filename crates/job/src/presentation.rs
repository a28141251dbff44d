//! How a report is to look: its title, its units, and what lies under its map.

use std::path::PathBuf;

use formats::report::map::{Atlas, Background, REACH};
use formats::report::words::Wording;
use formats::{Input, Loaded};
use model::Instance;
use pages::Tiles;

use crate::error::{Error, Result};

/// The settings of a report, as the user gave them.
#[derive(Clone, Debug, Default)]
pub struct Presentation {
    pub title: Option<String>,
    /// An empty unit stands for none.
    pub trip_unit: Option<String>,
    pub demand_unit: Option<String>,
    /// A GeoJSON file of outlines or lines.
    pub background: Option<PathBuf>,
    /// A template of the addresses of map tiles.
    pub tiles: Option<String>,
}

/// What the settings put under a map, read and checked.
#[derive(Default)]
pub(crate) struct Underlay {
    pub(crate) background: Option<Background>,
    pub(crate) tiles: Option<Tiles>,
}

impl Presentation {
    /// Reads the background and checks the template of tiles, neither of which needs the instance.
    pub(crate) fn underlay(&self) -> Result<Underlay> {
        let background = self.background.as_ref().map(|path| Background::read(&Input::open(path)?)).transpose()?;
        let tiles = self.tiles.as_deref().map(str::parse).transpose();
        Ok(Underlay {
            background,
            tiles: tiles.map_err(|cause| Error::Input(format!("--tiles is no template of map tiles: {cause}")))?,
        })
    }

    /// The user's title and units, and for the rest what the input shows.
    pub(crate) fn wording(&self, loaded: &Loaded) -> Wording {
        let mut wording = Wording::of_input(loaded);
        wording.title.clone_from(&self.title);
        for (unit, given) in [(&mut wording.trip_unit, &self.trip_unit), (&mut wording.demand_unit, &self.demand_unit)]
        {
            if let Some(given) = given {
                *unit = Some(given.trim().to_owned()).filter(|unit| !unit.is_empty());
            }
        }
        wording
    }
}

impl Underlay {
    /// Refuses what the map of this instance could not show.
    pub(crate) fn check(&self, instance: &Instance) -> Result<()> {
        if self.background.is_none() && self.tiles.is_none() {
            return Ok(());
        }
        let atlas = Atlas::new(instance, self.background.as_ref(), REACH);
        if self.tiles.is_some() && !atlas.as_ref().is_some_and(|atlas| atlas.projection.is_globe()) {
            return Err(Error::input(
                "--tiles needs latitudes and longitudes, and the instance has none; give the sites lat,lon columns, \
                 or use a GIS file that states its coordinate system",
            ));
        }
        match atlas.filter(|_| self.background.is_some()) {
            None if self.background.is_some() => Err(Error::input(
                "--background needs coordinates, and the instance has none; give the sites x,y or lat,lon columns",
            )),
            Some(atlas) if atlas.background.is_empty() => Err(Error::input(match atlas.projection.is_globe() {
                true => {
                    "no line of --background comes near the places; it must have longitude before latitude, or state its crs"
                }
                false => "no line of --background comes near the places; it must have the same x and y as they have",
            })),
            _ => Ok(()),
        }
    }
}
