//! A `Rewriter` as an `io::Write`, in front of a writer that often fails.

use std::io::{self, ErrorKind, Write};

use fastrand::Rng;
use remealy::{IoSink, Rewriter};
use remealy_tests::patterns::pick;
use remealy_tests::seeds;

remealy::transducer! {
    Respell = replace { "colour" => "color", "<" => "&lt;" };
    Bits = ("0" => "low " | "1" => "high ")+;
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
