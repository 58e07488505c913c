//! The flag `--encoding`, and the decoder that turns an input into UTF-8.

use clap::Args;
use encoding_rs::{CoderResult, Encoding, UTF_16BE, UTF_16LE};

use super::raw::{CHUNK, RawInput};
use crate::status::Stop;

#[derive(Args)]
pub(crate) struct EncodingFlag {
    /// Decode the input: a label such as `latin1` or `utf-16le`, `auto` for UTF-16 with a byte-order
    /// mark, or `none` for bytes. Offsets then count the text in UTF-8
    #[arg(long, value_name = "LABEL", value_parser = parse)]
    encoding: Option<Decoding>,
}

impl EncodingFlag {
    /// `is_text` says whether the command treats its input as lines of text.
    pub(crate) fn decoding(&self, is_text: bool) -> Decoding {
        self.encoding.unwrap_or(if is_text { Decoding::ByMark } else { Decoding::Bytes })
    }
}

/// Which inputs are decoded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Decoding {
    /// None, with a warning about those that seem to need it.
    Bytes,
    /// None, as the user has said.
    Refused,
    /// Those that begin with a UTF-16 byte-order mark.
    ByMark,
    /// All. A byte-order mark overrides the label.
    Labelled(&'static Encoding),
}

fn parse(label: &str) -> Result<Decoding, &'static str> {
    match label.to_ascii_lowercase().as_str() {
        "auto" => Ok(Decoding::ByMark),
        "none" => Ok(Decoding::Refused),
        // Python's and Emacs's name, which the Encoding Standard lacks.
        "latin-1" => Ok(Decoding::Labelled(encoding_rs::WINDOWS_1252)),
        label => Encoding::for_label_no_replacement(label.as_bytes()).map(Decoding::Labelled).ok_or(
            "expected `auto`, `none` or a label of the WHATWG Encoding Standard, such as `utf-16le`, `latin1`, \
             `windows-1251` or `shift_jis`. Convert other encodings, such as UTF-32, with `iconv -t UTF-8`",
        ),
    }
}

impl Decoding {
    /// Whether more than these first bytes are needed to choose the encoding.
    pub(super) fn is_undecided(self, first: &[u8]) -> bool {
        self == Self::ByMark && matches!(first, [0xFE] | [0xFF] | [0xFF, 0xFE] | [0xFF, 0xFE, 0])
    }

    /// The encoding of an input with these first bytes, if it is to be decoded.
    pub(super) fn encoding(self, first: &[u8]) -> Option<&'static Encoding> {
        match (self, first) {
            // This is the mark of UTF-32.
            (_, [0xFF, 0xFE, 0, 0, ..]) => None,
            (Self::Labelled(encoding), _) => Some(encoding),
            (Self::ByMark, [0xFF, 0xFE, ..]) => Some(UTF_16LE),
            (Self::ByMark, [0xFE, 0xFF, ..]) => Some(UTF_16BE),
            _ => None,
        }
    }
}

/// Turns one input into UTF-8, without its byte-order mark.
pub(super) struct Transcoder {
    decoder: encoding_rs::Decoder,
    /// The last chunk of the input, and how much of it has been decoded.
    chunk: Vec<u8>,
    done: usize,
    /// Whether all the text has been given.
    pub(super) has_ended: bool,
    has_replaced: bool,
}

impl Transcoder {
    /// `first` is what has been read of the input so far.
    pub(super) fn new(encoding: &'static Encoding, first: &[u8]) -> Self {
        let decoder = encoding.new_decoder();
        Self { decoder, chunk: first.into(), done: 0, has_ended: false, has_replaced: false }
    }

    /// The name of the encoding, if something that is not valid in it has become U+FFFD.
    pub(super) fn malformed(&self) -> Option<&'static str> {
        self.has_replaced.then(|| self.decoder.encoding().name())
    }

    /// Gives some text, or none at the end. It reads `raw` only if it has nothing else to give.
    pub(super) fn read(&mut self, raw: &mut RawInput<'_>, buffer: &mut [u8]) -> Result<usize, Stop> {
        while !self.has_ended {
            let (result, read, written, has_replaced) =
                self.decoder.decode_to_utf8(&self.chunk[self.done..], buffer, raw.has_ended);
            self.done += read;
            self.has_replaced |= has_replaced;
            self.has_ended = raw.has_ended && result == CoderResult::InputEmpty;
            if written > 0 {
                return Ok(written);
            }
            if !self.has_ended {
                self.chunk.resize(CHUNK, 0);
                let len = raw.read(&mut self.chunk)?;
                self.chunk.truncate(len);
                self.done = 0;
            }
        }
        Ok(0)
    }
}
