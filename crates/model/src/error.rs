//! The faults that keep an instance from being made.

/// Why the parts do not make an instance. Positions count from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the variants and their fields")]
pub enum ModelError {
    #[error("an instance needs at least one site and one client")]
    Empty,
    #[error("expected {expected} {what}, found {found}")]
    Count { what: &'static str, expected: usize, found: usize },
    #[error("there is no {what} at position {index}: there are {count}, counted from 0")]
    OutOfRange { what: &'static str, index: usize, count: usize },
    #[error("the link from the site at position {site} to the client at position {client} is given twice")]
    RepeatedLink { site: usize, client: usize },
    #[error("two {what}s have the label {label:?}")]
    RepeatedLabel { what: &'static str, label: String },
    #[error("{what} must be {rule}, found {found}")]
    Value { what: &'static str, rule: &'static str, found: String },
    #[error("site {0} is forced both open and closed")]
    OpenAndClosed(String),
}
