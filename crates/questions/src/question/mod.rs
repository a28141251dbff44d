//! What is asked, how any set of sites scores under it, and the answer.

pub(crate) mod answer;
pub(crate) mod asked;
pub(crate) mod audit;
pub(crate) mod compare;
pub(crate) mod evaluator;
pub(crate) mod flows;
pub(crate) mod given;
pub(crate) mod reach;
pub(crate) mod routing;
pub(crate) mod scale;
pub(crate) mod service;
pub(crate) mod shares;
pub(crate) mod solution;
