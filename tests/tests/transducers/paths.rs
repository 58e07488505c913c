//! Random expressions, and their meaning by brute force: every path through the syntax tree is
//! listed, and then those that lose a meeting are struck out. No automaton is built.

use std::collections::{BTreeSet, HashMap};
use std::fmt;

use fastrand::Rng;
use regex_syntax::hir::{Hir, HirKind};
use remealy_tests::oracle;

pub(crate) enum Term {
    /// A pattern that is one class or one assertion.
    Atom(&'static str, Hir),
    Emit(&'static str),
    Weight(i32),
    Copy(Box<Term>),
    Concat(Vec<Term>),
    Alt(Vec<Term>),
    Repeat(Box<Term>, char),
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |terms: &[Self], glue| terms.iter().map(Self::to_string).collect::<Vec<_>>().join(glue);
        match self {
            Self::Atom(pattern, _) => write!(f, "{pattern:?}"),
            Self::Emit(output) => write!(f, "=> {output:?}"),
            Self::Weight(weight) => write!(f, "@ {weight}"),
            Self::Copy(body) => write!(f, "copy({body})"),
            Self::Concat(terms) => write!(f, "({})", joined(terms, " ")),
            Self::Alt(terms) => write!(f, "({})", joined(terms, " | ")),
            Self::Repeat(body, operator) => write!(f, "({body}){operator}"),
        }
    }
}

/// A path so far.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Path {
    at: usize,
    /// Each atom that it entered, by address, with the offset and the weight of the way there.
    entries: Vec<((usize, usize), i32)>,
    /// The sum since the last atom.
    weight: i32,
    output: Vec<u8>,
}

impl Term {
    pub(crate) fn atom(pattern: &'static str) -> Self {
        Self::Atom(pattern, oracle::parse(pattern, false))
    }

    pub(crate) fn random(rng: &mut Rng, atoms: &[&'static str], depth: u32) -> Self {
        let inner = |rng: &mut Rng| Self::random(rng, atoms, depth - 1);
        let term = match if depth == 0 { 0 } else { rng.usize(..10) } {
            0 => Self::atom(atoms[rng.usize(..atoms.len())]),
            1..=3 => Self::Concat(vec![inner(rng), inner(rng)]),
            4..=6 => Self::Alt(vec![inner(rng), inner(rng)]),
            _ => Self::Repeat(Box::new(inner(rng)), ['*', '*', '+', '?'][rng.usize(..4)]),
        };
        let mut terms = vec![if rng.usize(..4) == 0 { Self::Copy(Box::new(term)) } else { term }];
        let emit = Self::Emit(["x", "y", "a", "xx", "ab"][rng.usize(..5)]);
        for (label, odds) in [(emit, if depth == 0 { 2 } else { 8 }), (Self::Weight(rng.i32(-1..=3)), 3)] {
            if rng.usize(..odds) == 0 {
                terms.insert(if rng.usize(..4) == 0 { 0 } else { terms.len() }, label);
            }
        }
        if terms.len() == 1 { terms.remove(0) } else { Self::Concat(terms) }
    }

    /// The outputs of the paths that accept `input` and lose no meeting.
    pub(crate) fn outputs(&self, input: &[u8]) -> BTreeSet<Vec<u8>> {
        let mut heaviest = HashMap::new();
        let mut paths = self.extend(input, false, BTreeSet::from([Path::default()]), &mut heaviest);
        paths.retain(|path| path.at == input.len());
        let exit = paths.iter().map(|path| path.weight).max();
        paths.retain(|path| {
            Some(path.weight) == exit && path.entries.iter().all(|(place, weight)| heaviest[place] == *weight)
        });
        paths.into_iter().map(|path| path.output).collect()
    }

    fn extend(
        &self,
        input: &[u8],
        copies: bool,
        paths: BTreeSet<Path>,
        heaviest: &mut HashMap<(usize, usize), i32>,
    ) -> BTreeSet<Path> {
        match self {
            Self::Atom(_, hir) => {
                let read = |mut path: Path| {
                    let end = oracle::ends(hir, input, &BTreeSet::from([path.at])).pop_first()?;
                    if !matches!(hir.kind(), HirKind::Look(_) | HirKind::Empty) {
                        let (place, weight) =
                            ((std::ptr::from_ref(self).addr(), path.at), std::mem::take(&mut path.weight));
                        heaviest
                            .entry(place)
                            .and_modify(|known| *known = weight.max(*known))
                            .or_insert(weight);
                        path.entries.push((place, weight));
                        path.output.extend(input[path.at..end].iter().filter(|_| copies));
                    }
                    Some(Path { at: end, ..path })
                };
                paths.into_iter().filter_map(read).collect()
            }
            Self::Emit(text) => paths
                .into_iter()
                .map(|path| Path { output: [&path.output, text.as_bytes()].concat(), ..path })
                .collect(),
            Self::Weight(weight) => {
                paths.into_iter().map(|path| Path { weight: path.weight + weight, ..path }).collect()
            }
            Self::Copy(body) => body.extend(input, true, paths, heaviest),
            Self::Concat(terms) => {
                terms.iter().fold(paths, |paths, term| term.extend(input, copies, paths, heaviest))
            }
            Self::Alt(terms) => {
                terms.iter().flat_map(|term| term.extend(input, copies, paths.clone(), heaviest)).collect()
            }
            Self::Repeat(body, operator) => {
                let mut all = if *operator == '+' { BTreeSet::new() } else { paths.clone() };
                let mut open: Vec<(Path, bool)> = paths.into_iter().map(|path| (path, true)).collect();
                while let Some((path, is_first)) = open.pop() {
                    for next in body.extend(input, copies, BTreeSet::from([path.clone()]), heaviest) {
                        // A turn that reads nothing counts only as the one turn of `+` or `?`.
                        if next.at > path.at && *operator != '?' {
                            open.push((next.clone(), false));
                        }
                        if next.at > path.at || is_first && *operator != '*' {
                            all.insert(next);
                        }
                    }
                }
                all
            }
        }
    }
}
