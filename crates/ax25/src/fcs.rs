//! The frame check sequence: CRC-16/X-25, sent low byte first.

use crc::{CRC_16_IBM_SDLC, Crc};

/// The bytes of the FCS on air.
pub const LEN: usize = 2;

static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_SDLC);

/// The FCS of a frame.
pub fn compute(frame: &[u8]) -> u16 {
    CRC.checksum(frame)
}

/// The frame without its trailing FCS, if that FCS is right.
pub fn strip(frame_and_fcs: &[u8]) -> Option<&[u8]> {
    let (frame, sent) = frame_and_fcs.split_last_chunk::<LEN>()?;
    (compute(frame) == u16::from_le_bytes(*sent)).then_some(frame)
}

/// The shift register behind the FCS, a bit at a time. Its contents, inverted, are the FCS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(pub u16);

impl Register {
    /// The register before the first bit.
    pub const START: Self = Self(CRC_16_IBM_SDLC.init);
    /// The register after an undamaged frame and its FCS.
    pub const GOOD: Self = Self(CRC_16_IBM_SDLC.residue);
    /// The cells that feedback inverts, after the shift to the right.
    pub const TAPS: u16 = CRC_16_IBM_SDLC.poly.reverse_bits();

    /// Whether shifting `bit` in inverts the tapped cells.
    pub fn feedback(self, bit: bool) -> bool {
        (self.0 & 1 == 1) != bit
    }

    /// The register after one more bit.
    #[must_use]
    pub fn step(self, bit: bool) -> Self {
        Self(self.0 >> 1 ^ if self.feedback(bit) { Self::TAPS } else { 0 })
    }
}
