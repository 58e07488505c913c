//! The terms of `transducer!`, and their meaning by brute force: every path through the syntax tree
//! is listed, and then those that lose a meeting are struck out. No automaton is built.
//!
//! Two paths *meet* where they enter the same atom at the same offset, and at the end of input.
//! The number of paths can be exponential in the length of the input.

use std::collections::{BTreeSet, HashMap};
use std::fmt;

use fastrand::Rng;
use regex_syntax::hir::{Hir, HirKind};

use crate::{generate, oracle};

/// A transducer's syntax tree. It displays as the text that `transducer!` takes.
#[derive(Clone)]
pub enum Term {
    /// A pattern that is one class or one assertion: its text and its meaning.
    Atom(String, Hir),
    /// `=> "text"`
    Emit(Vec<u8>),
    /// `@ 1`
    Weight(i64),
    /// `copy(a)`
    Copy(Box<Term>),
    /// `a b`
    Concat(Vec<Term>),
    /// `a | b`
    Alt(Vec<Term>),
    /// `a*`, `a+` or `a?`
    Repeat(Box<Term>, char),
    /// `replace { ... }`
    Replace(Vec<Rule>),
}

/// A rule of `replace`.
#[derive(Clone)]
pub struct Rule {
    /// What it matches.
    pub left: Hir,
    /// The transducer that takes the match as its whole input.
    pub right: Term,
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |terms: &[Self], glue| terms.iter().map(Self::to_string).collect::<Vec<_>>().join(glue);
        match self {
            Self::Atom(pattern, _) => write!(f, "{pattern:?}"),
            Self::Emit(output) => match str::from_utf8(output) {
                Ok(text) => write!(f, "=> {text:?}"),
                Err(_) => write!(f, "=> b\"{}\"", output.escape_ascii()),
            },
            Self::Weight(weight) => write!(f, "@ {weight}"),
            Self::Copy(body) => write!(f, "copy({body})"),
            Self::Concat(terms) => write!(f, "({})", joined(terms, " ")),
            Self::Alt(terms) => write!(f, "({})", joined(terms, " | ")),
            Self::Repeat(body, operator) => write!(f, "({body}){operator}"),
            Self::Replace(rules) => {
                let rule = |Rule { left, right }: &Rule| format!("{:?} => ({right}),", left.to_string());
                write!(f, "replace {{ {} }}", rules.iter().map(rule).collect::<String>())
            }
        }
    }
}

impl Term {
    /// The atom with this pattern.
    pub fn atom(pattern: &str) -> Self {
        Self::Atom(pattern.into(), oracle::parse(pattern, false))
    }

    /// A random term over these atoms, of at most `depth` operators inside each other.
    pub fn random(rng: &mut Rng, atoms: &[&str], depth: u32) -> Self {
        let inner = |rng: &mut Rng| Self::random(rng, atoms, depth - 1);
        let term = match if depth == 0 { 0 } else { rng.usize(..10) } {
            0 => Self::atom(atoms[rng.usize(..atoms.len())]),
            1..=3 => Self::Concat(vec![inner(rng), inner(rng)]),
            4..=6 => Self::Alt(vec![inner(rng), inner(rng)]),
            _ => Self::Repeat(Box::new(inner(rng)), ['*', '*', '+', '?'][rng.usize(..4)]),
        };
        let mut terms = vec![if rng.usize(..4) == 0 { Self::Copy(Box::new(term)) } else { term }];
        let emit = Self::Emit(["x", "y", "a", "xx", "ab"][rng.usize(..5)].into());
        for (label, odds) in
            [(emit, if depth == 0 { 2 } else { 8 }), (Self::Weight(rng.i32(-1..=3).into()), 3)]
        {
            if rng.usize(..odds) == 0 {
                terms.insert(if rng.usize(..4) == 0 { 0 } else { terms.len() }, label);
            }
        }
        if terms.len() == 1 { terms.remove(0) } else { Self::Concat(terms) }
    }

