//! A machine that runs from one token into the next.
//!
//! It is the anchored machine with one change: where a token is complete and cannot go on, the symbol is
//! read as the first of the next token. So each state has a pair of rows with the same transitions, and a
//! step leads to the odd one if it has started a token.

/// The row at the start of a token.
pub const START: usize = Lexer::row(0, false);

/// The row for whatever needs more care: falling back to a shorter token, unmatched text, and characters
/// that need the decoder. No step leaves it.
pub const STOP: usize = Lexer::row(1, true);

table! {
    /// A lexer. Like a [`Mealy`](crate::mealy::Mealy) table it is stored by column.
    Lexer, LexerDraft {
        /// For each byte, where its column starts in `cells`.
        columns: (&[u32; 256]),
        /// For each column and row, the next row.
        cells: u16s,
        /// For each state, the output of the token so far, or [`NONE`](crate::reach::NONE). They never increase
        /// from one state to the next.
        outputs: u32s,
        /// The steps for two bytes at once, unless they would take much room.
        doubles: {DoubleSteps, DoubleStepsDraft},
    }
}

table! {
    /// The steps of a small [`Lexer`] on each two bytes.
    DoubleSteps, DoubleStepsDraft {
        /// The class of each byte.
        classes: (&[u8; 256]),
        /// The same, times the number of classes.
        first_classes: (&[u16; 256]),
        /// For each first and second class, where their column starts in `cells`.
        columns: u16s,
        /// For each column and state: a *note* for each of the two bytes, the next state, and a spare byte. A note is
        /// [`ENDS`](DoubleSteps::ENDS) and the output if a token ends before the byte, and otherwise 0. After the last
        /// column's start there are [`STATES`](DoubleSteps::STATES) cells, so that any `u8` is in range as a state.
        cells: [u8; 4],
    }
}

impl Lexer<'_> {
    /// The most rows. They leave the top bit of 16 free, so that four can be compared in one word.
    pub const MAX_ROWS: usize = 1 << 15;

    /// The rows from this one on are those whose outputs are below `output`.
    #[must_use]
    pub const fn first_row_below(&self, output: usize) -> usize {
        let mut state = 0;
        while state < self.outputs.0.len() && self.outputs.get(state) >= output {
            state += 1;
        }
        Self::row(state, false)
    }

    /// A row of `state`.
    #[inline(always)]
    #[must_use]
    pub const fn row(state: usize, starts_token: bool) -> usize {
        2 * state + starts_token as usize
    }

    /// The state of a row.
    #[inline(always)]
    #[must_use]
    pub const fn state_of(row: usize) -> usize {
        row / 2
    }

    /// Whether the step to `row` has started a token.
    #[inline(always)]
    #[must_use]
    pub const fn starts_token(row: usize) -> bool {
        row & 1 != 0
    }

    /// The row that `byte` leads to from `row`.
    #[inline(always)]
    #[must_use]
    pub fn step(&self, row: usize, byte: u8) -> usize {
        // With the column's address ready, each step waits for one load and no addition.
        crate::table::U16s(&self.cells.0[self.columns.get(byte.into())..]).get(row)
    }

    /// Whether its rows are in range, no step leaves [`STOP`], and the double steps agree in size.
    #[must_use]
    pub fn check(&self) -> bool {
        let states = self.outputs.len();
        let rows = Self::row(states, false);
        (STOP + 1..=Self::MAX_ROWS).contains(&rows)
            && self.outputs.iter().is_sorted_by(|one, next| one >= next)
            && self.columns.iter().all(|column| column + rows <= self.cells.len())
            && self.cells.iter().all(|row| row < rows)
            && (0..=u8::MAX).all(|byte| self.step(STOP, byte) == STOP)
            && self.doubles.is_none_or(|doubles| doubles.check(states))
    }
}

impl<'a> DoubleSteps<'a> {
    /// The most states.
    pub const STATES: usize = 256;
    /// The output of a token that has none. All others are below it.
    pub const NO_OUTPUT: u8 = 127;
    /// The bit of a note that says a token ends.
    pub const ENDS: u8 = 0x80;
    /// The byte of a cell with the next state.
    pub const NEXT: usize = 2;

    /// The cell that leads to the state `next`. `ended` has the output of each token that ends on the way.
    #[cfg(feature = "write")]
    #[must_use]
    pub fn cell(ended: [Option<usize>; 2], next: usize) -> [u8; 4] {
        let note = |output: usize| Self::ENDS | output.min(Self::NO_OUTPUT.into()) as u8;
        [ended[0].map_or(0, note), ended[1].map_or(0, note), crate::table::narrow(next), 0]
    }

    /// The cell of each state for two bytes.
    #[inline(always)]
    #[must_use]
    pub fn column(&self, first: u8, second: u8) -> &'a [[u8; 4]; DoubleSteps::STATES] {
        let start = self
            .columns
            .get(self.first_classes.get(first.into()) + usize::from(self.classes[usize::from(second)]));
        self.cells[start..start + Self::STATES].first_chunk().expect("the range has that length")
    }

    fn check(&self, states: usize) -> bool {
        let last_class = usize::from(self.classes.iter().copied().max().unwrap_or(0));
        self.first_classes.iter().all(|first| first + last_class < self.columns.len())
            && self.columns.iter().all(|column| column + Self::STATES <= self.cells.len())
            && self.cells.iter().all(|cell| usize::from(cell[Self::NEXT]) < states)
    }
}
