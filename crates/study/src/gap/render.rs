//! The forms in which results are shown.

use std::path::Path;

use formats::report::layout::Table;

use super::results::Results;
use super::{json, plot, tables};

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
