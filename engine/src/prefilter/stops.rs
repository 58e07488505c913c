//! What every filter is asked, and the buffer in which it answers.

/// The places where a filter stopped, in order. Each is the offset of a factor's last symbol.
pub(super) struct Stops<Places: ?Sized = [usize]> {
    pub(super) len: usize,
    /// Every place before this one has been looked at.
    pub(super) searched: usize,
    /// How many places took a closer look, which a filter's usual cost leaves out.
    pub(super) examined: usize,
    pub(super) places: Places,
}

impl<const CAPACITY: usize> Stops<[usize; CAPACITY]> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { len: 0, searched: 0, examined: 0, places: [0; CAPACITY] }
    }
}

impl Stops {
    /// Adds `base + i` for each set bit `i`. False once it is full.
    #[inline(always)]
    pub(super) fn add(&mut self, base: usize, bits: u64) -> bool {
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
pub(super) struct FilterQuery<'a> {
    pub(super) symbols: &'a [u8],
    pub(super) from: usize,
    pub(super) stops: &'a mut Stops,
}
