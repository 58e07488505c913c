//! Writes the plain syntax, and keeps track of what all dialects share: groups, flags and repeats.
//!
//! Each atom of the pattern becomes one atom of the plain text, so a repeat is simply appended, and a
//! word stays a word. A dialect's flags are not copied but applied: only `(?i)` is ever written, and that
//! just before the atom that needs it.

use std::collections::HashMap;
use std::fmt::Write;

use super::class::{self, Member};
use super::cursor::{Cursor, Remark, Step};
use crate::source::{Dialect, Options};
use crate::syntax::look::LookSet;
use crate::syntax::plain::{Extension, Plain};

/// The flags of all dialects.
#[derive(Clone, Copy, Default)]
pub(super) struct Modes {
    pub(super) ignore_case: bool,
    pub(super) multi_line: bool,
    pub(super) dot_all: bool,
    pub(super) lazy: bool,
    /// PCRE's `x`, and with `spaced_classes` its `xx`.
    pub(super) spaced: bool,
    pub(super) spaced_classes: bool,
    /// PCRE's `n`.
    pub(super) only_named_groups: bool,
}

/// The last thing that was written, to which a repeat would apply.
#[derive(Clone, Copy)]
pub(super) struct Atom {
    pub(super) is_assertion: bool,
    pub(super) is_repeat: bool,
    can_be_empty: bool,
    /// The most copies that nested counts make of any part of it.
    pub(super) copies: u32,
}

impl Atom {
    const READS: Self = Self { is_assertion: false, is_repeat: false, can_be_empty: false, copies: 1 };
}

/// What is known of the innermost open group, or of the whole pattern outside all groups.
#[derive(Default)]
struct Level {
    /// Its number, if it captures.
    number: Option<usize>,
    /// Whether `(?i)` holds in the plain text.
    plain_ignores_case: bool,
    has_empty_alternative: bool,
    /// Whether the alternative so far, without `last`, must read input.
    reads: bool,
    last: Option<Atom>,
    copies: u32,
}

/// A group whose `)` is still to come.
struct OpenGroup {
    /// What holds again after it.
    outside: (Level, Modes),
    unclosed: Remark,
}

