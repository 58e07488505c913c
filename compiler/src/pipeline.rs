//! Every product, from its source to its IR. The macros, build scripts and the command line all come
//! here, and then hand the IR to a backend. Verilog and a transducer's table are written from here
//! already, since only their backends can tell that one is too large.
//!
//! | Product | Automaton | Determinised as | IR |
//! |---|---|---|---|
//! | [`patterns`], [`hardware`] | Glushkov | Minimal Mealy machines | [`PatternsIr`], [`HardwareIr`] |
//! | [`captures`], [`record`], [`regex`] | Thompson, with priorities | Tagged machines | [`CapturesIr`], [`RecordIr`], [`RegexIr`] |
//! | [`transducers`] | Glushkov, with weights and outputs | Sequential machines | [`TransducerIr`] |
//!
//! Determinising may blow up, so the plan calls for it, under a budget, and has another engine for
//! what does not fit.

use std::borrow::Cow;

use crate::alphabet::{Alphabet, Kind};
use crate::backend::verilog::{self, Core};
use crate::budget::{Budget, Refusal};
use crate::error::{Diagnostic, Error, sort_by_span};
use crate::ir::{CapturesIr, HardwareIr, Matcher, PatternsIr};
use crate::nfa::around::prioritized::Span;
use crate::nfa::capture_patterns::CapturePatterns;
use crate::nfa::prioritized::{Mode, PrioritizedNfa};
use crate::nfa::thompson::EmptyLoops;
use crate::plan::captures::MatcherHome;
use crate::source::{Options, Source};
use crate::syntax::{self, Empty, Syntax};
use crate::{analysis, plan};
// Records and transducers are written in Rust, so only the macros have them.
#[cfg(feature = "macros")]
use crate::{
    analysis::captures::{bind, cells, hidden, lazy},
    analysis::transducer::definition::{Proved, Prover},
    backend::tables::transducer::TransducerTable,
    ir::{Evaluator, LexerIr, RecordIr, RegexIr, TransducerIr},
    limits,
    nfa::weighted,
    plan::cause::CauseSearch,
    plan::transducer::Route,
    source::Product,
    source::record::Record,
    source::transducer::terms::{Call, Definition},
    syntax::look::LookSet,
};

/// A set of patterns, for software. An inherited rule that does not fit is left out, with a warning.
pub(crate) fn patterns(source: &Source) -> Result<PatternsIr, Error> {
    /// A stage may name only the first rule that it refuses, and each try compiles the whole set.
    const TRIES: usize = 8;
    let (mut source, mut tries) = (Cow::Borrowed(source), 0);
    loop {
        let syntax = syntax::parse_with_registers(&source, Empty::Refused)?;
        tries += 1;
        match machine(&syntax, &source.options) {
            Err(error) if syntax.patterns.len() > source.patterns.len() => {
                source.to_mut().drop_late_rules(&error.diagnostics, tries == TRIES);
                if source.patterns.is_empty() && source.late_rules().next().is_none() {
                    return Err(error);
                }
            }
            result => return result,
        }
    }
}

/// A set of patterns, planned for gates and written as a Verilog module.
pub(crate) fn hardware(mut source: Source, type_name: &str) -> Result<Core, Error> {
    source.adapt_to_hardware();
    let syntax = syntax::parse(&source, Empty::Refused)?;
    syntax.refuse_strays("hardware")?;
    let options = &source.options;
    analysis::options::check(&syntax, options)?;
    let on_bytes = |product| plan::plan(&syntax, Alphabet::of_bytes_for(&syntax, product)?, options);
    let machine = match syntax.ignored.is_empty() {
        true => plan::plan(&syntax, Alphabet::choose(&syntax)?, options)?,
        false => on_bytes("hardware with `ignore`")?,
    };
    // A core puts a late report back by a fixed number of lanes.
    let machine = match machine.alphabet.kind {
        Kind::Chars(_) if !machine.late.is_empty() => {
            on_bytes("hardware that looks more than one character past a match")?
        }
        _ => machine,
    };
    let Options { verilog: settings, single, .. } = source.options;
    verilog::core(HardwareIr { machine, type_name: type_name.into(), settings, single })
}

