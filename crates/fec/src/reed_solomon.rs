//! Reed-Solomon codes over GF(256): Berlekamp-Massey with erasures, Chien's search and Forney's
//! formula (R. Blahut, "Algebraic Codes for Data Transmission", chapter 7).

use alloc::vec;
use alloc::vec::Vec;

use crate::galois::{Field, ORDER};

static CCSDS_FIELD: Field = Field::new(0x187);
static COMMON_FIELD: Field = Field::new(0x11D);

/// Erasures are tried only while random bytes would pass as a codeword less often than this.
const MAX_FALSE_CHANCE: f64 = 3e-8;

/// A code of 255 bytes: the data, then the parity. A shorter block is read as if zeros stood before it.
#[derive(Clone, Copy, Debug)]
pub struct ReedSolomon {
    field: &'static Field,
    /// Root `j` of the generator is the primitive element to the power `step * (first_root + j)`.
    first_root: usize,
    step: usize,
    parity_len: usize,
}

impl ReedSolomon {
    /// The longest block.
    pub const BLOCK_LEN: usize = ORDER;

    /// The (255,223) code of CCSDS 131.0-B, in the conventional basis.
    pub const CCSDS: Self = Self {
        field: &CCSDS_FIELD,
        first_root: 112,
        step: 11,
        parity_len: 32,
    };

    /// A code modulo x⁸ + x⁴ + x³ + x² + 1, whose generator has consecutive roots from α^`first_root`.
    pub const fn new(first_root: u8, parity_len: u8) -> Self {
        Self {
            field: &COMMON_FIELD,
            first_root: first_root as usize,
            step: 1,
            parity_len: parity_len as usize,
        }
    }

    /// How many parity bytes a block has.
    pub const fn parity_len(&self) -> usize {
        self.parity_len
    }

    /// The parity bytes for `data`.
    pub fn parity(&self, data: &[u8]) -> Vec<u8> {
        let generator = self.product(self.roots());
        let mut remainder = vec![0; self.parity_len + 1];
        for &byte in data {
            let feedback = byte ^ remainder[0];
            for at in 0..self.parity_len {
                remainder[at] = remainder[at + 1] ^ self.field.mul(feedback, generator[at + 1]);
            }
        }
        remainder.pop();
        remainder
    }

    /// Corrects `block` in place, and returns how many bytes changed. `erasures` are the places of
    /// bytes that are not to be trusted: an error costs two parity bytes, and an erasure one.
    pub fn correct(&self, block: &mut [u8], erasures: &[usize]) -> Option<usize> {
        let syndromes = self.syndromes(block)?;
        if erasures.len() > self.parity_len || erasures.iter().any(|&place| place >= block.len()) {
            return None;
        }
        let locator = self.locator(&syndromes, block.len(), erasures)?;
        self.apply(block, &syndromes, &locator)
    }

    /// As [`correct`](Self::correct), but erases ever more of the least reliable bytes until the block
    /// decodes (G. Forney, "Generalized Minimum Distance Decoding", 1966).
    pub fn correct_soft(&self, block: &mut [u8], reliabilities: &[f32]) -> Option<usize> {
        let syndromes = self.syndromes(block)?;
        if let Some(locator) = self.locator(&syndromes, block.len(), &[])
            && let Some(changed) = self.apply(block, &syndromes, &locator)
        {
            return Some(changed);
        }
        let len = block.len();
        // Positive floats sort as their bits do.
        let mut weakest: Vec<(u32, usize)> = reliabilities
            .iter()
            .map(|size| size.abs().to_bits())
            .zip(0..len)
            .collect();
        weakest.sort_unstable();
        let weakest: Vec<usize> = weakest.into_iter().map(|(_, place)| place).collect();
        (2..self.parity_len.min(weakest.len()))
            .step_by(2)
            .find_map(|count| {
                let locator = self.locator(&syndromes, len, &weakest[..count])?;
                let is_safe =
                    self.false_chance(len, count, locator.len() - 1 - count) < MAX_FALSE_CHANCE;
                is_safe.then(|| self.apply(block, &syndromes, &locator))?
            })
    }

    /// The chance that random bytes lie within this many errors of a codeword, beside the erasures.
    fn false_chance(&self, len: usize, erasures: usize, errors: usize) -> f64 {
        let patterns = (0..errors).map(|n| (len - erasures - n) as f64 * 255.0 / (n + 1) as f64);
        (erasures..self.parity_len).fold(patterns.product(), |chance, _| chance / 256.0)
    }

