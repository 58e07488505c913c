//! One set of triggers, in software and in hardware.
//!
//! ```sh
//! cargo run -p trigger-core -- lllhlllhhl       # what fires, and where the core would say so
//! cargo run -p trigger-core > trigger_core.v    # the core
//! ```

use remealy::Patterns;

include!(concat!(env!("OUT_DIR"), "/trigger.rs"));

const VERILOG: &str = include_str!(concat!(env!("OUT_DIR"), "/trigger_core.v"));
const BYTES_PER_CLOCK: usize = 8;
const TRIGGERS: usize = 3;

/// The name of each trigger that fires, with the beat and the bit of `m_axis_tdata` that show it.
fn fired(samples: &str) -> impl Iterator<Item = (&'static str, usize, usize)> {
    Trigger::matches(samples).map(|m| {
        let (beat, lane) = ((m.end - 1) / BYTES_PER_CLOCK, (m.end - 1) % BYTES_PER_CLOCK);
        (m.pattern.name(), beat, lane * TRIGGERS + m.pattern.index())
    })
}

fn main() {
    match std::env::args().nth(1) {
        Some(samples) => {
            fired(&samples).for_each(|(name, beat, bit)| println!("{name}: beat {beat}, bit {bit}"))
        }
        None => print!("{VERILOG}"),
    }
}

#[test]
fn software_and_hardware_number_the_triggers_alike() {
    assert!(fired("lllhlllhhl").eq([("pulse", 0, 12), ("glitch", 0, 19), ("pulse", 1, 3)]));
    for line in ["OUTPUTS = 3;", "BIT_PULSE = 0;", "BIT_GLITCH = 1;", "[63:0] s_axis_tdata"] {
        assert!(VERILOG.contains(line), "{line}");
    }
}
