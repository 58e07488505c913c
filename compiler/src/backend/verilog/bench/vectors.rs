//! What every kind of bench is made of: inputs with their matches, and beats as Verilog.

/// An input, with what the scanner finds in it.
pub(super) struct ScannedInput<'a> {
    pub(super) bytes: &'a [u8],
    /// The end and the output of each match, sorted.
    pub(super) matches: Vec<(usize, usize)>,
}

/// The beats of the packet with this `number`. A packet may end with a beat that has no bytes. Every eighth
/// does, if its bytes fill its beats.
pub(super) fn beats(packet: &[u8], number: usize, lanes: usize) -> Vec<&[u8]> {
    let mut beats: Vec<&[u8]> = packet.chunks(lanes).collect();
    if beats.is_empty() || number % 8 == 7 && packet.len().is_multiple_of(lanes) {
        beats.push(&[]);
    }
    beats
}

/// The arguments of the task `add_beat`: the data, how many bytes it has, and whether it ends a packet.
pub(super) fn beat(bytes: &[u8], lanes: usize, last: bool) -> String {
    format!("{}, {}, 1'b{}", hex(bytes, 8 * lanes), bytes.len(), u8::from(last))
}

/// A literal of `width` bits, from its bytes, low byte first.
pub(super) fn hex(bytes: &[u8], width: usize) -> String {
    // Simulators limit the length of one literal.
    const PIECE: usize = 1024;
    let pieces = (0..width.div_ceil(PIECE)).rev().map(|piece| {
        let bytes = bytes.chunks(PIECE / 8).nth(piece).unwrap_or_default();
        let digits: String = bytes.iter().rev().map(|byte| format!("{byte:02x}")).collect();
        let digits = digits.trim_start_matches('0');
        format!("{}'h{digits:0>1}", PIECE.min(width - piece * PIECE))
    });
    let pieces = pieces.collect::<Vec<_>>().join(", ");
    if width > PIECE { format!("{{{pieces}}}") } else { pieces }
}
