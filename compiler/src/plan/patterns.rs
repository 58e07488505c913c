//! Plans a set of patterns: its scan first, and then what finds starts and findings from the scan's ends.

use std::collections::BTreeSet;

use super::parts::HOPELESS_POSITIONS;
use super::planner::{Item, Planner};
use super::reach::{Reaches, rule_engines};
use super::split::MIN_SCANNED;
use super::{findings, track, words};
use crate::alphabet::Alphabet;
use crate::analysis::frequency::Frequencies;
use crate::analysis::growth;
use crate::error::Error;
use crate::ids::OutputId;
use crate::ir::{Findings, Output, PatternsIr, Reason, Starts, Suffixes, Track};
use crate::nfa;
use crate::nfa::Start;
use crate::nfa::around::positions::LateReports;
use crate::source::{Kernel, Options};
use crate::syntax::Syntax;

/// The IR of a set.
pub(crate) fn plan(syntax: &Syntax, alphabet: Alphabet, options: &Options) -> Result<PatternsIr, Error> {
    // The scan runs regular patterns only. Those with variables or back-references give it relaxed
    // forms, and the register VM checks each end that it finds for them.
    let relaxed = syntax.has_registers().then(|| syntax.relaxed());
    let (relaxed, alphabet) = match &relaxed {
        Some(relaxed) => (relaxed, Alphabet::new(relaxed, alphabet.kind)),
        None => (syntax, alphabet),
    };
    let frequencies = Frequencies::new(&alphabet);
    let reaches = Reaches::new(relaxed, &frequencies, options);
    let registers = registers(syntax, &alphabet, &reaches)?;
    let mut planner = Planner {
        options,
        frequencies: frequencies.clone(),
        outputs: syntax.outputs.len(),
        late: LateReports::new(syntax.outputs.len()),
        parts: Vec::new(),
        suffixes: Suffixes::default(),
        costs: Vec::new(),
    };
    // Without kernels the register VM reads every byte, so the scan need not find its rules at all.
    let unscanned = registers.as_ref().filter(|_| options.small).map_or(&[][..], |track| &track.outputs);
    planner.add_rules(relaxed, &alphabet, unscanned)?;
    let (starts, findings) = match syntax.ignored.is_empty() {
        _ if !options.spans && !options.findings => (None, None),
        true => planner.searches(syntax, &alphabet, &reaches)?,
        false => {
            let padded = syntax.with_ignored_bytes()?;
            let bytes = Alphabet::of_bytes_for(&padded, "a search for starts or findings with `ignore`")?;
            planner.searches(&padded, &bytes, &Reaches::new(&padded, &Frequencies::new(&bytes), options))?
        }
    };
    let mut outputs: Vec<Output> = syntax
        .outputs
        .iter()
        .map(|output| Output { name: output.name.clone(), is_named: output.named, patterns: Vec::new() })
        .collect();
    for pattern in &syntax.patterns {
        for output in &pattern.outputs {
            outputs[output.index()].patterns.push(pattern.text.clone());
        }
    }
    let Planner { parts, suffixes, costs, late, .. } = planner;
    Ok(PatternsIr {
        outputs,
        late: late.reports.values,
        ignored: syntax.ignored,
        alphabet,
        parts,
        suffixes,
        costs,
        bulk: !options.small,
        once: options.once,
        lines: options.lines,
        dollars: syntax.dollars.clone(),
        registers,
        starts,
        findings,
        warnings: syntax.warnings.clone(),
    })
}

/// The register VM for every output that a pattern with variables or back-references reports.
fn registers(syntax: &Syntax, alphabet: &Alphabet, reaches: &Reaches<'_>) -> Result<Option<Track>, Error> {
    let irregular = syntax.patterns.iter().filter(|pattern| pattern.has_registers);
    let mut outputs: Vec<OutputId> = irregular.flat_map(|pattern| &pattern.outputs).copied().collect();
    if outputs.is_empty() {
        return Ok(None);
    }
    outputs.sort_unstable();
    outputs.dedup();
    let reports = |&index: &usize| {
        syntax.patterns[index].outputs.iter().any(|output| outputs.binary_search(output).is_ok())
    };
    let patterns = &(0..syntax.patterns.len()).filter(reports).collect::<Vec<_>>();
    let track = track::track(
        track::TrackRequest { patterns, outputs, keeps_starts: false, among: 1 },
        syntax,
        alphabet,
        reaches,
    )?;
    track::check_capacity(std::slice::from_ref(&track))?;
    Ok(Some(track))
}

