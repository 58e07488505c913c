//! The tables of the literal scan.

use remealy_format::literals::{BitMatrix, BitMatrixDraft, GroupDraft, IndexDraft, LiteralScanDraft};

use super::factors::{Records, Sets};
use super::{filter, trie};
use crate::ir::{Filter, ScanFactor, Suffixes};
use crate::symbols::{Partition, SymbolSet};

/// The literals, and the most factors that can end at one place.
pub(crate) fn draft(suffixes: &Suffixes) -> (LiteralScanDraft, usize) {
    let (mut records, mut most) = (Records::default(), 0);
    let groups = suffixes.groups.each_ref().map(|group| {
        let group = group.as_ref()?;
        let factors = &suffixes.factors[group.factors.clone()];
        let (index, at_once) = match group.filter {
            Some(Filter::Grams { .. }) => trie::draft(factors, &mut records),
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
        for &class in &classes[numbers[0]] {
            ending[class] += endings[bit].len();
        }
        first_factors.extend(endings[bit].iter().map(|factor| records.add(factor) + 1).max());
    }
    let most = ending.into_iter().max().unwrap_or(0);
    let (classes, class_count) = (partition.class_of.to_vec(), examples.len());
    (IndexDraft::BitMatrix(BitMatrixDraft { classes, class_count, words, rows, first_factors }), most)
}
