//! What is too large is an error value, in little memory.

use std::process::Command;

use remealy::RuleSet;

/// A cap holds for a whole process, so this runs itself again in one of its own.
#[test]
#[ignore = "slow: each case runs up to its limit"]
fn what_is_oversized_is_refused_within_a_gibibyte() {
    if std::env::var_os("IS_CAPPED").is_some() {
        return refuse_each();
    }
    let script = r#"ulimit -v 1048576 && IS_CAPPED=1 exec "$0" --ignored within_a_gibibyte"#;
    let shell =
        Command::new("sh").args(["-c", script]).arg(std::env::current_exe().unwrap()).output().unwrap();
    let printed = String::from_utf8_lossy(&shell.stdout);
    assert!(printed.contains("ok. 1 passed"), "{printed}{}", String::from_utf8_lossy(&shell.stderr));
}

fn refuse_each() {
    let many = |pattern: &str| -> Vec<String> {
        (0..1000).map(|index| pattern.replace('#', &index.to_string())).collect()
    };
    let words: Vec<String> = (0..20_000).map(|index| format!("a{index}")).collect();
    let cases: [(Vec<String>, &str); 11] = [
        (vec!["(".repeat(100_000) + "a" + &")".repeat(100_000)], "nesting limit"),
        (vec!["a".repeat(1 << 20)], "length limit"),
        (vec!["((a{1000}){1000}){1000}".into()], "size limit of 250000 positions"),
        (vec![r"\w{60000}(?-u:\xFF)".into()], "size limit"),
        (vec!["x(a?){60000}".into()], "size limit of 2000000 edges"),
        (vec![format!("x({})*y", words.join("|"))], "size limit of 2000000 edges"),
        (vec!["(a)".repeat(3000)], "too large for `findings`"),
        (many("x#[ab]{60000}"), "size limit of 2000000 positions"),
        (many("x#(?:a?){1900}b"), "size limit of 10000000 edges"),
        // The scan can drop the optional beginnings of these, but starts and findings cannot.
        (many("(?:a?){0,1200}b#"), "size limit"),
        (many("(a?){0,1200}b#"), "size limit"),
    ];
    for (patterns, cause) in cases {
        let error = RuleSet::new(&patterns).unwrap_err().to_string();
        assert!(error.contains(cause), "{:.30}: {error:.200}", patterns[0]);
    }
    for (pattern, cause) in
        [("(?:a?){0,1200}b#", "size limit of 4000000 edges"), ("(a?){0,1200}b#", "too large")]
    {
        let error = RuleSet::builder().patterns(many(pattern)).findings(true).build().unwrap_err();
        assert!(error.to_string().contains(cause), "{pattern}: {error}");
    }
}
