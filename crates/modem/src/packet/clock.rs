//! Finds the bit clock of a stretch of signal, looking both ways in time.
//!
//! Each demodulator gives one phasor for each nominal bit, which points to where in that bit the
//! middle of a real one seems to lie. A clock error makes the phasors turn.

use std::f32::consts::TAU;

use num_complex::Complex32;
use wide::f32x4;

use super::SAMPLES_PER_BIT;
use crate::dsp::complex4::Complex4;
use crate::dsp::fft;

/// Phasors are summed coherently over this many groups while the rate is sought.
const COHERENT_GROUPS: usize = 64;
/// Rates are tried this far apart over those groups, at which the best is at most 1 dB down.
const RATE_STEP_CYCLES: f32 = 0.55;
/// This many steps cover [`MAX_CYCLES_PER_GROUP`] either way.
const MAX_RATES: usize = 64;
/// A group may turn this far before its sum suffers.
const MAX_CYCLES_PER_GROUP: f32 = 0.275;
/// The clock's phase is worked out once in this many groups, and is a straight line between.
const GROUPS_PER_KNOT: usize = 8;

/// How quickly phasors follow the signal's level, so that loud noise beside a burst counts no more than it.
pub(crate) const LEVEL_GAIN_PER_BIT: f32 = 1.0 / 16.0;

/// Phasors have more than this power wherever the signal reaches half the baud. In audio that is
/// much narrower they are small and far from white, and what stands out among them is no clock.
pub(crate) const LEAST_PHASOR_POWER: f32 = 0.22;

/// The phasor for four scores, one at each sample of a nominal bit.
#[inline(always)]
pub(crate) fn phasor(scores: f32x4) -> Complex32 {
    let [a, b, c, d] = scores.to_array();
    Complex32::new(a - c, b - d)
}

/// How far to look for a clock.
pub(crate) struct ClockSearch {
    bits_per_group: usize,
    /// The turn from one group to the next, for each rate that is tried.
    turns: Vec<Complex4>,
}

/// The best steady clock for some phasors.
pub(crate) struct Clock {
    groups: Vec<Complex32>,
    bits_per_group: usize,
    cycles_per_group: f32,
    /// The clock's power over the mean for noise, which gives about 4 by chance.
    pub strength: f32,
}

impl ClockSearch {
    /// Looks at clocks within `max_error` of nominal, as a fraction.
    pub fn new(max_error: f32) -> Self {
        let bits_per_group = 1 << (MAX_CYCLES_PER_GROUP / max_error).log2() as u32;
        let steps = max_error * (bits_per_group * COHERENT_GROUPS) as f32 / RATE_STEP_CYCLES;
        let rates = (2 * steps as usize).next_multiple_of(4).min(MAX_RATES);
        let turn = |index: usize| Complex32::cis(-TAU * cycles_per_group(index as f32, rates));
        let turns = (0..rates / 4).map(|four| Complex4::from_fn(|lane| turn(4 * four + lane)));
        Self {
            bits_per_group,
            turns: turns.collect(),
        }
    }

    pub fn find(&self, phasors: &[Complex32]) -> Clock {
        let groups: Vec<Complex32> = phasors
            .chunks(self.bits_per_group)
            .map(|group| group.iter().sum())
            .collect();
        let mut powers = [f32x4::ZERO; MAX_RATES / 4];
        for chunk in groups.chunks(COHERENT_GROUPS) {
            let mut sums = [Complex4::default(); MAX_RATES / 4];
            for &group in chunk.iter().rev() {
                for (sum, &turn) in sums.iter_mut().zip(&self.turns) {
                    *sum = *sum * turn + Complex4::splat(group);
                }
            }
            powers
                .iter_mut()
                .zip(sums)
                .for_each(|(power, sum)| *power += sum.norm_sqr());
        }
        let powers = powers.map(f32x4::to_array);
        let (powers, rates) = (powers.as_flattened(), 4 * self.turns.len());
        let best = fft::strongest(powers, 1..rates - 1);
        let total: f32 = groups.iter().map(Complex32::norm_sqr).sum();
        Clock {
            groups,
            bits_per_group: self.bits_per_group,
            cycles_per_group: cycles_per_group(best as f32 + fft::peak_offset(powers, best), rates),
            strength: powers[best] / total.max(LEAST_PHASOR_POWER * phasors.len() as f32),
        }
    }
}

fn cycles_per_group(index: f32, rates: usize) -> f32 {
    (index - (rates / 2) as f32) * RATE_STEP_CYCLES / COHERENT_GROUPS as f32
}

impl Clock {
    /// The clock of these sums of phasors, whose rate is known.
    pub fn new(groups: Vec<Complex32>, bits_per_group: usize, cycles_per_group: f32) -> Self {
        Self {
            groups,
            bits_per_group,
            cycles_per_group,
            strength: 0.0,
        }
    }

