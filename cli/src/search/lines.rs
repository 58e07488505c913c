//! What one thread prints about the input that it is searching.

use std::path::PathBuf;

use super::args::Report;
use super::order::{Order, Printed, Turn};
use crate::input::{CHUNK, Origin, Source, shown};
use crate::messages::Warning;
use crate::output::{FILE, Line, Look, hex};

pub(crate) struct Lines<'a> {
    order: &'a Order,
    look: Look,
    report: Report,
    /// Whether a count has the name of its file. As in grep, that of a single file has none.
    names_counts: bool,
    turn: Turn,
    path: PathBuf,
    /// How each line about the input begins. It is empty until there is one.
    label: Vec<u8>,
    printed: Printed,
    /// The length of the printed text at which it is next offered to the output.
    next_offer: usize,
    count: u64,
}

impl<'a> Lines<'a> {
    pub(super) fn new(order: &'a Order, look: Look, report: Report, names_counts: bool) -> Self {
        let (turn, path, label, printed, next_offer, count) = Default::default();
        Self { order, look, report, names_counts, turn, path, label, printed, next_offer, count }
    }

    pub(super) fn begin(&mut self, turn: Turn, source: &Source) {
        (self.turn, self.next_offer, self.count) = (turn, CHUNK, 0);
        self.path.clone_from(&source.path);
        self.label.clear();
    }

    /// Counts a match, and says whether to [`print`](Self::print) it.
    #[inline]
    pub(crate) fn count_match(&mut self) -> bool {
        self.count += 1;
        self.prints_matches()
    }

    pub(super) fn prints_matches(&self) -> bool {
        self.report == Report::Matches
    }

    /// Whether more matches in this input would change nothing.
    pub(crate) fn has_enough(&self) -> bool {
        self.count > 0 && self.report.needs_one_match() || self.order.is_over()
    }

    /// Prints a line that begins with the name of the input, and goes on with what `write` adds. In
    /// JSON, the name is the first key of an object, which is closed here.
    #[inline]
    pub(crate) fn print(&mut self, write: impl FnOnce(&mut Line<'_>)) {
        if self.label.is_empty() {
            self.write_label();
        }
        let line = &mut Line::new(&mut self.printed.text, self.look);
        write(line.bytes(&self.label));
        line.text(if self.look == Look::Json { "}\n" } else { "\n" });
        if self.printed.text.len() >= self.next_offer {
            self.offer();
        }
    }

    fn write_label(&mut self) {
        let (line, bytes) =
            (&mut Line::new(&mut self.label, self.look), self.path.as_os_str().as_encoded_bytes());
        if self.look != Look::Json {
            line.painted(FILE, |line| line.text(&shown(&self.path)));
            return;
        }
        line.text(r#"{"file":"#).json_text(bytes);
        if self.path.to_str().is_none() {
            line.text(r#","file_hex":""#).text(&hex(bytes)).text("\"");
        }
    }

    pub(super) fn warn(&mut self, warning: Warning) {
        self.printed.warning = Some(warning);
    }

    /// Writes what there is, if it is this input's turn. Call it before each read, as a pipe may then be
    /// silent for a long time.
    pub(super) fn offer(&mut self) {
        if !self.printed.text.is_empty() || self.printed.warning.is_some() {
            self.printed.has_match = self.count > 0;
            self.order.offer(self.turn, &mut self.printed);
            self.next_offer = self.printed.text.len() + CHUNK;
        }
    }

    /// Prints what sums up an input that has been searched.
    pub(super) fn sum_up(&mut self, origin: Origin) {
        let (count, is_json) = (self.count, self.look == Look::Json);
        // As in ripgrep, a folder shows only its files that have a match.
        if count == 0 && (origin == Origin::Walked || self.report != Report::Count) {
            return;
        }
        match self.report {
            Report::Matches | Report::Nothing => {}
            Report::Count if is_json || self.names_counts => {
                self.print(|line| _ = line.text(if is_json { r#","count":"# } else { ":" }).number(count));
            }
            Report::Count => _ = Line::new(&mut self.printed.text, self.look).number(count).text("\n"),
            Report::Name => self.print(|_| {}),
            Report::RawName => {
                self.printed.text.extend(self.path.as_os_str().as_encoded_bytes().iter().chain(&[0]))
            }
        }
    }

    /// Ends the input's turn.
    pub(super) fn finish(&mut self, error: Option<String>) {
        (self.printed.has_match, self.printed.error) = (self.count > 0, error);
        self.order.finish(self.turn, &mut self.printed);
    }
}