/// The stages after the parser, for software.
fn machine(syntax: &Syntax, options: &Options) -> Result<PatternsIr, Error> {
    analysis::options::check(syntax, options)?;
    let alphabet = Alphabet::choose(syntax)?;
    plan::plan(syntax, alphabet, options)
}

/// Patterns with groups, for tables that are loaded at run time.
pub(crate) fn captures(
    source: &Source,
    mode: Mode,
    loops: EmptyLoops,
) -> Result<(CapturesIr, Matcher), Error> {
    let options = &source.options;
    if options.single || options.max_threads.is_some() {
        return Err(
            Diagnostic::general("the options `single` and `max_threads` do not apply to captures").into()
        );
    } else if options.ignore.is_some() {
        return Err(Diagnostic::general(
            "the option `ignore` does not apply to captures: use `findings`, or `remealy find`",
        )
        .into());
    }
    let patterns = capture_patterns(source)?;
    let automaton =
        patterns.automaton(loops, if mode == Mode::Whole { Span::Whole } else { Span::Anywhere }, options)?;
    let matcher = plan::captures::matcher(&patterns, &automaton, mode, options, MatcherHome::Loaded)?;
    Ok((plan::captures::shared(&patterns, automaton), matcher))
}

/// A type that derives `Captures`.
#[cfg(feature = "macros")]
pub(crate) fn record(record: &Record<'_>) -> Result<RecordIr, Error> {
    let mut source = record.derive.source.clone();
    let mut diagnostics = std::mem::take(&mut source.diagnostics);
    let bound = sound_patterns(&mut source, &mut diagnostics).and_then(|patterns| {
        let automaton = patterns
            .automaton(EmptyLoops::Allow, Span::FromStart, &source.options)
            .map_err(|error| diagnostics.extend(error.diagnostics))
            .ok()?;
        let variants = source.patterns.iter().map(|(output, _)| &record.variants[output.index()]);
        let groups = bind::bind(&patterns, &automaton, variants, &mut diagnostics);
        Some((patterns, automaton, groups))
    });
    let Some((patterns, automaton, groups)) = bound.filter(|_| diagnostics.is_empty()) else {
        return Err(Error::in_source_order(diagnostics));
    };
    // Without look-around, one automaton serves every use.
    let own = |span| {
        patterns
            .automaton(EmptyLoops::Allow, span, &source.options)
            .map(|own| plan::captures::shared(&patterns, own))
    };
    let around = if patterns.look_around() { Some([own(Span::Whole)?, own(Span::Anywhere)?]) } else { None };
    let matcher = |index: usize, mode| {
        let automaton = around.as_ref().map_or(&automaton, |own| &own[index].automaton);
        plan::captures::matcher(&patterns, automaton, mode, &source.options, MatcherHome::Derive)
    };
    let (whole, search) = (matcher(0, Mode::Whole)?, matcher(1, Mode::Search)?);
    let bindings: Vec<(usize, Vec<usize>)> =
        source.patterns.iter().map(|(output, _)| output.index()).zip(groups).collect();

    let (options, mut warnings) = (&source.options, patterns.syntax.warnings.clone());
    if options.stream || options.tokens {
        // Neither a stream nor a lexer could move on after an empty match.
        syntax::parse(&source, Empty::Refused)?;
    }
    let lexer = options.tokens.then(|| lexer(record, &bindings)).transpose()?;
    if let Some(lexer) = &lexer {
        warnings.clone_from(&lexer.machine.warnings);
    }
    let parser = options.stream.then(|| {
        let fields = bindings.iter().map(|(variant, groups)| (&record.variants[*variant], groups.as_slice()));
        let cells = cells::of_fields(&patterns.syntax, fields)?;
        plan::parser::plan(&patterns, &automaton, cells, options, &mut warnings)
    });
    let parser = parser.transpose()?;
    let captures = plan::captures::shared(&patterns, automaton);
    Ok(RecordIr { captures, around, bindings, whole, search, lines: options.lines, parser, lexer, warnings })
}

