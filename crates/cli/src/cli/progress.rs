//! Progress of long work: one live line on a terminal, and a line now and then in the log.

use std::io::{self, Read};
use std::time::{Duration, Instant};

use bnb::Progress;
use formats::report::percent;
use indicatif::{DecimalBytes, HumanCount, ProgressBar, ProgressStyle};
use model::Total;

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

/// Shows the progress of one piece of work, and clears its line when it is dropped.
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
        self.show_text(progress.elapsed, || describe(progress));
    }

    fn show_text(&mut self, elapsed: Duration, text: impl FnOnce() -> String) {
        if log::log_enabled!(log::Level::Info) {
            if elapsed >= self.next_log {
                self.next_log += LOG_INTERVAL;
                log::info!("{}", text());
            }
        } else if elapsed >= QUIET_START {
            let style =
                || ProgressStyle::with_template("{wide_msg}").unwrap_or_else(|_| ProgressStyle::default_spinner());
            self.line.get_or_insert_with(|| ProgressBar::new_spinner().with_style(style())).set_message(text());
        }
    }
}

/// A certificate that shows how much of it the checker has taken.
pub(crate) struct Reading<R> {
    source: R,
    done: u64,
    /// A pipe has none.
    size: Option<u64>,
    started: Instant,
    display: Display,
}

impl<R> Reading<R> {
    pub(crate) fn new(source: R, size: Option<u64>) -> Self {
        Self { source, done: 0, size: size.filter(|&size| size > 0), started: Instant::now(), display: Display::new() }
    }
}

impl<R: Read> Read for Reading<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.done += count as u64;
        let (elapsed, done, size) = (self.started.elapsed(), self.done, self.size);
        self.display.show_text(elapsed, || {
            let share = |size| format!(" of {}  {:.1}% done", DecimalBytes(size), 100.0 * done as f64 / size as f64);
            format!(
                "{:.1} s  checked {}{}",
                elapsed.as_secs_f64(),
                DecimalBytes(done),
                size.map_or(String::new(), share)
            )
        });
        Ok(count)
    }
}

fn describe(progress: &Progress) -> String {
    let cost = |count: Option<Total>| count.map_or("none".to_owned(), |count| progress.unit.amount(count).to_string());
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
