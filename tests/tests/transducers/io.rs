//! A `Rewriter` as an `io::Write`, in front of a writer that often fails, and a `RewriteReader` behind such
//! a reader.

use std::io::{self, BufRead, ErrorKind, Read, Write};

use fastrand::Rng;
use remealy::{IoSink, RewriteError, RewriteReader, Rewriter, Streaming};
use remealy_tests::patterns::pick;
use remealy_tests::seeds;

remealy::transducer! {
    Respell = replace { "colour" => "color", "<" => "&lt;" };
    Bits = ("0" => "low " | "1" => "high ")+;
    Words = replace { r"\bcolour\b" => "", "é" => "e" };
    Framed = => "[" (copy("[01]") | "<" "<" => "2")* => "]";
}

/// Takes a few bytes at a time, or fails in one of several ways.
struct Flaky(Rng, Vec<u8>);

impl Write for Flaky {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.flush()?;
        let len = self.0.usize(..=bytes.len().min(9));
        self.1.extend(&bytes[..len]);
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        let kinds =
            [ErrorKind::WouldBlock, ErrorKind::Interrupted, ErrorKind::TimedOut, ErrorKind::StorageFull];
        if self.0.bool() { Err(pick(&mut self.0, &kinds).into()) } else { Ok(()) }
    }
}

#[test]
fn calls_that_are_made_again_lose_and_repeat_nothing() {
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let text: String =
            (0..rng.usize(..30)).map(|_| pick(rng, &["colour", "colou", "<", " a "])).collect();
        let mut rewriter = Rewriter::new(Respell, IoSink::new(Flaky(rng.fork(), Vec::new())));
        let mut rest = text.as_bytes();
        while !rest.is_empty() {
            rest = &rest[rewriter.write(&rest[..rng.usize(1..=rest.len())]).unwrap_or(0)..];
            assert_eq!(rewriter.offset() as usize + rest.len(), text.len());
            if rng.usize(..4) == 0 {
                let _ = rewriter.flush();
            }
        }
        assert!((0..100_000).any(|_| rewriter.finish().is_ok()));
        assert_eq!(
            rewriter.into_sink().into_inner().1,
            text.replace("colour", "color").replace('<', "&lt;").as_bytes()
        );
    }
}

#[test]
fn a_chain_of_rewriters_can_be_finished_again() {
    for seed in seeds(50) {
        let last = Rewriter::new(Respell, IoSink::new(Flaky(Rng::with_seed(seed), Vec::new())));
        let mut chain = Rewriter::new(Respell, last);
        chain.feed("colou").unwrap();
        assert!((0..100_000).any(|_| chain.finish().is_ok()));
        assert_eq!(chain.into_sink().into_sink().into_inner().1, b"colou");
    }
}

#[test]
fn a_full_writer_is_an_error_of_the_first_call_that_writes_nothing() {
    let mut room = [0; 6];
    let mut rewriter = Rewriter::new(Bits, IoSink::new(&mut room[..]));
    assert_eq!(rewriter.write(b"01").unwrap(), 2);
    assert_eq!(rewriter.write(b"0").unwrap_err().kind(), ErrorKind::WriteZero);
    assert!(rewriter.flush().is_err() && rewriter.finish().is_err());
    let mut rewriter = Rewriter::new(Bits, IoSink::new(&mut room[..0]));
    assert_eq!(rewriter.write_all(b"01").unwrap_err().kind(), ErrorKind::WriteZero);
    assert_eq!(rewriter.offset(), 0);
}

#[test]
fn input_is_written_up_to_the_byte_that_is_rejected() {
    for len in [0, 2, 1 << 16, 100_000] {
        let (mut rewriter, text) = (Rewriter::new(Bits, IoSink::new(Vec::new())), "0".repeat(len) + "x0");
        assert_eq!(rewriter.write(text.as_bytes()).ok(), (len > 0).then_some(len));
        if len > 0 {
            let error = rewriter.write(b"x0").unwrap_err();
            assert_eq!(error.kind(), ErrorKind::InvalidData);
            assert_eq!(error.to_string(), format!("the input is rejected at offset {len}"));
        }
        assert!(rewriter.finish().is_err());
        assert!(*rewriter.sink().get_ref() == "low ".repeat(len).as_bytes(), "{len}");
    }
}

/// Gives up to `most` bytes at a time, and if it `fails`, often an error instead.
struct Trickle<'a> {
    rng: Rng,
    rest: &'a [u8],
    most: usize,
    fails: bool,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.fails && self.rng.bool() {
            let kinds = [ErrorKind::WouldBlock, ErrorKind::Interrupted, ErrorKind::TimedOut];
            return Err(pick(&mut self.rng, &kinds).into());
        }
        let len = self.rng.usize(1..=self.most).min(buffer.len());
        self.rest.read(&mut buffer[..len])
    }
}

