//! The macro and the public methods, as a program uses them.

use std::convert::Infallible;
use std::fmt::Write as _;
use std::io;

use remealy::{BufferFull, FmtSink, IoSink, RewriteError, Rewriter, Sink, SliceSink, TextError, Transducer};
use remealy_tests::allocations::counted;

remealy::transducer! {
    // Strings on the left are patterns. `=>` emits, `copy` echoes, `@` is the paper's weight.
    pub Escape = ("<" => "&lt;" @ 1 | "&" => "&amp;" @ 1 | copy("(?s:.)"))*;
    // Leftmost-longest rules. All other input is copied.
    pub Respell = replace { "colour" => "color", "[0-9]{16}" => "****" };
    // Checked at build time: what it accepts, and all that it can emit.
    pub Bits: "[01]*" -> "[lh]*" = ("0" => "l" | "1" => "h")*;

    Late = ("a" => "x")* ("b" => "") | ("a" => "y")* ("c" => "");
    Latin1 = replace { "é" => b"\xE9", r"(?-u:\xE9)" => "é" };
    #[remealy(ascii, case_insensitive, define(word = r"\w+"))]
    Tags = replace { "tag:(?&word)" => "#" };
}

#[test]
fn the_three_transducers_of_the_design_work_as_written() {
    assert_eq!(Escape::rewrite_str("a<é&").unwrap(), "a&lt;é&amp;");
    assert_eq!(Escape::rewrite(b"a<\xFF"), Err(RewriteError::Rejected { offset: 2 }));
    assert_eq!(Respell::rewrite(b"\xFFcolour 12345678901234567").unwrap(), b"\xFFcolor ****7");
    assert_eq!(Bits::rewrite_str("0110").unwrap(), "lhhl");
}

#[test]
fn options_apply_to_the_patterns_of_their_definition() {
    assert_eq!(Tags::rewrite_str("TAG:aé").unwrap(), "#é");
    assert_eq!(Respell::rewrite_str("COLOUR").unwrap(), "COLOUR");
}

#[test]
fn output_comes_as_soon_as_it_is_decided() {
    let mut bits = Rewriter::new(Bits, Vec::new());
    bits.feed("0").unwrap();
    assert_eq!(bits.sink(), b"l");
    let mut escape = Rewriter::new(Escape, Vec::new());
    escape.feed("<").unwrap();
    assert_eq!(escape.sink(), b"&lt;");
    let mut respell = Rewriter::new(Respell, Vec::new());
    respell.feed("colo").unwrap();
    assert_eq!((&respell.sink()[..], respell.offset()), (&b""[..], 4));
    respell.feed("ur").unwrap();
    assert_eq!(respell.into_sink(), b"color");
}

#[test]
fn after_finish_a_rewriter_reads_a_new_input() {
    let mut rewriter = Rewriter::new(Respell, Vec::new());
    for input in ["colo", "ur colour"] {
        rewriter.feed(input).and_then(|()| rewriter.finish()).unwrap();
        assert_eq!(rewriter.offset(), 0);
    }
    assert_eq!(rewriter.sink(), b"colour color");
}

#[test]
fn a_failed_rewriter_stays_failed_until_it_is_reset() {
    let mut rewriter = Rewriter::new(Bits, Vec::new());
    rewriter.feed("01").unwrap();
    assert_eq!(rewriter.feed("1x0"), Err(RewriteError::Rejected { offset: 3 }));
    assert_eq!(
        (rewriter.feed("0"), rewriter.finish()),
        (Err(RewriteError::Poisoned), Err(RewriteError::Poisoned))
    );
    rewriter.reset();
    rewriter.feed("0").unwrap();
    assert_eq!(rewriter.sink(), b"lhhl");
}

#[test]
fn a_buffer_is_full_exactly_when_the_output_is_longer() {
    let input = format!("<{}&é", "x".repeat(300));
    let expected = input.replace('&', "&amp;").replace('<', "&lt;");
    for len in 0..=expected.len() {
        let mut buffer = vec![0; len];
        let mut sink = SliceSink::new(&mut buffer);
        let result = Escape::rewrite_with_scratch(&input, &mut sink, &mut []);
        assert_eq!(result, if len < expected.len() { Err(RewriteError::Sink(BufferFull)) } else { Ok(()) });
        assert_eq!(sink.into_bytes(), &expected.as_bytes()[..len]);
    }
    assert_eq!(Late::rewrite_into("aab", SliceSink::new(&mut [0])), Err(RewriteError::Sink(BufferFull)));
}

#[test]
fn the_error_of_a_writer_is_passed_on_even_from_its_buffer() {
    let mut room = [0; 3];
    let error = Escape::rewrite_into("<", IoSink::new(io::BufWriter::new(&mut room[..]))).unwrap_err();
    assert_eq!(io::Error::from(error).kind(), io::ErrorKind::WriteZero);

    struct Refusing;
    impl std::fmt::Write for Refusing {
        fn write_str(&mut self, _: &str) -> std::fmt::Result {
            Err(std::fmt::Error)
        }
    }
    let mut rewriter = Rewriter::new(Escape, FmtSink::new(Refusing));
    assert_eq!(rewriter.feed("a"), Err(RewriteError::Sink(TextError::Fmt)));
    assert_eq!(rewriter.finish(), Err(RewriteError::Poisoned));
}

