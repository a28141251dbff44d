//! Where the library's warnings go.

/// Logs a warning. Without a logger it goes to standard error, since a guess about a file must never be silent.
pub(crate) fn warn(warning: &str) {
    if log::max_level() == log::LevelFilter::Off {
        eprintln!("warning: {}", formats::report::layout::plain(warning));
    } else {
        log::warn!("{warning}");
    }
}
