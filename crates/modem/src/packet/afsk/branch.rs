//! The signal under one guess at its tilt, with a running clue to its clock.

use std::f32::consts::TAU;

use num_complex::Complex32;
use wide::f32x4;

use super::Plan;
use crate::dsp::complex4::Complex4;
use crate::dsp::fir;
use crate::dsp::history::History;
use crate::packet::cpfsk::Baseband;
use crate::packet::downconverter::Stream;
use crate::packet::{SAMPLES_PER_BIT, clock};

/// The tilt filter has this many taps either side of its middle: about a bit.
const FILTER_REACH: usize = 5;
/// The sidebands reach this far beyond each tone, in bauds.
const SIDEBAND_BAUDS: f32 = 2.0 / 3.0;
/// A phase memory short enough to bear tones that are 130 Hz off.
const LEAK_PER_BIT: f32 = 0.6;

/// Path gains vary far less within a bit than the slopes of direct FSK do. This gives their phasors a like power.
const PHASOR_SCALE: f32 = 5.0;

pub(super) struct Branch {
    taps: Vec<Complex32>,
    pub baseband: Stream,
    pub phasors: History<Complex32>,
    search: PhaseSearch,
    level: f32,
}

impl Branch {
    /// A branch whose gain goes with frequency to this power.
    pub fn new(plan: Plan, exponent: f32) -> Self {
        const STEPS: usize = 96;
        let pass_hz = (plan.deviation_hz + SIDEBAND_BAUDS * plan.baud).min(0.8 * plan.centre_hz);
        let tap = |offset: f32| {
            let band = (0..=STEPS).map(|step| pass_hz * (2.0 * step as f32 / STEPS as f32 - 1.0));
            let sum: Complex32 = band
                .map(|hz| {
                    Complex32::from_polar(
                        (1.0 + hz / plan.centre_hz).powf(exponent),
                        -TAU * hz / plan.rate_hz() * offset,
                    )
                })
                .sum();
            sum / STEPS as f32 * fir::hamming(f64::from(offset) / (FILTER_REACH + 2) as f64) as f32
        };
        Self {
            taps: (0..=2 * FILTER_REACH)
                .map(|index| tap(index as f32 - FILTER_REACH as f32))
                .collect(),
            baseband: Stream::default(),
            phasors: History::default(),
            search: PhaseSearch::new(plan.radians_per_sample()),
            level: 0.0,
        }
    }

    /// Carries on as far as `wide` allows.
    pub fn follow(&mut self, wide: &Stream) {
        let fresh = wide
            .samples(self.baseband.end() - FILTER_REACH as i64..wide.end())
            .filtered(&self.taps);
        self.baseband.extend(&fresh);

        // The bit whose middle is half a sample past a nominal edge begins one sample before that edge.
        let pending = self
            .baseband
            .samples(self.phasors.end() * SAMPLES_PER_BIT as i64 - 1..self.baseband.end());
        let half_sample = Complex32::cis(TAU / 8.0);
        for at in (0..pending.re.len().saturating_sub(6)).step_by(SAMPLES_PER_BIT) {
            let gains = self.search.step(&pending, at);
            self.level += (gains.reduce_add() + 1e-12 - self.level) * clock::LEVEL_GAIN_PER_BIT;
            self.phasors
                .recent
                .push(clock::phasor(gains) * half_sample * (PHASOR_SCALE / self.level));
        }
    }

    pub fn forget_before(&mut self, bit: i64) {
        self.baseband.forget_before(bit);
        self.phasors.forget_before(bit);
    }
}

/// A four-state sequence detector at each of the four sample phases, one to a lane. It keeps no
/// decisions: the lane whose best path gains most is the one nearest to the clock.
struct PhaseSearch {
    metrics: [f32x4; 4],
    references: [Complex4; 4],
    sizes: [f32x4; 4],
    /// The space tone over one bit. The mark tone is its conjugate.
    tone: [Complex4; SAMPLES_PER_BIT],
    /// What a bit of space, or of mark, does to a reference: the tone's turn, and the leak.
    turns: [Complex4; 2],
}

impl PhaseSearch {
    fn new(radians_per_sample: f32) -> Self {
        let turn = Complex32::from_polar(LEAK_PER_BIT, radians_per_sample * SAMPLES_PER_BIT as f32);
        Self {
            metrics: Default::default(),
            references: Default::default(),
            sizes: Default::default(),
            tone: std::array::from_fn(|n| {
                Complex4::splat(Complex32::cis(radians_per_sample * (n as f32 + 0.5)))
            }),
            turns: [turn, turn.conj()].map(Complex4::splat),
        }
    }

    #[inline]
    fn step(&mut self, baseband: &Baseband, at: usize) -> f32x4 {
        // A trace of signal keeps the references out of the slow subnormal range in silence.
        let mut matches = [Complex4::splat(Complex32::new(1e-12, 0.0)); 2];
        for (offset, &tone) in self.tone.iter().enumerate() {
            let samples = baseband.quad(at + offset);
            matches[0] += samples.mul_conj(tone);
            matches[1] += samples * tone;
        }
        let (metrics, references, sizes) = (self.metrics, self.references, self.sizes);
        for state in 0..4 {
            let level = state & 1;
            let [(metric_a, sum_a, size_a), (metric_b, sum_b, size_b)] =
                [state >> 1, state >> 1 | 2].map(|from| {
                    let sum = references[from] + matches[level];
                    let size = sum.norm_sqr().sqrt();
                    (metrics[from] - sizes[from] + size, sum, size)
                });
            let a_wins = metric_a.simd_gt(metric_b);
            self.metrics[state] = metric_a.fast_max(metric_b);
            self.references[state] = Complex4::select(a_wins, sum_a, sum_b) * self.turns[level];
            self.sizes[state] = a_wins.select(size_a, size_b) * LEAK_PER_BIT;
        }
        let best = self
            .metrics
            .into_iter()
            .reduce(f32x4::fast_max)
            .unwrap_or_default();
        self.metrics.iter_mut().for_each(|metric| *metric -= best);
        best
    }
}
