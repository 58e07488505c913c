//! Boolean formulas, as reduced ordered binary decision diagrams.
//!
//! Equal functions are one value, so a construction whose states have formulas comes to an end.

use std::collections::HashMap;

use crate::budget::{Budget, Exceeded, ITEM_WORK};
use crate::ids::Interner;

/// The deepest recursion on formulas, which is about the most variables in one.
const MAX_DEPTH: usize = 1000;

/// An index into [`Formulas`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Formula(usize);

impl Formula {
    pub(super) const FALSE: Self = Self(0);
    pub(super) const TRUE: Self = Self(1);
}

/// The formula "if `variable` then `high` else `low`", in which those two have only later variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Decision {
    pub(super) variable: usize,
    pub(super) high: Formula,
    pub(super) low: Formula,
}

/// All formulas of one construction, with what is left of its work.
pub(super) struct Formulas {
    decisions: Interner<Decision>,
    /// The results of [`choose`](Self::choose).
    chosen: HashMap<[Formula; 3], Formula>,
    pub(super) budget: Budget,
    depth: usize,
}

impl Formulas {
    pub(super) fn new(budget: Budget) -> Self {
        let mut decisions = Interner::default();
        // The constants decide on a variable that comes after all others.
        for constant in [Formula::FALSE, Formula::TRUE] {
            decisions.intern(&Decision { variable: usize::MAX, high: constant, low: constant });
        }
        Self { decisions, chosen: HashMap::new(), budget, depth: 0 }
    }

    /// The first decision of `formula`, unless that is a constant.
    pub(super) fn decision(&self, formula: Formula) -> Option<Decision> {
        (formula.0 > Formula::TRUE.0).then(|| self.decisions.values[formula.0])
    }

    pub(super) fn variable(&mut self, variable: usize) -> Formula {
        Formula(self.decisions.intern(&Decision { variable, high: Formula::TRUE, low: Formula::FALSE }))
    }

    pub(super) fn and(&mut self, left: Formula, right: Formula) -> Result<Formula, Exceeded> {
        self.choose(left, right, Formula::FALSE)
    }

    pub(super) fn or(&mut self, left: Formula, right: Formula) -> Result<Formula, Exceeded> {
        self.choose(left, Formula::TRUE, right)
    }

    pub(super) fn not(&mut self, formula: Formula) -> Result<Formula, Exceeded> {
        self.choose(formula, Formula::FALSE, Formula::TRUE)
    }

    /// If `test` then `high` else `low`.
    pub(super) fn choose(&mut self, test: Formula, high: Formula, low: Formula) -> Result<Formula, Exceeded> {
        let operands = [test, high, low];
        match operands {
            [Formula::TRUE, ..] => return Ok(high),
            [Formula::FALSE, ..] => return Ok(low),
            [_, Formula::TRUE, Formula::FALSE] => return Ok(test),
            _ if high == low => return Ok(high),
            _ => {}
        }
        if let Some(&known) = self.chosen.get(&operands) {
            return Ok(known);
        }
        self.enter()?;
        let decisions = operands.map(|formula| self.decisions.values[formula.0]);
        let variable = decisions.iter().fold(usize::MAX, |first, decision| first.min(decision.variable));
        let mut given = |value: bool| {
            let [test, high, low] = [0, 1, 2].map(|index| match decisions[index] {
                decision if decision.variable != variable => operands[index],
                decision if value => decision.high,
                decision => decision.low,
            });
            self.choose(test, high, low)
        };
        let (high, low) = (given(true)?, given(false)?);
        let result = if high == low {
            high
        } else {
            Formula(self.decisions.intern(&Decision { variable, high, low }))
        };
        self.chosen.insert(operands, result);
        self.leave();
        Ok(result)
    }

    /// Pays for one level of a recursion on formulas. [`leave`](Self::leave) ends it.
    pub(super) fn enter(&mut self) -> Result<(), Exceeded> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { Err(Exceeded::Work) } else { self.budget.spend(ITEM_WORK) }
    }

    pub(super) fn leave(&mut self) {
        self.depth -= 1;
    }
}
