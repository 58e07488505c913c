//! The methods of a `regex!` that give a new text.

use alloc::borrow::{Cow, ToOwned};
use alloc::string::String;
use alloc::vec::Vec;

use super::found::Captures;
use super::regex::Regex;
use crate::captures::template;
use crate::haystack::Slice;

/// A kind of input whose owned form can be put together from pieces.
pub trait Appendable: Slice + ToOwned {
    fn with_capacity(bytes: usize) -> Self::Owned;
    fn append_to(&self, out: &mut Self::Owned);
}

impl Appendable for str {
    fn with_capacity(bytes: usize) -> String {
        String::with_capacity(bytes)
    }

    #[inline]
    fn append_to(&self, out: &mut String) {
        out.push_str(self);
    }
}

impl Appendable for [u8] {
    fn with_capacity(bytes: usize) -> Vec<u8> {
        Vec::with_capacity(bytes)
    }

    #[inline]
    fn append_to(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self);
    }
}

/// What takes the place of a match: a template as for [`Captures::expand`], a [`NoExpand`], or a closure from
/// `&Captures` to text.
pub trait Replacer<H: Appendable + ?Sized = str> {
    /// Appends the replacement of one match.
    fn replace_append(&mut self, captures: &Captures<'_, H>, out: &mut H::Owned);

    /// The replacement of every match, if it is always the same. No groups are then looked for.
    fn no_expansion(&mut self) -> Option<Cow<'_, H>> {
        None
    }
}

/// A replacement in which `$` means nothing.
///
/// ```
/// assert_eq!(remealy::regex!("price").replace("a price", remealy::re::NoExpand("$5")), "a $5");
/// ```
#[derive(Debug)]
pub struct NoExpand<'r, H: ?Sized = str>(pub &'r H);

impl<H: ?Sized> Clone for NoExpand<'_, H> {
    fn clone(&self) -> Self {
        Self(self.0)
    }
}

macro_rules! replacers {
    ($input:ty: $([$($length:ident)?] $template:ty),*) => {
        $(impl$(<const $length: usize>)? Replacer<$input> for $template {
            fn replace_append(&mut self, captures: &Captures<'_, $input>, out: &mut <$input as ToOwned>::Owned) {
                captures.expand(&self[..], out);
            }

            fn no_expansion(&mut self) -> Option<Cow<'_, $input>> {
                without_references(&self[..])
            }
        })*

        impl<F: FnMut(&Captures<'_, $input>) -> T, T: AsRef<$input>> Replacer<$input> for F {
            fn replace_append(&mut self, captures: &Captures<'_, $input>, out: &mut <$input as ToOwned>::Owned) {
                self(captures).as_ref().append_to(out);
            }
        }

        impl<T: AsRef<$input> + ?Sized> Replacer<$input> for NoExpand<'_, T> {
            fn replace_append(&mut self, _: &Captures<'_, $input>, out: &mut <$input as ToOwned>::Owned) {
                self.0.as_ref().append_to(out);
            }

            fn no_expansion(&mut self) -> Option<Cow<'_, $input>> {
                Some(Cow::Borrowed(self.0.as_ref()))
            }
        }
    };
}

replacers!(str: [] &str, [] String, [] &String, [] Cow<'_, str>, [] &Cow<'_, str>);
replacers!([u8]: [] &[u8], [N] [u8; N], [N] &[u8; N], [] Vec<u8>, [] &Vec<u8>, [] Cow<'_, [u8]>, [] &Cow<'_, [u8]>);

fn without_references<H: Appendable + ?Sized>(template: &H) -> Option<Cow<'_, H>> {
    (!template.as_ref().contains(&b'$')).then_some(Cow::Borrowed(template))
}

impl<H: Appendable + ?Sized> Captures<'_, H> {
    /// Appends `template` to `out`, with the text of a group for each `$1`, `$name` or `${name}`, and a dollar sign
    /// for `$$`. A name is as long as it can be, and a group that is absent or unknown gives nothing.
    ///
    /// ```
    /// let mut out = String::new();
    /// remealy::regex!(r"(?<unit>\w+)s").captures("metres").unwrap().expand("per_${unit}_$$", &mut out);
    /// assert_eq!(out, "per_metre_$");
    /// ```
    pub fn expand(&self, template: &H, out: &mut H::Owned) {
        let (bytes, mut at) = (template.as_ref(), 0);
        while let Some(dollar) = (at..bytes.len()).find(|&index| bytes[index] == b'$') {
            let Some((name, len)) = template::reference(&bytes[dollar..]) else {
                template[at..dollar + 1].append_to(out);
                at = dollar + 1 + usize::from(bytes.get(dollar + 1) == Some(&b'$'));
                continue;
            };
            template[at..dollar].append_to(out);
            if !name.is_empty()
                && let Some(group) = template::find(self.regex.names, name).and_then(|group| self.get(group))
            {
                group.part().append_to(out);
            }
            at = dollar + len;
        }
        template[at..bytes.len()].append_to(out);
    }
}

impl<H: Appendable + ?Sized> Regex<H> {
    /// The input with its first match replaced. It is borrowed if there is none.
    ///
    /// ```
    /// assert_eq!(remealy::regex!(r"(\w+) (\w+)").replace("a b c d", "$2 $1"), "b a c d");
    /// ```
    #[must_use]
    pub fn replace<'h, R: Replacer<H>>(&self, haystack: &'h H, replacer: R) -> Cow<'h, H> {
        self.replacen(haystack, 1, replacer)
    }

    /// The input with every match replaced.
    ///
    /// ```
    /// use remealy::re::Captures;
    ///
    /// let loud = remealy::regex!(r"\b\w").replace_all("a cat", |found: &Captures| found[0].to_uppercase());
    /// assert_eq!(loud, "A Cat");
    /// ```
    #[must_use]
    pub fn replace_all<'h, R: Replacer<H>>(&self, haystack: &'h H, replacer: R) -> Cow<'h, H> {
        self.replacen(haystack, 0, replacer)
    }

    /// The input with its first `limit` matches replaced, or all of them if `limit` is 0.
    ///
    /// ```
    /// assert_eq!(remealy::regex!("a").replacen("aaa", 2, "b"), "bba");
    /// ```
    #[must_use]
    pub fn replacen<'h, R: Replacer<H>>(&self, haystack: &'h H, limit: usize, mut replacer: R) -> Cow<'h, H> {
        let limit = if limit == 0 { usize::MAX } else { limit };
        let (len, mut copied, mut out) = (haystack.as_ref().len(), 0, None);
        let mut pass = |span: core::ops::Range<usize>, replace: &mut dyn FnMut(&mut H::Owned)| {
            let out = out.get_or_insert_with(|| H::with_capacity(len));
            haystack[copied..span.start].append_to(out);
            replace(out);
            copied = span.end;
        };
        if let Some(fixed) = replacer.no_expansion() {
            for found in self.find_iter(haystack).take(limit) {
                pass(found.range(), &mut |out| fixed.append_to(out));
            }
        } else {
            for found in self.captures_iter(haystack).take(limit) {
                pass(found.get_match().range(), &mut |out| replacer.replace_append(&found, out));
            }
        }
        let Some(mut out) = out else { return Cow::Borrowed(haystack) };
        haystack[copied..len].append_to(&mut out);
        Cow::Owned(out)
    }
}
