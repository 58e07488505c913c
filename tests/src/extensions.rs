//! A brute-force matcher for patterns with marks, fragments, variables, back-references and
//! comments, which no outside engine takes. It shares no code with remealy.
//!
//! It follows the definition of each operator on sets of runs, from one start at a time. A run has
//! the text of its groups, so the cost is a high power of the input's length: keep that short.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use regex_syntax::ast::{self, Ast, ErrorKind, GroupKind};
use regex_syntax::hir::Hir;

use crate::leaves::{Flags, turns};
use crate::spans::Spanned;
use crate::{generate, oracle};

/// A pattern's syntax tree, with its fragments spliced in.
pub enum Tree {
    /// A pattern without extensions.
    Plain(Hir),
    /// Reports the output of this index.
    Mark(usize),
    /// Any one value of the variable of this index.
    Variable(usize),
    /// A group with this number, which remembers the text that it read last.
    Group(usize, Box<Tree>),
    /// The text of a group again. It fails if the group has not taken part.
    Reference {
        /// The number of the group.
        group: usize,
        /// Whether ASCII case is ignored.
        any_case: bool,
    },
    /// Each in turn.
    Concat(Vec<Tree>),
    /// Any one. With no choices, it matches nothing.
    Alt(Vec<Tree>),
    /// The body, from the first number of times to the second.
    Repeat(Box<Tree>, u32, Option<u32>),
}

/// The values of each variable.
pub type Values = [Vec<Vec<u8>>];

/// The text of each group that has taken part, by its number.
type Groups = BTreeMap<usize, Vec<u8>>;

/// The offset that a path has reached, and its groups.
type Run = (usize, Groups);

impl Tree {
    /// Every substring that matches, as the output `pattern`, and every one that leads to a mark.
    /// Empty ones are left out, as they have no last byte to report.
    pub fn matches(&self, pattern: usize, input: &[u8], values: &Values) -> Vec<Spanned> {
        let from = |start: usize| {
            let mut search = Search { input, values, reports: BTreeSet::new() };
            let runs = search.after(self, BTreeSet::from([(start, Groups::new())]));
            search.report(pattern, &runs);
            let reports = search.reports.into_iter().filter(move |&(_, end)| start < end);
            reports.map(move |(output, end)| (output, start as u64, end as u64))
        };
        (0..input.len()).flat_map(from).collect()
    }

    /// Appends a text that is likely to match. Assertions are not heeded.
    pub fn example(&self, rng: &mut Rng, values: &Values, text: &mut Vec<u8>) {
        self.example_with(rng, values, &mut Groups::new(), text);
    }

    fn example_with(&self, rng: &mut Rng, values: &Values, groups: &mut Groups, text: &mut Vec<u8>) {
        match self {
            Self::Plain(hir) => generate::example(rng, hir, text),
            Self::Mark(_) => {}
            Self::Variable(variable) => text.extend(rng.choice(&values[*variable]).into_iter().flatten()),
            Self::Group(group, body) => {
                let start = text.len();
                body.example_with(rng, values, groups, text);
                groups.insert(*group, text[start..].into());
            }
            Self::Reference { group, .. } => {
                let again = groups.get(group).cloned().unwrap_or_default();
                text.extend(if rng.u8(..4) == 0 { again.to_ascii_uppercase() } else { again });
            }
            Self::Concat(trees) => trees.iter().for_each(|tree| tree.example_with(rng, values, groups, text)),
            Self::Alt(trees) => {
                rng.choice(trees).into_iter().for_each(|tree| tree.example_with(rng, values, groups, text));
            }
            Self::Repeat(body, least, most) => {
                (0..rng.u32(*least..=most.unwrap_or(least + 2)))
                    .for_each(|_| body.example_with(rng, values, groups, text));
            }
        }
    }
}

/// The search from one start.
struct Search<'a> {
    input: &'a [u8],
    values: &'a Values,
    /// Each output that has been reached, with its end.
    reports: BTreeSet<(usize, usize)>,
}