    /// The middle of each bit, in samples from `origin`, which is where the first phasor's bit
    /// begins. The clock may wander from steady over more than `steady_bits`.
    pub fn instants(&self, origin: f32, bit_count: usize, steady_bits: usize) -> Vec<f32> {
        let knot_bits = (GROUPS_PER_KNOT * self.bits_per_group) as f32;
        let cycles_per_bit = self.cycles_per_group / self.bits_per_group as f32;
        let first_group_middle = self.bits_per_group as f32 / 2.0;
        // At each knot: the time in nominal bits, and how many real bits have passed by then.
        let knots: Vec<(f32, f32)> = (self
            .wander(steady_bits as f32 / knot_bits)
            .iter()
            .enumerate())
        .map(|(knot, wander)| {
            let time = knot as f32 * knot_bits;
            (
                time,
                time - wander - cycles_per_bit * (time - first_group_middle),
            )
        })
        .collect();
        let mut instants = Vec::with_capacity(bit_count + bit_count / 16);
        for pair in knots.windows(2) {
            let ((time, count), (next_time, next_count)) = (pair[0], pair[1]);
            let period = (next_time - time) / (next_count - count);
            let times = (count.ceil() as i32..next_count.ceil() as i32)
                .map(|bit| time + (bit as f32 - count) * period);
            let within = times.take_while(|&time| time < bit_count as f32);
            instants.extend(within.map(|time| origin + time * SAMPLES_PER_BIT as f32));
        }
        instants
    }

    /// At each knot, the cycles by which the clock lags the steady one.
    fn wander(&self, reach_knots: f32) -> Vec<f32> {
        let (turn, mut steady) = (Complex32::cis(-TAU * self.cycles_per_group), Complex32::ONE);
        let mut level = |group: &Complex32| {
            let levelled = group * steady;
            steady *= turn;
            levelled
        };
        let sums: Vec<Complex32> = self
            .groups
            .chunks(GROUPS_PER_KNOT)
            .map(|groups| groups.iter().map(&mut level).sum())
            .collect();
        let reach = reach_knots.max(1.0);
        let mut cycles = 0.0;
        let at_knot = |knot: usize| {
            let near = knot.saturating_sub(reach as usize)..(knot + reach as usize).min(sums.len());
            let smooth: Complex32 = near
                .map(|at| sums[at] * (reach - (at as f32 + 0.5 - knot as f32).abs()))
                .sum();
            let step = smooth.arg() / TAU - cycles;
            cycles += step - step.round();
            cycles
        };
        (0..=sums.len()).map(at_knot).collect()
    }
}

/// Moves instants to where a detector says that they should be, keeping the clock smooth.
/// Each item of `evidence` is an instant's error in samples times its weight, and that weight.
pub(crate) fn correct(instants: &mut [f32], evidence: &[(f32, f32)], steady_bits: usize) {
    const BLOCK: usize = 32;
    let (origin, period) = (instants[0], mean_period(instants));
    let line = |bit: usize| origin + period * bit as f32;
    let mut blocks = vec![(0.0, 0.0); instants.len().div_ceil(BLOCK)];
    for (bit, (instant, (error, weight))) in instants.iter().zip(evidence).enumerate() {
        let (sum, total) = &mut blocks[bit / BLOCK];
        *sum += (instant - line(bit)) * weight + error;
        *total += weight;
    }
    let reach = (steady_bits / BLOCK).max(2);
    // A straight line through the blocks near each knot is right at a burst's ends too.
    let fit = |knot: usize| {
        let [mut w, mut wx, mut wxx, mut y, mut xy] = [0.0f32; 5];
        for (at, block) in blocks
            .iter()
            .enumerate()
            .take(knot + reach)
            .skip(knot.saturating_sub(reach))
        {
            let x = at as f32 + 0.5 - knot as f32;
            let taper = 1.0 - (x / reach as f32).powi(2);
            let (sum, weight) = (block.0 * taper, block.1 * taper);
            (w, wx, wxx, y, xy) = (
                w + weight,
                wx + weight * x,
                wxx + weight * x * x,
                y + sum,
                xy + sum * x,
            );
        }
        let wxx = wxx + 0.1 * w;
        (y * wxx - xy * wx) / (w * wxx - wx * wx)
    };
    let knots: Vec<f32> = (0..=blocks.len()).map(fit).collect();
    for (bit, instant) in instants.iter_mut().enumerate() {
        let (before, after) = (knots[bit / BLOCK], knots[bit / BLOCK + 1]);
        let step =
            line(bit) + before + (after - before) * (bit % BLOCK) as f32 / BLOCK as f32 - *instant;
        if step.is_finite() {
            *instant += step.clamp(-1.0, 1.0);
        }
    }
}

/// The mean number of samples from one instant to the next.
pub(crate) fn mean_period(instants: &[f32]) -> f32 {
    match instants {
        [first, .., last] => (last - first) / (instants.len() - 1) as f32,
        _ => SAMPLES_PER_BIT as f32,
    }
}
