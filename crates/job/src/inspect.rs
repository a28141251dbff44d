//! Saying how an instance was read, without solving it.

use formats::Loaded;
use formats::report::Inspection;

use crate::host::Texts;

/// Both forms of the account. A count may follow, so read the instance with
/// [`count_follows`](formats::ReadOptions::count_follows).
pub fn inspect(loaded: &Loaded) -> Texts {
    let inspection = Inspection::new(loaded);
    Texts { json: inspection.json(), summary: inspection.summary() }
}

/// The summary alone, which on a large map takes a fraction of the time.
pub fn inspect_summary(loaded: &Loaded) -> String {
    Inspection::for_people(loaded).summary()
}
