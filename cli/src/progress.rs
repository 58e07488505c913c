//! The progress bar of a long input, on standard error if that is a terminal.

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

// A quick scan shows no bar, and nor does a live log that trickles in.
const AFTER_TIME: Duration = Duration::from_millis(500);
const AFTER_BYTES: u64 = 4 << 20;

thread_local! {
    /// The bar that is on the screen.
    static SHOWN: RefCell<Option<ProgressBar>> = const { RefCell::new(None) };
}

/// Runs `write` with the bar off the screen.
pub(crate) fn aside<R>(write: impl FnOnce() -> R) -> R {
    SHOWN.with_borrow(|bar| match bar {
        Some(bar) => bar.suspend(write),
        None => write(),
    })
}

/// How much of one input has been read. Dropping it takes its bar away.
pub(crate) struct Progress {
    name: String,
    len: Option<u64>,
    read: u64,
    start: Instant,
}

impl Progress {
    /// `None` if nobody would see it. A pipe has no `len`.
    pub(crate) fn new(name: &str, len: Option<u64>) -> Option<Self> {
        io::stderr().is_terminal().then(|| Self { name: name.into(), len, read: 0, start: Instant::now() })
    }

    pub(crate) fn advance(&mut self, bytes: usize) {
        self.read += bytes as u64;
        if self.read >= AFTER_BYTES && self.start.elapsed() >= AFTER_TIME {
            SHOWN.with_borrow_mut(|bar| bar.get_or_insert_with(|| self.bar()).set_position(self.read));
        }
    }

    fn bar(&self) -> ProgressBar {
        let (bar, template) = match self.len {
            Some(len) => (ProgressBar::new(len), "{msg} [{wide_bar}] {bytes} of {total_bytes}, {eta} left"),
            None => (ProgressBar::no_length(), "{msg} {bytes} read, {bytes_per_sec}"),
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar = bar.with_style(style.progress_chars("=> ")).with_message(self.name.clone());
        // The bytes so far came before the bar's own clock started.
        bar.with_position(self.read)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        SHOWN.take().iter().for_each(ProgressBar::finish_and_clear);
    }
}
