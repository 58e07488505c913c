//! The evaluation of Mendoza-Drosik's "Glushkov's Construction for Functional Mealy Machines".
//!
//! The first pass notes for each byte its *column*: the states that the input reaches there. The
//! second walks back from the heaviest exit by the heaviest edges. It leaves the output of each
//! edge in the byte's cell of the scratch space, from where it is emitted in order.

use core::ops::Range;

use super::output::{Output, Stop};
#[cfg(feature = "simd")]
use super::pieces::Pieces;
use super::sequential::REJECT;
use remealy_format::image::{Reader, U32s};
use remealy_format::is_in;

pub(super) struct TwoPass<'a> {
    /// Each output's place in the text, its length, and whether the byte is copied after it.
    /// Output 0 is a plain copy.
    outputs: U32s<'a>,
    columns: Columns<'a>,
    #[cfg(feature = "simd")]
    pieces: Option<Pieces<'a>>,
}

enum Columns<'a> {
    Tabulated(Tabulated<'a>),
    Sets(Sets<'a>),
}

impl<'a> TwoPass<'a> {
    pub(super) const fn load(tabulated: bool, image: &mut Reader<'a>) -> Self {
        let outputs = image.u32s();
        let columns = if tabulated {
            let (classes, end) = (Reader(image.bytes()).array(), image.number());
            Columns::Tabulated(Tabulated {
                classes,
                end,
                next: image.u32s(),
                links_at: image.u32s(),
                links: image.u32s(),
            })
        } else {
            let (labels, states) = (image.bytes().as_chunks().0, image.number());
            Columns::Sets(Sets { labels, states, forward: Edges::load(image), backward: Edges::load(image) })
        };
        Self {
            outputs,
            columns,
            #[cfg(feature = "simd")]
            pieces: Pieces::load(Reader(image.0)),
        }
    }

    pub(super) fn cell_len(&self) -> usize {
        match &self.columns {
            Columns::Tabulated(_) => 4,
            Columns::Sets(sets) => sets.states.div_ceil(8).max(4),
        }
    }

    /// `cells` has one cell for each byte of the input.
    pub(super) fn run(&self, cells: &mut [u8], output: &mut Output<'_>) -> Result<(), Stop> {
        let input = output.input;
        #[cfg(feature = "simd")]
        if let Some(pieces) = self.pieces {
            pieces.of(input).try_for_each(|piece| self.run_on(piece, cells, output))?;
            return output.close(input.len() as isize);
        }
        self.run_on(0..input.len(), cells, output)?;
        output.close(input.len() as isize)
    }

    /// Treats `piece` as a whole input. What it copies last is left in the output's run.
    fn run_on(&self, piece: Range<usize>, cells: &mut [u8], output: &mut Output<'_>) -> Result<(), Stop> {
        let (input, cell_len) = (&output.input[piece.clone()], self.cell_len());
        let cells = &mut cells[..input.len() * cell_len];
        let last = match &self.columns {
            Columns::Tabulated(table) => table.choose(input, cells.as_chunks_mut().0),
            Columns::Sets(sets) => sets.choose(input, cells, cell_len),
        }?;
        let chosen = cells.chunks_exact(cell_len).map(|cell| Reader(cell).number());
        for (at, chosen) in (piece.start as isize..).zip(chosen).filter(|&(_, chosen)| chosen != 0) {
            self.emit(chosen, at, output)?;
        }
        if self.outputs.get(3 * last + 1) > 0 {
            self.emit(last, piece.end as isize, output)?;
            // An exit has no byte to drop.
            output.run = piece.end as isize;
        }
        Ok(())
    }

    #[inline(always)]
    fn emit(&self, chosen: usize, at: isize, output: &mut Output<'_>) -> Result<(), Stop> {
        output.copy(output.run, at)?;
        output.run = at + 1 - self.outputs.get(3 * chosen + 2) as isize;
        output.text(self.outputs.get(3 * chosen), self.outputs.get(3 * chosen + 1))
    }
}

/// Columns that the compiler has worked out. Each is a row, with an entry for each class.
struct Tabulated<'a> {
    classes: &'a [u8; 256],
    /// The class that stands for the end of input.
    end: usize,
    next: U32s<'a>,
    /// For each entry, where its links are: for each member of the next column, the member that
    /// the heaviest edge comes from, and its output.
    links_at: U32s<'a>,
    links: U32s<'a>,
}

