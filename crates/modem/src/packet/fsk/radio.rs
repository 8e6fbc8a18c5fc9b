//! Undoes the receiver's discriminator. Its audio is the rate at which the radio signal's phase
//! turns, so summing the audio gives that signal back. There an FM click, which is one whole extra
//! turn, vanishes, and each bit's phase is evidence about its neighbours.

use std::f32::consts::PI;
use std::ops::Range;

use wide::f32x4;

use crate::dsp::between;
use crate::dsp::history::History;
use crate::dsp::solve::solve;
use crate::packet::SAMPLES_PER_BIT;
use crate::packet::cpfsk::{Baseband, Tones};
use crate::packet::reading::Reading;

/// The recent audio, unfiltered.
pub(super) struct Discriminated {
    audio: History<f32>,
    audio_samples_per_sample: f64,
}

/// A burst's phase at each baseband sample, in units of one bit's full swing.
pub(super) struct Phase(Vec<f32>);

impl Discriminated {
    pub fn new(audio_samples_per_sample: f64) -> Self {
        Self {
            audio: History::default(),
            audio_samples_per_sample,
        }
    }

    pub fn push(&mut self, audio: &[f32]) {
        self.audio.recent.extend_from_slice(audio);
    }

    pub fn forget_before(&mut self, sample: i64) {
        self.audio
            .forget_before((sample as f64 * self.audio_samples_per_sample) as i64);
    }

    /// `targets` are the levels as ±1, and zero outside the burst.
    pub fn phase(&self, reading: &Reading, targets: &[f32]) -> Option<Phase> {
        let sums = self.sums(reading.samples());
        // Each bit's area is fitted by its level, its neighbours' levels, an offset, and the droop of AC coupling.
        let (mut matrix, mut vector) = ([[0.0; 4]; 4], [0.0; 4]);
        for (three, &instant) in targets
            .windows(3)
            .zip(&reading.instants[1..])
            .filter(|(three, _)| !three.contains(&0.0))
        {
            let (before, after) = (between(&sums, instant - 2.0), between(&sums, instant + 2.0));
            let causes =
                [three[1], three[0] + three[2], 1.0, (before + after) / 2.0].map(f64::from);
            for (row, cause) in causes.iter().enumerate() {
                vector[row] += cause * f64::from(after - before);
                matrix[row]
                    .iter_mut()
                    .zip(causes)
                    .for_each(|(cell, other)| *cell += cause * other);
            }
        }
        let [own, neighbours, offset, droop] = solve(matrix, vector)?.map(|value| value as f32);

        let (scale, mut lost) = ((own + 2.0 * neighbours).recip(), 0.0);
        let restored = sums.iter().map(|sum| {
            lost += (offset + droop * sum) / SAMPLES_PER_BIT as f32;
            (sum - lost) * scale
        });
        scale.is_finite().then(|| Phase(restored.collect()))
    }

    /// The sum of the audio up to each of these baseband samples.
    fn sums(&self, samples: Range<i64>) -> Vec<f32> {
        let position = |sample: i64| sample as f64 * self.audio_samples_per_sample;
        let first = position(samples.start) as i64 - 4;
        let mut sums = self.audio.copy(first..position(samples.end) as i64 + 4);
        let mean = sums.iter().sum::<f32>() / sums.len() as f32;
        let mut sum = 0.0;
        for value in &mut sums {
            sum += *value - mean;
            *value = sum;
        }
        // A sum up to a sample reaches half a sample past it.
        samples
            .map(|sample| between(&sums, (position(sample) - first as f64 - 0.5) as f32))
            .collect()
    }
}

impl Phase {
    /// The radio signal and its tones, if its modulation index is `index`.
    pub fn signal(&self, index: f32) -> (Baseband, Tones) {
        let radians_per_swing = PI * index;
        let mut baseband = Baseband::default();
        for &phases in self.0.as_chunks::<4>().0 {
            let (sin, cos) = (f32x4::from(phases) * -radians_per_swing).sin_cos();
            baseband.re.extend(cos.to_array());
            baseband.im.extend(sin.to_array());
        }
        (
            baseband,
            Tones::either_side(radians_per_swing / SAMPLES_PER_BIT as f32),
        )
    }
}
