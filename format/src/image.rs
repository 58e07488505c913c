//! Little-endian numbers and sections of them, and the macros that lay tables out.

#[cfg(feature = "write")]
use alloc::vec::Vec;
use core::fmt;

/// A cursor over an image. A malformed image panics, which in generated code fails the build.
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// Whether all has been read.
    #[inline]
    #[must_use]
    pub const fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The next `N` bytes.
    #[inline]
    pub const fn array<const N: usize>(&mut self) -> &'a [u8; N] {
        let (array, rest) = self.0.split_first_chunk().expect("truncated image");
        self.0 = rest;
        array
    }

    /// The next `len` bytes.
    #[inline]
    pub const fn take(&mut self, len: usize) -> &'a [u8] {
        let (section, rest) = self.0.split_at(len);
        self.0 = rest;
        section
    }

    /// A number of 32 bits.
    #[inline]
    pub const fn number(&mut self) -> usize {
        u32::from_le_bytes(*self.array()) as usize
    }

    /// A section, which has its length in front.
    #[inline]
    pub const fn bytes(&mut self) -> &'a [u8] {
        let len = self.number();
        self.take(len)
    }

    /// A section of `u16` values.
    #[inline]
    pub const fn u16s(&mut self) -> U16s<'a> {
        U16s(self.bytes().as_chunks().0)
    }

    /// A section of `u32` values.
    #[inline]
    pub const fn u32s(&mut self) -> U32s<'a> {
        U32s(self.bytes().as_chunks().0)
    }

    /// A section of `u64` values.
    #[inline]
    pub const fn u64s(&mut self) -> U64s<'a> {
        U64s(self.bytes().as_chunks().0)
    }
}

/// Writes what a [`Reader`] reads.
#[cfg(feature = "write")]
#[derive(Default)]
pub struct Writer(pub Vec<u8>);

#[cfg(feature = "write")]
impl Writer {
    /// A number of 32 bits.
    pub fn number(&mut self, number: usize) -> &mut Self {
        self.0.extend_from_slice(&(number as u32).to_le_bytes());
        self
    }

    /// A section.
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.number(bytes.len()).0.extend_from_slice(bytes);
        self
    }

    /// A section of the low `width` bytes of each value.
    fn section(&mut self, width: usize, values: impl IntoIterator<Item = u64>) -> &mut Self {
        let mut bytes = Vec::new();
        for value in values {
            bytes.extend_from_slice(&value.to_le_bytes()[..width]);
        }
        self.bytes(&bytes)
    }

    /// A section of `u16` values.
    pub fn u16s(&mut self, values: impl IntoIterator<Item = usize>) -> &mut Self {
        self.section(2, values.into_iter().map(|value| value as u64))
    }

    /// A section of `u32` values.
    pub fn u32s(&mut self, values: impl IntoIterator<Item = usize>) -> &mut Self {
        self.section(4, values.into_iter().map(|value| value as u64))
    }

    /// A section of `u64` values.
    pub fn u64s(&mut self, values: impl IntoIterator<Item = u64>) -> &mut Self {
        self.section(8, values)
    }
}

macro_rules! sections {
    ($($name:ident: $stored:ty as $value:ty,)*) => {$(
        #[doc = concat!("A section of `", stringify!($stored), "` values.")]
        #[derive(Clone, Copy)]
        pub struct $name<'a>(pub &'a [[u8; size_of::<$stored>()]]);

        impl $name<'_> {
            /// The value at `index`.
            #[inline(always)]
            #[must_use]
            pub const fn get(self, index: usize) -> $value {
                <$stored>::from_le_bytes(self.0[index]) as $value
            }

            /// The `len` values from `start` on.
            #[inline(always)]
            #[must_use]
            pub const fn slice(self, start: usize, len: usize) -> Self {
                Self(self.0.split_at(start).1.split_at(len).0)
            }

            /// All the values.
            #[inline(always)]
            pub fn iter(self) -> impl Iterator<Item = $value> {
                self.0.iter().map(|&bytes| <$stored>::from_le_bytes(bytes) as $value)
            }
        }

        impl fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.iter()).finish()
            }
        }
    )*};
}

sections! {
    U16s: u16 as usize,
    U32s: u32 as usize,
    U64s: u64 as u64,
}

impl U32s<'_> {
    /// Whether these are the starts of `count` stretches of `len` items, and then their end.
    pub(crate) fn divides(self, count: usize, len: usize) -> bool {
        self.0.len() == count + 1 && self.iter().is_sorted() && self.get(count) == len
    }
}

