//! `remealy scan`: streams each input through the runtime's kernels.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use remealy::__private::{Loaded, LoadedSpans, Prefer, Tables, Tier};
use remealy_compiler::__private::images;
use remealy_compiler::{Builder, Machine};

use crate::args::Scan;
use crate::{Failure, Status, complain};

const CHUNK: usize = 128 * 1024;

pub(crate) fn tables(machine: &Machine) -> Tables<'_> {
    let images = images(machine);
    Tables {
        program: &images.program,
        decoder: images.decoder.as_deref(),
        parts: &images.parts,
        sleepers: &images.sleepers,
        sizes: images.sizes,
        threads: images.threads.as_ref(),
    }
}

pub(crate) fn run(builder: Builder, args: &Scan) -> Result<Status, Failure> {
    let prefer = args.longest.then_some(Prefer::Longest).or(args.shortest.then_some(Prefer::Shortest));
    // Counting every end needs no starts.
    let wants_starts = prefer.is_some() || args.starts && !args.count;
    let machine = &if args.once { builder.once(true) } else { builder }.spans(wants_starts).build()?;
    if let Some(name) = machine.variables().next() {
        return Err(format!("the variable `{name}` has no value: pass `--var {name}=VALUE`").into());
    }
    let tables = tables(machine);
    let standard_input = [PathBuf::from("-")];
    let inputs = if args.inputs.is_empty() { &standard_input } else { &args.inputs[..] };
    let mut printer = Printer {
        out: BufWriter::with_capacity(CHUNK, io::stdout().lock()),
        names: machine.names().map(|name| escaped(name, args.json)).collect(),
        file: String::new(),
        args,
        count: 0,
        error: None,
    };
    let (mut found, mut failed) = (false, false);
    for path in inputs {
        let shown = if path == Path::new("-") && !args.json {
            "(standard input)".into()
        } else {
            path.to_string_lossy()
        };
        (printer.file, printer.count) = (escaped(&shown, args.json), 0);
        let result = open(path).and_then(|input| match wants_starts {
            true => tables
                .with_span_scanner(prefer, |scanner| scan(scanner, input, &shown, &mut printer))
                .unwrap_or(Ok(())),
            false => tables.with_scanner(Tier::best(), |scanner| scan(scanner, input, &shown, &mut printer)),
        });
        match result {
            Ok(()) if args.count => printer.total(inputs.len() > 1),
            Ok(()) => {}
            Err(error) => {
                complain("error", format_args!("cannot read `{}`: {error}", escaped(&shown, false)));
                failed = true;
            }
        }
        found |= printer.count > 0;
        printer.flush();
        if let Some(error) = printer.error.take() {
            return Err(error.into());
        }
    }
    Ok(match (failed, found) {
        (true, _) => Status::Failed,
        (_, true) => Status::Found,
        _ => Status::NotFound,
    })
}

pub(crate) fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if path == Path::new("-") { Box::new(io::stdin().lock()) } else { Box::new(File::open(path)?) })
}

/// Text as a JSON string, or with nothing in it that a terminal would act on.
pub(crate) fn escaped(text: &str, json: bool) -> String {
    if json {
        return serde_json::Value::from(text).to_string();
    }
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// A scanner that reads a window which moves over the input.
trait Search {
    /// Reads `window`, which starts at offset `base` and of which it has seen `seen` bytes. No
    /// new bytes means the end. Returns the offset from which to keep the input.
    fn read(
        &mut self,
        window: &[u8],
        base: u64,
        seen: usize,
        found: impl FnMut(usize, Option<u64>, u64),
    ) -> u64;
}

impl Search for Loaded<'_> {
    fn read(
        &mut self,
        window: &[u8],
        base: u64,
        seen: usize,
        mut found: impl FnMut(usize, Option<u64>, u64),
    ) -> u64 {
        match &window[seen..] {
            [] => self.finish(|pattern, end| found(pattern, None, end)),
            chunk => self.feed(chunk, |pattern, end| found(pattern, None, end)),
        }
        // A match is reported at most four bytes late, and its line is that of its last byte.
        (base + window.len() as u64).saturating_sub(5)
    }
}

