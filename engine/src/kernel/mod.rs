//! The ways to read a block faster than one symbol at a time.
//!
//! Each part has a chain of them, which the compiler's plan chose. A [`prefilter`] jumps to rare
//! literals. While it fires too often, or without one, bit [`streams`] read every symbol. What
//! they leave goes to [`lanes`] or to the plain loop. Every kernel starts from and ends with the
//! part's ordinary state, so they can take turns at any symbol.

pub(crate) mod circuit;
mod classes;
mod ends;
pub(crate) mod interpreter;
mod lanes;
pub(crate) mod prefilter;
pub(crate) mod runner;
mod streams;

use circuit::{Circuit, Clocks};
use remealy_format::kernels::{self as table, PrefilterKernel};
use runner::Runner;
use streams::Streams;

use crate::automata::events::Events;
use crate::counters::{Counter, count};
use crate::prefilter::back_off::BackOff;
use crate::tier::Tier;

/// A pause of the prefilter runs on to the end of its block if fewer symbols than this would be
/// left, since a short stretch at the end would be slow.
const MIN_TAIL: usize = 4096;

/// The kernels of one part.
pub(crate) struct Kernels<'a> {
    prefilter: Option<PrefilterKernel<'a>>,
    streams: Option<Streams<'a>>,
}

impl<'a> Kernels<'a> {
    /// Reads them from their serialized table. Bit streams do nothing until they are given a circuit.
    pub(crate) const fn load(bytes: &'a [u8]) -> Self {
        let table::Kernels { prefilter, streams } = table::Kernels::read(bytes);
        let streams = match streams {
            Some(table) => Some(Streams::new(table)),
            None => None,
        };
        Self { prefilter, streams }
    }

    /// Gives the bit streams, if there are any, their circuit of `POSITIONS` positions.
    pub(crate) const fn set_circuit<C: Circuit, const POSITIONS: usize>(&mut self) {
        if let Some(streams) = &mut self.streams {
            streams.clocks = Some(Clocks::of::<C, POSITIONS>());
        }
    }

    /// Reads all of `symbols`, unless the events overflow. The prefilter runs while it pays, and the
    /// next kernel during its pauses. The back-off that decides is kept in the scanner's `state`.
    #[inline(always)]
    pub(crate) fn run(
        &self,
        tier: Tier,
        runner: &mut impl Runner,
        state: &mut [u8],
        symbols: &[u8],
        events: &mut Events,
    ) {
        let Some(kernel) =
            self.prefilter.as_ref().filter(|kernel| prefilter::suits(kernel, tier, symbols.len()))
        else {
            return self.read_all(tier, runner, symbols, 0, events);
        };
        let Some(stored) = state[kernel.back_off_at..].first_chunk_mut() else { return };
        let mut at = 0;
        while at < symbols.len() && !events.overflowed() {
            let mut back_off = BackOff::from_scan_state(*stored);
            let pause = back_off.pause();
            if pause == 0 {
                at = prefilter::run(kernel, tier, runner, symbols, at, &mut back_off, events);
            } else {
                let end = if symbols.len() - at < pause + MIN_TAIL { symbols.len() } else { at + pause };
                self.read_all(tier, runner, &symbols[..end], at, events);
                back_off.wait(end - at);
                at = end;
            }
            *stored = back_off.to_scan_state();
        }
    }

    /// Reads every symbol from `at` on: with bit streams as far as they go, and then with the automaton.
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
            let mut active = runner.active(&streams.table.subsets);
            let end = streams.run(tier, &mut active, symbols, at, events);
            if end > at {
                count(Counter::BitStreams);
            }
            at = end;
            runner.set_active(&streams.table.subsets, active);
        }
        if at < symbols.len() && !events.overflowed() {
            runner.run_long(tier, symbols, at, events);
        }
    }
}
