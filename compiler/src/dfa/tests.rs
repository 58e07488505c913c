//! What can only be seen from inside: that machines are minimal, and numbered canonically.

use fastrand::Rng;

use super::mealy::Mealy;
use crate::Builder;
use crate::ids::Interner;

fn machine(patterns: &[&str], anchored: bool) -> Mealy {
    let builder = patterns.iter().fold(Builder::new(), |builder, pattern| builder.pattern(pattern));
    let mut ir = builder.ascii(true).single(true).small(true).anchored(anchored).build().unwrap().ir;
    ir.parts.remove(0).mealy.unwrap()
}

/// Moore's refinement: split by outputs and by the blocks of successors until nothing changes.
fn classes_of_states(machine: &Mealy) -> usize {
    let (mut blocks, mut count) = (vec![0; machine.states()], 1);
    loop {
        let mut signatures = Interner::default();
        let signature = |state: usize| {
            let row = state * machine.width()..(state + 1) * machine.width();
            let moves = row.map(|index| {
                (&machine.emissions[machine.emits[index] as usize], blocks[machine.next[index] as usize])
            });
            signatures.intern(&(
                &machine.emissions[machine.emits_at_end[state] as usize],
                moves.collect::<Vec<_>>(),
            ))
        };
        blocks = (0..machine.states()).map(signature).collect();
        if std::mem::replace(&mut count, signatures.values.len()) == count {
            return count;
        }
    }
}

fn pattern(rng: &mut Rng, depth: u32) -> String {
    let atoms = ["a", "b", "c", "[ab]", "[^a]", r"a\b", "b$", "(?m:^)c", r"\Bb"];
    match if depth == 0 { 0 } else { rng.u8(..7) } {
        0 => atoms[rng.usize(..atoms.len())].into(),
        1 | 2 => pattern(rng, depth - 1) + &pattern(rng, depth - 1),
        3 => format!("({}|{})", pattern(rng, depth - 1), pattern(rng, depth - 1)),
        4 => format!("({})*{}", pattern(rng, depth - 1), pattern(rng, depth - 1)),
        5 => format!("{}({})?", pattern(rng, depth - 1), pattern(rng, depth - 1)),
        _ => format!("({}){{1,2}}", pattern(rng, depth - 1)),
    }
}

#[test]
fn moores_refinement_finds_no_two_states_alike() {
    let mut largest = 0;
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let patterns: Vec<String> = (0..rng.u8(1..5)).map(|_| pattern(&mut rng, 4)).collect();
        let machine = machine(&patterns.iter().map(String::as_str).collect::<Vec<_>>(), seed % 4 == 0);
        assert_eq!(classes_of_states(&machine), machine.states(), "{patterns:?}");
        largest = largest.max(machine.states());
    }
    assert!(largest > 50);
}

#[test]
fn equal_behaviour_gives_equal_tables() {
    for (left, right) in [
        ("x(ab)*ay", "xa(ba)*y"),
        ("x(a*b*)*y", "x[ab]*y"),
        ("ab|cb|db", "[acd]b"),
        ("xa{2,4}y", "x(aaaa|aa|aaa)y"),
        (r"a\b ", "a "),
    ] {
        assert_eq!(machine(&[left], false), machine(&[right], false), "{left} {right}");
    }
    assert_ne!(machine(&["ab"], false), machine(&["ba"], false));
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let (left, right) = (pattern(&mut rng, 2), pattern(&mut rng, 2));
        let (one, other) = (format!("x(({left})+|{right})y"), format!("x({right})y|x({left})({left})*y"));
        assert_eq!(machine(&[&one], false), machine(&[&other], false), "{one}");
    }
}
