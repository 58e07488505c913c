//! How many seeds the property tests run. The build script uses this file too.
//!
//! | `REMEALY_ROUNDS` | Seeds |
//! |---|---|
//! | not set | All those of the quick tests, and a quarter of those of the slow ones |
//! | 1, as in `.ci/run` | All |
//! | 20 | Twenty times as many, for a longer hunt |

use std::ops::Range;

/// A slow test runs one seed in so many, unless `REMEALY_ROUNDS` is set.
const SAMPLING: u64 = 4;

fn rounds() -> Option<u64> {
    let rounds = std::env::var("REMEALY_ROUNDS").ok()?;
    Some(rounds.parse().expect("REMEALY_ROUNDS is a number"))
}

/// The seeds of a quick test that has `count` of them in one round.
pub fn seeds(count: u64) -> Range<u64> {
    0..count * rounds().unwrap_or(1)
}

/// The seeds of a slow test that has `count` of them in one round.
pub fn sampled_seeds(count: u64) -> Range<u64> {
    seeds(sampled(count))
}

/// Scales a `count` that holds for one round to the seeds that [`sampled_seeds`] gives.
pub fn sampled(count: u64) -> u64 {
    if rounds().is_some() { count } else { count / SAMPLING }
}
