//! The ways to read a block faster than one symbol at a time.
//!
//! Each part has a chain of them, which the compiler's plan chose. A [`skip`] jumps to rare
//! literals. While it fires too often, or without one, bit [`streams`] read every symbol. What
//! they leave goes to [`lanes`] or to the plain loop. Every kernel starts from and ends with the
//! part's ordinary state, so they can take turns at any symbol.

pub(crate) mod circuit;
mod classes;
mod ends;
pub(crate) mod filter;
mod grams;
#[cfg(feature = "std")]
pub(crate) mod interpreter;
mod lanes;
mod pairs;
pub(crate) mod runner;
pub(crate) mod skip;
mod streams;

use crate::engine::events::Events;
use crate::tier::Tier;
use circuit::{Circuit, Clocks};
use remealy_format::image::Reader;
use runner::Runner;
use skip::{Account, Skip};
use streams::Streams;

/// The most positions that a circuit has.
pub(crate) const MAX_POSITIONS: usize = 256;

/// The kernels of one part.
pub(crate) struct Kernels<'a> {
    skip: Option<Skip<'a>>,
    streams: Option<Streams<'a>>,
}

impl<'a> Kernels<'a> {
    pub(crate) const fn load(image: &mut Reader<'a>) -> Self {
        if image.is_empty() {
            return Self { skip: None, streams: None };
        }
        let (mut skip, mut streams) = (Reader(image.bytes()), Reader(image.bytes()));
        Self {
            skip: if skip.is_empty() { None } else { Some(Skip::load(&mut skip)) },
            streams: if streams.is_empty() { None } else { Some(Streams::load(&mut streams)) },
        }
    }

    pub(crate) const fn set_circuit<C: Circuit, const POSITIONS: usize>(&mut self) {
        if let Some(streams) = &mut self.streams {
            streams.clocks = Some(Clocks::of::<C, POSITIONS>());
        }
    }

    /// Reads all of `symbols`, unless the events overflow.
    #[inline(always)]
    pub(crate) fn run(
        &self,
        tier: Tier,
        runner: &mut impl Runner,
        state: &mut [u8],
        symbols: &[u8],
        events: &mut Events,
    ) {
        let Some(skip) = self.skip.as_ref().filter(|skip| skip.suits(tier, symbols.len())) else {
            return self.read_all(tier, runner, symbols, 0, events);
        };
        let Some(stored) = state[skip.account_at..].first_chunk_mut() else { return };
        let mut at = 0;
        while at < symbols.len() && !events.overflowed() {
            let account;
            (at, account) = match Account::load(*stored) {
                Account::Credit(credit) => skip.run(tier, runner, symbols, at, credit, events),
                Account::Resting(rest) => {
                    // Whole blocks, as a short one at the end would be slow.
                    let end = if symbols.len() - at < rest + 4096 { symbols.len() } else { at + rest };
                    self.read_all(tier, runner, &symbols[..end], at, events);
                    (end, Account::Resting(rest.saturating_sub(end - at)))
                }
            };
            *stored = account.store();
        }
    }

    /// Reads every symbol from `at` on.
    #[inline(always)]
    fn read_all(
        &self,
        tier: Tier,
        runner: &mut impl Runner,
        symbols: &[u8],
        mut at: usize,
        events: &mut Events,
    ) {
        if let Some(streams) = &self.streams
            && streams.suits(tier, symbols.len() - at)
        {
            let mut active = runner.active(streams);
            at = streams.run(tier, &mut active, symbols, at, events);
            runner.set_active(streams, active);
        }
        if at < symbols.len() && !events.overflowed() {
            runner.run_long(tier, symbols, at, events);
        }
    }
}
