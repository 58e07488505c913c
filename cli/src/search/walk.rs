//! Turns the paths of the command line into jobs. A folder gives its files, sorted by name at each level.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};

use ignore::overrides::{Override, OverrideBuilder};
use ignore::{DirEntry, WalkBuilder};

use super::args::FileArgs;
use crate::input::{Origin, Source, shown, unreadable};
use crate::messages::{Warning, escaped};
use crate::progress::Progress;

/// What takes one turn in the output.
pub(super) enum Job {
    Search(Source),
    Warn(Warning),
    Fail(String),
}

pub(super) struct Walk<'a> {
    paths: std::slice::Iter<'a, PathBuf>,
    args: &'a FileArgs,
    globs: Override,
    folder: Option<Folder>,
}

/// The walk of one folder on the command line.
struct Folder {
    entries: ignore::Walk,
    /// The errors about the folders that `entries` has passed over for their ignore files.
    refusals: mpsc::Receiver<String>,
    progress: Option<Arc<Progress>>,
}

pub(super) fn is_folder(path: &Path) -> bool {
    path.as_os_str() != "-" && path.is_dir()
}

impl<'a> Walk<'a> {
    /// It fails if a glob is not valid.
    pub(super) fn new(paths: &'a [PathBuf], args: &'a FileArgs) -> Result<Self, String> {
        let invalid = |error: ignore::Error| format!("--glob: {}", escaped(&error.to_string()));
        // As in ripgrep, a glob with a `/` in it starts from the working folder.
        let mut globs = OverrideBuilder::new(std::env::current_dir().unwrap_or_default());
        for glob in &args.glob {
            globs.add(glob).map_err(invalid)?;
        }
        Ok(Self { paths: paths.iter(), args, globs: globs.build().map_err(invalid)?, folder: None })
    }

    /// Takes one step, and adds the jobs that it gives. False if the walk is over.
    pub(super) fn step(&mut self, jobs: &mut Vec<Job>) -> bool {
        if let Some(folder) = &mut self.folder {
            let entry = folder.entries.next();
            jobs.extend(folder.refusals.try_iter().map(Job::Fail));
            match entry {
                Some(Ok(entry)) => jobs.extend(folder.job(entry)),
                Some(Err(error)) => jobs.push(complaint(&error)),
                None => self.folder = None,
            }
            return true;
        }
        let Some(path) = self.paths.next() else { return false };
        let progress = |len| Progress::new(|| shown(path), len);
        let source = Source::named(path, progress);
        if source.origin == Origin::Named || !is_folder(path) {
            jobs.push(Job::Search(source));
        } else if let Some(refusal) = (!self.args.no_ignore).then(|| refusal(path)).flatten() {
            jobs.push(Job::Fail(refusal));
        } else {
            self.folder = Some(self.enter(path, source.progress));
        }
        true
    }

    fn enter(&self, path: &Path, progress: Option<Arc<Progress>>) -> Folder {
        let (mut builder, (sender, refusals)) = (WalkBuilder::new(path), mpsc::channel());
        builder
            .standard_filters(!self.args.no_ignore)
            .hidden(!self.args.hidden)
            .follow_links(self.args.follow)
            .overrides(self.globs.clone())
            // Siblings differ only in their names, and to compare bytes saves parsing the paths.
            .sort_by_file_path(|one, other| one.as_os_str().cmp(other.as_os_str()));
        if !self.args.no_ignore {
            builder.filter_entry(move |entry| {
                let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
                is_folder
                    .then(|| refusal(entry.path()))
                    .flatten()
                    .map(|refusal| sender.send(refusal))
                    .is_none()
            });
        }
        Folder { entries: builder.build(), refusals, progress }
    }
}

impl Folder {
    /// Pipes, devices, sockets and links that are not followed give none.
    fn job(&self, entry: DirEntry) -> Option<Job> {
        if entry.file_type()?.is_file() {
            let (origin, progress) = (Origin::Walked, self.progress.clone());
            return Some(Job::Search(Source { path: entry.into_path(), origin, progress }));
        }
        entry.error().map(complaint)
    }
}

/// The error for a folder with an ignore file that is a pipe or a device. The `ignore` crate would read
/// it, perhaps for ever.
fn refusal(folder: &Path) -> Option<String> {
    let is_endless = |path: &PathBuf| {
        path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir())
            && !path.canonicalize().is_ok_and(|target| target == Path::new("/dev/null"))
    };
    let file = [".gitignore", ".ignore", ".git/info/exclude"]
        .iter()
        .map(|name| folder.join(name))
        .find(is_endless)?;
    Some(unreadable(
        folder,
        format_args!("`{}` is not a regular file. Remove it, or pass --no-ignore", shown(&file)),
    ))
}

/// An error if something could not be searched, and a warning for a bad line in an ignore file.
fn complaint(error: &ignore::Error) -> Job {
    match error {
        ignore::Error::WithPath { path, err } if error.depth().is_some() => {
            // The walker wraps the system's error in one that names the path again.
            let outer = err.io_error().map(|outer| outer as &dyn std::error::Error).unwrap_or(err);
            Job::Fail(unreadable(path, outer.source().unwrap_or(outer)))
        }
        ignore::Error::WithDepth { err, .. } => Job::Fail(match &**err {
            ignore::Error::Loop { ancestor, child } => {
                unreadable(child, format_args!("it is a link back to `{}`", shown(ancestor)))
            }
            other => escaped(&other.to_string()),
        }),
        _ => {
            let lines: Vec<String> = error.to_string().lines().map(escaped).collect();
            Job::Warn(Warning { text: lines.join("\n"), once: None })
        }
    }
}
