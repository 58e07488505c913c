//! Compares every method of an expansion with that of the `regex` crate.

use std::borrow::Cow;

use fastrand::Rng;
use remealy::re::{Captures, NoExpand, Regex};
use remealy_tests::captures::{Spans, trimmed};
use remealy_tests::generate::Set;

#[derive(Clone, Copy)]
pub(crate) enum Expanded {
    Text(Regex),
    Bytes(Regex<[u8]>),
}

/// Templates with every form of reference, and with those that are none.
const TEMPLATES: [&str; 5] = ["", "-", "<$0|$1|${2}x|$2x|$name|${name}>", "$$1$", "${}${1$ ${+1}$99é$é"];

/// The same calls on both crates' types, for text or for bytes.
macro_rules! compare {
    ($ours:ident, $theirs:ident, $input:ident, $module:path, $kind:ty) => {{
        use $module as peer;
        let case = format!("{} on \"{}\"", $ours.as_str(), AsRef::<[u8]>::as_ref($input).escape_ascii());
        macro_rules! same {
            (|$regex:ident| $call:expr) => {
                assert!(
                    {
                        let $regex = &$ours;
                        $call
                    } == {
                        let $regex = &$theirs;
                        $call
                    },
                    "{}: {case}",
                    stringify!($call)
                )
            };
        }
        macro_rules! groups {
            ($found:expr) => {
                trimmed(
                    $found
                        .map(|found| found.iter().map(|group| Some(group?.range())).collect::<Spans>())
                        .collect(),
                )
            };
        }
        same!(|regex| regex.is_match($input));
        same!(|regex| regex.find($input).map(|found| (
            found.start(),
            found.end(),
            found.len(),
            found.is_empty()
        )));
        same!(|regex| regex
            .find_iter($input)
            .map(|found| (found.range(), <&$kind>::from(found)))
            .collect::<Vec<_>>());
        same!(|regex| groups!(regex.captures($input).into_iter()));
        same!(|regex| groups!(regex.captures_iter($input)));
        same!(|regex| regex.captures($input).map(|found| found.name("name").map(|group| group.range())));
        same!(|regex| regex.split($input).collect::<Vec<_>>());
        for limit in [0, 1, 2, 5] {
            same!(|regex| regex.splitn($input, limit).collect::<Vec<_>>());
            same!(|regex| regex.replacen($input, limit, AsRef::<$kind>::as_ref("[$1]")));
        }
        for template in TEMPLATES.map(AsRef::<$kind>::as_ref) {
            same!(|regex| regex.replace($input, template));
            same!(|regex| regex.replace_all($input, template));
        }
        same!(|regex| matches!(regex.replace_all($input, AsRef::<$kind>::as_ref("$0")), Cow::Borrowed(_)));
        let dollar: &$kind = "$0".as_ref();
        assert_eq!(
            $ours.replace_all($input, NoExpand(dollar)),
            $theirs.replace_all($input, peer::NoExpand(dollar)),
            "{case}"
        );
        assert_eq!(
            $ours.replace_all($input, |found: &Captures<'_, $kind>| found[0].len().to_string()),
            $theirs.replace_all($input, |found: &peer::Captures<'_>| found[0].len().to_string()),
            "{case}"
        );
    }};
}

impl Expanded {
    pub(crate) fn pattern(self) -> &'static str {
        match self {
            Self::Text(regex) => regex.as_str(),
            Self::Bytes(regex) => regex.as_str(),
        }
    }

    /// Checks every method on each input. For text, bytes that are not UTF-8 are replaced first.
    pub(crate) fn check(self, inputs: &[impl AsRef<[u8]>]) {
        match self {
            Self::Text(ours) => {
                let theirs = regex::RegexBuilder::new(ours.as_str()).size_limit(1 << 30).build().unwrap();
                for input in inputs.iter().map(|input| String::from_utf8_lossy(input.as_ref())) {
                    let input = &*input;
                    compare!(ours, theirs, input, regex, str);
                }
            }
            Self::Bytes(ours) => {
                let theirs =
                    regex::bytes::RegexBuilder::new(ours.as_str()).size_limit(1 << 30).build().unwrap();
                for input in inputs.iter().map(AsRef::as_ref) {
                    compare!(ours, theirs, input, regex::bytes, [u8]);
                }
            }
        }
    }

    /// Checks it on matches, near misses and noise, of lengths on both sides of where each engine takes over.
    pub(crate) fn check_random(self, seed: u64) {
        let (set, rng) = (Set::new(&[self.pattern()], false), &mut Rng::with_seed(seed));
        self.check(&[0, 1, 2, 3, 5, 8, 20, 70, 130, 700, 1500, 12_000].map(|len| set.input(rng, len)));
    }
}
