//! From the cells of a match on a stream to the values of fields.

use core::ops::Range;
use core::str::FromStr;

use remealy_engine::{CellContent, Magnitude, StreamMatch};

use super::error::{Cause, Field, FieldError};
use super::fields::{ByParsing, Directly};

/// One match on a stream.
pub struct Cells<'a>(pub(super) StreamMatch<'a>);

impl Cells<'_> {
    /// Which pattern matched.
    #[inline(always)]
    #[must_use]
    pub const fn pattern(&self) -> usize {
        self.0.pattern
    }

    /// The value of an `Option` field.
    ///
    /// # Errors
    /// If the group does not convert.
    #[inline(always)]
    pub fn optional<T: FromCell<Via>, Via>(
        &self,
        cell: usize,
        field: &'static Field,
    ) -> Result<Option<T>, FieldError> {
        let Some(content) = self.0.cell(cell) else { return Ok(None) };
        T::from_cell(content).map(Some).map_err(|cause| {
            let offset = |offset: u32| offset.try_into().unwrap_or(usize::MAX);
            FieldError { field, span: offset(content.span().start)..offset(content.span().end), cause }
        })
    }

    /// The value of any other field.
    ///
    /// # Errors
    /// If the group does not convert, or is absent.
    #[inline(always)]
    pub fn required<T: FromCell<Via>, Via>(
        &self,
        cell: usize,
        field: &'static Field,
    ) -> Result<T, FieldError> {
        self.optional(cell, field)?.ok_or(FieldError { field, span: 0..0, cause: Cause::Absent })
    }
}

/// The type of a field on a stream. The derive names `Via`, since it has made the cell for one way or the other.
#[diagnostic::on_unimplemented(
    message = "a group on a stream cannot be converted to `{Self}`",
    note = "a field is an integer, a `Range<usize>`, a type with `FromStr`, or an `Option` of one"
)]
pub trait FromCell<Via>: Sized {
    fn from_cell(content: CellContent<'_>) -> Result<Self, Cause>;
}

#[diagnostic::do_not_recommend]
impl<T: FromStr> FromCell<ByParsing> for T {
    #[inline]
    fn from_cell(content: CellContent<'_>) -> Result<Self, Cause> {
        let text = core::str::from_utf8(content.text().ok_or(Cause::Refused)?).map_err(|_| Cause::NotUtf8)?;
        text.parse().map_err(|_| Cause::Refused)
    }
}

#[diagnostic::do_not_recommend]
impl FromCell<Directly> for Range<usize> {
    #[inline]
    fn from_cell(content: CellContent<'_>) -> Result<Self, Cause> {
        // An offset that has stopped at its greatest value is not the true one.
        let offset =
            |offset: u32| usize::try_from(offset).ok().filter(|_| offset < u32::MAX).ok_or(Cause::Refused);
        Ok(offset(content.span().start)?..offset(content.span().end)?)
    }
}

/// The low bytes of an absolute value, if the others are zero.
#[inline]
fn narrowed<const BYTES: usize>(magnitude: &Magnitude<'_>) -> Option<[u8; BYTES]> {
    let (low, high) = magnitude.bytes.split_first_chunk()?;
    high.iter().all(|&byte| byte == 0).then_some(*low)
}

macro_rules! integers {
    ($($unsigned:ident $signed:ident),*) => {$(
        #[diagnostic::do_not_recommend]
        impl FromCell<Directly> for $unsigned {
            #[inline]
            fn from_cell(content: CellContent<'_>) -> Result<Self, Cause> {
                let magnitude = content.integer().filter(|magnitude| !magnitude.is_negative);
                magnitude.as_ref().and_then(narrowed).map(Self::from_le_bytes).ok_or(Cause::Refused)
            }
        }

        #[diagnostic::do_not_recommend]
        impl FromCell<Directly> for $signed {
            #[inline]
            fn from_cell(content: CellContent<'_>) -> Result<Self, Cause> {
                let magnitude = content.integer().ok_or(Cause::Refused)?;
                let absolute = $unsigned::from_le_bytes(narrowed(&magnitude).ok_or(Cause::Refused)?);
                let signed = if magnitude.is_negative { Self::checked_sub_unsigned } else { Self::checked_add_unsigned };
                signed(0, absolute).ok_or(Cause::Refused)
            }
        }
    )*};
}

integers!(u8 i8, u16 i16, u32 i32, u64 i64, u128 i128, usize isize);
