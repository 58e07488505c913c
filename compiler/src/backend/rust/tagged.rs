//! Writes a small tagged machine as Rust, for the runtime's `Head`.
//!
//! Rust has no `goto`. Each state is a loop that follows a labelled block, and the blocks nest, so
//! a `break` reaches any later state. The states are ordered to make most steps lead on. The
//! others set `state` and go round through a `match`.

use crate::backend::put;
use crate::dfa::tagged::{Acceleration, Next, OFFSET, Register, Tagged, Transition, UNSET};
use crate::symbols::SymbolSet;

struct TaggedWriter<'a> {
    tagged: &'a Tagged,
    has_skip: bool,
    /// The place of each state in the code.
    places: Vec<usize>,
    /// Whether each state is entered through the `match`.
    dispatched: Vec<bool>,
}

/// A closure of the runtime's type `Code`. It needs `__remealy` in scope.
pub(crate) fn closure(tagged: &Tagged, has_skip: bool) -> String {
    let count = tagged.rows.len();
    let (mut order, mut met) = (Vec::new(), vec![false; count]);
    tagged.starts.iter().for_each(|&start| finish(tagged, start, &mut met, &mut order));
    order.reverse();
    let mut writer =
        TaggedWriter { tagged, has_skip, places: vec![0; count], dispatched: vec![false; count] };
    order.iter().enumerate().for_each(|(place, &state)| writer.places[state] = place);
    let states: String = order.iter().map(|&state| writer.state(state)).collect();

    let starts = tagged.starts;
    starts.iter().for_each(|&start| writer.dispatched[start] = true);
    let classes = proc_macro2::Literal::byte_string(&tagged.partition.class_of);
    let mut out = String::from("|symbols, bytes, from, busy_until, registers| {\n");
    put!(out, "let registers = &mut registers[..{}];", tagged.registers);
    put!(out, "let mut head = __remealy::Head::new(symbols, {classes}, bytes, from);");
    match starts {
        [first, ..] if starts == [first; 8] => put!(out, "let mut state = {first};"),
        _ => put!(out, "let mut state = {starts:?}[head.behind()];"),
    }
    put!(out, "'dispatch: loop {{");
    order.iter().rev().for_each(|state| put!(out, "'to{state}: {{"));
    put!(out, "match state {{");
    for state in order[1..].iter().filter(|&&state| writer.dispatched[state]) {
        put!(out, "{state} => break 'to{state},");
    }
    put!(out, "_ => {{}} }}\n{states} }} }}");
    out
}

/// Lists each state after those that it leads to, as far as loops allow.
fn finish(tagged: &Tagged, state: usize, met: &mut [bool], order: &mut Vec<usize>) {
    if !std::mem::replace(&mut met[state], true) {
        for transition in &tagged.rows[state].transitions {
            if let Next::State(next) = transition.next {
                finish(tagged, next, met, order);
            }
        }
        order.push(state);
    }
}

impl TaggedWriter<'_> {
    /// The end of the block before a state, and its loop.
    fn state(&mut self, state: usize) -> String {
        let (row, mut out) = (&self.tagged.rows[state], format!("}} 'at{state}: loop {{\n"));
        let stay = self.tagged.acceleration(state);
        if let Some(Acceleration { transition, symbols, exits }) = &stay {
            let call = match exits {
                Some(exits) => format!("head.sprint({exits:?})"),
                None => format!("head.stay({:#x})", self.classes(*symbols)),
            };
            let stores =
                transition.moves.iter().map(|[target, _]| format!("registers[{target}] = head.at - 1;"));
            put!(out, "if {call} {{ {} }}", stores.collect::<String>());
        }
        // What ends the search in the same way for every character need not be decoded.
        let mut arms = self.tagged.arms(state);
        let stops = |(arm, symbols): &(&Transition, SymbolSet)| {
            matches!(arm.next, Next::Stop(_)) && symbols.includes(&!SymbolSet::ASCII)
        };
        let read = if self.tagged.reads_bytes || arms.iter().any(stops) { "read_byte" } else { "read" };
        put!(out, "if head.{read}() {{ {} }}", self.transition(state, &row.at_end));

        // The widest way, or the one that fails, needs no test.
        let is_accelerated = |arm: &Transition| stay.as_ref().is_some_and(|stay| stay.transition == arm);
        arms.sort_by_key(|(arm, symbols)| (arm.next == Next::Stop(None), is_accelerated(arm), symbols.len()));
        for (index, (arm, symbols)) in arms.iter().enumerate() {
            let action = self.transition(state, arm);
            match &symbols.ranges()[..] {
                _ if index + 1 == arms.len() => put!(out, "{action}"),
                [only] => put!(out, "if head.is_within({}, {}) {{ {action} }}", only.start(), only.end()),
                _ => put!(out, "if head.is_among({:#x}) {{ {action} }}", self.classes(*symbols)),
            }
        }
        out + "}\n"
    }

    /// The bits of the classes inside `symbols`.
    fn classes(&self, symbols: SymbolSet) -> u64 {
        let classes = self.tagged.partition.classes.iter().enumerate();
        classes.fold(0, |bits, (index, class)| bits | u64::from(symbols.includes(class)) << index)
    }

    fn transition(&mut self, from: usize, Transition { next, moves }: &Transition) -> String {
        let moves: String = moves.iter().map(|&[target, source]| assignment(target, source)).collect();
        let to = match *next {
            Next::Stop(None) => return "return __remealy::Outcome::Failed(head.at);".into(),
            Next::Stop(Some(pattern)) => {
                return format!("{moves} return __remealy::Outcome::Matched({pattern});");
            }
            Next::State(to) => to,
        };
        let idle = match self.has_skip && self.tagged.rows[to].idle {
            true => "if head.at >= busy_until { return __remealy::Outcome::Idle(head.at); }",
            false => "",
        };
        let jump = match self.places[to].cmp(&self.places[from]) {
            std::cmp::Ordering::Greater => format!("break 'to{to};"),
            std::cmp::Ordering::Equal => format!("continue 'at{to};"),
            std::cmp::Ordering::Less => {
                self.dispatched[to] = true;
                format!("state = {to}; continue 'dispatch;")
            }
        };
        format!("{moves} head.advance(); {idle} {jump}")
    }
}

fn assignment(target: Register, source: Register) -> String {
    match source {
        OFFSET => format!("registers[{target}] = head.at;"),
        UNSET => format!("registers[{target}] = !0;"),
        _ => format!("registers[{target}] = registers[{source}];"),
    }
}
