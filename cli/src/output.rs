//! The pieces of a line of output: numbers, quoted text and JSON, with colour for people.
//!
//! A search may print millions of lines, so they are written as bytes, without `format!`.

use std::io::Write;
use std::ops::Range;

use anstyle::{AnsiColor, Style};
use remealy_compiler::__private::quoted;

use crate::messages::escaped;

// The colours are grep's.
pub(crate) const FILE: Style = AnsiColor::Magenta.on_default();
pub(crate) const NUMBER: Style = AnsiColor::Green.on_default();
const NAME: Style = AnsiColor::Cyan.on_default();
pub(crate) const MATCH: Style = AnsiColor::Red.on_default().bold();

/// Whom the output is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Look {
    Plain,
    Coloured,
    Json,
}

impl Look {
    /// The name of a pattern, ready for [`Line::bytes`].
    pub(crate) fn name(self, name: &str) -> Vec<u8> {
        let mut bytes = Vec::new();
        let line = &mut Line::new(&mut bytes, self);
        match self {
            Self::Json => line.json_text(name.as_bytes()),
            Self::Plain | Self::Coloured => line.painted(NAME, |line| line.text(&escaped(name))),
        };
        bytes
    }
}

/// Adds to a line.
pub(crate) struct Line<'a> {
    bytes: &'a mut Vec<u8>,
    look: Look,
}

impl<'a> Line<'a> {
    pub(crate) fn new(bytes: &'a mut Vec<u8>, look: Look) -> Self {
        Self { bytes, look }
    }

    pub(crate) fn is_json(&self) -> bool {
        self.look == Look::Json
    }

    #[inline]
    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.bytes.extend_from_slice(bytes);
        self
    }

    #[inline]
    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        self.bytes(text.as_bytes())
    }

    pub(crate) fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.text(itoa::Buffer::new().format(number))
    }

    /// `START..END`.
    pub(crate) fn range(&mut self, range: Range<u64>) -> &mut Self {
        self.number(range.start).text("..").number(range.end)
    }

    /// What `write` adds, in `style` if there is colour.
    #[inline]
    pub(crate) fn painted(&mut self, style: Style, write: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self {
        if self.look != Look::Coloured {
            return write(self);
        }
        write!(self.bytes, "{style}").expect("a vector takes any bytes");
        write!(write(self).bytes, "{style:#}").expect("a vector takes any bytes");
        self
    }

    /// Bytes in quotes, with all escaped that is not plain text.
    pub(crate) fn quoted(&mut self, bytes: &[u8]) -> &mut Self {
        if bytes.iter().all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\')) {
            self.text("\"").bytes(bytes).text("\"")
        } else {
            self.text(&quoted(bytes))
        }
    }

    /// A JSON string, in which what is not UTF-8 becomes U+FFFD.
    pub(crate) fn json_text(&mut self, bytes: &[u8]) -> &mut Self {
        serde_json::to_writer(&mut *self.bytes, &String::from_utf8_lossy(bytes))
            .expect("a vector takes any text");
        self
    }

    /// A JSON array, with what `write` adds for each item, or `null` for one that is absent.
    pub(crate) fn json_list<T>(
        &mut self,
        items: impl Iterator<Item = Option<T>>,
        write: impl Fn(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        self.text("[");
        for (index, item) in items.enumerate() {
            self.text(if index > 0 { "," } else { "" });
            match item {
                Some(item) => write(self, item),
                None => self.text("null"),
            };
        }
        self.text("]")
    }

    /// The keys `groups` and `names`, which `find` and `capture` share.
    pub(crate) fn json_groups<'n>(
        &mut self,
        groups: impl Iterator<Item = Option<Range<u64>>>,
        names: impl Iterator<Item = Option<&'n str>>,
    ) -> &mut Self {
        self.text(r#","groups":"#)
            .json_list(groups, |line, group| {
                line.text("[").number(group.start).text(",").number(group.end).text("]")
            })
            .text(r#","names":"#)
            .json_list(names, |line, name| line.json_text(name.as_bytes()))
    }

    /// What comes before the text of a group: its name, or else its number.
    pub(crate) fn group_label(&mut self, index: usize, name: Option<&str>) -> &mut Self {
        match name {
            Some(name) => self.text(" ").text(name).text("="),
            None => self.text(" ").number(index).text("="),
        }
    }
}

/// Bytes as hexadecimal digits, for JSON, whose strings cannot hold them all.
pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
