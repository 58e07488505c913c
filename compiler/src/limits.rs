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
/// Letters in the plain words of a set. They do not count as its positions unless they must have
/// automata.
pub(crate) const SET_LETTERS: usize = 8_000_000;
/// Edges between the positions of one pattern.
pub(crate) const PATTERN_EDGES: usize = 2_000_000;
/// The same for a whole set.
pub(crate) const SET_EDGES: usize = 10_000_000;
/// Variables in a set, and groups that one pattern refers back to. Each is a bit of an edge.
pub(crate) const VARIABLES: usize = 16;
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
pub(crate) const FILE_BYTES: u64 = 64 << 20;
/// Rows of one Mealy table, which are numbered in 16 bits.
pub(crate) const TABLE_ROWS: usize = 65_535;
/// Words of stack for the findings of one rule, when it needs the Pike VM.
pub(crate) const FINDING_WORDS: usize = 1 << 17;

// `docs/transducers.md` lists the rest.
/// The work of one stage of a transducer, which takes a few seconds unoptimised.
pub(crate) const TRANSDUCER_WORK: usize = 6_000_000;
/// Bytes of input that a streaming transducer may hold back.
pub(crate) const HELD_BYTES: usize = 4096;
/// A transducer's default `max_states` is this many for each state of its nondeterministic
/// automaton, plus one of the next two.
pub(crate) const STATES_PER_POSITION: usize = 8;
/// The base of that default for an expression.
pub(crate) const EXPRESSION_STATES: usize = 2048;
/// The base of that default for a `replace`.
pub(crate) const REPLACE_STATES: usize = 32_768;
