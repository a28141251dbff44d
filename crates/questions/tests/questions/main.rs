//! The tests of every question, in one program.

mod brute_force;
mod by_hand;
mod common;
mod interrupted;
mod rules;
mod tight;
mod with_rules;
