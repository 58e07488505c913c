//! `remealy dot`: the edges that it leaves out, and the automata of captures.

mod common;

use common::{remealy, write};

const MODEM: [&str; 4] = ["-e", r"\r\nOK\r\n", "-e", r"\r\nERROR\r\n"];

fn dot(flags: &[&str], patterns: &[&str]) -> String {
    let run = remealy(&[&["dot"], flags, patterns].concat(), "");
    assert_eq!((run.status, run.err.as_str()), (0, ""));
    run.out
}

/// The source, the target and the label of each edge that has a label.
fn edges(drawing: &str) -> Vec<(&str, &str, &str)> {
    let parts = drawing.lines().filter_map(|line| {
        let (from, rest) = line.trim().split_once(" -> ")?;
        let (to, rest) = rest.split_once(" [label=\"")?;
        Some((from, to, rest.split_once('"')?.0))
    });
    parts.collect()
}

#[test]
fn edges_that_only_restart_are_left_out_and_the_caption_says_so() {
    let drawing = dot(&[], &MODEM);
    // The trie of the two replies has 2 + 4 + 7 edges.
    assert_eq!(edges(&drawing).len(), 13, "{drawing}");
    assert!(drawing.contains("Edges that only restart are left out"));
    let whole = dot(&["--all-edges"], &MODEM);
    assert!(edges(&whole).len() > 30 && !whole.contains("left out"), "{whole}");
}

#[test]
fn an_edge_that_is_left_out_is_one_of_the_idle_state() {
    for patterns in [&MODEM[..], &["-e", "abab", "-e", "bc"], &["-e", "a.{2}b", "--ascii"]] {
        let (drawing, whole) = (dot(&[], patterns), dot(&["--all-edges"], patterns));
        let (drawn, all) = (edges(&drawing), edges(&whole));
        assert!(drawing.contains("as it does in state 0") && drawn.iter().all(|edge| all.contains(edge)));
        for edge @ &(_, to, label) in all.iter().filter(|edge| !drawn.contains(edge)) {
            assert!(to == "p0_0" || drawn.contains(&("p0_0", to, label)), "{edge:?} of {patterns:?}");
            assert!(!label.contains(" / "), "{edge:?} of {patterns:?}");
        }
    }
}

#[test]
fn an_anchored_machine_names_its_dead_state() {
    let drawing = dot(&["--anchored"], &["-e", "abc"]);
    assert_eq!(edges(&drawing).len(), 3, "{drawing}");
    assert!(drawing.contains("A symbol that has no edge leads to state 1."), "{drawing}");
}

#[test]
fn a_frame_keeps_its_title_beside_the_note() {
    let drawing = dot(&["--ascii"], &["-e", "word", "-e", "token.{90}b"]);
    assert!(drawing.contains(r#"label="part 0\nEdges that only restart"#), "{drawing}");
}

#[test]
fn a_transducer_always_has_all_its_edges() {
    write("t.rs", r#"remealy::transducer! { T = replace { "colour" => "color" }; }"#);
    assert_eq!(dot(&["--all-edges"], &["-f", "t.rs"]), dot(&[], &["-f", "t.rs"]));
    assert_eq!(remealy(&["dot", "--captures", "-f", "t.rs"], "").status, 2);
}

#[test]
fn captures_are_drawn_as_a_tagged_machine() {
    let pattern = ["--ascii", "-e", "x(a+)bc"];
    let drawing = dot(&["--captures"], &pattern);
    assert!(drawing.contains(r#"label="match of x(a+)bc""#) && !drawing.contains("Pike VM"), "{drawing}");
    // The match begins before `x`, and the group before the first `a` and `b`.
    for symbol in ["x", "a", "b"] {
        let stores = |label: &str| label.starts_with(&format!("{symbol} / ")) && label.ends_with("= here");
        assert!(edges(&drawing).iter().any(|edge| stores(edge.2)), "{symbol}: {drawing}");
    }
    assert!(edges(&dot(&["--captures", "--all-edges"], &pattern)).len() > edges(&drawing).len());
}

#[test]
fn the_prioritized_automaton_shows_priorities_and_groups() {
    let labels = |pattern| {
        let drawing = dot(&["--captures", "--positions"], &["-e", pattern]);
        let mut labels: Vec<String> = edges(&drawing).iter().map(|edge| edge.2.to_owned()).collect();
        labels.sort();
        labels
    };
    // A greedy loop goes round before it closes its group, and a lazy one after.
    assert_eq!(labels("(a+)b"), ["#1", "#2 1)", "(0 (1", "0)"]);
    assert_eq!(labels("(a+?)b"), ["#1 1)", "#2", "(0 (1", "0)"]);
}

#[test]
fn captures_without_a_tagged_machine_show_what_the_pike_vm_runs() {
    let drawing = dot(&["--captures", "--max-states", "2"], &["-e", r"\b(a+)bcd"]);
    assert!(drawing.contains("the Pike VM runs this") && drawing.contains("style=dashed"), "{drawing}");
}

#[test]
fn the_text_of_a_pattern_stays_text() {
    for flags in [&["--captures"][..], &["--captures", "--positions"]] {
        let drawing = dot(flags, &["-e", r#"("\];&lt;)"#]);
        assert!(drawing.contains(r#"label="match of (\"\\];&amp;lt;)""#), "{drawing}");
    }
}
