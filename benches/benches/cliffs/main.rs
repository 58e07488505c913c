//! Input made to defeat each kernel, against the plain loop of the same machine. Then
//! input made to defeat each of the [`searches`].

mod searches;

use remealy::__private::{Tier, feed_on};
use remealy::{Patterns, Scanner};
use remealy_benches::report::print_table;
use remealy_benches::timing::Timer;
use remealy_benches::{Tally, workloads};

include!(concat!(env!("OUT_DIR"), "/derives.rs"));

const LEN: usize = 200_000;

/// The input is `head`, then `unit` over and over.
fn measure<P: Patterns>(timer: &mut Timer, name: &str, head: &str, unit: &str) -> (String, Vec<Option<f64>>) {
    let long: Vec<u8> = head.bytes().chain(unit.bytes().cycle()).take(10 * LEN).collect();
    let scan = |tier: Tier, input: &[u8], chunk: usize| {
        let (mut scanner, mut tally) = (Scanner::<P>::new(), Tally::default());
        input
            .chunks(chunk)
            .for_each(|chunk| feed_on(&mut scanner, tier, chunk, |m| tally.add(m.pattern.index(), m.end)));
        tally
    };
    let (plain, best) = (Tier::all().next().expect("the plain loop is always there"), Tier::best());
    assert_eq!(scan(best, &long, long.len()), scan(plain, &long, long.len()), "{name}");
    let short = &long[..LEN];
    let engines: [(&str, &dyn Fn() -> Tally); 5] = [
        ("kernels", &|| scan(best, short, LEN)),
        ("plain", &|| scan(plain, short, LEN)),
        ("kernels 64", &|| scan(best, short, 64)),
        ("plain 64", &|| scan(plain, short, 64)),
        ("longer", &|| scan(best, &long, long.len())),
    ];
    let [whole, slow, chunked, slow_chunked, longer] = timer.compare(name, LEN, &engines)[..] else {
        unreachable!("each engine has a speed")
    };
    let ratio = |ours: Option<f64>, other: Option<f64>| Some(ours? / other?);
    (name.into(), vec![whole, slow, ratio(whole, slow), ratio(chunked, slow_chunked), ratio(whole, longer)])
}

/// The dictionary on its own words, each without its first letter.
fn hashed_pieces(timer: &mut Timer) -> (String, Vec<Option<f64>>) {
    let words = workloads::main()
        .into_iter()
        .find(|workload| workload.name == "dictionary")
        .expect("it is a workload")
        .patterns;
    let unit: String = words.iter().map(|word| word.chars().skip(1).collect::<String>()).collect();
    with_derive!([] "dictionary", measure(timer, "hashed pieces always pass", "", &unit))
}

macro_rules! cliffs {
    ($($name:literal: [$($pattern:literal),+] on $head:expr, $unit:expr;)*) => {
        fn main() {
            let timer = &mut Timer::default();
            let mut rows = vec![$({
                #[derive(Patterns, Clone, Copy)]
                $(#[pattern($pattern)])+
                struct Set;
                measure::<Set>(timer, $name, $head, $unit)
            }),*];
            rows.push(hashed_pieces(timer));
            let columns = ["kernels", "plain loop", "kernels / plain", "the same in 64-byte chunks", "time of 10× the input"];
            print_table("Hostile input, in GB/s.", &columns, &rows);
            searches::measure(timer);
        }
    };
}

cliffs! {
    "probes always pass": ["Zzzzzzzzzzzzzzzq"] on "", "Zzzzzzzzzzzzzz-q";
    "probes pass at every byte": ["qqqqqqqqqqqqqqq "] on "", "q";
    "buckets always pass": ["(?-u)(?i)first quartz", "(?-u)(?i)second jackdaw", "(?-u)(?i)third sphinx"] on "", "quartzjackdawsphinx";
    "prefilter never gets shallow": ["(?s-u)BEGIN.*END"] on "BEGIN", "text ";
    "prefilter walks back over a loop": [r"(?-u)#[a-z ]+ZQX!"] on "#", "ab ZQX";
    "circuit loop never settles": ["(?-u)e(ta|at)+o"] on "e", "ta";
    "lanes never agree": ["(?-u)^(?:[a-z]{257})+"] on "", "t";
    "suffix is always triggered": ["(?-u)qz.{300}!", "word"] on "", "qz";
    "no ASCII to pass over": [r"\w{3}!"] on "", "中a€";
    "every byte matches": ["(?s-u)."] on "", "a";
}
