//! The files that a command reads, with grep's manners.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::messages::{escaped, warn};
use crate::progress::Progress;
use crate::status::{Failure, Status, Stop};

/// How much is read at a time.
pub(crate) const CHUNK: usize = 128 * 1024;

/// One file, or standard input.
pub(crate) struct Input {
    /// Its name for JSON, which for standard input is `-`.
    pub(crate) name: String,
    /// Its name for people.
    pub(crate) shown: String,
    reader: Box<dyn Read>,
    /// Its first bytes, until there are enough to tell a byte-order mark.
    start: Vec<u8>,
    progress: Option<Progress>,
}

/// Runs `work` on each path, or on standard input if there is none. It says whether it found
/// anything. After an input that fails, the rest are still read.
pub(crate) fn each(
    paths: &[PathBuf],
    mut work: impl FnMut(&mut Input) -> Result<bool, Stop>,
) -> Result<Status, Failure> {
    let (standard_input, mut found, mut failed) = ([PathBuf::from("-")], false, false);
    for path in if paths.is_empty() { &standard_input } else { paths } {
        match Input::open(path).and_then(|mut input| work(&mut input)) {
            Ok(any) => found |= any,
            Err(Stop::Output(error)) => return Err(error.into()),
            Err(Stop::Input(message)) => {
                crate::messages::error(message);
                failed = true;
            }
        }
    }
    Ok(match (failed, found) {
        (true, _) => Status::Failed,
        (_, true) => Status::Found,
        _ => Status::NotFound,
    })
}

fn unreadable(shown: &str, error: &io::Error) -> Stop {
    Stop::Input(format!("cannot read `{shown}`: {error}"))
}

impl Input {
    fn open(path: &Path) -> Result<Self, Stop> {
        let name = path.to_string_lossy().into_owned();
        let (shown, reader, len): (String, Box<dyn Read>, _) = if path == Path::new("-") {
            ("(standard input)".into(), Box::new(io::stdin().lock()), None)
        } else {
            let file = File::open(path).map_err(|error| unreadable(&escaped(&name), &error))?;
            let len = file.metadata().ok().filter(std::fs::Metadata::is_file).map(|file| file.len());
            (escaped(&name), Box::new(file), len)
        };
        Ok(Self { progress: Progress::new(&shown, len), name, shown, reader, start: Vec::new() })
    }

    /// For output that is not whole lines, which a bar on the same terminal would overwrite.
    pub(crate) fn hide_progress(&mut self) {
        self.progress = None;
    }

    /// What an error of reading it comes to.
    pub(crate) fn stop(&self, error: &io::Error) -> Stop {
        unreadable(&self.shown, error)
    }

    /// Reads what is there now. Zero means the end.
    pub(crate) fn next_chunk(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
        loop {
            match self.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.map_err(|error| self.stop(&error)),
            }
        }
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.reader.read(buffer)?;
        if self.start.len() < 2 {
            self.start.extend(buffer[..len].iter().take(2));
            if matches!(self.start[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
                warn(format_args!(
                    "`{}` begins with a UTF-16 byte-order mark, but input is read as bytes. Convert it to \
                     UTF-8 to match its text",
                    self.shown
                ));
            }
        }
        self.progress.iter_mut().for_each(|progress| progress.advance(len));
        Ok(len)
    }
}
