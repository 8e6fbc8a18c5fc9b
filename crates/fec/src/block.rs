//! Short systematic block codes, decoded by maximum likelihood: every codeword is tried.

use alloc::vec;
use alloc::vec::Vec;

/// A code in which each parity bit is the XOR of the data bits under a mask.
#[derive(Clone, Copy, Debug)]
pub struct BlockCode {
    data_bits: usize,
    masks: &'static [u16],
}

impl BlockCode {
    /// The extended Golay (24,12) code, as GomSpace's radios use it.
    pub const GOLAY: Self = Self {
        data_bits: 12,
        masks: &[
            0x8ED, 0x1DB, 0x3B5, 0x769, 0xED1, 0xDA3, 0xB47, 0x68F, 0xD1D, 0xA3B, 0x477, 0xFFE,
        ],
    };
    /// The shortened Hamming (12,8) code of Mobitex.
    pub const HAMMING_12_8: Self = Self {
        data_bits: 8,
        masks: &[0xEC, 0xD3, 0xBA, 0x75],
    };
    /// The Hamming (7,4) code of IL2P.
    pub const HAMMING_7_4: Self = Self {
        data_bits: 4,
        masks: &[0b0111, 0b1011, 0b1101],
    };

    /// The parity bits of `data`, the first one highest.
    pub fn parity(&self, data: u16) -> u16 {
        let append = |parity, mask: &u16| parity << 1 | ((data & mask).count_ones() & 1) as u16;
        self.masks.iter().fold(0, append)
    }

    /// The likeliest data for these LLRs, highest bit first, and its cost: the sum of the sizes of the
    /// LLRs that it contradicts. Bits that are missing count as unknown.
    pub fn decode(&self, data: &[f32], parity: &[f32]) -> (u16, f32) {
        let (data_costs, parity_costs) =
            (costs(data, self.data_bits), costs(parity, self.masks.len()));
        let rows: Vec<u16> = (0..self.data_bits)
            .map(|bit| self.parity(1 << bit))
            .collect();
        let (mut word, mut check) = (0, 0);
        let mut best = (0, data_costs[0] + parity_costs[0]);
        // In Gray code one data bit changes at each step, and so the parity changes by one row.
        for step in 1..1u16 << self.data_bits {
            let bit = step.trailing_zeros();
            (word, check) = (word ^ 1 << bit, check ^ rows[bit as usize]);
            let cost = data_costs[usize::from(word)] + parity_costs[usize::from(check)];
            if cost < best.1 {
                best = (word, cost);
            }
        }
        best
    }
}

/// The cost of each value of `bits` bits.
fn costs(llrs: &[f32], bits: usize) -> Vec<f32> {
    let mut costs = vec![0.0; 1 << bits];
    for bit in 0..bits {
        let llr = llrs.get(bits - 1 - bit).copied().unwrap_or_default();
        let (zeros, ones) = costs.split_at_mut(1 << bit);
        for (zero, one) in zeros.iter_mut().zip(ones) {
            (*zero, *one) = (*zero + llr.max(0.0), *zero + (-llr).max(0.0));
        }
    }
    costs
}
