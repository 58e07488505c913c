//! The rings in block RAM that keep the bits of a level's jobs. A job names its *row* there.

use crate::backend::put;
use crate::backend::verilog::circuit::MatchList;
use crate::backend::verilog::text::gates::concatenation;
use crate::backend::verilog::text::memory::BLOCK_RAM;
use crate::backend::verilog::text::module::Module;

/// A register `name` of `bits` bits, which counts the clocks in which `valid` is high.
pub(super) fn counter(name: &str, bits: &str, valid: &str) -> String {
    format!(
        "    reg [{bits} - 1:0] {name};
    always @(posedge clk) if (rst) {name} <= 0; else if ({valid}) {name} <= {name} + 1'b1;
"
    )
}

/// A ring `name` for level `n`, which takes `bits` bits of `data` as a row whenever `valid` is high. The
/// register `name` has the row that the level wanted a clock ago. The next row is free, so it is written at
/// every clock.
pub(super) fn ring(name: &str, n: usize, valid: &str, data: &str, bits: usize) -> String {
    let counter = counter(&format!("{name}_row"), &format!("LEVEL{n}_BITS"), valid);
    format!(
        "{counter}    {BLOCK_RAM}
    reg [{top}:0] {name}_ram [0:(1 << LEVEL{n}_BITS) - 1];
    reg [{top}:0] {name};
    always @(posedge clk) begin
        {name}_ram[{name}_row] <= {data};
        {name} <= {name}_ram[level{n}_wanted];
    end
",
        top = bits - 1
    )
}

/// The first level's ring, in banks. `banked` has the expressions of their results, in a row.
pub(super) fn of_results(module: &Module<'_>, list: &MatchList, mut banked: &[String]) -> String {
    let mut out = String::new();
    let mut read = vec!["1'b0".to_owned(); module.bits()];
    put!(
        out,
        "\n    // The results of every beat. Each bank is written in the stage in which it is finished."
    );
    for (number, bank) in list.banks.iter().enumerate() {
        let (name, bits) = (format!("bank{number}"), bank.results.len());
        let data = banked.split_off(..bits).expect("each result has an expression");
        out += &ring(&name, 0, &format!("valid{}", bank.stage), &concatenation(data), bits);
        for (place, &index) in bank.results.iter().enumerate() {
            read[index] = format!("{name}[{place}]");
        }
    }
    if list.banks.is_empty() {
        put!(out, "    wire unused_row = &{{1'b0, level0_wanted}};");
    }
    put!(out, "\n    // The row that is read, by slot and output. Slot {} is lane 0.", list.behind);
    out + &module.assignments("level0_read", &read)
}
