//! Proofs written by hand from `docs/certificates.md`: true ones are accepted, and each flaw is caught.

mod records;
mod regions;
mod steps;
mod writing;
