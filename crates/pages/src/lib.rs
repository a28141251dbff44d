//! Reports to hand on: one HTML file that works offline, and a workbook.
//!
//! The crate serves the command and the Python package, and is no public promise.
//!
//! ```
//! use questions::{Findings, Pipeline, Question};
//!
//! let instance = model::Instance::from_rows(&[8, 7], &[[6, 4, 7], [1, 3, 9]])?;
//! let answer = Pipeline::new(&instance, &Question::default(), &bnb::Options::new()).solve()?;
//! let contents = pages::Contents {
//!     title: "Depots",
//!     reading: &["2 sites and 3 clients".to_owned()],
//!     warnings: &[],
//!     findings: &Findings::Answer(answer),
//! };
//! let mut page = Vec::new();
//! pages::write_html(&contents, &mut page)?;
//! assert!(String::from_utf8(page)?.contains("Proved optimal"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `words.rs`, `facts.rs`, `places.rs` and `tables.rs` say what both forms show,
//! and `html/` and `xlsx.rs` lay it out.
#![doc(hidden)]
#![forbid(unsafe_code)]

mod contents;
mod facts;
mod html;
mod places;
mod table;
mod tables;
mod words;
mod xlsx;

pub use contents::Contents;
pub use html::write_html;
pub use xlsx::write_xlsx;
