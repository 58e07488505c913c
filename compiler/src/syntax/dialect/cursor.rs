//! Reads a pattern as it was written, and makes remarks about its tokens.

use std::ops::Range;

use crate::error::excerpt;

/// An error or a warning about a part of the written pattern.
pub(in crate::syntax) struct Remark {
    pub(in crate::syntax) span: Range<usize>,
    pub(in crate::syntax) message: String,
    pub(in crate::syntax) hint: String,
}

pub(super) type Step<T = ()> = Result<T, Remark>;

#[derive(Clone)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    /// Whether the tool reads its pattern as bytes. Each then comes as the `char` of the same number.
    reads_bytes: bool,
    /// Where the part starts that a remark is about: the token, or one member of a class.
    pub(super) start: usize,
    token_start: usize,
    pub(super) at: usize,
    /// Whether this is between `\Q` and `\E`.
    pub(super) is_quoting: bool,
    /// Whether it is known that no `:]` lies ahead. Searching again would take quadratic time.
    is_past_posix: bool,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, reads_bytes: bool) -> Self {
        Self { text, reads_bytes, start: 0, token_start: 0, at: 0, is_quoting: false, is_past_posix: false }
    }

    /// Starts a token, and reads its first character.
    pub(super) fn next_token(&mut self) -> Option<char> {
        (self.start, self.token_start) = (self.at, self.at);
        self.next()
    }

    /// All that was read of the token.
    pub(super) fn token(&self) -> Range<usize> {
        self.token_start..self.at
    }

    /// The text ahead, to look for syntax at its start. Inside a character there is none.
    pub(super) fn rest(&self) -> &'a str {
        self.text.get(self.at..).unwrap_or("\u{FFFD}")
    }

    pub(super) fn peek(&self) -> Option<char> {
        if self.reads_bytes {
            self.text.as_bytes().get(self.at).map(|&byte| byte.into())
        } else {
            self.rest().chars().next()
        }
    }

    pub(super) fn next(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.at += if self.reads_bytes { 1 } else { c.len_utf8() };
        Some(c)
    }

    /// Reads `prefix` if it comes next.
    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    /// Reads the first of `prefixes` that comes next, if any does.
    pub(super) fn eat_any(&mut self, prefixes: &[&str]) -> bool {
        prefixes.iter().any(|prefix| self.eat(prefix))
    }

    /// Reads past the next `end`, and returns what was before it.
    pub(super) fn until(&mut self, end: &str) -> Option<&'a str> {
        let (before, _) = self.rest().split_once(end)?;
        self.at += before.len() + end.len();
        Some(before)
    }

    /// Reads `[:name:]` if it comes next, however far off its end is.
    pub(super) fn posix_name(&mut self) -> Option<&'a str> {
        if self.is_past_posix || !self.eat("[:") {
            return None;
        }
        let name = self.until(":]");
        if name.is_none() {
            (self.at, self.is_past_posix) = (self.at - 2, true);
        }
        name
    }

    /// Reads ASCII letters, digits and `_`.
    pub(super) fn word(&mut self) -> &'a str {
        let rest = self.rest();
        let len = rest.bytes().take_while(|&byte| regex_syntax::is_word_byte(byte)).count();
        self.at += len;
        &rest[..len]
    }

    /// Reads a number of one to `most` digits. One that is too large gives `u32::MAX`.
    pub(super) fn number(&mut self, radix: u32, most: usize) -> Option<u32> {
        let mut number = None;
        for digit in self.rest().chars().take(most).map_while(|c| c.to_digit(radix)) {
            number = Some(number.unwrap_or(0u32).saturating_mul(radix).saturating_add(digit));
            self.at += 1;
        }
        number
    }

    /// After `{`: reads the rest of `{n}`, `{n,}` or `{n,m}`, or else nothing.
    pub(super) fn counts(&mut self) -> Option<(u32, Option<u32>)> {
        let mut ahead = self.clone();
        let min = ahead.number(10, usize::MAX)?;
        let max = if ahead.eat(",") { ahead.number(10, usize::MAX) } else { Some(min) };
        ahead.eat("}").then(|| {
            *self = ahead;
            (min, max)
        })
    }

    /// The character after a `\`.
    pub(super) fn escaped(&mut self) -> Step<char> {
        self.next().ok_or_else(|| self.remark("the pattern ends in a `\\`", "write `\\\\` for the character"))
    }

    /// The text from `start` on, to quote in a message.
    pub(super) fn quoted(&self) -> String {
        excerpt(&self.text[whole_characters(self.text, self.start..self.at)], 40)
    }

    /// A remark about the text from `start` on.
    pub(super) fn remark(&self, message: &str, hint: &str) -> Remark {
        let span = whole_characters(self.text, self.start..self.at);
        Remark { span, message: message.into(), hint: hint.into() }
    }

    pub(super) fn refuse<T>(&self, message: &str, hint: &str) -> Step<T> {
        Err(self.remark(message, hint))
    }

    pub(super) fn unclosed_class(&self) -> Remark {
        let bracket = Self { start: self.token_start, at: self.token_start + 1, ..self.clone() };
        bracket.remark("unclosed character class", "add `]`, or write `\\[` for the character")
    }
}

/// `span`, widened so that it splits no character of `text`.
pub(in crate::syntax) fn whole_characters(text: &str, span: Range<usize>) -> Range<usize> {
    let start = (0..=span.start).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    start..(span.end..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len())
}
