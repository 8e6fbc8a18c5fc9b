//! Signal processing that several modes share.

pub(crate) mod fir;
pub(crate) mod resampler;

use wide::f32x4;

/// The four samples from `at` on.
#[inline(always)]
pub(crate) fn quad(samples: &[f32], at: usize) -> f32x4 {
    let four = &samples[at..at + 4];
    f32x4::from([four[0], four[1], four[2], four[3]])
}

/// The dot product of two slices whose length is a multiple of 8.
#[inline]
pub(crate) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let (mut even, mut odd) = (f32x4::ZERO, f32x4::ZERO);
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        even += quad(a, 0) * quad(b, 0);
        odd += quad(a, 4) * quad(b, 4);
    }
    (even + odd).reduce_add()
}

pub(crate) fn power_to_db(ratio: f32) -> f32 {
    10.0 * ratio.log10()
}
