//! Serializes what finds the starts of matches, and tokens.

use remealy_format::reach::NONE;
use remealy_format::starts::{self as table, ForwardDraft, StartsDraft, TrackGroupDraft, TrackTrigger};

use super::{anchored, positions, reach, track};
use crate::alphabet::Alphabet;
use crate::ir::{Backward, Starts};

/// The tables [`Starts`](table::Starts) and [`Forward`](table::Forward).
pub(crate) fn tables(starts: &Starts, alphabet: &Alphabet, by_lines: bool, dollars: &[u8]) -> [Vec<u8>; 2] {
    let bytes = Alphabet::of_bytes();
    let alphabet = if starts.ignored.is_empty() { alphabet } else { &bytes };
    [
        starts_draft(starts, alphabet, by_lines, dollars).write(),
        forward_draft(starts, alphabet, by_lines).write(),
    ]
}

fn starts_draft(starts: &Starts, alphabet: &Alphabet, by_lines: bool, dollars: &[u8]) -> StartsDraft {
    let mut outputs = Vec::new();
    let mut machines = Vec::new();
    let mut automata = Vec::new();
    for output in &starts.outputs {
        let backward = match &output.backward {
            Backward::Fixed(len) => table::Backward::Fixed(*len),
            Backward::Symbols(len) => table::Backward::Symbols(*len),
            Backward::Origin => table::Backward::Origin,
            Backward::Machine(machine) => {
                machines.push(anchored::draft(machine));
                table::Backward::Machine(machines.len() - 1)
            }
            Backward::Automaton(automaton) => {
                automata.push(positions::draft(automaton, &[]));
                table::Backward::Automaton(automata.len() - 1)
            }
            Backward::None => table::Backward::None,
        };
        outputs
            .push(table::Output { backward, track: output.track, looks_ahead: output.looks_ahead }.write());
    }

    let mut state_len = 0;
    let tracks = starts.tracks.iter().map(|track| track::track(track, alphabet, &mut state_len)).collect();
    let triggers = starts.tracks.iter().flat_map(|track| {
        let output = track.outputs[0].index();
        TrackTrigger { output, engine: starts.outputs[output].engine }.words()
    });
    let groups = starts.groups.iter().map(|(tracks, bound)| TrackGroupDraft {
        first: tracks.start,
        len: tracks.len(),
        have_heads: starts.tracks[tracks.start].reach.head.is_some(),
        bound: reach::bound(bound),
    });
    StartsDraft {
        contexts: track::contexts(&alphabet.kind).to_vec(),
        outputs,
        machines,
        automata,
        tracks,
        triggers: triggers.collect(),
        untriggered: starts.untriggered,
        groups: groups.collect(),
        short: reach::bound(&starts.short),
        history: starts.history,
        room: starts.room,
        state_len,
        lag: starts.lag,
        run_up: starts.run_up.unwrap_or(NONE),
        ignored: (!starts.ignored.is_empty()).then(|| starts.ignored.table()),
        by_lines,
        dollars: dollars.to_vec(),
    }
}

fn forward_draft(starts: &Starts, alphabet: &Alphabet, by_lines: bool) -> ForwardDraft {
    let mut accepted = [0; 256];
    for symbol in starts.accepted.iter() {
        accepted[usize::from(symbol)] = 1;
    }
    ForwardDraft {
        accepted,
        longest: starts.longest.unwrap_or(NONE),
        machine: starts.forward.as_ref().map(anchored::draft),
        // The lexer reads raw bytes, and so cannot tell a line end.
        lexer: starts
            .forward
            .as_ref()
            .filter(|_| !by_lines)
            .and_then(|machine| anchored::lexer(machine, alphabet, starts.is_lexer)),
    }
}
