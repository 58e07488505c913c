//! Walks a pattern's syntax tree: applies flags, splices fragments, and resolves marks.

use std::collections::HashMap;
use std::rc::Rc;

use regex_syntax::ast::{self, Ast, GroupKind, RepetitionKind, RepetitionRange, Span};
use regex_syntax::hir::ErrorKind;

use super::expr::{Class, Expr};
use super::extensions::{Extension, ExtensionKind, Parsed};
use super::extent::Extent;
use super::leaves::{Flags, Leaves};
use super::{CaptureGroup, Empty, Pattern, Reference};
use crate::error::{Diagnostic, Text, suggestion};
use crate::ids::OutputId;
use crate::limits;
use crate::source::{DeclaredOutput, Source, Variable};
use crate::symbols::SymbolSet;

pub(super) struct Translator<'a> {
    pub(super) source: &'a Source,
    empty: Empty,
    pub(super) outputs: Vec<DeclaredOutput>,
    pub(super) leaves: Leaves,
    pub(super) diagnostics: Vec<Diagnostic>,
    /// Each fragment, unless it has a mistake.
    fragments: HashMap<&'a str, Option<Rc<Parsed<'a>>>>,
    /// The variables that are bound at run time, and the names of all that have been used.
    pub(super) variables: Vec<Variable>,
    pub(super) used_variables: Vec<String>,
    pub(super) walk: Walk,
}

/// What is kept during the walk of one pattern.
#[derive(Default)]
pub(super) struct Walk {
    /// The fragments being spliced, from the outermost.
    pub(super) open: Vec<String>,
    marks: Vec<OutputId>,
    groups: Vec<CaptureGroup>,
    /// The named groups that have been closed, with their numbers.
    pub(super) closed: Vec<(String, usize, Extent)>,
    pub(super) references: Vec<Reference>,
    pub(super) has_registers: bool,
    pub(super) has_empty_value: bool,
    /// Whether this is a fragment on its own, which may refer to groups of its users.
    pub(super) is_fragment: bool,
    depth: u32,
    nodes: usize,
    /// Whether the result is of no use. The cause has been reported.
    failed: bool,
    /// Whether a limit was passed, after which the walk only unwinds.
    stopped: bool,
}

/// An expression, and if it can match the empty string, what makes it so and a hint.
pub(super) struct Translated {
    pub(super) expr: Expr,
    pub(super) empty: Option<(Span, &'static str)>,
}

impl<'a> Translator<'a> {
    pub(super) fn new(source: &'a Source, empty: Empty) -> Self {
        let (outputs, leaves, walk) = (source.outputs.clone(), Leaves::new(), Walk::default());
        let mut this = Self {
            source,
            empty,
            outputs,
            leaves,
            diagnostics: Vec::new(),
            fragments: HashMap::new(),
            variables: Vec::new(),
            used_variables: Vec::new(),
            walk,
        };
        this.declare_variables();
        for (name, text) in &source.fragments {
            let parsed = Parsed::new(text).map_err(|diagnostic| this.diagnostics.push(diagnostic)).ok();
            if this.fragments.insert(name, parsed.map(Rc::new)).is_some() {
                this.diagnostics.push(text.diagnostic(format!("the fragment `{name}` is defined twice")));
            }
        }
        // Each is walked once on its own, so that one that nothing uses is checked too.
        for (name, _) in &source.fragments {
            let Some(parsed) = this.fragments[name.as_str()].clone() else { continue };
            this.walk = Walk { open: vec![name.clone()], is_fragment: true, ..Walk::default() };
            this.node(&parsed, &parsed.ast, &mut this.flags(), false);
            if this.walk.failed {
                this.fragments.insert(name, None);
            }
        }
        this.outputs.truncate(source.outputs.len());
        this.used_variables.clear();
        this
    }

    fn flags(&self) -> Flags {
        Flags::new(!self.source.options.ascii, self.source.options.case_insensitive)
    }

    /// The pattern, or `None` after noting its mistakes.
    pub(super) fn pattern(&mut self, output: OutputId, text: &'a Text) -> Option<Pattern> {
        let parsed = Parsed::new(text).map_err(|diagnostic| self.diagnostics.push(diagnostic)).ok()?;
        self.walk = Walk { marks: vec![output], ..Walk::default() };
        let refuses_empty = self.empty == Empty::Refused;
        let Translated { expr, empty } = self.node(&parsed, &parsed.ast, &mut self.flags(), refuses_empty);
        if let Some((span, hint)) = empty.filter(|_| refuses_empty) {
            let message = "this pattern can match the empty string, so it has no last byte to report";
            self.refuse(parsed.diagnostic(&span, message, hint));
        }
        if expr.size() > limits::PATTERN_POSITIONS {
            self.too_large(&parsed);
        }
        let Walk { marks: mut outputs, groups, references, has_registers, has_empty_value, failed, .. } =
            std::mem::take(&mut self.walk);
        let (expr, has_marks, text) =
            (Expr::Concat(vec![expr, Expr::Mark(output)]), outputs.len() > 1, text.clone());
        outputs.sort_unstable();
        outputs.dedup();
        (!failed).then_some(Pattern {
            expr,
            output,
            outputs,
            groups,
            references,
            has_registers,
            has_marks,
            has_empty_value,
            text,
        })
    }

