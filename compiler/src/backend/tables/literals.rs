//! The tables of the literal scan.

use remealy_format::literals::{
    self as table, BitMatrix, BitMatrixDraft, GroupDraft, IndexDraft, LiteralScanDraft,
};

use super::filter;
use crate::ids::Interner;
use crate::ir::{Filter, Origin, ScanFactor, Triggered};
use crate::nfa::positions::When;
use crate::symbols::{Partition, SymbolSet};

/// The literals, and the most factors that can end at one place.
pub(crate) fn draft(triggered: &Triggered) -> (LiteralScanDraft, usize) {
    let (mut records, mut most) = (Records::default(), 0);
    let groups = triggered.groups.each_ref().map(|group| {
        let group = group.as_ref()?;
        let factors = &triggered.factors[group.factors.clone()];
        let (index, at_once) = match group.filter {
            Some(Filter::Grams { .. }) => super::trie::draft(factors, &mut records),
            _ => bit_matrix(factors, &mut records),
        };
        most += at_once;
        Some(GroupDraft { filter: group.filter.as_ref().map(filter::draft), index })
    });
    let sets = records.sets.all.values.iter().map(SymbolSet::table).collect();
    let mut draft = LiteralScanDraft::new(&records.factors, &records.columns, sets);
    [draft.classes, draft.short, draft.long] = groups;
    (draft, most)
}

/// The factors that are compared column by column.
#[derive(Default)]
pub(crate) struct Records {
    factors: Vec<table::Factor>,
    columns: Vec<usize>,
    sets: Sets,
}

impl Records {
    /// Adds a factor, and returns its number.
    pub(crate) fn add(&mut self, factor: &ScanFactor) -> usize {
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
        factor.symbols.iter().chain(ahead).for_each(|symbols| self.columns.push(self.sets.number(symbols)));
        self.factors.len() - 1
    }
}

/// Numbers sets of symbols. A dictionary has millions, so single symbols are not hashed.
struct Sets {
    all: Interner<SymbolSet>,
    singles: [Option<usize>; 256],
}

impl Default for Sets {
    fn default() -> Self {
        Self { all: Interner::default(), singles: [None; 256] }
    }
}

impl Sets {
    fn number(&mut self, symbols: &SymbolSet) -> usize {
        match symbols.as_single() {
            Some(symbol) => {
                *self.singles[usize::from(symbol)].get_or_insert_with(|| self.all.intern(symbols))
            }
            None => self.all.intern(symbols),
        }
    }
}

/// The matrix of `factors`, in which those that end alike are neighbours, and the most that can end at once.
fn bit_matrix(factors: &[ScanFactor], records: &mut Records) -> (IndexDraft, usize) {
    let endings: Vec<&[ScanFactor]> =
        factors.chunk_by(|left, right| left.columns() == right.columns()).collect();
    let mut sets = Sets::default();
    let numbers: Vec<[usize; BitMatrix::COLUMNS]> =
        endings.iter().map(|factors| factors[0].columns().map(|symbols| sets.number(&symbols))).collect();
    let partition = Partition::respecting(&sets.all.values);
    let (examples, words) = (partition.examples(), BitMatrix::words_for(endings.len()));
    let classes_of = |symbols: &SymbolSet| {
        (0..examples.len()).filter(|&class| symbols.contains(examples[class])).collect()
    };
    let classes: Vec<Vec<usize>> = sets.all.values.iter().map(classes_of).collect();
    let mut rows = vec![0u64; BitMatrix::COLUMNS * examples.len() * words];
    let (mut first_factors, mut ending) = (vec![records.factors.len()], vec![0; examples.len()]);
    for (bit, numbers) in numbers.iter().enumerate() {
        for (distance, &set) in numbers.iter().enumerate() {
            for class in &classes[set] {
                rows[(distance * examples.len() + class) * words + bit / 64] |= 1 << (bit % 64);
            }
        }
        classes[numbers[0]].iter().for_each(|&class| ending[class] += endings[bit].len());
        first_factors.extend(endings[bit].iter().map(|factor| records.add(factor) + 1).max());
    }
    let most = ending.into_iter().max().unwrap_or(0);
    let (classes, class_count) = (partition.class_of.to_vec(), examples.len());
    (IndexDraft::BitMatrix(BitMatrixDraft { classes, class_count, words, rows, first_factors }), most)
}
