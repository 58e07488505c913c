//! The bench must fail on a core that is wrong.

use remealy_compiler::{Builder, Style};

use crate::tools::{Folder, with_bench};
use crate::{listing, two_patterns};

#[test]
#[ignore = "needs iverilog"]
fn any_corrupted_transition_fails_the_bench() {
    let (core, bench) = with_bench(&two_patterns().style(Style::Ram).bare(true));
    let folder = Folder::new();
    folder.assert_passes(&core, &bench, "as it was made");
    // The machine has 9 states and 5 classes, and the state is the low bits of an address.
    let states = two_patterns().build().unwrap().explain().states;
    let stride = states.next_power_of_two();
    for address in (0..5 * stride).filter(|address| address % stride < states) {
        let entry = format!("rom0[{address}] = {}'d", stride.ilog2());
        let (before, rest) = core.verilog().split_once(&entry).unwrap();
        let (next, after) = rest.split_once(';').unwrap();
        let wrong = (next.parse::<usize>().unwrap() + 1) % states;
        let log = folder.simulate(&format!("{before}{entry}{wrong};{after}"), &bench);
        assert!(log.as_ref().is_err_and(|log| log.contains("wrong matches")), "{address}: {log:?}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn any_dead_flip_flop_fails_the_bench() {
    let (core, bench) = with_bench(
        &Builder::new().ascii(true).pattern(r"\bab(cd|e)+f").style(Style::Positions).bytes_per_clock(4),
    );
    let updates: Vec<&str> = core.verilog().lines().filter(|line| line.contains("? 1'b0 :")).collect();
    assert!(updates.len() >= 5);
    for update in updates {
        let broken = core.verilog().replace(update, &update.replace("? 1'b0 :", "? 1'b0 : 1'b0 &"));
        assert!(Folder::new().simulate(&broken, &bench).is_err(), "{update}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_wrong_handshake_fails_the_bench() {
    let (core, bench) = with_bench(&two_patterns());
    for (right, wrong, complaint) in [
        ("m_axis_tvalid = out_valid", "m_axis_tvalid = out_valid & m_axis_tready", "not registered"),
        ("s_axis_tready = ready", "s_axis_tready = ready & m_axis_tready", "not registered"),
        ("spare_valid ? spare", "1'b0 ? spare", "wrong"),
        ("(offered | ~out_free)", "(offered & out_free)", "valid fell"),
        ("ready <= ~rst & ready_next", "ready <= ~rst & ready_next & ~(ready & last0 & valid0)", "FAIL"),
        ("step1 <= rst | ", "step1 <= $time < 3 | ", "wrong matches"),
    ] {
        assert!(core.verilog().contains(right), "{right}");
        let log = Folder::new().simulate(&core.verilog().replace(right, wrong), &bench);
        assert!(log.as_ref().is_err_and(|log| log.contains(complaint)), "{wrong}: {log:?}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_wrong_list_or_a_wrong_flow_fails_the_bench() {
    let (core, bench) = with_bench(&listing(two_patterns().pattern(r"c\b"), 4, Some(4)));
    for (right, wrong, complaint) in [
        ("room <= fill < DEPTH - MARGIN", "room <= 1'b1", "FAIL"),
        ("& ~clearing & ~ends_next", "& ~clearing & ~ends_next & ~(taken & a_valid)", "bubble"),
        ("record_again ? record_written", "1'b0 ? record_written", "wrong"),
        ("framed_tkeep & d_unseen", "framed_tkeep", "wrong matches"),
        ("framed_first = ~d_begun", "framed_first = ~d_begun | d_last", "wrong"),
        ("a_clears <= clearing", "a_clears <= clearing & $time < 20", "wrong"),
        ("ending ? a_flow : s_axis_tid", "s_axis_tid", "wrong"),
    ] {
        assert!(core.verilog().contains(right), "{right}");
        let log = Folder::new().simulate(&core.verilog().replace(right, wrong), &bench);
        assert!(log.as_ref().is_err_and(|log| log.contains(complaint)), "{wrong}: {log:?}");
    }
}
