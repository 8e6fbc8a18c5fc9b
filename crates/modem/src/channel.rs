use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::dsp::resampler::Resampler;
use crate::dsp::{dot, fir};
use crate::packet::{MARK_HZ, SPACE_HZ};
use crate::{SAMPLE_RATES_HZ, SNR_BANDWIDTH_HZ};

/// Long enough to shape and shift everything above 300 Hz.
const FILTER_S: f64 = 0.01;
/// Emphasis networks are flat outside this band.
const TILT_BAND_HZ: (f64, f64) = (300.0, 4000.0);
/// A wall half a metre behind the microphone.
const ECHO_DELAY_S: f64 = 0.003;
/// A tumbling satellite's antenna passes a null about this often.
const FADE_PERIOD_S: f64 = 1.7;
/// Samples this far below the peak are silence, and do not count as signal power.
const SILENCE_RATIO: f32 = 1e-3;

/// What happens to audio between a transmitter and a decoder. The default changes nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Channel {
    /// White noise: the power of the signal, while it sounds, over the noise in [`SNR_BANDWIDTH_HZ`].
    pub snr_db: Option<f32>,
    /// How much louder 2200 Hz becomes than 1200 Hz, within ±20 dB.
    pub tilt_db: f32,
    /// A shift of every frequency, as from a mistuned sideband receiver.
    pub tone_error_hz: f32,
    /// How much too fast the audio plays, within ±20%. Tones rise with it.
    pub clock_error_percent: f32,
    /// How far the peaks are driven into a hard limit.
    pub clipping_db: f32,
    /// The depth of slow fades.
    pub fading_db: f32,
    /// The strength of an echo, from 0 to 1.
    pub echo: f32,
    /// The same seed gives the same noise and fades.
    pub seed: u64,
}

impl Channel {
    /// The audio after the channel, turned down if it would pass full scale.
    pub fn apply(&self, samples: &[f32], rate_hz: u32) -> Vec<f32> {
        let rate_hz = rate_hz.clamp(*SAMPLE_RATES_HZ.start(), *SAMPLE_RATES_HZ.end());
        let rate = f64::from(rate_hz);
        let mut random = fastrand::Rng::with_seed(self.seed);
        let mut audio = samples.to_vec();
        if self.clock_error_percent.is_normal() {
            audio = sped_up(&audio, rate_hz, self.clock_error_percent.clamp(-20.0, 20.0));
        }
        if self.tilt_db.is_normal() || self.tone_error_hz.is_normal() {
            audio = self.tilted_and_shifted(&audio, rate);
        }
        let delay = (ECHO_DELAY_S * rate) as usize;
        for at in (delay..audio.len()).rev() {
            audio[at] += self.echo.clamp(0.0, 1.0) * audio[at - delay];
        }
        let signal_power = sounding_power(&audio);
        let fade_phase = random.f64();
        if self.fading_db > 0.0 {
            for (at, sample) in audio.iter_mut().enumerate() {
                let depth = (TAU / 2.0 * (at as f64 / rate / FADE_PERIOD_S + fade_phase))
                    .sin()
                    .powi(4);
                *sample *= amplitude(-self.fading_db * depth as f32);
            }
        }
        if let Some(snr_db) = self.snr_db {
            let sigma = (signal_power * rate as f32 / 2.0 / SNR_BANDWIDTH_HZ).sqrt()
                * amplitude(-snr_db.max(-100.0));
            audio
                .iter_mut()
                .for_each(|sample| *sample += sigma * gaussian(&mut random));
        }
        let loudest = peak(&audio);
        let (drive, turn_down) = (
            amplitude(self.clipping_db.clamp(0.0, 100.0)),
            loudest.max(1.0),
        );
        audio
            .iter_mut()
            .for_each(|sample| *sample = (*sample * drive).max(-loudest).min(loudest) / turn_down);
        audio
    }

    fn tilted_and_shifted(&self, audio: &[f32], rate: f64) -> Vec<f32> {
        let exponent = f64::from(self.tilt_db.clamp(-20.0, 20.0))
            / 20.0
            / f64::from(SPACE_HZ / MARK_HZ).log10();
        let middle_hz = f64::from(MARK_HZ * SPACE_HZ).sqrt();
        let gain = |hz: f64| (hz.clamp(TILT_BAND_HZ.0, TILT_BAND_HZ.1) / middle_hz).powf(exponent);
        let len = ((FILTER_S * rate) as usize).next_multiple_of(8);
        let (in_phase, quadrature) = fir::analytic(len, rate, gain);
        let padded = [&vec![0.0; len / 2][..], audio, &vec![0.0; len / 2 - 1]].concat();
        let shifted = padded.windows(len).enumerate().map(|(at, window)| {
            let (sin, cos) = (TAU * f64::from(self.tone_error_hz) * at as f64 / rate).sin_cos();
            dot(window, &in_phase) * cos as f32 - dot(window, &quadrature) * sin as f32
        });
        shifted.collect()
    }
}

fn sped_up(audio: &[f32], rate_hz: u32, percent: f32) -> Vec<f32> {
    let rate = f64::from(rate_hz);
    let rate_out = (rate / (1.0 + f64::from(percent) / 100.0)).round();
    let mut resampler = Resampler::new(rate_hz, rate_out as u32, 0.4 * rate, 0.6 * rate);
    let mut output = Vec::new();
    resampler.push(audio, &mut output);
    resampler.push(&[0.0; 32], &mut output);
    output.truncate((audio.len() as f64 * rate_out / rate) as usize);
    output
}

fn amplitude(db: f32) -> f32 {
    10f32.powf(db / 20.0)
}

fn peak(audio: &[f32]) -> f32 {
    audio
        .iter()
        .fold(0.0, |peak, sample| sample.abs().max(peak))
}

fn sounding_power(audio: &[f32]) -> f32 {
    let silence = peak(audio) * SILENCE_RATIO;
    // Judged in runs, so that a tone's own zero crossings count as sound.
    let sounding = audio.chunks(16).filter(|run| peak(run) > silence).flatten();
    let (energy, count) = sounding.fold((0.0, 0u64), |(energy, count), &x| {
        (energy + f64::from(x * x), count + 1)
    });
    (energy / count.max(1) as f64) as f32
}

fn gaussian(random: &mut fastrand::Rng) -> f32 {
    (-2.0 * (1.0 - random.f32()).ln()).sqrt() * (std::f32::consts::TAU * random.f32()).cos()
}
