//! An input as the patterns see it: decoded if need be, and with a warning if that seems to be wrong.

use std::sync::OnceLock;

use remealy_compiler::__private::expects_utf8;
use remealy_compiler::Builder;

use super::encoding::{Decoding, Transcoder};
use super::name::{shown, unreadable};
use super::raw::{Origin, OutputFile, RawInput, Source};
use super::sniff::{self, Doubt, HEAD};
use crate::messages::Warning;
use crate::status::Stop;

/// How all inputs of a command are read.
pub(crate) struct Reading<'a> {
    pub(crate) decoding: Decoding,
    /// Whether the command treats its input as lines of text.
    pub(crate) is_text: bool,
    /// Whether a binary file in a folder is left out.
    pub(crate) skips_binary: bool,
    pub(crate) output: Option<OutputFile>,
    /// The patterns, unless they are those of a transducer.
    pub(crate) patterns: Option<&'a Builder>,
    /// Whether the patterns could miss something in text that is not UTF-8. To find out takes a parse,
    /// which waits for the first such text.
    pub(crate) expects_utf8: OnceLock<bool>,
}

impl Reading<'_> {
    /// What is doubtful about an input that begins with `head`, and `has_nul` in it.
    fn doubt(&self, origin: Origin, head: &[u8], has_nul: bool, is_whole: bool) -> Option<Doubt> {
        // Every search numbers the lines of a file. But a stream of bytes, as from a modem, may have none.
        let has_lines = self.is_text || self.patterns.is_some() && origin != Origin::Stream;
        if let Some(doubt) = sniff::by_signature(head) {
            Some(doubt)
        } else if has_nul {
            sniff::wide_text(head)
        } else if has_lines && sniff::has_only_carriage_returns(head) {
            Some(Doubt::CarriageReturns)
        } else {
            let matters = self.expects_utf8.get() != Some(&false)
                && sniff::is_legacy_text(head, is_whole)
                && *self.expects_utf8.get_or_init(|| self.patterns.is_none_or(expects_utf8));
            matters.then_some(Doubt::NotUtf8)
        }
    }
}

/// One file, or standard input.
pub(crate) struct Input<'a> {
    raw: RawInput<'a>,
    reading: &'a Reading<'a>,
    transcoder: Option<Transcoder>,
    has_begun: bool,
    /// Its first bytes, while they come in small pieces and nothing is settled about them.
    head: Option<Vec<u8>>,
    /// How many of those have been judged.
    judged: usize,
    doubt: Option<Doubt>,
    has_warned: bool,
}

impl<'a> Input<'a> {
    pub(crate) fn open(source: &'a Source, reading: &'a Reading<'a>) -> Result<Self, Stop> {
        Ok(Self {
            raw: RawInput::open(source, reading.output.as_ref())?,
            reading,
            transcoder: None,
            has_begun: false,
            head: Some(Vec::new()),
            judged: 0,
            doubt: None,
            has_warned: false,
        })
    }

    /// Whether all of it has been given.
    pub(super) fn has_ended(&self) -> bool {
        self.transcoder.as_ref().map_or(self.raw.has_ended, |transcoder| transcoder.has_ended)
    }

    /// What an error with this `cause` comes to.
    pub(crate) fn stop(&self, cause: impl std::fmt::Display) -> Stop {
        Stop::Failed(unreadable(&self.raw.source.path, cause))
    }

    /// Gives the next bytes, of which there are some unless it has ended.
    pub(super) fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        let len = match &mut self.transcoder {
            Some(transcoder) => transcoder.read(&mut self.raw, buffer)?,
            None if is_first => self.read_first(buffer)?,
            None => self.raw.read(buffer)?,
        };
        self.judge(&buffer[..len], is_first)?;
        self.doubt =
            self.doubt.or(self.transcoder.as_ref().and_then(Transcoder::malformed).map(Doubt::Malformed));
        Ok(len)
    }

    /// Reads enough to choose the encoding.
    fn read_first(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
        let (decoding, mut len) = (self.reading.decoding, self.raw.read(buffer)?);
        while decoding.is_undecided(&buffer[..len]) && !self.raw.has_ended {
            len += self.raw.read(&mut buffer[len..])?;
        }
        let Some(encoding) = decoding.encoding(&buffer[..len]) else { return Ok(len) };
        self.transcoder.insert(Transcoder::new(encoding, &buffer[..len])).read(&mut self.raw, buffer)
    }

    /// Looks at a new `chunk`, if it is still part of the head. A binary file in a folder is unwanted.
    fn judge(&mut self, chunk: &[u8], is_first: bool) -> Result<(), Stop> {
        let Some(mut kept) = self.head.take() else { return Ok(()) };
        let wanted = &chunk[..chunk.len().min(HEAD - kept.len())];
        let is_whole = self.has_ended() && wanted.len() == chunk.len();
        let is_final = is_whole || kept.len() + wanted.len() == HEAD;
        let head = if is_first && is_final {
            wanted
        } else {
            kept.extend_from_slice(wanted);
            &kept
        };
        // To judge the head of a slow pipe only when it has doubled keeps the time linear.
        if is_final || head.len() >= 2 * self.judged {
            let (origin, has_nul) = (self.raw.source.origin, sniff::has_nul(head));
            (self.doubt, self.judged) = (self.reading.doubt(origin, head, has_nul, is_whole), head.len());
            let is_skipped = self.reading.skips_binary && origin == Origin::Walked;
            if is_skipped && is_first && has_nul && self.doubt != Some(Doubt::MarkedUtf16) {
                // An archive is binary, as anyone would expect. Text with wide characters is a surprise.
                self.doubt.take_if(|doubt| matches!(doubt, Doubt::Compressed(_)));
                return Err(Stop::Unwanted);
            }
        }
        self.head = (!is_final && self.doubt.is_none()).then_some(kept);
        Ok(())
    }

    /// The warning that what has been read calls for, the first time that there is one.
    pub(crate) fn take_warning(&mut self) -> Option<Warning> {
        let doubt = self.doubt.filter(|_| !self.has_warned && self.reading.decoding != Decoding::Refused)?;
        self.has_warned = true;
        let Source { path, origin, .. } = self.raw.source;
        let once = doubt.common_kind().filter(|_| *origin == Origin::Walked);
        let others = if once.is_some() { ". Other such files in folders are not named" } else { "" };
        Some(Warning { text: format!("`{}` {}{others}", shown(path), doubt.advice()), once })
    }
}
