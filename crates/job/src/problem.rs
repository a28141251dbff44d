//! Reading: from the places that the user names to an instance.

use std::collections::HashMap;

use formats::{Loaded, ReadOptions};
use model::Instance;

use crate::error::Result;
use crate::files::{Files, Place};
use crate::host::Warn;

/// Where an instance is to be read from.
#[derive(Clone, Debug)]
pub enum Source {
    Whole(Place),
    Tables { sites: Place, clients: Place, links: Option<Place> },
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

impl Source {
    pub fn places(&self) -> Vec<&Place> {
        match self {
            Self::Whole(place) => vec![place],
            Self::Tables { sites, clients, links } => [sites, clients].into_iter().chain(links).collect(),
        }
    }

    /// Known without reading, so that outputs can be checked first.
    pub fn files(&self) -> Files {
        Files::default().reading(self.places().into_iter().filter_map(Place::path))
    }

    pub fn read(&self, options: &ReadOptions, warn: Warn) -> Result<Problem> {
        let loaded = match self {
            Self::Whole(place) => options.read(place.read("standard input")?)?,
            Self::Tables { sites, clients, links } => {
                // A file that serves twice is read once, since it may be a pipe.
                let mut inputs = HashMap::new();
                for place in self.places() {
                    if !inputs.contains_key(place) {
                        inputs.insert(place, place.read("standard input")?);
                    }
                }
                options.read_tables(&inputs[sites], &inputs[clients], links.as_ref().map(|links| &inputs[links]))?
            }
        };
        loaded.warnings.iter().for_each(|warning| warn(&warning.to_string()));
        Ok(Problem { loaded, files: self.files() })
    }
}
