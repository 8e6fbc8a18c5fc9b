//! Sequence detection of continuous-phase FSK: a Viterbi search in which each survivor carries its
//! own leaky phase reference, so that no carrier has to be locked (Raheli, Polydoros and Tzou,
//! "Per-Survivor Processing", 1995).

use beaconscope_framing::ErrorEvent;
use num_complex::Complex32;
use wide::f32x4;

use super::model::Model;
use crate::dsp::complex4::Complex4;

/// Bounds the work on noise, where every path is a near rival.
const MAX_RIVALS_PER_MERGE: usize = 6;
/// Where this many of the last 30 or so merges were this close, nothing can be repaired, and one rival is enough.
const NOISE_CROWDING: f32 = 3.0;
const CROWDING_LEAK: f32 = 0.97;
const CLOSE_COST: f32 = 4.0;

/// The finished search over `4 * VECTORS` states. A state is the newest levels, the newest lowest.
pub(super) struct Trellis<const VECTORS: usize> {
    /// For each bit and state: by how much the way in from the lower half of the states beat the other.
    margins: Vec<[f32x4; VECTORS]>,
    /// The best path's state after each bit.
    path: Vec<u8>,
}

#[derive(Clone, Copy, Default)]
struct Survivors {
    /// The metric, less the size of the reference.
    metric: f32x4,
    reference: Complex4,
}

impl<const VECTORS: usize> Trellis<VECTORS> {
    /// Searches `bits`, each four samples. `leak` is the share of the reference kept from bit to bit.
    pub fn search(bits: &[Complex4], model: &Model, leak: f32) -> Self {
        // A lane is the level before and the level of this bit; the branch is the level after.
        let templates: [[Complex4; 4]; 2] = [0, 1].map(|next| {
            [0, 1, 2, 3].map(|sample| {
                Complex4::from_fn(|lane| model.templates[lane << 1 | next].lane(sample))
            })
        });
        let half_energies = [0, 1]
            .map(|next| f32x4::from([0, 1, 2, 3].map(|lane| model.energy(lane << 1 | next) / 2.0)));
        let turns = Complex4::from_fn(|lane| model.turns[lane & 1] * leak);

        let mut states = [Survivors::default(); VECTORS];
        let mut margins = vec![[f32x4::ZERO; VECTORS]; bits.len()];
        for (bit, margin) in bits.iter().zip(&mut margins) {
            let mut matches = [Complex4::splat(Complex32::new(1e-12, 0.0)); 2];
            for (sample, (&before_space, &before_mark)) in
                templates[0].iter().zip(&templates[1]).enumerate()
            {
                let value = Complex4::splat(bit.lane(sample));
                matches[0] += value.mul_conj(before_space);
                matches[1] += value.mul_conj(before_mark);
            }
            let before = states;
            let baseline = f32x4::splat(before[0].metric.as_array()[0]);
            for pair in 0..VECTORS / 2 {
                let halves = (&before[pair], &before[pair + VECTORS / 2]);
                let (space, space_margin) =
                    extend(halves, matches[0], half_energies[0] + baseline, turns, leak);
                let (mark, mark_margin) =
                    extend(halves, matches[1], half_energies[1] + baseline, turns, leak);
                [states[2 * pair], states[2 * pair + 1]] = interleave(space, mark);
                [margin[2 * pair], margin[2 * pair + 1]] = zip(space_margin, mark_margin);
            }
        }

        let score = |state: usize| {
            let survivors = &states[state / 4];
            survivors.metric.as_array()[state % 4] + survivors.reference.lane(state % 4).norm()
        };
        let mut state = (0..4 * VECTORS)
            .max_by(|&a, &b| score(a).total_cmp(&score(b)))
            .unwrap_or(0);
        let mut trellis = Self {
            margins,
            path: vec![0; bits.len()],
        };
        for bit in (0..bits.len()).rev() {
            trellis.path[bit] = state as u8;
            state = trellis.state_before(bit, state);
        }
        trellis
    }

    /// The level of each bit: `true` for mark.
    pub fn levels(&self) -> Vec<bool> {
        self.path.iter().map(|state| state & 2 != 0).collect()
    }