impl U64s<'_> {
    /// Whether these words and `bits` have a set bit in common.
    #[inline(always)]
    #[must_use]
    pub const fn meets(self, bits: &[u64]) -> bool {
        let words = self.slice(0, bits.len());
        let (mut common, mut word) = (0, 0);
        while word < bits.len() {
            common |= words.get(word) & bits[word];
            word += 1;
        }
        common != 0
    }
}

/// The images of some tables of one kind, each of which is read only when it is needed.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    /// Where each starts, and after the last where they end.
    starts: U32s<'a>,
    images: &'a [u8],
}

impl<'a> Tables<'a> {
    #[inline(always)]
    pub(crate) const fn read(image: &'a [u8]) -> Self {
        let mut image = Reader(image);
        Self { starts: image.u32s(), images: image.0 }
    }

    #[cfg(feature = "write")]
    pub(crate) fn write(images: &[Vec<u8>], out: &mut Vec<u8>) {
        let mut end = 0;
        out.extend_from_slice([le_u32(4 * (images.len() + 1)), le_u32(end)].as_flattened());
        for image in images {
            end += image.len();
            out.extend_from_slice(&le_u32(end));
        }
        images.iter().for_each(|image| out.extend_from_slice(image));
    }

    /// How many there are.
    #[inline(always)]
    #[must_use]
    pub const fn len(self) -> usize {
        self.starts.0.len() - 1
    }

    /// Whether there is none.
    #[inline(always)]
    #[must_use]
    pub const fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The image at `index`.
    #[inline(always)]
    #[must_use]
    pub const fn get(self, index: usize) -> &'a [u8] {
        self.images.split_at(self.starts.get(index + 1)).0.split_at(self.starts.get(index)).1
    }

    /// All the images.
    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.len()).map(move |index| self.get(index))
    }
}

/// The bytes of a number of 32 bits.
///
/// # Panics
/// If it has more. The compiler's limits rule that out.
#[cfg(feature = "write")]
pub(crate) fn le_u32(value: usize) -> [u8; 4] {
    u32::try_from(value).expect("a table's numbers have 32 bits").to_le_bytes()
}

/// What each kind of field is in a view and in a draft, and how it is read and written.
macro_rules! field {
    (view $a:lifetime number) => { usize };
    (view $a:lifetime flag) => { bool };
    (view $a:lifetime bytes) => { &$a [u8] };
    (view $a:lifetime set) => { &$a $crate::Set };
    (view $a:lifetime tables) => { $crate::image::Tables<$a> };
    (view $a:lifetime u16s) => { $crate::image::U16s<$a> };
    (view $a:lifetime u32s) => { $crate::image::U32s<$a> };
    (view $a:lifetime u64s) => { $crate::image::U64s<$a> };
    (view $a:lifetime [u8; $len:expr]) => { &$a [[u8; $len]] };
    (view $a:lifetime ($view:ident, $draft:ident)) => { $view<$a> };
    (view $a:lifetime {$view:ident, $draft:ident}) => { Option<$view<$a>> };

    (draft number) => { usize };
    (draft flag) => { bool };
    (draft bytes) => { alloc::vec::Vec<u8> };
    (draft set) => { $crate::Set };
    (draft tables) => { alloc::vec::Vec<alloc::vec::Vec<u8>> };
    (draft u16s) => { alloc::vec::Vec<u16> };
    (draft u32s) => { alloc::vec::Vec<usize> };
    (draft u64s) => { alloc::vec::Vec<u64> };
    (draft [u8; $len:expr]) => { alloc::vec::Vec<[u8; $len]> };
    (draft ($view:ident, $draft:ident)) => { $draft };
    (draft {$view:ident, $draft:ident}) => { Option<$draft> };

    (read $image:ident $head:ident number) => { $head };
    (read $image:ident $head:ident flag) => { $head != 0 };
    (read $image:ident $head:ident bytes) => { $image.take($head) };
    (read $image:ident $head:ident set) => { $crate::image::Reader($image.take($head)).array() };
    (read $image:ident $head:ident tables) => { $crate::image::Tables::read($image.take($head)) };
    (read $image:ident $head:ident u16s) => { $crate::image::U16s($image.take($head).as_chunks().0) };
    (read $image:ident $head:ident u32s) => { $crate::image::U32s($image.take($head).as_chunks().0) };
    (read $image:ident $head:ident u64s) => { $crate::image::U64s($image.take($head).as_chunks().0) };
    (read $image:ident $head:ident [u8; $len:expr]) => { $image.take($head).as_chunks().0 };
    (read $image:ident $head:ident ($view:ident, $draft:ident)) => { $view::read($image.take($head)) };
    (read $image:ident $head:ident {$view:ident, $draft:ident}) => {
        if $head == 0 { None } else { Some($view::read($image.take($head))) }
    };

    // Each gives the number for the header.
    (write $body:ident ($value:expr) number) => { $value };
    (write $body:ident ($value:expr) flag) => { usize::from($value) };
    (write $body:ident ($value:expr) $kind:tt) => {{
        let start = $body.len();
        field!(append $body ($value) $kind);
        $body.len() - start
    }};
    (append $body:ident ($value:expr) bytes) => { $body.extend_from_slice(&$value) };
    (append $body:ident ($value:expr) set) => { $body.extend_from_slice(&$value) };
    (append $body:ident ($value:expr) tables) => { $crate::image::Tables::write(&$value, &mut $body) };
    (append $body:ident ($value:expr) u32s) => {
        for &value in &$value {
            $body.extend_from_slice(&$crate::image::le_u32(value));
        }
    };
    (append $body:ident ($value:expr) u16s) => { field!(append $body ($value) u64s) };
    (append $body:ident ($value:expr) u64s) => {
        for value in &$value {
            $body.extend_from_slice(&value.to_le_bytes());
        }
    };
    (append $body:ident ($value:expr) [u8; $len:expr]) => { $body.extend_from_slice($value.as_flattened()) };
    (append $body:ident ($value:expr) ($view:ident, $draft:ident)) => { $body.append(&mut $value.write()) };
    (append $body:ident ($value:expr) {$view:ident, $draft:ident}) => {
        if let Some(table) = &$value {
            $body.append(&mut table.write());
        }
    };
}

