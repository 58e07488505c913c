//! Compiles transducers while the test runs, and runs them on the runtime's engines.

use remealy::__private::{Rewriting, Tier};
use remealy::RewriteError;
use remealy_compiler::__private::{Route, Transducer, TransducerExplanation};

pub(crate) const ROUTES: [Route; 5] = [Route::Best, Route::Lexer, Route::Graph, Route::Columns, Route::Sets];

/// The output, or the offset of the rejection.
pub(crate) type Outcome = Result<Vec<u8>, u64>;

pub(crate) struct Built {
    pub(crate) transducer: Transducer,
    pub(crate) facts: TransducerExplanation,
}

/// Compiles the definition called `T`.
pub(crate) fn try_build(definitions: &str, route: Route) -> Result<Built, String> {
    let tokens = format!("transducer! {{ {definitions} }}").parse().expect("the test's source is Rust");
    let transducer = Transducer::from_tokens(tokens, Some("T"), route).map_err(|error| error.to_string())?;
    Ok(Built { facts: transducer.explain(), transducer })
}

pub(crate) fn build(definitions: &str) -> Built {
    try_build(definitions, Route::Best).unwrap_or_else(|error| panic!("{definitions}\n{error}"))
}

pub(crate) fn refusal(definitions: &str) -> String {
    try_build(definitions, Route::Best).err().unwrap_or_else(|| panic!("{definitions} was accepted"))
}

fn outcome(result: Result<(), RewriteError>, output: Vec<u8>) -> Outcome {
    match result {
        Ok(()) => Ok(output),
        Err(RewriteError::Rejected { offset }) => Err(offset),
        Err(error) => panic!("{error}"),
    }
}

impl Built {
    pub(crate) fn streams(&self) -> bool {
        self.facts.reason.is_none()
    }

    pub(crate) fn run(&self, input: impl AsRef<[u8]>) -> Outcome {
        let (input, mut output) = (input.as_ref(), Vec::new());
        if self.streams() {
            return self.stream(Tier::best(), [input]);
        }
        let mut scratch = vec![0xAA; input.len() * self.facts.scratch_per_byte];
        outcome(Rewriting::load(self.transducer.image()).two_passes(input, &mut scratch, &mut output), output)
    }

    pub(crate) fn text(&self, input: &str) -> String {
        String::from_utf8(self.run(input).expect("the input is accepted")).expect("the output is UTF-8")
    }

    pub(crate) fn stream<'a>(&self, tier: Tier, chunks: impl IntoIterator<Item = &'a [u8]>) -> Outcome {
        let tables = Rewriting::load(self.transducer.image());
        let (mut cursor, mut held, mut output) =
            (tables.start(), vec![0xAA; self.facts.held_bytes], Vec::new());
        let mut calls = chunks.into_iter().map(|chunk| (chunk, false)).chain([(&[][..], true)]);
        let result = calls.try_for_each(|(chunk, last)| {
            tables.feed(tier, &mut cursor, &mut held, chunk, last, &mut output)
        });
        outcome(result, output)
    }

    /// The outcome, which must be the same at every cut into two chunks, and byte by byte.
    pub(crate) fn run_at_every_split(&self, input: &[u8]) -> Outcome {
        let whole = self.run(input);
        if self.streams() {
            for cut in 0..=input.len() {
                assert_eq!(
                    self.stream(Tier::best(), [&input[..cut], &input[cut..]]),
                    whole,
                    "{input:?} cut at {cut}"
                );
            }
            assert_eq!(self.stream(Tier::best(), input.chunks(1)), whole, "{input:?} byte by byte");
        }
        whole
    }
}

/// Every string of up to `len` of the `letters`.
pub(crate) fn strings(letters: &[&[u8]], len: usize) -> Vec<Vec<u8>> {
    let longer = |shorter: &Vec<Vec<u8>>| {
        Some(
            shorter
                .iter()
                .flat_map(|start| letters.iter().map(move |letter| [start, *letter].concat()))
                .collect(),
        )
    };
    std::iter::successors(Some(vec![Vec::new()]), longer).take(len + 1).flatten().collect()
}
