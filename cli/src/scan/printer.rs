//! The output of `scan`.

use remealy_compiler::__private::quoted;
use remealy_compiler::Machine;
use serde_json::Value;

use super::args::Scan;
use crate::input::Input;
use crate::messages::escaped;
use crate::output::{FILE, Lines, MATCH, NAME, NUMBER};
use crate::status::Stop;
use crate::window::{LineCounter, Window};

/// The most bytes that are shown of a match or of its line. No more can be kept of a stream.
const SHOWN_BYTES: u64 = 60;

/// A pattern's index, its start if that is known, and its end.
pub(super) type Found = (usize, Option<u64>, u64);

pub(super) struct ScanPrinter<'a> {
    args: &'a Scan,
    out: Lines,
    /// The names of the patterns and of the file, ready for the output.
    names: Vec<String>,
    file: String,
    count: u64,
    lines: LineCounter,
}

impl<'a> ScanPrinter<'a> {
    pub(super) fn new(args: &'a Scan, machine: &Machine) -> Self {
        let out = Lines::new(&args.format);
        let name = |name| match args.format.json {
            true => Value::from(name).to_string(),
            false => out.paint(NAME, escaped(name)).to_string(),
        };
        let names = machine.names().map(name).collect();
        Self { args, out, names, file: String::new(), count: 0, lines: LineCounter::default() }
    }

    pub(super) fn begin(&mut self, input: &Input) {
        self.file = match self.args.format.json {
            true => Value::from(&*input.name).to_string(),
            false => self.out.paint(FILE, &input.shown).to_string(),
        };
        (self.count, self.lines) = (0, LineCounter::default());
    }

    #[inline]
    pub(super) fn found(&mut self, found: Found, window: &Window) {
        self.count += 1;
        if !self.args.count {
            self.print(found, window);
        }
    }

    fn print(&mut self, (pattern, start, end): Found, window: &Window) {
        let (line, _) = self.lines.place(window, end - 1);
        let Self { out, file, .. } = self;
        let name = &self.names[pattern];
        if self.args.format.json {
            let start = start.map(|start| format!(r#""start":{start},"#)).unwrap_or_default();
            return out.print(format_args!(
                r#"{{"file":{file},"line":{line},"pattern":{pattern},"name":{name},{start}"end":{end}}}"#
            ));
        }
        let (cut, text) = excerpt(window, start, end);
        let (place, text) = match start {
            Some(start) => (format!("{start}..{end}"), out.paint(MATCH, quoted(text)).to_string()),
            None => (end.to_string(), quoted(text)),
        };
        let (line, place) = (out.paint(NUMBER, line), out.paint(NUMBER, place));
        out.print(format_args!("{file}:{line}:{place}: {name} {}{text}", if cut { "..." } else { "" }));
    }

    /// Prints what `window` gave, after which no match ends before `needed`. Returns the offset
    /// from which to keep the input.
    pub(super) fn pass(&mut self, window: &Window, needed: u64) -> Result<u64, Stop> {
        let kept = needed.saturating_sub(SHOWN_BYTES + 1);
        if !self.args.count {
            self.lines.place(window, kept);
        }
        self.out.flush().map(|()| kept)
    }

    /// Ends an input, and says whether it had a match.
    pub(super) fn end(&mut self, input: &Input) -> Result<bool, Stop> {
        if self.args.count {
            self.out.print_count(input, self.count, self.args.inputs.len() > 1);
        }
        self.out.flush().map(|()| self.count > 0)
    }
}

/// The match, or without a `start` its line up to its end; and whether its front was cut off.
fn excerpt(window: &Window, start: Option<u64>, end: u64) -> (bool, &[u8]) {
    let text = window.get(end.saturating_sub(SHOWN_BYTES + 1).max(start.unwrap_or(0))..end);
    let line_break = start.is_none().then(|| memchr::memrchr(b'\n', &text[..text.len() - 1])).flatten();
    let text = &text[line_break.map_or(0, |line_break| line_break + 1)..];
    if text.len() as u64 <= SHOWN_BYTES {
        return (false, text);
    }
    let inside_character = text[1..4].iter().take_while(|&&byte| byte & 0xC0 == 0x80).count();
    (true, &text[1 + inside_character..])
}
