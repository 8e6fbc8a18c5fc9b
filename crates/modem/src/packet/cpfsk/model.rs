//! What a burst's bits look like: ideal tones at first, then shapes learnt from the burst itself.

use num_complex::Complex32;

use super::baseband::Baseband;
use crate::dsp::complex4::Complex4;
use crate::dsp::solve::solve;

/// The order of the filter that whitens the noise. Its memory must stay within one bit.
pub(super) const WHITENING_ORDER: usize = 3;
/// A pattern borrows this many bits from the others of its level, so that a rare one is not mostly noise.
const BORROWED_BITS: f32 = 60.0;
/// Under the noise's spectrum, so that the whitening filter does not spend itself on empty bands.
const SPECTRUM_FLOOR: f32 = 0.05;

/// The frequency of space and of mark, in radians a sample. Space is the higher.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tones(pub [f32; 2]);

impl Tones {
    pub const fn either_side(deviation: f32) -> Self {
        Self([deviation, -deviation])
    }

    pub fn deviation(self) -> f32 {
        (self.0[0] - self.0[1]) / 2.0
    }

    /// These tones, but no further from `nominal` than any transmitter's: 250 Hz for Bell 202.
    pub fn near(self, nominal: Self) -> Self {
        let limit = nominal.deviation() / 2.0;
        Self([0, 1].map(|level| {
            self.0[level]
                .max(nominal.0[level] - limit)
                .min(nominal.0[level] + limit)
        }))
    }
}

#[derive(Clone)]
pub(super) struct Model {
    /// A bit's four samples when it begins at phase zero, for each [`pattern`] of levels around it.
    pub templates: [Complex4; 8],
    /// The turn of phase over a bit of space, and of mark.
    pub turns: [Complex32; 2],
}

/// The levels before, at and after each bit, as a number.
pub(super) fn patterns(levels: &[bool]) -> Vec<u8> {
    let mut pattern = levels.first().map_or(0, |&level| u8::from(level));
    let following = levels.iter().skip(1).chain(levels.last());
    following
        .map(|&next| {
            pattern = (pattern << 1 | u8::from(next)) & 7;
            pattern
        })
        .collect()
}

impl Model {
    /// Pure tones, with `period` samples to a bit.
    pub fn ideal(Tones(tones): Tones, period: f32) -> Self {
        let shapes = tones.map(|tone| {
            Complex4::from_fn(|sample| Complex32::cis(tone * (period / 2.0 + sample as f32 - 1.5)))
        });
        Self {
            templates: std::array::from_fn(|pattern| shapes[pattern >> 1 & 1]),
            turns: tones.map(|tone| Complex32::cis(tone * period)),
        }
    }

    pub fn energy(&self, pattern: usize) -> f32 {
        self.templates[pattern].norm_sqr().reduce_add()
    }

    /// Replaces the templates by the mean shape of `bits`, each turned back by its carrier's phase.
    /// A bit whose carrier is zero does not count.
    pub fn learn(&mut self, bits: &[Complex4], patterns: &[u8], carriers: &[Complex32]) {
        let (mut sums, mut counts) = ([Complex4::default(); 8], [0.0; 8]);
        for ((bit, &pattern), carrier) in bits.iter().zip(patterns).zip(carriers) {
            sums[usize::from(pattern & 7)] += bit.mul_conj(Complex4::splat(*carrier));
            counts[usize::from(pattern & 7)] += carrier.norm_sqr();
        }

        for pattern in 0..8 {
            let kin = [0, 1, 4, 5].map(|others| others | pattern & 2);
            let kin_sum = kin
                .iter()
                .fold(Complex4::default(), |sum, &kin| sum + sums[kin]);
            let kin_count: f32 = kin.iter().map(|&kin| counts[kin]).sum();
            self.templates[pattern] = (sums[pattern]
                + kin_sum * (BORROWED_BITS / kin_count.max(1.0)))
                * (counts[pattern] + BORROWED_BITS).recip();
        }
    }

    /// What is left of each bit that counts, once the model is taken away.
    pub fn residue(&self, bits: &[Complex4], patterns: &[u8], carriers: &[Complex32]) -> Baseband {
        let mut residue = Baseband {
            re: Vec::with_capacity(4 * bits.len()),
            im: Vec::with_capacity(4 * bits.len()),
        };
        for ((&bit, &pattern), &carrier) in bits.iter().zip(patterns).zip(carriers) {
            if carrier != Complex32::ZERO {
                let left =
                    bit - self.templates[usize::from(pattern & 7)] * Complex4::splat(carrier);
                residue.re.extend(left.re.to_array());
                residue.im.extend(left.im.to_array());
            }
        }
        residue
    }

    /// The signal's energy in a bit, and the power of white noise that would disturb its match as much as is seen.
    pub fn energy_and_noise(
        &self,
        bits: &[Complex4],
        patterns: &[u8],
        carriers: &[Complex32],
    ) -> (f32, f32) {
        let energies: [f32; 8] = std::array::from_fn(|pattern| self.energy(pattern));
        let (mut energy, mut error, mut count) = (0.0, 0.0, 0.0f32);
        for ((bit, &pattern), &carrier) in bits.iter().zip(patterns).zip(carriers) {
            if carrier != Complex32::ZERO {
                let pattern = usize::from(pattern & 7);
                error += (bit.mul_conj(self.templates[pattern]).sum()
                    - carrier * energies[pattern])
                    .norm_sqr();
                energy += energies[pattern];
                count += 1.0;
            }
        }
        (
            energy / count.max(1.0),
            (error / energy).max(f32::MIN_POSITIVE),
        )
    }
}

/// Taps for [`Baseband::filtered`] that flatten the spectrum of `noise`.
pub(super) fn whitening_taps(noise: &Baseband) -> Option<[Complex32; WHITENING_ORDER + 1]> {
    let mut sums = [Complex4::default(); WHITENING_ORDER + 1];
    for at in (0..noise.re.len().saturating_sub(4 + WHITENING_ORDER)).step_by(4) {
        for (lag, sum) in sums.iter_mut().enumerate() {
            *sum += noise.quad(at + lag).mul_conj(noise.quad(at));
        }
    }
    let mut correlations = sums.map(|sum| sum.sum() / sums[0].sum().re);
    // A floor under the spectrum, so that the filter does not spend itself on empty bands.
    correlations[0] *= 1.0 + SPECTRUM_FLOOR;
    let lagged = |row: usize, column: usize| {
        if row >= column {
            correlations[row - column]
        } else {
            correlations[column - row].conj()
        }
    };
    let matrix: [[Complex32; WHITENING_ORDER]; WHITENING_ORDER] =
        std::array::from_fn(|row| std::array::from_fn(|column| lagged(row, column)));
    let predictor = solve(matrix, std::array::from_fn(|row| correlations[row + 1]))?;
    Some(std::array::from_fn(|tap| {
        if tap == WHITENING_ORDER {
            Complex32::ONE
        } else {
            -predictor[WHITENING_ORDER - 1 - tap]
        }
    }))
}
