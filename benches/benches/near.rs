//! Words of 20 letters with mismatches or edits, against Vectorscan's Hamming and edit distance.

use remealy::{Patterns, RuleSet};
use remealy_benches::report::print_table;
use remealy_benches::timing::Timer;
use remealy_benches::workloads::{self, Workload};
use remealy_benches::{Tally, streamed};

include!(concat!(env!("OUT_DIR"), "/near_derives.rs"));

fn derive_of<P: Patterns>() -> fn(&[u8]) -> Tally {
    |input| streamed::<P>(input, usize::MAX)
}

#[inline(never)]
fn loaded(set: &RuleSet, input: &[u8]) -> Tally {
    let mut tally = Tally::default();
    set.matches(input).for_each(|m| tally.add(m.pattern, m.end as u64));
    tally
}

/// The speeds in MB/s of a derive, of a `RuleSet` without and with `ignore`, and of Vectorscan, and two ratios to that.
fn row(
    timer: &mut Timer,
    workload: &Workload,
    derive: fn(&[u8]) -> Tally,
    errors: usize,
    indels: bool,
) -> (String, Vec<Option<f64>>) {
    let (input, option) = (&workload.input()[..], if indels { "edits" } else { "mismatches" });
    let name = format!("{}, {option} = {errors}", workload.name);
    let builder = RuleSet::builder().patterns(&workload.patterns).ascii(true);
    let builder = if indels { builder.edits(errors) } else { builder.mismatches(errors) };
    let [set, across_lines] =
        [builder.clone(), builder.ignore(r"\n")].map(|builder| builder.build().expect("the words build"));
    let (derive, set, across_lines) =
        (|| derive(input), || loaded(&set, input), || loaded(&across_lines, input));
    assert_eq!(derive(), set(), "{name}");
    #[cfg_attr(not(feature = "vectorscan"), expect(unused_mut))]
    let mut engines: Vec<(&str, &dyn Fn() -> Tally)> =
        vec![("derive", &derive), ("RuleSet", &set), ("with ignore", &across_lines)];
    #[cfg(feature = "vectorscan")]
    let peer = remealy_benches::vectorscan::Vectorscan::near(workload, errors, indels)
        .map(|peer| move || peer.scan(input));
    #[cfg(feature = "vectorscan")]
    if let Some(peer) = &peer {
        assert_eq!(peer(), set(), "{name}");
        engines.push(("Vectorscan", peer));
    }
    let mut speeds = timer.compare(&name, input.len(), &engines);
    speeds.resize(4, None);
    let ratios = [0, 1].map(|ours| Some(speeds[ours]? / speeds[3]?));
    (name, speeds.iter().map(|speed| speed.map(|speed| 1000.0 * speed)).chain(ratios).collect())
}

fn main() {
    let (mut timer, mut rows) = (Timer::default(), Vec::new());
    for workload in &workloads::dna_words() {
        macro_rules! rows {
            ($($option:ident = $errors:literal),*) => {$(
                let derive = with_derive!([$option = $errors] workload.name.as_str(), derive_of());
                rows.push(row(&mut timer, workload, derive, $errors, stringify!($option) == "edits"));
            )*};
        }
        rows!(mismatches = 1, mismatches = 2, mismatches = 3, edits = 1, edits = 2, edits = 3);
    }
    let columns = ["derive", "RuleSet", "with ignore", "Vectorscan", "Ratio, derive", "Ratio, RuleSet"];
    print_table("MB/s on the `dna` input.", &columns, &rows);
}
