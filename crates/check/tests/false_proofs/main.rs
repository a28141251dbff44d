//! Proofs written from `docs/formats.md`, by hand and at random: true ones are accepted, and each flaw is caught.

mod forger;
mod headers;
mod parts;
mod questions;
mod records;
mod regions;
mod rules;
mod steps;
mod writing;
mod writing_rules;
