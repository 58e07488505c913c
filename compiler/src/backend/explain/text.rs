//! The text of `remealy explain`.

use std::fmt;

use super::explanation::{Explanation, PartExplanation};
use crate::error::excerpt;

/// With more suffix engines than this, they are summed up and not listed.
const LISTED_ENGINES: usize = 6;

/// A number with its noun, such as `1 state` or `2 states`.
pub(super) fn count(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

fn list(names: &[String]) -> String {
    const SHOWN: usize = 6;
    let shown: Vec<String> = names.iter().take(SHOWN).map(|name| excerpt(name, 60)).collect();
    let more = if names.len() > SHOWN { format!(" and {} more", names.len() - SHOWN) } else { String::new() };
    shown.join(", ") + &more
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "parts:    {}", self.parts.len())?;
        writeln!(f, "states:   {}", self.states)?;
        if self.positions > 0 {
            writeln!(f, "bits:     {} positions", self.positions)?;
        }
        writeln!(f, "scanner:  {} bytes, of which {} are state", self.scanner_bytes, self.state_bytes)?;
        writeln!(f, "tables:   {} bytes", self.table_bytes)?;
        match self.latency {
            0 => writeln!(f, "latency:  none; a match is reported with its last byte")?,
            bytes => {
                writeln!(f, "latency:  up to {}, to settle an assertion", count(bytes, "byte", "bytes"))?
            }
        }
        if let Some(decoder) = &self.decoder {
            writeln!(f, "decoder:  {decoder}")?;
        }
        let engines: Vec<&PartExplanation> =
            self.parts.iter().filter(|part| part.kind == "sleeper").collect();
        for (index, part) in self.parts.iter().enumerate() {
            if part.kind != "sleeper" || engines.len() <= LISTED_ENGINES {
                write_part(f, index, part)?;
            } else if std::ptr::eq(part, engines[0]) {
                write_engines(f, index, &engines)?;
            }
        }
        if !self.costliest.is_empty() {
            writeln!(f, "\ncostliest rules, in cycles a byte, guessed from the patterns alone:")?;
        }
        self.costliest.iter().try_for_each(|rule| {
            writeln!(f, "  {:7.3}  {}: {}", rule.cycles, excerpt(&rule.pattern, 60), rule.reason)
        })
    }
}

fn write_part(f: &mut fmt::Formatter<'_>, index: usize, part: &PartExplanation) -> fmt::Result {
    let title = match part.kind {
        "mealy" => format!("a minimal Mealy machine of {}", count(part.size, "state", "states")),
        "threads" => format!("an NFA of {} positions, run with a list of threads", part.size),
        "positions" => format!("a bit-parallel NFA of {} positions", part.size),
        "literals" => format!("a literal scan for {}", count(part.size, "literal factor", "literal factors")),
        _ => format!("a suffix engine of {} positions, idle until it is triggered", part.size),
    };
    writeln!(f, "\npart {index}: {title}")?;
    for (title, names) in [("reports:", &part.patterns), ("triggers:", &part.wakes)] {
        if !names.is_empty() {
            writeln!(f, "  {title:9} {}", list(names))?;
        }
    }
    writeln!(f, "  why:      {}", part.reason)?;
    // All the filters of the literal scan run, but a part takes the first kernel that suits.
    let further = if part.kind == "literals" { "and:" } else { "else:" };
    for (index, kernel) in part.kernels.iter().enumerate() {
        writeln!(f, "  {:9} {kernel}", if index == 0 { "kernel:" } else { further })?;
    }
    Ok(())
}

fn write_engines(f: &mut fmt::Formatter<'_>, first: usize, engines: &[&PartExplanation]) -> fmt::Result {
    let (last, sizes) = (first + engines.len() - 1, engines.iter().map(|engine| engine.size));
    let rules = count(engines.iter().map(|engine| engine.patterns.len()).sum(), "rule", "rules");
    writeln!(f, "\nparts {first} to {last}: suffix engines for {rules}, idle until they are triggered")?;
    writeln!(
        f,
        "  size:     {} positions in all, and {} in the largest",
        sizes.clone().sum::<usize>(),
        sizes.max().unwrap_or(0)
    )
}
