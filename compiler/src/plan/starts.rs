//! What finds the start of a match from its end.
//!
//! A short rule is read backwards from the end. A long one is too, but only so far, and then a
//! track takes over: its own threads, which leap over the input in which they cannot matter.

use remealy_format::starts::{MARGIN, MAX_BACKWARD_POSITIONS, RUN_UP};

use super::parts::{HOPELESS_POSITIONS, SPARE_STATES};
use super::planner::Planner;
use super::reach::{Reaches, RelaxedRule, SHORT_WALK, patterns_by_output};
use super::track;
use crate::alphabet::{Alphabet, Kind};
use crate::analysis::growth;
use crate::dfa::mealy::Mealy;
use crate::error::Error;
use crate::ids::OutputId;
use crate::ir::{Backward, Bound, OutputStarts, RuleEngine, Starts, Track};
use crate::nfa;
use crate::nfa::around::positions::LateReports;
use crate::nfa::positions::Positions;
use crate::nfa::{Guarded, Start};
use crate::symbols::SymbolSet;
use crate::syntax::Syntax;
use crate::syntax::expr::Expr;

/// So many backward Mealy machines are tried at most, which bounds the time of a large set.
const MAX_MACHINES: usize = 32;
/// Under `small`, up to so many rules have only a track, so that no other engine is linked.
const MAX_ONLY_TRACKED: usize = 16;
/// A stream keeps so many times the walk that its tracks expect, so that their threads seldom get
/// older than its history.
const HISTORY_FACTOR: f64 = 4.0;
const TRACK_HISTORY: std::ops::RangeInclusive<f64> = 48.0..=4096.0;
/// Dropping history has a cost for each track with a head, which so much more room makes small.
const ROOM_BY_HEAD: usize = 2048;
const MAX_ROOM_FOR_HEADS: usize = 16_384;

