//! The classes and the case of glibc's locale `C.UTF-8`, in terms of Unicode's properties.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// The members of `[:name:]` in the plain syntax, for `C.UTF-8` or else for `C`.
pub(super) fn class(name: &str, ascii: bool) -> Option<String> {
    // The spaces that forbid a line break are not among these.
    const BLANK: &str = r"\t \x{1680}\x{2000}-\x{2006}\x{2008}-\x{200A}\x{205F}\x{3000}";
    const UNPRINTABLE: &str = r"\p{Cc}\p{Zl}\p{Zp}\p{Cn}";
    const ALNUM: &str = r"\p{Alphabetic}\p{Nd}";
    let members = match name {
        "alnum" => ALNUM.into(),
        "alpha" => format!("[{ALNUM}--0-9]"),
        "blank" => BLANK.into(),
        "cntrl" => r"\p{Cc}\p{Zl}\p{Zp}".into(),
        "digit" => "0-9".into(),
        "graph" => format!("[^{UNPRINTABLE}{BLANK}]"),
        // Four digraphs in title case have an upper case, and so count as lower case too.
        "lower" => r"\p{Lowercase}\x{1C5}\x{1C8}\x{1CB}\x{1F2}".into(),
        "print" => format!("[^{UNPRINTABLE}]"),
        "punct" => format!("[^{UNPRINTABLE}{BLANK}{ALNUM}]"),
        "space" => format!(r"{BLANK}\n-\r\p{{Zl}}\p{{Zp}}"),
        "upper" => r"\p{Uppercase}\p{Lt}".into(),
        "xdigit" => "0-9A-Fa-f".into(),
        _ => return None,
    };
    Some(if ascii { format!("[:{name}:]") } else { members })
}

/// The characters from `low` to `high`, and all that have the same upper case as one of them.
///
/// That is not Unicode's case folding: `i` matches the dotless `ı`, and `k` does not match the Kelvin sign.
pub(super) fn any_case(low: char, high: char) -> ClassUnicode {
    // Unicode folds these to another character, whose upper case is not theirs.
    const ALONE: &str = "\u{3F4}\u{1E9E}\u{1FD3}\u{1FE3}\u{2126}\u{212A}\u{212B}\u{FB05}";
    const LETTER_I: &str = "Ii\u{131}";
    let of = |chars: &str| ClassUnicode::new(chars.chars().map(|c| ClassUnicodeRange::new(c, c)));
    let written = ClassUnicode::new([ClassUnicodeRange::new(low, high)]);
    let (mut class, alone) = (written.clone(), of(ALONE));
    class.difference(&alone);
    class.case_fold_simple();
    class.difference(&alone);
    class.union(&written);
    if LETTER_I.contains(|c| (low..=high).contains(&c)) {
        class.union(&of(LETTER_I));
    }
    class
}
