//! What a large set costs with more rules, in Unicode mode, and on input that is made of its literals.
//!
//! The tables are built at run time and loaded, as `remealy scan` does it.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind};
use remealy::__private::{Tier, with_scanner};
use remealy_benches::Tally;
use remealy_benches::report::print_table;
use remealy_benches::timing::Timer;
use remealy_benches::workloads::{self, Workload};
use remealy_compiler::__private::tables_of;
use remealy_compiler::Builder;

const LEN: usize = 1_000_000;

/// A scan for `patterns`, unless they pass a limit.
fn scanner(patterns: &[String], ascii: bool) -> Option<impl Fn(&[u8]) -> Tally + use<>> {
    let rules = workloads::write_rules(env!("CARGO_TARGET_TMPDIR").as_ref(), "scaling", patterns);
    let machine = Builder::new().ascii(ascii).rule_file(rules).build().ok()?;
    Some(move |input: &[u8]| {
        let mut tally = Tally::default();
        with_scanner(tables_of(&machine), Tier::best(), |scanner| {
            scanner.feed(input, |pattern, end| tally.add(pattern, end));
            scanner.finish(|pattern, end| tally.add(pattern, end));
        });
        tally
    })
}

/// Appends every literal of `hir`, with a space for whatever stands between them.
fn literals(hir: &Hir, out: &mut Vec<u8>) {
    match hir.kind() {
        HirKind::Literal(literal) => out.extend(&literal.0),
        // A letter in either case.
        HirKind::Class(Class::Bytes(class)) if class.ranges().iter().map(|range| range.len()).eq([1, 1]) => {
            out.push(class.ranges()[1].start());
        }
        HirKind::Class(_) => out.push(b' '),
        kind => kind.subs().iter().for_each(|sub| literals(sub, out)),
    }
}

/// The literals of every rule, over and over.
fn hostile_input(workload: &Workload, len: usize) -> Vec<u8> {
    let (comment, mut unit) = (regex::Regex::new(r"\(\?#[^)]*\)").expect("it is a pattern"), Vec::new());
    for pattern in &workload.patterns {
        let mut parser = ParserBuilder::new().unicode(false).utf8(false).build();
        literals(&parser.parse(&comment.replace_all(pattern, "")).expect("the rule parses"), &mut unit);
    }
    unit.into_iter().cycle().take(len).collect()
}

fn ratio(ours: Option<f64>, other: Option<f64>) -> Option<f64> {
    Some(ours? / other?)
}

fn on_usual_input(timer: &mut Timer, workload: &Workload) -> Vec<Option<f64>> {
    let (patterns, input) = (&workload.patterns, workload.input());
    let input = &input[..input.len().min(LEN)];
    let tenth = |first| patterns.iter().skip(first).step_by(10).cloned().collect::<Vec<_>>();
    let tenths: Vec<_> = (0..10).map(|first| scanner(&tenth(first), true).expect("they build")).collect();
    let (all, unicode) = (scanner(patterns, true).expect("they build"), scanner(patterns, false));
    let engines: [(&str, &dyn Fn() -> u64); 3] = [
        ("all", &|| all(input).count),
        ("tenths", &|| tenths.iter().map(|tenth| tenth(input).count).sum()),
        ("Unicode", &|| unicode.as_ref().map_or(0, |unicode| unicode(input).count)),
    ];
    assert_eq!(engines[0].1(), engines[1].1(), "{}", workload.name);
    let speeds = timer.compare(&workload.name, input.len(), &engines[..2 + usize::from(unicode.is_some())]);
    vec![
        speeds[0].map(|speed| speed * 1000.0),
        ratio(speeds[1], speeds[0]).map(|ratio| ratio * 10.0),
        ratio(speeds[0], speeds.get(2).copied().flatten()),
    ]
}

fn on_hostile_input(timer: &mut Timer, workload: &Workload) -> Vec<Option<f64>> {
    let (long, ours) = (hostile_input(workload, LEN), scanner(&workload.patterns, true).expect("they build"));
    let (short, name) = (&long[..LEN / 10], format!("{}, hostile", workload.name));
    let (on_long, on_short) = (|| ours(&long), || ours(short));
    #[cfg_attr(not(feature = "vectorscan"), expect(unused_mut))]
    let mut engines: Vec<(&str, &dyn Fn() -> Tally)> = vec![("long", &on_long), ("short", &on_short)];
    #[cfg(feature = "vectorscan")]
    let peer = {
        use remealy_benches::vectorscan::{Mode, Vectorscan};
        Vectorscan::new(workload, Mode::Block).map(|peer| {
            let long = &long;
            move || peer.scan(long)
        })
    };
    #[cfg(feature = "vectorscan")]
    engines.extend(peer.as_ref().map(|peer| ("Vectorscan", peer as _)));
    let speeds = timer.compare(&name, LEN, &engines);
    let [ours, theirs] = [speeds[0], speeds.get(2).copied().flatten()].map(|speed| Some(speed? * 1000.0));
    vec![ours, theirs, ratio(ours, theirs), ratio(speeds[1], speeds[0])]
}

fn main() {
    let mut timer = Timer::default();
    let mut sets = [workloads::real(), workloads::large()].into_iter().flatten().collect::<Vec<_>>();
    // Building takes long, so that is skipped if a filter leaves the workload out.
    sets.retain(|set| set.patterns.len() >= 10 && timer.speed(&set.name, "nothing", 1, || ()).is_some());
    let mut rows = |measure: fn(&mut Timer, &Workload) -> Vec<Option<f64>>| {
        sets.iter().map(|set| (set.name.clone(), measure(&mut timer, set))).collect::<Vec<_>>()
    };
    let (usual, hostile) = (rows(on_usual_input), rows(on_hostile_input));
    print_table("On the usual input.", &["MB/s", "time of 10× the rules", "time in Unicode mode"], &usual);
    let columns = ["remealy", "Vectorscan", "Ratio", "time of 10× the input"];
    print_table("On the literals of the rules, in MB/s.", &columns, &hostile);
}
