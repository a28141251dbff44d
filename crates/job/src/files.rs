//! The inputs and outputs of a job. Every output is checked here, before the work begins.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use formats::report::Form;
use formats::{Destination, Input};
use signals::Stream;

use crate::error::{Error, Result};

const STDIN: &str = "/dev/stdin";
const STDOUT: &str = "/dev/stdout";
const STDERR: &str = "/dev/stderr";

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

    /// As an output, for which `/dev/stdout` and its like mean what `-` does.
    #[must_use]
    pub fn for_writing(self) -> Self {
        if self.path().is_some_and(Destination::names_standard_output) { Self::Standard } else { self }
    }

    /// `stream` is what messages call standard input.
    pub(crate) fn read(&self, stream: &str) -> Result<Input> {
        Ok(self.path().map_or_else(|| Input::new(io::stdin().lock(), stream), Input::open)?)
    }
}

/// A kind of file for a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Output {
    Data(Form),
    Html,
    Xlsx,
}

impl Output {
    fn of_plan(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "html" => Some(Self::Html),
            "xlsx" => Some(Self::Xlsx),
            _ => Form::of_path(path).map(Self::Data),
        }
    }

    fn of_series(path: &Path) -> Option<Self> {
        Self::of_plan(path)
            .filter(|output| matches!(output, Self::Html | Self::Xlsx | Self::Data(Form::Json | Form::Csv)))
    }
}

/// The files that a job reads, and those that it has been given to write.
#[derive(Clone, Debug, Default)]
pub struct Files {
    /// With links followed.
    pub inputs: Vec<PathBuf>,
    /// As they were given, which is what messages call them.
    given: Vec<PathBuf>,
    outputs: Vec<Destination>,
}

impl Files {
    /// Adds files that no output may replace.
    pub fn reading<'a>(mut self, paths: impl IntoIterator<Item = &'a Path>) -> Self {
        for path in paths {
            self.inputs.extend(fs::canonicalize(path));
            self.given.push(path.to_owned());
        }
        self
    }

    /// Checks that a path can be written, and is neither an input nor another output under any name.
    pub fn output(&mut self, path: &Path) -> Result<Destination> {
        self.spare_inputs(path)?;
        let file = Destination::new(path)?.opener(|open| Ok(Box::new(Stream::open(open)?)));
        let clashes = |other: &&Destination| {
            !(file.is_stream() && other.is_stream()) && is_same_file(file.target(), other.target())
        };
        if let Some(other) = self.outputs.iter().find(clashes) {
            let alias = if other.path().as_os_str() == path {
                String::new()
            } else {
                format!(", once as {}", other.path().display())
            };
            return Err(Error::Input(format!("{} is named for two outputs{alias}", path.display())));
        }
        for (name, stream) in [("output", STDOUT), ("error", STDERR)] {
            if !file.is_stream() && is_same_file(file.target(), Path::new(stream)) {
                return Err(cannot_write(path, format!("standard {name} goes there too, and would be lost")));
            }
        }
        self.outputs.push(file.clone());
        Ok(file)
    }

    /// Checks that standard output does not lead into an input.
    pub(crate) fn standard_output(&self) -> Result<()> {
        self.spare_inputs(Path::new(STDOUT))
    }

    fn spare_inputs(&self, output: &Path) -> Result<()> {
        // Standard input may come from a file too.
        let mut inputs = self.inputs.iter().map(PathBuf::as_path).chain([Path::new(STDIN)]);
        if output.is_file() && inputs.any(|input| is_same_file(input, output)) {
            return Err(cannot_write(output, "it is an input, and would be lost"));
        }
        Ok(())
    }

    /// Outputs for one plan, or else for a series of solves. One that is named twice is written once.
    pub(crate) fn results(&mut self, paths: &[PathBuf], is_plan: bool) -> Result<Vec<(Output, Destination)>> {
        if is_plan {
            self.by_ending(
                paths,
                Output::of_plan,
                ".json, .csv, .opt or .geojson, or .svg for a map, or .html or .xlsx for a report",
            )
        } else {
            self.by_ending(paths, Output::of_series, ".json or .csv, or .html or .xlsx for a report")
        }
    }

    /// What a report is called: by its inputs, without their folders or the files that come with a shapefile.
    pub(crate) fn title(&self) -> String {
        let sidecars: Vec<PathBuf> = self.inputs.iter().flat_map(|path| Input::sidecar_paths(path)).collect();
        let named = self.inputs.iter().filter(|path| !sidecars.contains(path));
        let mut names: Vec<_> = named.filter_map(|path| Some(path.file_name()?.to_string_lossy())).collect();
        names.dedup();
        if names.is_empty() { "Facility location".to_owned() } else { names.join(", ") }
    }

    /// A message with the inputs called by their names alone, since a report is read on other machines.
    pub(crate) fn without_folders(&self, message: &str) -> String {
        let mut paths: Vec<&PathBuf> = self.given.iter().chain(&self.inputs).collect();
        // One path may be the end of another.
        paths.sort_by_key(|path| std::cmp::Reverse(path.as_os_str().len()));
        let mut message = message.to_owned();
        for path in paths {
            if let Some(name) = path.file_name() {
                message = message.replace(&*path.to_string_lossy(), &name.to_string_lossy());
            }
        }
        message
    }

    /// Outputs for a gap study, likewise.
    pub fn studies(&mut self, paths: &[PathBuf]) -> Result<Vec<(study::Form, Destination)>> {
        self.by_ending(paths, study::Form::of_path, ".json, .csv, .md, .tex or .txt, or .svg for a plot")
    }

    fn by_ending<Kind: PartialEq>(
        &mut self,
        paths: &[PathBuf],
        form_of: fn(&Path) -> Option<Kind>,
        endings: &str,
    ) -> Result<Vec<(Kind, Destination)>> {
        let mut files: Vec<(Kind, Destination)> = Vec::new();
        for path in paths {
            let form = form_of(path).ok_or_else(|| cannot_write(path, format!("the name must end in {endings}")))?;
            let leads_to = |file: &Destination| Destination::new(path).is_ok_and(|new| new.target() == file.target());
            if !files.iter().any(|(other, file)| *other == form && leads_to(file)) {
                files.push((form, self.output(path)?));
            }
        }
        // A stream may block for good, so the files come first.
        files.sort_by_key(|(_, file)| file.is_stream());
        Ok(files)
    }
}

/// Whether two absolute paths, or any two of files that exist, name one file.
fn is_same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path| {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).ok().map(|file| (file.dev(), file.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path| fs::canonicalize(path).ok();
    one == other || identity(one).is_some_and(|found| Some(found) == identity(other))
}

pub(crate) fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("cannot write {}: {cause}", path.display()))
}