    /// Appends an input that is likely to be accepted. Assertions are not heeded.
    pub fn example(&self, rng: &mut Rng, input: &mut Vec<u8>) {
        match self {
            Self::Atom(_, hir) => generate::example(rng, hir, input),
            Self::Emit(_) | Self::Weight(_) => {}
            Self::Copy(body) => body.example(rng, input),
            Self::Concat(terms) => terms.iter().for_each(|term| term.example(rng, input)),
            Self::Alt(terms) => terms[rng.usize(..terms.len())].example(rng, input),
            Self::Repeat(body, operator) => {
                let turns = rng.u8(u8::from(*operator == '+')..=if *operator == '?' { 1 } else { 3 });
                (0..turns).for_each(|_| body.example(rng, input));
            }
            Self::Replace(rules) => {
                for _ in 0..rng.u8(1..4) {
                    rng.choice(rules).into_iter().for_each(|rule| generate::example(rng, &rule.left, input));
                    input.extend(rng.choice(*b" a").filter(|_| rng.bool()));
                }
            }
        }
    }

    /// The outputs of the paths that accept `input` and lose no meeting.
    pub fn outputs(&self, input: &[u8]) -> BTreeSet<Vec<u8>> {
        self.try_outputs(input, usize::MAX).expect("the term has a defined meaning")
    }

    /// As [`Self::outputs`], but `None` if the paths take more than `budget` steps, or if the manual
    /// does not define the outputs. It does not say where paths meet inside a `replace` that is part
    /// of a larger term, or what `copy` makes of one.
    pub fn try_outputs(&self, input: &[u8], budget: usize) -> Option<BTreeSet<Vec<u8>>> {
        if let Self::Replace(rules) = self {
            return Some(BTreeSet::from([apply(rules, input, budget)?]));
        }
        let mut search =
            Search { input, budget, heaviest: HashMap::new(), has_weight: false, has_replace: false };
        let mut paths = search.extend(self, false, BTreeSet::from([Path::default()]))?;
        paths.retain(|path| path.at == input.len());
        let exit = paths.iter().map(|path| path.weight).max();
        paths.retain(|path| {
            Some(path.weight) == exit
                && path.entries.iter().all(|(place, weight)| search.heaviest[place] == *weight)
        });
        (!(search.has_weight && search.has_replace))
            .then(|| paths.into_iter().map(|path| path.output).collect())
    }
}

/// Leftmost-longest replacement by its definition. `right` has a rule's index and its match.
pub fn replaced(patterns: &[Hir], input: &[u8], mut right: impl FnMut(usize, &[u8]) -> Vec<u8>) -> Vec<u8> {
    let (mut output, mut at) = (Vec::new(), 0);
    while at < input.len() {
        let ends = patterns.iter().map(|hir| oracle::ends(hir, input, &BTreeSet::from([at])).pop_last());
        match ends.enumerate().rev().max_by_key(|&(_, end)| end) {
            Some((rule, Some(end))) => {
                output.extend(right(rule, &input[std::mem::replace(&mut at, end)..end]))
            }
            _ => {
                output.push(input[at]);
                at += 1;
            }
        }
    }
    output
}

/// The output of a `replace`, or `None` if [`Term::try_outputs`] gives none for a right side.
fn apply(rules: &[Rule], input: &[u8], budget: usize) -> Option<Vec<u8>> {
    let patterns: Vec<Hir> = rules.iter().map(|rule| rule.left.clone()).collect();
    let mut is_known = true;
    let output = replaced(&patterns, input, |rule, matched| {
        let Some(outputs) = rules[rule].right.try_outputs(matched, budget) else {
            is_known = false;
            return Vec::new();
        };
        assert_eq!(outputs.len(), 1, "a right side has one output for `{}`", matched.escape_ascii());
        outputs.into_iter().flatten().collect()
    });
    is_known.then_some(output)
}

/// Where paths meet: an atom, by its address, and an offset.
type Place = (usize, usize);