impl Planner<'_> {
    /// Plans the starts of every output. The scan must have been planned, since its suffix engines say
    /// when a track has nothing to do.
    pub(super) fn starts(
        &self,
        syntax: &Syntax,
        alphabet: &Alphabet,
        reaches: &Reaches<'_>,
        rule_engines: &[Option<RuleEngine>],
    ) -> Result<Starts, Error> {
        let patterns = patterns_by_output(syntax, |pattern| &pattern.outputs);
        let rules: Vec<RelaxedRule> =
            patterns.iter().map(|patterns| RelaxedRule::new(patterns, syntax, reaches.relaxed)).collect();
        let mut starts = Starts {
            longest: rules.iter().try_fold(0, |most, rule| Some(rule.extent.longest?.max(most))),
            forward: self.forward_machine(syntax, alphabet)?,
            is_lexer: self.options.tokens,
            accepted: alphabet
                .sequences
                .iter()
                .fold(SymbolSet::EMPTY, |symbols, sequences| symbols | sequences.symbols()),
            run_up: syntax
                .patterns
                .iter()
                .try_fold(RUN_UP, |most, pattern| Some(syntax.sight_behind(pattern)?.max(most))),
            ignored: syntax.ignored,
            ..Starts::default()
        };

        // A short rule is read backwards all the way, within the history. The others need a track.
        let mut tracked = Vec::new();
        for (index, (rule, backward)) in
            rules.iter().zip(self.backward_engines((&rules, &patterns), syntax, alphabet)?).enumerate()
        {
            let is_fixed = matches!(backward, Backward::Fixed(_));
            if is_fixed || rule.is_short() && !matches!(backward, Backward::None) {
                starts.short = starts.short.or(reaches.bound(rule));
                let longest = rule.extent.longest.filter(|_| !is_fixed);
                starts.history = starts.history.max(longest.map_or(0, |longest| longest + MARGIN));
            } else {
                tracked.push(OutputId::new(index));
            }
            let mut looks_ahead = false;
            rule.expr.visit(&mut |expr| looks_ahead |= matches!(expr, Expr::Assert(_)));
            starts.outputs.push(OutputStarts { backward, track: None, engine: None, looks_ahead });
        }

        let track = |&output: &OutputId| {
            let (patterns, outputs) = (&patterns[output.index()], vec![output]);
            let request = track::TrackRequest { patterns, outputs, keeps_starts: true, among: tracked.len() };
            track::track(request, syntax, alphabet, reaches)
        };
        let tracks: Vec<Track> = tracked.iter().map(track).collect::<Result<_, _>>()?;
        track::check_capacity(&tracks)?;

        // While its suffix engine is at rest, a tracked rule has only threads that are within the history.
        for index in
            tracked.iter().map(|output| output.index()).filter(|&index| rules[index].keeps_its_threads())
        {
            let Some(RuleEngine { engine, untriggered }) = rule_engines[index] else { continue };
            starts.outputs[index].engine = Some(engine);
            starts.untriggered = starts.untriggered.max(untriggered);
            starts.history = starts.history.max(untriggered + MARGIN);
        }
        // The last symbol that a look-ahead reads is the one after an end or a doubt, which is allowed for anyway.
        let waits =
            tracks.iter().filter_map(|track| Some(track.around.as_ref()?.1.longest.saturating_sub(1)));
        let lags = self.late.reports.values.iter().map(|report| report.lag);
        starts.lag = alphabet.bytes_of(waits.chain(lags).max().unwrap_or(0));
        add_tracks(&mut starts, tracks, reaches);
        Ok(starts)
    }

    /// The fastest way from an end of each rule to its start.
    fn backward_engines(
        &self,
        (rules, patterns): (&[RelaxedRule], &[Vec<usize>]),
        syntax: &Syntax,
        alphabet: &Alphabet,
    ) -> Result<Vec<Backward>, Error> {
        let without_engine = |rule: &RelaxedRule| match (rule.fixed_len(), &alphabet.kind) {
            (Some(len), _) => Backward::Fixed(len),
            _ if self.options.starts_at_origin() && syntax.ignored.is_empty() => Backward::Origin,
            (_, Kind::Chars(_)) if rule.is_short() && rule.is_regular && !rule.has_marks => {
                rule.expr.only_len().map_or(Backward::None, Backward::Symbols)
            }
            _ => Backward::None,
        };
        let mut engines: Vec<Backward> = rules.iter().map(without_engine).collect();
        // With several patterns, an end does not say whose guards hold there. Line ends and ignored bytes
        // would come between a start and the symbol that its guard asks about.
        let is_guarded = |patterns: &[usize]| {
            matches!(patterns, &[only] if Guarded::new(&syntax.patterns[only], syntax, alphabet).is_some())
                && syntax.ignored.is_empty()
                && !self.options.lines
        };
        // The rules that still need an automaton, and can have one.
        let is_open = |(index, rule): (usize, &RelaxedRule)| {
            matches!(engines[index], Backward::None)
                && rule.is_regular
                && (!rule.looks_around || is_guarded(&patterns[index]))
        };
        let open: Vec<bool> = rules.iter().enumerate().map(is_open).collect();
        let count = open.iter().filter(|&&is_open| is_open).count();
        if matches!(alphabet.kind, Kind::Pairs(_)) || self.options.small && count <= MAX_ONLY_TRACKED {
            return Ok(engines);
        }
        let (mut tries, no_late) = (0..MAX_MACHINES, &mut LateReports::new(self.outputs));
        for (output, positions) in nfa::of_outputs(
            (syntax, alphabet),
            (Start::Backward, self.options),
            &|output| open[output.index()],
            no_late,
        )? {
            let fits_bits = positions.len() <= MAX_BACKWARD_POSITIONS;
            // In a large set, the few tries at a Mealy machine are saved for rules too large for bits.
            let is_tried = (count <= MAX_MACHINES || !fits_bits) && tries.next().is_some();
            engines[output.index()] = match is_tried.then(|| self.anchored_machine([&positions])).flatten() {
                Some(machine) => Backward::Machine(machine.into()),
                None if fits_bits => Backward::Automaton(positions),
                None => Backward::None,
            };
        }
        Ok(engines)
    }

    /// One Mealy machine that matches any rule from a given start, if the set is small enough for that.
    fn forward_machine(&self, syntax: &Syntax, alphabet: &Alphabet) -> Result<Option<Mealy>, Error> {
        let is_ruled_out = syntax.has_registers()
            || !syntax.dollars.is_empty()
            || !syntax.ignored.is_empty()
            || syntax.patterns.iter().any(|pattern| pattern.looks_around())
            || self.options.starts_at_origin()
            || self.options.small;
        // The budget has a state for each letter, and any other position of a rule needs one too.
        let are_letters: Vec<bool> =
            alphabet.sequences.iter().map(|sequences| sequences.as_letters().is_some()).collect();
        let others =
            syntax.patterns.iter().map(|pattern| pattern.expr.count(&|class| !are_letters[class.index()]));
        let size: usize = syntax.patterns.iter().map(|pattern| pattern.expr.size()).sum();
        let is_hopeless = others.sum::<usize>() > self.options.max_states.unwrap_or(0).max(SPARE_STATES)
            || self.outputs > 1 && size > HOPELESS_POSITIONS;
        if is_ruled_out || is_hopeless || matches!(alphabet.kind, Kind::Pairs(_)) {
            return Ok(None);
        }
        Ok(self.anchored_machine(&nfa::per_output(syntax, alphabet, Start::Forward)?))
    }

    /// The minimal Mealy machine of some anchored automata together, if it fits the budget.
    fn anchored_machine<'p>(
        &self,
        automata: impl IntoIterator<Item = &'p Positions> + Copy,
    ) -> Option<Mealy> {
        let is_hopeless = |positions: &Positions| growth::will_explode(positions, self.limits(positions).1);
        if automata.into_iter().any(is_hopeless) {
            return None;
        }
        Some(self.determinize(&Positions::union(automata))?.mealy)
    }
}

