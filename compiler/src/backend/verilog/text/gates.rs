//! Writes the gates, tables and registers of a scheduled netlist, stage by stage.
//!
//! Every signal is one bit with a name of its own, so that no linter sees a loop through a vector.

use super::memory::BLOCK_ROM;
use super::names::comment;
use crate::backend::put;
use crate::backend::verilog::netlist::{Bit, Feed, Net, Netlist, NodeId};
use crate::backend::verilog::schedule::Schedule;
use crate::source::verilog::Settings;

/// A gate with one reader is written into that reader, up to this many characters.
const MAX_INLINE: usize = 48;

/// The Verilog of one stage.
#[derive(Clone, Default)]
pub(super) struct PipelineStage {
    /// The declarations of its registers. In the end `gates` is appended.
    pub(super) declarations: String,
    gates: String,
    /// The assignments that bring a beat into it.
    pub(super) loads: Vec<String>,
    /// What it remembers of its beats.
    pub(super) states: Vec<StageState>,
    /// The assignments to the block RAM registers of a feedback loop, which nothing clears.
    pub(super) reads: Vec<String>,
}

/// A register that remembers earlier beats. With flows it is a wire, which
/// the flow's memory drives.
#[derive(Clone)]
pub(super) struct StageState {
    pub(super) name: String,
    pub(super) width: usize,
    /// Whether it must be 0 at the start of an input.
    pub(super) clears: bool,
    /// Its value in the next beat.
    pub(super) input: String,
}

impl PipelineStage {
    /// The `always` blocks that update what the stage remembers, when the signal `enable` is high. While
    /// `restart` is high too, those that must be are cleared instead.
    pub(super) fn state_blocks(&self, enable: &str, restart: &str) -> String {
        let update = |StageState { name, input, clears, .. }: &StageState| match clears {
            true => format!("{name} <= {restart} ? 1'b0 : {input};"),
            false => format!("{name} <= {input};"),
        };
        let updates: Vec<String> = self.states.iter().map(update).collect();
        clocked(enable, &updates) + &clocked(enable, &self.reads)
    }
}

/// An `always` block of `statements` with a clock enable, or nothing if there are none.
pub(super) fn clocked(enable: &str, statements: &[String]) -> String {
    if statements.is_empty() {
        return String::new();
    }
    format!(
        "    always @(posedge clk) if ({enable}) begin\n        {}\n    end\n",
        statements.join("\n        ")
    )
}

/// One number from `parts`, which are given low part first.
pub(super) fn concatenation(parts: &[impl AsRef<str>]) -> String {
    const PARTS_PER_LINE: usize = 16;
    let parts: Vec<&str> = parts.iter().rev().map(AsRef::as_ref).collect();
    let lines: Vec<String> = parts.chunks(PARTS_PER_LINE).map(|line| line.join(", ")).collect();
    format!("{{{}}}", lines.join(",\n        "))
}

/// The Verilog of a netlist, in pieces.
pub(super) struct Gates {
    /// The declarations and contents of the memories.
    pub(super) tables: String,
    pub(super) stages: Vec<PipelineStage>,
    /// The expression of each result, in the stage that reads it.
    pub(super) results: Vec<String>,
    /// The bits of inputs and tables that nothing reads.
    pub(super) unread: Vec<String>,
}

struct GateWriter<'a> {
    netlist: &'a Netlist,
    schedule: &'a Schedule,
    /// Whether the core is bare: its inputs are not registered, and only the loop's tables have a clock.
    bare: bool,
    /// Whether the core has flows: its beats come from the framer, and its states from memories.
    flows: bool,
    /// How each node is written in its own stage.
    texts: Vec<String>,
    /// Who reads each node.
    readers: Vec<NodeReaders>,
    stages: Vec<PipelineStage>,
    /// The number of each table that is read, and whether it is read without a clock.
    tables: Vec<(usize, bool)>,
}

