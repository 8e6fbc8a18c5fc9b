//! Measurements of audio for the person listening: level, waterfall, overview and diagnosis.

mod band;
mod diagnosis;
mod finding;
mod overview;
mod propriety;
mod spectrogram;

use serde::{Deserialize, Serialize};

pub use band::{BandSpectrogram, WholeWaterfall};
pub use diagnosis::Diagnosis;
pub(crate) use diagnosis::Evidence;
pub use finding::Finding;
pub(crate) use finding::{Listening, round_baud};
pub use overview::Overview;
pub(crate) use propriety::Propriety;
pub use spectrogram::{Rows, Spectrogram};

/// A converter at the end of its range, allowing for 8-bit and µ-law files, which stop short of 1.
const FULL_SCALE: f32 = 0.98;
/// Stands for digital silence, which has no level in dB.
const SILENCE_DB: f32 = -120.0;
/// Independent running sums, which lets the compiler use SIMD without reordering additions.
const LANES: usize = 8;

/// How loud a stretch of audio is, in dB relative to full scale.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Level {
    /// The root mean square, without any DC offset. Silence is -120.
    pub rms_db: f32,
    /// The largest sample. Silence is -120.
    pub peak_db: f32,
    /// Whether the audio stays at full scale, rather than merely touching it.
    pub clipped: bool,
}

impl Default for Level {
    fn default() -> Self {
        Self::of(&[])
    }
}

impl Level {
    /// Measures `samples`.
    pub fn of(samples: &[f32]) -> Self {
        /// Noise with 10 dB of headroom reaches full scale this often, which does no harm.
        const HARMLESS_SHARE: f32 = 0.002;
        let peak = samples
            .iter()
            .fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
        Self {
            rms_db: decibels(variance(samples)),
            peak_db: decibels(peak * peak),
            clipped: at_full_scale(samples) as f32 > HARMLESS_SHARE * samples.len() as f32,
        }
    }
}

fn decibels(power: f32) -> f32 {
    (10.0 * power.log10()).max(SILENCE_DB)
}

fn at_full_scale(samples: &[f32]) -> usize {
    samples
        .iter()
        .filter(|sample| sample.abs() >= FULL_SCALE)
        .count()
}

/// The sum of `term` over the pairs of samples.
fn sum(a: &[f32], b: &[f32], term: impl Fn(f32, f32) -> f32) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += term(a[lane], b[lane]);
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| term(*a, *b));
    sums.into_iter().chain(rest).sum()
}

/// Taken about the first sample, so that a constant input gives exactly that constant.
fn mean(samples: &[f32]) -> f32 {
    let first = samples.first().copied().unwrap_or(0.0);
    first + sum(samples, samples, |sample, _| sample - first) / samples.len().max(1) as f32
}

fn variance(samples: &[f32]) -> f32 {
    let mean = mean(samples);
    sum(samples, samples, |sample, _| {
        (sample - mean) * (sample - mean)
    }) / samples.len().max(1) as f32
}

/// The energies of two channels and their product, without DC.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pair {
    first: f64,
    second: f64,
    product: f64,
}

impl Pair {
    pub fn of(first: &[f32], second: &[f32]) -> Self {
        let (first_mean, second_mean) = (mean(first), mean(second));
        let total = |a, a_mean: f32, b, b_mean: f32| {
            f64::from(sum(a, b, |a, b| (a - a_mean) * (b - b_mean)))
        };
        Self {
            first: total(first, first_mean, first, first_mean),
            second: total(second, second_mean, second, second_mean),
            product: total(first, first_mean, second, second_mean),
        }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            first: self.first + other.first,
            second: self.second + other.second,
            product: self.product + other.product,
        }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self {
            first: self.first * factor,
            second: self.second * factor,
            product: self.product * factor,
        }
    }

    /// From -1 to 1, and 0 if either is silent.
    pub fn correlation(self) -> f32 {
        let scale = (self.first * self.second).sqrt();
        if scale > 0.0 {
            (self.product / scale) as f32
        } else {
            0.0
        }
    }
}