/// Tracks that share one walk back.
struct TrackGroup {
    /// What holds for the threads of them all.
    bound: Bound,
    /// The longest expected walk that is not much longer than each track's own.
    bearable: f64,
    tracks: Vec<Track>,
}

/// Puts the tracks in groups whose bounds are alike, so that one walk back answers for a whole group.
/// It also makes the history long enough for them.
fn add_tracks(starts: &mut Starts, mut tracks: Vec<Track>, reaches: &Reaches<'_>) {
    let walk = |bound: &Bound| reaches.measure.expected_walk(bound);
    let has_head = |track: &Track| track.reach.head.is_some();
    // Those with heads are asked last, as the bounds of the others more often give the answer.
    tracks.sort_by_key(has_head);
    let for_heads = ROOM_BY_HEAD * tracks.iter().filter(|track| has_head(track)).count();
    let mut groups: Vec<TrackGroup> = Vec::new();
    for track in tracks {
        let (own, bearable) = (track.reach.whole, SHORT_WALK.max(1.5 * walk(&track.reach.whole)));
        let history = HISTORY_FACTOR * walk(track.reach.head.as_ref().map_or(&own, |head| &head.bound));
        let history = history.clamp(*TRACK_HISTORY.start(), *TRACK_HISTORY.end());
        starts.history = starts.history.max(history as usize + MARGIN);
        let suits = |group: &&mut TrackGroup| {
            has_head(&group.tracks[0]) == has_head(&track)
                && walk(&group.bound.or(own)) <= group.bearable.min(bearable)
        };
        match groups.iter_mut().find(suits) {
            Some(group) => {
                group.bound = group.bound.or(own);
                group.bearable = group.bearable.min(bearable);
                group.tracks.push(track);
            }
            None => groups.push(TrackGroup { bound: own, bearable, tracks: vec![track] }),
        }
    }
    if starts.lag > 0 {
        starts.history = starts.history.max(MARGIN) + starts.lag;
    }
    starts.room = starts.history + starts.history.max(for_heads.min(MAX_ROOM_FOR_HEADS));
    for TrackGroup { bound, tracks: members, .. } in groups {
        starts.groups.push((starts.tracks.len()..starts.tracks.len() + members.len(), bound));
        starts.tracks.extend(members);
    }
    for (index, track) in starts.tracks.iter().enumerate() {
        starts.outputs[track.outputs[0].index()].track = Some(index);
    }
}
