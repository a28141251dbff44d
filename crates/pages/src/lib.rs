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
//!     wording: &formats::report::words::Wording::new(&instance),
//!     background: None,
//!     tiles: None,
//! };
//! let mut page = Vec::new();
//! pages::write_html(&contents, &mut page)?;
//! assert!(String::from_utf8(page)?.contains("Proved optimal"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The sentences and the figures come from `formats::report::words`, as those of the terminal do. `sites.rs`,
//! `clients.rs`, `alternatives.rs` and `proof.rs` say what else both forms show, and `html/` and `xlsx/` lay it out.
#![doc(hidden)]
#![forbid(unsafe_code)]

mod alternatives;
mod clients;
mod contents;
mod html;
mod proof;
mod sites;
mod table;
mod tiles;
mod xlsx;

pub use contents::Contents;
pub use html::write_html;
pub use tiles::Tiles;
pub use xlsx::write_xlsx;
