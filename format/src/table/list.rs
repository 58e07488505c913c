//! Any number of tables of one kind, each of which is read only when it is needed.

#[cfg(feature = "write")]
use alloc::vec::Vec;
use core::marker::PhantomData;

use super::reader::Reader;
use super::sections::U32s;
#[cfg(feature = "write")]
use super::writer::le_u32;

/// Some tables with the view `T`. The macro that declares `T` adds `get`, `iter` and `Debug`, since
/// a `const fn` cannot call `T::read` through a trait.
#[derive(Clone, Copy)]
pub struct List<'a, T> {
    pub(crate) tables: Tables<'a>,
    view: PhantomData<T>,
}

impl<'a, T> List<'a, T> {
    #[inline(always)]
    pub(crate) const fn read(bytes: &'a [u8]) -> Self {
        Self { tables: Tables::read(bytes), view: PhantomData }
    }

    /// How many tables there are.
    #[inline(always)]
    #[must_use]
    pub const fn len(&self) -> usize {
        self.tables.len()
    }

    /// Whether there is no table.
    #[inline(always)]
    #[must_use]
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// The bytes of some tables.
#[derive(Clone, Copy)]
pub(crate) struct Tables<'a> {
    /// Where each starts, and after the last where they end.
    starts: U32s<'a>,
    tables: &'a [u8],
}

impl<'a> Tables<'a> {
    #[inline(always)]
    const fn read(table: &'a [u8]) -> Self {
        let mut table = Reader(table);
        Self { starts: table.u32s(), tables: table.0 }
    }

    #[cfg(feature = "write")]
    pub(crate) fn write(tables: &[Vec<u8>], out: &mut Vec<u8>) {
        let mut end = 0;
        out.extend_from_slice([le_u32(4 * (tables.len() + 1)), le_u32(end)].as_flattened());
        for table in tables {
            end += table.len();
            out.extend_from_slice(&le_u32(end));
        }
        tables.iter().for_each(|table| out.extend_from_slice(table));
    }

    /// How many there are.
    #[inline(always)]
    const fn len(self) -> usize {
        self.starts.0.len() - 1
    }

    /// The bytes from the start of the table at `index` on. A view takes only as many as its header says.
    #[inline(always)]
    pub(crate) const fn from(self, index: usize) -> &'a [u8] {
        self.tables.split_at(self.starts.get(index)).1
    }

    /// The table at `index`.
    #[inline(always)]
    const fn get(self, index: usize) -> &'a [u8] {
        self.tables.split_at(self.starts.get(index + 1)).0.split_at(self.starts.get(index)).1
    }

    /// All the tables.
    #[inline(always)]
    pub(crate) fn iter(self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.len()).map(move |index| self.get(index))
    }
}
