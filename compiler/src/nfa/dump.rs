//! The `Debug` form of each nondeterministic automaton: one line for each state.
//!
//! A line is the number of the state, a colon, and its edges with commas between. `if` comes before
//! the [`LookSet`] of an edge that has assertions, and `/` before an output.

use std::fmt::{self, Debug, Display, Formatter};

use super::glushkov::{Glushkov, GlushkovEdge, Reads};
use super::positions::{Positions, When};
use super::prioritized::{PrioritizedEdge, PrioritizedNfa, START};
use super::thompson::{Thompson, ThompsonState};
use super::weighted::contexts::ContextAutomaton;
use super::weighted::graph::{WeightedEpsilon, WeightedNfa};
use crate::ids::PositionId;
use crate::syntax::look::LookSet;
use crate::witness::quoted;

/// Writes the line of one state.
pub(crate) fn line(
    f: &mut Formatter<'_>,
    state: impl Display,
    items: impl IntoIterator<Item = String>,
) -> fmt::Result {
    write!(f, "{state}:")?;
    for (index, item) in items.into_iter().enumerate() {
        write!(f, "{} {item}", if index == 0 { "" } else { "," })?;
    }
    writeln!(f)
}

/// `text` if `condition` holds, and otherwise nothing.
fn only_if(condition: bool, text: String) -> String {
    if condition { text } else { String::new() }
}

fn condition(looks: LookSet) -> String {
    only_if(looks != LookSet::OPEN, format!(" if {:#018x}", looks.0))
}

impl Debug for Glushkov {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let edge = |&GlushkovEdge { to, epsilon }: &GlushkovEdge| {
            to.map_or("-> mark".into(), |to| format!("-> {}", to.0))
                + &condition(epsilon.looks)
                + &only_if(epsilon.empties != 0, format!(" if empty {:#b}", epsilon.empties))
                + &only_if(epsilon.opens != 0, format!(" opens {:#b}", epsilon.opens))
        };
        line(f, "start", self.first.iter().map(edge))?;
        for (index, node) in self.nodes.iter().enumerate() {
            let reads = match node.reads {
                Reads::Label => format!("{:?}", node.label),
                Reads::Variable(variable) => format!("variable {variable}"),
                Reads::Group { slot, .. } => format!("register {slot}"),
            };
            let records = only_if(node.records != 0, format!(" into {:#b}", node.records));
            line(f, format_args!("{index} {reads}{records}"), node.follow.iter().map(edge))?;
        }
        Ok(())
    }
}

impl Debug for Positions {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (id, position) in self.iter() {
            let starts = [(position.anywhere, "anywhere"), (position.initial, "initial")];
            let starts = starts.into_iter().filter(|&(holds, _)| holds).map(|(_, word)| word.into());
            let edges = position.follow.iter().map(|next| format!("-> {}", next.0));
            let reports = position.reports.iter().map(|report| match report.when {
                When::Now => format!("/ {}", report.output.0),
                When::Before { symbols, end } => {
                    format!(
                        "/ {} before {symbols:?}{}",
                        report.output.0,
                        if end { " or the end" } else { "" }
                    )
                }
            });
            line(f, format_args!("{} {:?}", id.0, position.label), starts.chain(edges).chain(reports))?;
        }
        Ok(())
    }
}

impl Debug for Thompson<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let (_, Some(start)) = self.positions[START.index()] {
            line(f, "start", [format!("-> {}", start.0)])?;
        }
        for (index, state) in self.states.iter().enumerate() {
            let edges = match state {
                ThompsonState::Reach(position) => match self.positions[position.index()] {
                    (label, Some(next)) => vec![format!("{label:?} -> {}", next.0)],
                    // The positions after the start accept one pattern each.
                    (_, None) => vec![format!("match {}", position.0 - 1)],
                },
                ThompsonState::Split(choices) => {
                    choices.iter().map(|next| format!("-> {}", next.0)).collect()
                }
                ThompsonState::Assert(looks, next) => vec![format!("-> {}{}", next.0, condition(*looks))],
                ThompsonState::Tag(slot, next) => vec![format!("{slot} -> {}", next.0)],
                ThompsonState::Enter(next) => vec![format!("enter -> {}", next.0)],
                ThompsonState::Leave(next) => vec![format!("leave -> {}", next.0)],
            };
            line(f, index, edges)?;
        }
        Ok(())
    }
}

impl Debug for PrioritizedNfa {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let edge = |edge: &PrioritizedEdge| {
            let tags: String = edge.tags.iter().map(|slot| format!("{slot} ")).collect();
            format!("{tags}-> {}{}", edge.to.0, condition(edge.looks))
        };
        for (index, position) in self.positions.iter().enumerate() {
            let role = match self.accepts(PositionId::new(index)) {
                Some(pattern) => format!("match {pattern}"),
                None if index == START.index() => "start".into(),
                None => format!("{:?}", position.label),
            };
            line(f, format_args!("{index} {role}"), position.edges.iter().map(edge))?;
        }
        Ok(())
    }
}

