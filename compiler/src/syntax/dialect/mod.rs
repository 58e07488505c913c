//! Rewrites the patterns of other tools into the plain `regex` syntax, each with its own tool's meaning.
//!
//! A dialect reads its pattern once, token by token and without recursion. A construct either keeps its
//! exact meaning or is refused, and so is all that the tool itself refuses. `docs/syntax.md` lists both.
//!
//! | File | Holds |
//! |---|---|
//! | `cursor.rs` | Reads the written text, and makes remarks about its tokens. |
//! | `class.rs`, `writer.rs` | Write classes, and all the rest: literals, groups, repeats and flags. |
//! | `re2.rs` | Go's `regexp`. |
//! | `pcre.rs`, `pcre_escape.rs`, `pcre_class.rs` | PCRE on bytes. |
//! | `ere.rs`, `locale.rs` | `grep -E`, and the classes and case of its locales. |

mod class;
mod cursor;
mod ere;
mod locale;
mod pcre;
mod pcre_class;
mod pcre_escape;
mod re2;
mod writer;

use cursor::{Cursor, Step};
pub(super) use cursor::{Remark, whole_characters};
use writer::Writer;

use super::plain::Plain;
use crate::source::{Dialect, Options};

/// Rewrites the token whose first character was just read.
type TokenRule = fn(&mut Cursor<'_>, &mut Writer<'_>, char) -> Step;

/// `text`, a pattern of `options.dialect`, in the plain syntax, and the warnings about it.
pub(super) fn rewrite(text: &str, options: &Options) -> Result<(Plain, Vec<Remark>), Remark> {
    let (token, reads_bytes): (TokenRule, bool) = match options.dialect {
        Dialect::Regex => return Ok((Plain::unchanged(text), Vec::new())),
        Dialect::Re2 => (re2::token, false),
        Dialect::Pcre => (pcre::token, true),
        Dialect::Ere => (ere::token, options.ascii),
        Dialect::Literal => (literal, false),
    };
    let (mut cursor, mut out) = (Cursor::new(text, reads_bytes), Writer::new(options));
    while let Some(c) = cursor.next_token() {
        let start = out.plain.text.len();
        token(&mut cursor, &mut out, c)?;
        if out.plain.text.as_bytes()[start..] != text.as_bytes()[cursor.token()] {
            out.plain.rewrote(cursor.token(), start);
        }
    }
    out.finish()
}

fn literal(_: &mut Cursor<'_>, out: &mut Writer<'_>, c: char) -> Step {
    out.character(c);
    Ok(())
}
