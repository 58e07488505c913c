//! Whole files of rules against their tools.

use std::collections::BTreeSet;

use fastrand::Rng;
use remealy_compiler::Builder;
use remealy_tests::findings::streamed;
use remealy_tests::{data, generate};

use crate::compare::lines;
use crate::tools::{self, Case, Grepped};

/// Rules for logs, in the manner of logcheck.
const LOG_RULES: &str = r"^[[:alpha:]]{3} [ :[:digit:]]{11} [._[:alnum:]-]+ job[[[:digit:]]+]: (started|done)$
^two$
\<port [0-9]{,5}\>$
[^ ]+@[^ ]+\s*$
user=\w+\W+uid=0\b
path=[\/]tmp[\/].+\.(sh|py))
^[^#]*état=[[:upper:]]+
";

const LOG: [&str; 7] = [
    "Dec  4 20:12:17 web-1.example job[12]: done",
    "two",
    "refused on port 8080",
    "from ann@example.org ",
    "user=zoë, uid=0 ok",
    r"(path=\tmp/run.sh)",
    "disque état=PRÊT",
];

#[test]
#[ignore = "needs GNU grep"]
fn a_file_of_rules_picks_the_lines_that_grep_picks() {
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/log-rules.txt");
    std::fs::write(path, LOG_RULES).unwrap();
    // Each line has up to two characters dropped, or added.
    let rng = &mut Rng::with_seed(1);
    let mut log = String::new();
    for line in LOG.iter().cycle().take(3000) {
        let mut line: Vec<char> = line.chars().collect();
        for _ in 0..rng.usize(..3) {
            let at = rng.usize(..line.len());
            let added: Vec<char> = rng
                .choice([' ', '\n', '#', '1', 'a', 'A', 'é', '_'])
                .into_iter()
                .take(rng.usize(..2))
                .collect();
            line.splice(at..at + usize::from(added.is_empty()), added);
        }
        log.extend(line.into_iter().chain(['\n']));
    }
    for (ascii, ignore_case) in [(false, false), (false, true), (true, false), (true, true)] {
        let picked = tools::grep_with(
            &Case { ascii, ignore_case, ..Case::default() },
            &["-nEf", path],
            log.as_bytes(),
        );
        let Grepped::Lines(picked) = picked else { panic!("{picked:?}") };
        let expected: Vec<usize> = picked.iter().map(|&(number, _)| number).collect();
        assert!((1000..2500).contains(&expected.len()), "{}", expected.len());
        let builder = Builder::new().syntax("ere").lines(true).ascii(ascii).case_insensitive(ignore_case);
        let machine = builder.rule_file(path).build().unwrap();
        assert_eq!(lines(&machine, log.as_bytes()), expected);
        assert_eq!(lines(&machine, log.replace('\n', "\r\n").as_bytes()), expected);
    }
}

#[test]
#[ignore = "needs Go and REMEALY_DATA"]
fn the_gitleaks_rules_find_what_go_finds() {
    let (rules, rng) = (data::rules("gitleaks.toml"), &mut Rng::with_seed(2));
    let mut input = Vec::new();
    for hir in &generate::Set::new(&rules, true).hirs {
        for around in [&b"\n"[..], "鍵".as_bytes(), b"\xff"] {
            input.extend(around);
            generate::example(rng, hir, &mut input);
            input.push(b'\n');
        }
    }
    let case = |rule: &String| Case { pattern: rule.clone(), inputs: vec![input.clone()], ..Case::default() };
    let verdicts = tools::go(&rules.iter().map(case).collect::<Vec<_>>());
    let builder = Builder::new().syntax("re2").findings(true).rule_file(data::path("rules/gitleaks.toml"));
    let (found, _) = streamed(&builder.build().unwrap(), &[&input]);
    for (index, verdict) in verdicts.into_iter().enumerate() {
        let own = found.iter().filter(|(rule, _)| *rule == index).map(|(_, groups)| groups.clone());
        assert_eq!(Some(own.collect()), verdict.unwrap().remove(0).findings, "{}", rules[index]);
    }
    assert!(found.iter().map(|(rule, _)| rule).collect::<BTreeSet<_>>().len() > 200);
}

#[test]
#[ignore = "needs REMEALY_DATA"]
fn public_rule_files_get_no_false_alarms() {
    for file in std::fs::read_dir(data::path("rules")).unwrap() {
        let warnings = Builder::new().rule_file(file.unwrap().path()).warnings();
        // Three browser rules do end in a space.
        let warnings: Vec<&String> =
            warnings.iter().filter(|warning| !warning.contains("ends in white space")).collect();
        assert!(warnings.is_empty(), "{warnings:#?}");
    }
}
