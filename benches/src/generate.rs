//! Stand-ins for the files of the data folder.

use fastrand::Rng;

const LEN: usize = 600_000;

/// Letters about as often as English has them.
const LATIN: &str =
    "eeeeeeeeeeetttttttttaaaaaaaaooooooooiiiiiiinnnnnnnsssssshhhhhhrrrrrrddddllllcccuuummwwffggyyppbvk";
const CYRILLIC: &str = "оооооееееаааииинннтттссррввллккммддппуяыьгзбчйхжш";

fn word(rng: &mut Rng, letters: &str, len: std::ops::Range<usize>) -> String {
    let letters: Vec<char> = letters.chars().collect();
    (0..rng.usize(len)).map(|_| letters[rng.usize(..letters.len())]).collect()
}

fn prose(rng: &mut Rng, letters: &str) -> String {
    match rng.usize(..400) {
        0 => "Ada Lovelace ".into(),
        1..8 => word(rng, letters, 2..7) + "ing ",
        8..40 => word(rng, letters, 6..13) + ".\n",
        _ => word(rng, letters, 1..8) + " ",
    }
}

fn log_line(rng: &mut Rng) -> String {
    let mut hex = |len: usize| word(rng, "0123456789abcdef", len..len + 1);
    let id = [hex(8), hex(4), hex(4), hex(4), hex(12)].join("-");
    let (minute, second, host, name) = (rng.u8(..60), rng.u8(..60), rng.u8(..), word(rng, LATIN, 4..12));
    format!(
        "2024-03-09 11:{minute:02}:{second:02} INFO [{id}] 192.0.2.{host} asked for \"/srv/{name}/index.html\"\n"
    )
}

/// Input of the kind that the file's name suggests.
pub fn haystack(file: &str) -> Vec<u8> {
    let (rng, mut text) = (&mut Rng::with_seed(1), String::new());
    while text.len() < if file.ends_with(".log") { LEN / 25 } else { LEN } {
        text += &match file.trim_start_matches("haystacks/") {
            "abcd.txt" => word(rng, "abcd", 64..65),
            "square-wave.txt" => word(rng, "lh", 64..65),
            "ru-sampled.txt" => prose(rng, CYRILLIC),
            name if name.ends_with(".fasta") => word(rng, "acgt", 60..61) + "\n",
            name if name.ends_with(".log") => log_line(rng),
            _ => prose(rng, LATIN),
        };
    }
    text.into_bytes()
}

/// Patterns of the kind that the file's name suggests.
pub fn rules(file: &str) -> Vec<String> {
    if file.contains("dictionary") {
        words(2500)
    } else {
        secret_rules(if file.contains("secrets") { 96 } else { 220 })
    }
}

/// Long words.
pub fn words(count: usize) -> Vec<String> {
    let rng = &mut Rng::with_seed(2);
    (0..count).map(|_| word(rng, LATIN, 15..20)).collect()
}

/// Rules like those of a secret scanner.
pub fn secret_rules(count: usize) -> Vec<String> {
    let rng = &mut Rng::with_seed(3);
    let rule = |index| match index % 3 {
        0 => format!(r"\b{}_[a-zA-Z0-9]{{{}}}\b", word(rng, LATIN, 3..6), rng.u8(20..60)),
        1 => format!(r"(?i){}.{{0,20}}\b[0-9a-f]{{{}}}\b", word(rng, LATIN, 6..10), rng.u8(20..60)),
        _ => format!(r"{}-[\w-]{{{},}}(?:\s|$)", word(rng, LATIN, 4..7), rng.u8(20..60)),
    };
    (0..count).map(rule).collect()
}

/// Indented JSON records.
pub fn json() -> String {
    let (rng, mut text) = (&mut Rng::with_seed(4), String::from("["));
    while text.len() < LEN {
        text += "\n  {";
        for _ in 0..rng.u8(3..9) {
            let value = match rng.u8(..8) {
                0 => rng.i32(-999..99_999).to_string(),
                1 => format!("{:.3}", rng.f64() * 100.0),
                2 => ["true", "false", "null"][rng.usize(..3)].into(),
                3 => format!("{:?}", (0..rng.u8(..6)).map(|_| rng.u8(..)).collect::<Vec<_>>()),
                4 => format!("{:?}", (0..rng.u8(2..12)).map(|_| prose(rng, LATIN)).collect::<String>()),
                _ => format!("{:?}", word(rng, LATIN, 2..14)),
            };
            text += &format!("\n    {:?}: {value},", word(rng, LATIN, 2..11));
        }
        text += "\n    \"end\": null\n  },";
    }
    text + "\n  {}\n]\n"
}
