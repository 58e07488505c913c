//! The records of the literal factors, to which both indexes of the literal scan point.

use remealy_format::literals as table;

use crate::ids::Interner;
use crate::ir::{Origin, ScanFactor};
use crate::nfa::positions::When;
use crate::symbols::SymbolSet;

/// The factors that are compared column by column.
#[derive(Default)]
pub(super) struct Records {
    pub(super) factors: Vec<table::Factor>,
    pub(super) columns: Vec<usize>,
    pub(super) sets: Sets,
}

impl Records {
    /// Adds a factor, and returns its number.
    pub(super) fn add(&mut self, factor: &ScanFactor) -> usize {
        let (ahead, settled) = match &factor.when {
            When::Now => (&factor.ahead[..], 0),
            When::Before { symbols, end } => (
                std::slice::from_ref(symbols),
                table::Factor::WAITS | if *end { table::Factor::AT_END } else { 0 },
            ),
        };
        let origin = match factor.origin {
            Origin::Anywhere => 0,
            Origin::Start => table::Factor::AT_START,
            Origin::AfterContext => table::Factor::AFTER_CONTEXT,
        };
        self.factors.push(table::Factor {
            output: factor.output.0,
            first_column: self.columns.len(),
            behind: factor.symbols.len(),
            ahead: ahead.len(),
            flags: settled | origin,
        });
        for symbols in factor.symbols.iter().chain(ahead) {
            self.columns.push(self.sets.number(symbols));
        }
        self.factors.len() - 1
    }
}

/// Numbers sets of symbols. A dictionary has millions, so single symbols are not hashed.
pub(super) struct Sets {
    pub(super) all: Interner<SymbolSet>,
    singles: [Option<usize>; 256],
}

impl Default for Sets {
    fn default() -> Self {
        Self { all: Interner::default(), singles: [None; 256] }
    }
}

impl Sets {
    pub(super) fn number(&mut self, symbols: &SymbolSet) -> usize {
        match symbols.as_single() {
            Some(symbol) => {
                *self.singles[usize::from(symbol)].get_or_insert_with(|| self.all.intern(symbols))
            }
            None => self.all.intern(symbols),
        }
    }
}
