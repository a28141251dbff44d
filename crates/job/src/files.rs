//! The inputs and outputs of a job. Every output is checked here, before the work begins.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use formats::{Destination, Input};

use crate::error::{Error, Result};

/// A file, or else standard input or output.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    File(PathBuf),
    Standard,
}

/// As on a command line, where `-` is the standard stream.
impl From<OsString> for Place {
    fn from(name: OsString) -> Self {
        if name == "-" { Self::Standard } else { Self::File(name.into()) }
    }
}

impl Place {
    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    /// `stream` is what messages call standard input.
    pub(crate) fn read(&self, stream: &str) -> Result<Input> {
        Ok(self.path().map_or_else(|| Input::new(io::stdin().lock(), stream), Input::open)?)
    }
}

/// The files that a job reads, and those that it has been given to write.
#[derive(Clone, Debug, Default)]
pub struct Files {
    /// With links followed.
    pub inputs: Vec<PathBuf>,
    outputs: Vec<PathBuf>,
}

impl Files {
    /// Adds files that no output may replace.
    pub fn reading<'a>(mut self, paths: impl IntoIterator<Item = &'a Path>) -> Self {
        self.inputs.extend(paths.into_iter().flat_map(fs::canonicalize));
        self
    }

    /// Checks that a path can be written, and is neither an input nor another output.
    pub fn output(&mut self, path: &Path) -> Result<Destination> {
        if self.outputs.iter().any(|other| other == path) {
            return Err(Error::Input(format!("{} is named for two outputs", path.display())));
        }
        if let Some(existing) = fs::canonicalize(path).ok().filter(|path| path.is_file()) {
            // Standard input may come from a file too.
            if self.inputs.contains(&existing) || fs::canonicalize("/dev/stdin").is_ok_and(|input| input == existing) {
                return Err(cannot_write(path, "it is an input, and would be lost"));
            }
        }
        self.outputs.push(path.to_owned());
        Ok(Destination::new(path)?)
    }

    /// Outputs for a plan. One that is named twice is written once.
    pub(crate) fn plans(&mut self, paths: &[PathBuf]) -> Result<Vec<(formats::report::Form, Destination)>> {
        self.by_ending(paths, formats::report::Form::of_path, ".json, .csv, .opt or .geojson, or .svg for a map")
    }

    /// Outputs for a gap study, likewise.
    pub fn studies(&mut self, paths: &[PathBuf]) -> Result<Vec<(study::Form, Destination)>> {
        self.by_ending(paths, study::Form::of_path, ".json, .csv, .md, .tex or .txt, or .svg for a plot")
    }

    fn by_ending<Form>(
        &mut self,
        paths: &[PathBuf],
        form_of: fn(&Path) -> Option<Form>,
        endings: &str,
    ) -> Result<Vec<(Form, Destination)>> {
        let mut files = Vec::new();
        for (_, path) in paths.iter().enumerate().filter(|&(at, path)| !paths[..at].contains(path)) {
            let form = form_of(path).ok_or_else(|| cannot_write(path, format!("the name must end in {endings}")))?;
            files.push((form, self.output(path)?));
        }
        Ok(files)
    }
}

pub(crate) fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("cannot write {}: {cause}", path.display()))
}
