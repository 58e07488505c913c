//! The `Debug` form of each deterministic automaton: one line for each state, as in
//! [`nfa::dump`](crate::nfa::dump).

use std::fmt::{self, Debug, Formatter};

use super::columns::{ColumnStep, Columns};
use super::longest_match::{LongestMatch, LongestMatchState};
use super::mealy::{Emission, Mealy};
use super::sequential::machine::{Arm, Sequential, output_text};
use super::subset::Subsets;
use super::tagged::{Next, Tagged, Transition};
use crate::nfa::dump::line;

/// `edge`, and then its `output` if it has one.
fn with_output(edge: String, output: &str) -> String {
    if output.is_empty() { edge } else { format!("{edge} / {output}") }
}

impl Debug for Subsets {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let classes = &self.partition.classes;
        for (subset, row) in self.next.chunks(classes.len()).enumerate() {
            let mut members: Vec<u32> = self.members(subset).iter().map(|member| member.0).collect();
            members.sort_unstable();
            let start = if subset == self.start { " start" } else { "" };
            let edges = classes.iter().zip(row).map(|(class, next)| format!("{class:?} -> {next}"));
            line(f, format_args!("{subset} {members:?}{start}"), edges)?;
        }
        Ok(())
    }
}

impl Debug for Mealy {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let outputs = |emission: &Emission| {
            let ended = emission.ended.iter().map(|output| format!("{} (ended before)", output.0));
            ended.chain(emission.ends.iter().map(|output| output.0.to_string())).collect::<Vec<_>>().join(" ")
        };
        for state in 0..self.states() {
            let edges = (self.arms(state).into_iter()).map(|(symbols, to, emission)| {
                with_output(format!("{symbols:?} -> {to}"), &outputs(emission))
            });
            let at_end = &self.emissions[self.emits_at_end[state] as usize];
            line(
                f,
                state,
                edges.chain((at_end.len() > 0).then(|| with_output("end".into(), &outputs(at_end)))),
            )?;
        }
        Ok(())
    }
}

impl Debug for Tagged {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let edge = |input: &str, transition: &Transition| {
            let target = match transition.next {
                Next::State(state) => state.to_string(),
                Next::Stop(Some(pattern)) => format!("match {pattern}"),
                Next::Stop(None) => "no match".into(),
            };
            with_output(format!("{input} -> {target}"), &transition.assignments())
        };
        line(f, "start", [format!("{:?}", self.starts)])?;
        for (state, row) in self.rows.iter().enumerate() {
            let arms = self.arms(state).into_iter();
            let edges = arms.map(|(transition, symbols)| edge(&format!("{symbols:?}"), transition));
            let idle = if row.idle { " idle" } else { "" };
            line(f, format_args!("{state}{idle}"), edges.chain([edge("end", &row.at_end)]))?;
        }
        Ok(())
    }
}

impl Debug for Columns<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let edge = |step: &ColumnStep<'_>| {
            let links: Vec<_> = step.links.iter().map(|link| (link.from, link.to)).collect();
            format!("{:?} -> {} by {links:?}", step.label, step.to)
        };
        for (index, column) in self.0.iter().enumerate() {
            let exits = column.exits.iter().map(|(member, _)| format!("end by {member}"));
            line(f, format_args!("{index} of {}", column.len), column.steps.iter().map(edge).chain(exits))?;
        }
        Ok(())
    }
}

impl Debug for Sequential {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let edge = |(class, arm): &(usize, Arm)| {
            let bytes = self.partition.classes.get(*class);
            let edge = bytes.map_or("end".into(), |bytes| format!("{bytes:?} -> {}", arm.to));
            with_output(edge, &output_text(&arm.output))
        };
        let fallback = |arm: &Arm| with_output(format!("otherwise -> {}", arm.to), &output_text(&arm.output));
        for (state, row) in self.rows.iter().enumerate() {
            line(f, state, row.arms.iter().map(edge).chain(row.fallback.iter().map(fallback)))?;
        }
        Ok(())
    }
}

