//! The rows of a study, and the forms that they are shown in.

use std::path::Path;

use formats::report::layout::Table;

use super::measure::Measurement;
use super::statistics::Summary;
use super::{json, plot, tables};

/// One instance of a study.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The group that it is summarised with.
    pub folder: String,
    /// Its name.
    pub name: String,
    /// What was found, or why nothing was.
    pub measurement: Result<Measurement, String>,
}

/// A way to show [`Results`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Tables for a terminal.
    Text,
    /// One object on one line.
    Json,
    /// One table with every digit, and gaps as fractions.
    Csv,
    /// Tables in Markdown.
    Markdown,
    /// Tables in LaTeX.
    Latex,
    /// The distribution of the true gaps beside that of δ, in SVG.
    Plot,
}

impl Form {
    /// The form that a path's extension names: `.txt`, `.json`, `.csv`, `.md`, `.tex` or `.svg`.
    pub fn of_path(path: &Path) -> Option<Self> {
        let forms = [
            ("txt", Self::Text),
            ("json", Self::Json),
            ("csv", Self::Csv),
            ("md", Self::Markdown),
            ("tex", Self::Latex),
            ("svg", Self::Plot),
        ];
        let extension = path.extension()?;
        forms.into_iter().find(|(name, _)| extension.eq_ignore_ascii_case(name)).map(|(_, form)| form)
    }
}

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

    /// The instances.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// All instances together.
    pub fn summary(&self) -> Summary {
        Summary::new(&self.entries.iter().collect::<Vec<_>>(), &self.heuristics, self.threshold)
    }

    /// Each folder apart, in the order of their first instances.
    pub fn folder_summaries(&self) -> Vec<(&str, Summary)> {
        let summarise =
            |(folder, entries): (_, Vec<_>)| (folder, Summary::new(&entries, &self.heuristics, self.threshold));
        self.folders().into_iter().map(summarise).collect()
    }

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

    /// Shortens folders for people, by the path that leads to all of them.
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

    /// One line for each failed instance, and for each plan of the caller's that is not valid.
    pub fn problems(&self) -> Vec<String> {
        let mut problems = Vec::new();
        for entry in &self.entries {
            let path = Path::new(&entry.folder).join(&entry.name);
            match &entry.measurement {
                Err(cause) if cause.contains(&entry.name) => problems.push(cause.clone()),
                Err(cause) => problems.push(format!("{}: {cause}", path.display())),
                Ok(measured) => {
                    problems.extend(self.heuristics.iter().zip(&measured.heuristics).filter_map(|(name, score)| {
                        Some(format!("{}: heuristic {name}: {}", path.display(), score.problem.as_ref()?))
                    }))
                }
            }
        }
        problems
    }

    /// The instances and their summary. CSV holds one table, and so has the instances alone.
    pub fn render(&self, form: Form) -> String {
        self.show(form, true)
    }

    /// The summary alone.
    pub fn render_summary(&self, form: Form) -> String {
        self.show(form, false)
    }

    fn show(&self, form: Form, with_instances: bool) -> String {
        let for_people = |set: fn(&Table) -> String, [before, after]: [&str; 2]| {
            let instances = with_instances.then(|| tables::instances(self));
            let shown = instances.into_iter().chain([tables::summary(self)]).filter(|_| !self.entries.is_empty());
            let mut parts: Vec<String> = shown.map(|table| set(&table.without_empty_columns())).collect();
            parts.push(tables::notes(self).iter().map(|note| format!("{before}{note}{after}")).collect());
            parts.join("\n")
        };
        match form {
            Form::Text => for_people(Table::text, ["", "\n"]),
            Form::Markdown => for_people(Table::markdown, ["", "\n"]),
            Form::Latex => for_people(Table::latex, ["% ", "\n"]),
            Form::Csv if with_instances => tables::instance_data(self).csv(),
            Form::Csv => tables::summary_data(self).csv(),
            Form::Json => json::render(self, with_instances),
            Form::Plot => plot::draw(self),
        }
    }
}
