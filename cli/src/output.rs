//! Standard output: whole lines, and colour for people.

use std::fmt::{self, Display};
use std::io::{self, Write};

use anstream::AutoStream;
use anstyle::{AnsiColor, Style};
use clap::{Args, ColorChoice};

use crate::input::{CHUNK, Input};
use crate::progress;
use crate::status::Stop;

// The colours are grep's.
pub(crate) const FILE: Style = AnsiColor::Magenta.on_default();
pub(crate) const NUMBER: Style = AnsiColor::Green.on_default();
pub(crate) const NAME: Style = AnsiColor::Cyan.on_default();
pub(crate) const MATCH: Style = AnsiColor::Red.on_default().bold();

/// How matches are printed.
#[derive(Args)]
pub(crate) struct Format {
    /// Print one JSON object a line
    #[arg(long)]
    pub(crate) json: bool,
    /// When to use colour; `auto` is on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
}

/// Text that may be in colour.
pub(crate) struct Painted<T>(Option<Style>, T);

impl<T: Display> Display for Painted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self(Some(style), text) => write!(f, "{style}{text}{style:#}"),
            Self(None, text) => text.fmt(f),
        }
    }
}

/// Standard output. It is written in whole lines, so that a progress bar can follow any write.
pub(crate) struct Lines {
    out: Box<dyn Write>,
    buffer: Vec<u8>,
    in_colour: bool,
    is_json: bool,
    /// The first error of writing, after which lines are dropped.
    error: Option<io::Error>,
}

impl Lines {
    pub(crate) fn new(format: &Format) -> Self {
        let in_colour = !format.json
            && match format.color {
                ColorChoice::Auto => AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never,
                choice => choice == ColorChoice::Always,
            };
        let stdout = io::stdout().lock();
        let out: Box<dyn Write> =
            if in_colour { Box::new(AutoStream::always(stdout)) } else { Box::new(stdout) };
        Self { out, buffer: Vec::new(), in_colour, is_json: format.json, error: None }
    }

    pub(crate) fn paint<T>(&self, style: Style, text: T) -> Painted<T> {
        Painted(self.in_colour.then_some(style), text)
    }

    pub(crate) fn print(&mut self, line: impl Display) {
        writeln!(self.buffer, "{line}").expect("a vector takes any line");
        if self.buffer.len() >= CHUNK {
            self.write();
        }
    }

    /// The line of `--count`. As in grep, it names the input only if that is one of several.
    pub(crate) fn print_count(&mut self, input: &Input, count: u64, is_one_of_several: bool) {
        if self.is_json {
            self.print(format_args!(
                r#"{{"file":{},"count":{count}}}"#,
                serde_json::Value::from(&*input.name)
            ));
        } else if is_one_of_several {
            self.print(format_args!("{}:{count}", self.paint(FILE, &input.shown)));
        } else {
            self.print(count);
        }
    }

    fn write(&mut self) {
        if self.error.is_none() && !self.buffer.is_empty() {
            self.error =
                progress::aside(|| self.out.write_all(&self.buffer).and_then(|()| self.out.flush())).err();
        }
        self.buffer.clear();
    }

    /// Call it before each read, as a pipe may then be silent for a long time.
    pub(crate) fn flush(&mut self) -> Result<(), Stop> {
        self.write();
        self.error.take().map_or(Ok(()), |error| Err(Stop::Output(error)))
    }
}

/// Bytes as hexadecimal digits, for JSON, whose strings cannot hold them all.
pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
