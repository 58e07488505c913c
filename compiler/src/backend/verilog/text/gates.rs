//! Writes the gates, tables and registers of a scheduled netlist, stage by stage.
//!
//! Every signal is one bit with a name of its own, so that no linter sees a loop through a vector.

use super::names::comment;
use crate::backend::put;
use crate::backend::verilog::netlist::{Bit, Feed, Net, Netlist, NodeId};
use crate::backend::verilog::schedule::Schedule;

/// A gate with one reader is written into that reader, up to this many characters.
const MAX_INLINE: usize = 48;

/// The Verilog of one stage.
#[derive(Clone, Default)]
pub(super) struct PipelineStage {
    /// Its registers, and then its gates.
    pub(super) declarations: String,
    gates: String,
    /// The assignments that bring a beat into it.
    pub(super) loads: Vec<String>,
    /// The registers that remember its beats, each with its input. A new packet clears them.
    pub(super) states: Vec<(String, String)>,
    /// The assignments to those that nothing clears.
    pub(super) reads: Vec<String>,
}

pub(super) struct Gates {
    pub(super) tables: String,
    pub(super) stages: Vec<PipelineStage>,
    /// The expression of each result, in the last stage.
    pub(super) results: Vec<String>,
    /// The bits of inputs and tables that nothing reads.
    pub(super) unread: Vec<String>,
}

struct GateWriter<'a> {
    netlist: &'a Netlist,
    schedule: &'a Schedule,
    /// Whether there are no registers but the states.
    bare: bool,
    /// How each node is written in its own stage.
    texts: Vec<String>,
    /// How often each is read, and the last stage that reads it.
    readers: Vec<(usize, usize)>,
    stages: Vec<PipelineStage>,
    /// Each table that is read, and whether without a clock.
    tables: Vec<(usize, bool)>,
}

pub(super) fn write(netlist: &Netlist, results: &[Bit], schedule: &Schedule, bare: bool) -> Gates {
    let mut writer = GateWriter {
        netlist,
        schedule,
        bare,
        texts: vec![String::new(); netlist.nodes().len()],
        readers: vec![(0, 0); netlist.nodes().len()],
        stages: vec![PipelineStage::default(); schedule.last + 1],
        tables: Vec::new(),
    };
    let nodes = || netlist.nodes().iter().zip(&schedule.stages).enumerate();
    let needed = || nodes().filter_map(|(index, (node, stage))| Some((NodeId(index), node, (*stage)?)));
    for (_, node, stage) in needed() {
        match node {
            Net::State(number) => writer.count(netlist.feeds[*number].operands(), stage),
            Net::Next(_) | Net::Read(..) if !bare => writer.count(node.operands(), stage - 1),
            _ => writer.count(node.operands(), stage),
        }
    }
    writer.count(results, schedule.last);
    needed().for_each(|(id, node, stage)| writer.node(id, node, stage));
    for (id, node, stage) in needed() {
        if let Net::State(number) = node {
            writer.feed(id, &netlist.feeds[*number], stage);
        }
    }

    let unread = nodes().filter(|(_, (_, stage))| stage.is_none()).filter_map(|(_, (node, _))| match node {
        Net::Slice(word, place) => {
            schedule.stages[word.node().0].map(|_| format!("{}[{place}]", writer.texts[word.node().0]))
        }
        _ => writer.port(node),
    });
    let unread = unread.collect();
    let results = results.iter().map(|&bit| writer.operand(bit, schedule.last)).collect();
    writer.tables.sort_unstable();
    writer.tables.dedup();
    let tables = writer.tables();
    writer.stages.iter_mut().for_each(|stage| stage.declarations += &stage.gates);
    Gates { tables, stages: writer.stages, results, unread }
}