/// The lexer of a type with the option `tokens`: a set of patterns, and a way to the groups of each token.
#[cfg(feature = "macros")]
fn lexer(record: &Record<'_>, bindings: &[(usize, Vec<usize>)]) -> Result<LexerIr, Error> {
    let source = record.lexer_source();
    let patterns = CapturePatterns::new(syntax::parse(&source, Empty::Refused)?)?;
    let all = PrioritizedNfa::new(
        &patterns.syntax.patterns,
        &patterns.alphabet,
        EmptyLoops::Allow,
        &source.options,
    )?;
    let mut diagnostics = [lazy::overridden(&patterns), hidden::variants(&patterns, &all)].concat();
    sort_by_span(&mut diagnostics);
    Error::check(diagnostics)?;
    let machine = machine(&patterns.syntax, &source.options)?;
    plan::lexer::plan(
        &patterns,
        machine,
        bindings.iter().map(|(_, groups)| groups.as_slice()),
        &source.options,
    )
}

/// The one pattern of a `regex!`. If it `reads_text`, no match may split a character.
#[cfg(feature = "macros")]
pub(crate) fn regex(source: &Source, reads_text: bool) -> Result<RegexIr, Error> {
    let mut patterns = capture_patterns(source)?;
    if reads_text {
        patterns.syntax.refuse_raw_bytes()?;
    }
    let Syntax { patterns: only, classes, .. } = &mut patterns.syntax;
    only[0].expr = syntax::words::as_tries(&only[0].expr, classes);
    let automaton = patterns.automaton(EmptyLoops::Allow, Span::Anywhere, &source.options)?;
    plan::regex::plan(&patterns, automaton)
}

/// The one pattern of an `is_match!`: the machine for an input that is not empty, and the answer for one that is.
/// Without a machine, every input matches.
#[cfg(feature = "macros")]
pub(crate) fn is_match(source: &Source) -> Result<(Option<PatternsIr>, bool), Error> {
    let mut syntax = syntax::parse(source, Empty::Allowed)?;
    let empty = syntax.patterns[0].expr.matches_empty();
    if empty == LookSet::OPEN && !syntax.patterns[0].looks_around() {
        return Ok((None, true));
    }
    let matches_empty_input = syntax.matches_empty_input(syntax.patterns[0].written());
    syntax.report_empty_matches();
    let options = Options {
        product: Product::Presence,
        small: true,
        no_suffix_engines: true,
        ..source.options.clone()
    };
    Ok((Some(machine(&syntax, &options)?), matches_empty_input))
}

/// The automata of two patterns that are to be compared, over one alphabet.
pub(crate) fn comparison(
    source: &Source,
    loops: [EmptyLoops; 2],
) -> Result<(Alphabet, [PrioritizedNfa; 2]), Error> {
    let CapturePatterns { syntax, alphabet, symbols_tell_contexts, .. } = capture_patterns(source)?;
    syntax.refuse_look_around("a comparison")?;
    if !symbols_tell_contexts {
        let message = "patterns cannot be compared if they mix Unicode word boundaries with raw bytes, with \
                       an empty match inside a character, or with over 120 classes of characters";
        return Err(Diagnostic::general(message).into());
    }
    let build = |side: usize| {
        PrioritizedNfa::new(&syntax.patterns[side..=side], &alphabet, loops[side], &source.options)
    };
    let automata = [build(0)?, build(1)?];
    Ok((alphabet, automata))
}