/// Declares a table's view and its draft. A field is a `number`, a `flag`, a section (`bytes`,
/// `u16s`, `u32s`, `u64s`, or `[u8; N]` for records of that size), a `set` of symbols, another table
/// `(View, Draft)`, an optional one `{View, Draft}`, or the images of any number of `tables`.
///
/// The image has a number for each field, which for a section is its length, and then the
/// sections. So reading a table touches only its first bytes, and is cheap enough to do at a match.
macro_rules! table {
    ($(#[$doc:meta])* $view:ident, $draft:ident { $($(#[$field_doc:meta])* $field:ident: $kind:tt,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $view<'a> {
            $($(#[$field_doc])* pub $field: field!(view 'a $kind),)*
        }

        impl<'a> $view<'a> {
            /// Reads it from its image.
            #[inline(always)]
            #[must_use]
            pub const fn read(image: &'a [u8]) -> Self {
                let mut image = $crate::image::Reader(image);
                let mut header = $crate::image::Reader(image.take(4 * [$(stringify!($field)),*].len()));
                $(let $field = header.number();)*
                Self { $($field: field!(read image $field $kind),)* }
            }
        }

        #[doc = concat!("The fields of [`", stringify!($view), "`], to write.")]
        #[cfg(feature = "write")]
        #[derive(Clone, Debug)]
        pub struct $draft {
            $($(#[$field_doc])* pub $field: field!(draft $kind),)*
        }

        #[cfg(feature = "write")]
        impl $draft {
            /// Its image.
            #[must_use]
            pub fn write(&self) -> alloc::vec::Vec<u8> {
                let (mut header, mut body) = (alloc::vec::Vec::new(), alloc::vec::Vec::<u8>::new());
                $(header.extend_from_slice(&$crate::image::le_u32(field!(write body (self.$field) $kind)));)*
                header.append(&mut body);
                header
            }
        }
    };
}

/// Declares a choice among tables. The image has the number of the variant, and then its table.
macro_rules! one_of {
    ($(#[$doc:meta])* $view:ident, $draft:ident {
        $($(#[$variant_doc:meta])* $tag:literal => ($variant:ident, $variant_draft:ident),)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub enum $view<'a> {
            $($(#[$variant_doc])* $variant($variant<'a>),)*
        }

        impl<'a> $view<'a> {
            /// Reads it from its image.
            #[must_use]
            pub const fn read(image: &'a [u8]) -> Self {
                let mut image = $crate::image::Reader(image);
                match image.number() {
                    $($tag => Self::$variant($variant::read(image.0)),)*
                    _ => panic!("no table has this number"),
                }
            }
        }

        #[doc = concat!("A [`", stringify!($view), "`], to write.")]
        #[cfg(feature = "write")]
        #[derive(Clone, Debug)]
        pub enum $draft {
            $($(#[$variant_doc])* $variant($variant_draft),)*
        }

        #[cfg(feature = "write")]
        impl $draft {
            /// Its image.
            #[must_use]
            pub fn write(&self) -> alloc::vec::Vec<u8> {
                let (tag, table) = match self {
                    $(Self::$variant(table) => ($tag, table.write()),)*
                };
                [&$crate::image::le_u32(tag)[..], &table].concat()
            }
        }
    };
}