impl Search<'_> {
    fn report(&mut self, output: usize, runs: &BTreeSet<Run>) {
        self.reports.extend(runs.iter().map(|&(end, _)| (output, end)));
    }

    /// The runs that come out of `tree` if `runs` go in.
    fn after(&mut self, tree: &Tree, runs: BTreeSet<Run>) -> BTreeSet<Run> {
        let Self { input, values, .. } = *self;
        let step = |ends: &dyn Fn(usize, &Groups) -> Vec<usize>| {
            let moved = runs
                .iter()
                .flat_map(|(at, groups)| ends(*at, groups).into_iter().map(move |end| (end, groups.clone())));
            moved.collect()
        };
        let end_of = |text: &[u8], at: usize, any_case: bool| {
            let here = input.get(at..at + text.len())?;
            (here == text || any_case && here.eq_ignore_ascii_case(text)).then_some(at + text.len())
        };
        match tree {
            Tree::Plain(hir) => step(&|at, _| oracle::ends(hir, input, &[at].into()).into_iter().collect()),
            Tree::Variable(variable) => {
                step(&|at, _| values[*variable].iter().filter_map(|value| end_of(value, at, false)).collect())
            }
            Tree::Reference { group, any_case } => step(&|at, groups| {
                groups.get(group).and_then(|text| end_of(text, at, *any_case)).into_iter().collect()
            }),
            Tree::Mark(output) => {
                self.report(*output, &runs);
                runs
            }
            Tree::Group(group, body) => {
                let mut captured = BTreeSet::new();
                for run @ (start, _) in &runs {
                    for (end, mut groups) in self.after(body, BTreeSet::from([run.clone()])) {
                        groups.insert(*group, input[*start..end].into());
                        captured.insert((end, groups));
                    }
                }
                captured
            }
            Tree::Concat(trees) => trees.iter().fold(runs, |runs, tree| self.after(tree, runs)),
            Tree::Alt(trees) => trees.iter().flat_map(|tree| self.after(tree, runs.clone())).collect(),
            Tree::Repeat(body, least, most) => {
                let mut fresh = (0..*least).fold(runs, |runs, _| self.after(body, runs));
                let (mut all, mut count) = (fresh.clone(), *least);
                while !fresh.is_empty() && Some(count) != *most {
                    fresh = self.after(body, fresh);
                    fresh.retain(|run| all.insert(run.clone()));
                    count += 1;
                }
                all
            }
        }
    }
}

/// What the patterns of one set can name, and its options.
pub struct Scope<'a> {
    /// Whether the option `ascii` is on.
    pub ascii: bool,
    /// The name and the pattern of each fragment.
    pub fragments: &'a [(&'a str, &'a str)],
    /// How many levels deep a fragment may stand inside itself.
    pub max_depth: usize,
    /// The names of the variables, by index.
    pub variables: &'a [&'a str],
    /// The index of each mark among the outputs, by its name.
    pub marks: BTreeMap<&'a str, usize>,
}

impl Scope<'_> {
    /// The tree of `pattern`, or `None` if it is malformed or names something unknown.
    pub fn parse(&self, pattern: &str) -> Option<Tree> {
        let mut reader = Reader { scope: self, open_fragments: Vec::new(), closed_groups: Vec::new() };
        reader.pattern(pattern, Flags { ascii: self.ascii, ..Flags::default() })
    }
}

/// The start of the name of a group that stands for an extension. Its index follows.
const PLACEHOLDER: &str = "__extension";

/// An extension as it is written: the third character of `(?@`, `(?&`, `(?$` or `\k<`, and a name.
type Extension = (u8, String);