    /// Notes a mistake. The node stands in for what was wrong, and causes no further mistake.
    pub(super) fn refuse(&mut self, diagnostic: Diagnostic) -> Translated {
        if !self.walk.stopped {
            self.diagnostics.push(diagnostic);
        }
        self.give_up()
    }

    pub(super) fn give_up(&mut self) -> Translated {
        self.walk.failed = true;
        Translated { expr: Expr::Empty, empty: None }
    }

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

    /// `at_start` says whether all before `ast` can match the empty string.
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
            Ast::Group(group) => match parsed.extensions.get(&group.span.start.offset) {
                Some(Extension { kind: ExtensionKind::Mark, name }) => {
                    self.mark(parsed, group.span, name, at_start)
                }
                Some(Extension { kind: ExtensionKind::Fragment, name }) => {
                    self.fragment(parsed, group.span, name, *flags, at_start)
                }
                Some(Extension { kind: ExtensionKind::Variable, name }) => {
                    self.variable(parsed, group.span, name)
                }
                Some(Extension { kind: ExtensionKind::Reference, name }) => {
                    self.reference(parsed, group.span, name, *flags)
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

    fn leaf(&mut self, parsed: &Parsed<'a>, leaf: &Ast, flags: Flags) -> Translated {
        match self.leaves.translate(&parsed.plain, leaf, flags) {
            Ok(expr) => {
                let empty =
                    matches!(expr, Expr::Assert(_)).then(|| (*leaf.span(), "an assertion reads no input"));
                Translated { expr, empty }
            }
            Err(error) => {
                let hint = match error.kind() {
                    ErrorKind::UnicodeNotAllowed => "wrap it in `(?u:...)`",
                    _ => "",
                };
                self.refuse(parsed.diagnostic(error.span(), error.kind(), hint))
            }
        }
    }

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
            GroupKind::CaptureIndex(_) => None,
            GroupKind::CaptureName { name, .. } => Some(name.name.clone()),
        };
        let span = (self.walk.open.is_empty()).then(|| parsed.written(&group.span));
        self.walk.groups.push(CaptureGroup { name: name.clone(), span });
        let index = self.walk.groups.len();
        let Translated { expr, empty } = self.node(parsed, &group.ast, &mut flags, at_start);
        if let Some(name) = name {
            self.walk.closed.push((name, index, self.extent(&expr)));
        }
        Translated { expr: Expr::Group { index, body: Box::new(expr) }, empty }
    }

    fn concat(&mut self, parsed: &Parsed<'a>, asts: &[Ast], flags: &mut Flags, at_start: bool) -> Translated {
        let (mut items, mut all_empty, mut culprit) = (Vec::with_capacity(asts.len()), true, None);
        for ast in asts {
            let node = self.node(parsed, ast, flags, at_start && all_empty);
            all_empty &= node.empty.is_some();
            // In `^[0-9]*$` the star is what to point at.
            if culprit.is_none() || !matches!(node.expr, Expr::Assert(_) | Expr::Empty | Expr::Mark(_)) {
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
                let mut hint = suggestion(name, self.outputs.iter().map(|output| output.name.as_str()));
                if hint.is_empty() {
                    hint = format!("declare it in an enum, as `#[mark] {name}`");
                }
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

    fn fragment(
        &mut self,
        parsed: &Parsed<'a>,
        span: Span,
        name: &str,
        mut flags: Flags,
        at_start: bool,
    ) -> Translated {
        let Some(fragment) = self.fragments.get(name).cloned() else {
            let mut hint = suggestion(name, self.fragments.keys().copied());
            if hint.is_empty() {
                hint = format!("define it with `#[remealy(define({name} = \"...\"))]`");
            }
            return self.refuse(parsed.diagnostic(&span, format!("unknown fragment `{name}`"), &hint));
        };
        let Some(fragment) = fragment else { return self.give_up() };
        if let Some(depth) = self.source.options.max_depth {
            if self.walk.open.iter().filter(|open| *open == name).count() >= depth {
                return Translated {
                    expr: Expr::Class(self.leaves.intern(&Class::Bytes(SymbolSet::EMPTY))),
                    empty: None,
                };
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
}
