//! Where the examples read from.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Write};
use std::process::ExitCode;

/// Runs `example` on the file that the first argument names, or else on standard input. If that
/// is a terminal or is empty, it runs on `sample`. The argument `-` always means standard input.
pub(crate) fn run(
    sample: &'static str,
    example: impl FnOnce(&mut dyn BufRead, &mut dyn Write) -> io::Result<()>,
) -> ExitCode {
    match open(sample).and_then(|mut input| example(&mut input, &mut io::stdout().lock())) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
        _ => ExitCode::SUCCESS,
    }
}

fn open(sample: &'static str) -> io::Result<Box<dyn BufRead>> {
    let mut stdin = io::stdin().lock();
    match std::env::args_os().nth(1) {
        Some(path) if path != "-" => match File::open(&path) {
            Ok(file) => Ok(Box::new(BufReader::new(file))),
            Err(error) => {
                Err(io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display())))
            }
        },
        None if stdin.is_terminal() || stdin.fill_buf()?.is_empty() => {
            eprintln!("No input was given, so this is a built-in sample.");
            Ok(Box::new(Cursor::new(sample)))
        }
        _ => Ok(Box::new(stdin)),
    }
}
