//! Finding the instances in folders, and the plan that belongs to each.

use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use formats::plans::{StatedPlan, read_plan};
use formats::{Input, ReadError};
use model::Instance;
use walkdir::{DirEntry, WalkDir};

use super::error::StudyError;
use super::score::Attempt;

/// The extensions of solutions, and of what else lies beside instances.
const SKIPPED: [&str; 8] = ["opt", "bub", "sol", "geojson", "svg", "md", "tex", "lst"];
/// The extensions of the files that go with a shapefile, and are read with it.
const SHAPEFILE_PARTS: [&str; 6] = ["dbf", "shx", "prj", "cpg", "sbn", "sbx"];
/// What may follow an instance's name in the name of its plan, in order of preference.
const PLAN_ENDINGS: [&str; 7] = [".json", ".opt", ".bub", ".sol", ".txt", ".csv", ""];

/// The instance files at these paths, with folders searched to any depth and numbers in names in order.
///
/// Solution files, hidden files, READMEs and whatever lies at or in `except` are skipped. A path that
/// cannot be looked into is kept, so that reading it reports the cause.
pub fn find_instances(paths: &[PathBuf], except: &[PathBuf]) -> Vec<PathBuf> {
    let real = |path: &Path| fs::canonicalize(path).unwrap_or(path.to_owned());
    let except: HashSet<PathBuf> = except.iter().map(|path| real(path)).collect();
    let is_wanted = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        entry.depth() == 0
            || !(name.starts_with('.') || name.starts_with("readme") || except.contains(&real(entry.path())))
    };
    let mut found = Vec::new();
    for path in paths {
        let walk = WalkDir::new(path).follow_links(true).sort_by_key(|entry| natural_key(entry.file_name()));
        for entry in walk.into_iter().filter_entry(is_wanted) {
            match entry {
                Ok(entry) if is_instance(&entry) => found.push(entry.into_path()),
                Err(error) if error.loop_ancestor().is_none() => found.extend(error.path().map(Path::to_owned)),
                Ok(_) | Err(_) => {}
            }
        }
    }
    let mut seen = HashSet::new();
    found.retain(|path| seen.insert(real(path)));
    found
}

/// Whether to read an entry. A pipe or a device counts only where the user has named it.
fn is_instance(entry: &DirEntry) -> bool {
    let kind = entry.file_type();
    if kind.is_file() { !is_skipped(entry.path()) } else { entry.depth() == 0 && !kind.is_dir() }
}

/// Sorts `x2` before `x10`.
fn natural_key(name: &OsStr) -> Vec<(usize, Vec<u8>)> {
    // A run of digits sorts by its length and then by its digits, and before any other byte.
    let runs = name.as_encoded_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec())).collect()
}

/// Whether a file holds a plan, a report or a part of another file.
fn is_skipped(path: &Path) -> bool {
    let name = file_name(path).to_lowercase();
    match name.trim_end_matches(".gz").rsplit_once('.') {
        Some((_, "json")) => {
            let mut head = Vec::new();
            let read = File::open(path).and_then(|file| file.take(4096).read_to_end(&mut head));
            read.is_ok() && String::from_utf8_lossy(&head).contains("\"tupik-plan\"")
        }
        Some((_, extension)) => SKIPPED.contains(&extension) || SHAPEFILE_PARTS.contains(&extension),
        None => false,
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// An instance's file name, that without `.gz`, and that without an extension of letters: `B1.10` has none.
fn stems(instance: &Path) -> Vec<String> {
    let name = file_name(instance);
    let unpacked = name.strip_suffix(".gz").unwrap_or(&name);
    let stem =
        unpacked.rsplit_once('.').filter(|(_, extension)| extension.bytes().all(|byte| byte.is_ascii_alphabetic()));
    let mut stems = vec![name.clone(), unpacked.to_owned(), stem.map_or(unpacked, |(stem, _)| stem).to_owned()];
    stems.dedup();
    stems
}

/// One heuristic's plans, as files that are named after their instances.
///
/// The plan of `orlib/cap71.txt` is `cap71.txt.opt`, `cap71.json` or the like, in the folder itself or
/// in its subfolder `orlib`.
#[derive(Clone, Debug)]
pub struct PlanFolder {
    /// The plan of each instance file that has one.
    plans: HashMap<PathBuf, PlanFile>,
}

/// The file whose name fits an instance.
#[derive(Clone, Debug)]
struct PlanFile {
    path: PathBuf,
    /// Whether the name fits another instance too, so that the file counts for neither.
    is_shared: bool,
}

impl PlanFolder {
    /// Matches the files in `folder` to these instance files.
    pub fn new(folder: &Path, instances: &[PathBuf]) -> Result<Self, StudyError> {
        let unreadable = |error| StudyError::Settings(format!("cannot read the folder {}: {error}", folder.display()));
        fs::read_dir(folder).map_err(unreadable)?;
        let mut claims: HashMap<PathBuf, Vec<&PathBuf>> = HashMap::new();
        for instance in instances {
            if let Some(plan) = find_plan(folder, instance) {
                claims.entry(plan).or_default().push(instance);
            }
        }
        let mut plans = HashMap::new();
        for (plan, instances) in claims {
            let file = PlanFile { path: plan, is_shared: instances.len() > 1 };
            plans.extend(instances.into_iter().map(|instance| (instance.clone(), file.clone())));
        }
        Ok(Self { plans })
    }

    /// The files that were matched, in no order.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.plans.values().map(|file| file.path.as_path())
    }

    /// Reads the plan for the instance that was read from `path`.
    pub fn attempt(&self, path: &Path, instance: &Instance) -> Attempt {
        match self.plans.get(path) {
            None => Attempt::Missing,
            Some(file) if file.is_shared => Attempt::Unreadable(format!(
                "{} fits several instances; put each plan in a subfolder that is named like its instance's folder",
                file.path.display()
            )),
            Some(file) => {
                read_attempt(&file.path, instance).unwrap_or_else(|error| Attempt::Unreadable(error.to_string()))
            }
        }
    }
}

fn read_attempt(path: &Path, instance: &Instance) -> Result<Attempt, ReadError> {
    let input = Input::open(path)?;
    let plan = read_plan(&input, instance)?;
    Ok(match StatedPlan::read_counted_from_zero(&input, instance) {
        Some(from_zero) if from_zero.open() != plan.open() => {
            Attempt::Numbered { plan, from_zero: Box::new(from_zero) }
        }
        _ => Attempt::Plan(plan),
    })
}

/// The first file in `folder` whose name fits the instance, other than the instance itself.
fn find_plan(folder: &Path, instance: &Path) -> Option<PathBuf> {
    let parents: Vec<OsString> =
        std::path::absolute(instance).ok()?.parent()?.iter().skip(1).map(OsStr::to_owned).collect();
    let (stems, itself) = (stems(instance), fs::canonicalize(instance).ok());
    // The subfolder that repeats most of the instance's path comes first.
    let places = (0..=parents.len()).map(|skipped| folder.join(parents[skipped..].iter().collect::<PathBuf>()));
    for place in places.filter(|place| place.is_dir()) {
        for ending in PLAN_ENDINGS {
            for stem in &stems {
                let path = place.join(format!("{stem}{ending}"));
                if path.is_file() && fs::canonicalize(&path).ok() != itself {
                    return Some(path);
                }
            }
        }
    }
    None
}
