//! The two machines that look-around leaves beside an automaton, on a slice. [`remealy_format::around`] has their tables.

use remealy_format::around::{Ahead, Behind};
use remealy_format::is_in;
use remealy_format::prioritized::Prioritized;
use remealy_format::reach::NONE;

use super::symbols::Symbols;
use crate::utf8::next_boundary;

/// An offset, with the state of a [`Behind`] machine there.
///
/// A search takes the same one from each start to the next. So even a look-behind that sees all the way back reads
/// each byte only once.
#[derive(Clone, Copy, Debug, Default)]
pub struct BehindCursor {
    pub(crate) at: usize,
    pub(crate) state: usize,
}

impl BehindCursor {
    /// At the start of input.
    pub const START: Self = Self { at: 0, state: 0 };

    /// Moves on to where a search with `table` is to begin, which is `to` or just after, and returns a copy.
    #[inline(always)]
    pub(crate) fn move_to_start(
        &mut self,
        table: &Prioritized<'_>,
        symbols: &Symbols<'_>,
        bytes: &[u8],
        to: usize,
    ) -> Self {
        let Some(behind) = &table.behind else {
            self.at = to;
            return *self;
        };
        self.move_to(behind, symbols, bytes, to);
        *self
    }

    /// Moves on to `to`, or to the end of the character that this is inside of. It never moves back.
    #[inline(never)]
    pub(crate) fn move_to(&mut self, table: &Behind<'_>, symbols: &Symbols<'_>, bytes: &[u8], to: usize) {
        let to = if symbols.decoder.is_some() { next_boundary(bytes, to) } else { to };
        // From where the earlier text makes no difference, any state will do.
        let mut at =
            self.at.max(if table.sight == NONE { 0 } else { to.saturating_sub(table.sight) }).min(to);
        at += bytes[at..to].iter().rposition(|&byte| is_in(table.resets, byte)).unwrap_or(0);
        while at < to {
            let (symbol, len) = symbols.read(bytes, at);
            (self.state, at) = (table.machine.next(self.state, symbol), at + len);
        }
        self.at = self.at.max(to);
    }
}

/// Whether a match holds that has ended at `at` in `state`. `None` if that depends on what follows `bytes`, as it can
/// if they are not the last.
pub(crate) fn verdict(
    table: &Ahead<'_>,
    mut state: usize,
    symbols: &Symbols<'_>,
    (bytes, is_last): (&[u8], bool),
    mut at: usize,
) -> Option<bool> {
    while state > Ahead::HOLDS && at < bytes.len() {
        let (symbol, len) = symbols.read(bytes, at);
        (state, at) = (table.machine.next(state, symbol), at + len);
    }
    (is_last || state <= Ahead::HOLDS).then(|| table.holds_at_end[state] != 0)
}
