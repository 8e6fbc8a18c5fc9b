//! What a deframer reports.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{Framing, SoftSymbols};

/// Something that a [`Deframer`](crate::Deframer) found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Outcome {
    /// A packet.
    Packet(Packet),
    /// A burst that gave none.
    Miss(Miss),
}

/// A packet that passed its framing's checks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Packet {
    /// The packet, without the framing's own header, CRC and parity.
    pub bytes: Vec<u8>,
    /// How it was framed.
    pub framing: Framing,
    /// Its symbols, from the opening flag or sync word to its end, after repair.
    pub symbols: SoftSymbols,
    /// Which of `symbols` repair inverted to make a CRC pass.
    pub repaired: Vec<usize>,
    /// How many bytes an error-correcting code changed. The code vouches for those.
    pub corrected_bytes: u32,
    /// Whether the CRC may have passed by chance, given how unlikely these symbols were.
    pub doubtful: bool,
}

impl Packet {
    pub(crate) fn new(bytes: Vec<u8>, framing: Framing, symbols: SoftSymbols) -> Self {
        Self {
            bytes,
            framing,
            symbols,
            repaired: Vec::new(),
            corrected_bytes: 0,
            doubtful: false,
        }
    }

    pub(crate) fn span(&self) -> Range<i64> {
        self.symbols.span()
    }
}

/// A burst that gave no packet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Miss {
    /// About the positions that it covers.
    pub span: Range<i64>,
    /// How far decoding got.
    pub cause: MissCause,
    /// What it seemed to be, unless no framing matched.
    pub framing: Option<Framing>,
    /// Some of its symbols, to measure it by.
    pub symbols: SoftSymbols,
}

/// Why a burst gave no packet, from the least known to the most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MissCause {
    /// There were clear symbols, and no flags or sync word that any framing here has.
    NoFraming,
    /// There were flags and data, and no good FCS.
    #[default]
    BadChecksum,
    /// There was a sync word, and too many errors after it to correct.
    Uncorrectable,
}
