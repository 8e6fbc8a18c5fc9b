//! NRZI: a zero changes the line level, and a one keeps it. So polarity does not matter.

/// The level that both directions assume before the first bit: high, the mark tone.
pub const IDLE_LEVEL: bool = true;

/// The line level during each bit.
pub fn encode(bits: impl IntoIterator<Item = bool>) -> impl Iterator<Item = bool> {
    bits.into_iter().scan(IDLE_LEVEL, |level, bit| {
        *level ^= !bit;
        Some(*level)
    })
}

/// The bit that each line level stands for.
pub fn decode(levels: impl IntoIterator<Item = bool>) -> impl Iterator<Item = bool> {
    levels.into_iter().scan(IDLE_LEVEL, |previous, level| {
        Some(core::mem::replace(previous, level) == level)
    })
}