impl Debug for LongestMatch {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (state, node) in self.nodes.iter().enumerate() {
            match node {
                LongestMatchState::Reads { matched, arms } => {
                    let edges = arms.iter().map(|(bytes, to)| format!("{bytes:?} -> {to}"));
                    line(f, state, edges.chain(matched.map(|rule| format!("match {rule}"))))?;
                }
                LongestMatchState::Asserts { map, cases } => {
                    let cases = cases.iter().enumerate();
                    let edges = cases.filter_map(|(case, to)| to.map(|to| format!("case {case} -> {to}")));
                    line(f, format_args!("{state} asserts by map {map}"), edges)?;
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::{CaptureEngine, Evaluator};
    use crate::nfa::prioritized::Mode;
    use crate::plan::transducer::Route;
    use crate::source::transducer::file::calls;
    use crate::{Builder, EmptyLoops, pipeline};

    fn lines(automaton: &dyn Debug) -> Vec<String> {
        format!("{automaton:?}").lines().map(Into::into).collect()
    }

    fn evaluator(term: &str, route: Route) -> Evaluator {
        let calls = calls(format!("transducer! {{ T = {term}; }}").parse().unwrap(), &Default::default());
        pipeline::transducers(&calls[0].call, &[true], route).remove(0).unwrap().ir.evaluator
    }

    #[test]
    fn a_mealy_machine_has_its_outputs_on_edges() {
        let part = Builder::new().pattern("ab").single(true).build().unwrap().ir.parts.remove(0);
        let mealy = ["0: [^a] -> 0, [a] -> 1", "1: [^a-b] -> 0, [a] -> 1, [b] -> 0 / 0"];
        assert_eq!(lines(&part.mealy.unwrap()), mealy);
        let subsets = [
            "0 [] start: [^a-b] -> 0, [a] -> 1, [b] -> 0",
            "1 [0]: [^a-b] -> 0, [a] -> 1, [b] -> 2",
            "2 [1]: [^a-b] -> 0, [a] -> 1, [b] -> 0",
        ];
        assert_eq!(lines(&Subsets::build(&part.positions, 10).unwrap()), subsets);
    }

    #[test]
    fn a_tagged_machine_shows_its_assignments() {
        let source = Builder::new().pattern("a").source;
        let (_, matcher) = pipeline::captures(&source, Mode::Whole, EmptyLoops::Allow).unwrap();
        let CaptureEngine::Table(machine) = matcher.main else { panic!("it has no tagged machine") };
        let expected = [
            "0 idle: [^a] -> no match, [a] -> 1 / r0 = here, end -> no match",
            "1: any -> no match, end -> match 0 / r1 = here",
        ];
        assert_eq!(lines(&machine)[1..], expected);
    }

    #[test]
    fn machines_of_transducers_show_what_they_emit_or_match() {
        let Evaluator::Sequential(machine, _) = evaluator(r#"copy("[ab]") => "x""#, Route::Best) else {
            panic!("it is not sequential")
        };
        assert_eq!(lines(&machine), [r#"0: [a-b] -> 1 / $1 "x""#, "1: end"]);
        let Evaluator::LongestMatch(lexer, _) = evaluator(r#"replace { "ab" => "x" }"#, Route::Lexer) else {
            panic!("it is not a lexer")
        };
        assert_eq!(lines(&*lexer), ["0: [a] -> 1", "1: [b] -> 2", "2: match 0"]);
    }

    #[test]
    fn columns_show_the_links_between_their_members() {
        let Evaluator::TwoPass(plan) = evaluator(r#"("a" => "x")* "b" | ("a" => "y")* "c""#, Route::Best)
        else {
            panic!("it streams")
        };
        let columns = Columns::new(&plan.graph, 10).unwrap();
        assert_eq!(lines(&columns).len(), columns.0.len());
        // The start is one member, and `a` leads from it into both loops.
        assert!(lines(&columns)[0].contains("by [(0, 0), (0, 1)]"), "{columns:?}");
    }
}
