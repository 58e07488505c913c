//! Checks variables and back-references: the parts of a pattern that an automaton alone cannot match.
//!
//! `(?$name)` matches a value that is bound at run time, and `\k<name>` repeats the text of a group. The
//! register VM runs both without allocating, so each needs a bound on its length at compile time.

use std::ops::Range;

use super::expr::Expr;
use super::extent::Extent;
use super::leaves::Flags;
use super::pattern::Reference;
use crate::error::{Diagnostic, printable, suggestion, suggestion_or};
use crate::limits;
use crate::source::Variable;

/// Why a variable or a back-reference is refused. The caller knows where it stands.
pub(super) struct Objection {
    pub(super) message: String,
    pub(super) hint: String,
}

/// The variables of a set, while its patterns are translated.
pub(super) struct VariableTable<'a> {
    declared: &'a [Variable],
    /// The valid variables whose values are not known yet. [`Expr::Variable`] indexes into these.
    pub(super) at_run_time: Vec<Variable>,
    /// The name in each `(?$name)` so far.
    pub(super) used: Vec<String>,
}

/// What `(?$name)` stands for.
pub(super) enum ResolvedVariable<'a> {
    /// Values that are known at compile time.
    Values(&'a [Vec<u8>]),
    /// An index into [`VariableTable::at_run_time`].
    AtRunTime(usize),
    /// The declaration has an error, which has been reported.
    Invalid,
}

/// Whether generated Rust can have a field of this name.
#[cfg(feature = "macros")]
fn is_field(name: &str) -> bool {
    syn::parse_str::<syn::Ident>(&format!("r#{name}")).is_ok_and(|field| field.to_string()[2..] == *name)
}

/// No Rust is generated.
#[cfg(not(feature = "macros"))]
fn is_field(_: &str) -> bool {
    true
}

impl<'a> VariableTable<'a> {
    /// Checks each variable that is bound at run time.
    pub(super) fn new(declared: &'a [Variable], diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut table = Self { declared, at_run_time: Vec::new(), used: Vec::new() };
        for (index, variable) in declared.iter().enumerate().filter(|(_, variable)| variable.values.is_none())
        {
            match table.check(variable, &declared[..index]) {
                Ok(()) => table.at_run_time.push(variable.clone()),
                Err(message) => diagnostics.push(Diagnostic { span_id: variable.span_id, message }),
            }
        }
        table
    }

    fn check(&self, variable: &Variable, earlier: &[Variable]) -> Result<(), String> {
        let name = &variable.name;
        if !is_field(name) {
            Err(format!("`{}` cannot be the name of a variable, which is a field in Rust", printable(name)))
        } else if earlier.iter().any(|other| other.name == *name) {
            Err(format!("the variable `{name}` is declared twice"))
        } else if !(1..=limits::VARIABLE_BYTES).contains(&variable.capacity) {
            let limit = limits::VARIABLE_BYTES;
            Err(format!("the capacity of `{name}` must be from 1 to the limit of {limit} bytes"))
        } else if self.at_run_time.len() == limits::VARIABLES {
            Err(format!("`{name}` is over the limit of {} variables", limits::VARIABLES))
        } else {
            Ok(())
        }
    }

    /// Looks up `(?$name)`, and notes that the variable is used.
    pub(super) fn resolve(&mut self, name: &str) -> Result<ResolvedVariable<'a>, Objection> {
        let Some(variable) = self.declared.iter().find(|variable| variable.name == name) else {
            let hint =
                suggestion_or(name, self.declared.iter().map(|variable| variable.name.as_str()), || {
                    format!(
                        "declare it with `#[remealy(variables({name} = 32))]`, or pass `--var {name}=VALUE`"
                    )
                });
            return Err(Objection { message: format!("unknown variable `{name}`"), hint });
        };
        self.used.push(name.into());
        if let Some(values) = &variable.values {
            return Ok(ResolvedVariable::Values(values));
        }
        let index = self.at_run_time.iter().position(|variable| variable.name == name);
        Ok(index.map_or(ResolvedVariable::Invalid, ResolvedVariable::AtRunTime))
    }

    /// A diagnostic for each variable that no pattern has used.
    pub(super) fn unused(&self) -> impl Iterator<Item = Diagnostic> {
        self.declared.iter().filter(|variable| !self.used.contains(&variable.name)).map(|variable| {
            let name = printable(&variable.name);
            let message = format!("no pattern uses the variable `{name}`: write `(?${name})` in one");
            Diagnostic { span_id: variable.span_id, message }
        })
    }
}

/// The groups that a back-reference can name, while one pattern is translated.
#[derive(Default)]
pub(super) struct BackReferences {
    /// The named groups whose closing bracket has been passed.
    pub(super) closed: Vec<ClosedGroup>,
    /// The groups that have been referred back to, by the slot of their register.
    pub(super) slots: Vec<Reference>,
}

pub(super) struct ClosedGroup {
    pub(super) name: String,
    pub(super) number: usize,
    pub(super) extent: Extent,
}

impl BackReferences {
    /// The group that `\k<name>` means here. Fragments can repeat a name, and then it is the latest.
    pub(super) fn group(&self, name: &str) -> Option<&ClosedGroup> {
        self.closed.iter().rfind(|group| group.name == name)
    }

    /// The expression for `\k<name>`. The first such reference to a group gives that group a slot.
    /// `span` is where the reference stands in the pattern, unless it is in a fragment.
    pub(super) fn resolve(
        &mut self,
        name: &str,
        flags: Flags,
        span: Option<Range<usize>>,
    ) -> Result<Expr, Objection> {
        let Some(&ClosedGroup { number: group, extent, .. }) = self.group(name) else {
            return Err(Objection {
                message: format!("no group named `{name}` is closed before this back-reference"),
                hint: suggestion(name, self.closed.iter().map(|group| group.name.as_str())),
            });
        };
        let Some(longest) = extent.longest.filter(|&longest| longest <= limits::GROUP_BYTES) else {
            let message = format!(
                "a scanner has to remember the group `{name}`, which can be longer than the limit of {} bytes",
                limits::GROUP_BYTES
            );
            return Err(Objection { message, hint: "bound its repeats, as in `{1,30}` for `+`".into() });
        };
        if flags.case_insensitive && flags.unicode {
            return Err(Objection {
                message: "a back-reference can ignore only ASCII case".into(),
                hint: format!("write `(?-u:\\k<{name}>)` for that, or `(?-i:\\k<{name}>)` for the same case"),
            });
        }
        let slot =
            self.slots.iter().position(|reference| reference.group == group).unwrap_or(self.slots.len());
        if slot == limits::REFERENCED_GROUPS {
            let message = format!("this is over the limit of {slot} groups that one pattern refers back to");
            return Err(Objection { message, hint: String::new() });
        }
        if slot == self.slots.len() {
            // Each text has at most `longest` prefixes that are not empty. The register may also be
            // empty, or not set.
            let texts = extent.texts.saturating_mul(longest as u64).saturating_add(2);
            self.slots.push(Reference { group, longest, texts, span });
        }
        Ok(Expr::Reference { group, slot, any_case: flags.case_insensitive })
    }
}
