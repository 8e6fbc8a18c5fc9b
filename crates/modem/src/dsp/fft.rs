//! Fourier transforms whose length is a power of two.

use std::sync::OnceLock;

use num_complex::Complex32;
use rustfft::algorithm::Radix4;
use rustfft::{Fft, FftDirection};

/// Transforms in place. Each length is planned once.
pub(crate) fn forward(values: &mut [Complex32]) {
    static PLANS: [OnceLock<Radix4<f32>>; 32] = [const { OnceLock::new() }; 32];
    let plan = || Radix4::new(values.len(), FftDirection::Forward);
    PLANS[values.len().ilog2() as usize]
        .get_or_init(plan)
        .process(values);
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

/// The bin with the most power among `bins`, which have a neighbour on each side.
pub(crate) fn strongest(powers: &[f32], bins: std::ops::Range<usize>) -> usize {
    bins.clone().fold(bins.start, |best, bin| {
        if powers[bin] > powers[best] {
            bin
        } else {
            best
        }
    })
}

/// Where between its neighbours a peak lies, by a parabola through the three.
pub(crate) fn peak_offset(powers: &[f32], bin: usize) -> f32 {
    let [before, peak, after] = [bin - 1, bin, bin + 1].map(|bin| powers[bin].sqrt());
    ((after - before) / (2.0 * (2.0 * peak - before - after)).max(f32::MIN_POSITIVE))
        .clamp(-0.5, 0.5)
}
