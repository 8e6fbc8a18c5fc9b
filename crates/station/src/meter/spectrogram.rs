//! The rows of a waterfall.

use std::f32::consts::PI;

use rustfft::algorithm::Radix4;
use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftDirection};
use serde::{Deserialize, Serialize};

use super::decibels;

/// Columns in a row: 16 Hz each over 4 kHz, enough to pick out a Morse tone.
pub(super) const BINS: usize = 256;
/// From the darkest shade to the brightest.
const RANGE_DB: f32 = 50.0;
/// The darkest shade lies this far under the noise, so that noise shows as a faint texture.
const NOISE_LIFT_DB: f32 = 5.0;
/// Digital silence stays dark instead of being amplified.
const LOWEST_FLOOR_DB: f32 = -110.0;
/// The floor follows the audio over about a second, so that a packet does not dim its own rows.
const FLOOR_STEP_PER_ROW: f32 = 0.04;

/// Rows of a waterfall.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rows {
    /// Where each row begins: at 0 Hz for audio, and for I and Q at the band's lower edge.
    #[serde(default)]
    pub from_hz: f64,
    /// How wide each row is.
    pub span_hz: f32,
    /// Values in a row.
    pub bins: usize,
    /// Brightness, with the noise near 25 and 255 at 45 dB above it. The oldest row is first.
    #[serde(with = "crate::serial::base64")]
    pub data: Vec<u8>,
}

/// Turns audio into waterfall rows.
pub struct Spectrogram {
    /// Named outright, since a planner would link every algorithm into the page.
    fft: Radix4<f32>,
    window: Vec<f32>,
    span_hz: f32,
    fft_bins_per_bin: f32,
    hop: usize,
    /// The audio of the next row, as far as it has come.
    pending: Vec<f32>,
    spectrum: Vec<Complex32>,
    shading: Shading,
}

impl Spectrogram {
    /// Rows for each second of audio.
    pub const ROWS_PER_SECOND: u32 = 25;

    /// Covers 0 Hz to `span_hz`, or to half the sample rate if that is less.
    pub fn new(rate_hz: u32, span_hz: f32) -> Self {
        const NARROWEST_SPAN_HZ: f32 = 500.0;
        let rate_hz = rate_hz.clamp(
            *crate::limits::RATES_HZ.start(),
            *crate::limits::RATES_HZ.end(),
        );
        let span_hz = span_hz.max(NARROWEST_SPAN_HZ).min(rate_hz as f32 / 2.0);
        let hop = (rate_hz / Self::ROWS_PER_SECOND) as usize;
        let length = ((rate_hz as f32 / span_hz * BINS as f32) as usize)
            .max(hop)
            .next_power_of_two();
        // A Hann window, scaled so that a full-scale tone reads 0 dB.
        let hann = |n| (PI * n as f32 / length as f32).sin().powi(2) * 4.0 / length as f32;
        Self {
            window: (0..length).map(hann).collect(),
            span_hz,
            fft_bins_per_bin: span_hz / rate_hz as f32 * length as f32 / BINS as f32,
            hop,
            pending: vec![0.0; length - hop],
            spectrum: Vec::new(),
            fft: Radix4::new(length, FftDirection::Forward),
            shading: Shading::default(),
        }
    }

    /// The rows that `samples` complete, which may be none.
    pub fn push(&mut self, mut samples: &[f32]) -> Rows {
        let mut data = Vec::new();
        while let Some(part) = samples.split_off(..self.window.len() - self.pending.len()) {
            self.pending.extend_from_slice(part);
            data.extend(self.row());
            self.pending.drain(..self.hop);
        }
        self.pending.extend_from_slice(samples);
        Rows {
            from_hz: 0.0,
            span_hz: self.span_hz,
            bins: BINS,
            data,
        }
    }

    fn row(&mut self) -> [u8; BINS] {
        let weighted = self
            .pending
            .iter()
            .zip(&self.window)
            .map(|(sample, weight)| sample * weight);
        self.spectrum.clear();
        self.spectrum.extend(weighted.map(Complex32::from));
        self.fft.process(&mut self.spectrum);
        let edge = |bin: usize| (bin as f32 * self.fft_bins_per_bin).ceil() as usize;
        let levels_db: [f32; BINS] = std::array::from_fn(|bin| {
            let powers = self.spectrum[edge(bin)..edge(bin + 1)]
                .iter()
                .map(Complex32::norm_sqr);
            decibels(powers.fold(0.0, f32::max))
        });
        self.shading.shade(levels_db)
    }
}

/// Turns levels into brightness above a floor that follows the noise.
#[derive(Default)]
pub(super) struct Shading {
    floor_db: Option<f32>,
}

impl Shading {
    pub fn shade(&mut self, levels_db: [f32; BINS]) -> [u8; BINS] {
        let mut sorted = levels_db;
        sorted.sort_unstable_by(f32::total_cmp);
        // Without noise, the floor hangs from the strongest tone instead.
        let target_db = (sorted[BINS / 3] - NOISE_LIFT_DB).max(sorted[BINS - 1] - RANGE_DB);
        let target_db = target_db.clamp(LOWEST_FLOOR_DB, 0.0);
        let floor_db = self.floor_db.get_or_insert(target_db);
        *floor_db += (target_db - *floor_db) * FLOOR_STEP_PER_ROW;
        // When the squelch opens, the floor jumps, or a second of rows would be white.
        *floor_db = floor_db.max(target_db - RANGE_DB / 3.0);
        levels_db.map(|level_db| ((level_db - *floor_db) / RANGE_DB * 255.0) as u8)
    }
}
