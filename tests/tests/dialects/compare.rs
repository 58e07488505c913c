//! Holds remealy's answers against a tool's.

use remealy::__private::Tier;
use remealy_compiler::{Builder, Machine};
use remealy_tests::{findings, run};

use crate::tools::{self, Answer, Case};

pub(crate) fn builder(syntax: &str, case: &Case) -> Builder {
    Builder::new().syntax(syntax).ascii(case.ascii).case_insensitive(case.ignore_case).pattern(&case.pattern)
}

pub(crate) fn ends(machine: &Machine, input: &[u8]) -> Vec<usize> {
    run::fed(machine, Tier::best(), &[input]).iter().map(|&(_, end)| end as usize).collect()
}

/// The numbers of the lines in which a match ends.
pub(crate) fn lines(machine: &Machine, input: &[u8]) -> Vec<usize> {
    let breaks: Vec<usize> = (0..input.len()).filter(|&at| input[at] == b'\n').collect();
    let mut lines: Vec<usize> =
        ends(machine, input).iter().map(|&end| 1 + breaks.partition_point(|&at| at < end)).collect();
    lines.dedup();
    lines
}

/// How the cases of one comparison came out.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    /// Patterns that the tool takes.
    pub(crate) valid: usize,
    /// Those that remealy takes too, and of those, the ones with findings and the ones that match.
    pub(crate) accepted: usize,
    pub(crate) with_findings: usize,
    pub(crate) matching: usize,
    /// The valid patterns that remealy refuses.
    pub(crate) refused: Vec<String>,
}

/// Asserts that each case is refused, or else is valid and has the answers of the tool for `syntax`.
pub(crate) fn check(syntax: &str, cases: &[Case]) -> Tally {
    let verdicts = match syntax {
        "re2" => tools::go(cases),
        "pcre" => tools::pcre(cases),
        _ => tools::grep(cases),
    };
    assert_eq!(verdicts.len(), cases.len());
    let (mut tally, mut differences) = (Tally::default(), Vec::new());
    for (case, verdict) in cases.iter().zip(verdicts) {
        let name = format!("{:?} (ascii {}, -i {})", case.pattern, case.ascii, case.ignore_case);
        let finder = builder(syntax, case).findings(true).build();
        let has_findings = finder.is_ok();
        tally.valid += usize::from(verdict.is_some());
        let (machine, answers) = match (finder.or_else(|_| builder(syntax, case).build()), verdict) {
            (Ok(machine), Some(answers)) => (machine, answers),
            (Ok(_), None) => {
                differences.push(format!("{name}: only the tool refuses it"));
                continue;
            }
            (Err(_), verdict) => {
                tally.refused.extend(verdict.map(|_| case.pattern.clone()));
                continue;
            }
        };
        tally.accepted += 1;
        tally.with_findings += usize::from(has_findings);
        tally.matching += usize::from(answers.iter().flat_map(|it| &it.findings).any(|it| !it.is_empty()));
        differences.extend(case.inputs.iter().zip(answers).find_map(|(input, mut expected)| {
            expected.findings.take_if(|_| !has_findings);
            let found = answer(&machine, input, &expected);
            (found != expected).then(|| format!("{name} {}", difference(input, &found, &expected)))
        }));
    }
    let shown = differences[..differences.len().min(25)].join("\n");
    assert!(differences.is_empty(), "{} of {} differ:\n{shown}", differences.len(), cases.len());
    let Tally { valid, accepted, with_findings, matching, .. } = tally;
    println!("{syntax}: {} cases, {valid} valid, {accepted} accepted,", cases.len());
    println!("{with_findings} with findings, {matching} with a match");
    tally
}

/// remealy's answer to what the tool has answered.
fn answer(machine: &Machine, input: &[u8], asked: &Answer) -> Answer {
    // grep, which gives lines, has no groups.
    let groups = if asked.lines.is_some() { 1 } else { usize::MAX };
    let findings = || findings::streamed(machine, &[input]).0.into_iter();
    Answer {
        ends: asked.ends.as_ref().map(|_| ends(machine, input)),
        lines: asked.lines.as_ref().map(|_| lines(machine, input)),
        findings: (asked.findings.as_ref())
            .map(|_| findings().map(|(_, spans)| spans.into_iter().take(groups).collect()).collect()),
    }
}

/// What only one side has.
fn difference(input: &[u8], found: &Answer, expected: &Answer) -> String {
    let parts = |answer: &Answer| -> std::collections::BTreeSet<String> {
        let line = |number: &usize| input.split(|&byte| byte == b'\n').nth(number - 1).unwrap_or_default();
        let ends = answer.ends.iter().flatten().map(|end| format!("end {end}"));
        let lines = answer.lines.iter().flatten().map(|it| format!("line `{}`", line(it).escape_ascii()));
        let findings = (answer.findings.iter().flatten())
            .map(|it| format!("{it:?} `{}`", input[it[0].clone().unwrap()].escape_ascii()));
        ends.chain(lines).chain(findings).collect()
    };
    let (found, expected) = (parts(found), parts(expected));
    let extra: Vec<_> = found.difference(&expected).take(6).collect();
    let missing: Vec<_> = expected.difference(&found).take(6).collect();
    format!("on `{}`: extra {extra:?}, missing {missing:?}", input[..input.len().min(120)].escape_ascii())
}
