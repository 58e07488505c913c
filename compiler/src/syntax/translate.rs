//! Walks a pattern's syntax tree: applies flags, splices in fragments, and resolves names.
//!
//! The walk also tracks whether each node can match the empty string, and why, so that the error for
//! `^[0-9]*$` can point at the `*`. After an error it goes on with a stand-in, to find the other errors.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use regex_syntax::ast::{self, Ast, GroupKind, RepetitionKind, RepetitionRange, Span};
use regex_syntax::hir::ErrorKind;

use super::expr::{Around, Expr};
use super::extensions::Parsed;
use super::extent::LeafExtents;
use super::leaves::{Flags, Leaves};
use super::pattern::{CaptureGroup, Empty, Pattern};
use super::plain::Extension;
use super::registers::{BackReferences, ClosedGroup, ResolvedVariable, VariableTable};
use super::{advice, near};
use crate::error::{Diagnostic, Text, suggestion_or};
use crate::ids::{AroundId, Interner, OutputId};
use crate::limits;
use crate::source::{DeclaredOutput, Dialect, Source, Tolerance};

const READS_NO_INPUT: &str = "an assertion reads no input";

/// Translates the patterns of one set, which share their classes, outputs, fragments and variables.
pub(super) struct Translator<'a> {
    source: &'a Source,
    empty: Empty,
    pub(super) outputs: Vec<DeclaredOutput>,
    pub(super) leaves: Leaves,
    pub(super) arounds: Interner<Around>,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) warnings: Vec<Diagnostic>,
    /// Each fragment by name. It is `None` if the fragment has an error, which has been reported.
    fragments: HashMap<&'a str, Option<Rc<Parsed<'a>>>>,
    pub(super) variables: VariableTable<'a>,
    walk: Walk,
}

/// What is kept during the walk of one pattern.
#[derive(Default)]
struct Walk {
    /// The names of the fragments that are being spliced in, from the outermost.
    open: Vec<String>,
    /// The pattern's own output, and that of each mark so far.
    marks: Vec<OutputId>,
    groups: Vec<CaptureGroup>,
    references: BackReferences,
    has_registers: bool,
    may_be_empty: bool,
    /// Whether this walk checks a fragment on its own, which may refer to groups of its users.
    is_fragment: bool,
    /// Whether it is inside a look-around.
    is_in_around: bool,
    /// The levels of recursion, and the nodes so far. Fragments can multiply both, so both have limits.
    depth: u32,
    nodes: usize,
    /// Whether the result is of no use. The cause has been reported.
    failed: bool,
    /// Whether a limit was passed, after which the walk only unwinds.
    stopped: bool,
}

/// The translation of one node.
struct Translated {
    expr: Expr,
    /// If `expr` can match the empty string: the part that is to blame, and a hint for the error.
    empty: Option<(Span, &'static str)>,
}

impl<'a> Translator<'a> {
    /// Starts by checking the variables and fragments of `source`.
    pub(super) fn new(source: &'a Source, empty: Empty) -> Self {
        let mut diagnostics = Vec::new();
        let mut this = Self {
            source,
            empty,
            outputs: source.outputs.clone(),
            leaves: Leaves::new(),
            arounds: Interner::default(),
            variables: VariableTable::new(&source.variables, &mut diagnostics),
            diagnostics,
            warnings: source.warnings_so_far(),
            fragments: HashMap::new(),
            walk: Walk::default(),
        };
        this.parse_fragments();
        this.check_fragments();
        this
    }