    /// The paths that nearly beat the best one, given the noise's power in a sample.
    pub fn errors(&self, noise_power: f32) -> Vec<ErrorEvent> {
        let cost_per_margin = 2.0 / noise_power;
        let mut errors = Vec::new();
        let (mut rivals, mut crowding) = (Vec::new(), 0.0);
        for (merge, &state) in self.path.iter().enumerate() {
            let branch_off =
                |bit: usize, state: usize, mask: u32, cost: f32, rivals: &mut Vec<_>| {
                    let cost = cost + self.margin(bit, state).abs() * cost_per_margin;
                    if cost < ErrorEvent::MAX_COST {
                        rivals.push((
                            bit,
                            self.state_before(bit, state) ^ (2 * VECTORS),
                            mask,
                            cost,
                        ));
                    }
                };
            branch_off(merge, state.into(), 0, 0.0, &mut rivals);
            let is_close = rivals.first().is_some_and(|&(.., cost)| cost < CLOSE_COST);
            crowding = crowding * CROWDING_LEAK + f32::from(is_close) + 1e-9;
            // The true path may have lost to a rival before that rival lost to the best, so rivals branch too.
            for _ in 0..if crowding > NOISE_CROWDING {
                1
            } else {
                MAX_RIVALS_PER_MERGE
            } {
                let Some((from, mut rival, mut mask, cost)) = rivals.pop() else {
                    break;
                };
                for bit in (merge.saturating_sub(u32::BITS as usize)..from).rev() {
                    let difference = rival ^ usize::from(self.path[bit]);
                    if difference == 0 {
                        let unchanged = mask.trailing_zeros();
                        errors.extend(mask.checked_shr(unchanged).map(|mask| ErrorEvent {
                            first: bit + 2 + unchanged as usize,
                            mask,
                            cost,
                        }));
                        break;
                    }
                    mask = mask << 1 | (difference & 1) as u32;
                    branch_off(bit, rival, mask, cost, &mut rivals);
                    rival = self.state_before(bit, rival);
                }
            }
            rivals.clear();
        }
        errors
    }

    #[inline]
    fn margin(&self, bit: usize, state: usize) -> f32 {
        self.margins[bit][state / 4 % VECTORS].as_array()[state % 4]
    }

    #[inline]
    fn state_before(&self, bit: usize, state: usize) -> usize {
        state >> 1 | (usize::from(self.margin(bit, state) < 0.0) * 2 * VECTORS)
    }
}

/// The better of two ways into each of four states, and the lower one's margin.
#[inline(always)]
fn extend(
    (lower, upper): (&Survivors, &Survivors),
    matched: Complex4,
    debit: f32x4,
    turns: Complex4,
    leak: f32,
) -> (Survivors, f32x4) {
    let (lower_sum, upper_sum) = (lower.reference + matched, upper.reference + matched);
    let (lower_size, upper_size) = (lower_sum.norm_sqr().sqrt(), upper_sum.norm_sqr().sqrt());
    let (lower_metric, upper_metric) = (lower.metric + lower_size, upper.metric + upper_size);
    let lower_wins = lower_metric.simd_ge(upper_metric);
    let metric = lower_metric.fast_max(upper_metric)
        - (lower_wins.select(lower_size, upper_size) * leak + debit);
    let reference = Complex4::select(lower_wins, lower_sum, upper_sum) * turns;
    (Survivors { metric, reference }, lower_metric - upper_metric)
}

#[inline(always)]
fn zip(even: f32x4, odd: f32x4) -> [f32x4; 2] {
    [even.interleave_low(odd), even.interleave_high(odd)]
}

#[inline(always)]
fn interleave(even: Survivors, odd: Survivors) -> [Survivors; 2] {
    let metric = zip(even.metric, odd.metric);
    let (re, im) = (
        zip(even.reference.re, odd.reference.re),
        zip(even.reference.im, odd.reference.im),
    );
    [0, 1].map(|half| Survivors {
        metric: metric[half],
        reference: Complex4 {
            re: re[half],
            im: im[half],
        },
    })
}