impl Debug for WeightedNfa {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let effects = |epsilon: &WeightedEpsilon| {
            condition(epsilon.looks)
                + &only_if(!epsilon.output.is_empty(), format!(" / {}", quoted(&epsilon.output)))
                + &only_if(epsilon.weight != 0, format!(" @ {}", epsilon.weight))
        };
        for (index, state) in self.0.iter().enumerate() {
            let edges = state.edges.iter().map(|edge| {
                let copy = if edge.copies { "copy " } else { "" };
                format!("{copy}{:?} -> {}{}", edge.label, edge.to, effects(&edge.epsilon))
            });
            line(f, index, edges.chain(state.exits.iter().map(|exit| format!("end{}", effects(exit)))))?;
        }
        Ok(())
    }
}

impl Debug for ContextAutomaton {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, state) in self.states.iter().enumerate() {
            let moves =
                state.moves.iter().map(|step| format!("{:?} as {:?} -> {}", step.label, step.ahead, step.to));
            let end = state.may_end.then(|| "end".into());
            line(f, format_args!("{index} after {:?}", state.behind), moves.chain(end))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Builder;
    use crate::alphabet::Alphabet;
    use crate::ids::OutputId;
    use crate::nfa::glushkov::{Form, SizeBudget};
    use crate::nfa::thompson::EmptyLoops;
    use crate::nfa::{Start, per_output, weighted};
    use crate::source::Source;
    use crate::syntax::{self, Empty, Syntax};

    fn source(pattern: &str) -> Source {
        Builder::new().pattern(pattern).ascii(true).source
    }

    fn parsed(pattern: &str) -> (Syntax, Alphabet) {
        let syntax = syntax::parse(&source(pattern), Empty::Refused).unwrap();
        let alphabet = Alphabet::choose(&syntax).unwrap();
        (syntax, alphabet)
    }

    fn lines(automaton: &dyn Debug) -> Vec<String> {
        format!("{automaton:?}").lines().map(Into::into).collect()
    }

    #[test]
    fn position_automata_have_a_line_for_each_position() {
        let (syntax, alphabet) = parsed("a[b-d]+[^-]");
        let (mut glushkov, form) = (Glushkov::default(), Form::Threads(OutputId(0)));
        glushkov.add(&syntax.patterns[0].expr, form, &alphabet, &mut SizeBudget::new()).unwrap();
        assert_eq!(
            lines(&glushkov),
            ["start: -> 0", "0 [a]: -> 1", "1 [b-d]: -> 1, -> 2", r"2 [^\-]: -> mark"]
        );
        let positions = per_output(&syntax, &alphabet, Start::Anywhere).unwrap().remove(0);
        assert_eq!(lines(&positions), ["0 [a]: anywhere, -> 1", "1 [b-d]: -> 1, -> 2", r"2 [^\-]: / 0"]);
    }

    #[test]
    fn automata_of_captures_show_their_tags_by_priority() {
        let (syntax, alphabet) = parsed("(a+?)");
        let nfa = PrioritizedNfa::new(
            &syntax.patterns,
            &alphabet,
            EmptyLoops::Allow,
            &crate::source::Options::default(),
        )
        .unwrap();
        assert_eq!(lines(&nfa), ["0 start: (0 (1 -> 2", "1 match 0:", "2 [a]: 1) 0) -> 1, -> 2"]);
        let thompson = Thompson::new(&[&syntax.patterns[0]], &alphabet, EmptyLoops::Allow).unwrap();
        assert_eq!(lines(&thompson).len(), 1 + thompson.states.len());
        let dump = format!("{thompson:?}");
        assert!([": (1 -> ", ": [a] -> ", ": 1) -> ", ": match 0"].iter().all(|state| dump.contains(state)));
    }

    #[test]
    fn a_weighted_automaton_shows_its_assertions() {
        let text = source("ab$").patterns.remove(0).1;
        let nfa = weighted::patterns::graphs(&Source::default(), &[text]).unwrap().0.remove(0);
        // The end of input is context 0, so `$` is the lowest bit of each byte of the look set.
        assert_eq!(lines(&nfa), ["0: [a] -> 1", "1: [b] -> 2", "2: end if 0x0101010101010101"]);
        let contexts = ContextAutomaton::of(&nfa);
        assert_eq!(lines(&contexts).len(), contexts.states.len());
        assert!(lines(&contexts)[0].starts_with("0 after Edge: "));
    }
}
