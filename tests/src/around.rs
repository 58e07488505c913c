//! Brute-force matchers for look-around and for near matches, which follow the definitions on a [`Tree`].

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use fastrand::Rng;
use regex_syntax::hir::Hir;

use crate::captures::{Spans, trimmed};
use crate::oracle;
use crate::patterns::pick;
use crate::spans::Spanned;
use crate::trees::Tree;

type Offsets = BTreeSet<usize>;

/// One input, with what is known of it so far.
pub struct BruteForce<'a> {
    input: &'a [u8],
    ascii: bool,
    leaves: RefCell<HashMap<&'static str, Rc<Hir>>>,
    /// For the text of each look-around, where its body matches.
    arounds: RefCell<HashMap<String, Rc<Offsets>>>,
}

impl<'a> BruteForce<'a> {
    /// For patterns that have the option `ascii` or not.
    pub fn new(input: &'a [u8], ascii: bool) -> Self {
        Self { input, ascii, leaves: RefCell::default(), arounds: RefCell::default() }
    }

    /// Every substring that matches one of `trees`.
    pub fn spans(&self, trees: &[Tree], anchored: bool) -> Vec<Spanned> {
        self.each_start(trees, anchored, |tree, start| self.ends(tree, &[start].into()))
    }

    /// The same for substrings that are within so many `errors` of a match. An assertion must be first or last.
    pub fn near_spans(&self, trees: &[Tree], anchored: bool, errors: usize, indels: bool) -> Vec<Spanned> {
        let distance = Distance { text: self, errors, indels };
        self.each_start(trees, anchored, |tree, start| {
            let Tree::Concat(items) = tree else { panic!("a pattern is a sequence") };
            let is_assertion = |item: &&Tree| matches!(item, Tree::Leaf(leaf) if self.leaf(leaf).properties().maximum_len() == Some(0));
            let (first, last) = (items.first().filter(is_assertion), items.last().filter(is_assertion));
            let holds = |assertion: Option<&Tree>, at: usize| assertion.is_none_or(|tree| !self.ends(tree, &[at].into()).is_empty());
            let body = Tree::Concat(items.iter().filter(|item| !is_assertion(item)).cloned().collect());
            let costs = distance.after(&body, distance.with_insertions([(start, 0)].into()));
            costs.into_keys().filter(|&end| holds(first, start) && holds(last, end)).collect()
        })
    }

    fn each_start(
        &self,
        trees: &[Tree],
        anchored: bool,
        ends: impl Fn(&Tree, usize) -> Offsets,
    ) -> Vec<Spanned> {
        let mut spans = Vec::new();
        for (index, tree) in trees.iter().enumerate() {
            for start in 0..if anchored { 1 } else { self.input.len() } {
                spans.extend(ends(tree, start).into_iter().map(|end| (index, start as u64, end as u64)));
            }
        }
        spans
    }

    fn leaf(&self, text: &'static str) -> Rc<Hir> {
        self.leaves.borrow_mut().entry(text).or_insert_with(|| oracle::parse(text, self.ascii).into()).clone()
    }

    /// Where `tree` can end if it starts at one of `starts`.
    pub fn ends(&self, tree: &Tree, starts: &Offsets) -> Offsets {
        match tree {
            _ if starts.is_empty() => Offsets::new(),
            Tree::Leaf(text) => oracle::ends(&self.leaf(text), self.input, starts),
            Tree::Concat(items) => items.iter().fold(starts.clone(), |ends, item| self.ends(item, &ends)),
            Tree::Alt(items) => items.iter().flat_map(|item| self.ends(item, starts)).collect(),
            Tree::Group(body) => self.ends(body, starts),
            Tree::Repeat(body, min, max, _) => {
                let mut fresh = (0..*min).fold(starts.clone(), |ends, _| self.ends(body, &ends));
                let mut all = fresh.clone();
                for _ in *min..max.unwrap_or(usize::MAX) {
                    fresh = &self.ends(body, &fresh) - &all;
                    if fresh.is_empty() {
                        break;
                    }
                    all.extend(&fresh);
                }
                all
            }
            Tree::Around(opening, body) => {
                let known = self.arounds.borrow().get(&tree.to_string()).cloned();
                let places = known.unwrap_or_else(|| {
                    let all = 0..=self.input.len();
                    Rc::new(match opening.starts_with('<') {
                        true => self.ends(body, &all.collect()),
                        false => all.filter(|&at| !self.ends(body, &[at].into()).is_empty()).collect(),
                    })
                });
                self.arounds.borrow_mut().insert(tree.to_string(), places.clone());
                starts.iter().copied().filter(|at| places.contains(at) != opening.ends_with('!')).collect()
            }
        }
    }