#[test]
fn text_may_be_cut_inside_a_character_but_must_be_utf8() {
    let text = "é<€😀&";
    for len in 1..=text.len() {
        let mut rewriter = Rewriter::new(Escape, FmtSink::new(String::new()));
        text.as_bytes()
            .chunks(len)
            .try_for_each(|chunk| rewriter.feed(chunk))
            .and_then(|()| rewriter.finish())
            .unwrap();
        assert_eq!(rewriter.into_sink().into_inner(), "é&lt;€😀&amp;");
    }
    for input in [&b"\xFF"[..], b"a\xC3", b"\xE2\x82a", "é".as_bytes()] {
        let not_text = RewriteError::Sink(TextError::NotUtf8);
        assert_eq!(Latin1::rewrite_into(input, FmtSink::new(String::new())), Err(not_text));
        assert_eq!(Latin1::rewrite_str(input), Err(not_text));
    }
    assert_eq!(Latin1::rewrite_str(b"caf\xE9").unwrap(), "café");
}

#[test]
fn rewriters_chain_and_take_formatted_or_copied_input() {
    let mut chain = Rewriter::new(Respell, Rewriter::new(Escape, FmtSink::new(String::new())));
    write!(chain, "<col{:>3} co", "our").unwrap();
    chain.finish().unwrap();
    assert_eq!(chain.sink().sink().get_ref(), "&lt;color co");

    let mut copier = Rewriter::new(Bits, IoSink::new(Vec::new()));
    let error = io::copy(&mut &b"01x"[..], &mut copier).unwrap_err();
    assert_eq!(
        (error.kind(), error.to_string()),
        (io::ErrorKind::InvalidData, "the input is rejected at offset 2".into())
    );
    assert_eq!(copier.sink().get_ref(), b"lh");
}

#[test]
fn an_unchanged_run_reaches_the_sink_as_one_slice_of_the_input() {
    struct Places(Vec<std::ops::Range<*const u8>>);
    impl Sink for Places {
        type Error = Infallible;
        fn put(&mut self, bytes: &[u8]) -> Result<(), Infallible> {
            self.0.push(bytes.as_ptr_range());
            Ok(())
        }
    }
    let run = "colo 123 é ".repeat(1000);
    let (input, mut places) = (format!("{run}colour{run}"), Places(Vec::new()));
    Respell::rewrite_into(&input, &mut places).unwrap();
    let runs = [&input[..run.len()], &input[run.len() + 6..]].map(|run| run.as_bytes().as_ptr_range());
    assert_eq!((places.0.len(), [places.0[0].clone(), places.0[2].clone()]), (3, runs));
}

#[test]
fn too_little_scratch_is_an_error_that_says_how_much_is_needed() {
    let needed = 3 * Late::SCRATCH_PER_BYTE;
    let result = Late::rewrite_with_scratch("aac", Vec::new(), &mut vec![0; needed - 1]);
    assert_eq!(result, Err(RewriteError::ScratchTooSmall { needed }));
    assert_eq!(Late::rewrite("aac").unwrap(), b"yy");
}

#[test]
fn neither_evaluator_allocates() {
    let mut buffer = [0; 64];
    let mut rewriter = Rewriter::new(Respell, SliceSink::new(&mut buffer));
    let ((), allocations) = counted(|| {
        rewriter.feed("the flag has no col").and_then(|()| rewriter.feed("our ")).unwrap();
        rewriter.finish().unwrap();
        Escape::rewrite_into("<", rewriter.sink_mut()).unwrap();
        Late::rewrite_with_scratch("aab", rewriter.sink_mut(), &mut [0; 3 * Late::SCRATCH_PER_BYTE]).unwrap();
    });
    assert_eq!((rewriter.sink().as_bytes(), allocations), (&b"the flag has no color &lt;xx"[..], 0));
}

/// A hostile place to expand in.
#[deny(warnings, clippy::pedantic)]
#[forbid(unsafe_code)]
mod shadowed {
    #[expect(dead_code, non_camel_case_types)]
    struct usize;
    #[expect(dead_code)]
    struct Option;

    macro_rules! swap {
        ($visibility:vis $name:ident, $from:literal, $to:expr) => {
            ::remealy::transducer! { $visibility $name = replace { $from => $to }; }
        };
    }
    swap!(pub(super) Swap, "a", "\"{}\\");

    use ::remealy as renamed;
    ::remealy::transducer! {
        Unused = "a";
        #[cfg(any())]
        Absent = "a";
        /// Has its own docs.
        #[remealy(crate = "renamed")]
        pub(super) Braces = (r"\{" => "x")* "b" | (r"\{" => "y")* "c"
    }
}

#[test]
fn it_expands_inside_a_macro_and_among_shadowed_names() {
    const READY: Rewriter<shadowed::Swap, Vec<u8>> = Rewriter::new(shadowed::Swap, Vec::new());
    let mut rewriter = READY;
    rewriter.feed("bab").unwrap();
    assert_eq!(rewriter.sink(), b"b\"{}\\b");
    assert_eq!(shadowed::Braces::rewrite("{c").unwrap(), b"y");
}
