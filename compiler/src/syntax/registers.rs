//! Variables and back-references: the parts of a pattern that an automaton alone cannot match.

use regex_syntax::ast::Span;

use super::Reference;
use super::expr::{Class, Expr};
use super::extensions::Parsed;
use super::extent::{Extent, LeafExtents};
use super::leaves::Flags;
use super::translate::{Translated, Translator};
use crate::error::{Diagnostic, suggestion};
use crate::limits;
use crate::symbols::SymbolSet;

impl Translator<'_> {
    pub(super) fn extent(&self, expr: &Expr) -> Extent {
        LeafExtents {
            classes: &self.leaves.classes.values,
            variables: &self.variables,
            references: &self.walk.references,
        }
        .extent(expr)
    }

    pub(super) fn declare_variables(&mut self) {
        for (index, variable) in
            self.source.variables.iter().enumerate().filter(|(_, variable)| variable.values.is_none())
        {
            let name = &variable.name;
            let is_field = syn::parse_str::<syn::Ident>(&format!("r#{name}"))
                .is_ok_and(|field| field.to_string()[2..] == *name);
            let message = if !is_field {
                format!(
                    "`{}` cannot be the name of a variable, which is a field in Rust",
                    crate::error::printable(name)
                )
            } else if self.source.variables[..index].iter().any(|other| other.name == *name) {
                format!("the variable `{name}` is declared twice")
            } else if !(1..=limits::VARIABLE_BYTES).contains(&variable.capacity) {
                format!(
                    "the capacity of `{name}` must be from 1 to the limit of {} bytes",
                    limits::VARIABLE_BYTES
                )
            } else if self.variables.len() == limits::VARIABLES {
                format!("`{name}` is over the limit of {} variables", limits::VARIABLES)
            } else {
                self.variables.push(variable.clone());
                continue;
            };
            self.diagnostics.push(Diagnostic { span_id: variable.span_id, message });
        }
    }

    pub(super) fn check_variables_are_used(&mut self) {
        for variable in
            self.source.variables.iter().filter(|variable| !self.used_variables.contains(&variable.name))
        {
            let message = format!(
                "no pattern uses the variable `{0}`: write `(?${0})` in one",
                crate::error::printable(&variable.name)
            );
            self.diagnostics.push(Diagnostic { span_id: variable.span_id, message });
        }
    }

    /// A variable counts as reading input. If an empty value makes a whole match empty, that
    /// match has no last byte, and is not reported.
    pub(super) fn variable(&mut self, parsed: &Parsed<'_>, span: Span, name: &str) -> Translated {
        let declared = &self.source.variables;
        let Some(variable) = declared.iter().find(|variable| variable.name == name) else {
            let mut hint = suggestion(name, declared.iter().map(|variable| variable.name.as_str()));
            if hint.is_empty() {
                hint = format!(
                    "declare it with `#[remealy(variables({name} = 32))]`, or pass `--var {name}=VALUE`"
                );
            }
            return self.refuse(parsed.diagnostic(&span, format!("unknown variable `{name}`"), &hint));
        };
        self.used_variables.push(name.into());
        let expr = match (&variable.values, self.variables.iter().position(|variable| variable.name == name))
        {
            (Some(values), _) => {
                self.walk.has_empty_value |= values.iter().any(Vec::is_empty);
                let nothing = Expr::Class(self.leaves.intern(&Class::Bytes(SymbolSet::EMPTY)));
                Expr::Alt(
                    values
                        .iter()
                        .map(|value| self.literal(value))
                        .chain(values.is_empty().then_some(nothing))
                        .collect(),
                )
            }
            (None, Some(index)) => Expr::Variable(index),
            (None, None) => return self.give_up(),
        };
        self.walk.has_registers |= variable.values.is_none();
        Translated { expr, empty: None }
    }

    fn literal(&mut self, bytes: &[u8]) -> Expr {
        let of_char = |c: char| {
            if c.is_ascii() { Class::Bytes(SymbolSet::single(c as u8)) } else { Class::Chars(vec![(c, c)]) }
        };
        let of_byte = |&byte: &u8| Class::Bytes(SymbolSet::single(byte));
        let classes = bytes
            .utf8_chunks()
            .flat_map(|chunk| chunk.valid().chars().map(of_char).chain(chunk.invalid().iter().map(of_byte)));
        Expr::Concat(classes.map(|class| Expr::Class(self.leaves.intern(&class))).collect())
    }

    pub(super) fn reference(
        &mut self,
        parsed: &Parsed<'_>,
        span: Span,
        name: &str,
        flags: Flags,
    ) -> Translated {
        let refusal = |message: String, hint: &str| parsed.diagnostic(&span, message, hint);
        let Some(&(_, group, extent)) = self.walk.closed.iter().rfind(|(closed, ..)| closed == name) else {
            if self.walk.is_fragment {
                return Translated { expr: Expr::Empty, empty: None };
            }
            let hint = suggestion(name, self.walk.closed.iter().map(|(closed, ..)| closed.as_str()));
            return self.refuse(refusal(
                format!("no group named `{name}` is closed before this back-reference"),
                &hint,
            ));
        };
        let Some(longest) = extent.longest.filter(|&longest| longest <= limits::GROUP_BYTES) else {
            let message = format!(
                "a scanner has to remember the group `{name}`, which can be longer than the limit of {} bytes",
                limits::GROUP_BYTES
            );
            return self.refuse(refusal(message, "bound its repeats, as in `{1,30}` for `+`"));
        };
        if flags.case_insensitive && flags.unicode {
            let hint =
                format!("write `(?-u:\\k<{name}>)` for that, or `(?-i:\\k<{name}>)` for the same case");
            return self.refuse(refusal("a back-reference can ignore only ASCII case".into(), &hint));
        }
        let slot = self
            .walk
            .references
            .iter()
            .position(|reference| reference.group == group)
            .unwrap_or(self.walk.references.len());
        if slot == limits::REFERENCED_GROUPS {
            return self.refuse(refusal(
                format!("this is over the limit of {slot} groups that one pattern refers back to"),
                "",
            ));
        }
        if slot == self.walk.references.len() {
            let (texts, span) = (
                extent.texts.saturating_mul(longest as u64).saturating_add(2),
                self.walk.open.is_empty().then(|| parsed.written(&span)),
            );
            self.walk.references.push(Reference { group, longest, texts, span });
        }
        self.walk.has_registers = true;
        let empty = (extent.shortest == 0).then_some((span, "its group can be empty"));
        Translated { expr: Expr::Reference { group, slot, any_case: flags.case_insensitive }, empty }
    }
}