    /// The matches that a backtracking engine finds one after another, with their groups. They start only where
    /// `may_start` says.
    pub fn captures(&self, tree: &Tree, may_start: impl Fn(usize) -> bool) -> Vec<Spans> {
        let (mut found, mut from, mut last_end) = (Vec::new(), 0, None);
        let first_from = |from: usize| {
            (from..=self.input.len())
                .filter(|&at| may_start(at))
                .find_map(|start| self.parses(tree, start).into_iter().next().map(|parse| (start, parse)))
        };
        while let Some((start, (end, groups))) = first_from(from) {
            // As in the `regex` crate, no empty match comes right after another match.
            if start < end || last_end != Some(end) {
                found.push([vec![Some(start..end)], groups].concat());
            }
            (from, last_end) = (end + usize::from(start == end), Some(end));
        }
        trimmed(found)
    }

    /// The groups of the best way in which `tree` takes the whole input.
    pub fn whole(&self, tree: &Tree) -> Option<Spans> {
        let (end, groups) = self.parses(tree, 0).into_iter().find(|(end, _)| *end == self.input.len())?;
        trimmed(vec![[vec![Some(0..end)], groups].concat()]).pop()
    }

    /// Each end of `tree` from `start`, with the groups of the best way there, in the order of priority.
    fn parses(&self, tree: &Tree, start: usize) -> Vec<(usize, Spans)> {
        let none = || vec![None; groups(tree)];
        best_for_each_end(match tree {
            Tree::Leaf(_) | Tree::Around(..) => {
                self.ends(tree, &[start].into()).into_iter().map(|end| (end, none())).collect()
            }
            Tree::Group(body) => self
                .parses(body, start)
                .into_iter()
                .map(|(end, inner)| (end, [vec![Some(start..end)], inner].concat()))
                .collect(),
            Tree::Concat(items) => items.iter().fold(vec![(start, Vec::new())], |before, item| {
                let go_on = |(at, own): (usize, Spans)| {
                    self.parses(item, at)
                        .into_iter()
                        .map(move |(end, more)| (end, [own.clone(), more].concat()))
                };
                best_for_each_end(before.into_iter().flat_map(go_on).collect())
            }),
            Tree::Alt(items) => {
                let mut parses = Vec::new();
                for (index, item) in items.iter().enumerate() {
                    let [before, after] = [&items[..index], &items[index + 1..]]
                        .map(|items| vec![None; items.iter().map(groups).sum()]);
                    parses.extend(
                        self.parses(item, start)
                            .into_iter()
                            .map(|(end, own)| (end, [&before[..], &own, &after].concat())),
                    );
                }
                parses
            }
            Tree::Repeat(..) => {
                let mut parses = Vec::new();
                self.turns(tree, (start, 0), none(), &mut BTreeSet::new(), &mut parses);
                parses
            }
        })
    }

    /// Adds the parses of a repeat that has come to `at` in so many `turns`, unless a better one has been `there`.
    fn turns(
        &self,
        repeat: &Tree,
        (at, turns): (usize, usize),
        own: Spans,
        there: &mut BTreeSet<(usize, usize)>,
        parses: &mut Vec<(usize, Spans)>,
    ) {
        let &Tree::Repeat(ref body, min, max, greedy) = repeat else { unreachable!() };
        if !there.insert((at, turns.min(max.unwrap_or(min)))) {
            return;
        }
        parses.extend((turns >= min && !greedy).then(|| (at, own.clone())));
        for (end, newer) in if max == Some(turns) { Vec::new() } else { self.parses(body, at) } {
            let kept = newer.into_iter().zip(&own).map(|(newer, older)| newer.or(older.clone())).collect();
            self.turns(repeat, (end, turns + 1), kept, there, parses);
        }
        parses.extend((turns >= min && greedy).then_some((at, own)));
    }
}

