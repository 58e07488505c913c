//! The tables of a Mealy machine that matches from a given place: as it is, and as a lexer.

use remealy_format::anchored::AnchoredDraft;
use remealy_format::context;
use remealy_format::lexer::{Lexer, LexerDraft, START, STOP};
use remealy_format::reach::NONE;
use remealy_format::table::narrow;

use super::lexer::{DoubleBudget, LexerStates, MAX_LEXER_STATES};
use super::mealy;
use crate::alphabet::Alphabet;
use crate::dfa::mealy::Mealy;
use crate::ids::{Interner, OutputId};
use crate::syntax::look::Context;

/// The table of a machine whose first symbol is a context.
pub(super) fn draft(machine: &Mealy) -> AnchoredDraft {
    // The emission of each row: first the states, and then the copied rows.
    let copies = machine.emitting_pairs().values;
    let emissions = machine.emits_at_end.iter().chain(copies.iter().map(|(_, emission)| emission));
    let first = |outputs: &[OutputId]| outputs.first().map_or(NONE, |output| output.index());
    let firsts = emissions.flat_map(|&emission| {
        let emission = &machine.emissions[emission as usize];
        [first(&emission.ended), first(&emission.ends)]
    });
    AnchoredDraft {
        mealy: mealy::draft(machine),
        starts: start_states(machine).map(narrow),
        has_assertions: has_assertions(machine),
        firsts: firsts.collect(),
    }
}

/// The state after each context.
fn start_states(machine: &Mealy) -> [usize; context::COUNT] {
    Context::ALL
        .map(|context| machine.next[usize::from(machine.partition.class_of[context as usize])] as usize)
}

fn has_assertions(machine: &Mealy) -> bool {
    let starts = start_states(machine);
    starts.iter().any(|&start| start != starts[0])
        || machine.emissions.iter().any(|emission| !emission.ended.is_empty())
}

/// The table that runs from one token into the next, unless the machine has assertions or is large. One that
/// `is_declared` as a lexer may take more room.
pub(super) fn lexer(machine: &Mealy, alphabet: &Alphabet, is_declared: bool) -> Option<LexerDraft> {
    if has_assertions(machine) || machine.states() > MAX_LEXER_STATES {
        return None;
    }
    let budget = if is_declared { DoubleBudget::FULL } else { DoubleBudget::MODEST };
    LexerStates::of_mealy(machine)?.draft(&machine.partition, alphabet.symbols_per_byte() == 1, budget)
}

impl LexerStates {
    /// Each is a state of the machine, with the token that the input so far is. `None` if it matches nothing.
    fn of_mealy(machine: &Mealy) -> Option<Self> {
        let (start, width) = (start_states(machine)[0], machine.width());
        let dead = machine.dead_state().unwrap_or(machine.states());
        if start == dead {
            return None;
        }
        let mut states = Interner::default();
        let first_two = [(start, None), (dead, None)].map(|state| states.intern(&state));
        debug_assert_eq!(first_two, [START, STOP].map(Lexer::state_of));

        let mut steps: Vec<Vec<usize>> = Vec::new();
        while let Some(&(state, token)) = states.values.get(steps.len()) {
            // The lexer's state after a step of the machine, unless that neither ends a token nor can go on.
            let mut after = |state: usize, class: usize| {
                let next = *machine.next.get(state * width + class)? as usize;
                let emission = &machine.emissions[machine.emits[state * width + class] as usize];
                let next = (next, emission.ends.first().copied());
                (next != (dead, None)).then(|| states.intern(&next))
            };
            let next_row = |class: usize| match after(state, class) {
                Some(next) => Lexer::row(next, false),
                None => token.and_then(|_| after(start, class)).map_or(STOP, |next| Lexer::row(next, true)),
            };
            steps.push((0..width).map(next_row).chain([STOP]).collect());
        }
        let outputs = states.values.iter().map(|(_, token)| token.map_or(NONE, OutputId::index)).collect();
        Some(Self { steps, outputs })
    }
}