impl Search for LoadedSpans<'_> {
    fn read(
        &mut self,
        window: &[u8],
        base: u64,
        seen: usize,
        mut found: impl FnMut(usize, Option<u64>, u64),
    ) -> u64 {
        self.feed(window, base, seen == window.len(), |pattern, start, end| found(pattern, Some(start), end))
    }
}

/// Gives the errors of reading. Those of writing are left in the printer.
fn scan(
    scanner: &mut impl Search,
    mut input: impl Read,
    shown: &str,
    printer: &mut Printer<'_>,
) -> io::Result<()> {
    let (mut buffer, mut lines, mut kept) = (Vec::new(), Lines { start: 0, counted: 0, line: 1 }, 0);
    while printer.error.is_none() {
        buffer.resize(buffer.len().max(kept + CHUNK), 0);
        let len = match input.read(&mut buffer[kept..]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            result => result?,
        };
        let (window, base) = (&buffer[..kept + len], lines.start);
        if base == 0 && kept < 2 && matches!(window, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
            let advice = "but input is scanned as bytes. Convert it to UTF-8 to match its text";
            complain(
                "warning",
                format_args!("`{}` begins with a UTF-16 byte-order mark, {advice}", escaped(shown, false)),
            );
        }
        let needed = scanner
            .read(window, base, kept, |pattern, start, end| {
                printer.found(pattern, start, end, || lines.advance(window, end - 1))
            })
            .max(base);
        // A pipe may be silent for a long time now.
        printer.flush();
        if len == 0 {
            break;
        }
        if !printer.args.count {
            lines.advance(window, needed);
        }
        let dropped = (needed - base) as usize;
        (lines.start, kept) = (needed, window.len() - dropped);
        if dropped > 0 {
            buffer.copy_within(dropped..dropped + kept, 0);
        }
    }
    Ok(())
}

/// Counts lines in a window that moves over the input.
struct Lines {
    /// The offset of the window.
    start: u64,
    /// The offset up to which `line` counts.
    counted: u64,
    line: u64,
}

impl Lines {
    /// The line of the byte at `offset`, or of the furthest byte asked about so far.
    fn advance(&mut self, window: &[u8], offset: u64) -> u64 {
        if offset > self.counted {
            let uncounted = &window[(self.counted - self.start) as usize..(offset - self.start) as usize];
            self.line += memchr::memchr_iter(b'\n', uncounted).count() as u64;
            self.counted = offset;
        }
        self.line
    }
}

struct Printer<'a> {
    out: BufWriter<io::StdoutLock<'static>>,
    /// The names of the patterns and of the file, escaped for the output.
    names: Vec<String>,
    file: String,
    args: &'a Scan,
    count: u64,
    /// The first error of writing, after which nothing more is written.
    error: Option<io::Error>,
}

impl Printer<'_> {
    #[inline]
    fn found(&mut self, pattern: usize, start: Option<u64>, end: u64, line: impl FnOnce() -> u64) {
        self.count += 1;
        if self.args.count || self.error.is_some() {
            return;
        }
        let (file, name, line) = (&self.file, &self.names[pattern], line());
        self.error = match (self.args.json, start) {
            (true, None) => writeln!(self.out, r#"{{"file":{file},"line":{line},"pattern":{pattern},"name":{name},"end":{end}}}"#),
            (true, Some(start)) => writeln!(self.out, r#"{{"file":{file},"line":{line},"pattern":{pattern},"name":{name},"start":{start},"end":{end}}}"#),
            (false, None) => writeln!(self.out, "{file}:{line}:{end}: {name}"),
            (false, Some(start)) => writeln!(self.out, "{file}:{line}:{start}..{end}: {name}"),
        }
        .err();
    }

    fn total(&mut self, name_the_file: bool) {
        let (file, count) = (&self.file, self.count);
        self.error = match self.args.json {
            true => writeln!(self.out, r#"{{"file":{file},"count":{count}}}"#),
            false if name_the_file => writeln!(self.out, "{file}:{count}"),
            false => writeln!(self.out, "{count}"),
        }
        .err();
    }

    fn flush(&mut self) {
        if self.error.is_none() {
            self.error = self.out.flush().err();
        }
    }
}
