//! Fourier transforms whose length is a power of two, from 16 up.
//!
//! The searches for clocks and carriers do little else, so these use SIMD on every target: four
//! interleaved quarters are transformed side by side, and then joined (Cooley and Tukey, 1965).

use std::f64::consts::TAU;
use std::sync::OnceLock;

use num_complex::{Complex32, Complex64};

use super::complex4::Complex4;

struct Plan {
    /// For the transform of a quarter.
    twiddles: Vec<Complex4>,
    /// For joining the quarters, one to a lane.
    joins: Vec<Complex4>,
}

impl Plan {
    fn new(len: usize) -> Self {
        let root = |power: usize| {
            let root = Complex64::cis(-TAU * power as f64 / len as f64);
            Complex32::new(root.re as f32, root.im as f32)
        };
        Self {
            twiddles: (0..len / 8)
                .map(|at| Complex4::splat(root(4 * at)))
                .collect(),
            joins: (0..len / 4)
                .map(|bin| Complex4::from_fn(|lane| root(lane * bin)))
                .collect(),
        }
    }
}

/// Transforms in place. Each length is planned once.
pub(crate) fn forward(values: &mut [Complex32]) {
    static PLANS: [OnceLock<Plan>; 32] = [const { OnceLock::new() }; 32];
    let plan = PLANS[values.len().ilog2() as usize].get_or_init(|| Plan::new(values.len()));
    let fours = values.as_chunks::<4>().0;
    let (len, shift) = (fours.len(), u32::BITS - fours.len().ilog2());
    let gather = |at: u32| {
        let four = &fours[(at.reverse_bits() >> shift) as usize];
        Complex4::from_fn(|lane| four[lane])
    };
    let mut quarters: Vec<Complex4> = (0..len as u32).map(gather).collect();

    let mut size = 1;
    if len.ilog2() % 2 == 1 {
        for [a, b] in quarters.as_chunks_mut().0 {
            (*a, *b) = (*a + *b, *a - *b);
        }
        size = 2;
    }
    // Two stages of radix 2 at a time.
    while size < len {
        let step = len / (4 * size);
        for block in quarters.chunks_exact_mut(4 * size) {
            let (low, high) = block.split_at_mut(2 * size);
            let ((a, b), (c, d)) = (low.split_at_mut(size), high.split_at_mut(size));
            for (at, (((a, b), c), d)) in a.iter_mut().zip(b).zip(c).zip(d).enumerate() {
                let (inner, outer) = (plan.twiddles[2 * at * step], plan.twiddles[at * step]);
                let (second, fourth) = (*b * inner, *d * inner);
                [*a, *b, *c, *d] =
                    butterfly(*a, second, (*c + fourth) * outer, (*c - fourth) * outer);
            }
        }
        size *= 4;
    }

    let runs = quarters
        .as_chunks::<4>()
        .0
        .iter()
        .zip(plan.joins.as_chunks::<4>().0);
    for (run, (bins, joins)) in runs.enumerate() {
        let [a, b, c, d] = Complex4::transpose([0, 1, 2, 3].map(|at| bins[at] * joins[at]));
        for (quarter, bins) in butterfly(a, c, b + d, b - d).iter().enumerate() {
            values[quarter * len + 4 * run..][..4]
                .copy_from_slice(&[0, 1, 2, 3].map(|lane| bins.lane(lane)));
        }
    }
}

/// The four outputs of radix 4, from the even inputs and the sum and difference of the odd ones.
#[inline(always)]
fn butterfly(a: Complex4, b: Complex4, sum: Complex4, difference: Complex4) -> [Complex4; 4] {
    let turned = Complex4 {
        re: difference.im,
        im: -difference.re,
    };
    [a + b + sum, a - b + turned, a + b - sum, a - b - turned]
}

/// The power at each frequency of `values` padded with zeros to `len`, from the most negative
/// frequency up, so that zero is at `len / 2`.
pub(crate) fn powers(mut values: Vec<Complex32>, len: usize) -> Vec<f32> {
    values.resize(len, Complex32::ZERO);
    forward(&mut values);
    let (positive, negative) = values.split_at(len / 2);
    negative
        .iter()
        .chain(positive)
        .map(Complex32::norm_sqr)
        .collect()
}

/// As [`powers`] padded to twice `len`, at half the work: a line midway between two bins is in
/// opposite phase in them, so their difference stands for the bin between.
pub(crate) fn interpolated_powers(mut values: Vec<Complex32>, len: usize) -> Vec<f32> {
    values.resize(len, Complex32::ZERO);
    forward(&mut values);
    values.rotate_left(len / 2);
    values.push(values[0]);
    let both = |pair: &[Complex32]| [pair[0].norm_sqr(), (pair[0] - pair[1]).norm_sqr() / 2.0];
    values
        .windows(2)
        .map(both)
        .collect::<Vec<_>>()
        .into_flattened()
}

/// The bin with the most power among `bins`, which have a neighbour on each side. Powers sort as their bits do.
pub(crate) fn strongest(powers: &[f32], bins: std::ops::Range<usize>) -> usize {
    let most = powers[bins.clone()]
        .iter()
        .fold(0, |most, power| power.to_bits().max(most));
    let found = bins.clone().find(|&bin| powers[bin].to_bits() == most);
    found.unwrap_or(bins.start)
}

/// Where between its neighbours a peak lies, by a parabola through the three.
pub(crate) fn peak_offset(powers: &[f32], bin: usize) -> f32 {
    let [before, peak, after] = [bin - 1, bin, bin + 1].map(|bin| powers[bin].sqrt());
    ((after - before) / (2.0 * (2.0 * peak - before - after)).max(f32::MIN_POSITIVE))
        .clamp(-0.5, 0.5)
}

#[cfg(test)]
mod tests {
    use rustfft::{Fft, FftDirection, algorithm::Radix4};

    use super::*;

    #[test]
    fn agrees_with_rustfft() {
        let mut random = fastrand::Rng::with_seed(1);
        for len in [16, 32, 64, 128, 2048] {
            let mut ours: Vec<Complex32> = (0..len)
                .map(|_| Complex32::new(random.f32(), random.f32()))
                .collect();
            let mut theirs = ours.clone();
            forward(&mut ours);
            Radix4::new(len, FftDirection::Forward).process(&mut theirs);
            assert!(
                ours.iter().zip(theirs).all(|(a, b)| (a - b).norm() < 1e-3),
                "{len}"
            );
        }
    }
}
