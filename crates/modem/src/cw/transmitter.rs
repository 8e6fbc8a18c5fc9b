//! Text to a keyed tone.

use std::f64::consts::{PI, TAU};
use std::ops::{Range, RangeInclusive};

use super::{Error, spell};

/// Edges this soft keep key clicks within about 150 Hz of the tone.
const EDGE_S: f64 = 0.005;
/// Leaves room for a player's resampling to overshoot.
const AMPLITUDE: f64 = 0.8;
const LOWEST_TONE_HZ: f32 = 100.0;
const WORD_GAP_DOTS: u64 = 7;

/// How Morse is sent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Keying {
    /// The speed, in words (PARIS) a minute.
    pub wpm: f32,
    /// The pitch.
    pub tone_hz: f32,
}

impl Keying {
    /// The speeds that can be sent.
    pub const WPM: RangeInclusive<f32> = 5.0..=60.0;
}

impl Default for Keying {
    fn default() -> Self {
        Self {
            wpm: 20.0,
            tone_hz: 800.0,
        }
    }
}

/// The samples of a keyed text, with a word gap of silence before and after.
#[derive(Clone, Debug)]
pub struct Transmitter {
    /// When the key is down, in dots.
    marks: Vec<Range<u64>>,
    next_mark: usize,
    samples: Range<usize>,
    dot_s: f64,
    tone_hz: f64,
    rate_hz: f64,
}

impl Transmitter {
    /// Prepares `text`, which is read as [`spell`] reads it.
    ///
    /// # Errors
    /// When the text cannot be spelled, or the speed or the tone is out of range.
    pub fn new(text: &str, keying: Keying, rate_hz: u32) -> Result<Self, Error> {
        let Keying { wpm, tone_hz } = keying;
        if !Keying::WPM.contains(&wpm) {
            return Err(Error::Speed(wpm));
        }
        if !(LOWEST_TONE_HZ..rate_hz as f32 / 2.0).contains(&tone_hz) {
            return Err(Error::Tone { tone_hz, rate_hz });
        }
        let mut marks = Vec::new();
        let (mut key_up, mut gap) = (0, WORD_GAP_DOTS);
        for symbol in spell(text)? {
            for element in symbol.code.chars() {
                let key_down = key_up + gap;
                key_up = key_down + if element == '.' { 1 } else { 3 };
                marks.push(key_down..key_up);
                gap = 1;
            }
            gap = if symbol.code.is_empty() {
                WORD_GAP_DOTS
            } else {
                3
            };
        }
        let (dot_s, rate_hz) = (1.2 / f64::from(wpm), f64::from(rate_hz));
        let length = ((key_up + WORD_GAP_DOTS) as f64 * dot_s * rate_hz).round() as usize;
        Ok(Self {
            marks,
            next_mark: 0,
            samples: 0..length,
            dot_s,
            tone_hz: tone_hz.into(),
            rate_hz,
        })
    }
}

impl Iterator for Transmitter {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        let time_s = self.samples.next()? as f64 / self.rate_hz;
        let Some(mark) = self.marks.get(self.next_mark) else {
            return Some(0.0);
        };
        let since_s = time_s - mark.start as f64 * self.dot_s;
        let left_s = mark.end as f64 * self.dot_s - time_s;
        if left_s < -EDGE_S / 2.0 {
            self.next_mark += 1;
        }
        // Each edge is centred on its instant, so that the half-amplitude lengths are exact.
        let rise = (since_s.min(left_s) / EDGE_S + 0.5).clamp(0.0, 1.0);
        let envelope = 0.5 - 0.5 * (PI * rise).cos();
        Some((AMPLITUDE * envelope * (TAU * self.tone_hz * time_s).sin()) as f32)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.samples.size_hint()
    }
}

impl ExactSizeIterator for Transmitter {}
