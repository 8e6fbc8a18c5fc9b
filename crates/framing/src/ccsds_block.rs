//! A Reed-Solomon codeblock as CCSDS 131.0-B has it, which most framings here borrow.

use beaconscope_fec::scrambler::Sequence;
use beaconscope_fec::{ReedSolomon, dual_basis};

use crate::encoded::Encoder;
use crate::{SpanKind, Step, bits};

pub(crate) const PARITY_LEN: usize = ReedSolomon::CCSDS.parity_len();
pub(crate) const MAX_DATA_LEN: usize = ReedSolomon::BLOCK_LEN - PARITY_LEN;

#[derive(Clone, Copy)]
pub(crate) struct Codeblock {
    pub dual_basis: bool,
    pub randomised: bool,
    /// How many codewords are interleaved, byte by byte.
    pub depth: usize,
}

/// A block's data, and how many of its bytes the code changed.
pub(crate) struct Corrected {
    pub data: Vec<u8>,
    pub bytes: u32,
}

impl Codeblock {
    pub const CONVENTIONAL: Self = Self {
        dual_basis: false,
        randomised: true,
        depth: 1,
    };
    pub const DUAL: Self = Self {
        dual_basis: true,
        ..Self::CONVENTIONAL
    };
    pub const UNRANDOMISED: Self = Self {
        randomised: false,
        ..Self::CONVENTIONAL
    };

    /// The data, whose length is a multiple of the depth, and then the parity.
    pub fn encode(self, data: &[u8], out: &mut Encoder) -> Vec<u8> {
        let parities: Vec<Vec<u8>> = (0..self.depth)
            .map(|first| ReedSolomon::CCSDS.parity(&self.codeword(data, first)))
            .collect();
        let parity = (0..PARITY_LEN * self.depth)
            .map(|at| self.on_air(parities[at % self.depth][at / self.depth]));
        let mut block: Vec<u8> = data.iter().copied().chain(parity).collect();
        out.show_in_place(Step::ReedSolomon, bits::of(&block), SpanKind::Parity);
        if self.randomised {
            Sequence::CCSDS.apply(&mut block);
            out.show_in_place(Step::Randomiser, bits::of(&block), SpanKind::Parity);
        }
        block
    }

    /// Decodes a block whose length is certain.
    pub fn decode(self, llrs: &[f32]) -> Option<Corrected> {
        let (heard, block) = self.correct(llrs)?;
        Some(self.corrected(&heard, block))
    }

    /// Decodes one codeword that may be up to 16 bytes shorter than `llrs`.
    ///
    /// The code is cyclic, so a short codeword with zeros after it is a codeword too, and a decoder
    /// "corrects" whatever followed it to zeros. Zeros that the signal clearly denies are cut off.
    pub fn decode_at_most(self, llrs: &[f32]) -> Option<Corrected> {
        self.decode_and_cut(llrs, 1)
    }

    /// The same where a header has clearly said the length. One block in 256 ends in a zero, and
    /// noise that spoils that byte is far likelier than a length that is one too high.
    pub fn decode_announced(self, llrs: &[f32]) -> Option<Corrected> {
        self.decode_and_cut(llrs, 2)
    }

    fn decode_and_cut(self, llrs: &[f32], least_cut: usize) -> Option<Corrected> {
        /// Real parity ends in this many zeros once in four billion blocks.
        const SURE_ZEROS: usize = 4;
        let (heard, mut block) = self.correct(llrs)?;
        let zeros = block.iter().rev().take_while(|&&byte| byte == 0).count();
        let first_zero = (block.len() - zeros).max(PARITY_LEN + 1);
        let is_denied = |&at: &usize| {
            cost(&llrs[8 * at..], heard[at]) > 0.7 * bits::mean_size(llrs)
                || (heard[at] != 0 && block.len() - at >= SURE_ZEROS)
        };
        // An empty block has zeros throughout, among which an error says nothing of its end.
        if zeros < PARITY_LEN {
            block.truncate(
                (first_zero..=block.len() - least_cut)
                    .find(is_denied)
                    .unwrap_or(block.len()),
            );
        }
        Some(self.corrected(&heard, block))
    }

    /// The block as heard and as corrected, both without the randomiser.
    fn correct(self, llrs: &[f32]) -> Option<(Vec<u8>, Vec<u8>)> {
        let (mut heard, reliabilities) = (bits::decide(llrs), bits::reliabilities(llrs));
        let randomise = |bytes: &mut [u8]| self.randomised.then(|| Sequence::CCSDS.apply(bytes));
        randomise(&mut heard);
        let mut block = heard.clone();
        for first in 0..self.depth {
            let mut codeword = self.codeword(&heard, first);
            let own = Vec::from_iter(
                reliabilities
                    .iter()
                    .copied()
                    .skip(first)
                    .step_by(self.depth),
            );
            ReedSolomon::CCSDS.correct_soft(&mut codeword, &own)?;
            for (byte, element) in block
                .iter_mut()
                .skip(first)
                .step_by(self.depth)
                .zip(codeword)
            {
                *byte = self.on_air(element);
            }
        }
        // Sparse data lies near a constant codeword at any length, but differs from it more surely than noise would.
        let mean = bits::mean_size(llrs);
        let is_denied = |at: usize| cost(&llrs[8 * at..], heard[at] ^ block[at]) > 0.7 * mean;
        if is_constant(&block) && (0..block.len()).any(is_denied) {
            return None;
        }
        // Silence, idle patterns and randomised zeros that are out of step are codewords too.
        let mut sent = block.clone();
        randomise(&mut sent);
        let is_idle = is_constant(&sent) || (is_randomiser(&sent) && !is_constant(&block));
        (!is_idle).then_some((heard, block))
    }

    fn corrected(self, heard: &[u8], mut block: Vec<u8>) -> Corrected {
        let bytes = block.iter().zip(heard).filter(|(a, b)| a != b).count() as u32;
        block.truncate(block.len() - PARITY_LEN * self.depth);
        Corrected { data: block, bytes }
    }

    fn codeword(self, block: &[u8], first: usize) -> Vec<u8> {
        let own = block.iter().copied().skip(first).step_by(self.depth);
        match self.dual_basis {
            true => own.map(dual_basis::to_conventional).collect(),
            false => own.collect(),
        }
    }

    fn on_air(self, element: u8) -> u8 {
        match self.dual_basis {
            true => dual_basis::from_conventional(element),
            false => element,
        }
    }
}

fn is_constant(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == bytes[0])
}

/// The cost of inverting these bits of the byte that `llrs` begin with.
fn cost(llrs: &[f32], inverted: u8) -> f32 {
    let bits = bits::of_word(inverted.into(), 8).zip(llrs);
    bits.map(|(bit, llr)| f32::from(bit) * llr.abs()).sum()
}

/// Whether the bytes are the randomiser's sequence from any point on, XORed with any one byte.
fn is_randomiser(bytes: &[u8]) -> bool {
    let changes: Vec<u8> = bytes.windows(2).map(|pair| pair[0] ^ pair[1]).collect();
    Sequence::CCSDS.could_give(bits::of(&changes))
}
