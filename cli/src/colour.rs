//! The flag `--color`, which is read before the other flags: it also applies to errors in them.

use std::ffi::OsString;

use clap::{Arg, ColorChoice, Command, ValueEnum};

/// The words of the command line with each `--color` written as `--color=WHEN`, and the last WHEN.
///
/// As in grep, a bare `--color` means `auto`. The next word is its value only if it is a WHEN, which is
/// more than clap can be told: to clap, an optional value is any next word, or none.
pub(crate) fn spell_out(
    words: impl Iterator<Item = OsString>,
    command: &Command,
) -> (Vec<OsString>, ColorChoice) {
    let parse = |when: &str| ColorChoice::from_str(when, false).ok();
    let (mut words, mut spelt, mut choice) = (words.peekable(), Vec::new(), ColorChoice::Auto);
    while let Some(word) = words.next() {
        let text = word.to_str().unwrap_or_default();
        if text == "--color" {
            let when = words.peek().and_then(|next| parse(next.to_str()?));
            choice = when.inspect(|_| drop(words.next())).unwrap_or(ColorChoice::Auto);
            spelt.push(format!("--color={choice}").into());
            continue;
        }
        choice = text.strip_prefix("--color=").and_then(parse).unwrap_or(choice);
        let no_flags = if text == "--" { usize::MAX } else { usize::from(takes_any_word(text, command)) };
        spelt.push(word);
        spelt.extend(words.by_ref().take(no_flags));
    }
    (spelt, choice)
}

/// Whether the word after `word` is a value even if it looks like a flag, as that after `-e` or `-ie` is.
fn takes_any_word(word: &str, command: &Command) -> bool {
    let flags = || command.get_subcommands().flat_map(Command::get_arguments);
    let last_flag = if let Some(long) = word.strip_prefix("--") {
        flags().find(|flag| flag.get_long() == Some(long))
    } else {
        // The first letter that takes a value takes the rest of the word.
        let letters = word.strip_prefix('-').unwrap_or_default();
        let with_value = letters.char_indices().find_map(|(index, letter)| {
            let flag = flags().find(|flag| flag.get_short() == Some(letter))?;
            flag.get_action().takes_values().then_some((index, flag))
        });
        with_value.filter(|(index, _)| index + 1 == letters.len()).map(|(_, flag)| flag)
    };
    last_flag.is_some_and(Arg::is_allow_hyphen_values_set)
}
