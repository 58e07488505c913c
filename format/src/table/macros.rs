//! The macros that give a table its view, its draft, its reader and its writer from one declaration.

/// What each kind of field is in a view and in a draft, and how it is read and written.
macro_rules! field {
    (view $a:lifetime number) => { usize };
    (view $a:lifetime flag) => { bool };
    (view $a:lifetime bytes) => { &$a [u8] };
    (view $a:lifetime set) => { &$a $crate::Set };
    (view $a:lifetime u16s) => { $crate::table::U16s<$a> };
    (view $a:lifetime u32s) => { $crate::table::U32s<$a> };
    (view $a:lifetime u64s) => { $crate::table::U64s<$a> };
    (view $a:lifetime [u8; $len:expr]) => { &$a [[u8; $len]] };
    (view $a:lifetime (&[u8; $len:expr])) => { &$a [u8; $len] };
    (view $a:lifetime {&[u8; $len:expr]}) => { Option<&$a [u8; $len]> };
    (view $a:lifetime (&[u16; $len:expr])) => { $crate::table::U16Array<$a, { $len }> };
    (view $a:lifetime (&[u32; $len:expr])) => { $crate::table::U32Array<$a, { $len }> };
    (view $a:lifetime [$view:ident, $draft:ident]) => { $crate::table::List<$a, $view<$a>> };
    (view $a:lifetime ($view:ident, $draft:ident)) => { $view<$a> };
    (view $a:lifetime {$view:ident, $draft:ident}) => { Option<$view<$a>> };

    (draft number) => { usize };
    (draft flag) => { bool };
    (draft bytes) => { alloc::vec::Vec<u8> };
    (draft set) => { $crate::Set };
    (draft u16s) => { alloc::vec::Vec<u16> };
    (draft u32s) => { alloc::vec::Vec<usize> };
    (draft u64s) => { alloc::vec::Vec<u64> };
    (draft [u8; $len:expr]) => { alloc::vec::Vec<[u8; $len]> };
    (draft (&[$item:ident; $len:expr])) => { [$item; $len] };
    (draft {&[u8; $len:expr]}) => { Option<[u8; $len]> };
    (draft [$view:ident, $draft:ident]) => { alloc::vec::Vec<$draft> };
    (draft ($view:ident, $draft:ident)) => { $draft };
    (draft {$view:ident, $draft:ident}) => { Option<$draft> };

    (read $reader:ident $head:ident number) => { $head };
    (read $reader:ident $head:ident flag) => { $head != 0 };
    (read $reader:ident $head:ident bytes) => { $reader.take($head) };
    (read $reader:ident $head:ident set) => { $crate::table::Reader($reader.take($head)).array() };
    (read $reader:ident $head:ident u16s) => { $crate::table::U16s($reader.take($head).as_chunks().0) };
    (read $reader:ident $head:ident u32s) => { $crate::table::U32s($reader.take($head).as_chunks().0) };
    (read $reader:ident $head:ident u64s) => { $crate::table::U64s($reader.take($head).as_chunks().0) };
    (read $reader:ident $head:ident [u8; $len:expr]) => { $reader.take($head).as_chunks().0 };
    (read $reader:ident $head:ident (&[u8; $len:expr])) => { $crate::table::Reader($reader.take($head)).array() };
    (read $reader:ident $head:ident {&[u8; $len:expr]}) => { $reader.take($head).first_chunk() };
    (read $reader:ident $head:ident (&[u16; $len:expr])) => { $crate::table::U16Array::read($reader.take($head)) };
    (read $reader:ident $head:ident (&[u32; $len:expr])) => { $crate::table::U32Array::read($reader.take($head)) };
    (read $reader:ident $head:ident [$view:ident, $draft:ident]) => { $crate::table::List::read($reader.take($head)) };
    (read $reader:ident $head:ident ($view:ident, $draft:ident)) => { $view::read($reader.take($head)) };
    (read $reader:ident $head:ident {$view:ident, $draft:ident}) => {
        if $head == 0 { None } else { Some($view::read($reader.take($head))) }
    };

    // `write` gives the field's number in the header, and `append` adds its section to the body.
    (write $body:ident ($value:expr) number) => { $value };
    (write $body:ident ($value:expr) flag) => { usize::from($value) };
    (write $body:ident ($value:expr) $kind:tt) => {{
        let start = $body.len();
        field!(append $body ($value) $kind);
        $body.len() - start
    }};
    (append $body:ident ($value:expr) bytes) => { $body.extend_from_slice(&$value) };
    (append $body:ident ($value:expr) set) => { $body.extend_from_slice(&$value) };
    (append $body:ident ($value:expr) u32s) => {
        for &value in &$value {
            $body.extend_from_slice(&$crate::table::le_u32(value));
        }
    };
    (append $body:ident ($value:expr) u16s) => { field!(append $body ($value) u64s) };
    (append $body:ident ($value:expr) u64s) => {
        for value in &$value {
            $body.extend_from_slice(&value.to_le_bytes());
        }
    };
    (append $body:ident ($value:expr) [u8; $len:expr]) => { $body.extend_from_slice($value.as_flattened()) };
    (append $body:ident ($value:expr) (&[u8; $len:expr])) => { $body.extend_from_slice(&$value) };
    (append $body:ident ($value:expr) (&[$item:ident; $len:expr])) => { field!(append $body ($value) u64s) };
    (append $body:ident ($value:expr) {&[u8; $len:expr]}) => {
        if let Some(array) = &$value {
            $body.extend_from_slice(array);
        }
    };
    (append $body:ident ($value:expr) [$view:ident, $draft:ident]) => {{
        let tables: alloc::vec::Vec<_> = $value.iter().map($draft::write).collect();
        $crate::table::Tables::write(&tables, &mut $body)
    }};
    (append $body:ident ($value:expr) ($view:ident, $draft:ident)) => { $body.append(&mut $value.write()) };
    (append $body:ident ($value:expr) {$view:ident, $draft:ident}) => {
        if let Some(table) = &$value {
            $body.append(&mut table.write());
        }
    };
}

