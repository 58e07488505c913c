//! Hopcroft's refinement, on the Mealy machine itself.
//!
//! It starts from the partition by output rows. Going through a DFA, as Almeida's report does,
//! would multiply the alphabet by the outputs.
//!
//! Macros run unoptimised, so the inner loops use plain indices and no iterator adapters.

/// For each state, a number that it shares with exactly the states that behave as it does.
///
/// `next` has a row of `width` targets for each state. `block_of` gives states with the same outputs the
/// same number, which is below `block_count`.
pub(super) fn equivalent_states(
    next: &[u32],
    width: usize,
    block_of: Vec<u32>,
    block_count: usize,
) -> Vec<u32> {
    let states = block_of.len();
    let mut blocks = Blocks::new(block_of, block_count);
    let (starts, sources) = reversed(next, width);
    let (starts, sources) = (starts.as_slice(), sources.as_slice());

    // Splitting by all blocks but one also splits by that one.
    let largest =
        (0..blocks.spans.len()).max_by_key(|&block| blocks.spans[block].end - blocks.spans[block].start);
    let mut waiting: Vec<usize> = (0..blocks.spans.len()).filter(|&block| Some(block) != largest).collect();
    let (mut splitter, mut touched) = (Vec::new(), Vec::new());
    while blocks.spans.len() < states
        && let Some(block) = waiting.pop()
    {
        splitter.clear();
        splitter.extend_from_slice(&blocks.states[blocks.spans[block].start..blocks.spans[block].end]);
        let (splitter, mut class) = (splitter.as_slice(), 0);
        while class < width {
            let (mut index, mut any) = (0, false);
            while index < splitter.len() {
                let entry = splitter[index] as usize * width + class;
                if starts[entry] != starts[entry + 1] {
                    blocks.mark(&sources[starts[entry] as usize..starts[entry + 1] as usize], &mut touched);
                    any = true;
                }
                index += 1;
            }
            while any && let Some(block) = touched.pop() {
                waiting.extend(blocks.split(block));
            }
            class += 1;
        }
    }
    blocks.block_of
}

/// For each target and class, the states that lead there: where they start, and all of them.
fn reversed(next: &[u32], width: usize) -> (Vec<u32>, Vec<u32>) {
    let (mut starts, mut sources) = (vec![0u32; next.len() + 1], vec![0u32; next.len()]);
    let (ends, slots) = (starts.as_mut_slice(), sources.as_mut_slice());
    let mut index = 0;
    while index < next.len() {
        ends[next[index] as usize * width + index % width] += 1;
        index += 1;
    }
    index = 0;
    while index < next.len() {
        ends[index + 1] += ends[index];
        index += 1;
    }
    while index > 0 {
        index -= 1;
        let end = &mut ends[next[index] as usize * width + index % width];
        *end -= 1;
        slots[*end as usize] = (index / width) as u32;
    }
    (starts, sources)
}

/// A partition of the states, in which each block is a stretch of one array.
struct Blocks {
    states: Vec<u32>,
    /// Where each state is in `states`.
    places: Vec<usize>,
    block_of: Vec<u32>,
    spans: Vec<Span>,
}

#[derive(Clone, Copy, Default)]
struct Span {
    start: usize,
    /// The marked states come first, up to here.
    marked_end: usize,
    end: usize,
}

impl Blocks {
    fn new(block_of: Vec<u32>, count: usize) -> Self {
        let mut states: Vec<u32> = (0..block_of.len() as u32).collect();
        states.sort_by_key(|&state| block_of[state as usize]);
        let (mut places, mut spans) = (vec![0; states.len()], vec![Span::default(); count]);
        for (place, &state) in states.iter().enumerate() {
            places[state as usize] = place;
            let span = &mut spans[block_of[state as usize] as usize];
            if span.end == 0 {
                (span.start, span.marked_end) = (place, place);
            }
            span.end = place + 1;
        }
        Self { states, places, block_of, spans }
    }

    /// Marks `marked`, and adds their blocks to `touched`.
    fn mark(&mut self, marked: &[u32], touched: &mut Vec<usize>) {
        let (states, places) = (self.states.as_mut_slice(), self.places.as_mut_slice());
        let (block_of, spans) = (self.block_of.as_slice(), self.spans.as_mut_slice());
        let mut index = 0;
        while index < marked.len() {
            let state = marked[index] as usize;
            let span = &mut spans[block_of[state] as usize];
            if span.end - span.start > 1 {
                if span.marked_end == span.start {
                    touched.push(block_of[state] as usize);
                }
                let (place, other) = (places[state], states[span.marked_end]);
                (states[place], places[other as usize]) = (other, place);
                (states[span.marked_end], places[state]) = (state as u32, span.marked_end);
                span.marked_end += 1;
            }
            index += 1;
        }
    }

    /// Splits a block between its marked states and the rest. The smaller side is the new block,
    /// so it is the one to wait whether or not the old one does.
    fn split(&mut self, block: usize) -> Option<usize> {
        let Span { start, marked_end, end } = self.spans[block];
        let span = |start, end| Span { start, marked_end: start, end };
        if marked_end == end {
            self.spans[block] = span(start, end);
            return None;
        }
        let (marked, rest) = (span(start, marked_end), span(marked_end, end));
        let (smaller, larger) =
            if marked_end - start <= end - marked_end { (marked, rest) } else { (rest, marked) };
        let fresh = self.spans.len();
        self.spans[block] = larger;
        self.spans.push(smaller);
        for &state in &self.states[smaller.start..smaller.end] {
            self.block_of[state as usize] = fresh as u32;
        }
        Some(fresh)
    }
}