#[derive(Clone, Copy, Default)]
struct NodeReaders {
    count: usize,
    /// The last stage that reads the node.
    last_stage: usize,
}

/// Writes every node that `schedule` says is needed. Each of `results` comes with the stage that reads it.
pub(super) fn write(
    netlist: &Netlist,
    results: &[(Bit, usize)],
    schedule: &Schedule,
    settings: &Settings,
) -> Gates {
    let mut writer = GateWriter {
        netlist,
        schedule,
        bare: settings.bare,
        flows: settings.flows.is_some(),
        texts: vec![String::new(); netlist.nodes().len()],
        readers: vec![NodeReaders::default(); netlist.nodes().len()],
        stages: vec![PipelineStage::default(); schedule.last + 1],
        tables: Vec::new(),
    };
    writer.count_readers(results);
    for (id, node, stage) in needed(netlist, schedule) {
        writer.node(id, node, stage);
    }
    // A feed reads nodes that come after its register, so it waits until all have their text.
    for (id, node, stage) in needed(netlist, schedule) {
        if let Net::State(number) = node {
            writer.feed(id, &netlist.feeds[*number], stage);
        }
    }
    let unread = writer.unread();
    let results = results.iter().map(|&(bit, stage)| writer.operand(bit, stage)).collect();
    writer.tables.sort_unstable();
    writer.tables.dedup();
    let tables = writer.tables();
    for stage in &mut writer.stages {
        stage.declarations += &stage.gates;
    }
    Gates { tables, stages: writer.stages, results, unread }
}

/// Each node that is needed, with its stage, operands first.
fn needed<'a>(
    netlist: &'a Netlist,
    schedule: &'a Schedule,
) -> impl Iterator<Item = (NodeId, &'a Net, usize)> {
    let nodes = netlist.nodes().iter().zip(&schedule.stages).enumerate();
    nodes.filter_map(|(index, (node, stage))| Some((NodeId(index), node, (*stage)?)))
}

