//! What a draft writes, its view reads: for every kind of field, and for the records that are packed by hand.

#![allow(unreachable_pub, dead_code, reason = "the macros declare more than a test needs")]

use alloc::vec::Vec;
use alloc::{format, vec};

use crate::circuit::{Code, CodeDraft, GateKind};
use crate::starts::{Backward, Output};
use crate::streams::{ClassTest, Subsets, SubsetsDraft};

table! {
    Inner, InnerDraft {
        text: bytes,
        count: number,
    }
}

one_of! {
    Choice, ChoiceDraft {
        0 => Nothing,
        1 => Inner(Inner, InnerDraft),
    }
}

table! {
    Outer, OuterDraft {
        count: number,
        is_set: flag,
        text: bytes,
        short: u16s,
        middle: u32s,
        long: u64s,
        records: [u8; 3],
        symbols: set,
        array: (&[u8; 2]),
        some_array: {&[u8; 2]},
        no_array: {&[u8; 2]},
        short_array: (&[u16; 2]),
        middle_array: (&[u32; 2]),
        inner: (Inner, InnerDraft),
        some_inner: {Inner, InnerDraft},
        no_inner: {Inner, InnerDraft},
        choices: [Choice, ChoiceDraft],
    }
}

table! {
    Program, ProgramDraft {
        code: u32s,
    }
}

#[test]
fn every_kind_of_field_is_read_as_it_was_written() {
    let inner = |count| InnerDraft { text: vec![7; count], count };
    let draft = OuterDraft {
        count: u32::MAX as usize,
        is_set: true,
        text: vec![1, 2, 3],
        short: vec![4, u16::MAX],
        middle: vec![5, 1 << 31],
        long: vec![6, u64::MAX],
        records: vec![[7, 8, 9], [10, 11, 12]],
        symbols: core::array::from_fn(|index| index as u8),
        array: [13, 14],
        some_array: Some([15, 16]),
        no_array: None,
        short_array: [17, 1 << 15],
        middle_array: [18, 1 << 31],
        inner: inner(1),
        some_inner: Some(inner(0)),
        no_inner: None,
        choices: vec![ChoiceDraft::Inner(inner(5)), ChoiceDraft::Nothing, ChoiceDraft::Inner(inner(2))],
    };
    let bytes = draft.write();
    let view = Outer::read(&bytes);
    assert_eq!(format!("{view:?}"), format!("{draft:?}").replace("Draft", ""));
    assert!(matches!(view.choices.get(2), Choice::Inner(Inner { text: [7, 7], count: 2 })));
}

#[test]
#[should_panic = "4294967296 does not fit a table's u32"]
fn a_number_that_is_too_large_is_not_cut_short() {
    let _ = InnerDraft { text: Vec::new(), count: 1 << 32 }.write();
}

#[test]
#[should_panic]
fn a_table_that_is_cut_short_is_not_read() {
    let bytes = InnerDraft { text: vec![1, 2], count: 0 }.write();
    let _ = Inner::read(&bytes[..bytes.len() - 1]);
}

#[test]
fn packed_records_are_read_as_they_were_written() {
    let range = ClassTest::Range { low: b'a', span: 25, ignored: 32 };
    for test in [ClassTest::Equal(b'x'), range, ClassTest::Member(&[0x5A; 32])] {
        assert_eq!(ClassTest::read(&test.write()), test);
    }
    let numbered = [Backward::Fixed, Backward::Symbols, Backward::Machine, Backward::Automaton];
    for backward in numbered.map(|kind| kind(70_000)).into_iter().chain([Backward::Origin, Backward::None]) {
        for (track, looks_ahead) in [(None, true), (Some(300), false)] {
            let output = Output { backward, track, looks_ahead };
            assert_eq!(Output::read(&output.write()), output);
        }
    }
}

#[test]
fn every_operation_of_a_circuit_is_read_as_it_was_written() {
    let mut draft = CodeDraft::default();
    draft.gate(GateKind::Start, 0, 1, &[]);
    draft.begin_loop(&[1, 2]);
    draft.gate(GateKind::Step, 1, 0, &[0, 2]);
    draft.gate(GateKind::Repeat, 2, 1, &[1]);
    draft.end_loop();
    draft.report_now(&[2]);
    draft.report_settled(&[2], [(1, vec![0, 1])].into_iter());
    let bytes = ProgramDraft { code: draft.0 }.write();
    let mut code = Code(Program::read(&bytes).code);
    assert_eq!([code.check(2, 2), code.check(1, 2), code.check(2, 1)], [true, false, false]);
    let read: Vec<_> = core::iter::from_fn(|| code.next_op()).map(|op| format!("{op:?}")).collect();
    let expected = [
        "Gate { kind: Start, position: 0, class: 1, inputs: [] }",
        "Loop([1, 2])",
        "Gate { kind: Step, position: 1, class: 0, inputs: [0, 2] }",
        "Gate { kind: Repeat, position: 2, class: 1, inputs: [1] }",
        "EndLoop",
        "ReportNow([2])",
        "ReportSettled { now: [2], waits: Waits(Code([1, 2, 0, 1])) }",
    ];
    assert_eq!(read, expected);
}

#[test]
fn every_subset_is_found_by_its_hash() {
    let sets: Vec<_> =
        (0..500).map(|index: u32| ([index.into(), u64::from(index) << 40, 0, 0], index / 2)).collect();
    let bytes = SubsetsDraft::new(2, &sets, 250).write();
    let subsets = Subsets::read(&bytes);
    for (set, state) in sets {
        assert_eq!(subsets.state_of(set), state as usize);
        assert_eq!(subsets.state_of(subsets.of_state(state as usize)), state as usize);
    }
}
