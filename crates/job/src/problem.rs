//! Reading: from the places that the user names to an instance.

use std::collections::HashMap;
use std::path::PathBuf;

use formats::{Input, Loaded, ReadOptions, plans};
use model::{Instance, Site};

use crate::error::{Error, Result};
use crate::files::{Files, Place};
use crate::host::Warn;

/// Where an instance is to be read from.
#[derive(Clone, Debug)]
pub enum Source {
    Whole(Place),
    Tables { sites: Place, clients: Place, links: Option<Place> },
    Costs { costs: Place, sites: Option<Place>, clients: Option<Place> },
}

/// An instance, with what its files said besides and which files those were.
#[derive(Clone, Debug)]
pub struct Problem {
    pub loaded: Loaded,
    pub files: Files,
}

impl From<Instance> for Problem {
    fn from(instance: Instance) -> Self {
        Self { loaded: instance.into(), files: Files::default() }
    }
}

/// Lets at least `count` of the sites in a plan stay open, and returns those sites, since a pipe can be read only once.
pub fn keep(loaded: &mut Loaded, today: &Place, count: usize) -> Result<Vec<Site>> {
    let today = plans::read_plan(&today.read("the plan on standard input")?, &loaded.instance)?;
    loaded.keep(today.open(), count)?;
    Ok(today.open().to_vec())
}

impl Source {
    /// A whole instance may serve as the costs beside tables of places.
    pub fn new(
        whole: Option<Place>,
        sites: Option<Place>,
        clients: Option<Place>,
        costs: Option<Place>,
    ) -> Result<Self> {
        match (whole, sites, clients, costs) {
            (Some(whole), None, None, None) => Ok(Self::Whole(whole)),
            (Some(costs), sites, clients, None) | (None, sites, clients, Some(costs)) => {
                Ok(Self::Costs { costs, sites, clients })
            }
            (None, Some(sites), Some(clients), None) => Ok(Self::Tables { sites, clients, links: None }),
            _ => Err(Error::input("give an instance, or --costs, or both --sites and --clients")),
        }
    }

    /// The files and streams that are named, once for each role.
    pub fn places(&self) -> Vec<&Place> {
        match self {
            Self::Whole(place) => vec![place],
            Self::Tables { sites, clients, links } => [sites, clients].into_iter().chain(links).collect(),
            Self::Costs { costs, sites, clients } => sites.iter().chain(clients).chain([costs]).collect(),
        }
    }

    /// The files that will be read, a shapefile's sidecars among them, so that outputs can be checked first.
    pub fn files(&self) -> Files {
        let paths: Vec<_> = self.places().into_iter().filter_map(Place::path).collect();
        let sidecars: Vec<_> = paths.iter().flat_map(|path| Input::sidecar_paths(path)).collect();
        Files::default().reading(paths).reading(sidecars.iter().map(PathBuf::as_path))
    }

    /// Reads the instance, and passes on its warnings.
    pub fn read(&self, options: &ReadOptions, warn: Warn) -> Result<Problem> {
        self.read_with(HashMap::new(), options, warn)
    }

    /// As [`read`](Self::read), with the content of some places at hand already.
    pub fn read_with(&self, mut inputs: HashMap<Place, Input>, options: &ReadOptions, warn: Warn) -> Result<Problem> {
        // A file that serves twice is read once, since it may be a pipe.
        for place in self.places() {
            if !inputs.contains_key(place) {
                inputs.insert(place.clone(), place.read("standard input")?);
            }
        }
        let input = |place: &Option<Place>| place.as_ref().map(|place| &inputs[place]);
        let loaded = match self {
            Self::Whole(place) => {
                options.read(inputs.remove(place).map_or_else(|| place.read("standard input"), Ok)?)?
            }
            Self::Tables { sites, clients, links } => {
                options.read_tables(&inputs[sites], &inputs[clients], input(links))?
            }
            Self::Costs { costs, sites, clients } => {
                options.read_costs(&inputs[costs], input(sites), input(clients))?
            }
        };
        loaded.warnings.iter().for_each(|warning| warn(&warning.to_string()));
        Ok(Problem { loaded, files: self.files() })
    }
}