/// Parses `pattern` with an empty named group in place of each extension, and without comments.
///
/// Extensions are errors to `regex-syntax`, so its errors say where they are. That needs no second
/// opinion on what is escaped or inside a class.
fn parse_with_placeholders(pattern: &str) -> Option<(Ast, Vec<Extension>)> {
    let (mut pattern, mut extensions) = (pattern.to_owned(), Vec::new());
    loop {
        let error = match ast::parse::Parser::new().parse(&pattern) {
            Ok(ast) => return Some((ast, extensions)),
            Err(error) => error,
        };
        let at = error.span().start.offset;
        let (start, closing) = match error.kind() {
            ErrorKind::FlagUnrecognized if pattern[..at].ends_with("(?") => (at - "(?".len(), ')'),
            ErrorKind::EscapeUnrecognized if pattern[at..].starts_with(r"\k<") => (at, '>'),
            _ => return None,
        };
        let end = start + pattern[start..].find(closing)?;
        let (sign, name) = (pattern.as_bytes()[start + 2], pattern.get(start + 3..end)?.to_owned());
        let placeholder =
            if sign == b'#' { String::new() } else { format!("(?<{PLACEHOLDER}{}>)", extensions.len()) };
        pattern.replace_range(start..=end, &placeholder);
        extensions.push((sign, name));
    }
}

/// Reads one pattern and the fragments that it names.
struct Reader<'a> {
    scope: &'a Scope<'a>,
    /// The fragments being spliced, from the outermost.
    open_fragments: Vec<String>,
    /// The name of each named group so far, by number. A back-reference means the last of its name.
    closed_groups: Vec<String>,
}

impl Reader<'_> {
    fn pattern(&mut self, pattern: &str, mut flags: Flags) -> Option<Tree> {
        let (ast, extensions) = parse_with_placeholders(pattern)?;
        self.tree(&ast, &extensions, &mut flags)
    }

    fn tree(&mut self, ast: &Ast, extensions: &[Extension], flags: &mut Flags) -> Option<Tree> {
        let mut each =
            |asts: &[Ast]| asts.iter().map(|ast| self.tree(ast, extensions, flags)).collect::<Option<_>>();
        Some(match ast {
            Ast::Concat(concat) => Tree::Concat(each(&concat.asts)?),
            Ast::Alternation(alternation) => Tree::Alt(each(&alternation.asts)?),
            Ast::Repetition(repetition) => {
                let (least, most) = turns(repetition);
                Tree::Repeat(self.tree(&repetition.ast, extensions, flags)?.into(), least, most)
            }
            Ast::Flags(set) => {
                flags.changes.push(set.flags.clone());
                Tree::Plain(Hir::empty())
            }
            Ast::Group(group) => {
                let body = self.tree(&group.ast, extensions, &mut flags.inside(group))?;
                let GroupKind::CaptureName { name, .. } = &group.kind else { return Some(body) };
                if let Some(index) = name.name.strip_prefix(PLACEHOLDER) {
                    return self.extension(extensions.get(index.parse::<usize>().ok()?)?, flags);
                }
                self.closed_groups.push(name.name.clone());
                Tree::Group(self.closed_groups.len() - 1, body.into())
            }
            leaf => Tree::Plain(flags.leaf(leaf)?),
        })
    }

    fn extension(&mut self, (sign, name): &Extension, flags: &Flags) -> Option<Tree> {
        match sign {
            b'@' => self.scope.marks.get(name.as_str()).copied().map(Tree::Mark),
            b'$' => self.scope.variables.iter().position(|known| known == name).map(Tree::Variable),
            b'<' => {
                let group = self.closed_groups.iter().rposition(|closed| closed == name)?;
                Some(Tree::Reference { group, any_case: flags.ignores_case() })
            }
            b'&' => self.fragment(name, flags),
            _ => None,
        }
    }

    fn fragment(&mut self, name: &str, flags: &Flags) -> Option<Tree> {
        let &(_, pattern) = self.scope.fragments.iter().find(|&&(known, _)| known == name)?;
        if self.open_fragments.iter().filter(|&open| open == name).count() >= self.scope.max_depth {
            return Some(Tree::Alt(Vec::new()));
        }
        self.open_fragments.push(name.into());
        let tree = self.pattern(pattern, flags.clone());
        self.open_fragments.pop();
        tree
    }
}