/// Gives each of its chunks in one call, and must not be asked for more.
struct Script(Vec<io::Result<&'static str>>);

impl Read for Script {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        assert!(!self.0.is_empty(), "this read could wait for ever");
        self.0.remove(0)?.as_bytes().read(buffer)
    }
}

fn rejected_offset(error: io::Error) -> u64 {
    assert_eq!(error.kind(), ErrorKind::InvalidData);
    match error.downcast::<RewriteError<io::Error>>() {
        Ok(RewriteError::Rejected { offset }) => offset,
        other => panic!("{other:?}"),
    }
}

/// Reads random texts made of `words` in random ways, and compares with rewriting each as a whole.
fn check_reading<T: Streaming>(transducer: T, words: &[&str]) {
    for seed in seeds(240) {
        let rng = &mut Rng::with_seed(seed);
        let len = if rng.usize(..10) == 0 { 10_000 } else { rng.usize(..30) };
        let mut text: String = (0..len).map(|_| pick(rng, words)).collect();
        text += pick(rng, &["", "", "<", "x0"]);
        let mut expected = Vec::new();
        let whole = T::rewrite_into(&text, &mut expected);

        let (most, fails) = (pick(rng, &[1, 9, 20_000]), rng.bool());
        let inner = Trickle { rng: rng.fork(), rest: text.as_bytes(), most, fails };
        let (mut reader, mut output) = (RewriteReader::new(transducer, inner), Vec::<u8>::new());
        let mut ends = 0;
        while ends < 3 {
            let buffer = &mut [0; 40][..rng.usize(1..=40)];
            let read = if rng.bool() {
                reader.read(buffer)
            } else {
                let peeked = reader.fill_buf().and_then(|mut waiting| waiting.read(buffer));
                peeked.inspect(|&len| reader.consume(len))
            };
            let end = match read {
                Ok(0) => Ok(()),
                Err(error) if error.kind() == ErrorKind::InvalidData => {
                    Err(RewriteError::Rejected { offset: rejected_offset(error) })
                }
                read => {
                    assert!(ends == 0 && (fails || read.is_ok()), "seed {seed}");
                    output.extend(&buffer[..read.unwrap_or(0)]);
                    continue;
                }
            };
            assert!(end == whole && output == expected, "seed {seed}");
            ends += 1;
        }
    }
}

#[test]
fn reading_gives_the_output_and_the_outcome_of_the_whole_input() {
    check_reading(Respell, &["colour", "colou", "<", " a "]);
    check_reading(Words, &["colour", "colou", "é", " "]);
    check_reading(Bits, &["0", "1"]);
    check_reading(Framed, &["0", "1", "<<"]);
}

#[test]
fn a_reader_gives_the_output_that_it_has_before_it_asks_for_input() {
    let mut reader = RewriteReader::new(Respell, Script(vec![Ok("c"), Ok("olour a col")]));
    let mut buffer = [0; 16];
    assert_eq!(reader.read(&mut buffer[..2]).unwrap(), 2);
    assert_eq!(reader.read(&mut buffer[2..]).unwrap(), 6);
    assert_eq!(&buffer[..8], b"color a ");
    assert_eq!(reader.read(&mut []).unwrap(), 0);
}

#[test]
fn a_reader_passes_errors_on_and_ends_once() {
    let error = io::Error::new(ErrorKind::Interrupted, "a signal");
    let mut reader = RewriteReader::new(Framed, Script(vec![Err(error), Ok(""), Ok("0")]));
    assert_eq!(reader.fill_buf().unwrap_err().to_string(), "a signal");
    assert_eq!(reader.fill_buf().unwrap(), b"[]");
    reader.consume(usize::MAX);
    assert_eq!([reader.read(&mut [0]).unwrap(), reader.read(&mut [0]).unwrap()], [0, 0]);
    assert_eq!(reader.into_inner().0.len(), 1);
}

#[test]
fn a_rejection_comes_after_the_output_before_it_and_stays() {
    let (mut reader, mut output) = (RewriteReader::new(Bits, Script(vec![Ok("01x0")])), String::new());
    for _ in 0..3 {
        assert_eq!(rejected_offset(reader.read_to_string(&mut output).unwrap_err()), 2);
        assert_eq!(output, "low high ");
    }
}

#[test]
fn a_reader_keeps_the_output_of_one_chunk_however_much_is_asked_for() {
    let (mut reader, mut buffer) = (RewriteReader::new(Bits, io::repeat(b'0')), vec![0; 1 << 20]);
    for _ in 0..20 {
        assert_eq!(reader.read(&mut buffer).unwrap(), 8192 * "low ".len());
    }
}
