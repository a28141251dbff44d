//! The formats in which instances are written.

use std::path::Path;

/// A format in which instances are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// Our own format, which holds a whole instance.
    Json,
    /// A cost matrix with a row for each site.
    Csv,
    /// UflLib's simple format.
    Simple,
    /// Beasley's OR-Library format.
    OrLibrary,
    /// The strong formulation, in CPLEX's LP format.
    Lp,
    /// The strong formulation, in free MPS format.
    Mps,
}

impl ExportFormat {
    /// The format that a path's extension stands for. The benchmark formats have none.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "json" => Some(Self::Json),
            "csv" => Some(Self::Csv),
            "lp" => Some(Self::Lp),
            "mps" => Some(Self::Mps),
            _ => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Json => "the JSON format",
            Self::Csv => "a CSV matrix",
            Self::Simple => "the simple format",
            Self::OrLibrary => "the OR-Library format",
            Self::Lp => "an LP model",
            Self::Mps => "an MPS model",
        }
    }
}