impl Planner<'_> {
    /// What finds starts and findings from the ends of the scan, as far as the options ask for those.
    fn searches(
        &self,
        syntax: &Syntax,
        alphabet: &Alphabet,
        reaches: &Reaches<'_>,
    ) -> Result<(Option<Starts>, Option<Findings>), Error> {
        alphabet.check_look_around(syntax)?;
        // A suffix engine at rest says nothing of a match that is held back, or of how far back its factor began.
        let says_all = self.late.reports.values.is_empty() && syntax.ignored.is_empty();
        let engines = if says_all {
            rule_engines(&self.suffixes, self.outputs, alphabet)
        } else {
            vec![None; self.outputs]
        };
        let starts =
            self.options.spans.then(|| self.starts(syntax, alphabet, reaches, &engines)).transpose()?;
        Ok((
            starts,
            self.options.findings.then(|| findings::plan(syntax, alphabet, reaches, &engines)).transpose()?,
        ))
    }

    /// Adds all outputs but the `unscanned`: as one Mealy machine if that fits, and otherwise split up.
    fn add_rules(
        &mut self,
        syntax: &Syntax,
        alphabet: &Alphabet,
        unscanned: &[OutputId],
    ) -> Result<(), Error> {
        let anchored = self.options.starts_at_origin();
        let Options { no_suffix_engines, single, force, .. } = *self.options;
        let size: usize = syntax.patterns.iter().map(|pattern| pattern.expr.size()).sum();
        // A set that cannot possibly fit one machine is not tried, and its plain words get no automata.
        let must_split =
            matches!(force, Some(Kernel::Scan(_))) || self.outputs > 1 && size > HOPELESS_POSITIONS;
        let must_split = must_split && !single && !no_suffix_engines;
        let words = if must_split { words::plain_words(syntax, alphabet, anchored) } else { Vec::new() };
        let needs_automaton = |output: OutputId| {
            words.get(output.index()).is_none_or(Option::is_none) && !unscanned.contains(&output)
        };
        let start = if anchored { Start::Origin } else { Start::Anywhere };
        let automata =
            nfa::of_outputs((syntax, alphabet), (start, self.options), &needs_automaton, &mut self.late)?;
        let item = |(output, positions)| {
            let explosive = growth::will_explode(&positions, self.limits(&positions).1);
            Item { outputs: vec![output], prefixes: Vec::new(), positions, explosive }
        };
        let mut items: Vec<Item> = automata.into_iter().map(item).collect();
        let is_worth_trying = single || !must_split && items.iter().all(|item| !item.explosive);
        if self.outputs == unscanned.len() {
            return Ok(());
        }
        if is_worth_trying && self.try_mealy(&items, Reason::Whole) {
            // The whole set is now one part, which is the usual case.
            return Ok(());
        }
        if single {
            return Err(self.refuse_split(syntax, &items).into());
        }
        // Look-around and errors multiply states far more than positions, and leave few places to cut a rule.
        let prefers_circuit = syntax.patterns.iter().any(|pattern| pattern.exact.is_some());
        if prefers_circuit
            && !must_split
            && !self.options.small
            && self.outputs < MIN_SCANNED
            && self.try_circuit(&items)
        {
            return Ok(());
        }
        let near: BTreeSet<OutputId> = syntax
            .patterns
            .iter()
            .filter(|pattern| pattern.is_near())
            .flat_map(|pattern| pattern.outputs.clone())
            .collect();
        for item in items.iter_mut().filter(|item| near.contains(&item.outputs[0])) {
            item.explosive = true;
        }
        if no_suffix_engines {
            self.add_parts(items);
        } else {
            self.split(items, words.into_iter().flatten().collect(), &near);
        }
        Ok(())
    }
}
