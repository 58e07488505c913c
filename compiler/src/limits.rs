//! The stated limits. `docs/limits.md` lists them for users.

/// Bytes in one pattern.
pub(crate) const PATTERN_BYTES: usize = 250_000;
/// Levels of groups, repeats, alternations and fragments. It bounds every recursion on syntax.
pub(crate) const NESTING: u32 = 250;
/// The number in `{n}`.
pub(crate) const REPEAT_COUNT: u32 = 65_535;
/// Positions in one pattern once its repeats and fragments are written out.
pub(crate) const PATTERN_POSITIONS: usize = 250_000;
/// The same for a whole set.
pub(crate) const SET_POSITIONS: usize = 2_000_000;
/// Edges between the positions of one pattern.
pub(crate) const PATTERN_EDGES: usize = 2_000_000;
/// The same for a whole set.
pub(crate) const SET_EDGES: usize = 10_000_000;
/// Bytes in a rule file or a Rust file.
pub(crate) const FILE_BYTES: u64 = 64 << 20;
/// Rows of one Mealy table, which are numbered in 16 bits.
pub(crate) const TABLE_ROWS: usize = 65_535;
