//! What every filter is asked, and the buffer in which it answers.

/// The places where a filter stopped, in order. Each is the offset of a factor's last symbol.
pub(crate) struct Stops<Places: ?Sized = [usize]> {
    pub(crate) len: usize,
    /// Every place before this one has been looked at.
    pub(crate) searched: usize,
    /// How many places took a closer look, which a filter's usual cost leaves out.
    pub(crate) examined: usize,
    pub(crate) places: Places,
}

/// How many stops a skip asks for. It may pass over those after the first, or give up.
pub(crate) const FEW: usize = 8;

impl<const CAPACITY: usize> Stops<[usize; CAPACITY]> {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self { len: 0, searched: 0, examined: 0, places: [0; CAPACITY] }
    }
}

impl Stops {
    /// Adds `base + i` for each set bit `i`. False once it is full.
    #[inline(always)]
    pub(crate) fn add(&mut self, base: usize, bits: u64) -> bool {
        self.add_pair(base, [bits, 0])
    }

    #[inline(always)]
    pub(super) fn add_pair(&mut self, base: usize, [low, high]: [u64; 2]) -> bool {
        let (mut bits, mut len) = (u128::from(high) << 64 | u128::from(low), self.len);
        while bits != 0 {
            let place = base + bits.trailing_zeros() as usize;
            self.places[len] = place;
            len += 1;
            if len == self.places.len() {
                (self.len, self.searched) = (len, place + 1);
                return false;
            }
            bits &= bits - 1;
        }
        self.len = len;
        true
    }
}

/// What a filter is asked.
pub(crate) struct FilterQuery<'a> {
    pub(crate) symbols: &'a [u8],
    pub(crate) from: usize,
    pub(crate) stops: &'a mut Stops,
}
