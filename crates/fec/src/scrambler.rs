//! Additive scramblers: fixed pseudo-random sequences that are XORed onto a frame.

/// The output of a shift register that starts full of ones.
#[derive(Clone, Copy, Debug)]
pub struct Sequence {
    /// Bit `k - 1` is set if s(n) depends on s(n - k).
    taps: u16,
    /// Whether the first of each eight bits is a byte's lowest, and so is sent last.
    low_bit_first: bool,
}

impl Sequence {
    /// The pseudo-randomiser of CCSDS 131.0-B.
    pub const CCSDS: Self = Self::new(0b1001_0101, false);
    /// The PN9 whitening of Texas Instruments' radios (design note DN509).
    pub const PN9: Self = Self::new(0b1_0000_1000, true);
    /// The scrambler of Mobitex.
    pub const MOBITEX: Self = Self::new(0b1_0001_0000, false);
    /// The sync vector of AO-40's coded telemetry.
    pub const AO40_SYNC: Self = Self::new(0b100_1000, false);

    const fn new(taps: u16, low_bit_first: bool) -> Self {
        Self {
            taps,
            low_bit_first,
        }
    }

    /// The sequence as bytes, without end.
    pub fn bytes(self) -> impl Iterator<Item = u8> {
        let oldest = self.taps.ilog2();
        let mut register = u16::MAX;
        core::iter::repeat_with(move || {
            let byte = (0..8).fold(0u8, |byte, _| {
                let bit = (register >> oldest & 1) as u8;
                register = register << 1 | ((register & self.taps).count_ones() & 1) as u16;
                byte << 1 | bit
            });
            if self.low_bit_first {
                byte.reverse_bits()
            } else {
                byte
            }
        })
    }

    /// Whether these bits follow the sequence's rule, from whatever state.
    pub fn could_give(self, bits: impl IntoIterator<Item = bool>) -> bool {
        let mut register = 0u16;
        bits.into_iter().zip(0..).all(|(bit, count)| {
            let follows = bit == ((register & self.taps).count_ones() & 1 == 1);
            register = register << 1 | u16::from(bit);
            follows || count <= self.taps.ilog2()
        })
    }

    /// Scrambles or descrambles bytes.
    pub fn apply(self, bytes: &mut [u8]) {
        for (byte, mask) in bytes.iter_mut().zip(self.bytes()) {
            *byte ^= mask;
        }
    }

    /// The same for the LLRs of bytes that are sent highest bit first.
    pub fn apply_soft(self, llrs: &mut [f32]) {
        for (byte, mask) in llrs.chunks_mut(8).zip(self.bytes()) {
            for (bit, llr) in byte.iter_mut().enumerate() {
                *llr = if mask << bit & 0x80 != 0 { -*llr } else { *llr };
            }
        }
    }
}
