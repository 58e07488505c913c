//! The entry to the evaluators. They write through a `dyn FnMut`, so each is compiled only once.

#[cfg(kernels)]
use remealy_format::transducer::RewritePrefilter;
use remealy_format::transducer::{Evaluator, Transducer};

use super::longest_match::{self, HeldInput};
use super::output::{RewriteOutput, Stop};
use super::{sequential, two_pass};
use crate::tier::Tier;

/// The fields of a [`Transducer`] table that this build of the engine uses.
pub struct TransducerTables<'a> {
    text: &'a [u8],
    evaluator: Evaluator<'a>,
    #[cfg(kernels)]
    prefilter: Option<RewritePrefilter<'a>>,
}

impl<'a> TransducerTables<'a> {
    /// Reads a serialized table.
    #[must_use]
    pub const fn load(table: &'a [u8]) -> Self {
        let table = Transducer::read(table);
        Self {
            text: table.text,
            evaluator: table.evaluator,
            #[cfg(kernels)]
            prefilter: table.prefilter,
        }
    }

    /// The state at the start of a stream.
    #[must_use]
    pub const fn start(&self) -> u32 {
        if let Evaluator::Sequential(machine) = &self.evaluator { machine.start as u32 } else { 0 }
    }

    /// Reads a chunk of a stream from `state`, and with `is_last` ends the stream. Returns the next
    /// state. The end of `held` has the bytes that the state holds back, before and after the call.
    // This is inlined where the tables are constant, so that only their evaluator is linked.
    #[inline(always)]
    pub fn read(
        &self,
        tier: Tier,
        state: u32,
        held: &mut [u8],
        chunk: &[u8],
        is_last: bool,
        sink: &mut dyn FnMut(&[u8]) -> Result<(), Stop>,
    ) -> Result<u32, Stop> {
        let output = &mut RewriteOutput::new(self.text, held, chunk, sink);
        #[cfg(kernels)]
        let prefilter = self.prefilter.as_ref();
        #[cfg(not(kernels))]
        let prefilter = None;
        let (state, held_len) = match &self.evaluator {
            Evaluator::Sequential(machine) => {
                let state = sequential::read(machine, prefilter, tier, state as usize, is_last, output)?;
                (state, machine.held(state))
            }
            Evaluator::LongestMatch(automaton) => {
                let state = longest_match::read(automaton, prefilter, tier, state as usize, is_last, output)?;
                (state, HeldInput::of_state(state).len())
            }
            Evaluator::TwoPass(_) | Evaluator::Refused => return Err(Stop::WrongEvaluator),
        };
        if !is_last && !held.is_empty() {
            hold(held_len, held, chunk);
        }
        Ok(state as u32)
    }

    /// Rewrites a whole input with a transducer that cannot stream.
    #[inline]
    pub fn two_passes(
        &self,
        input: &[u8],
        scratch: &mut [u8],
        sink: &mut dyn FnMut(&[u8]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let Evaluator::TwoPass(table) = &self.evaluator else { return Err(Stop::WrongEvaluator) };
        let needed = input.len().saturating_mul(table.cell_len());
        let scratch = scratch.get_mut(..needed).ok_or(Stop::NeedsScratch(needed))?;
        two_pass::run(table, scratch, &mut RewriteOutput::new(self.text, &[], input, sink))
    }
}

/// Keeps the last `count` bytes of the stream at the end of `held`. Those that are not in `chunk` are
/// at the end of `held` already, and move up.
fn hold(count: usize, held: &mut [u8], chunk: &[u8]) {
    let (fresh, room) = (count.min(chunk.len()), held.len());
    held.copy_within(room - (count - fresh).., room - count);
    held[room - fresh..].copy_from_slice(&chunk[chunk.len() - fresh..]);
}
