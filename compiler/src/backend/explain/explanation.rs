//! The public description of a set of patterns.

/// What a machine is made of. It displays as the text of `remealy explain`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The states of all its Mealy machines.
    pub states: usize,
    /// The positions of all its position automata.
    pub positions: usize,
    /// What a scanner remembers, besides its offset.
    pub state_bytes: usize,
    /// The size of a `Scanner` on a 64-bit target.
    pub scanner_bytes: usize,
    /// The constant tables, of which the linker may drop some.
    pub table_bytes: usize,
    /// The most bytes after a match that may have to be read before it is reported.
    pub latency: usize,
    /// The UTF-8 stage in front of the parts, if there is one.
    pub decoder: Option<String>,
    /// The parts that read every symbol, then the literal scan, then the suffix engines.
    pub parts: Vec<PartExplanation>,
    /// Up to ten rules that are expected to cost the most, the dearest first. There are none if the
    /// set is one machine, in which all rules share each step.
    pub costliest: Vec<RuleCost>,
}

/// What one rule of an [`Explanation`] is expected to cost.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleCost {
    /// Its name.
    pub pattern: String,
    /// A guess at the cycles for each byte, made from the patterns alone. It serves to compare rules.
    pub cycles: f64,
    /// Why, and what would make it cheaper, in words.
    pub reason: String,
}

/// One part of an [`Explanation`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PartExplanation {
    /// `mealy`, `positions`, `literals` (the literal scan), `sleeper` (a suffix engine) or `threads`.
    pub kind: &'static str,
    /// Its states if it is a Mealy machine, its strings if it is the literal scan, and otherwise
    /// its positions.
    pub size: usize,
    /// The names of the patterns that it reports.
    pub patterns: Vec<String>,
    /// The names of the patterns whose suffix engines it starts.
    pub wakes: Vec<String>,
    /// Why it is a part of its own, in words.
    pub reason: String,
    /// How it reads chunks, the first choice first, in words.
    pub kernels: Vec<String>,
}