impl Tabulated<'_> {
    /// Leaves each byte's output in its cell, and returns that of the exit.
    fn choose(&self, input: &[u8], cells: &mut [[u8; 4]]) -> Result<usize, Stop> {
        let mut row = 0;
        for (at, (&byte, cell)) in input.iter().zip(&mut *cells).enumerate() {
            let entry = row + usize::from(self.classes[usize::from(byte)]);
            (row, *cell) = (self.next.get(entry), self.links_at.0[entry]);
            if row == REJECT {
                return Err(Stop::Rejected(at));
            }
        }
        if self.next.get(row + self.end) == REJECT {
            return Err(Stop::Rejected(input.len()));
        }
        let exit = self.links_at.get(row + self.end);
        let mut member = self.links.get(exit);
        for cell in cells.iter_mut().rev() {
            let link = u32::from_le_bytes(*cell) as usize + 2 * member;
            (member, *cell) = (self.links.get(link), self.links.0[link + 1]);
        }
        Ok(self.links.get(exit + 1))
    }
}

/// Columns as sets of bits, for a graph that has too many to list.
struct Sets<'a> {
    labels: &'a [[u8; 32]],
    states: usize,
    forward: Edges<'a>,
    /// The heaviest first. Those of the state after the last are the exits.
    backward: Edges<'a>,
}

/// For each state, edges as their other end, their label and their output.
struct Edges<'a> {
    starts: U32s<'a>,
    edges: &'a [[[u8; 4]; 3]],
}

impl<'a> Edges<'a> {
    const fn load(image: &mut Reader<'a>) -> Self {
        Self { starts: image.u32s(), edges: image.u32s().0.as_chunks().0 }
    }

    fn of(&self, state: usize) -> impl Iterator<Item = [usize; 3]> {
        let edges = &self.edges[self.starts.get(state)..self.starts.get(state + 1)];
        edges.iter().map(|edge| edge.map(|word| u32::from_le_bytes(word) as usize))
    }
}

impl Sets<'_> {
    /// As [`Tabulated::choose`].
    fn choose(&self, input: &[u8], cells: &mut [u8], cell_len: usize) -> Result<usize, Stop> {
        /// The column before the first byte.
        const START: &[u8] = &[1];
        let mut column = START;
        for (at, (&byte, next)) in input.iter().zip(cells.chunks_exact_mut(cell_len)).enumerate() {
            next.fill(0);
            for (index, mut bits) in column.iter().copied().enumerate() {
                while bits != 0 {
                    for [to, label, _] in self.forward.of(8 * index + bits.trailing_zeros() as usize) {
                        next[to / 8] |= u8::from(is_in(&self.labels[label], byte)) << (to % 8);
                    }
                    bits &= bits - 1;
                }
            }
            if next.iter().all(|&bits| bits == 0) {
                return Err(Stop::Rejected(at));
            }
            column = next;
        }
        let heaviest = |state: usize, column: &[u8], byte: Option<u8>| {
            let is_active =
                |from: usize| column.get(from / 8).is_some_and(|bits| bits >> (from % 8) & 1 != 0);
            let fits = |&[from, label, _]: &[usize; 3]| {
                is_active(from) && byte.is_none_or(|byte| is_in(&self.labels[label], byte))
            };
            self.backward.of(state).find(fits).ok_or(Stop::Rejected(input.len()))
        };
        let [mut state, _, last] = heaviest(self.states, column, None)?;
        for (at, &byte) in input.iter().enumerate().rev() {
            let (before, cell) = cells.split_at_mut(at * cell_len);
            let [from, _, chosen] =
                heaviest(state, before.rchunks(cell_len).next().unwrap_or(START), Some(byte))?;
            cell[..4].copy_from_slice(&(chosen as u32).to_le_bytes());
            state = from;
        }
        Ok(last)
    }
}
