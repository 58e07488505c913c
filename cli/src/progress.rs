//! The progress bar of a long input or a large folder, on standard error if that is a terminal.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

// A quick scan shows no bar, and nor does a live log that trickles in.
const AFTER_TIME: Duration = Duration::from_millis(500);
const AFTER_BYTES: u64 = 4 << 20;

/// The bar that is on the screen. Of several long inputs, the first to ask has it until it ends.
fn shown() -> MutexGuard<'static, Option<ProgressBar>> {
    static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `write` with the bar off the screen.
pub(crate) fn aside<R>(write: impl FnOnce() -> R) -> R {
    match &*shown() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// How much of one path on the command line has been read. Dropping it takes its bar away.
pub(crate) struct Progress {
    name: String,
    len: Option<u64>,
    read: AtomicU64,
    /// When its first bytes were read, which may be long after it was queued.
    start: OnceLock<Instant>,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    /// `None` if nobody would see it. A pipe or a folder has no `len`.
    pub(crate) fn new(name: impl FnOnce() -> String, len: Option<u64>) -> Option<Arc<Self>> {
        static IS_SEEN: LazyLock<bool> = LazyLock::new(|| io::stderr().is_terminal());
        let (read, start, bar) = Default::default();
        IS_SEEN.then(|| Arc::new(Self { name: name(), len, read, start, bar }))
    }

    pub(crate) fn advance(&self, bytes: usize) {
        let read = self.read.fetch_add(bytes as u64, Ordering::Relaxed) + bytes as u64;
        let start = self.start.get_or_init(Instant::now);
        if let Some(bar) = self.bar.get() {
            bar.set_position(read);
        } else if read >= AFTER_BYTES && start.elapsed() >= AFTER_TIME {
            shown().get_or_insert_with(|| self.bar.get_or_init(|| self.new_bar(read)).clone());
        }
    }

    fn new_bar(&self, read: u64) -> ProgressBar {
        let template = match self.len {
            Some(_) => "{msg} [{wide_bar}] {bytes} of {total_bytes}, {eta} left",
            None => "{msg} {bytes} read, {bytes_per_sec}",
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar = ProgressBar::with_draw_target(self.len, ProgressDrawTarget::hidden());
        let bar = bar.with_style(style.progress_chars("=> ")).with_message(self.name.clone());
        // The bytes so far came before the bar's own clock started, so they must not count for its speed.
        bar.set_position(read);
        bar.tick();
        bar.reset_eta();
        bar.set_draw_target(ProgressDrawTarget::stderr());
        bar
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = self.bar.get() {
            let mut shown = shown();
            bar.finish_and_clear();
            *shown = None;
        }
    }
}
