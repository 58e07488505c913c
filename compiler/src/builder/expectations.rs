//! What a set of patterns expects of its input, so that the command line can read it in that way.

use super::Builder;
use crate::syntax::expr::Class;
use crate::syntax::{self, Empty};

/// Whether the option `lines` is on, which a derive in a Rust file may have done.
#[must_use]
pub fn is_by_lines(builder: &Builder) -> bool {
    builder.source.options.lines
}

/// Whether the patterns speak of characters beyond ASCII, which they would miss in a legacy code page.
#[must_use]
pub fn expects_utf8(builder: &Builder) -> bool {
    let source = &builder.source;
    // Where patterns are bytes, such a character is still written in UTF-8. So is one in a variable.
    let texts =
        source.patterns.iter().map(|(_, text)| text).chain(source.fragments.iter().map(|(_, text)| text));
    let values = source.variables.iter().flat_map(|variable| variable.values.iter().flatten());
    let mut written =
        texts.map(|text| &*text.text).chain(values.filter_map(|value| str::from_utf8(value).ok()));
    written.any(|text| !text.is_ascii())
        || syntax::parse_with_registers(source, Empty::Allowed).is_ok_and(|syntax| {
            syntax.unicode_words.is_some()
                || syntax.classes.iter().any(|class| matches!(class, Class::Chars(_)))
        })
}
