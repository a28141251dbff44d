//! Certificates of questions: a plan, and proofs for `tupik-check` about instances that the verifier builds itself.
//!
//! A number is as in `docs/certificates.md`, and always signed. A list is its length and its members.
//!
//! | record | content |
//! | --- | --- |
//! | header | The text `tupik-question`, a line feed, the byte 1. The sites and the clients. The objective, from 0. The limit on trips, the share and the cost of the unserved, each a list of its mantissa and exponent or an empty one. Lists: the sites forced open, and closed. The least and the most sites, or −1. |
//! | proof | 1, and the number that it tries: a count of sites, a trip, or 0. A list of needs, each twice its client, plus 1 for a mere link. A list of steps, each three numbers. A certificate for `tupik-check` in pieces, each a length and its bytes, up to an empty one. Then 1 if it counts, or 0 if it is withdrawn. |
//! | claim | 0. The plan: 0, or 1 and a list. A list with the bound, or an empty one if there is no plan at all. |
//!
//! A proof is written while its solve runs, so one that finds a plan where it tried to rule all out is withdrawn.

pub(crate) mod verify;
mod wire;
pub(crate) mod write;
