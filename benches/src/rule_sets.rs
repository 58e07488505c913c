//! Five large rule sets of kinds that people bring, each with input that is full of near misses.
//! They are generated from fixed seeds.

use fastrand::Rng;

const LEN: usize = 500_000;

/// Rules, and the input that they meet.
pub type RuleSet = (Vec<String>, String);

/// The set of this name, if it is one of the five.
pub fn by_name(name: &str) -> Option<RuleSet> {
    let make = match name {
        "crawlers" => crawlers,
        "devices" => devices,
        "syslog" => syslog,
        "tagging" => tagging,
        "vocabulary" => vocabulary,
        _ => return None,
    };
    Some(make(&mut Rng::with_seed(12)))
}

fn pick<'a>(rng: &mut Rng, choices: &'a str) -> &'a str {
    let count = choices.split('|').count();
    choices.split('|').nth(rng.usize(..count)).unwrap_or_default()
}

/// One of `items`, the `n`th about `n` times less often than the first, as with words in a text.
fn zipf<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[((items.len() as f64 + 1.0).powf(rng.f64()) as usize - 1).min(items.len() - 1)]
}

/// A word that could be English.
fn word(rng: &mut Rng, syllables: std::ops::RangeInclusive<usize>) -> String {
    let mut word = String::new();
    for _ in 0..rng.usize(syllables) {
        word += pick(rng, "b|c|c|d|f|g|h|l|m|m|n|p|p|r|r|s|s|t|t|v|w|st|tr|pr|ch|sh|th|cl|gr|");
        word += pick(rng, "a|a|e|e|e|i|i|o|o|u|ea|ou|y");
        word += pick(rng, "|||||n|n|r|r|s|t|l|m|nd|ck");
    }
    word
}

fn capitalised(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}

/// `count` different values.
fn distinct(count: usize, make: impl FnMut() -> String) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    std::iter::repeat_with(make).filter(|value| seen.insert(value.clone())).take(count).collect()
}

fn lines(mut line: impl FnMut() -> String) -> String {
    let mut text = String::new();
    while text.len() < LEN {
        text += &line();
        text.push('\n');
    }
    text
}

fn browser(rng: &mut Rng, platform: &str) -> String {
    let (major, build, mobile) = (rng.u8(40..140), rng.u16(1000..7000), pick(rng, "|Mobile "));
    format!(
        "Mozilla/5.0 ({platform}) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/{major}.0.{build}.0 {mobile}Safari/537.36"
    )
}

/// 1,500 names of crawlers, on user agents of which one in five is a crawler's.
fn crawlers(rng: &mut Rng) -> RuleSet {
    let names = distinct(1500, || {
        let (stem, kind) =
            (word(rng, 2..=3), pick(rng, "bot|Bot|Bot|Spider|-crawler| Crawler|Fetcher|.com|Monitor|||"));
        (if rng.bool() { capitalised(&stem) } else { stem }) + kind
    });
    let rule = |name: &String| match (name.replace('.', r"\."), rng.u8(..12)) {
        (name, 0) => format!("(?m)^{name}"),
        (name, 1) => format!("(?i){name}"),
        (name, 2 | 3) => format!("{name}/"),
        (name, 4) => format!(r"{name}/\d+\.\d+"),
        (name, _) => name,
    };
    let rules = names.iter().map(rule).collect();
    let agent = || match rng.u8(..10) {
        0 => format!("{}/{}.{}", zipf(rng, &names), rng.u8(1..9), rng.u8(..20)),
        1 => format!(
            "Mozilla/5.0 (compatible; {}/2.1; +http://www.{}.com/bot.html)",
            zipf(rng, &names),
            word(rng, 2..=3)
        ),
        2 => format!(
            "{}Bot/1.0 (web crawler; {}@example.org)",
            capitalised(&word(rng, 2..=3)),
            word(rng, 1..=2)
        ),
        _ => {
            let platform =
                pick(rng, "Windows NT 10.0; Win64; x64|X11; Linux x86_64|Macintosh; Intel Mac OS X 10_15_7");
            browser(rng, platform)
        }
    };
    (rules, lines(agent))
}

