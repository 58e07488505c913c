//! The images of the machines that find starts and tokens.

use remealy_format::reach::NONE;
use remealy_format::starts::{self as table, ForwardDraft, GroupDraft, StartsDraft};

use super::{Writer, mealy, positions, reach, threads};
use crate::alphabet::Alphabet;
use crate::dfa::mealy::Mealy;
use crate::ids::{Interner, OutputId};
use crate::ir::{Backward, Starts};
use crate::syntax::look::Context;

/// The images of the tables `Starts` and `Forward`.
pub(crate) fn tables(starts: &Starts, alphabet: &Alphabet) -> [Vec<u8>; 2] {
    let (mut outputs, mut machines, mut automata) = (Vec::new(), Vec::new(), Vec::new());
    for output in &starts.outputs {
        let backward = match &output.backward {
            Backward::Fixed(len) => table::Backward::Fixed(*len),
            Backward::Symbols(len) => table::Backward::Symbols(*len),
            Backward::Origin => table::Backward::Origin,
            Backward::Machine(machine) => {
                machines.push(anchored(machine));
                table::Backward::Machine(machines.len() - 1)
            }
            Backward::Automaton(automaton) => {
                automata.push(positions::draft(automaton, &[]).write());
                table::Backward::Automaton(automata.len() - 1)
            }
            Backward::None => table::Backward::None,
        };
        outputs
            .push(table::Output { backward, track: output.track, looks_ahead: output.looks_ahead }.write());
    }
    let mut state_len = 0;
    let tracks =
        starts.tracks.iter().map(|track| threads::track(track, alphabet, &mut state_len).write()).collect();
    let groups = starts.groups.iter().map(|(tracks, bound)| {
        let have_heads = starts.tracks[tracks.start].reach.head.is_some();
        GroupDraft { first: tracks.start, len: tracks.len(), have_heads, bound: reach::bound(bound) }.write()
    });
    let tracked = starts.tracks.iter().map(|track| track.outputs[0].index());
    let engines = tracked.flat_map(|output| [output, starts.outputs[output].engine.unwrap_or(NONE)]);
    let draft = StartsDraft {
        engines: engines.collect(),
        untriggered: starts.untriggered,
        contexts: threads::contexts(&alphabet.kind),
        outputs,
        machines,
        automata,
        tracks,
        groups: groups.collect(),
        short: reach::bound(&starts.short),
        history: starts.history,
        room: starts.room,
        state_len,
    };
    let forward = ForwardDraft {
        accepted: (0..=255).map(|symbol| u8::from(starts.accepted.contains(symbol))).collect(),
        longest: starts.longest.unwrap_or(NONE),
        machine: starts.forward.as_ref().map(anchored).unwrap_or_default(),
        lexer: starts.forward.as_ref().and_then(|machine| lexer(machine, alphabet)).unwrap_or_default(),
    };
    [draft.write(), forward.write()]
}

fn anchored(machine: &Mealy) -> Vec<u8> {
    let mut image = Writer::default();
    image.bytes(&mealy::draft(machine).write());
    let (starts, has_assertions) = (start_states(machine), has_assertions(machine));
    let pairs = machine.emitting_pairs().values;
    let emissions = machine
        .emits_at_end
        .iter()
        .chain(pairs.iter().map(|(_, emission)| emission))
        .map(|&index| &machine.emissions[index as usize]);
    let first = |outputs: &[OutputId]| outputs.first().map_or(NONE, |output| output.index());
    image
        .u16s(starts)
        .number(has_assertions.into())
        .u32s(emissions.flat_map(|emission| [first(&emission.ended), first(&emission.ends)]));
    image.0
}

fn start_states(machine: &Mealy) -> [usize; 8] {
    Context::ALL
        .map(|context| machine.next[usize::from(machine.partition.class_of[context as usize])] as usize)
}

fn has_assertions(machine: &Mealy) -> bool {
    let starts = start_states(machine);
    starts != [starts[0]; 8] || machine.emissions.iter().any(|emission| !emission.ended.is_empty())
}

/// The table that runs from one token into the next.
fn lexer(machine: &Mealy, alphabet: &Alphabet) -> Option<Vec<u8>> {
    /// A larger table would not stay in the first-level cache.
    const MAX_STATES: usize = 1000;
    const STOP: usize = 3;
    if has_assertions(machine) || machine.states() > MAX_STATES {
        return None;
    }
    // A pair of rows is a state and the token that the input so far is.
    let (start, dead, width) =
        (start_states(machine)[0], machine.dead_state().unwrap_or(machine.states()), machine.width());
    let mut pairs = Interner::starting_with((start, None));
    pairs.intern(&(dead, None));
    if pairs.values.len() < 2 {
        return None;
    }
    let mut rows: Vec<Vec<usize>> = Vec::new();
    while let Some(&(state, token)) = pairs.values.get(rows.len()) {
        let mut step = |state: usize, class: usize| {
            let (next, emits) =
                (*machine.next.get(state * width + class)?, machine.emits[state * width + class]);
            let pair = (next as usize, machine.emissions[emits as usize].ends.first().copied());
            (pair != (dead, None)).then(|| 2 * pairs.intern(&pair))
        };
        let target = |class| {
            step(state, class).or_else(|| token.and_then(|_| Some(step(start, class)? + 1))).unwrap_or(STOP)
        };
        // The last column is for bytes that need the decoder.
        rows.push((0..width).map(target).chain([STOP]).collect());
    }
    let class = |byte: u8| {
        if byte.is_ascii() || alphabet.symbols_per_byte() == 1 {
            machine.partition.class_of[usize::from(byte)].into()
        } else {
            width
        }
    };
    let mut image = Writer::default();
    image.u32s((0..=255).map(|byte| 2 * rows.len() * class(byte)));
    image.u16s((0..=width).flat_map(|class| rows.iter().flat_map(move |row| [row[class]; 2])));
    image.u32s(pairs.values.iter().map(|(_, token)| token.map_or(NONE, OutputId::index)));
    let (double_columns, doubles) = double_steps(&rows);
    image.0.extend((0..=255).map(|byte| class(byte) as u8));
    image.number(width + 1).u16s(double_columns).u32s(doubles);
    (2 * rows.len() <= crate::limits::TABLE_ROWS).then_some(image.0)
}

/// The lexer's table for two bytes at once: where the column of each two classes starts, and the
/// columns. Both are empty if they would be large.
fn double_steps(rows: &[Vec<usize>]) -> (Vec<usize>, Vec<usize>) {
    const MAX_WORK: usize = 100_000;
    const MAX_ENTRIES: usize = 16_384;
    let width = rows[0].len();
    if width * width * rows.len() > MAX_WORK {
        return Default::default();
    }
    let (mut columns, mut starts) = (Interner::default(), Vec::new());
    for classes in 0..width * width {
        let betweens = rows.iter().map(|row| row[classes / width]);
        let column: Vec<usize> =
            betweens.map(|between| between | rows[between / 2][classes % width] << 16).collect();
        starts.push(rows.len() * columns.intern(&column));
    }
    if rows.len() * columns.values.len() > MAX_ENTRIES {
        return Default::default();
    }
    (starts, columns.values.concat())
}
