use std::f64::consts::TAU;

use super::Sample;
use crate::dsp::dot;
use crate::dsp::fir::analytic;
use crate::dsp::resampler::Resampler;

/// The other sideband is suppressed from about 200 Hz up.
const HILBERT_S: f64 = 0.01;

/// How audio is put on a carrier.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Emission {
    /// Frequency modulation of a carrier at full scale, which is on during silence too.
    Fm {
        /// How far audio at full scale moves the carrier.
        deviation_hz: f32,
    },
    /// Upper sideband: a tone of the audio lies that far above the offset.
    Sideband,
}

/// A transmitter: audio in, I and Q out. The output lags by a few milliseconds.
pub struct Modulator {
    emission: Emission,
    rate_hz: f64,
    /// For the audio, or for its analytic signal's two parts.
    resamplers: [Resampler; 2],
    hilbert: (Vec<f32>, Vec<f32>),
    recent: Vec<f32>,
    phase: f64,
}

impl Modulator {
    /// A transmitter from audio at one rate to samples at another.
    pub fn new(emission: Emission, audio_rate_hz: u32, rate_hz: u32) -> Self {
        let (audio_rate_hz, rate_hz) = (audio_rate_hz.max(1), rate_hz.max(1));
        let narrower_hz = f64::from(audio_rate_hz.min(rate_hz));
        let resampler =
            || Resampler::new(audio_rate_hz, rate_hz, 0.4 * narrower_hz, 0.6 * narrower_hz);
        let taps = ((HILBERT_S * f64::from(audio_rate_hz)) as usize + 1).next_multiple_of(8);
        Self {
            emission,
            rate_hz: rate_hz.into(),
            resamplers: [resampler(), resampler()],
            hilbert: analytic(taps, audio_rate_hz.into(), |_| 1.0),
            recent: vec![0.0; taps - 1],
            phase: 0.0,
        }
    }

    /// The samples for the next audio, with the carrier at an offset from the band's centre.
    pub fn push(&mut self, audio: &[f32], offset_hz: f64) -> Vec<Sample> {
        let mut turned = |sample: Sample, hz: f64| {
            self.phase = (self.phase + TAU * hz / self.rate_hz) % TAU;
            sample * Sample::cis(self.phase as f32)
        };
        let mut parts = [Vec::new(), Vec::new()];
        if let Emission::Fm { deviation_hz } = self.emission {
            self.resamplers[0].push(audio, &mut parts[0]);
            let sample =
                |level: &f32| turned(Sample::ONE, offset_hz + f64::from(level * deviation_hz));
            return parts[0].iter().map(sample).collect();
        }
        self.recent.extend_from_slice(audio);
        for (part, taps) in [&self.hilbert.0, &self.hilbert.1].into_iter().enumerate() {
            let windows = self.recent.windows(taps.len());
            let filtered: Vec<f32> = windows.map(|window| dot(window, taps)).collect();
            self.resamplers[part].push(&filtered, &mut parts[part]);
        }
        self.recent.drain(..audio.len());
        let pairs = parts[0].iter().zip(&parts[1]);
        pairs
            .map(|(&re, &im)| turned(Sample::new(re, im), offset_hz))
            .collect()
    }
}
