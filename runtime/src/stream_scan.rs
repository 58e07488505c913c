//! Scans a stream a chunk at a time. The scanners of derives and of rule sets share it.

use core::mem;
use core::ops::ControlFlow;

use remealy_engine::{Event, Events, Machine, Pace, Tier};

/// All that a scanner remembers. The machine and the room for events are lent to each call.
#[derive(Clone, Copy)]
pub(crate) struct StreamScan<State> {
    /// How many bytes have been read.
    pub(crate) offset: u64,
    /// How many matches of the next byte a stopped `try_feed` has already reported.
    reported: u32,
    pub(crate) state: State,
}

/// An output and its end.
pub(crate) type StreamEnd = (u32, u64);

#[inline(always)]
pub(crate) fn end_of(event: Event, base: u64) -> StreamEnd {
    (event.output(), base.wrapping_add_signed(event.end() as i64))
}

impl<State: Clone + AsMut<[u8]>> StreamScan<State> {
    pub(crate) const fn new(start: State) -> Self {
        Self { offset: 0, reported: 0, state: start }
    }

    #[inline(always)]
    pub(crate) fn reset(&mut self, machine: &impl Machine<State = State>) {
        (self.offset, self.reported) = (0, 0);
        machine.program().reset(self.state.as_mut());
    }

    /// Reads one byte into an empty buffer. Returns the offset from which the events count, and how many
    /// of them a stopped `try_feed` has reported already.
    #[inline(always)]
    pub(crate) fn push(
        &mut self,
        machine: &impl Machine<State = State>,
        byte: u8,
        events: &mut Events,
    ) -> (u64, usize) {
        let (base, skipped) = (self.offset, mem::take(&mut self.reported) as usize);
        machine.step(&mut self.state, byte, events);
        self.offset = base.wrapping_add(1);
        (base, skipped)
    }

    #[inline(always)]
    pub(crate) fn feed(
        &mut self,
        machine: &impl Machine<State = State>,
        tier: Tier,
        mut chunk: &[u8],
        events: &mut Events,
        mut on_match: impl FnMut(StreamEnd),
    ) {
        let mut pace = Pace::eager(tier);
        while !chunk.is_empty() {
            let (len, base, skipped) = self.fill(machine, &mut pace, chunk, events);
            for &event in events.as_slice().get(skipped..).unwrap_or_default() {
                on_match(end_of(event, base));
            }
            chunk = &chunk[len..];
        }
    }

    #[inline(always)]
    pub(crate) fn try_feed<'a, B>(
        &mut self,
        machine: &impl Machine<State = State>,
        mut rest: &'a [u8],
        events: &mut Events,
        mut on_match: impl FnMut(StreamEnd) -> ControlFlow<B>,
    ) -> ControlFlow<(B, &'a [u8])> {
        let mut pace = Pace::cautious(Tier::best());
        while !rest.is_empty() {
            let before = self.checkpoint(machine);
            let (len, base, skipped) = self.fill(machine, &mut pace, rest, events);
            for (index, &event) in events.as_slice().iter().enumerate().skip(skipped) {
                let found @ (_, end) = end_of(event, base);
                if let ControlFlow::Break(value) = on_match(found) {
                    machine.release(mem::replace(self, before).state);
                    let whole = end.saturating_sub(self.offset + 1) as usize;
                    let read = self.replay(machine, &rest[..len], whole, index + 1, events);
                    return ControlFlow::Break((value, &rest[read..]));
                }
            }
            machine.release(before.state);
            rest = &rest[len..];
        }
        ControlFlow::Continue(())
    }

    /// Ends the input, and goes back to its start. `events` is empty.
    #[inline(always)]
    pub(crate) fn finish(
        &mut self,
        machine: &impl Machine<State = State>,
        events: &mut Events,
        mut on_match: impl FnMut(StreamEnd),
    ) {
        let offset = self.offset;
        machine.finish(&mut self.state, events);
        self.reset(machine);
        events.as_slice().iter().for_each(|&event| on_match(end_of(event, offset)));
    }

    #[inline(always)]
    fn checkpoint(&self, machine: &impl Machine<State = State>) -> Self {
        Self { state: machine.checkpoint(&self.state), ..*self }
    }

    /// Reads one block of `input` into `events`. Returns how many bytes that was, and then what
    /// [`push`](Self::push) does.
    #[inline(always)]
    fn fill(
        &mut self,
        machine: &impl Machine<State = State>,
        pace: &mut Pace,
        input: &[u8],
        events: &mut Events,
    ) -> (usize, u64, usize) {
        let (len, base) = pace.fill(machine, &mut self.state, input, events);
        let base = self.offset.wrapping_add(base as u64);
        self.offset = self.offset.wrapping_add(len as u64);
        (len, base, mem::take(&mut self.reported) as usize)
    }

    /// Moves on to just after the `wanted`th event of `block`, where `try_feed` has stopped. Returns how
    /// many bytes are done with.
    ///
    /// The first `whole` bytes do not give that event, so they are read in bulk, and the rest one by one.
    /// If the last byte has more events, it counts as unread, and `reported` says how many to pass over.
    #[cold]
    fn replay(
        &mut self,
        machine: &impl Machine<State = State>,
        block: &[u8],
        whole: usize,
        mut wanted: usize,
        events: &mut Events,
    ) -> usize {
        let (mut read, mut pace) = (0, Pace::eager(Tier::best()));
        while read < whole {
            read += self.fill(machine, &mut pace, &block[read..whole], events).0;
            wanted -= events.len();
        }
        while wanted > 0 {
            let before = self.checkpoint(machine);
            self.fill(machine, &mut pace, &block[read..=read], events);
            if events.len() > wanted {
                machine.release(mem::replace(self, Self { reported: wanted as u32, ..before }).state);
                break;
            }
            machine.release(before.state);
            (read, wanted) = (read + 1, wanted - events.len());
        }
        read
    }
}

/// Calls `feed` with all that `reader` gives.
#[cfg(feature = "std")]
pub(crate) fn each_chunk(mut reader: impl std::io::Read, mut feed: impl FnMut(&[u8])) -> std::io::Result<()> {
    let mut buffer = [0; 32 * 1024];
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(len) => feed(&buffer[..len]),
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}
