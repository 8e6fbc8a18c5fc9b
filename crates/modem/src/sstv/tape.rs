//! The audio's SSTV band, shifted to 0 Hz at half the rate, and kept for as long as it is needed.

use std::f32::consts::{PI, TAU};

use num_complex::Complex32;

use crate::dsp::dot;

/// Positions on the tape count these.
pub(super) const RATE_HZ: f32 = 4800.0;
pub(super) const PER_MS: f64 = RATE_HZ as f64 / 1000.0;
/// The middle of the tones and their sidebands. It repeats in eight positions.
pub(super) const CENTRE_HZ: f32 = 1800.0;
/// The tape grows by 10 ms at a time, however the audio is cut.
pub(super) const BLOCK: usize = 48;
/// The band is 400 to 3200 Hz: hum stays out, and PD120's finest detail in.
pub(super) const HALF_BAND_HZ: f32 = 1400.0;
const TAPS: usize = 32;
/// Room for 80 s: more than the tape holds between pictures, and enough for the shorter modes.
/// It is allocated once, since each doubling may leave a hole in wasm's memory, which never shrinks.
const USUAL_CAPACITY: usize = 80 * RATE_HZ as usize;

pub(super) struct Tape {
    /// The real and imaginary taps of the band's filter.
    taps: [[f32; TAPS]; 2],
    shift: [Complex32; 8],
    audio: Vec<f32>,
    samples: Vec<Complex32>,
    first: i64,
    /// The position up to which room is kept.
    reserved_end: i64,
}

impl Tape {
    pub fn new() -> Self {
        let low_pass = low_pass(HALF_BAND_HZ / (2.0 * RATE_HZ), TAPS / 2 - 1);
        let tap =
            |i: usize| turn(-CENTRE_HZ / 2.0, i as f32) * low_pass.get(i).copied().unwrap_or(0.0);
        Self {
            taps: [
                std::array::from_fn(|i| tap(i).re),
                std::array::from_fn(|i| tap(i).im),
            ],
            shift: std::array::from_fn(|i| turn(-CENTRE_HZ, i as f32)),
            // This puts the filter's middle on the first sample, so that positions have no delay.
            audio: vec![0.0; TAPS / 2 - 1],
            samples: Vec::with_capacity(USUAL_CAPACITY),
            first: 0,
            reserved_end: 0,
        }
    }

    /// Takes audio at 9600 Hz off the front of `audio`, and says whether that made a block.
    pub fn record(&mut self, audio: &mut &[f32]) -> bool {
        let wanted = 2 * BLOCK + TAPS - 2;
        let (taken, rest) = audio.split_at(audio.len().min(wanted - self.audio.len()));
        self.audio.extend(taken);
        *audio = rest;
        if self.audio.len() < wanted {
            return false;
        }
        let filtered = (0..BLOCK).map(|i| {
            let [re, im] = self
                .taps
                .each_ref()
                .map(|taps| dot(taps, &self.audio[2 * i..][..TAPS]));
            Complex32::new(re, im) * self.shift[i % 8]
        });
        self.samples.extend(filtered);
        self.audio.drain(..2 * BLOCK);
        true
    }

    /// The position after the last sample.
    pub fn end(&self) -> i64 {
        self.first + self.samples.len() as i64
    }

    /// The last `count` samples, or all if there are fewer.
    pub fn latest(&self, count: usize) -> &[Complex32] {
        &self.samples[self.samples.len().saturating_sub(count)..]
    }

    /// `count` samples from `start`. What is not on the tape is silence.
    pub fn cut(&self, start: i64, count: usize) -> Vec<Complex32> {
        let at = |position: i64| {
            self.samples
                .get(usize::try_from(position - self.first).ok()?)
        };
        (start..start + count as i64)
            .map(|position| at(position).copied().unwrap_or_default())
            .collect()
    }

    /// Makes room for a picture at once. Growing by doubling leaves holes in wasm's memory.
    pub fn reserve(&mut self, duration_s: f64) {
        let positions = ((1.02 * duration_s + 2.0) * 1000.0 * PER_MS) as usize;
        self.samples.reserve_exact(positions);
        self.reserved_end = self.end() + positions as i64;
    }

    /// Lets go of what lies before `position`, once that is most of the tape.
    pub fn release(&mut self, position: i64) {
        let surplus = (position - self.first).clamp(0, self.samples.len() as i64) as usize;
        if surplus > self.samples.len() / 2 {
            self.samples.drain(..surplus);
            self.first += surplus as i64;
            let reserved = (self.reserved_end - self.first).max(0) as usize;
            self.samples
                .shrink_to(reserved.max(4 * self.samples.len()).max(USUAL_CAPACITY));
        }
    }
}

/// Where a tone `hz` from the centre has turned to after `positions`.
pub(super) fn turn(hz: f32, positions: f32) -> Complex32 {
    Complex32::cis(TAU * hz / RATE_HZ * positions)
}

/// The pitch of a tone that turns by `radians` in each position.
pub(super) fn pitch_hz(radians: f32) -> f32 {
    CENTRE_HZ + radians * RATE_HZ / TAU
}

pub(super) fn seconds(position: f64) -> f64 {
    position.max(0.0) / f64::from(RATE_HZ)
}

/// A Blackman-windowed filter that reaches `reach` taps either way. `cutoff` is a share of the rate.
pub(super) fn low_pass(cutoff: f32, reach: usize) -> Vec<f32> {
    let tap = |i: usize| {
        let x = i as f32 - reach as f32;
        let angle = PI * x / (reach + 1) as f32;
        let sinc = if i == reach {
            2.0 * cutoff
        } else {
            (TAU * cutoff * x).sin() / (PI * x)
        };
        sinc * (0.42 + 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos())
    };
    (0..=2 * reach).map(tap).collect()
}
