//! Says how each flag of a cascade is built.

use std::collections::BTreeMap;

use crate::alphabet::INVALID;
use crate::analysis::components::components;
use crate::backend::verilog::automaton::{Automaton, SourceFlag, Terms};
use crate::backend::verilog::circuit::logic::lasting_flags;
use crate::ids::Interner;
use crate::symbols::SymbolSet;

/// The most circuits in a row. Each adds to the latency, so all flags past that many share one last loop.
const MAX_DEPTH: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// One class sets it, and its readers take it as one more symbol of a word. It has no gates of its own.
    Link,
    /// Its terms, as they are.
    Gate,
    /// A copy in a repeat that may be left at any age, such as `.{0,50}`. It is set if the flag `head` was set
    /// on one of the last `len` bytes, with only `symbols` since.
    Window { head: usize, symbols: SymbolSet, len: usize },
    /// It is in the loop with this number.
    Looped(usize),
}

/// What the flags of one loop have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
enum LoopKey {
    /// The strongly connected component with this number.
    Component(usize),
    /// Lasting flags at this depth. Each stays set inside a character, so each would be a loop of its own,
    /// and a row of them would take a stage each.
    Lasting(usize),
    /// Flags past [`MAX_DEPTH`].
    Rest,
}

pub(super) struct Roles {
    /// The role of each flag.
    pub(super) of: Vec<Role>,
    /// The flags of each loop, sorted.
    pub(super) loops: Vec<Vec<usize>>,
    /// For each flag, whether it must keep its value through the first bytes of a character.
    pub(super) lasting: Vec<bool>,
}

impl Roles {
    /// `decoded` says that there is a UTF-8 stage.
    pub(super) fn new(automaton: &Automaton, decoded: bool) -> Self {
        let flags = &automaton.flags;
        let lasting = if decoded { lasting_flags(automaton) } else { vec![false; flags.len()] };
        let sources: Vec<Vec<usize>> =
            flags.iter().map(|terms| terms.keys().flatten().copied().collect()).collect();
        let components = components(&sources);
        // Only a loop's registers can start set, outlast a byte, or be set by a broken character.
        let needs_loop = |flag: usize| {
            let recovers = decoded && flags[flag].values().any(|symbols| symbols.contains(INVALID));
            sources[flag].contains(&flag) || automaton.initial[flag] || lasting[flag] || recovers
        };
        let mut of = vec![Role::Looped(0); flags.len()];
        for members in &components {
            if let [flag] = members[..]
                && !needs_loop(flag)
            {
                let is_link = by_symbols(&flags[flag]).len() == 1;
                of[flag] = window(flags, &of, flag).unwrap_or(if is_link { Role::Link } else { Role::Gate });
            }
        }
        let mut roles = Self { of, loops: Vec::new(), lasting };
        roles.end_chains(automaton);
        roles.number_loops(&components, &sources);
        roles
    }

    /// Makes a gate of each link that is read along with other sources. It has to be built then, so a chain
    /// may as well start from it.
    fn end_chains(&mut self, automaton: &Automaton) {
        for (row, terms) in automaton.rows().enumerate() {
            if matches!(self.of.get(row), Some(Role::Window { .. })) {
                continue;
            }
            for (_, sources) in by_symbols(terms).into_iter().filter(|(_, sources)| sources.len() > 1) {
                for source in sources.into_iter().flatten() {
                    if self.of[source] == Role::Link {
                        self.of[source] = Role::Gate;
                    }
                }
            }
        }
    }

    /// Divides the looped flags among loops. A flag's *depth* is the most circuits in a row that lead to it,
    /// its own included, so loops of one depth do not read each other.
    fn number_loops(&mut self, components: &[Vec<usize>], sources: &[Vec<usize>]) {
        let (mut depths, mut keys) = (vec![0; self.of.len()], Interner::default());
        for (number, members) in components.iter().enumerate() {
            let (role, is_lasting) = (self.of[members[0]], members.iter().any(|&flag| self.lasting[flag]));
            let after = |&source: &usize| {
                let joins = is_lasting && self.lasting[source];
                depths[source] + usize::from(role != Role::Link && !joins)
            };
            let depth = match role {
                Role::Window { head, .. } => depths[head] + 1,
                _ => members.iter().flat_map(|&flag| &sources[flag]).map(after).max().unwrap_or(0),
            };
            let key = match role {
                _ if depth > MAX_DEPTH => Some(LoopKey::Rest),
                Role::Looped(_) if is_lasting => Some(LoopKey::Lasting(depth)),
                Role::Looped(_) => Some(LoopKey::Component(number)),
                _ => None,
            };
            for &flag in members {
                depths[flag] = depth;
                self.of[flag] = key.as_ref().map_or(role, |key| Role::Looped(keys.intern(key)));
            }
        }
        self.loops = vec![Vec::new(); keys.values.len()];
        for (flag, role) in self.of.iter().enumerate() {
            if let Role::Looped(number) = *role {
                self.loops[number].push(flag);
            }
        }
    }
}

/// The role of `flag` if it is in a window: it has the terms of the head, and one more from the copy before
/// it, which is its last source.
fn window(flags: &[Terms], roles: &[Role], flag: usize) -> Option<Role> {
    let (&source, &symbols) = flags[flag].last_key_value()?;
    let previous = source?;
    let (head, len) = match roles[previous] {
        Role::Window { head, symbols: same, len } if same == symbols => (head, len),
        Role::Link | Role::Gate => (previous, 1),
        _ => return None,
    };
    let has_entries = flags[head].iter().eq(flags[flag].iter().take(flags[flag].len() - 1));
    has_entries.then_some(Role::Window { head, symbols, len: len + 1 })
}

/// The sources of `terms`, grouped by their symbols.
pub(super) fn by_symbols(terms: &Terms) -> Vec<(SymbolSet, Vec<SourceFlag>)> {
    let mut groups = BTreeMap::<SymbolSet, Vec<SourceFlag>>::new();
    for (&source, &symbols) in terms {
        groups.entry(symbols).or_default().push(source);
    }
    groups.into_iter().collect()
}