/// A path so far.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Path {
    at: usize,
    /// Each place that it entered, with the weight of the epsilon path that led there.
    entries: Vec<(Place, i64)>,
    /// The sum of the weights since the last atom.
    weight: i64,
    output: Vec<u8>,
}

/// The enumeration of the paths on one input.
struct Search<'a> {
    input: &'a [u8],
    /// How many more times a path may be extended.
    budget: usize,
    /// The greatest weight with which any path has entered each place.
    heaviest: HashMap<Place, i64>,
    has_weight: bool,
    has_replace: bool,
}

impl Search<'_> {
    /// Extends `paths` through `term` in every possible manner. `copies` holds inside a `copy`.
    fn extend(&mut self, term: &Term, copies: bool, paths: BTreeSet<Path>) -> Option<BTreeSet<Path>> {
        self.budget = self.budget.checked_sub(paths.len())?;
        Some(match term {
            Term::Atom(_, hir) => paths.into_iter().filter_map(|path| self.read(hir, copies, path)).collect(),
            Term::Emit(text) => paths
                .into_iter()
                .map(|path| Path { output: [&path.output[..], text].concat(), ..path })
                .collect(),
            Term::Weight(weight) => {
                self.has_weight = true;
                paths.into_iter().map(|path| Path { weight: path.weight + weight, ..path }).collect()
            }
            Term::Copy(body) => self.extend(body, true, paths)?,
            Term::Concat(terms) => {
                terms.iter().try_fold(paths, |paths, term| self.extend(term, copies, paths))?
            }
            Term::Alt(terms) => {
                let each = terms.iter().map(|term| self.extend(term, copies, paths.clone()));
                each.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect()
            }
            Term::Repeat(body, operator) => self.repeat(body, *operator, copies, paths)?,
            Term::Replace(_) if copies => return None,
            Term::Replace(rules) => self.replace(rules, &paths)?,
        })
    }

    fn read(&mut self, atom: &Hir, copies: bool, mut path: Path) -> Option<Path> {
        let end = oracle::ends(atom, self.input, &BTreeSet::from([path.at])).pop_first()?;
        if !matches!(atom.kind(), HirKind::Look(_) | HirKind::Empty) {
            let place = (std::ptr::from_ref(atom).addr(), path.at);
            let weight = std::mem::take(&mut path.weight);
            self.heaviest.entry(place).and_modify(|known| *known = weight.max(*known)).or_insert(weight);
            path.entries.push((place, weight));
            path.output.extend(self.input[path.at..end].iter().filter(|_| copies));
        }
        Some(Path { at: end, ..path })
    }

    fn repeat(
        &mut self,
        body: &Term,
        operator: char,
        copies: bool,
        paths: BTreeSet<Path>,
    ) -> Option<BTreeSet<Path>> {
        let mut all = if operator == '+' { BTreeSet::new() } else { paths.clone() };
        let mut open: Vec<(Path, bool)> = paths.into_iter().map(|path| (path, true)).collect();
        while let Some((path, is_first)) = open.pop() {
            for next in self.extend(body, copies, BTreeSet::from([path.clone()]))? {
                // A turn that reads nothing counts only as the one turn of `+` or `?`.
                if next.at > path.at && operator != '?' {
                    open.push((next.clone(), false));
                }
                if next.at > path.at || is_first && operator != '*' {
                    all.insert(next);
                }
            }
        }
        Some(all)
    }

    /// A `replace` inside a larger term reads any stretch, and takes that as its whole input.
    fn replace(&mut self, rules: &[Rule], paths: &BTreeSet<Path>) -> Option<BTreeSet<Path>> {
        self.has_replace = true;
        let mut longer = BTreeSet::new();
        for path in paths {
            for end in path.at..=self.input.len() {
                self.budget = self.budget.checked_sub(end - path.at)?;
                let output = apply(rules, &self.input[path.at..end], self.budget)?;
                longer.insert(Path { at: end, output: [&path.output[..], &output].concat(), ..path.clone() });
            }
        }
        Some(longer)
    }
}
