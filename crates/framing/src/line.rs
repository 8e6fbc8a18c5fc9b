//! Line codes: what the whole stream of a link passes through last.

use beaconscope_ax25::{nrzi, scrambler};

use crate::bits;

const A: usize = scrambler::TAPS[0];
const B: usize = scrambler::TAPS[1];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineCode {
    Plain,
    Nrzi,
    G3ruh,
    NrziG3ruh,
}

impl LineCode {
    /// A bit depends on no symbol further back than this.
    pub const MEMORY: usize = B + 1;

    pub fn encode(self, bits: &[bool]) -> Vec<bool> {
        let bits = bits.iter().copied();
        match self {
            Self::Plain => bits.collect(),
            Self::Nrzi => nrzi::encode(bits).collect(),
            Self::G3ruh => scrambler::scramble(bits).collect(),
            Self::NrziG3ruh => scrambler::scramble(nrzi::encode(bits)).collect(),
        }
    }

    /// The likeliest bit for each symbol.
    pub fn decide(self, llrs: &[f32]) -> Vec<bool> {
        let levels = llrs.iter().map(|&llr| llr > 0.0);
        match self {
            Self::Plain => levels.collect(),
            Self::Nrzi => nrzi::decode(levels).collect(),
            Self::G3ruh => scrambler::descramble(levels).collect(),
            Self::NrziG3ruh => nrzi::decode(scrambler::descramble(levels)).collect(),
        }
    }

    /// The LLR of the bit of symbol `at`. Symbols before the first are unknown.
    pub fn llr(self, llrs: &[f32], at: usize) -> f32 {
        let earlier = |&back: &usize| at.checked_sub(back).map_or(0.0, |at| llrs[at]);
        // Equality is inverted XOR: NRZI wants one inversion, and the scrambler's pairs cancel.
        self.taps()[1..]
            .iter()
            .map(earlier)
            .fold(llrs[at], bits::equal)
    }

    /// How far back the symbols of a bit lie. So also the bits that change when one symbol does.
    pub fn taps(self) -> &'static [usize] {
        match self {
            Self::Plain => &[0],
            Self::Nrzi => &[0, 1],
            Self::G3ruh => &[0, A, B],
            Self::NrziG3ruh => &[0, 1, A, A + 1, B, B + 1],
        }
    }

    /// Whether inverted symbols give inverted bits.
    pub fn has_polarity(self) -> bool {
        self.taps().len() % 2 == 1
    }
}
