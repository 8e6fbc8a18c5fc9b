//! A bank of plain bit-by-bit detectors. They hear less than the sequence detector, but they assume
//! nothing of the phase and follow a clock that jumps, so they also read what is barely Bell 202.

use std::ops::Range;

use beaconscope_framing::SoftSymbols;
use num_complex::Complex32;

use super::Plan;
use super::demodulator::MAX_CLOCK_ERROR;
use crate::dsp::complex4::Complex4;
use crate::dsp::quad;
use crate::packet::SAMPLES_PER_BIT;
use crate::packet::downconverter::Stream;

/// Each slicer's weight for the space tone, against 1 for mark. The outer ones hear one tone alone.
const SPACE_WEIGHTS: [f32; 5] = [0.0, 0.5, 1.0, 2.0, 1e3];
/// A window a little longer than a bit, with soft ends, lets in less noise.
const WINDOW: [f32; 5] = [0.7, 1.0, 1.0, 1.0, 0.7];
/// Locks within a flag or two, and recovers from lost samples within a few edges.
const PHASE_GAIN_SAMPLES: f32 = 0.5;
/// Finds a clock that is 4% off within a short preamble.
const RATE_GAIN_PER_EDGE: f32 = 0.004;
const RATE_LEAK_PER_BIT: f32 = 0.999;
/// Follows the two levels over some 30 bits, which is faster than a satellite fades.
const LEVEL_GAIN_PER_BIT: f32 = 0.03;
/// The level that is not being heard follows a little too, so that it cannot be left stranded.
const IDLE_LEVEL_SHARE: f32 = 0.05;

/// The size of the mark tone and of the space tone around each of these samples, in whole vectors.
pub(super) fn tone_sizes(plan: Plan, stream: &Stream, samples: Range<i64>) -> [Vec<f32>; 2] {
    let baseband = stream.samples(samples.start - WINDOW.len() as i64 / 2..samples.end);
    [plan.radians_per_sample(), -plan.radians_per_sample()].map(|turn_back| {
        let taps: [Complex32; WINDOW.len()] =
            std::array::from_fn(|n| Complex32::from_polar(WINDOW[n], turn_back * n as f32));
        let tone = baseband.filtered(&taps);
        let sizes = (0..tone.re.len())
            .step_by(4)
            .map(|at| Complex4::norm_sqr(tone.quad(at)).sqrt().to_array());
        sizes.collect::<Vec<_>>().into_flattened()
    })
}

pub(super) struct SlicerBank {
    plan: Plan,
    slicers: [Slicer; SPACE_WEIGHTS.len()],
    sliced_to: i64,
    /// The newest tone sizes, up to `sliced_to`.
    sizes: [Vec<f32>; 2],
}

/// One slicer, in the terms of its own signal: mark less weighted space.
#[derive(Default)]
struct Slicer {
    /// The next bit's leading edge, from the start of the tone sizes.
    edge: f32,
    clock_error: f32,
    high: f32,
    low: f32,
    previous: f32,
    /// The decisions that have not been taken.
    symbols: SoftSymbols,
}

impl SlicerBank {
    pub fn new(plan: Plan) -> Self {
        Self {
            plan,
            slicers: Default::default(),
            sliced_to: 0,
            sizes: Default::default(),
        }
    }

    pub fn follow(&mut self, stream: &Stream) {
        let fresh = tone_sizes(self.plan, stream, self.sliced_to..stream.end());
        let origin = self.sliced_to - self.sizes[0].len() as i64;
        let origin = (origin - self.slicers[0].symbols.origin * SAMPLES_PER_BIT as i64) as f32;
        self.sliced_to += fresh[0].len() as i64;
        self.sizes
            .iter_mut()
            .zip(&fresh)
            .for_each(|(sizes, fresh)| sizes.extend(fresh));
        let spent = self.sizes[0].len().saturating_sub(SAMPLES_PER_BIT);
        let has_bit = |slicer: &Slicer| slicer.edge < spent as f32;
        // Taking turns lets the processor overlap the slicers' long chains of arithmetic.
        while self.slicers.iter().any(has_bit) {
            for (slicer, weight) in self
                .slicers
                .iter_mut()
                .zip(SPACE_WEIGHTS)
                .filter(|(slicer, _)| has_bit(slicer))
            {
                slicer.step(&self.sizes, weight, origin);
            }
        }
        self.slicers
            .iter_mut()
            .for_each(|slicer| slicer.edge -= spent as f32);
        self.sizes
            .iter_mut()
            .for_each(|sizes| drop(sizes.drain(..spent)));
    }

    pub fn take(&mut self) -> Vec<SoftSymbols> {
        let origin = self.sliced_to / SAMPLES_PER_BIT as i64;
        let take = |slicer: &mut Slicer| {
            let mut next = SoftSymbols::default();
            next.origin = origin;
            next.times.reserve(slicer.symbols.times.len() * 3 / 2);
            next.llrs.reserve(slicer.symbols.times.len() * 3 / 2);
            std::mem::replace(&mut slicer.symbols, next)
        };
        self.slicers.iter_mut().map(take).collect()
    }

    /// Drops decisions that nobody takes.
    pub fn forget_before(&mut self, position: i64) {
        if self.slicers[0].symbols.origin < position {
            self.take();
        }
    }
}

impl Slicer {
    #[inline]
    fn step(&mut self, [mark, space]: &[Vec<f32>; 2], weight: f32, origin: f32) {
        let whole = self.edge as i32;
        let part = self.edge - whole as f32;
        let centre = (self.high + self.low) / 2.0;
        let near =
            (quad(mark, whole as usize) - quad(space, whole as usize) * weight - centre).to_array();
        let at_edge = near[0] + (near[1] - near[0]) * part;
        let value = near[2] + (near[3] - near[2]) * part;
        let level = value > 0.0;
        self.symbols
            .times
            .push((origin + self.edge + 2.0) / SAMPLES_PER_BIT as f32);
        self.symbols.llrs.push(value);

        // Gardner's detector: the signal at an edge is zero when the clock is right.
        let swing = (self.high - self.low).abs() + value.abs() + self.previous.abs() + 1e-12;
        let early = (at_edge * (self.previous - value) * 8.0 / (swing * swing)).clamp(-1.0, 1.0);
        self.clock_error =
            (self.clock_error * RATE_LEAK_PER_BIT + early * RATE_GAIN_PER_EDGE + 1e-12)
                .clamp(-MAX_CLOCK_ERROR, MAX_CLOCK_ERROR);
        self.edge += SAMPLES_PER_BIT as f32 * (1.0 + self.clock_error) + early * PHASE_GAIN_SAMPLES;
        let is_high = f32::from(level);
        self.high += (value + centre + 1e-15 - self.high)
            * LEVEL_GAIN_PER_BIT
            * (is_high + IDLE_LEVEL_SHARE);
        self.low += (value + centre + 1e-15 - self.low)
            * LEVEL_GAIN_PER_BIT
            * (1.0 - is_high + IDLE_LEVEL_SHARE);
        self.previous = value;
    }
}
