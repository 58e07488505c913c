//! Real expansions with the option `stream`.

use std::fmt::Debug;
use std::ops::Range;

use fastrand::Rng;
use remealy::captures::FieldError;
use remealy::{Captures, Parser, WithStream};
use remealy_tests::patterns::pick;
use remealy_tests::{allocations, seeds};

#[derive(Captures, Clone, Debug, PartialEq)]
#[remealy(ascii, stream)]
enum Reply {
    #[pattern("\r\nOK\r\n")]
    Done,
    #[pattern("\r\nERROR\r\n")]
    Failed,
    #[pattern("RING\r\n")]
    Ring,
    #[pattern("NO CARRIER\r\n")]
    NoCarrier,
    #[pattern(r"\+CSQ: (\d+),(\d+)\r\n")]
    Signal(u8, u8),
    #[pattern(r"\+CREG: (?<mode>\d+),(?<status>\d+)(?:,(?<cell>\d+))?\r\n")]
    Registered { mode: u8, status: u8, cell: Option<u32> },
    #[pattern(r"\+CME ERROR: (-?\d+)\r\n")]
    Error(i32),
    #[pattern(r"\+CBC: (\d+),(\d+),(\d+)\r\n")]
    Battery(u8, u8, u16),
}

const REPLIES: &[&str] = &[
    "\r\nOK\r\n",
    "\r\nERROR\r\n",
    "RING\r\n",
    "NO CARRIER\r\n",
    "+CSQ: 17,99\r\n",
    "+CSQ: 256,1\r\n",
    "+CREG: 0,1\r\n",
    "+CREG: 2,5,00000000004294967295\r\n",
    "+CME ERROR: -2147483648\r\n",
    "+CME ERROR: 2147483648\r\n",
    "+CBC: 0,85,4100\r\n",
    "+CBC: 1,2,65536\r\n",
    "+CSQ: ",
    "12",
    ",",
    "\r\n",
    "a line that is of no interest to anyone at all, and long",
];

/// Checks `push`, and `feed` at every split, against `find` on inputs that are made of `pieces` and of their parts.
/// The patterns must have no assertion at their ends.
fn agrees_with_find<T: WithStream + for<'a> Captures<'a> + Debug + PartialEq>(pieces: &[&str]) {
    let mut values = 0;
    for seed in seeds(30) {
        let rng = &mut Rng::with_seed(seed);
        let piece = |rng: &mut Rng| {
            let piece = pick(rng, pieces).as_bytes();
            &piece[..if rng.usize(..4) == 0 { rng.usize(..=piece.len()) } else { piece.len() }]
        };
        let input: Vec<u8> = (0..12).flat_map(|_| piece(rng)).copied().collect();
        let (mut parser, mut from, mut expected) = (Parser::<T>::new(), 0, Vec::new());
        for (at, &byte) in input.iter().enumerate() {
            let found = T::find(&input[from..=at]).transpose();
            assert_eq!(parser.push(byte), found, "{}", input[from..=at].escape_ascii());
            from = if found.is_some() { at + 1 } else { from };
            expected.extend(found);
        }
        assert_eq!(parser.finish(), None);
        for split in 0..=input.len() {
            let mut fed: Vec<Result<T, FieldError>> = Vec::new();
            [&input[..split], &input[split..]]
                .iter()
                .for_each(|chunk| parser.feed(chunk, |value| fed.push(value)));
            assert_eq!(
                (&fed, parser.finish()),
                (&expected, None),
                "{}, split at {split}",
                input.escape_ascii()
            );
        }
        values += expected.len();
    }
    assert!(values > 60, "{values}");
}

fn all<T: WithStream>(input: &str) -> Vec<Option<T>> {
    let (mut parser, mut values) = (Parser::<T>::new(), Vec::new());
    parser.feed(input, |value| values.push(value.ok()));
    values.extend(parser.finish().map(Result::ok));
    values
}

#[test]
fn modem_replies_are_what_find_gives_errors_included() {
    agrees_with_find::<Reply>(REPLIES);
}

#[test]
fn eight_modem_replies_need_at_most_64_bytes_and_no_allocation() {
    assert!(size_of::<Parser<Reply>>() <= 64, "{}", size_of::<Parser<Reply>>());
    let (input, mut parser, mut count) = (REPLIES.concat(), const { Parser::<Reply>::new() }, 0);
    assert_eq!(allocations::counted(|| parser.feed(&input, |_| count += 1)).1, 0);
    assert_eq!(count, 12);
}

