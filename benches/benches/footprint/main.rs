//! What remealy adds to firmware, in flash and in instructions. `docs/embedded.md` has the method.
//!
//! It needs the packages of `.ci/cross`, and Debian's `re2c` and `gcc-arm-none-eabi`. An argument of `sizes` or `modem`
//! picks one part.

mod firmware;
mod modem;
mod programs;

use firmware::{CORTEX_M0, RISC_V, Workshop};

fn main() {
    let is_picked = |part: &str| std::env::args().any(|argument| argument == part);
    let shop = Workshop::new();
    let empty = [CORTEX_M0, RISC_V].map(|target| shop.build(target, programs::EMPTY, "", &[]).flash());
    if !is_picked("modem") {
        println!("| Program | Cortex-M0 | RV32IMC | State | Can panic |\n|---|--:|--:|--:|---|");
        for (name, program, features) in programs::all() {
            let [arm, risc_v] = [CORTEX_M0, RISC_V].map(|target| shop.build(target, &program, features, &[]));
            let can_panic = if arm.can_panic() || risc_v.can_panic() { "yes" } else { "no" };
            let flash = [arm.flash() - empty[0], risc_v.flash() - empty[1]];
            println!("| {name} | {} | {} | {} | {can_panic} |", flash[0], flash[1], arm.state());
        }
    }
    if !is_picked("sizes") {
        modem::print(&shop, empty[0]);
    }
}
