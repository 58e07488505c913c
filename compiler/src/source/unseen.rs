//! Warns of what an editor or a web page leaves in a rule file, and its reader does not see.
//!
//! Such a character is part of its pattern, which then matches none of the text that it seems to.

use crate::error::{Diagnostic, Text};

/// The first pattern of a file with each kind of such character, and how many have that kind.
#[derive(Default)]
pub(super) struct Unseen([Option<(Diagnostic, usize)>; 3]);

#[derive(Clone, Copy)]
enum UnseenKind {
    TrailingSpace,
    Invisible,
    SeparateAccent,
}

impl Unseen {
    /// Looks at a pattern that is a line of its own, with no quotes to show where it ends.
    pub(super) fn check_line(&mut self, text: &Text) {
        let trimmed = text.text.trim_end_matches([' ', '\t']);
        if trimmed.len() < text.text.len() && !trimmed.ends_with('\\') {
            self.note(UnseenKind::TrailingSpace, text, trimmed.len());
        }
        self.check(text);
    }

    pub(super) fn check(&mut self, text: &Text) {
        if text.text.is_ascii() {
            return;
        }
        let is_invisible = |c| {
            matches!(c, '\u{A0}' | '\u{AD}' | '\u{2007}' | '\u{200B}' | '\u{202F}' | '\u{2060}' | '\u{FEFF}')
        };
        // What decomposing leaves of accented letters, of voiced kana and of Hangul syllables.
        let is_separate =
            |c| matches!(c, '\u{300}'..='\u{36F}' | '\u{3099}' | '\u{309A}' | '\u{1161}'..='\u{1175}');
        if let Some(at) = text.text.find(is_invisible) {
            self.note(UnseenKind::Invisible, text, at);
        }
        if let Some(at) = text.text.find(is_separate) {
            self.note(UnseenKind::SeparateAccent, text, at);
        }
    }

    /// Counts a pattern whose character at the offset `at` is of this `kind`.
    fn note(&mut self, kind: UnseenKind, text: &Text, at: usize) {
        let (_, count) = self.0[kind as usize].get_or_insert_with(|| {
            let c = text.text[at..].chars().next().unwrap_or_default();
            let code = c as u32;
            let message = match kind {
                UnseenKind::TrailingSpace => "this line ends in white space, which is part of its pattern".into(),
                UnseenKind::Invisible => format!("this pattern has U+{code:04X}, which looks like a space or like nothing"),
                UnseenKind::SeparateAccent => {
                    format!("this pattern has a letter in parts, with U+{code:04X}, but most text has it as one character")
                }
            };
            let hint = match kind {
                UnseenKind::SeparateAccent => "save the file in the Unicode form NFC, or if it is meant write an escape",
                _ => "remove it, or if it is meant write an escape",
            };
            (text.diagnostic_at(at..at + c.len_utf8(), message, hint), 0)
        });
        *count += 1;
    }

    /// One warning for each kind, as a list of words may have thousands of such patterns.
    pub(super) fn warnings(self) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for (mut warning, count) in self.0.into_iter().flatten() {
            if count > 1 {
                warning.message += &format!("\n  {count} patterns of this file are like that");
            }
            warnings.push(warning);
        }
        warnings
    }
}
