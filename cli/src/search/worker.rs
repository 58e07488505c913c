//! The threads of a search. Each takes one input after another, and lets the command search it.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use remealy_compiler::__private::is_by_lines;
use remealy_compiler::Builder;

use super::args::{Report, SearchArgs};
use super::lines::Lines;
use super::order::{Order, Printed};
use super::queue::Queue;
use super::walk::{Job, Walk, is_folder};
use crate::input::{Input, LineCounter, Origin, OutputFile, Reading, Source, Window};
use crate::status::{Failure, Status, Stop};

/// More threads than this would only cost memory.
const MOST_THREADS: usize = 256;
/// That of a main thread, so that the engines have the same room on each.
const STACK_BYTES: usize = 8 << 20;

/// A search of the inputs that `args` name.
pub(crate) struct Search<'a> {
    pub(crate) args: &'a SearchArgs,
    pub(crate) patterns: &'a Builder,
    /// Whether the command treats its input as lines of text even without `--lines`.
    pub(crate) is_text: bool,
    pub(crate) warns: bool,
}

impl Search<'_> {
    /// Calls `compile`, and then `work` once on each thread with the result. That makes what it needs to
    /// search, and calls [`Worker::each`].
    pub(crate) fn run<Compiled: Sync>(
        &self,
        compile: impl FnOnce() -> Result<Compiled, Failure>,
        work: impl Fn(&Compiled, Worker<'_>) + Sync,
    ) -> Result<Status, Failure> {
        let (args, standard_input) = (self.args, [PathBuf::from("-")]);
        let paths = if args.inputs.is_empty() { &standard_input[..] } else { &args.inputs };
        let has_folder = paths.iter().any(|path| is_folder(path));
        let (look, report, by_lines) = (args.look(), args.report(), is_by_lines(self.patterns));
        let reading = &Reading {
            decoding: args.files.encoding.decoding(self.is_text || by_lines),
            is_text: self.is_text || by_lines,
            skips_binary: !args.files.text,
            output: OutputFile::new(report == Report::Matches),
            patterns: Some(self.patterns),
            expects_utf8: OnceLock::new(),
        };
        let queue = &Queue::new(Walk::new(paths, &args.files)?);
        let threads = self.threads(if has_folder { usize::MAX } else { paths.len() });
        // A large set takes as long to compile as a large tree to walk, so the two run side by side.
        let is_compiled = AtomicBool::new(false);
        let compiled = thread::scope(|scope| {
            if has_folder && threads > 1 {
                spawn(scope, || queue.walk_ahead(|| is_compiled.load(Ordering::Relaxed)));
            }
            let compiled = compile();
            is_compiled.store(true, Ordering::Relaxed);
            compiled
        })?;
        let order = Order::new(look, report == Report::Nothing, self.warns);
        let work = || {
            let _guard = AbandonOnPanic(&order);
            let out = Lines::new(&order, look, report, has_folder || paths.len() > 1);
            work(&compiled, Worker { queue, order: &order, reading, window: Window::new(by_lines), out });
        };
        thread::scope(|scope| {
            (1..threads).for_each(|_| spawn(scope, work));
            work();
        });
        order.into_status()
    }

    fn threads(&self, inputs: usize) -> usize {
        let wanted = match self.args.files.threads {
            0 if inputs > 1 => thread::available_parallelism().map_or(1, NonZero::get),
            threads => threads,
        };
        wanted.min(inputs).min(MOST_THREADS)
    }
}

/// If the system has no more threads to give, those that there are do all the work.
fn spawn<'scope>(scope: &'scope thread::Scope<'scope, '_>, work: impl FnOnce() + Send + 'scope) {
    _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
}

/// Keeps the other threads from waiting for ever for the turn of one that has panicked.
struct AbandonOnPanic<'a>(&'a Order);

impl Drop for AbandonOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.abandon();
        }
    }
}

/// One thread of a search.
pub(crate) struct Worker<'a> {
    queue: &'a Queue<'a>,
    order: &'a Order,
    reading: &'a Reading<'a>,
    window: Window,
    out: Lines<'a>,
}

impl<'a> Worker<'a> {
    /// Calls `search` for each input that falls to this thread. After one that fails, the rest are still read.
    pub(crate) fn each(mut self, mut search: impl FnMut(&mut Task<'_, 'a>) -> Result<(), Stop>) {
        while !self.order.is_over()
            && let Some((turn, job)) = self.queue.next()
        {
            let mut printed = match job {
                Job::Search(source) => {
                    // Out of turn, a stream could not be answered at once, and might keep `-q` waiting.
                    if source.origin == Origin::Stream {
                        self.order.wait_for(turn);
                    }
                    self.out.begin(turn, &source);
                    let result = self.search(&source, &mut search);
                    self.out.finish(result.err().and_then(Stop::into_message));
                    continue;
                }
                Job::Warn(warning) => Printed { warning: Some(warning), ..Printed::default() },
                Job::Fail(error) => Printed { error: Some(error), ..Printed::default() },
            };
            self.order.finish(turn, &mut printed);
        }
    }

    fn search(
        &mut self,
        source: &Source,
        search: &mut impl FnMut(&mut Task<'_, 'a>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if self.order.is_over() {
            return Err(Stop::Unwanted);
        }
        let input = Input::open(source, self.reading)?;
        self.window.reset();
        search(&mut Task {
            input,
            window: &mut self.window,
            lines: LineCounter::default(),
            out: &mut self.out,
        })?;
        self.out.sum_up(source.origin);
        Ok(())
    }
}

/// The search of one input.
pub(crate) struct Task<'t, 'a> {
    input: Input<'t>,
    pub(crate) window: &'t mut Window,
    pub(crate) lines: LineCounter,
    pub(crate) out: &'t mut Lines<'a>,
}

impl Task<'_, '_> {
    /// Moves the window over the input, for as long as its matches are wanted. After each chunk, `search`
    /// gives the offset from which it needs the input again, and before which it will print no place.
    pub(crate) fn read(&mut self, mut search: impl FnMut(&mut Self) -> u64) -> Result<(), Stop> {
        loop {
            let filled = self.window.fill(&mut self.input);
            self.input.take_warning().into_iter().for_each(|warning| self.out.warn(warning));
            filled?;
            let needed = search(self);
            if self.window.is_last() {
                return Ok(());
            }
            self.out.offer();
            if self.out.has_enough() {
                return Ok(());
            }
            if self.out.prints_matches() {
                self.lines.place(self.window, needed);
            }
            self.window.drop_before(needed);
        }
    }
}