impl GateWriter<'_> {
    fn count(&mut self, operands: &[Bit], stage: usize) {
        for bit in operands {
            let (count, last) = &mut self.readers[bit.node().0];
            (*count, *last) = (*count + 1, stage.max(*last));
        }
    }

    /// The input that a node stands for.
    fn port(&self, node: &Net) -> Option<String> {
        match (node, self.bare) {
            (Net::Data(bit), true) => Some(format!("data[{bit}]")),
            (Net::Keep(_), true) => Some("en".into()),
            (Net::Data(bit), false) => Some(format!("s_axis_tdata[{bit}]")),
            (Net::Keep(lane), false) => Some(format!("s_axis_tkeep[{lane}]")),
            _ => None,
        }
    }

    fn name(&self, id: NodeId) -> String {
        match self.netlist.nodes()[id.0] {
            Net::Data(bit) => format!("byte{}_{}", bit / 8, bit % 8),
            Net::Keep(lane) => format!("keep{lane}"),
            Net::State(number) => format!("state{number}"),
            Net::Previous(_) => format!("previous{}", id.0),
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

    /// A number from its bits, low bit first.
    fn number(&self, bits: &[Bit], stage: usize) -> String {
        format!(
            "{{{}}}",
            bits.iter().rev().map(|&bit| self.operand(bit, stage)).collect::<Vec<_>>().join(", ")
        )
    }

    fn node(&mut self, id: NodeId, node: &Net, stage: usize) {
        let name = self.name(id);
        let register = |writer: &mut Self, range: &str| {
            put!(writer.stages[stage].declarations, "    reg {range}{name};");
            name.clone()
        };
        self.texts[id.0] = match node {
            Net::Zero => return,
            Net::Data(_) | Net::Keep(_) => {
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
            Net::Previous(bit) => {
                let input = self.operand(*bit, stage);
                self.stages[stage].states.push((name.clone(), input));
                register(self, "")
            }
            Net::State(number) => match &self.netlist.feeds[*number] {
                Feed::Bit(_) => register(self, ""),
                Feed::Read(table, _) => {
                    let range = self.use_table(*table, false);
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
        for later in stage + 1..=self.readers[id.0].1 {
            let input =
                if later == stage + 1 { self.texts[id.0].clone() } else { format!("{name}_s{}", later - 1) };
            put!(self.stages[later].declarations, "    reg {name}_s{later};");
            self.stages[later].loads.push(format!("{name}_s{later} <= {input};"));
        }
    }

    /// Returns what stands for the gate: its name, or its expression.
    fn gate(&mut self, id: NodeId, stage: usize, expression: &str) -> String {
        let (name, note) = (self.name(id), self.netlist.notes.get(&id));
        if self.readers[id.0] == (1, stage) && note.is_none() && expression.len() <= MAX_INLINE {
            return format!("({expression})");
        }
        let note = note.map(|note| {
            format!(" // {}.", comment(&note.replace('␣', "\\x20").replace('⟨', "<").replace('⟩', ">")))
        });
        put!(self.stages[stage].gates, "    wire {name} = {expression};{}", note.unwrap_or_default());
        name
    }

    fn feed(&mut self, id: NodeId, feed: &Feed, stage: usize) {
        let name = self.name(id);
        match feed {
            Feed::Bit(bit) => {
                let input = self.operand(*bit, stage);
                self.stages[stage].states.push((name, input));
            }
            Feed::Read(table, address) => {
                let address = self.number(address, stage);
                self.stages[stage].reads.push(format!("{name} <= rom{table}[{address}];"));
            }
        }
    }

    /// Returns the range of its words.
    fn use_table(&mut self, table: usize, unclocked: bool) -> String {
        self.tables.push((table, unclocked));
        format!("[{}:0] ", self.netlist.tables.values[table].width - 1)
    }

    fn tables(&self) -> String {
        const WORDS_PER_LINE: usize = 4;
        let mut out = String::new();
        for &(number, unclocked) in &self.tables {
            let (table, kind) =
                (&self.netlist.tables.values[number], if unclocked { "logic" } else { "rom" });
            let (width, style) = (table.width, if unclocked { "" } else { "(* rom_style = \"block\" *) " });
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