impl GateWriter<'_> {
    fn count_readers(&mut self, results: &[(Bit, usize)]) {
        let netlist = self.netlist;
        for (_, node, stage) in needed(netlist, self.schedule) {
            match node {
                Net::State(number) => self.count(netlist.feeds[*number].operands(), stage),
                // The next beat, and the address of a block RAM, are one stage back.
                Net::Next(_) | Net::Read(..) if !self.bare => self.count(node.operands(), stage - 1),
                _ => self.count(node.operands(), stage),
            }
        }
        results.iter().for_each(|&(bit, stage)| self.count(&[bit], stage));
    }

    /// Notes that `operands` are read in `stage`.
    fn count(&mut self, operands: &[Bit], stage: usize) {
        for bit in operands {
            debug_assert!(self.schedule.stages[bit.node().0].is_some_and(|ready| ready <= stage));
            let readers = &mut self.readers[bit.node().0];
            readers.count += 1;
            readers.last_stage = readers.last_stage.max(stage);
        }
    }

    /// The bits that are declared but not needed: of the input ports, and of the words that are read.
    fn unread(&self) -> Vec<String> {
        let stages = &self.schedule.stages;
        let unneeded = self.netlist.nodes().iter().zip(stages).filter(|(_, stage)| stage.is_none());
        let text = |node: &Net| match node {
            Net::Slice(word, place) => {
                stages[word.node().0].map(|_| format!("{}[{place}]", self.texts[word.node().0]))
            }
            _ => self.port(node),
        };
        unneeded.filter_map(|(node, _)| text(node)).collect()
    }

    /// The bit of an input port that `node` stands for, if any.
    fn port(&self, node: &Net) -> Option<String> {
        let stream = if self.flows { "framed" } else { "s_axis" };
        match node {
            Net::Data(bit) if self.bare => Some(format!("data[{bit}]")),
            Net::Keep(_) if self.bare => Some("en".into()),
            Net::Data(bit) => Some(format!("{stream}_tdata[{bit}]")),
            Net::Keep(lane) => Some(format!("{stream}_tkeep[{lane}]")),
            Net::Fresh(lane) => Some(format!("framed_fresh[{lane}]")),
            Net::Closes => Some(if self.flows { "framed_closes" } else { "s_axis_tlast" }.into()),
            _ => None,
        }
    }

    /// The signal that holds a node in its own stage. In a later stage `n` it has `_sn` added.
    fn name(&self, id: NodeId) -> String {
        match self.netlist.nodes()[id.0] {
            Net::Data(bit) => format!("byte{}_{}", bit / 8, bit % 8),
            Net::Keep(lane) => format!("keep{lane}"),
            Net::Fresh(lane) => format!("fresh{lane}"),
            Net::Closes => "closes".into(),
            Net::State(number) => format!("state{number}"),
            Net::Previous(_) | Net::Stale(_) => format!("previous{}", id.0),
            Net::Read(..) => format!("word{}", id.0),
            _ => format!("g{}", id.0),
        }
    }

    /// The value of `bit` for the beat that is in `stage`.
    fn operand(&self, bit: Bit, stage: usize) -> String {
        let (id, not) = (bit.node(), if bit.is_inverted() { "~" } else { "" });
        match bit {
            Bit::ZERO => "1'b0".into(),
            Bit::ONE => "1'b1".into(),
            _ if self.schedule.stages[id.0] == Some(stage) => format!("{not}{}", self.texts[id.0]),
            _ => format!("{not}{}_s{stage}", self.name(id)),
        }
    }

    /// A concatenation of `bits`, which are given low bit first.
    fn number(&self, bits: &[Bit], stage: usize) -> String {
        concatenation(&Vec::from_iter(bits.iter().map(|&bit| self.operand(bit, stage))))
    }

    /// Writes a node into its stage, and notes in `texts` how its readers refer to it.
    fn node(&mut self, id: NodeId, node: &Net, stage: usize) {
        let name = self.name(id);
        let is_recalled = self.flows && matches!(node, Net::Previous(_) | Net::Stale(_) | Net::State(_));
        let kind = if is_recalled { "wire" } else { "reg" };
        let register = |writer: &mut Self, range: &str| {
            put!(writer.stages[stage].declarations, "    {kind} {range}{name};");
            name.clone()
        };
        self.texts[id.0] = match node {
            Net::Zero => return,
            Net::Data(_) | Net::Keep(_) | Net::Fresh(_) | Net::Closes => {
                let port = self.port(node).unwrap_or_default();
                self.stages[stage].loads.extend((!self.bare).then(|| format!("{name} <= {port};")));
                if self.bare { port } else { register(self, "") }
            }
            Net::And([left, right]) | Net::Or([left, right]) => {
                let sign = if matches!(node, Net::And(_)) { '&' } else { '|' };
                self.gate(
                    id,
                    stage,
                    &format!("{} {sign} {}", self.operand(*left, stage), self.operand(*right, stage)),
                )
            }
            Net::Nibble(set, bits) => {
                let number = self.number(bits, stage);
                let test = match set.count_ones() {
                    1 => format!("{number} == 4'h{:x}", set.ilog2()),
                    _ => format!("|(16'h{set:04x} & (16'd1 << {number}))"),
                };
                self.gate(id, stage, &test)
            }
            Net::Next(bit) => {
                self.gate(id, stage, &format!("{} & ~last{stage}", self.operand(*bit, stage - 1)))
            }
            Net::Previous(bit) | Net::Stale(bit) => {
                let (input, clears) = (self.operand(*bit, stage), matches!(node, Net::Previous(_)));
                self.stages[stage].states.push(StageState { name: name.clone(), width: 1, clears, input });
                register(self, "")
            }
            Net::State(number) => match &self.netlist.feeds[*number] {
                Feed::Bit(_) => register(self, ""),
                Feed::Read(table, _) => {
                    let range = self.use_table(*table, self.flows);
                    register(self, &range)
                }
            },
            Net::Read(table, address) if self.bare => {
                let (range, address) = (self.use_table(*table, true), self.number(address, stage));
                put!(self.stages[stage].gates, "    wire {range}{name} = logic{table}[{address}];");
                name.clone()
            }
            Net::Read(table, address) => {
                let (range, address) = (self.use_table(*table, false), self.number(address, stage - 1));
                self.stages[stage].loads.push(format!("{name} <= rom{table}[{address}];"));
                register(self, &range)
            }
            Net::Slice(word, place) => format!("{}[{place}]", self.texts[word.node().0]),
        };
        self.delay(id, &name, stage);
    }

    /// Carries a node's value from its own `stage` to the last that reads it, in a register for each stage.
    fn delay(&mut self, id: NodeId, name: &str, stage: usize) {
        for later in stage + 1..=self.readers[id.0].last_stage {
            let input =
                if later == stage + 1 { self.texts[id.0].clone() } else { format!("{name}_s{}", later - 1) };
            put!(self.stages[later].declarations, "    reg {name}_s{later};");
            self.stages[later].loads.push(format!("{name}_s{later} <= {input};"));
        }
    }

    /// Declares a wire for a gate and returns its name, or returns the expression itself if that is short
    /// and has one reader.
    fn gate(&mut self, id: NodeId, stage: usize, expression: &str) -> String {
        let (name, note) = (self.name(id), self.netlist.notes.get(&id));
        let NodeReaders { count, last_stage } = self.readers[id.0];
        if count == 1 && last_stage == stage && note.is_none() && expression.len() <= MAX_INLINE {
            return format!("({expression})");
        }
        let note = note.map(|note| {
            format!(" // {}.", comment(&note.replace('␣', "\\x20").replace('⟨', "<").replace('⟩', ">")))
        });
        put!(self.stages[stage].gates, "    wire {name} = {expression};{}", note.unwrap_or_default());
        name
    }

    /// Writes the update of a register of a feedback loop.
    fn feed(&mut self, id: NodeId, feed: &Feed, stage: usize) {
        let name = self.name(id);
        match feed {
            Feed::Bit(bit) => {
                let input = self.operand(*bit, stage);
                self.stages[stage].states.push(StageState { name, width: 1, clears: true, input });
            }
            // The next state must be known in this clock, to be written to the flow's memory.
            Feed::Read(table, address) if self.flows => {
                let input = format!("logic{table}[{}]", self.number(address, stage));
                let width = self.netlist.tables.values[*table].width;
                self.stages[stage].states.push(StageState { name, width, clears: true, input });
            }
            Feed::Read(table, address) => {
                let address = self.number(address, stage);
                self.stages[stage].reads.push(format!("{name} <= rom{table}[{address}];"));
            }
        }
    }

    /// Notes that a table must be declared. Returns the range for a signal that holds one of its words.
    fn use_table(&mut self, table: usize, unclocked: bool) -> String {
        self.tables.push((table, unclocked));
        format!("[{}:0] ", self.netlist.tables.values[table].width - 1)
    }

    /// Declares and fills each table that is read. Only a clocked one can be a block RAM.
    fn tables(&self) -> String {
        const WORDS_PER_LINE: usize = 4;
        let mut out = String::new();
        for &(number, unclocked) in &self.tables {
            let (table, kind) =
                (&self.netlist.tables.values[number], if unclocked { "logic" } else { "rom" });
            let (width, style) = (table.width, if unclocked { "" } else { BLOCK_ROM });
            put!(out, "\n    {style}reg [{}:0] {kind}{number} [0:{}];", width - 1, table.words.len() - 1);
            // Yosys takes quadratic time over one long block.
            for (line, words) in table.words.chunks(WORDS_PER_LINE).enumerate() {
                out += "    initial begin";
                for (address, word) in (line * WORDS_PER_LINE..).zip(words) {
                    out += &format!(" {kind}{number}[{address}] = {width}'d{word};");
                }
                out += " end\n";
            }
        }
        out
    }
}