pub(super) struct Writer<'a> {
    pub(super) options: &'a Options,
    pub(super) plain: Plain,
    pub(super) modes: Modes,
    pub(super) warnings: Vec<Remark>,
    /// For each capture group so far, whether it can be empty. That is `None` until it is closed.
    pub(super) groups: Vec<Option<bool>>,
    /// The number of the first group with each name.
    pub(super) numbers: HashMap<String, usize>,
    level: Level,
    open: Vec<OpenGroup>,
    /// The error for the first loop whose body can be empty, in case its groups matter.
    empty_loop: Option<Remark>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(options: &'a Options) -> Self {
        Self {
            options,
            plain: Plain::default(),
            modes: Modes { ignore_case: options.case_insensitive, ..Modes::default() },
            warnings: Vec::new(),
            groups: Vec::new(),
            numbers: HashMap::new(),
            level: Level { plain_ignores_case: options.case_insensitive, ..Level::default() },
            open: Vec::new(),
            empty_loop: None,
        }
    }

    pub(super) fn finish(mut self) -> Step<(Plain, Vec<Remark>)> {
        self.check_closed()?;
        // PCRE leaves such a loop at another point than Go and the `regex` crate do. That changes no end,
        // but it does change groups, and which match is preferred.
        let shows = self.options.findings || !self.plain.referenced.is_empty();
        match self.empty_loop {
            Some(remark) if shows && self.options.dialect == Dialect::Pcre => Err(remark),
            _ => Ok((self.plain, self.warnings)),
        }
    }

    pub(super) fn last(&self) -> Option<Atom> {
        self.level.last
    }

    /// Ends the last atom, so that no repeat can apply to it.
    pub(super) fn settle(&mut self) {
        if let Some(atom) = self.level.last.take() {
            self.level.reads |= !atom.can_be_empty;
            self.level.copies = self.level.copies.max(atom.copies);
        }
    }

    /// Makes way for the text of an atom that reads one character or byte.
    fn start_atom(&mut self, ignore_case: bool) -> &mut String {
        self.settle();
        self.level.last = Some(Atom::READS);
        if std::mem::replace(&mut self.level.plain_ignores_case, ignore_case) != ignore_case {
            self.plain.text.push_str(if ignore_case { "(?i)" } else { "(?-i)" });
        }
        &mut self.plain.text
    }

    /// A character, in UTF-8 even where the pattern matches bytes.
    pub(super) fn character(&mut self, c: char) {
        let text = self.start_atom(self.modes.ignore_case);
        if regex_syntax::is_meta_character(c) {
            text.push('\\');
        }
        text.push(c);
    }

    pub(super) fn member(&mut self, member: Member) {
        match member {
            Member::Code(code) => match char::from_u32(code) {
                Some(code) => class::push_code(self.start_atom(self.modes.ignore_case), code),
                None => self.class(class::NOTHING),
            },
            Member::Set(set) => self.class(&set),
        }
    }

    /// An atom in the plain syntax that always reads input.
    pub(super) fn class(&mut self, class: &str) {
        self.start_atom(self.modes.ignore_case).push_str(class);
    }

    /// A class whose case the dialect has folded by rules of its own.
    pub(super) fn folded_class(&mut self, class: &str) {
        self.start_atom(false).push_str(class);
    }

    pub(super) fn dot(&mut self) {
        self.class(if self.modes.dot_all { "(?s:.)" } else { "." });
    }

    pub(super) fn assertion(&mut self, assertion: &str) {
        self.settle();
        self.level.last = Some(Atom { is_assertion: true, can_be_empty: true, ..Atom::READS });
        self.plain.text.push_str(assertion);
    }

    /// An assertion that the plain syntax lacks.
    pub(super) fn look(&mut self, look: LookSet) {
        self.plain.extensions.insert(self.plain.text.len(), Extension::Look(look));
        self.assertion("(?:)");
    }

    /// A back-reference to a closed group.
    pub(super) fn reference(&mut self, number: usize, can_be_empty: bool) {
        let offset = self.start_atom(self.modes.ignore_case).len();
        self.plain.text.push_str("(?:)");
        self.plain.extensions.insert(offset, Extension::Reference(number.to_string()));
        self.plain.referenced.insert(number);
        self.level.last = Some(Atom { can_be_empty, ..Atom::READS });
    }

    pub(super) fn alternative(&mut self) {
        self.end_alternative();
        self.plain.text.push('|');
    }

    fn end_alternative(&mut self) {
        self.settle();
        self.level.has_empty_alternative |= !std::mem::take(&mut self.level.reads);
    }

    /// Opens a group that does not capture.
    pub(super) fn open(&mut self, cursor: &Cursor<'_>) {
        self.enter(cursor, "(?:", None);
    }

    /// Opens a look-around.
    pub(super) fn open_around(&mut self, cursor: &Cursor<'_>, around: Extension) {
        self.plain.extensions.insert(self.plain.text.len(), around);
        self.open(cursor);
        // Whatever it has inside, it reads nothing.
        self.level.has_empty_alternative = true;
    }

    pub(super) fn open_capture(&mut self, cursor: &Cursor<'_>, name: Option<&str>) {
        self.groups.push(None);
        let number = self.groups.len();
        if let Some(name) = name {
            self.plain.names.insert(number, name.into());
            self.numbers.entry(name.into()).or_insert(number);
        }
        self.enter(cursor, "(", Some(number));
    }

    fn enter(&mut self, cursor: &Cursor<'_>, opening: &str, number: Option<usize>) {
        self.settle();
        let inside = Level { number, plain_ignores_case: self.level.plain_ignores_case, ..Level::default() };
        self.open.push(OpenGroup {
            outside: (std::mem::replace(&mut self.level, inside), self.modes),
            unclosed: cursor.remark("unclosed group", "add `)`, or write `\\(` for the character"),
        });
        self.plain.text.push_str(opening);
    }

    pub(super) fn is_in_group(&self) -> bool {
        !self.open.is_empty()
    }

    pub(super) fn close(&mut self, cursor: &Cursor<'_>) -> Step {
        let Some(OpenGroup { outside: (outside, modes), .. }) = self.open.pop() else {
            return cursor.refuse("unopened group", "write `\\)` for the character");
        };
        self.end_alternative();
        let Level { number, has_empty_alternative, copies, .. } = std::mem::replace(&mut self.level, outside);
        if let Some(number) = number {
            self.groups[number - 1] = Some(has_empty_alternative);
        }
        self.modes = modes;
        self.level.last =
            Some(Atom { can_be_empty: has_empty_alternative, copies: copies.max(1), ..Atom::READS });
        self.plain.text.push(')');
        Ok(())
    }

    pub(super) fn check_closed(&mut self) -> Step {
        self.open.pop().map_or(Ok(()), |group| Err(group.unclosed))
    }

    /// Repeats the last atom. `marked_lazy` says that a `?` followed the repeat.
    pub(super) fn repeat(
        &mut self,
        cursor: &Cursor<'_>,
        (min, max): (u32, Option<u32>),
        marked_lazy: bool,
        limit: u32,
    ) -> Step {
        let Some(atom) = &mut self.level.last else {
            return cursor
                .refuse("this repeat has nothing to repeat", "put `\\` before it for the character");
        };
        if min.max(max.unwrap_or(0)) > limit {
            let name = self.options.dialect.name();
            let message = format!("this is over the repeat limit of {limit} that the syntax `{name}` has");
            return cursor.refuse(&message, "write several repeats in a row");
        } else if max.is_some_and(|max| max < min) {
            return cursor.refuse("this repeat has its larger count first", "swap the two counts");
        }
        if atom.can_be_empty && max.is_none() && self.empty_loop.is_none() {
            self.empty_loop = Some(cursor.remark(
                "this loop's body can match the empty string, so its groups and findings would not be PCRE's",
                "make the body read something, as in `(a+)*` for `(a*)*`",
            ));
        }
        let text = &mut self.plain.text;
        let _ = match (min, max) {
            (0, None) => write!(text, "*"),
            (1, None) => write!(text, "+"),
            // After another repeat, `?` would make that one lazy.
            (0, Some(1)) if !atom.is_repeat => write!(text, "?"),
            (_, None) => write!(text, "{{{min},}}"),
            (_, Some(max)) => write!(text, "{{{min},{max}}}"),
        };
        if marked_lazy != self.modes.lazy {
            text.push('?');
        }
        atom.is_repeat = true;
        atom.can_be_empty |= min == 0;
        atom.copies = if max == Some(0) { 1 } else { atom.copies.saturating_mul(max.unwrap_or(min).max(1)) };
        Ok(())
    }
}

/// The counts of the repeat that starts with `c`, which was just read. `None` if `c` starts none.
pub(super) fn repeat_counts(cursor: &mut Cursor<'_>, c: char) -> Option<(u32, Option<u32>)> {
    match c {
        '*' => Some((0, None)),
        '+' => Some((1, None)),
        '?' => Some((0, Some(1))),
        '{' => cursor.counts(),
        _ => None,
    }
}
