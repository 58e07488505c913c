//! Streams: chunks, latency, offsets and readers.

use std::io::{self, Read};
use std::sync::Mutex;

use remealy::{Patterns, Scanner};

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii)]
#[pattern("needle")]
struct Needle;

#[test]
fn a_word_boundary_waits_for_the_next_byte_or_the_end() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(ascii)]
    #[pattern(r"go\b")]
    struct Go;

    let (mut scanner, mut ends) = (Scanner::<Go>::new(), Vec::new());
    scanner.feed("go", |m| ends.push(m.end));
    assert_eq!(ends, [0; 0]);
    let (mut spaced, mut longer) = (scanner, scanner);
    assert_eq!(spaced.push(b' ').map(|m| m.end).collect::<Vec<_>>(), [2]);
    assert_eq!(longer.push(b'd').len(), 0);
    scanner.finish(|m| ends.push(m.end));
    assert_eq!((ends, scanner.offset()), (vec![2], 0));
}

#[test]
fn a_unicode_boundary_waits_for_the_whole_character() {
    #[derive(Patterns, Clone, Copy)]
    #[pattern(r"go\b")]
    struct Go;

    let mut scanner = Scanner::<Go>::new();
    let ends: Vec<Vec<u64>> = "go€".bytes().map(|byte| scanner.push(byte).map(|m| m.end).collect()).collect();
    assert_eq!(ends, [vec![], vec![], vec![], vec![], vec![2]]);
}

#[test]
fn a_literal_across_two_chunks_is_found_at_every_overlap() {
    for start in 8180..8195 {
        let mut input = vec![b'.'; 20_000];
        input[start..][..6].copy_from_slice(b"needle");
        let (mut scanner, mut ends) = (Scanner::<Needle>::new(), Vec::new());
        input.chunks(8192).for_each(|chunk| scanner.feed(chunk, |m| ends.push(m.end)));
        assert_eq!(ends, [start as u64 + 6]);
    }
}

#[test]
fn offsets_go_past_4_gib() {
    let (mut scanner, mut ends, chunk) = (Scanner::<Needle>::new(), Vec::new(), vec![b'.'; 1 << 16]);
    for _ in 0..1 << 16 {
        scanner.feed(&chunk, |m| ends.push(m.end));
    }
    scanner.feed("a needle", |m| ends.push(m.end));
    assert_eq!(ends, [(1 << 32) + 8]);
}

#[test]
fn a_scanner_can_be_a_static_and_be_reset() {
    static SCANNER: Mutex<Scanner<Needle>> = Mutex::new(Scanner::new());
    let mut scanner = SCANNER.lock().unwrap();
    scanner.feed("need", |_| panic!("too early"));
    assert_eq!(scanner.clone().push(b'l').len(), 0);
    scanner.reset();
    let mut ends = Vec::new();
    scanner.feed("le needle", |m| ends.push(m.end));
    assert_eq!(ends, [9]);
    assert!(size_of::<Scanner<Needle>>() <= 16);
}

#[test]
fn a_reader_is_retried_when_interrupted_and_can_go_on_after_an_error() {
    struct Script(Vec<io::Result<&'static str>>);
    impl Read for Script {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.pop().unwrap_or(Ok(""))?.as_bytes().read(buffer)
        }
    }
    let mut script = Script(vec![
        Ok("le"),
        Err(io::ErrorKind::TimedOut.into()),
        Ok("d"),
        Err(io::ErrorKind::Interrupted.into()),
        Ok("nee"),
    ]);
    let (mut scanner, mut ends) = (Scanner::<Needle>::new(), Vec::new());
    assert_eq!(
        scanner.scan_reader(&mut script, |m| ends.push(m.end)).unwrap_err().kind(),
        io::ErrorKind::TimedOut
    );
    scanner.scan_reader(&mut script, |m| ends.push(m.end)).unwrap();
    assert_eq!(ends, [6]);
}

#[test]
fn many_matches_on_every_byte_are_all_delivered() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(ascii)]
    enum Dense {
        #[pattern("a")]
        One,
        #[pattern(r"a\B")]
        Inner,
        #[pattern("aa")]
        Two,
        #[pattern("a.{20}a")]
        Far,
    }
    let input = [b'a'; 9000];
    let ends = |end| {
        [(0, true), (1, end < 9000), (2, end >= 2), (3, end >= 22)]
            .into_iter()
            .filter(|&(_, found)| found)
            .map(move |(pattern, _)| (pattern, end))
    };
    remealy_tests::run::check_derive::<Dense>(
        &mut fastrand::Rng::with_seed(1),
        &input,
        &(1..=9000).flat_map(ends).collect::<Vec<_>>(),
    );
}
