//! How much a caller wants to know of a match.

/// What a search must leave in its slots. It may leave more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// Only that there is a match. The first two slots may be any stretch that ends with one.
    Presence,
    /// Its start and its end.
    Span,
    /// Its groups too.
    Groups,
}
