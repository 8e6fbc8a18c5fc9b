use beaconscope_ax25::{nrzi, scrambler};

use std::ops::Range;

use super::clock::{Clock, mean_period};
use super::{PAD, SAMPLES_PER_BIT};
use crate::dsp::between;

/// One detector's opinion of a stretch of signal.
#[derive(Clone, Default)]
pub(crate) struct Reading {
    /// The baseband sample that `instants` count from.
    pub origin: i64,
    /// The middle of each level, in baseband samples.
    pub instants: Vec<f32>,
    pub levels: Vec<bool>,
    pub scrambled: bool,
    /// The likeliest ways in which `levels` could be wrong.
    pub doubts: Vec<Doubt>,
}

/// Some neighbouring levels that may all be wrong together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Doubt {
    pub first: usize,
    /// Bit `n` stands for level `first + n`.
    pub mask: u32,
    /// The natural log of the odds against it.
    pub cost: f32,
}

impl Doubt {
    /// Beyond this cost, a doubt can neither repair a frame nor spoil its odds.
    pub const MAX_COST: f32 = 10.0;

    pub fn levels(self) -> impl Iterator<Item = usize> {
        let span = 0..(u32::BITS - self.mask.leading_zeros()) as usize;
        span.filter(move |n| self.mask >> n & 1 == 1)
            .map(move |n| self.first + n)
    }
}

/// Six ones in a row, which no frame holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Marker {
    /// The bit after the six.
    pub last: usize,
    /// Whether that bit is a zero, and ends a flag.
    pub is_flag: bool,
}

impl Reading {
    /// The instants of a span of nominal bits, with no levels yet.
    pub fn clocked(clock: &Clock, span: &Range<i64>, steady_bits: usize) -> Self {
        let instants = clock.instants(PAD as f32, (span.end - span.start) as usize, steady_bits);
        Self {
            origin: span.start * SAMPLES_PER_BIT as i64 - PAD,
            instants,
            ..Self::default()
        }
    }

    /// The baseband samples that the instants count through.
    pub fn samples(&self) -> Range<i64> {
        self.origin..self.origin + self.instants.last().map_or(0, |&last| last as i64) + PAD
    }

    /// These levels alone, without doubts.
    pub fn part(&self, levels: Range<usize>) -> Self {
        let skipped = self.instants[levels.start].floor() - PAD as f32;
        Self {
            origin: self.origin + skipped as i64,
            instants: self.instants[levels.clone()]
                .iter()
                .map(|instant| instant - skipped)
                .collect(),
            levels: self.levels[levels].to_vec(),
            scrambled: self.scrambled,
            doubts: Vec::new(),
        }
    }

    /// The mean of `signal` at the instants of one level.
    pub fn mean_of(&self, signal: &[f32], level: bool) -> f32 {
        let (mut sum, mut count) = (0.0, 0.0f32);
        for (&instant, &own) in self.instants.iter().zip(&self.levels) {
            let weight = f32::from(own == level);
            (sum, count) = (sum + weight * between(signal, instant), count + weight);
        }
        sum / count.max(1.0)
    }

    /// `signal` at `points` even steps through each level, scaled so that its middles are near ±1.
    pub fn eye(&self, signal: &[f32], points: usize) -> Vec<f32> {
        let step = mean_period(&self.instants) / points as f32;
        let (low, high) = (self.mean_of(signal, false), self.mean_of(signal, true));
        let (centre, swing) = ((high + low) / 2.0, ((high - low) / 2.0).abs().max(1e-12));
        let offsets = (0..points).map(|point| (point as f32 - (points / 2) as f32) * step);
        let times = self
            .instants
            .iter()
            .flat_map(|instant| offsets.clone().map(move |offset| instant + offset));
        times
            .map(|time| (between(signal, time) - centre) / swing)
            .collect()
    }

    /// The HDLC bit that each level stands for.
    pub fn bits(&self) -> Vec<bool> {
        let levels = self.levels.iter().copied();
        if self.scrambled {
            nrzi::decode(scrambler::descramble(levels)).collect()
        } else {
            nrzi::decode(levels).collect()
        }
    }

    /// The offsets of the bits that change when one level does.
    pub fn spread(&self) -> &'static [usize] {
        const A: usize = scrambler::TAPS[0];
        const B: usize = scrambler::TAPS[1];
        if self.scrambled {
            &[0, 1, A, A + 1, B, B + 1]
        } else {
            &[0, 1]
        }
    }

    /// Where a level lies in the whole stream, in nominal bits.
    pub fn position(&self, level: usize) -> i64 {
        (self.origin + self.instants[level] as i64) / SAMPLES_PER_BIT as i64
    }
}

pub(crate) fn markers(bits: &[bool]) -> Vec<Marker> {
    let mut markers = Vec::new();
    let mut recent = u8::MAX;
    for (last, &bit) in bits.iter().enumerate() {
        recent = recent << 1 | u8::from(bit);
        if recent & 0xFE == 0x7E {
            markers.push(Marker {
                last,
                is_flag: !bit,
            });
        }
    }
    markers
}
