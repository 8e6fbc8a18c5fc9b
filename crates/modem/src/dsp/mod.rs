//! Signal processing that several modes share.

pub(crate) mod complex4;
pub(crate) mod fft;
pub(crate) mod fir;
pub(crate) mod history;
pub(crate) mod limiter;
pub(crate) mod resampler;
pub(crate) mod solve;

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
    partial_dot(a, b).reduce_add()
}

/// The same, before its lanes are added.
#[inline(always)]
pub(crate) fn partial_dot(a: &[f32], b: &[f32]) -> f32x4 {
    let (mut even, mut odd) = (f32x4::ZERO, f32x4::ZERO);
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        even += quad(a, 0) * quad(b, 0);
        odd += quad(a, 4) * quad(b, 4);
    }
    even + odd
}

/// The sum of the lanes of each of four vectors, which costs little more than that of one.
#[inline(always)]
pub(crate) fn lane_sums([a, b, c, d]: [f32x4; 4]) -> f32x4 {
    let pair = |a: f32x4, b: f32x4| a.interleave_low(b) + a.interleave_high(b);
    pair(pair(a, c), pair(b, d))
}

pub(crate) fn power_to_db(ratio: f32) -> f32 {
    10.0 * ratio.log10()
}

/// The weights that give a value `fraction` of the way from the second of four samples to the third.
#[inline(always)]
pub(crate) fn cubic_weights(fraction: f32) -> f32x4 {
    let x = f32x4::splat(fraction);
    let roots = [
        [0.0, -1.0, -1.0, -1.0],
        [1.0, 1.0, 0.0, 0.0],
        [2.0, 2.0, 2.0, 1.0],
    ]
    .map(f32x4::from);
    (x - roots[0])
        * (x - roots[1])
        * (x - roots[2])
        * f32x4::from([-1.0 / 6.0, 0.5, -0.5, 1.0 / 6.0])
}

/// The four values from `position` on, which may lie between samples.
#[inline(always)]
pub(crate) fn quad_between(samples: &[f32], position: f32) -> f32x4 {
    let whole = position as i32;
    let weights = cubic_weights(position - whole as f32).to_array();
    let near = &samples[whole as usize - 1..][..7];
    (quad(near, 0) * weights[0] + quad(near, 1) * weights[1])
        + (quad(near, 2) * weights[2] + quad(near, 3) * weights[3])
}

/// The value at `position`, which may lie between samples.
#[inline(always)]
pub(crate) fn between(samples: &[f32], position: f32) -> f32 {
    let whole = position as i32;
    (quad(samples, whole as usize - 1) * cubic_weights(position - whole as f32)).reduce_add()
}

/// The mean of the values within `reach` of each.
pub(crate) fn moving_mean(values: &[f32], reach: usize) -> Vec<f32> {
    let mut sum = 0.0;
    let mut sums = vec![0.0];
    sums.extend(values.iter().map(|&value| {
        sum += f64::from(value);
        sum
    }));
    let mean = |at: usize| {
        let (from, to) = (at.saturating_sub(reach), (at + reach + 1).min(values.len()));
        (sums[to] - sums[from]) as f32 / (to - from) as i32 as f32
    };
    (0..values.len()).map(mean).collect()
}

pub(crate) fn upper_quartile(values: &[f32]) -> f32 {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f32::total_cmp);
    sorted
        .get(values.len() * 3 / 4)
        .copied()
        .unwrap_or_default()
}
