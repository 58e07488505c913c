//! Templates. A `const fn` reads them, since only rustc can tell a macro the groups of a type.

use core::fmt;

use super::replace::Replacement;

/// A replacement for [`replace_all`](crate::Captures::replace_all), checked at build time against
/// the groups of a type that derives `Captures`.
///
/// The syntax is that of the `regex` crate. `$name` or `${name}` is a named group, `$1` or `${1}`
/// a numbered one, `$0` the whole match, and `$$` a dollar sign. A group that took no part in the
/// match gives nothing. A group that no pattern of the type has is a build error.
///
/// ```
/// #[derive(remealy::Captures)]
/// #[pattern(r"(?<key>\w+)=(?<value>\w+)")]
/// struct Pair<'a> {
///     key: &'a str,
///     value: &'a str,
/// }
///
/// let mut text = String::new();
/// Pair::replace_all("a=1, b=2", &mut text, remealy::template!(Pair, "$value:${key}_old"))?;
/// assert_eq!(text, "1:a_old, 2:b_old");
/// # Ok::<(), remealy::captures::ReplaceError<std::fmt::Error>>(())
/// ```
#[macro_export]
macro_rules! template {
    ($record:ty, $template:expr $(,)?) => {
        |_: $record, out: &mut $crate::captures::Replacement<'_>| {
            const REMEALY_TEMPLATE: $crate::__private::Template = $crate::__private::Template {
                text: $template,
                groups: <$record as $crate::__private::Record<'_>>::GROUPS,
            };
            static REMEALY_PIECES: [$crate::__private::Piece; REMEALY_TEMPLATE.room()] =
                match REMEALY_TEMPLATE.pieces(&mut [0; 256]) {
                    ::core::result::Result::Ok(pieces) => pieces,
                    ::core::result::Result::Err(message) => ::core::panic!("{}", message),
                };
            $crate::__private::Template::write(&REMEALY_PIECES, REMEALY_TEMPLATE.groups.len(), out)
        }
    };
}

/// A template, and the names of each pattern's groups.
pub struct Template {
    /// The template.
    pub text: &'static str,
    /// `Record::GROUPS`.
    pub groups: &'static [&'static [&'static str]],
}

/// Plain text, and the group that follows it.
#[derive(Clone, Copy)]
pub struct Piece(&'static str, Option<usize>);

impl Template {
    /// How many pieces all the patterns can need.
    #[must_use]
    pub const fn room(&self) -> usize {
        let (mut pieces, mut at) = (1, 0);
        while at < self.text.len() {
            pieces += (self.text.as_bytes()[at] == b'$') as usize;
            at += 1;
        }
        pieces * self.groups.len()
    }

    /// The pieces for each pattern in turn, equally many for each.
    ///
    /// # Errors
    /// The first error, which may be put together in `buffer`.
    pub const fn pieces<'b, const ROOM: usize>(
        &self,
        buffer: &'b mut [u8],
    ) -> Result<[Piece; ROOM], &'b str> {
        let (mut pieces, mut rest, mut index) = ([Piece("", None); ROOM], self.text, 0);
        while !rest.is_empty() {
            let (plain, name);
            (plain, name, rest) = match split(rest) {
                Ok(parts) => parts,
                Err(message) => return Err(message),
            };
            let (mut pattern, mut known) = (0, false);
            while pattern < self.groups.len() {
                let group = if name.is_empty() { None } else { find(self.groups[pattern], name) };
                pieces[pattern * (ROOM / self.groups.len()) + index] = Piece(plain, group);
                (pattern, known) = (pattern + 1, known || group.is_some());
            }
            // A type without patterns has had an error of its own.
            if !known && !name.is_empty() && !self.groups.is_empty() {
                let hint = "`, but no such group exists (`${a}b` ends a name early)";
                return Err(join(["the template uses `", name, hint], buffer));
            }
            index += 1;
        }
        Ok(pieces)
    }

    /// Writes the pieces of the pattern that matched.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write(pieces: &[Piece], patterns: usize, out: &mut Replacement<'_>) -> fmt::Result {
        let each = pieces.len() / patterns;
        for &Piece(plain, group) in &pieces[out.groups.pattern * each..][..each] {
            if !plain.is_empty() {
                out.write_str(plain)?;
            }
            if let Some(span) = group.and_then(|group| out.groups.span(group)) {
                out.copy(span)?;
            }
        }
        Ok(())
    }
}

/// The plain text at the start, the name of the group after it if there is one, and the rest.
const fn split(text: &str) -> Result<(&str, &str, &str), &'static str> {
    let (bytes, mut dollar) = (text.as_bytes(), 0);
    while dollar < bytes.len() && bytes[dollar] != b'$' {
        dollar += 1;
    }
    let (plain, rest) = text.split_at(dollar);
    match (rest.as_bytes(), reference(rest.as_bytes())) {
        ([], _) => Ok((plain, "", rest)),
        ([_, b'$', ..], _) => Ok((text.split_at(dollar + 1).0, "", rest.split_at(2).1)),
        ([_, b'{', ..], None) => Err("the template has a `${` that is not closed"),
        (_, Some((name, len))) if !name.is_empty() => Ok((plain, name, rest.split_at(len).1)),
        _ => Err("the template has a `$` without a group: write `$$` for a dollar sign"),
    }
}

/// If `text` begins with `$name` or `${name}`: the name, and the length of the whole.
pub(crate) const fn reference(text: &[u8]) -> Option<(&str, usize)> {
    let (braced, rest) = match text {
        [b'$', b'{', rest @ ..] => (true, rest),
        [b'$', rest @ ..] => (false, rest),
        _ => return None,
    };
    let mut len = 0;
    while len < rest.len()
        && if braced { rest[len] != b'}' } else { rest[len].is_ascii_alphanumeric() || rest[len] == b'_' }
    {
        len += 1;
    }
    match core::str::from_utf8(rest.split_at(len).0) {
        Ok(name) if braced && len < rest.len() => Some((name, len + 3)),
        Ok(name) if !braced && len > 0 => Some((name, len + 1)),
        _ => None,
    }
}

/// The group with this number or name, which must not be empty.
pub(crate) const fn find(groups: &[&str], name: &str) -> Option<usize> {
    if let Ok(number) = usize::from_str_radix(name, 10) {
        return if number < groups.len() { Some(number) } else { None };
    }
    let mut group = 0;
    while group < groups.len() {
        let (mut known, mut wanted) = (groups[group].as_bytes(), name.as_bytes());
        while let ([left, known_rest @ ..], [right, wanted_rest @ ..]) = (known, wanted)
            && *left == *right
        {
            (known, wanted) = (known_rest, wanted_rest);
        }
        if known.is_empty() && wanted.is_empty() {
            return Some(group);
        }
        group += 1;
    }
    None
}

/// As many of the parts as fit, since a constant cannot format.
const fn join<'b>(parts: [&str; 3], buffer: &'b mut [u8]) -> &'b str {
    let (mut len, mut part) = (0, 0);
    while part < parts.len() && len + parts[part].len() <= buffer.len() {
        buffer.split_at_mut(len).1.split_at_mut(parts[part].len()).0.copy_from_slice(parts[part].as_bytes());
        (len, part) = (len + parts[part].len(), part + 1);
    }
    match core::str::from_utf8(buffer.split_at(len).0) {
        Ok(message) => message,
        Err(_) => "",
    }
}
