//! Sets of symbols. A symbol is a byte, or what the decoder makes of a character.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Not, RangeInclusive};

/// A set of the 256 symbols.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SymbolSet(pub(crate) [u64; 4]);

// These are written out word by word because macros run unoptimised.
impl SymbolSet {
    pub(crate) const EMPTY: Self = Self([0; 4]);
    pub(crate) const ALL: Self = Self([!0; 4]);
    pub(crate) const ASCII: Self = Self([!0, !0, 0, 0]);

    pub(crate) fn single(symbol: u8) -> Self {
        let mut set = Self::EMPTY;
        set.insert(symbol);
        set
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, symbol: u8) {
        self.0[(symbol / 64) as usize] |= 1 << (symbol % 64);
    }

    #[inline(always)]
    pub(crate) fn contains(&self, symbol: u8) -> bool {
        self.0[(symbol / 64) as usize] >> (symbol % 64) & 1 != 0
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.0[0] | self.0[1] | self.0[2] | self.0[3] == 0
    }

    pub(crate) fn len(&self) -> usize {
        (self.0[0].count_ones() + self.0[1].count_ones() + self.0[2].count_ones() + self.0[3].count_ones())
            as usize
    }

    /// Its symbol, if it has just one.
    pub(crate) fn as_single(&self) -> Option<u8> {
        let (word, bits) = match self.0 {
            [bits, 0, 0, 0] => (0, bits),
            [0, bits, 0, 0] => (1, bits),
            [0, 0, bits, 0] => (2, bits),
            [0, 0, 0, bits] => (3, bits),
            _ => return None,
        };
        if bits.is_power_of_two() { Some(64 * word + bits.trailing_zeros() as u8) } else { None }
    }

    pub(crate) fn meets(&self, other: &Self) -> bool {
        !(*self & *other).is_empty()
    }

    pub(crate) fn includes(&self, other: &Self) -> bool {
        !other.meets(&!*self)
    }

    /// Whether it is one letter in its cases, or about as few symbols.
    pub(crate) fn is_narrow(&self) -> bool {
        self.len() <= 3
    }

    /// The symbols of all those `sets` that are [narrow](Self::is_narrow).
    pub(crate) fn letters_in<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self {
        sets.into_iter().filter(|set| set.is_narrow()).fold(Self::EMPTY, |all, &set| all | set)
    }

    /// Whether it has all of ASCII but for a few symbols, as `.` and `[^;]` do.
    pub(crate) fn is_nearly_all(&self) -> bool {
        (*self & Self::ASCII).len() >= 116
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = u8> + use<> {
        let (mut words, mut word) = (self.0, 0);
        std::iter::from_fn(move || {
            while word < 4 {
                if words[word] != 0 {
                    let symbol = word as u8 * 64 + words[word].trailing_zeros() as u8;
                    words[word] &= words[word] - 1;
                    return Some(symbol);
                }
                word += 1;
            }
            None
        })
    }

    /// Two bounds and some bits, if it is the symbols that lie within the bounds once those bits
    /// are set. That covers a range of letters in both cases.
    pub(crate) fn as_range(&self) -> Option<(u8, u8, u8)> {
        [0, 0x20].into_iter().find_map(|ignored| {
            let folded: Self = self.iter().map(|symbol| symbol | ignored).collect();
            let (low, high) = (folded.iter().next()?, folded.iter().last()?);
            let passing =
                (low..=high).filter(|symbol| symbol & ignored == ignored).count() << ignored.count_ones();
            (passing == self.len()).then_some((low, high, ignored))
        })
    }

    /// The form that tables have it in.
    pub(crate) fn table(&self) -> remealy_format::Set {
        let mut table = [0; 32];
        for (entry, bit) in self.iter().map(remealy_format::place_in_set) {
            table[entry] |= bit;
        }
        table
    }

    /// Its maximal ranges, in order.
    pub(crate) fn ranges(&self) -> Vec<RangeInclusive<u8>> {
        let mut ranges: Vec<RangeInclusive<u8>> = Vec::new();
        for symbol in self.iter() {
            match ranges.last_mut() {
                Some(last) if *last.end() + 1 == symbol => *last = *last.start()..=symbol,
                _ => ranges.push(symbol..=symbol),
            }
        }
        ranges
    }
}

/// As a class of bytes, such as `[a-z\xff]` or `[^\n]`.
impl fmt::Debug for SymbolSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::ALL {
            return f.write_str("any");
        }
        let (opening, shown) = if self.len() > 128 { ("[^", !*self) } else { ("[", *self) };
        let escaped = |symbol: u8| match symbol {
            b'[' | b']' | b'^' | b'-' => format!("\\{}", char::from(symbol)),
            _ => symbol.escape_ascii().to_string(),
        };
        f.write_str(opening)?;
        for range in shown.ranges() {
            f.write_str(&escaped(*range.start()))?;
            if range.len() > 1 {
                write!(f, "-{}", escaped(*range.end()))?;
            }
        }
        f.write_str("]")
    }
}

impl FromIterator<u8> for SymbolSet {
    fn from_iter<I: IntoIterator<Item = u8>>(symbols: I) -> Self {
        let mut set = Self::EMPTY;
        for symbol in symbols {
            set.insert(symbol);
        }
        set
    }
}

impl BitAnd for SymbolSet {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, Self(other): Self) -> Self {
        Self([self.0[0] & other[0], self.0[1] & other[1], self.0[2] & other[2], self.0[3] & other[3]])
    }
}

impl BitOr for SymbolSet {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, Self(other): Self) -> Self {
        Self([self.0[0] | other[0], self.0[1] | other[1], self.0[2] | other[2], self.0[3] | other[3]])
    }
}

impl BitOrAssign for SymbolSet {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl Not for SymbolSet {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self([!self.0[0], !self.0[1], !self.0[2], !self.0[3]])
    }
}

/// A partition of the symbols into classes, numbered by their least symbol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Partition {
    pub(crate) class_of: [u8; 256],
    pub(crate) classes: Vec<SymbolSet>,
}

impl Partition {
    /// The coarsest partition in which each of `sets` is a union of classes.
    pub(crate) fn respecting(sets: &[SymbolSet]) -> Self {
        let mut classes = vec![SymbolSet::ALL];
        for &set in sets {
            for index in 0..classes.len() {
                let (inside, outside) = (classes[index] & set, classes[index] & !set);
                if !inside.is_empty() && !outside.is_empty() {
                    classes[index] = outside;
                    classes.push(inside);
                }
            }
        }
        Self::new(classes)
    }

    pub(crate) fn new(mut classes: Vec<SymbolSet>) -> Self {
        classes.sort_by_key(|class| class.iter().next());
        let mut class_of = [0; 256];
        for (index, class) in classes.iter().enumerate() {
            for symbol in class.iter() {
                class_of[usize::from(symbol)] = index as u8;
            }
        }
        Self { class_of, classes }
    }

    /// The least symbol of each class.
    pub(crate) fn examples(&self) -> Vec<u8> {
        self.classes.iter().filter_map(|class| class.iter().next()).collect()
    }
}
