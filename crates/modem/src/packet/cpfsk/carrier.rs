//! With the levels known or guessed, their modulation can be taken off. The steady carrier that is
//! left shows the errors of the tones and of the clock.

use num_complex::Complex32;

use super::model::{Model, Tones};
use crate::dsp::complex4::Complex4;
use crate::dsp::{moving_mean, upper_quartile};

/// Coherence is judged over this many groups of bits either side.
const BURST_REACH_GROUPS: usize = 6;
/// Bits less coherent than this share of the usual lie outside the burst.
const BURST_COHERENCE_SHARE: f32 = 0.7;

pub(super) struct Carrier<'a> {
    patterns: &'a [u8],
    /// The model's phase at the start of each bit.
    phases: Vec<Complex32>,
    /// Each bit's match with the model, or zero where there is no signal.
    matches: Vec<Complex32>,
}

/// Leaky sums of all that comes before each item, and of all that comes after it.
fn either_side<T>(values: &[T], leak: f32) -> Vec<(T, T)>
where
    T: Copy + Default + std::ops::Add<Output = T> + std::ops::Mul<f32, Output = T> + From<f32>,
{
    let mut sums = vec![(T::default(), T::default()); values.len()];
    // Starting above zero keeps a long gap out of the slow subnormal range.
    let trace = T::from(1e-15);
    let (mut before, mut after) = (T::default(), T::default());
    for forward in 0..values.len() {
        let backward = values.len() - 1 - forward;
        (sums[forward].0, sums[backward].1) = (before, after);
        before = before * leak + (values[forward] + trace);
        after = after * leak + (values[backward] + trace);
    }
    sums
}

impl<'a> Carrier<'a> {
    pub fn new(bits: &[Complex4], patterns: &'a [u8], model: &Model) -> Self {
        let mut phase = Complex32::ONE;
        let (phases, matches) = (bits.iter().zip(patterns))
            .map(|(bit, &pattern)| {
                let (pattern, start) = (usize::from(pattern & 7), phase);
                phase *= model.turns[pattern >> 1 & 1];
                (
                    start,
                    bit.mul_conj(model.templates[pattern]).sum() * start.conj(),
                )
            })
            .unzip();
        Self {
            patterns,
            phases,
            matches,
        }
    }

    /// Which bits lie in the burst, rather than in the noise around it.
    pub fn burst(&self, bits: &[Complex4]) -> Vec<bool> {
        const GROUP: usize = 4;
        let coherent: Vec<f32> = self
            .matches
            .chunks(GROUP)
            .map(|group| group.iter().sum::<Complex32>().norm_sqr())
            .collect();
        let power: Vec<f32> = bits
            .chunks(GROUP)
            .map(|group| group.iter().map(|bit| bit.norm_sqr().reduce_add()).sum())
            .collect();

        let shares: Vec<f32> = (moving_mean(&coherent, BURST_REACH_GROUPS)
            .iter()
            .zip(moving_mean(&power, BURST_REACH_GROUPS)))
        .map(|(coherent, power)| coherent / (power + 1e-20))
        .collect();

        let typical = upper_quartile(&shares);
        let least = typical * BURST_COHERENCE_SHARE;
        (0..bits.len())
            .map(|bit| shares[bit / GROUP] >= least)
            .collect()
    }

    pub fn within(mut self, burst: &[bool]) -> Self {
        for (matched, _) in self
            .matches
            .iter_mut()
            .zip(burst)
            .filter(|(_, inside)| !**inside)
        {
            *matched = Complex32::ZERO;
        }
        self
    }

    /// Better tones. A small `leak` bears large errors, and a large one is more exact.
    pub fn corrected(&self, Tones(tones): Tones, period: f32, leak: f32) -> Tones {
        let signs = self.signs();
        let (sums, sign_sums) = (either_side(&self.matches, leak), either_side(&signs, leak));
        // Across each edge the carrier turns by the errors of the bits nearby, so edges among
        // spaces and edges among marks give two equations.
        let mut groups = [(Complex32::ZERO, 0.0, 1e-30); 2];
        for edge in 1..sums.len() {
            let turn = sums[edge - 1].1 * sums[edge].0.conj();
            let balance = (sign_sums[edge - 1].1 + sign_sums[edge].0) * (1.0 - leak) / 2.0;
            let weight = turn.l1_norm() * balance.abs();
            let group = &mut groups[usize::from(balance < 0.0)];
            *group = (
                group.0 + turn * balance.abs(),
                group.1 + weight * balance,
                group.2 + weight,
            );
        }
        let lag_samples = period * (1.0 + leak) / (1.0 - leak);
        let [(space_error, space_balance), (mark_error, mark_balance)] =
            groups.map(|(turn, balance, weight)| (turn.arg() / lag_samples, balance / weight));
        let spread = (space_error - mark_error) / (space_balance - mark_balance).max(0.3);
        let shift = space_error - spread * space_balance;
        Tones([tones[0] + shift + spread, tones[1] + shift - spread])
    }

    /// For [`clock::correct`](crate::packet::clock::correct). Sampling late turns one tone's phase
    /// forwards and the other's back.
    pub fn clock_evidence(&self, tones: Tones, leak: f32) -> Vec<(f32, f32)> {
        let signs = self.signs();
        let (sums, sign_sums) = (either_side(&self.matches, leak), either_side(&signs, leak));
        let evidence = |bit: usize| {
            let against = self.matches[bit] * (sums[bit].0 + sums[bit].1).conj();
            let lever = (signs[bit] - (sign_sums[bit].0 + sign_sums[bit].1) * (1.0 - leak) / 2.0)
                * tones.deviation();
            (-against.im * lever, against.re * lever * lever)
        };
        let evidence: Vec<(f32, f32)> = (0..signs.len()).map(evidence).collect();
        let scale = evidence
            .iter()
            .map(|(_, weight)| weight)
            .sum::<f32>()
            .recip();
        evidence
            .iter()
            .map(|(error, weight)| (error * scale, weight * scale))
            .collect()
    }

    /// The signal's phase at the start of each bit, judged by its neighbours, or zero where there is no signal.
    pub fn phases(&self, leak: f32) -> Vec<Complex32> {
        let sums = either_side(&self.matches, leak);
        let phase = |bit: usize| {
            let near = sums[bit].0 + sums[bit].1;
            if self.matches[bit] == Complex32::ZERO {
                Complex32::ZERO
            } else {
                self.phases[bit] * near * (near.norm_sqr() + 1e-30).sqrt().recip()
            }
        };
        (0..sums.len()).map(phase).collect()
    }

    /// +1 for each space and -1 for each mark.
    fn signs(&self) -> Vec<f32> {
        self.patterns
            .iter()
            .map(|pattern| 1.0 - f32::from(pattern & 2))
            .collect()
    }
}
