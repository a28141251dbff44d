//! One table, for the terminal, CSV, Markdown and LaTeX.

use std::fmt::Display;

use super::escape;
use crate::text::csv;

/// What a table holds in one place.
#[derive(Clone, Debug)]
pub enum Cell {
    /// Words, which may come from the input.
    Text(String),
    /// A number that we have formatted.
    Number(String),
    /// No value.
    Empty,
}

impl Cell {
    /// Words.
    pub fn text(text: impl Display) -> Self {
        Self::Text(text.to_string())
    }

    /// A number.
    pub fn number(number: impl Display) -> Self {
        Self::Number(number.to_string())
    }

    /// A number, if there is one.
    pub fn optional(number: Option<impl Display>) -> Self {
        number.map_or(Self::Empty, Self::number)
    }

    /// Cells as a line of CSV. Text is always in quotes, and numbers never are.
    pub fn csv_line(cells: &[Self]) -> String {
        let field = |cell: &Self| match cell {
            Self::Text(text) => csv::label(text, true),
            Self::Number(number) => number.clone(),
            Self::Empty => String::new(),
        };
        csv::line(cells.iter().map(field))
    }
}

/// Rows under a header. A column with a number in it is set flush right.
#[derive(Clone, Debug, Default)]
pub struct Table {
    header: Vec<String>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    /// Adds a row of cells, each with the name of its column. Every row has the same columns.
    pub fn push<Name: Into<String>>(&mut self, row: impl IntoIterator<Item = (Name, Cell)>) {
        let (header, cells) = row.into_iter().map(|(name, cell)| (name.into(), cell)).unzip();
        self.header = header;
        self.rows.push(cells);
    }

    /// Without the columns that hold no value.
    #[must_use]
    pub fn without_empty_columns(mut self) -> Self {
        for column in (0..self.header.len()).rev() {
            if self.rows.iter().all(|row| matches!(row[column], Cell::Empty)) {
                self.header.remove(column);
                self.rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| matches!(row[column], Cell::Number(_)))
    }

    /// The header and the rows, padded to the width of their columns, with text and numbers each escaped.
    fn padded(&self, [escape, number]: [fn(&str) -> String; 2]) -> Vec<Vec<String>> {
        let shown = |cell: &Cell| match cell {
            Cell::Text(text) => escape(text),
            Cell::Number(text) => number(text),
            Cell::Empty => String::new(),
        };
        let mut lines: Vec<Vec<String>> = vec![self.header.iter().map(|name| escape(name)).collect()];
        lines.extend(self.rows.iter().map(|row| row.iter().map(shown).collect()));
        for column in 0..self.header.len() {
            let widest = lines.iter().map(|line| escape::width(&line[column])).max().unwrap_or(0);
            let flush_right = self.is_numeric(column);
            for cell in lines.iter_mut().map(|line| &mut line[column]) {
                let padding = " ".repeat(widest - escape::width(cell));
                cell.insert_str(if flush_right { 0 } else { cell.len() }, &padding);
            }
        }
        lines
    }

    fn alignments(&self, left: &'static str, right: &'static str) -> String {
        (0..self.header.len()).map(|column| if self.is_numeric(column) { right } else { left }).collect()
    }

    /// For a terminal.
    pub fn text(&self) -> String {
        self.padded([escape::plain; 2]).iter().map(|line| line.join("  ").trim_end().to_owned() + "\n").collect()
    }

    /// As CSV.
    pub fn csv(&self) -> String {
        let header: Vec<Cell> = self.header.iter().map(Cell::text).collect();
        [&header].into_iter().chain(&self.rows).map(|row| Cell::csv_line(row)).collect()
    }

    /// As GitHub's Markdown.
    pub fn markdown(&self) -> String {
        let mut lines: Vec<String> = self
            .padded([escape::markdown, escape::plain])
            .iter()
            .map(|line| format!("| {} |\n", line.join(" | ")))
            .collect();
        lines.insert(1, format!("|{}\n", self.alignments(" --- |", " ---: |")));
        lines.concat()
    }

    /// As a `tabular` that needs no package.
    pub fn latex(&self) -> String {
        let mut lines: Vec<String> =
            self.padded([escape::latex; 2]).iter().map(|line| line.join(" & ") + " \\\\\n").collect();
        lines.insert(1, "\\hline\n".to_owned());
        format!(
            "\\begin{{tabular}}{{{}}}\n\\hline\n{}\\hline\n\\end{{tabular}}\n",
            self.alignments("l", "r"),
            lines.concat()
        )
    }
}