fn best_for_each_end(mut parses: Vec<(usize, Spans)>) -> Vec<(usize, Spans)> {
    let mut seen = Offsets::new();
    parses.retain(|(end, _)| seen.insert(*end));
    parses
}

/// How many groups `tree` has.
fn groups(tree: &Tree) -> usize {
    match tree {
        Tree::Leaf(_) | Tree::Around(..) => 0,
        Tree::Concat(items) | Tree::Alt(items) => items.iter().map(groups).sum(),
        Tree::Repeat(body, ..) => groups(body),
        Tree::Group(body) => 1 + groups(body),
    }
}

/// For each offset, the fewest errors with which it is reached.
type Costs = BTreeMap<usize, usize>;

/// The recurrence of edit distance, on the operators of a pattern.
struct Distance<'a> {
    text: &'a BruteForce<'a>,
    errors: usize,
    indels: bool,
}

impl Distance<'_> {
    fn after_leaf(&self, leaf: &'static str, at: usize) -> Option<usize> {
        self.text.ends(&Tree::Leaf(leaf), &[at].into()).pop_first()
    }

    fn least(&self, costs: impl IntoIterator<Item = (usize, usize)>) -> Costs {
        let mut least = Costs::new();
        for (at, cost) in costs.into_iter().filter(|&(_, cost)| cost <= self.errors) {
            least.entry(at).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
        }
        least
    }

    fn with_insertions(&self, costs: Costs) -> Costs {
        let insert = |&(at, cost): &(usize, usize)| {
            Some((self.after_leaf("(?s:.)", at).filter(|_| self.indels && cost < self.errors)?, cost + 1))
        };
        self.least(costs.into_iter().flat_map(|first| std::iter::successors(Some(first), insert)))
    }

    fn after(&self, tree: &Tree, costs: Costs) -> Costs {
        match tree {
            Tree::Leaf(leaf) => {
                let ways = |(at, cost): (usize, usize)| {
                    let [right, wrong] = [leaf, "(?s:.)"].map(|leaf| self.after_leaf(leaf, at));
                    [
                        right.map(|end| (end, cost)),
                        wrong.map(|end| (end, cost + 1)),
                        self.indels.then_some((at, cost + 1)),
                    ]
                };
                self.with_insertions(self.least(costs.into_iter().flat_map(ways).flatten()))
            }
            Tree::Concat(items) => items.iter().fold(costs, |costs, item| self.after(item, costs)),
            Tree::Alt(items) => self.least(items.iter().flat_map(|item| self.after(item, costs.clone()))),
            Tree::Group(body) => self.after(body, costs),
            Tree::Repeat(body, min, max, _) => {
                let mut all = (0..*min).fold(costs, |costs, _| self.after(body, costs));
                for _ in *min..max.unwrap_or(usize::MAX) {
                    let more = self.least(self.after(body, all.clone()).into_iter().chain(all.clone()));
                    if std::mem::replace(&mut all, more) == all {
                        break;
                    }
                }
                all
            }
            Tree::Around(..) => panic!("a near match has no look-around"),
        }
    }
}

/// About `len` bytes of the letters that random trees have. With `is_text` it is UTF-8.
pub fn input(rng: &mut Rng, len: usize, is_text: bool) -> Vec<u8> {
    let letters = ["a", "a", "a", "b", "b", "c", "1", " ", "\n", "é", "€", "😀"].map(str::as_bytes);
    let (mut input, letters) = (Vec::new(), &letters[..pick(rng, &[5, 9, 12, 12])]);
    while input.len() < len {
        match rng.usize(..40) {
            0 if !is_text => input.extend(pick::<&[u8]>(rng, &[b"\xC3", b"\xA9", b"\xFF", b"\xE2\x82"])),
            // A long run makes the searches for starts leap, and lets a stream drop its history.
            1 => input.extend(pick(rng, &["-", "a", "c"]).repeat(rng.usize(..=len / 2)).bytes()),
            _ => input.extend(pick(rng, letters)),
        }
    }
    input
}
