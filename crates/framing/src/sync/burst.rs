//! What a framing's decoder is given, and what it answers.

use std::ops::Range;

use crate::ccsds_block::Corrected;

/// The signal from the first symbol of a sync word on, in the polarity in which that matched.
pub(crate) struct Burst<'a> {
    /// The LLR of each bit, with the line code undone.
    pub llrs: &'a [f32],
    /// The LLRs of the symbols themselves.
    pub symbols: &'a [f32],
    /// The [`SyncWord::variant`](super::SyncWord::variant) that matched.
    pub variant: usize,
    /// The sum of the sizes of the LLRs that contradict the sync word.
    pub sync_cost: f32,
    /// As in [`SoftSymbols`](crate::SoftSymbols).
    pub calibrated: bool,
    /// Whether a packet may be repaired under its CRC.
    pub repair: bool,
}

impl Burst<'_> {
    pub fn bits(&self, bits: Range<usize>) -> Result<&[f32], Failure> {
        self.llrs.get(bits.clone()).ok_or(Failure::Short(bits.end))
    }

    /// The LLRs of `len` bytes from the bit `first` on.
    pub fn bytes(&self, first: usize, len: usize) -> Result<&[f32], Failure> {
        self.bits(first..first + 8 * len)
    }
}

pub(crate) enum Failure {
    /// The burst must have this many symbols before more can be said.
    Short(usize),
    /// The sync word came by chance, or belongs to another framing.
    NoPacket,
    /// A packet of this many symbols has errors, which a better reading may not have.
    Errors(usize),
}

pub(crate) struct Decoded {
    pub bytes: Vec<u8>,
    /// How many symbols the packet has, with its sync word.
    pub len: usize,
    pub corrected_bytes: u32,
    /// The symbols that repair inverted.
    pub repaired: Vec<usize>,
    pub doubtful: bool,
}

impl Decoded {
    pub fn new(bytes: Vec<u8>, len: usize, corrected_bytes: u32) -> Self {
        Self {
            bytes,
            len,
            corrected_bytes,
            repaired: Vec::new(),
            doubtful: false,
        }
    }

    /// For a packet of `len` symbols that is the data of one codeblock.
    pub fn of_block(block: Option<Corrected>, len: usize) -> Result<Self, Failure> {
        let block = block.ok_or(Failure::Errors(len))?;
        Ok(Self::new(block.data, len, block.bytes))
    }
}
