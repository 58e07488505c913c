//! The constant output of a transducer.

use std::collections::HashMap;

use remealy_format::transducer::TEXT_BLOCK;

/// Each distinct string once, end to end.
#[derive(Default)]
pub(super) struct ConstantText {
    bytes: Vec<u8>,
    starts: HashMap<Vec<u8>, usize>,
}

impl ConstantText {
    /// Where `string` starts in the text. It is added if it is new.
    pub(super) fn start_of(&mut self, string: Vec<u8>) -> usize {
        *self.starts.entry(string).or_insert_with_key(|string| {
            self.bytes.extend_from_slice(string);
            self.bytes.len() - string.len()
        })
    }

    /// The text as the table has it.
    pub(super) fn padded(mut self) -> Vec<u8> {
        self.bytes.extend([0; TEXT_BLOCK]);
        self.bytes
    }
}
