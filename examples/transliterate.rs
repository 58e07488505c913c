//! Spells Russian in Latin letters.
//!
//!     cargo run --example transliterate [FILE]

mod input;

use remealy::{IoSink, Rewriter};

remealy::transducer! {
    Latin = replace {
        "а" => "a", "б" => "b", "в" => "v", "г" => "g", "д" => "d", "е" => "e", "ё" => "yo",
        "ж" => "zh", "з" => "z", "и" => "i", "й" => "y", "к" => "k", "л" => "l", "м" => "m",
        "н" => "n", "о" => "o", "п" => "p", "р" => "r", "с" => "s", "т" => "t", "у" => "u",
        "ф" => "f", "х" => "kh", "ц" => "ts", "ч" => "ch", "ш" => "sh", "щ" => "shch", "ъ" => "",
        "ы" => "y", "ь" => "", "э" => "e", "ю" => "yu", "я" => "ya",
        "А" => "A", "Б" => "B", "В" => "V", "Г" => "G", "Д" => "D", "Е" => "E", "Ё" => "Yo",
        "Ж" => "Zh", "З" => "Z", "И" => "I", "Й" => "Y", "К" => "K", "Л" => "L", "М" => "M",
        "Н" => "N", "О" => "O", "П" => "P", "Р" => "R", "С" => "S", "Т" => "T", "У" => "U",
        "Ф" => "F", "Х" => "Kh", "Ц" => "Ts", "Ч" => "Ch", "Ш" => "Sh", "Щ" => "Shch", "Ъ" => "",
        "Ы" => "Y", "Ь" => "", "Э" => "E", "Ю" => "Yu", "Я" => "Ya",
        // The longest match wins, so pairs need no order and no weight.
        "[ъь]е" => "ye", "[иы]й" => "y",
    };
}

const SAMPLE: &str = "Фёдор Достоевский съел ещё щей в воскресенье.\n";

fn main() -> std::process::ExitCode {
    input::run(SAMPLE, |input, out| {
        let mut rewriter = Rewriter::new(Latin, IoSink::new(out));
        std::io::copy(input, &mut rewriter)?;
        Ok(rewriter.finish()?)
    })
}
