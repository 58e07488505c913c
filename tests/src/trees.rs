//! Random patterns with look-around, as trees. The build script uses this file too.

use std::fmt;

use fastrand::Rng;

/// A pattern. `regex-syntax` has no look-around, so the oracles walk this instead.
#[derive(Clone)]
pub enum Tree {
    /// One class, or one assertion of the `regex` crate.
    Leaf(&'static str),
    /// One after another.
    Concat(Vec<Tree>),
    /// One or the other.
    Alt(Vec<Tree>),
    /// A body, its least and most turns, and whether it is greedy. The body always reads something.
    Repeat(Box<Tree>, usize, Option<usize>, bool),
    /// A group that captures.
    Group(Box<Tree>),
    /// A look-around, with what follows its `(?`.
    Around(&'static str, Box<Tree>),
}

const ASCII: &[&str] = &["a", "a", "b", "b", "c", "[ab]", "[^a]", ".", r"\d", r"\w", r"\s", "(?s:.)"];
const UNICODE: &[&str] = &["a", "a", "b", "é", "€", "[aé]", "[^a]", ".", r"\d", r"\w", "😀"];
const ASSERTIONS: &[&str] = &[r"\b", r"\b", r"\B", "^", "$", "(?m:^)", "(?m:$)"];

/// What a random pattern may have.
#[derive(Clone, Copy)]
pub struct Shape {
    /// Whether it is for the option `ascii`.
    pub ascii: bool,
    /// Whether it may have look-around and assertions.
    pub asserts: bool,
    /// Whether a look-ahead may have a loop, for which the pattern may be refused.
    pub may_wait: bool,
    has_groups: bool,
    has_loops: bool,
}

impl Shape {
    /// With look-around that is sure to be accepted.
    pub fn new(ascii: bool) -> Self {
        Self { ascii, asserts: true, may_wait: false, has_groups: true, has_loops: true }
    }

    /// A pattern that cannot match the empty string.
    pub fn reading(self, rng: &mut Rng) -> Tree {
        let mut items: Vec<Tree> = (0..rng.usize(1..4)).map(|_| self.any(rng, 2)).collect();
        items.insert(rng.usize(..=items.len()), self.solid(rng, 2));
        if self.asserts {
            items.insert([0, items.len(), rng.usize(..=items.len())][rng.usize(..3)], self.around(rng, 2));
        }
        Tree::Concat(items)
    }

    /// Any pattern, at most `depth` levels deep.
    pub fn any(self, rng: &mut Rng, depth: usize) -> Tree {
        match rng.usize(..10) {
            0 if self.asserts => Tree::Leaf(ASSERTIONS[rng.usize(..ASSERTIONS.len())]),
            1..=3 if self.asserts && depth > 0 => self.around(rng, depth - 1),
            4 if depth > 0 => Tree::Alt(vec![self.any(rng, depth - 1), self.any(rng, depth - 1)]),
            5 | 6 if depth > 0 => self.repeat(rng, 0, depth - 1),
            _ => self.solid(rng, depth),
        }
    }

    /// A look-around.
    pub fn around(self, rng: &mut Rng, depth: usize) -> Tree {
        let opening = ["=", "!", "<=", "<!"][rng.usize(..4)];
        let has_loops = opening.starts_with('<') || self.may_wait && rng.bool();
        let inside = Self { has_groups: false, has_loops, ..self };
        Tree::Around(
            opening,
            Tree::Concat((0..rng.usize(1..4)).map(|_| inside.any(rng, depth.min(1))).collect()).into(),
        )
    }

    /// One that always reads something.
    fn solid(self, rng: &mut Rng, depth: usize) -> Tree {
        let leaves = if self.ascii { ASCII } else { UNICODE };
        match rng.usize(..if depth == 0 { 1 } else { 8 }) {
            1 => Tree::Concat(vec![self.solid(rng, depth - 1), self.any(rng, depth - 1)]),
            2 => Tree::Alt(vec![self.solid(rng, depth - 1), self.solid(rng, depth - 1)]),
            3 => self.repeat(rng, 1, depth - 1),
            4 if self.has_groups => Tree::Group(self.solid(rng, depth - 1).into()),
            _ => Tree::Leaf(leaves[rng.usize(..leaves.len())]),
        }
    }

    fn repeat(self, rng: &mut Rng, min: usize, depth: usize) -> Tree {
        let max = (!self.has_loops || rng.bool()).then(|| min + rng.usize(1..3));
        Tree::Repeat(self.solid(rng, depth).into(), min, max, rng.usize(..4) > 0)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Leaf(text) => f.write_str(text),
            Self::Concat(items) => items.iter().try_for_each(|item| item.fmt(f)),
            Self::Alt(items) => {
                write!(f, "(?:{})", items.iter().map(Self::to_string).collect::<Vec<_>>().join("|"))
            }
            Self::Repeat(body, min, max, greedy) => {
                let max = max.map(|max| max.to_string()).unwrap_or_default();
                write!(f, "(?:{body}){{{min},{max}}}{}", if *greedy { "" } else { "?" })
            }
            Self::Group(body) => write!(f, "({body})"),
            Self::Around(opening, body) => write!(f, "(?{opening}{body})"),
        }
    }
}

/// One to three patterns that cannot match the empty string, and whether they are for `ascii`.
pub fn set(seed: u64, may_wait: bool) -> (Vec<Tree>, bool) {
    let rng = &mut Rng::with_seed(seed);
    let shape = Shape { may_wait, ..Shape::new(!seed.is_multiple_of(3)) };
    let count = rng.usize(1..4);
    (
        (0..count).map(|index| Shape { asserts: index == 0 || rng.bool(), ..shape }.reading(rng)).collect(),
        shape.ascii,
    )
}

/// One pattern in the default syntax, which may match the empty string.
pub fn single(seed: u64) -> Tree {
    let (rng, shape) = (&mut Rng::with_seed(seed), Shape::new(false));
    if seed.is_multiple_of(4) {
        Tree::Concat(vec![shape.around(rng, 2), shape.any(rng, 2)])
    } else {
        shape.reading(rng)
    }
}