/// Lets a [`List`](super::List) of tables with this view read them.
macro_rules! list_of {
    ($view:ident) => {
        impl<'a> $crate::table::List<'a, $view<'a>> {
            /// Reads the table at `index`.
            #[inline(always)]
            #[must_use]
            pub const fn get(self, index: usize) -> $view<'a> {
                $view::read(self.tables.from(index))
            }

            /// Reads all the tables.
            #[inline(always)]
            pub fn iter(self) -> impl Iterator<Item = $view<'a>> {
                self.tables.iter().map($view::read)
            }
        }

        impl<'a> core::fmt::Debug for $crate::table::List<'a, $view<'a>> {
            #[inline]
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_list().entries(self.iter()).finish()
            }
        }
    };
}

/// Declares a table's view and its draft. The kinds of field are:
///
/// | Kind | In the view | In the draft |
/// |---|---|---|
/// | `number` | `usize` | `usize`, which must fit 32 bits |
/// | `flag` | `bool` | `bool` |
/// | `bytes` | `&[u8]` | `Vec<u8>` |
/// | `u16s`, `u64s` | `U16s`, `U64s` | `Vec<u16>`, `Vec<u64>` |
/// | `u32s` | `U32s` | `Vec<usize>`, each of which must fit 32 bits |
/// | `[u8; N]`: records of `N` bytes | `&[[u8; N]]` | `Vec<[u8; N]>` |
/// | `set` | `&Set` | `Set` |
/// | `(&[u8; N])`: a fixed array | `&[u8; N]` | `[u8; N]` |
/// | `{&[u8; N]}`: an optional one | `Option<&[u8; N]>` | `Option<[u8; N]>` |
/// | `(&[u16; N])`, `(&[u32; N])` | `U16Array<N>`, `U32Array<N>` | `[u16; N]`, `[u32; N]` |
/// | `(View, Draft)`: another table | `View` | `Draft` |
/// | `{View, Draft}`: an optional one | `Option<View>` | `Option<Draft>` |
/// | `[View, Draft]`: any number of them | `List<View>` | `Vec<Draft>` |
///
/// The bytes begin with a header of one 32-bit number for each field: its value if it is a `number`
/// or a `flag`, and otherwise the length of its section. The sections follow. So reading a table
/// touches only headers, and is cheap enough to do at a match.
macro_rules! table {
    ($(#[$doc:meta])* $view:ident, $draft:ident { $($(#[$field_doc:meta])* $field:ident: $kind:tt,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $view<'a> {
            $($(#[$field_doc])* pub $field: field!(view 'a $kind),)*
        }

        impl<'a> $view<'a> {
            /// Reads the table that its draft wrote.
            #[inline(always)]
            #[must_use]
            pub const fn read(bytes: &'a [u8]) -> Self {
                let mut reader = $crate::table::Reader(bytes);
                let mut header = $crate::table::Reader(reader.take(4 * [$(stringify!($field)),*].len()));
                $(let $field = header.number();)*
                Self { $($field: field!(read reader $field $kind),)* }
            }
        }

        list_of!($view);

        #[doc = concat!("The fields of [`", stringify!($view), "`], to write.")]
        #[cfg(feature = "write")]
        #[derive(Clone, Debug)]
        pub struct $draft {
            $($(#[$field_doc])* pub $field: field!(draft $kind),)*
        }

        #[cfg(feature = "write")]
        impl $draft {
            /// The serialized table.
            #[must_use]
            pub fn write(&self) -> alloc::vec::Vec<u8> {
                let (mut header, mut body) = (alloc::vec::Vec::new(), alloc::vec::Vec::<u8>::new());
                $(header.extend_from_slice(&$crate::table::le_u32(field!(write body (self.$field) $kind)));)*
                header.append(&mut body);
                header
            }
        }
    };
}

/// Declares a choice among tables. A variant is `tag => Name(View, Draft)`, or `tag => Name` if it
/// has no table. The bytes are the tag as a 32-bit number, and then the variant's table.
macro_rules! one_of {
    ($(#[$doc:meta])* $view:ident, $draft:ident {
        $($(#[$variant_doc:meta])* $tag:literal => $variant:ident $(($table:ident, $table_draft:ident))?,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        #[allow(clippy::large_enum_variant, reason = "a view is built in a `const fn`, without a heap")]
        pub enum $view<'a> {
            $($(#[$variant_doc])* $variant $(($table<'a>))?,)*
        }

        impl<'a> $view<'a> {
            /// Reads the table that its draft wrote.
            #[must_use]
            pub const fn read(bytes: &'a [u8]) -> Self {
                let mut reader = $crate::table::Reader(bytes);
                match reader.number() {
                    $($tag => Self::$variant $(($table::read(reader.0)))?,)*
                    _ => panic!("no variant has this tag"),
                }
            }
        }

        list_of!($view);

        #[doc = concat!("A [`", stringify!($view), "`], to write.")]
        #[cfg(feature = "write")]
        #[derive(Clone, Debug)]
        #[allow(clippy::large_enum_variant, reason = "a draft is built once, and then written")]
        pub enum $draft {
            $($(#[$variant_doc])* $variant $(($table_draft))?,)*
        }

        #[cfg(feature = "write")]
        impl $draft {
            /// The serialized table.
            #[must_use]
            #[allow(non_snake_case, reason = "a variant's draft is bound to the name of its view")]
            pub fn write(&self) -> alloc::vec::Vec<u8> {
                match self {
                    $(Self::$variant $(($table))? => [&$crate::table::le_u32($tag)[..] $(, &$table.write())?].concat(),)*
                }
            }
        }
    };
}