    /// `None` means that `diagnostics` says what is wrong with `text`.
    fn parse(&mut self, text: &'a Text) -> Option<Parsed<'a>> {
        let parsed = Parsed::new(text, &self.source.options);
        let mut parsed = parsed.map_err(|diagnostic| self.diagnostics.push(diagnostic)).ok()?;
        self.warnings.append(&mut parsed.warnings);
        Some(parsed)
    }

    fn parse_fragments(&mut self) {
        for (name, text) in &self.source.fragments {
            let parsed = self.parse(text);
            if self.fragments.insert(name, parsed.map(Rc::new)).is_some() {
                self.diagnostics.push(text.diagnostic(format!("the fragment `{name}` is defined twice")));
            }
        }
    }

    /// Walks each fragment on its own, so that one that no pattern uses is checked too.
    fn check_fragments(&mut self) {
        for (name, _) in &self.source.fragments {
            let Some(parsed) = self.fragments[name.as_str()].clone() else { continue };
            self.walk = Walk { open: vec![name.clone()], is_fragment: true, ..Walk::default() };
            self.node(&parsed, &parsed.ast, &mut self.flags(), false);
            if self.walk.failed {
                self.fragments.insert(name, None);
            }
        }
        // Only a use by a pattern declares a mark, or counts as a use of a variable.
        self.outputs.truncate(self.source.outputs.len());
        self.variables.used.clear();
    }

    /// The flags at the start of a pattern.
    fn flags(&self) -> Flags {
        let options = &self.source.options;
        Flags::new(!options.ascii && options.dialect != Dialect::Pcre, options.case_insensitive)
    }

    /// Translates one pattern, which may have its `own` tolerance. `None` means that `diagnostics` says what is
    /// wrong with it.
    pub(super) fn pattern(
        &mut self,
        output: OutputId,
        text: &'a Text,
        own: Option<Tolerance>,
    ) -> Option<Pattern> {
        let parsed = self.parse(text)?;
        self.walk = Walk { marks: vec![output], ..Walk::default() };
        let refuses_empty = self.empty == Empty::Refused;
        let mut flags = self.flags();
        let Translated { expr, empty } = self.node(&parsed, &parsed.ast, &mut flags, refuses_empty);
        if let Some((span, hint)) = empty.filter(|_| refuses_empty) {
            let message = "this pattern can match the empty string, so it has no last byte to report";
            self.refuse(parsed.diagnostic(&span, message, hint));
        }
        if expr.size() > limits::PATTERN_POSITIONS {
            self.too_large(&parsed);
        }
        let mut walk = std::mem::take(&mut self.walk);
        debug_assert!(walk.depth == 0 && walk.open.is_empty(), "the walk leaves all that it enters");
        let has_marks = walk.marks.len() > 1;
        walk.marks.sort_unstable();
        walk.marks.dedup();
        let mut pattern = (!walk.failed).then(|| Pattern {
            expr: Expr::Concat(vec![expr, Expr::Mark(output)]),
            exact: None,
            output,
            outputs: walk.marks,
            groups: walk.groups,
            references: walk.references.slots,
            has_registers: walk.has_registers,
            has_marks,
            may_be_empty: walk.may_be_empty,
            text: text.clone(),
        })?;
        let options = &self.source.options;
        let tolerance = own.or(Tolerance::of(options.mismatches, options.edits).unwrap_or_default());
        if let Some(tolerance) = tolerance.filter(|tolerance| tolerance.errors > 0) {
            let loosened = near::loosen(&mut pattern, tolerance, flags.unicode, &mut self.leaves, options);
            loosened.map_err(|diagnostic| self.diagnostics.push(diagnostic)).ok()?;
        }
        Some(pattern)
    }

    /// Adds a diagnostic, and returns a stand-in for the wrong node.
    fn refuse(&mut self, diagnostic: Diagnostic) -> Translated {
        if !self.walk.stopped {
            self.diagnostics.push(diagnostic);
        }
        self.give_up()
    }

    /// Marks the pattern as failed, and returns a stand-in that causes no further diagnostic.
    fn give_up(&mut self) -> Translated {
        self.walk.failed = true;
        Translated { expr: Expr::Empty, empty: None }
    }

    /// Like [`refuse`](Self::refuse), for a limit: the rest of the pattern is not looked at.
    fn stop(&mut self, diagnostic: Diagnostic) -> Translated {
        let node = self.refuse(diagnostic);
        self.walk.stopped = true;
        node
    }

    fn too_large(&mut self, parsed: &Parsed<'_>) -> Translated {
        let limit = limits::PATTERN_POSITIONS;
        let message = format!("written out, this pattern is over the size limit of {limit} positions");
        self.stop(parsed.diagnostic(parsed.ast.span(), message, ""))
    }

    /// Translates `ast`. A node such as `(?i)` changes `flags` for the nodes after it in the same group.
    /// `at_start` says that all before `ast` can match the empty string, so that a mark here is an error.
    fn node(&mut self, parsed: &Parsed<'a>, ast: &Ast, flags: &mut Flags, at_start: bool) -> Translated {
        self.walk.nodes += 1;
        if self.walk.stopped {
            return self.give_up();
        } else if self.walk.nodes > 2 * limits::PATTERN_POSITIONS {
            return self.too_large(parsed);
        } else if self.walk.depth > limits::NESTING {
            let message = format!(
                "with its fragments, a pattern is over the nesting limit of {} levels",
                limits::NESTING
            );
            return self.stop(parsed.diagnostic(ast.span(), message, ""));
        }
        self.walk.depth += 1;
        let node = match ast {
            Ast::Empty(span) => {
                Translated { expr: Expr::Empty, empty: Some((**span, "there is nothing here")) }
            }
            Ast::Flags(set) => {
                flags.apply(&set.flags);
                Translated { expr: Expr::Empty, empty: Some((set.span, "")) }
            }
            Ast::Group(group) => match parsed.plain.extensions.get(&group.span.start.offset) {
                Some(Extension::Mark(_) | Extension::Reference(_)) if self.walk.is_in_around => {
                    let message = "a look-around cannot have a mark or a back-reference inside it";
                    self.refuse(parsed.diagnostic(&group.span, message, ""))
                }
                Some(&Extension::Around { is_behind, is_negated }) => {
                    self.around(parsed, group, *flags, Around { is_behind, is_negated, body: Expr::Empty })
                }
                Some(Extension::Mark(name)) => self.mark(parsed, group.span, name, at_start),
                Some(Extension::Fragment(name)) => self.fragment(parsed, group.span, name, *flags, at_start),
                Some(Extension::Variable(name)) => self.variable(parsed, group.span, name),
                Some(Extension::Reference(name)) => self.reference(parsed, group.span, name, *flags),
                Some(Extension::Look(look)) => {
                    Translated { expr: Expr::Assert(*look), empty: Some((group.span, READS_NO_INPUT)) }
                }
                None => self.group(parsed, group, *flags, at_start),
            },
            Ast::Concat(concat) => self.concat(parsed, &concat.asts, flags, at_start),
            Ast::Alternation(alternation) => {
                let nodes: Vec<Translated> =
                    alternation.asts.iter().map(|ast| self.node(parsed, ast, flags, at_start)).collect();
                let empty = nodes.iter().find_map(|node| node.empty);
                Translated { expr: Expr::Alt(nodes.into_iter().map(|node| node.expr).collect()), empty }
            }
            Ast::Repetition(repetition) => self.repeat(parsed, repetition, flags, at_start),
            leaf => self.leaf(parsed, leaf, *flags),
        };
        self.walk.depth -= 1;
        node
    }

    /// A literal, a class or an assertion.
    fn leaf(&mut self, parsed: &Parsed<'a>, leaf: &Ast, flags: Flags) -> Translated {
        match self.leaves.translate(&parsed.plain.text, leaf, flags) {
            Ok(expr) => {
                let empty = matches!(expr, Expr::Assert(_)).then(|| (*leaf.span(), READS_NO_INPUT));
                Translated { expr, empty }
            }
            Err(error) => {
                let hint = match error.kind() {
                    ErrorKind::UnicodeNotAllowed => "wrap it in `(?u:...)`".into(),
                    // Such as Go's `\p{^Greek}`. Only the first error asks, as that reads the whole pattern.
                    _ if self.walk.failed => String::new(),
                    _ => advice::or_choose("", &[Dialect::Re2], &parsed.text.text, &self.source.options),
                };
                self.refuse(parsed.diagnostic(error.span(), error.kind(), &hint))
            }
        }
    }

    /// A group that is no extension. It takes `flags` by value, because changes to them end with the
    /// group.
    fn group(
        &mut self,
        parsed: &Parsed<'a>,
        group: &ast::Group,
        mut flags: Flags,
        at_start: bool,
    ) -> Translated {
        let name = match &group.kind {
            GroupKind::NonCapturing(changes) => {
                flags.apply(changes);
                return self.node(parsed, &group.ast, &mut flags, at_start);
            }
            GroupKind::CaptureIndex(number) => parsed.plain.names.get(&(*number as usize)).cloned(),
            GroupKind::CaptureName { name, .. } => Some(name.name.clone()),
        };
        let span = self.span_in_pattern(parsed, &group.span);
        // Where nothing reads groups, the brackets only say what belongs together.
        if self.walk.is_in_around && self.source.options.findings {
            let message = "a group inside a look-around cannot be captured";
            return self.refuse(parsed.diagnostic(&group.span, message, "write `(?:...)`"));
        } else if self.walk.is_in_around {
            self.walk.groups.push(CaptureGroup { name, span });
            return self.node(parsed, &group.ast, &mut flags, at_start);
        }
        self.walk.groups.push(CaptureGroup { name: name.clone(), span });
        let index = self.walk.groups.len();
        let Translated { expr, empty } = self.node(parsed, &group.ast, &mut flags, at_start);
        let name = if parsed.plain.referenced.contains(&index) { Some(index.to_string()) } else { name };
        if let Some(name) = name {
            let leaves = LeafExtents {
                classes: &self.leaves.classes.values,
                // A set that takes stray bytes can have no back-references.
                replaces_strays: false,
                variables: &self.variables.at_run_time,
                references: &self.walk.references.slots,
            };
            let extent = leaves.extent(&expr);
            self.walk.references.closed.push(ClosedGroup { name, number: index, extent });
        }
        Translated { expr: Expr::Group { index, body: Box::new(expr) }, empty }
    }

    /// A look-around. `around` says which kind, and gets its body here.
    fn around(
        &mut self,
        parsed: &Parsed<'a>,
        group: &ast::Group,
        mut flags: Flags,
        around: Around,
    ) -> Translated {
        let was_inside = std::mem::replace(&mut self.walk.is_in_around, true);
        let body = self.node(parsed, &group.ast, &mut flags, false).expr;
        self.walk.is_in_around = was_inside;
        if body.size() > limits::PATTERN_POSITIONS {
            return self.too_large(parsed);
        }
        let id = AroundId::new(self.arounds.intern(&Around { body, ..around }));
        Translated { expr: Expr::Around(id), empty: Some((group.span, READS_NO_INPUT)) }
    }

    /// Where `span` is in the text of the pattern, unless it is in a fragment.
    fn span_in_pattern(&self, parsed: &Parsed<'a>, span: &Span) -> Option<Range<usize>> {
        self.walk.open.is_empty().then(|| parsed.written(span))
    }

    fn concat(&mut self, parsed: &Parsed<'a>, asts: &[Ast], flags: &mut Flags, at_start: bool) -> Translated {
        let mut items = Vec::with_capacity(asts.len());
        let mut all_empty = true;
        let mut culprit = None;
        for ast in asts {
            let node = self.node(parsed, ast, flags, at_start && all_empty);
            all_empty &= node.empty.is_some();
            // Blame the last item that could read input, such as the star in `^[0-9]*$`, or else the
            // first item.
            if culprit.is_none()
                || !matches!(node.expr, Expr::Assert(_) | Expr::Around(_) | Expr::Empty | Expr::Mark(_))
            {
                culprit = node.empty;
            }
            items.push(node.expr);
        }
        Translated { expr: Expr::Concat(items), empty: culprit.filter(|_| all_empty) }
    }

    fn repeat(
        &mut self,
        parsed: &Parsed<'a>,
        repetition: &ast::Repetition,
        flags: &mut Flags,
        at_start: bool,
    ) -> Translated {
        const AT_LEAST_ONCE: &str = "make it at least 1";
        let (min, max, hint) = match repetition.op.kind {
            RepetitionKind::ZeroOrOne => (0, Some(1), "this is optional, and so is all the rest"),
            RepetitionKind::ZeroOrMore => (0, None, "did you mean `+`?"),
            RepetitionKind::OneOrMore => (1, None, ""),
            RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count), AT_LEAST_ONCE),
            RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None, AT_LEAST_ONCE),
            RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max), AT_LEAST_ONCE),
        };
        let body = self.node(parsed, &repetition.ast, flags, at_start);
        if max.unwrap_or(min) > limits::REPEAT_COUNT {
            let message = format!("this is over the repeat limit of {}", limits::REPEAT_COUNT);
            return self.refuse(parsed.diagnostic(&repetition.op.span, message, ""));
        }
        let empty = body.empty.or((min == 0).then_some((repetition.op.span, hint)));
        Translated {
            expr: Expr::Repeat {
                body: Box::new(body.expr),
                min,
                max,
                greedy: repetition.greedy != flags.swap_greed,
            },
            empty,
        }
    }

    /// `(?@name)`
    fn mark(&mut self, parsed: &Parsed<'a>, span: Span, name: &str, at_start: bool) -> Translated {
        let output = match self.outputs.iter().position(|output| output.named && output.name == name) {
            Some(index) => index,
            None if self.source.implicit_marks => {
                self.outputs.push(DeclaredOutput {
                    name: name.into(),
                    span_id: parsed.text.span_id,
                    named: true,
                    excused: false,
                });
                self.outputs.len() - 1
            }
            None => {
                let hint =
                    suggestion_or(name, self.outputs.iter().map(|output| output.name.as_str()), || {
                        format!("declare it in an enum, as `#[mark] {name}`")
                    });
                return self.refuse(parsed.diagnostic(&span, format!("unknown mark `{name}`"), &hint));
            }
        };
        if at_start {
            let message = "this mark can be reached without reading anything, so it has no byte to report";
            return self.refuse(parsed.diagnostic(
                &span,
                message,
                "put something before it that cannot be empty",
            ));
        }
        self.walk.marks.push(OutputId::new(output));
        Translated { expr: Expr::Mark(OutputId::new(output)), empty: Some((span, "a mark reads no input")) }
    }

    /// `(?&name)`: splices the fragment in, under the flags that hold here.
    fn fragment(
        &mut self,
        parsed: &Parsed<'a>,
        span: Span,
        name: &str,
        mut flags: Flags,
        at_start: bool,
    ) -> Translated {
        let Some(fragment) = self.fragments.get(name).cloned() else {
            let hint = suggestion_or(name, self.fragments.keys().copied(), || {
                format!("define it with `#[remealy(define({name} = \"...\"))]`")
            });
            return self.refuse(parsed.diagnostic(&span, format!("unknown fragment `{name}`"), &hint));
        };
        let Some(fragment) = fragment else { return self.give_up() };
        if let Some(depth) = self.source.options.max_depth {
            // Recursion is unrolled `max_depth` times. Any deeper use matches nothing.
            if self.walk.open.iter().filter(|open| *open == name).count() >= depth {
                return Translated { expr: self.leaves.nothing(), empty: None };
            }
        } else if let Some(first) = self.walk.open.iter().position(|open| open == name) {
            let cycle = self.walk.open[first..].join("` uses `");
            // The cycle is reported once, not from each of its members.
            self.fragments.get_mut(name).map(Option::take);
            return self.refuse(parsed.diagnostic(
                &span,
                format!("these fragments form a cycle: `{cycle}` uses `{name}`"),
                "to nest it, set `max_depth`",
            ));
        }
        self.walk.open.push(name.into());
        let node = self.node(&fragment, &fragment.ast, &mut flags, at_start);
        self.walk.open.pop();
        Translated { expr: node.expr, empty: node.empty.map(|_| (span, "this fragment can be empty")) }
    }

    /// `(?$name)`. A variable counts as reading input. If an empty value makes a whole match empty, that
    /// match has no last byte, and is not reported.
    fn variable(&mut self, parsed: &Parsed<'a>, span: Span, name: &str) -> Translated {
        let expr = match self.variables.resolve(name) {
            Ok(ResolvedVariable::Values(values)) => {
                self.walk.may_be_empty |= values.iter().any(Vec::is_empty);
                self.leaves.any_of(values)
            }
            Ok(ResolvedVariable::AtRunTime(index)) => {
                self.walk.has_registers = true;
                Expr::Variable(index)
            }
            Ok(ResolvedVariable::Invalid) => return self.give_up(),
            Err(why) => return self.refuse(parsed.diagnostic(&span, why.message, &why.hint)),
        };
        Translated { expr, empty: None }
    }

    /// `\k<name>`
    fn reference(&mut self, parsed: &Parsed<'a>, span: Span, name: &str, flags: Flags) -> Translated {
        let group = self.walk.references.group(name);
        if group.is_none() && self.walk.is_fragment {
            return Translated { expr: Expr::Empty, empty: None };
        }
        let can_be_empty = group.is_some_and(|group| group.extent.shortest == 0);
        let written = self.span_in_pattern(parsed, &span);
        match self.walk.references.resolve(name, flags, written) {
            Ok(expr) => {
                self.walk.has_registers = true;
                Translated { expr, empty: can_be_empty.then_some((span, "its group can be empty")) }
            }
            Err(why) => self.refuse(parsed.diagnostic(&span, why.message, &why.hint)),
        }
    }
}
