//! Block RAM: the attributes that ask for it, and memories with a word for each flow.
//!
//! Each tool has its own spelling, and passes over the others.
//!
//! | Tool | Attributes | Manual |
//! |---|---|---|
//! | Vivado, Yosys | `rom_style`, `ram_style`, and for Yosys `no_rw_check` | *Vivado Design Suite User Guide: Synthesis* (UG901) |
//! | Quartus | `romstyle`, `ramstyle` | *Quartus Prime Standard Edition User Guide: Design Compilation* |
//!
//! Quartus has no word for "any block". It warns of a block that the family lacks, and then chooses itself.

/// Goes before the declaration of a table.
pub(super) const BLOCK_ROM: &str = r#"(* rom_style = "block", romstyle = "M20K" *) "#;

/// Goes before the declaration of a memory. No core uses a word that it reads in the clock in which it writes
/// it, and saying so saves the gates that would make such a read exact.
pub(super) const BLOCK_RAM: &str = r#"(* ram_style = "block", ramstyle = "no_rw_check", no_rw_check *)"#;

/// A memory that gives a pipeline stage the word of its beat's flow, and takes the next word from it.
pub(super) struct FlowMemory<'a> {
    /// The wire that has the word. The wire with `_next` added must be driven with the next one.
    pub(super) name: &'a str,
    pub(super) width: usize,
    /// The flow of the beat that comes into the stage.
    pub(super) coming: &'a str,
    /// The flow of the beat that is in it.
    pub(super) flow: &'a str,
    /// Whether that beat changes the word.
    pub(super) writes: &'a str,
}

impl FlowMemory<'_> {
    /// The memory is read as a beat comes in and written as it leaves. Only the beat right behind would miss
    /// that, so it gets the word from a register. Any flow can thus follow any other at once.
    pub(super) fn text(&self) -> String {
        let Self { name, width, coming, flow, writes } = self;
        let top = width - 1;
        format!(
            "    {BLOCK_RAM}
    reg [{top}:0] {name}_ram [0:FLOWS - 1];
    reg [{top}:0] {name}_read, {name}_written;
    reg {name}_again;
    wire [{top}:0] {name}_next;
    wire [{top}:0] {name} = {name}_again ? {name}_written : {name}_read;
    always @(posedge clk) begin
        if ({writes}) {name}_ram[{flow}] <= {name}_next;
        {name}_read <= {name}_ram[{coming}];
        {name}_written <= {name}_next;
        {name}_again <= {writes} & ({coming} == {flow});
    end
"
        )
    }
}
