//! The stated limits. `runtime/reference.md` lists them for users.

/// Bytes in one pattern.
pub(crate) const PATTERN_BYTES: usize = 250_000;
/// Levels of groups, repeats, alternations and fragments. It bounds every recursion on syntax.
pub(crate) const NESTING: u32 = 250;
/// The number in `{n}`.
pub(crate) const REPEAT_COUNT: u32 = 65_535;
/// Positions in one pattern once its repeats and fragments are written out.
pub(crate) const PATTERN_POSITIONS: usize = 250_000;
/// Positions in all the patterns of a set together.
pub(crate) const SET_POSITIONS: usize = 2_000_000;
/// Letters in all the patterns of a set that are plain strings. Those count towards [`SET_POSITIONS`]
/// only where they need automata.
pub(crate) const SET_LETTERS: usize = 8_000_000;
/// Edges between the positions of one pattern.
pub(crate) const PATTERN_EDGES: usize = 2_000_000;
/// Edges in all the patterns of a set together.
pub(crate) const SET_EDGES: usize = 10_000_000;
/// States that look-around may give one rule. It is also the limit for those that follow what is behind a place.
pub(crate) const AROUND_STATES: usize = 60_000;
/// The work of finding those states, which takes a few seconds unoptimised.
pub(crate) const AROUND_WORK: usize = 4_000_000;
/// Characters past the end of a match that its look-ahead may read.
pub(crate) const LOOK_AHEAD: usize = 1024;
/// Variables of a set that are bound at run time. An edge of the register VM has a bit for each.
pub(crate) const VARIABLES: usize = 16;
/// Groups that one pattern refers back to. An edge of the register VM has a bit for each.
pub(crate) const REFERENCED_GROUPS: usize = 8;
/// Bytes of one variable's values together.
pub(crate) const VARIABLE_BYTES: usize = 4096;
/// Bytes of a group that is referred back to. Its length is stored in one byte.
pub(crate) const GROUP_BYTES: usize = 254;
/// Threads of one pattern with back-references. Each new one is compared with the others.
pub(crate) const REGISTER_THREADS: usize = 2048;
/// Threads of a set, all of which live in its scanner.
pub(crate) const THREADS: usize = 100_000;
/// Bytes in a rule file or a Rust file.
pub const FILE_BYTES: u64 = 64 << 20;
/// Rows of one Mealy table, which are numbered in 16 bits.
pub(crate) const TABLE_ROWS: usize = 65_535;
/// Words of stack for the findings of one rule, when it needs the Pike VM.
pub(crate) const FINDING_WORDS: usize = 1 << 17;
/// The same on the heap, for a `RuleSet`.
pub(crate) const FINDING_WORDS_ON_HEAP: usize = 1 << 22;
/// Edges of the automata of all the findings of a set, with one more for each group bracket on them.
pub(crate) const FINDING_EDGES: usize = 4_000_000;

/// Bytes of a parser's memory. It numbers them, and the positions of its patterns, in 16 bits.
pub(crate) const PARSER_BYTES: usize = 65_535;

// The limits of transducers.

/// The work of one stage of a transducer, which takes a few seconds unoptimised.
pub(crate) const TRANSDUCER_WORK: usize = 6_000_000;
/// Bytes of input that a streaming transducer may hold back.
pub(crate) const HELD_BYTES: usize = 4096;
/// A transducer's default `max_states` is this many for each state of its nondeterministic automaton,
/// plus [`EXPRESSION_STATES`] or [`REPLACE_STATES`].
pub(crate) const STATES_PER_POSITION: usize = 8;
/// The fixed part of the default `max_states`, for an expression.
pub(crate) const EXPRESSION_STATES: usize = 2048;
/// The fixed part of the default `max_states`, for a `replace`.
pub(crate) const REPLACE_STATES: usize = 32_768;

/// With the option `small`, the states of a machine whose transitions are `match` arms and not a table.
#[cfg(feature = "macros")]
pub(crate) const SMALL_STATES: usize = 250;
