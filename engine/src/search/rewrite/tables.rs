//! The entry to the evaluators. They write through a `dyn FnMut`, so each is compiled only once.

use remealy_format::image::Reader;

use super::longest_match::LongestMatch;
use super::output::{Output, Stop};
use super::sequential::Sequential;
use super::two_pass::TwoPass;
use crate::tier::Tier;

/// The tables of a transducer.
pub struct TransducerTables<'a> {
    /// All constant output.
    text: &'a [u8],
    evaluator: Evaluator<'a>,
}

enum Evaluator<'a> {
    Sequential(Sequential<'a>),
    LongestMatch(LongestMatch<'a>),
    TwoPass(TwoPass<'a>),
    /// It stands in for a definition that the macro has refused.
    Missing,
}

impl<'a> TransducerTables<'a> {
    /// Reads a serialized table. An empty one is for a definition that the macro has refused.
    #[must_use]
    pub const fn load(image: &'a [u8]) -> Self {
        let mut image = Reader(image);
        if image.is_empty() {
            return Self { text: &[], evaluator: Evaluator::Missing };
        }
        let (kind, text) = (image.number(), image.bytes());
        let evaluator = match kind {
            0 => Evaluator::Sequential(Sequential::load(&mut image)),
            1 => Evaluator::LongestMatch(LongestMatch::load(&mut image)),
            _ => Evaluator::TwoPass(TwoPass::load(kind == 2, &mut image)),
        };
        Self { text, evaluator }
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
        let output = &mut Output::new(self.text, held, chunk, sink);
        let (state, count) = match &self.evaluator {
            Evaluator::Sequential(machine) => {
                let state = machine.read(tier, state as usize, is_last, output)?;
                (state, machine.held(state))
            }
            Evaluator::LongestMatch(automaton) => {
                let state = automaton.read(tier, state as usize, is_last, output)?;
                (state, LongestMatch::held(state))
            }
            Evaluator::TwoPass(_) | Evaluator::Missing => return Err(Stop::WrongEvaluator),
        };
        if !is_last {
            hold(count, held, chunk);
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
        let Evaluator::TwoPass(two_pass) = &self.evaluator else { return Err(Stop::WrongEvaluator) };
        let needed = input.len().saturating_mul(two_pass.cell_len());
        let scratch = scratch.get_mut(..needed).ok_or(Stop::NeedsScratch(needed))?;
        two_pass.run(scratch, &mut Output::new(self.text, &[], input, sink))
    }
}

/// Keeps the last `count` bytes of the stream at the end of `held`.
fn hold(count: usize, held: &mut [u8], chunk: &[u8]) {
    let (fresh, room) = (count.min(chunk.len()), held.len());
    held.copy_within(room - (count - fresh).., room - count);
    held[room - fresh..].copy_from_slice(&chunk[chunk.len() - fresh..]);
}
