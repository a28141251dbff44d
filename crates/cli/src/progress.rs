//! Progress of long work: one live line on a terminal, and a line now and then in the log.

use std::time::Duration;

use formats::report::percent;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use job::Progress;
use model::Amount;

/// Shorter solves show no progress.
const QUIET_START: Duration = Duration::from_millis(500);
/// More often would swamp the log, and less often look like a hang.
const LOG_INTERVAL: Duration = Duration::from_secs(5);

/// A bar over so many instances. It draws only if standard error is a terminal that shows no log.
pub(crate) fn bar(instances: usize) -> ProgressBar {
    if log::log_enabled!(log::Level::Info) {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} instances  {elapsed}");
    let bar = ProgressBar::new(instances as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.enable_steady_tick(QUIET_START);
    bar
}

pub(crate) struct Display {
    /// It draws only if standard error is a terminal.
    line: Option<ProgressBar>,
    next_log: Duration,
}

impl Display {
    pub(crate) fn new() -> Self {
        Self { line: None, next_log: LOG_INTERVAL }
    }

    pub(crate) fn show(&mut self, progress: &Progress) {
        if log::log_enabled!(log::Level::Info) {
            if progress.elapsed >= self.next_log {
                self.next_log += LOG_INTERVAL;
                log::info!("{}", describe(progress));
            }
        } else if progress.elapsed >= QUIET_START {
            let style =
                || ProgressStyle::with_template("{wide_msg}").unwrap_or_else(|_| ProgressStyle::default_spinner());
            let text = describe(progress);
            self.line.get_or_insert_with(|| ProgressBar::new_spinner().with_style(style())).set_message(text);
        }
    }
}

fn describe(progress: &Progress) -> String {
    let cost = |amount: Option<Amount>| amount.map_or("none".to_owned(), |amount| amount.to_string());
    format!(
        "{:.1} s  {} nodes  incumbent {}  bound {}  gap {}{}",
        progress.elapsed.as_secs_f64(),
        HumanCount(progress.nodes),
        cost(progress.objective),
        cost(progress.lower_bound),
        progress.gap.map_or("none".to_owned(), percent),
        progress.share_done.map_or(String::new(), |share| format!("  about {:.1}% done", 100.0 * share)),
    )
}

impl Drop for Display {
    fn drop(&mut self) {
        self.line.iter().for_each(ProgressBar::finish_and_clear);
    }
}
