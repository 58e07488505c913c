//! Opens an input, and reads its bytes as they are.
//!
//! A small file costs four system calls: one to open it, two to read it and see its end, and one to
//! close it. In a tree, those calls take more time than the search.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use same_file::Handle;

use super::name::unreadable;
use crate::progress::Progress;
use crate::status::Stop;

/// How much is read at a time.
pub(crate) const CHUNK: usize = 128 * 1024;

/// An input that has not been opened yet.
pub(crate) struct Source {
    /// Standard input is `-`.
    pub(crate) path: PathBuf,
    pub(crate) origin: Origin,
    /// The files of one folder share it.
    pub(crate) progress: Option<Arc<Progress>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Standard input, or a named pipe or device. A read of it may wait for ever.
    Stream,
    /// A regular file that the command line names.
    Named,
    /// A regular file that was met in a folder.
    Walked,
}

impl Source {
    /// A path on the command line. If it cannot be read, opening it will say why.
    pub(crate) fn named(path: &Path, progress: impl FnOnce(Option<u64>) -> Option<Arc<Progress>>) -> Self {
        let file = (path.as_os_str() != "-").then(|| path.metadata().ok()).flatten();
        // The kernel's logs are regular files of no length, and a read of them waits as one of a pipe does.
        let len = file.filter(|file| file.is_file() && file.len() > 0).map(|file| file.len());
        let origin = if len.is_some() { Origin::Named } else { Origin::Stream };
        Self { path: path.into(), origin, progress: progress(len) }
    }
}

/// The regular file that standard output goes to.
pub(crate) struct OutputFile {
    handle: Handle,
    /// Whether each match adds to it, so that a search of it might never end.
    grows: bool,
}

impl OutputFile {
    /// `None` for a terminal, a pipe or a device, which may well be the input too.
    pub(crate) fn new(grows: bool) -> Option<Self> {
        let handle = Handle::stdout().ok()?;
        handle.as_file().metadata().is_ok_and(|file| file.is_file()).then_some(Self { handle, grows })
    }

    /// As grep does, it refuses the file only if the output `grows`. Otherwise a walk leaves it out,
    /// because what is in it by then depends on the pace of the threads.
    fn check(&self, input: &Handle, source: &Source) -> Result<(), Stop> {
        match (*input == self.handle, self.grows, source.origin) {
            (true, true, _) => Err(Stop::Failed(unreadable(
                &source.path,
                "it is also the output. Send the output to a file that is not read",
            ))),
            (true, false, Origin::Walked) => Err(Stop::Unwanted),
            _ => Ok(()),
        }
    }
}

enum Opened {
    Stdin(io::Stdin),
    File(File),
    /// A file that has been compared with the output.
    Compared(Handle),
}

/// An input that is open.
pub(super) struct RawInput<'a> {
    pub(super) source: &'a Source,
    opened: Opened,
    /// Whether a read has met the end.
    pub(super) has_ended: bool,
    /// An error that came after some bytes, which were given first.
    error: Option<io::Error>,
}

impl<'a> RawInput<'a> {
    pub(super) fn open(source: &'a Source, output: Option<&OutputFile>) -> Result<Self, Stop> {
        let failed = |error| Stop::Failed(unreadable(&source.path, error));
        let opened = match (source.path.as_os_str() == "-", output) {
            (true, output) => {
                if let Some(output) = output
                    && let Ok(handle) = Handle::stdin()
                {
                    output.check(&handle, source)?;
                }
                Opened::Stdin(io::stdin())
            }
            (false, None) => Opened::File(File::open(&source.path).map_err(failed)?),
            (false, Some(output)) => {
                let file = File::open(&source.path).map_err(failed)?;
                if source.origin == Origin::Stream && !file.metadata().map_err(failed)?.is_file() {
                    // Not every system can tell the identity of a pipe.
                    Opened::File(file)
                } else {
                    let handle = Handle::from_file(file).map_err(failed)?;
                    output.check(&handle, source)?;
                    Opened::Compared(handle)
                }
            }
        };
        Ok(Self { source, opened, has_ended: false, error: None })
    }

    /// Reads what a stream has now, or as much of a file as fits. So the end of a small file is known
    /// with its first chunk, and it is searched in one go.
    pub(super) fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
        let mut len = 0;
        let wanted = if self.source.origin == Origin::Stream { 1 } else { buffer.len() };
        while len < wanted && !self.has_ended && self.error.is_none() {
            let result = match &mut self.opened {
                Opened::Stdin(stdin) => stdin.read(&mut buffer[len..]),
                Opened::File(file) => file.read(&mut buffer[len..]),
                Opened::Compared(handle) => handle.as_file_mut().read(&mut buffer[len..]),
            };
            match result {
                Ok(read) => (len, self.has_ended) = (len + read, read == 0),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => self.error = Some(error),
            }
        }
        if let Some(error) = self.error.take_if(|_| len == 0) {
            return Err(Stop::Failed(unreadable(&self.source.path, error)));
        }
        if let Some(progress) = &self.source.progress {
            progress.advance(len);
        }
        Ok(len)
    }
}
