//! What passes between a job and the program that runs it.

use std::ops::ControlFlow;

use bnb::Progress;
use questions::Executor;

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
    /// Is shown the progress about 20 times a second. `Break` ends the search.
    pub watch: Watch,
    /// Carries the tasks of each search to other machines.
    pub executor: Option<Executor<'a>>,
}
