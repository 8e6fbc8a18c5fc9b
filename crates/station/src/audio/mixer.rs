//! Several channels as one, for meters, pictures of the sound, and recordings.

use crate::meter::Pair;

/// Channels that correlate below this are one signal wired in opposite phase.
const OPPOSITE_CORRELATION: f32 = -0.5;
/// The correlation is taken over about this many samples.
const MEMORY_SAMPLES: f64 = 8192.0;

/// Mixes channels so that opposite phases do not cancel. It takes chunks of any size.
#[derive(Clone, Default)]
pub struct Mixer {
    /// For each channel after the first: how it compares with the mix, and whether it is inverted.
    channels: Vec<(Pair, bool)>,
}

impl Mixer {
    /// The mean of the channels, each in the phase of the first, and as long as the first.
    pub fn mix(&mut self, planes: &[impl AsRef<[f32]>]) -> Vec<f32> {
        let Some((first, others)) = planes.split_first() else {
            return Vec::new();
        };
        let share = 1.0 / planes.len() as f32;
        let mut mixed: Vec<f32> = first.as_ref().iter().map(|sample| sample * share).collect();
        self.channels.resize(others.len(), Default::default());
        for (plane, (pair, inverted)) in others.iter().zip(&mut self.channels) {
            let length = plane.as_ref().len().min(mixed.len());
            let plane = &plane.as_ref()[..length];
            let kept = (-(length as f64) / MEMORY_SAMPLES).exp();
            *pair = pair.scaled(kept).plus(Pair::of(&mixed[..length], plane));
            // Between the two thresholds the phase stays, so that noise does not flip it.
            let threshold = if *inverted {
                -OPPOSITE_CORRELATION
            } else {
                OPPOSITE_CORRELATION
            };
            *inverted = pair.correlation() < threshold;
            let gain = if *inverted { -share } else { share };
            for (sum, sample) in mixed.iter_mut().zip(plane) {
                *sum += sample * gain;
            }
        }
        mixed
    }
}
