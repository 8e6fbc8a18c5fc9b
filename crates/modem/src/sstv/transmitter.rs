//! A picture to audio.

use std::f64::consts::TAU;
use std::ops::Range;

use super::mode::{BLACK_HZ, Channel, Part, SYNC_HZ, WHITE_HZ};
use super::{Error, Mode, Picture, colour};

/// White and its sidebands reach about 3000 Hz.
const LOWEST_RATE_HZ: u32 = 6000;
/// Leaves room for a player's resampling to overshoot.
const AMPLITUDE: f64 = 0.8;

/// The samples of one picture, from its VIS header to its last row, made as they are asked for.
#[derive(Clone, Debug)]
pub struct Transmitter {
    picture: Picture,
    mode: Mode,
    samples_per_ms: f64,
    samples: Range<usize>,
    /// The header or the current group, as pitches and when each ends, in samples. Last is first.
    tones: Vec<(f32, f64)>,
    queued_until: f64,
    next_group: usize,
    phase_turns: f64,
}

impl Transmitter {
    /// Prepares a picture of any size, which is sent as [`Picture::fitted`] gives it.
    ///
    /// # Errors
    /// When the sample rate is too low for the tones.
    pub fn new(picture: &Picture, mode: Mode, rate_hz: u32) -> Result<Self, Error> {
        if rate_hz < LOWEST_RATE_HZ {
            return Err(Error::Rate(rate_hz));
        }
        let mut transmitter = Self {
            picture: picture.fitted(mode),
            mode,
            samples_per_ms: f64::from(rate_hz) / 1000.0,
            samples: 0..(mode.duration_s() * f64::from(rate_hz)).round() as usize,
            tones: Vec::new(),
            queued_until: 0.0,
            next_group: 0,
            phase_turns: 0.0,
        };
        transmitter.queue(mode.header());
        Ok(transmitter)
    }

    fn queue(&mut self, parts: impl Iterator<Item = (Part, f64)>) {
        for (part, ms) in parts {
            let steps = if matches!(part, Part::Scan(_)) {
                self.mode.width()
            } else {
                1
            };
            for x in 0..steps {
                let hz = match part {
                    Part::Sync => SYNC_HZ,
                    Part::Tone(hz) => hz,
                    Part::Scan(channel) => {
                        BLACK_HZ + (WHITE_HZ - BLACK_HZ) * self.level(channel, x) / 255.0
                    }
                };
                self.queued_until += ms * self.samples_per_ms / steps as f64;
                self.tones.push((hz, self.queued_until));
            }
        }
        self.tones.reverse();
    }

    fn level(&self, channel: Channel, x: usize) -> f32 {
        let rows = self.mode.group_rows();
        let top = self.next_group.min(self.mode.groups() - 1) * rows;
        let pixel = |row| self.picture.pixel(x, top + row);
        let shared = |c: usize| {
            (0..rows)
                .map(|row| colour::from_rgb(pixel(row))[c])
                .sum::<f32>()
                / rows as f32
        };
        match channel {
            Channel::Red => pixel(0)[0].into(),
            Channel::Green => pixel(0)[1].into(),
            Channel::Blue => pixel(0)[2].into(),
            Channel::Luma(row) => colour::from_rgb(pixel(row))[0],
            Channel::RedDifference => shared(1),
            Channel::BlueDifference => shared(2),
        }
    }
}

impl Iterator for Transmitter {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        let mut now = self.samples.next()? as f64;
        let sample = (AMPLITUDE * (TAU * self.phase_turns).sin()) as f32;
        // A pixel may be shorter than a sample, so each tone turns the phase for its exact share.
        let until = now + 1.0;
        while now < until {
            let Some(&(hz, end)) = self.tones.last() else {
                self.queue(self.mode.0.group.iter().copied());
                self.next_group += 1;
                continue;
            };
            self.phase_turns +=
                f64::from(hz) * (end.min(until) - now) / (1000.0 * self.samples_per_ms);
            now = end;
            if end <= until {
                self.tones.pop();
            }
        }
        self.phase_turns = self.phase_turns.fract();
        Some(sample)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.samples.size_hint()
    }
}

impl ExactSizeIterator for Transmitter {}