/// 600 rules that pick a phone's model out of a user agent, on those of phones.
fn devices(rng: &mut Rng) -> RuleSet {
    const END: &str = r"(?: Build|\) AppleWebKit)";
    let brands = distinct(600, || match rng.u8(..4) {
        0 => word(rng, 1..=2).to_uppercase() + pick(rng, "X|-A|T|M"),
        _ => capitalised(&word(rng, 2..=3)),
    });
    let rule = |brand: &String| match rng.u8(..8) {
        0 | 1 => format!("; {{0,2}}({brand}[^;/]{{1,100}}?){END}"),
        2 | 3 => format!("; {{0,2}}{brand}[ _-]?([^;/]{{1,100}}?){END}"),
        4 => format!(r"; *({brand}) ?([A-Z]\d{{2,4}}[^;/]*){END}"),
        5 => format!(r"(?i); {{0,2}}{brand}[ _]([^;]{{1,60}}?){END}"),
        6 => format!(r"Android [\d.]{{1,8}}; .{{0,40}}\b{brand}\b"),
        _ => format!(r"\b{brand}[ /-]([A-Za-z0-9]+)"),
    };
    let rules = brands.iter().map(rule).collect();
    let agent = || {
        let brand =
            if rng.u8(..5) == 0 { capitalised(&word(rng, 2..=3)) } else { zipf(rng, &brands).clone() };
        let model = format!("{brand} {}{}{}", rng.uppercase(), rng.u16(10..999), pick(rng, "|| Pro| Plus|s"));
        let (version, locale, build) =
            (rng.u8(4..15), pick(rng, "||en-us; |de-de; "), pick(rng, "| Build/KOT49H| Build/MRA58K; wv"));
        browser(rng, &format!("Linux; Android {version}.0; {locale}{model}{build}"))
    };
    (rules, lines(agent))
}

/// 700 rules for whole lines of a system log, which all begin with a time and a host. A quarter of
/// the lines differ from every rule in one word.
fn syslog(rng: &mut Rng) -> RuleSet {
    const FIELDS: [(&str, &str); 6] = [
        ("[0-9]+", "40912"),
        ("[._[:alnum:]-]+", "mail.example.org"),
        ("[0-9.]{7,15}", "192.0.2.117"),
        ("[^[:space:]]+", "/var/spool/q-17"),
        ("(yes|no|unknown)", "unknown"),
        (".*", "no reason was given"),
    ];
    let (daemons, words) = (distinct(90, || word(rng, 1..=2) + "d"), distinct(1500, || word(rng, 1..=3)));
    let (mut rules, mut messages) = (Vec::new(), Vec::new());
    for _ in 0..700 {
        let (daemon, mut rule, mut message) = (zipf(rng, &daemons), String::new(), Vec::new());
        for place in 0..rng.usize(4..16) {
            let word = zipf(rng, &words).as_str();
            let (pattern, text) =
                if place > 0 && rng.u8(..4) == 0 { FIELDS[rng.usize(..FIELDS.len())] } else { (word, word) };
            rule = rule + " " + pattern;
            message.push(text);
        }
        rules.push(format!(r"(?m)^\w{{3}} [ :0-9]{{11}} [._[:alnum:]-]+ {daemon}\[[0-9]+\]:{rule}$"));
        messages.push((daemon, message));
    }
    let line = || {
        let (daemon, mut message) = zipf(rng, &messages).clone();
        if rng.u8(..4) == 0 {
            let place = rng.usize(..message.len());
            message[place] = &words[rng.usize(..words.len())];
        }
        let time =
            format!("Mar {:2} {:02}:{:02}:{:02}", rng.u8(1..32), rng.u8(..24), rng.u8(..60), rng.u8(..60));
        format!(
            "{time} {} {daemon}[{}]: {}",
            pick(rng, "gate|web-01|db.internal"),
            rng.u16(100..),
            message.join(" ")
        )
    };
    (rules, lines(line))
}

/// 2,000 rules on two or three neighbouring words and their tags, as in Brill's tagger.
fn tagging(rng: &mut Rng) -> RuleSet {
    let tags: Vec<&str> =
        "NN IN DT JJ NNP NNS RB VBD VB CC TO VBZ VBN PRP VBG VBP CD MD POS WDT JJR WP WRB RP JJS"
            .split(' ')
            .collect();
    let words = distinct(5000, || word(rng, 1..=3));
    let rules = distinct(2000, || {
        let len = if rng.u8(..4) == 0 { 2 } else { 3 };
        let token = |_| match rng.u8(..5) {
            0 | 1 => format!(" {}/[^ ]+", words[rng.usize(..600)]),
            _ => format!(" [^ ]+/{}", tags[rng.usize(..tags.len())]),
        };
        (0..len).map(token).collect::<String>() + " "
    });
    let sentence = || {
        (0..rng.u8(8..30)).map(|_| format!(" {}/{}", zipf(rng, &words), zipf(rng, &tags))).collect::<String>()
            + " ./. "
    };
    (rules, lines(sentence))
}

/// 55,000 words of six letters or more, on text in which a third of the words are among them.
fn vocabulary(rng: &mut Rng) -> RuleSet {
    let long_word = |rng: &mut Rng| loop {
        let word = word(rng, 2..=3) + pick(rng, "||||s|s|ed|ing|er|ly|ation|ness");
        if word.len() >= 6 {
            return word;
        }
    };
    let (words, short) = (distinct(55_000, || long_word(rng)), distinct(400, || word(rng, 1..=1)));
    let mut token = || match rng.u8(..12) {
        0..4 => zipf(rng, &words).clone(),
        4 => long_word(rng),
        _ => zipf(rng, &short).clone(),
    };
    let text = lines(|| (0..12).map(|_| token()).collect::<Vec<_>>().join(" ") + ".");
    (words, text)
}
