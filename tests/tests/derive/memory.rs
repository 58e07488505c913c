//! Scanning allocates nothing.

use std::ops::ControlFlow;

use remealy::__private::Counter;
use remealy::{Patterns, Scanner};
use remealy_tests::allocations::counted;

#[derive(Patterns, Clone, Copy)]
#[remealy(file = "rules/mixed.toml")]
struct Hybrid(u32);

#[derive(Patterns, Clone, Copy)]
#[remealy(ascii)]
#[pattern("hel+o")]
struct Single;

fn every_way<P: Patterns>(text: &str) -> usize {
    let (mut scanner, mut count) = (Scanner::<P>::new(), P::count(text) + usize::from(P::is_match(text)));
    count += P::matches(text).map(|_| 1).sum::<usize>();
    scanner.feed(text, |_| count += 1);
    count += text.bytes().flat_map(|byte| scanner.push(byte)).count();
    count += usize::from(scanner.try_feed(text, |_| ControlFlow::Break(())).is_break());
    scanner.reset();
    scanner.scan_reader(text.as_bytes(), |_| count += 1).unwrap();
    count
}

#[test]
fn no_way_of_scanning_allocates() {
    assert_eq!(counted(|| std::hint::black_box(vec![0u8; 10]).len()), (10, 1));
    let text = "hello, ж: tok_123456789012345678901234567890'\n".repeat(500);
    assert_eq!(counted(|| every_way::<Single>(&text)), (5 * 500 + 2, 0));
    assert_eq!(counted(|| every_way::<Hybrid>(&text)), (5 * 1000 + 2, 0));
}

#[test]
fn starts_variables_and_back_references_do_not_allocate_either() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(spans)]
    enum Word {
        #[pattern("[a-z]+")]
        Plain,
    }
    #[derive(Patterns, Clone, Copy)]
    #[remealy(spans, variables(word = 8))]
    #[pattern(r"(?<first>(?$word)) \k<first>")]
    struct Twice;

    let text = "ab ab. ".repeat(100);
    let work = || {
        let mut count = Word::spans(&text).count()
            + Word::longest(&text).count()
            + Word::shortest(&text).count()
            + Word::tokens(&text).count();
        remealy::SpanScanner::<Word>::new().feed(&text, |_| count += 1);
        let variables = TwiceVariables { word: &["ab"] };
        Twice::bind(&variables).unwrap().feed(&text, |_| count += 1);
        Twice::bind_spans(&variables).unwrap().feed(&text, |_| count += 1);
        count
    };
    assert_eq!(counted(work), (400 + 200 + 400 + 400 + 400 + 100 + 100, 0));
}

#[test]
fn findings_do_not_allocate_on_either_engine() {
    #[derive(Patterns, Clone, Copy)]
    #[remealy(findings)]
    #[pattern("(?<run>a*)(a)b")]
    struct Run;

    // The long run is too deep for the backtracker.
    let (text, before) = (format!("aab {}b", "a".repeat(500)), Counter::PikeVmFinding.read());
    let work =
        || Run::findings(&text).filter_map(|found| found.named("run")).map(|run| run.len()).sum::<usize>();
    assert_eq!((counted(work), Counter::PikeVmFinding.read() - before), ((1 + 499, 0), 1));
}
