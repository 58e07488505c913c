//! Compiles transducers while the test runs, and runs them on the runtime's engines.

use remealy::__private::{Rewriting, Tier};
use remealy::RewriteError;
use remealy_compiler::__private::{Route, Transducer, TransducerExplanation};

/// Every way to evaluate a transducer.
pub const ROUTES: [Route; 5] = [Route::Best, Route::Lexer, Route::WeightedNfa, Route::Columns, Route::Sets];

/// The output, or the offset of the rejection.
pub type Outcome = Result<Vec<u8>, u64>;

/// A compiled transducer.
pub struct Built {
    /// Its tables.
    pub transducer: Transducer,
    /// Its sizes.
    pub facts: TransducerExplanation,
}

/// Compiles the definition called `T`.
pub fn try_build(definitions: &str, route: Route) -> Result<Built, String> {
    let tokens = format!("transducer! {{ {definitions} }}").parse().map_err(|_| "this is not Rust")?;
    let transducer = Transducer::from_tokens(tokens, Some("T"), route).map_err(|error| error.to_string())?;
    Ok(Built { facts: transducer.explain(), transducer })
}

/// The same, which must succeed.
pub fn build(definitions: &str) -> Built {
    try_build(definitions, Route::Best).unwrap_or_else(|error| panic!("{definitions}\n{error}"))
}

/// The message of the same, which must fail.
pub fn refusal(definitions: &str) -> String {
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
    /// Whether it needs only one pass.
    pub fn streams(&self) -> bool {
        self.facts.reason.is_none()
    }

    /// The outcome for a whole input.
    pub fn run(&self, input: impl AsRef<[u8]>) -> Outcome {
        let (input, mut output) = (input.as_ref(), Vec::new());
        if self.streams() {
            return self.stream(Tier::best(), [input]);
        }
        let mut scratch = vec![0xAA; input.len() * self.facts.scratch_per_byte];
        outcome(Rewriting::load(self.transducer.table()).two_passes(input, &mut scratch, &mut output), output)
    }

    /// The output for text that it accepts.
    pub fn text(&self, input: &str) -> String {
        String::from_utf8(self.run(input).expect("the input is accepted")).expect("the output is UTF-8")
    }

    /// The outcome for an input in these chunks.
    pub fn stream<'a>(&self, tier: Tier, chunks: impl IntoIterator<Item = &'a [u8]>) -> Outcome {
        let tables = Rewriting::load(self.transducer.table());
        let (mut cursor, mut held, mut output) =
            (tables.start(), vec![0xAA; self.facts.held_bytes], Vec::new());
        let mut calls = chunks.into_iter().map(|chunk| (chunk, false)).chain([(&[][..], true)]);
        let result = calls.try_for_each(|(chunk, last)| {
            tables.feed(tier, &mut cursor, &mut held, chunk, last, &mut output)
        });
        outcome(result, output)
    }

    /// The outcome, which must be the same at every cut into two chunks, and byte by byte.
    pub fn run_at_every_split(&self, input: &[u8]) -> Outcome {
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
pub fn strings(letters: &[&[u8]], len: usize) -> Vec<Vec<u8>> {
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