#[test]
fn a_number_that_overflows_is_an_error_and_the_parser_goes_on() {
    let (mut parser, mut values) = (Parser::<Reply>::new(), Vec::new());
    parser.feed(
        format!("RING\r\n+CSQ: 1,{}\r\n+CSQ: {}7,9\r\n", "9".repeat(5000), "0".repeat(5000)),
        |value| values.push(value),
    );
    assert_eq!(
        values[1].as_ref().unwrap_err().to_string(),
        "field `1` of `Reply::Signal`: bytes 8..5008 are not a valid `u8`"
    );
    assert_eq!(values[2], Ok(Reply::Signal(7, 9)));
}

#[test]
fn every_integer_type_reads_what_its_from_str_does() {
    macro_rules! check {
        ($($kind:ident)*) => {$({
            #[derive(Captures, Debug, PartialEq)]
            #[remealy(stream)]
            #[pattern("<([^<>]*)>")]
            struct Number($kind);
            let (min, max) = ($kind::MIN.to_string(), $kind::MAX.to_string());
            let next = |limit: &str| format!("{}{}", &limit[..limit.len() - 1], 1 + limit.as_bytes()[limit.len() - 1] % 16);
            let texts = ["", "0", "-0", "+0", "+", "-", "--1", "+-1", "1-", "1 ", "0x1", "٣", "007", "-1", "+12"].map(String::from);
            for text in texts.into_iter().chain([next(&min), next(&max), format!("{max}0"), format!("000{max}"), min, max]) {
                assert_eq!(all::<Number>(&format!("<{text}>")), [text.parse().ok().map(Number)], "{text} as {}", stringify!($kind));
            }
        })*};
    }
    check!(u8 i8 u16 i16 u32 i32 u64 i64 u128 i128 usize isize);
}

#[test]
fn any_from_str_type_reads_a_bounded_group() {
    #[derive(Captures, Debug, PartialEq)]
    #[remealy(stream)]
    enum Line<T> {
        #[pattern(r#"\+COPS: "([^"]{0,16})"\r\n"#)]
        Operator(heapless::String<8>),
        // The name can hold the beginning of another such line, so several matches are under way at once.
        #[pattern(r"V=(.{1,40}),(-?\d{1,3}\.\d{1,3});")]
        Value(String, T),
        #[pattern(r"<(\w+)(.)?>")]
        Place(Range<usize>, Option<char>),
    }
    let expected =
        [Some(Line::Operator("Orange".try_into().unwrap())), None, Some(Line::Value("Größe".into(), -1.5))];
    assert_eq!(all::<Line<f32>>("+COPS: \"Orange\"\r\n+COPS: \"Far too long\"\r\nV=Größe,-1.5;"), expected);
    let pieces = [
        "+COPS: \"Télé\"\r\n",
        "+COPS: \"123456789\"\r\n",
        "V=",
        "V=a,1.5;",
        ",22.25;",
        "ж",
        "0123456789",
        "<ab>",
        "<я€>",
    ];
    agrees_with_find::<Line<f32>>(&pieces);
}

#[test]
fn an_assertion_at_the_end_waits_for_the_next_character_which_is_not_lost() {
    #[derive(Captures, Debug, PartialEq)]
    #[remealy(stream)]
    enum Item {
        #[pattern(r"(\d+)\b")]
        Number(u32),
        #[pattern(",|×")]
        Sign,
    }
    use Item::{Number, Sign};
    assert_eq!(
        all::<Item>("12,3×45 6é 7"),
        [Number(12), Sign, Number(3), Sign, Number(45), Number(7)].map(Some)
    );
    let mut parser = Parser::<Item>::new();
    assert_eq!(
        b"1,2,".map(|byte| parser.push(byte)),
        [None, Some(Number(1)), Some(Sign), Some(Number(2))].map(|it| it.map(Ok))
    );
    assert_eq!([parser.finish(), parser.finish()], [Some(Ok(Sign)), None]);
}

#[test]
fn a_clone_goes_on_alike_and_a_reset_forgets_the_match_under_way() {
    let mut parser = Parser::<Reply>::default();
    parser.feed("+CSQ: 1,2\r", |_| unreachable!());
    assert_eq!(parser.clone().push(b'\n'), Some(Ok(Reply::Signal(1, 2))));
    parser.reset();
    assert_eq!(parser.push(b'\n'), None);
}

#[test]
fn a_group_that_cannot_hold_its_own_start_needs_one_frame_however_long() {
    #[derive(Captures, Debug, PartialEq)]
    #[remealy(ascii, stream, small)]
    #[pattern(r"(?m)^\+CMT: (.{0,160})\n")]
    struct Message(String);
    assert!(size_of::<Parser<Message>>() < 2 * 160, "{}", size_of::<Parser<Message>>());
    assert_eq!(all("+CMT: a +CMT: b\n+CMT: \n"), ["a +CMT: b", ""].map(|text| Some(Message(text.into()))));
}