    fn roots(&self) -> impl Iterator<Item = u8> {
        (0..self.parity_len).map(|j| self.field.power(self.step * (self.first_root + j)))
    }

    /// The product of (1 + `factor` x), lowest power first.
    fn product(&self, factors: impl Iterator<Item = u8>) -> Vec<u8> {
        let mut product = vec![1];
        for factor in factors {
            product.push(0);
            for at in (1..product.len()).rev() {
                product[at] ^= self.field.mul(product[at - 1], factor);
            }
        }
        product
    }

    /// `None` if no block has this length.
    fn syndromes(&self, block: &[u8]) -> Option<Vec<u8>> {
        if !(self.parity_len + 1..=ORDER).contains(&block.len()) {
            return None;
        }
        let roots: Vec<u8> = self.roots().collect();
        let mut syndromes = vec![0; self.parity_len];
        for &byte in block {
            for (syndrome, &root) in syndromes.iter_mut().zip(&roots) {
                *syndrome = self.field.mul(*syndrome, root) ^ byte;
            }
        }
        Some(syndromes)
    }

    /// The power of the primitive element that stands for a place in a block.
    fn exponent(&self, place: usize, len: usize) -> usize {
        self.step * (len - 1 - place) % ORDER
    }

    /// Corrects the errors that `locator` describes, if they lie in the block.
    fn apply(&self, block: &mut [u8], syndromes: &[u8], locator: &[u8]) -> Option<usize> {
        let (field, len, degree) = (self.field, block.len(), locator.len() - 1);
        let exponent = |place: usize| self.exponent(place, len);
        let inverse = |place: usize| field.power(ORDER - exponent(place));
        let values = field.evaluate_along(locator, ORDER - self.step, len);
        let places: Vec<usize> = (0..len)
            .filter(|place| values[len - 1 - place] == 0)
            .collect();
        if places.len() != degree {
            return None;
        }
        let evaluator: Vec<u8> = (0..degree)
            .map(|power| self.convolved(locator, syndromes, power))
            .collect();
        let derivative: Vec<u8> = (1..=degree)
            .map(|power| if power % 2 == 1 { locator[power] } else { 0 })
            .collect();
        let value = |place: usize| {
            let scale = field.power(exponent(place) * (2 * ORDER + 1 - self.first_root));
            let above = field.mul(scale, field.evaluate(&evaluator, inverse(place)));
            let below = field.evaluate(&derivative, inverse(place));
            (below != 0).then(|| (place, field.div(above, below)))
        };
        let errors: Vec<(usize, u8)> = places.into_iter().map(value).collect::<Option<_>>()?;
        errors
            .iter()
            .for_each(|&(place, value)| block[place] ^= value);
        Some(errors.iter().filter(|(_, value)| *value != 0).count())
    }

    /// Berlekamp-Massey, starting from the erasures' locator.
    fn locator(&self, syndromes: &[u8], len: usize, erasures: &[usize]) -> Option<Vec<u8>> {
        let mut locator = self.product(
            erasures
                .iter()
                .map(|&place| self.field.power(self.exponent(place, len))),
        );
        let erasures = erasures.len();
        locator.resize(self.parity_len + 1, 0);
        let (mut previous, mut degree) = (locator.clone(), erasures);
        for step in erasures..self.parity_len {
            previous.pop();
            previous.insert(0, 0);
            let discrepancy = self.convolved(&locator[..=degree], syndromes, step);
            if discrepancy == 0 {
                continue;
            }
            let lengthens = 2 * degree <= step + erasures;
            for (term, earlier) in locator[..=step + 1].iter_mut().zip(&mut previous) {
                let next = *term ^ self.field.mul(discrepancy, *earlier);
                if lengthens {
                    *earlier = self.field.div(*term, discrepancy);
                }
                *term = next;
            }
            if lengthens {
                degree = step + 1 + erasures - degree;
            }
        }
        locator.truncate(degree + 1);
        (2 * degree <= self.parity_len + erasures && locator[degree] != 0).then_some(locator)
    }

    /// One coefficient of the product of two polynomials.
    fn convolved(&self, a: &[u8], b: &[u8], power: usize) -> u8 {
        let terms = a.iter().zip(b[..=power].iter().rev());
        terms.fold(0, |sum, (&a, &b)| sum ^ self.field.mul(a, b))
    }
}
