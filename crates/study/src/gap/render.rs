//! The forms in which results are shown.

use std::path::Path;

use formats::report::layout::Table;

use super::results::Results;
use super::{json, plot, summary_tables, tables};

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

impl Results {
    /// The instances and their summary. CSV holds one table, and so has the instances alone.
    pub fn render(&self, form: Form) -> String {
        self.show(form, true)
    }

    /// The summary alone.
    pub fn render_summary(&self, form: Form) -> String {
        self.show(form, false)
    }

    fn show(&self, form: Form, with_instances: bool) -> String {
        match form {
            Form::Text => self.for_people(with_instances, Table::text, ""),
            Form::Markdown => self.for_people(with_instances, Table::markdown, ""),
            Form::Latex => self.for_people(with_instances, Table::latex, "% "),
            Form::Csv if with_instances => tables::instance_data(self).csv(),
            Form::Csv => summary_tables::summary_data(self).csv(),
            Form::Json => json::render(self, with_instances),
            Form::Plot => plot::draw(self),
        }
    }

    /// The tables as `typeset` writes them, and then the notes, each on a line that begins with `note_prefix`.
    fn for_people(&self, with_instances: bool, typeset: fn(&Table) -> String, note_prefix: &str) -> String {
        let mut parts = Vec::new();
        if !self.entries.is_empty() {
            if with_instances {
                parts.push(typeset(&tables::instances(self).without_empty_columns()));
            }
            parts.push(typeset(&summary_tables::summary(self).without_empty_columns()));
        }
        parts.push(summary_tables::notes(self).iter().map(|note| format!("{note_prefix}{note}\n")).collect());
        parts.join("\n")
    }
}
