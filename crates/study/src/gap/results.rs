//! The rows of a study.

use std::path::Path;

use super::measure::{Entry, Measurement};
use super::statistics::Summary;

/// The measurements of one [`Study`](crate::Study), in the order in which they were added.
#[derive(Clone, Debug)]
pub struct Results {
    pub(super) threshold: f64,
    pub(super) heuristics: Vec<String>,
    pub(super) entries: Vec<Entry>,
    pub(super) unfinished: usize,
}

impl Results {
    pub(super) fn new(threshold: f64, heuristics: Vec<String>) -> Self {
        Self { threshold, heuristics, entries: Vec::new(), unfinished: 0 }
    }

    /// Adds a measurement that this study made.
    pub fn push(&mut self, folder: &str, name: &str, measurement: Measurement) {
        self.entries.push(Entry { folder: folder.to_owned(), name: name.to_owned(), measurement: Ok(measurement) });
    }

    /// Adds an instance that could not be read or measured.
    pub fn push_failure(&mut self, folder: &str, name: &str, cause: String) {
        self.entries.push(Entry { folder: folder.to_owned(), name: name.to_owned(), measurement: Err(cause) });
    }

    /// Counts an instance that an interruption left out.
    #[doc(hidden)]
    pub fn push_unfinished(&mut self) {
        self.unfinished += 1;
    }

    /// The instances, in the order in which they were added.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The summary of all instances together.
    pub fn summary(&self) -> Summary {
        Summary::new(&self.entries.iter().collect::<Vec<_>>(), &self.heuristics, self.threshold)
    }

    /// The summary of each folder, in the order of their first instances.
    pub fn folder_summaries(&self) -> Vec<(&str, Summary)> {
        let mut summaries = Vec::new();
        for (folder, entries) in self.folders() {
            summaries.push((folder, Summary::new(&entries, &self.heuristics, self.threshold)));
        }
        summaries
    }

    /// Each folder with its instances, in the order of their first instances.
    pub(super) fn folders(&self) -> Vec<(&str, Vec<&Entry>)> {
        let mut folders: Vec<(&str, Vec<&Entry>)> = Vec::new();
        for entry in &self.entries {
            match folders.iter_mut().rfind(|(folder, _)| *folder == entry.folder) {
                Some((_, entries)) => entries.push(entry),
                None => folders.push((&entry.folder, vec![entry])),
            }
        }
        folders
    }

    /// A function that shortens a folder for people, by leaving out the path that leads to all folders.
    pub(super) fn shortener(&self) -> impl Fn(&str) -> String {
        let first = self.entries.first().map_or("", |entry| &entry.folder);
        let leads_to = |common: &Path, entry: &Entry| {
            Path::new(&entry.folder).parent().is_some_and(|above| above.starts_with(common))
        };
        let common =
            Path::new(first).ancestors().find(|common| self.entries.iter().all(|entry| leads_to(common, entry)));
        move |folder| {
            let rest = common.and_then(|common| Path::new(folder).strip_prefix(common).ok());
            rest.map_or(folder.to_owned(), |rest| rest.display().to_string())
        }
    }

    /// One line for each failed instance, and for each plan of the caller's that is not valid or looks misread.
    pub fn problems(&self) -> Vec<String> {
        let mut problems = Vec::new();
        for entry in &self.entries {
            let path = Path::new(&entry.folder).join(&entry.name);
            match &entry.measurement {
                Err(cause) if cause.contains(&entry.name) => problems.push(cause.clone()),
                Err(cause) => problems.push(format!("{}: {cause}", path.display())),
                Ok(measured) => {
                    for (name, score) in self.heuristics.iter().zip(&measured.heuristics) {
                        for problem in score.problem.iter().chain(&score.warning) {
                            problems.push(format!("{}: heuristic {name}: {problem}", path.display()));
                        }
                    }
                }
            }
        }
        problems
    }
}
