//! What passes between a job and the program that runs it.

use std::ops::ControlFlow;

use bnb::exchange::Dispatcher;
pub use questions::Progress;

/// Shows the user a warning.
pub type Warn<'a> = &'a mut dyn FnMut(&str);

/// A result as one JSON object, and as a summary for people.
pub struct Texts {
    pub json: String,
    pub summary: String,
}

/// How the program takes part in a search.
pub struct Hooks<'a, Watch: FnMut(&Progress) -> ControlFlow<()>> {
    /// Called when all is read. From then on there is work that a sudden end would lose.
    pub begin: &'a dyn Fn(),
    pub watch: Watch,
    /// Carries the search to other machines.
    pub courier: Option<Dispatcher<'a>>,
}