/// The stages that every use of groups shares.
fn capture_patterns(source: &Source) -> Result<CapturePatterns, Error> {
    // The parser lets any mark through, so that the next stage can say why there may be none.
    let mut source = Source { implicit_marks: true, ..source.clone() };
    // A dialect then refuses a pattern whose groups would not be those of its tool.
    source.options.findings = true;
    CapturePatterns::new(syntax::parse(&source, Empty::Allowed)?)
}

/// Drops the patterns that have errors from `source`, so that the fields of the others are checked too.
fn sound_patterns(source: &mut Source, diagnostics: &mut Vec<Diagnostic>) -> Option<CapturePatterns> {
    // A variant without a pattern has had its diagnostic.
    for output in &mut source.outputs {
        output.excused = true;
    }
    while !source.patterns.is_empty() {
        let error = match capture_patterns(source) {
            Ok(patterns) => return Some(patterns),
            Err(error) => error,
        };
        let may_go_on = source.drop_patterns_of(&error.diagnostics);
        diagnostics.extend(error.diagnostics);
        if !may_go_on {
            break;
        }
    }
    None
}

/// A transducer with its table. Only writing the table shows whether its offsets fit.
#[cfg(feature = "macros")]
pub(crate) struct CompiledTransducer {
    pub(crate) ir: TransducerIr,
    pub(crate) table: TransducerTable,
    pub(crate) warnings: Vec<Diagnostic>,
}

/// The definitions of one `transducer!` that are `wanted`, which must include all that those use.
/// An error has no diagnostics if they all belong to an earlier definition.
#[cfg(feature = "macros")]
pub(crate) fn transducers(
    call: &Call,
    wanted: &[bool],
    route: Route,
) -> Vec<Result<CompiledTransducer, Error>> {
    let (mut earlier, mut results) = (Vec::new(), Vec::new());
    for (definition, &wanted) in call.definitions.iter().zip(wanted) {
        let mut diagnostics = Vec::new();
        let result = wanted.then(|| transducer(call, definition, &earlier, route, &mut diagnostics));
        if let Some(Err(Refusal::TooLarge)) = result {
            diagnostics.push(definition.too_large());
        }
        let (proved, compiled) = result.and_then(Result::ok).filter(|_| diagnostics.is_empty()).unzip();
        earlier.push(proved);
        results.push(compiled.ok_or(Error { diagnostics }));
    }
    results
}

/// One definition. What is [`Proved`] of it is for the later ones that use its name.
#[cfg(feature = "macros")]
fn transducer(
    call: &Call,
    definition: &Definition,
    earlier: &[Option<Proved>],
    route: Route,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(Proved, CompiledTransducer), Refusal> {
    let source = &definition.attributes.source;
    let patterns = weighted::patterns::graphs(source, &definition.patterns);
    diagnostics.extend_from_slice(&definition.diagnostics);
    let patterns = patterns.map_err(|error| diagnostics.extend(error.diagnostics));
    sort_by_span(diagnostics);
    let (patterns, warnings) = patterns.ok().filter(|_| diagnostics.is_empty()).ok_or(Refusal::Reported)?;

    let proved = Prover {
        call,
        definition,
        patterns: &patterns,
        earlier,
        budget: Budget::new(),
        replace_work: limits::TRANSDUCER_WORK,
        diagnostics,
    }
    .prove()?;
    let mut evaluator = plan::transducer::evaluator(&proved, &source.options, route)?;
    if let (Evaluator::TwoPass(plan), Route::Best) = (&mut evaluator, route) {
        plan.cause = CauseSearch { call, definition, patterns: &patterns, earlier }.find(&plan.obstacle);
    }
    let ir = TransducerIr { name: definition.name.to_string(), evaluator };
    let table = TransducerTable::new(&ir).ok_or(Refusal::TooLarge)?;
    Ok((proved, CompiledTransducer { ir, table, warnings }))
}
