//! The evaluation of Mendoza-Drosik's "Glushkov's Construction for Functional Mealy Machines".
//!
//! The first pass notes for each byte its *column*: the states that the input reaches there. The
//! second walks back from the heaviest exit by the heaviest edges. It leaves the output of each
//! edge in the byte's *cell* of the scratch space, from where it is emitted in order.

use core::ops::Range;

use remealy_format::is_in;
use remealy_format::transducer::{ColumnEdge, ColumnSets, ColumnTable, Columns, EdgeOutput, REJECT, TwoPass};

use super::output::{RewriteOutput, Stop};

/// The bytes of a cell that hold the index of an output.
const INDEX_LEN: usize = TwoPass::MIN_CELL_LEN;

/// Rewrites the whole input of `output`. `cells` has one cell for each of its bytes.
pub(super) fn run(table: &TwoPass<'_>, cells: &mut [u8], output: &mut RewriteOutput<'_>) -> Result<(), Stop> {
    let input = output.input;
    #[cfg(kernels)]
    if let Some(pieces) = table.pieces {
        super::pieces::of(pieces, input).try_for_each(|piece| run_on(table, piece, cells, output))?;
        return output.close(input.len() as isize);
    }
    run_on(table, 0..input.len(), cells, output)?;
    output.close(input.len() as isize)
}

/// Treats `piece` as a whole input. What it copies last is left in the output's run.
fn run_on(
    table: &TwoPass<'_>,
    piece: Range<usize>,
    cells: &mut [u8],
    output: &mut RewriteOutput<'_>,
) -> Result<(), Stop> {
    let (input, cell_len) = (&output.input[piece.clone()], table.cell_len());
    let cells = &mut cells[..input.len() * cell_len];
    let exit = match &table.columns {
        Columns::Tabulated(columns) => choose_by_table(columns, input, cells.as_chunks_mut().0),
        Columns::Sets(sets) => choose_by_sets(sets, input, cells, cell_len),
    }?;
    let index_in =
        |cell: &[u8]| u32::from_le_bytes(*cell.first_chunk().expect("a cell holds an index")) as usize;
    let chosen = (piece.start as isize..).zip(cells.chunks_exact(cell_len).map(index_in));
    for (at, index) in chosen.filter(|&(_, index)| index != EdgeOutput::COPY) {
        emit(table.output(index), at, output)?;
    }
    let exit = table.output(exit);
    if exit.len > 0 {
        // An exit reads no byte, so the next run starts right here, as it does before a byte that is copied.
        emit(EdgeOutput { copies: true, ..exit }, piece.end as isize, output)?;
    }
    Ok(())
}

/// Ends the run before the byte at `at`, and emits the constant output of that byte's edge. The next run
/// starts with the byte if the edge copies it, and otherwise after it.
#[inline(always)]
fn emit(edge: EdgeOutput, at: isize, output: &mut RewriteOutput<'_>) -> Result<(), Stop> {
    output.copy(output.run, at)?;
    output.run = at + isize::from(!edge.copies);
    output.text(edge.start, edge.len)
}

/// Leaves the index of each byte's output in its cell, and returns that of the exit.
fn choose_by_table(
    table: &ColumnTable<'_>,
    input: &[u8],
    cells: &mut [[u8; INDEX_LEN]],
) -> Result<usize, Stop> {
    // Forwards, each cell gets the place of the links into its column.
    let mut row = 0;
    for (at, (&byte, cell)) in input.iter().zip(&mut *cells).enumerate() {
        let entry = row + usize::from(table.classes[usize::from(byte)]);
        (row, *cell) = (table.next.get(entry), table.links_at.0[entry]);
        if row == REJECT {
            return Err(Stop::Rejected(at));
        }
    }
    if table.next.get(row + table.end) == REJECT {
        return Err(Stop::Rejected(input.len()));
    }
    let (mut member, exit) = table.link(table.links_at.get(row + table.end), 0);
    for cell in cells.iter_mut().rev() {
        let (from, output) = table.link(u32::from_le_bytes(*cell) as usize, member);
        (member, *cell) = (from, (output as u32).to_le_bytes());
    }
    Ok(exit)
}

/// The column before the first byte, as bits: only state 0.
const START_COLUMN: &[u8] = &[1];

/// As [`choose_by_table`], where a cell first holds its column as a bit for each state.
fn choose_by_sets(
    sets: &ColumnSets<'_>,
    input: &[u8],
    cells: &mut [u8],
    cell_len: usize,
) -> Result<usize, Stop> {
    let mut column = START_COLUMN;
    for (at, (&byte, next)) in input.iter().zip(cells.chunks_exact_mut(cell_len)).enumerate() {
        next_column(sets, column, byte, next);
        if next.iter().all(|&bits| bits == 0) {
            return Err(Stop::Rejected(at));
        }
        column = next;
    }
    // Only the exit can be missing: every member of a column has an edge into it.
    let heaviest = |state, column: &[u8], byte| {
        heaviest_edge(sets, state, column, byte).ok_or(Stop::Rejected(input.len()))
    };
    let exit = heaviest(sets.states, column, None)?;
    let mut state = exit.other;
    for (at, &byte) in input.iter().enumerate().rev() {
        let (before, cell) = cells.split_at_mut(at * cell_len);
        let edge = heaviest(state, before.rchunks(cell_len).next().unwrap_or(START_COLUMN), Some(byte))?;
        cell[..INDEX_LEN].copy_from_slice(&(edge.output as u32).to_le_bytes());
        state = edge.other;
    }
    Ok(exit.output)
}

/// Sets `next` to the states that `byte` leads to from those of `column`.
#[inline(always)]
fn next_column(sets: &ColumnSets<'_>, column: &[u8], byte: u8, next: &mut [u8]) {
    next.fill(0);
    for (index, mut bits) in column.iter().copied().enumerate() {
        while bits != 0 {
            for ColumnEdge { other, label, .. } in sets.forward.of(8 * index + bits.trailing_zeros() as usize)
            {
                next[other / 8] |= u8::from(is_in(&sets.labels[label], byte)) << (other % 8);
            }
            bits &= bits - 1;
        }
    }
}

/// The heaviest edge into `state` that comes from a member of `column` and reads `byte`. An exit reads none.
#[inline(always)]
fn heaviest_edge(sets: &ColumnSets<'_>, state: usize, column: &[u8], byte: Option<u8>) -> Option<ColumnEdge> {
    let is_member = |state: usize| column.get(state / 8).is_some_and(|bits| bits >> (state % 8) & 1 != 0);
    let reads_byte = |label: usize| byte.is_none_or(|byte| is_in(&sets.labels[label], byte));
    sets.backward.of(state).find(|edge| is_member(edge.other) && reads_byte(edge.label))
}
