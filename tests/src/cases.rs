//! The form in which a case travels to another processor. `tests/targets` uses this file too.
//!
//! A number is 32 bits, little-endian. A string or a list begins with its length.

use std::io::Read;

use remealy_format::set::{PartTables, ScannerSizes, SetTables};

/// An input with its matches.
pub struct Case {
    /// The test that it is from.
    pub test: String,
    /// What [`write_tables`] gives, or nothing if the case before had the same.
    pub new_tables: Vec<u8>,
    /// The input.
    pub chunks: Vec<Vec<u8>>,
    /// Each pattern and end.
    pub expected: Vec<(usize, u64)>,
}

#[derive(Default)]
struct Writer(Vec<u8>);

impl Writer {
    fn number(&mut self, number: usize) -> &mut Self {
        self.0.extend(u32::try_from(number).unwrap().to_le_bytes());
        self
    }

    fn string(&mut self, bytes: &[u8]) -> &mut Self {
        self.number(bytes.len()).0.extend(bytes);
        self
    }

    fn list<T>(
        &mut self,
        items: &[T],
        write: impl for<'a> Fn(&'a mut Self, &T) -> &'a mut Self,
    ) -> &mut Self {
        items.iter().fold(self.number(items.len()), write)
    }
}

struct Reader<R>(R);

impl<R: Read> Reader<R> {
    fn number(&mut self) -> usize {
        let mut bytes = [0; 4];
        self.0.read_exact(&mut bytes).unwrap();
        u32::from_le_bytes(bytes) as usize
    }

    fn string(&mut self) -> Vec<u8> {
        let mut bytes = vec![0; self.number()];
        self.0.read_exact(&mut bytes).unwrap();
        bytes
    }

    fn list<T>(&mut self, read: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.number()).map(|_| read(self)).collect()
    }
}

impl Case {
    /// Its bytes.
    pub fn write(&self) -> Vec<u8> {
        let mut out = Writer::default();
        out.string(self.test.as_bytes())
            .string(&self.new_tables)
            .list(&self.chunks, |out, chunk| out.string(chunk))
            .list(&self.expected, |out, &(pattern, end)| out.number(pattern).number(end as usize));
        out.0
    }

    /// The reverse of [`write`](Self::write).
    pub fn read(from: impl Read) -> Self {
        let mut from = Reader(from);
        Self {
            test: String::from_utf8(from.string()).unwrap(),
            new_tables: from.string(),
            chunks: from.list(Reader::string),
            expected: from.list(|from| (from.number(), from.number() as u64)),
        }
    }
}

/// The bytes of those tables that a scan needs. An option is written as a list.
pub fn write_tables(tables: &SetTables) -> Vec<u8> {
    let mut out = Writer::default();
    for table in [&tables.decoder, &tables.suffixes, &tables.registers, &tables.late, &tables.ignored] {
        out.list(table.as_slice(), |out, table| out.string(table));
    }
    out.list(&tables.parts, |out, part| out.string(&part.part).string(&part.kernels))
        .list(tables.once_at.as_slice(), |out, &(at, len)| out.number(at).number(len))
        .list(tables.lines_at.as_slice(), |out, &at| out.number(at))
        .list(tables.dollars.as_slice(), |out, (at, outputs)| out.number(*at).string(outputs));
    let ScannerSizes { state_len, scratch_words, burst } = tables.sizes;
    out.number(state_len).number(scratch_words).number(burst).number(tables.bulk.into());
    out.0
}

/// The reverse of [`write_tables`].
pub fn read_tables(bytes: &[u8]) -> SetTables {
    let mut from = Reader(bytes);
    SetTables {
        decoder: from.list(Reader::string).pop(),
        suffixes: from.list(Reader::string).pop(),
        registers: from.list(Reader::string).pop(),
        late: from.list(Reader::string).pop(),
        ignored: from.list(Reader::string).pop(),
        parts: from.list(|from| PartTables { part: from.string(), kernels: from.string() }),
        once_at: from.list(|from| (from.number(), from.number())).pop(),
        lines_at: from.list(Reader::number).pop(),
        dollars: from.list(|from| (from.number(), from.string())).pop(),
        sizes: ScannerSizes { state_len: from.number(), scratch_words: from.number(), burst: from.number() },
        bulk: from.number() != 0,
        starts: None,
        findings: None,
    }
}
