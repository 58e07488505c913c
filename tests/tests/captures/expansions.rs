//! Real expansions on random inputs, against the `regex` crate.

use std::ops::Range;

use fastrand::Rng;
use remealy::Captures;
use remealy_tests::captures::{Regex, Spans, trimmed};
use remealy_tests::generate::Set;
use remealy_tests::seeds;

use crate::oracle::{self};

fn agrees_with_regex<T: for<'a> Captures<'a>>(pattern: &str, spans: fn(T) -> Spans) {
    let (set, regex) = (Set::new(&[pattern], false), Regex::new(pattern, false));
    for input in seeds(8).flat_map(|seed| oracle::inputs(&mut Rng::with_seed(seed), &set)) {
        let (text, case) =
            (String::from_utf8_lossy(&input), format!("{pattern} on \"{}\"", input.escape_ascii()));
        let all = |found: remealy::captures::FindIter<'_, T>| {
            trimmed(found.map(|value| spans(value.unwrap())).collect())
        };
        assert_eq!(all(T::find_iter(&input)), regex.search(&input), "{case}");
        assert_eq!(trimmed(T::parse(&input).into_iter().map(spans).collect()), regex.whole(&input), "{case}");
        if let Some(expected) = regex.search_text(&text) {
            assert_eq!(all(T::find_iter(&text)), expected, "{case}");
        }
    }
}

/// Derives a tuple of all the groups of each pattern, as it comes and with `small`.
macro_rules! check {
    ($($pattern:literal => $groups:tt,)*) => {$(
        check!([] $pattern $groups);
        check!([small] $pattern $groups);
    )*};
    ([$($option:ident)?] $pattern:literal [$($group:tt)*]) => {{
        #[derive(Captures)]
        #[remealy(no_warnings, $($option)?)]
        #[pattern($pattern)]
        struct All(#[remealy(group = 0)] Range<usize>, $(#[remealy(group = $group)] Option<Range<usize>>),*);
        agrees_with_regex($pattern, |all: All| vec![Some(all.0), $(all.$group),*]);
    }};
}

#[test]
fn derives_agree_with_regex_group_for_group() {
    check! {
        r"(|b)*(b*)" => [1 2],
        r"([^;]*);([^;,]+),(.*)" => [1 2 3],
        r"((?-u:[^;])+)(;)?" => [1 2],
        r"([ab]*)a([ab]{7})" => [1 2],
        r"a([ab]{16})[ab]*c" => [1],
        r"(\d{2}):(\d{2}):(\d{2}) (\w+) \[([0-9a-f-]+)\] ([0-9.]+) .*?'([^']*)'" => [1 2 3 4 5 6 7],
        r"(a*)*b" => [1],
        r"x(y*(Q|$))?" => [1 2],
        r"(\w+)@(\w+)\.(com|org)" => [1 2 3],
        r"(?m)^([^ ]+) (.*?)(?: \{([^}]*)\})?$" => [1 2 3],
        r"([ab]*)a([ab]{12})" => [1 2],
        r"(\d{1,3})(?:\.(\d{1,3})){3}" => [1 2],
        r"(?i)(straße|k)\b" => [1],
        r"(?-u:\B)()|(é)" => [1 2],
        r"\b((?-u:[^a]))" => [1],
        r"((?:a|c){2,}([ab]){2}){2,}" => [1 2],
        r"(c|[ab])*?c[ab](a){0,2}(c|b)" => [1 2 3],
        r"(())+c[ab]c((?:){2}|(?:b){2})+" => [1 2 3],
        r"cb(c)+(a[ab]b|(?:c)?)*" => [1 2],
        r"(((b){1,3}?|a){2,}|[ab])+" => [1 2 3],
        r"(?:[ab]|)?(cb)((a|b){2,}){1,3}?" => [1 2 3],
        r"(?:(a){2,}([ab]){0,2})?" => [1 2],
        r"(()??(?:a|[ab]){1,3}?){2,}" => [1 2],
        r"b[ab]a(a){2,}(b|[ab])*([ab]){2,}(?:a)*?(?:[ab]|a){0,2}" => [1 2 3],
        r"(((a)*)*|(b)*?(a|c)(){2,})*?" => [1 2 3 4 5 6],
        r"((b|a)?){2,}()*([ab]){0,2}b((a|[ab])+?|[ab]c[ab])*" => [1 2 3 4 5 6],
        r"(?:(c|[ab])*)*?((c)*)*?" => [1 2 3],
        r"(?:a|(?m:$))??b(?m:$)(^|b)( )" => [1 2],
        r"((?:b){2}|^ ^)*b((b)?)*?" => [1 2 3],
        r"((a|^){2})*(\b\b )*?" => [1 2 3],
        r"((?:|)*?|(\B)?)(?m:$)" => [1 2],
        r"((^|)*){1,3}?((^|[^a]){1,3}?|\b[^a]b)( |\B)+?()" => [1 2 3 4 5 6],
        r"(?:((\B)*|([^a])??)+|^){2}" => [1 2 3],
        r"(([^a])a[^a]a(\B|b){1,3}?)*" => [1 2 3],
        r"(((?:)*|( |){2})|^)??" => [1 2 3],
        r"((a|\b))??((\B|\B))?" => [1 2 3 4],
        r"(?:|b)*?^(^)(\b|b){0,2}(\B)??" => [1 2 3],
        r"(?:^| )?(( |){2}|()+?)(?: )*(b)*" => [1 2 3 4],
        r"([^a])+(?:(\b)){0,2}( aa|( )*){2,}" => [1 2 3 4],
        r"((?i:я)(.)*){0,2}" => [1 2],
        r"((\d){0,2}){1,3}?((\b)*|(\b){2}){2,}(?:\b(?i:я))*" => [1 2 3 4 5],
        r"(?:((){0,2}|(.)+)??|\baa){2,}" => [1 2 3],
        r"((éé|(é|a)*)*?){2,}" => [1 2 3],
        r"((((?i:я))??|(?:(?i:я))+?){2,}|((.))+)*?" => [1 2 3 4 5],
        r"((|.))*?((?i:я)[а-я]|(é|\d)*?)*?" => [1 2 3 4],
        r"(?:){1,3}?(é)?(\d){1,3}?(?:.\d\d)*" => [1 2],
        r"(([а-я]\bé)??|((?:(?i:я))*|(a){1,3}?)*?)*?" => [1 2 3 4],
        r"(((a)??)*?|(()+?|é)+?){2}" => [1 2 3 4 5],
        r"é[а-я](aa\d)*?(\d\ba){2}" => [1 2],
        r"((?:(é|(?i:я)){2})+?|(([а-я]))??){2}" => [1 2 3 4],
        r"((?:\b)*|(((?i:я)|)*)*?){2,}" => [1 2 3],
    }
}
