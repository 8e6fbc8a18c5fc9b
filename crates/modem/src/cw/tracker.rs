//! Finds the tone by a Viterbi search through the spectra. Drift costs little, and a jump more.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use super::spectrum::{
    BIN_HZ, BINS, BLOCK_FRAMES, Bins, Block, DYNAMIC_RANGE, bin_hz, greatest, larger,
};

/// The path is settled 0.6 s late, by when the first letter on a new tone has paid for the jump.
pub(super) const LAG_BLOCKS: usize = 3;
/// 300 to 3000 Hz, and a little for drift.
const TONE_BINS: RangeInclusive<usize> = 2..=153;
/// Noise passes this in one bin of fifty.
const PEAK_SNR: f32 = 4.0;
/// Noise all but never passes this.
const SURE_SNR: f32 = 14.0;
/// A tone this far over the bins beside it, as at -3 dB in 2500 Hz, may have raised the noise estimate.
const DOMINANT_SNR: f32 = 45.0;
/// Scores are log-likelihoods. One frame earns no more than this, however loud.
const MOST_GAIN: f32 = 4.0;
const STEP_COST: f32 = 1.5;
const JUMP_COST: f32 = 10.0;
/// Scores fade in about a second.
const SCORE_KEPT: f32 = 0.98;
/// A mask stands 6 dB over its tone, and sinks to it in 1.5 s.
const MASK_GAIN: f32 = 4.0;
/// It takes 0.1 s to cover its tone, which a retuning in the middle of a mark does not give it.
const MASK_RISE: f32 = 0.06;
const MASK_KEPT_PER_BLOCK: f32 = 0.83;
/// A click on the waterfall is about this exact.
pub(super) const PIN_REACH_HZ: f32 = 70.0;
/// A tone's own skirts, under the window and its keying.
const SKIRT_BINS: usize = 3;
/// The pitch is averaged over about 0.25 s either way.
const PITCH_KEPT: f32 = 0.92;
/// A first, quick average finds which side of a small retuning a frame is on.
const QUICK_PITCH_KEPT: f32 = 0.5;
const SAME_PITCH_HZ: f32 = 14.0;
const SHARPEN_FRAMES: usize = 6;
const PAST_FRAMES: usize = 20;

/// What one frame shows at the tone and away from it. Powers are those of a bin.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ToneSample {
    /// The pitch, averaged with the frames around.
    pub tone_hz: f32,
    /// The pitch in this frame alone.
    pub peak_hz: f32,
    pub power: f32,
    pub noise: f32,
    /// The mean just outside the tone's skirts.
    pub beside: f32,
    /// The strongest bin elsewhere, carriers aside.
    pub rival: f32,
    /// All bins elsewhere, summed.
    pub rest: f32,
    /// The path's score: how sure it is that there is a tone at all.
    pub score: f32,
}

/// Which tone to prefer.
#[derive(Clone, Copy, Default)]
pub(super) struct Preference {
    /// Hear nothing but what is near this.
    pub pinned_hz: Option<f32>,
    /// Morse is being read here, so a louder newcomer does not take over.
    pub held_hz: Option<f32>,
}

pub(super) struct Tracker {
    blocks: VecDeque<Block>,
    /// For each frame of `blocks`.
    scores: VecDeque<Bins>,
    /// Tones that sounded beside a better one. Masked, they cannot draw the path off in its gaps.
    mask: Bins,
    /// Pitch and weight of the latest settled frames.
    past: VecDeque<(f32, f32)>,
}

impl Tracker {
    pub fn new() -> Self {
        Self {
            blocks: VecDeque::new(),
            scores: VecDeque::new(),
            mask: [0.0; BINS],
            past: vec![(0.0, 0.0); PAST_FRAMES].into(),
        }
    }

    /// Takes a block, and settles the one [`LAG_BLOCKS`] before it.
    pub fn push(
        &mut self,
        block: Block,
        preference: Preference,
    ) -> Option<[ToneSample; BLOCK_FRAMES]> {
        self.mask = self.mask.map(|mask| {
            if mask.is_normal() {
                mask * MASK_KEPT_PER_BLOCK
            } else {
                0.0
            }
        });
        let per_floor =
            std::array::from_fn(|bin| 1.0 / larger(block.noise[bin], block.steady[bin]));
        for power in &block.power {
            let mut scores = self.scores.back().map_or([0.0; BINS], carried_on);
            self.reward_peaks(power, &per_floor, preference, &mut scores);
            self.scores.push_back(scores);
        }
        self.blocks.push_back(block);
        (self.blocks.len() > LAG_BLOCKS).then(|| self.settle())
    }

    fn reward_peaks(
        &mut self,
        power: &Bins,
        per_floor: &Bins,
        preference: Preference,
        scores: &mut Bins,
    ) {
        let snr: Bins = std::array::from_fn(|bin| power[bin] * per_floor[bin]);
        let near = |bin: usize, hz: f32| (bin_hz(bin as f32) - hz).abs() <= PIN_REACH_HZ;
        let only_hz = preference
            .pinned_hz
            .map(|pinned| preference.held_hz.unwrap_or(pinned));
        let (mut peaks, mut count) = ([0; BINS / 2], 0);
        for bin in *TONE_BINS.start()..*TONE_BINS.end() + 1 {
            if snr[bin] > PEAK_SNR
                && power[bin] > power[bin - 1]
                && power[bin] >= power[bin + 1]
                && only_hz.is_none_or(|hz| near(bin, hz))
            {
                peaks[count] = bin;
                count += 1;
            }
        }
        let peaks = &peaks[..count];
        let is_held = |bin| preference.held_hz.is_some_and(|hz| near(bin, hz));
        let leader = (peaks.iter().copied().filter(|&bin| snr[bin] > SURE_SNR))
            .max_by_key(|&bin| (is_held(bin), power[bin].to_bits()));
        for &bin in peaks {
            if leader.is_some_and(|leader| leader != bin) && !is_held(bin) {
                for mask in &mut self.mask[bin - 1..=bin + 1] {
                    *mask += MASK_RISE * larger(MASK_GAIN * power[bin] - *mask, 0.0);
                }
            } else if power[bin] > self.mask[bin] || is_held(bin) {
                // A faint whistle must not draw the path off a sender who is fading.
                let is_newcomer = preference.held_hz.is_some() && !is_held(bin);
                let least_snr = if is_newcomer {
                    2.5 * PEAK_SNR
                } else {
                    PEAK_SNR
                };
                let gain = ((snr[bin] - least_snr) / 2.0).clamp(0.0, MOST_GAIN);
                scores[bin - 1] += 0.7 * gain;
                scores[bin] += gain;
                scores[bin + 1] += 0.7 * gain;
            }
        }
    }

    fn settle(&mut self) -> [ToneSample; BLOCK_FRAMES] {
        let path = self.sharpened(&self.path());
        let peaks = path.iter().enumerate().map(|(frame, &bin)| {
            let block = &self.blocks[frame / BLOCK_FRAMES];
            let power = &block.power[frame % BLOCK_FRAMES];
            let bin = summit(power, bin);
            let weight = (power[bin] / block.noise[bin] - PEAK_SNR).clamp(0.0, 30.0);
            (
                if weight > 0.0 {
                    peak_hz(power, bin)
                } else {
                    bin_hz(bin as f32)
                },
                weight,
            )
        });
        let peaks: Vec<_> = self.past.iter().copied().chain(peaks).collect();
        let tone_samples = std::array::from_fn(|frame| ToneSample {
            tone_hz: mean_pitch_hz(&peaks, PAST_FRAMES + frame, bin_hz(path[frame] as f32)),
            peak_hz: peaks[PAST_FRAMES + frame].0,
            score: self.scores[frame][path[frame]],
            ..levels(&self.blocks[0], frame, path[frame])
        });
        self.past = peaks[BLOCK_FRAMES..][..PAST_FRAMES]
            .iter()
            .copied()
            .collect();
        self.blocks.pop_front();
        self.scores.drain(..BLOCK_FRAMES);
        tone_samples
    }

    /// Moves each change of pitch to the frame where it happened. The scores, being capped, cannot tell.
    fn sharpened(&self, path: &[usize]) -> Vec<usize> {
        let sharpen = |(frame, &bin): (usize, &usize)| {
            let block = &self.blocks[frame / BLOCK_FRAMES];
            let power = &block.power[frame % BLOCK_FRAMES];
            let near = &path
                [frame.saturating_sub(SHARPEN_FRAMES)..path.len().min(frame + SHARPEN_FRAMES + 1)];
            let sure = near.iter().copied().filter(|&other| {
                power[other] > PEAK_SNR * 2.0 * larger(block.noise[other], block.steady[other])
            });
            sure.fold(bin, |best, other| {
                if power[other] > power[best] {
                    other
                } else {
                    best
                }
            })
        };
        path.iter().enumerate().map(sharpen).collect()
    }

    /// The bin of the best path in each unsettled frame.
    fn path(&self) -> Vec<usize> {
        let mut path = vec![0; self.scores.len()];
        let mut later: Option<usize> = None;
        for (scores, on_path) in self.scores.iter().zip(&mut path).rev() {
            let best = greatest(scores);
            let step = later.map(|bin| {
                let cost = |from| if from == bin { 0.0 } else { STEP_COST };
                [bin - 1, bin + 1, bin].map(|from| (from, scores[from] - cost(from)))
            });
            let step = step.and_then(|ways| ways.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)));
            let bin = match step {
                Some((from, score)) if score >= best - JUMP_COST => from,
                _ => scores.iter().position(|&score| score == best).unwrap_or(0),
            };
            *on_path = bin.clamp(*TONE_BINS.start(), *TONE_BINS.end());
            later = Some(*on_path);
        }
        path
    }
}

/// The best score with which a path can reach each bin of the next frame.
fn carried_on(scores: &Bins) -> Bins {
    // The least score is not zero, which fading would approach through slow subnormal numbers.
    let jump = larger(greatest(scores) - JUMP_COST, 1e-3);
    let mut next = [0.0; BINS];
    for (next, near) in next[1..].iter_mut().zip(scores.windows(3)) {
        *next = SCORE_KEPT * larger(larger(near[1], jump), larger(near[0], near[2]) - STEP_COST);
    }
    next
}

/// The strongest of a bin and its neighbours.
fn summit(power: &Bins, bin: usize) -> usize {
    [bin - 1, bin + 1].into_iter().fold(bin, |best, next| {
        if power[next] > power[best] {
            next
        } else {
            best
        }
    })
}

/// The pitch between bins, by the three-point rule that is exact for a Hann window.
fn peak_hz(power: &Bins, bin: usize) -> f32 {
    let [below, at, above] = [bin - 1, bin, bin + 1].map(|bin| power[bin].sqrt());
    bin_hz(bin as f32 + 2.0 * (above - below) / (below + 2.0 * at + above))
}

/// The weighted pitch around `peaks[centre]`, of the peaks that belong to the tone near `rough_hz`.
fn mean_pitch_hz(peaks: &[(f32, f32)], centre: usize, rough_hz: f32) -> f32 {
    let mean = |near_hz: f32, reach_hz: f32, kept: f32| {
        let add = |(sum, total): (f32, f32), &(hz, weight): &(f32, f32)| {
            let weight = if (hz - near_hz).abs() < reach_hz {
                weight
            } else {
                0.0
            };
            (kept * sum + weight * (hz - near_hz), kept * total + weight)
        };
        let before = peaks[..=centre].iter().fold((0.0, 0.0), add);
        let after = peaks[centre + 1..].iter().rev().fold((0.0, 0.0), add);
        let total = before.1 + kept * after.1 + 1e-6;
        (near_hz + (before.0 + kept * after.0) / total, total)
    };
    let (quick_hz, weight) = mean(rough_hz, 1.7 * BIN_HZ, QUICK_PITCH_KEPT);
    // The fainter the tone, the further its own peaks scatter.
    mean(
        quick_hz,
        SAME_PITCH_HZ * (1.0 + 30.0 / weight).min(2.5),
        PITCH_KEPT,
    )
    .0
}

fn levels(block: &Block, frame: usize, bin: usize) -> ToneSample {
    let power = &block.power[frame];
    let bin = summit(power, bin);
    let own = bin.saturating_sub(SKIRT_BINS)..(bin + SKIRT_BINS + 1).min(BINS);
    let wide = bin.saturating_sub(3 * SKIRT_BINS)..(bin + 3 * SKIRT_BINS + 1).min(BINS);
    let mut others: Bins =
        std::array::from_fn(|bin| larger(power[bin] - 2.0 * block.steady[bin], 0.0));
    others[own.clone()].fill(0.0);
    let beside = power[wide.start..own.start]
        .iter()
        .chain(&power[own.end..wide.end]);
    let sums = others
        .chunks_exact(8)
        .fold([0.0; 8], |sums: [f32; 8], next| {
            std::array::from_fn(|i| sums[i] + next[i])
        });
    let beside = beside.sum::<f32>() / (wide.len() - own.len()) as f32;
    // A strong tone that slides or chirps fills most of the bins whose median is the block's noise.
    // In one frame it fills only its own.
    let is_dominant = power[bin] > larger(DOMINANT_SNR * beside, PEAK_SNR * block.noise[bin]);
    let most_noise = 2.0 * beside + DYNAMIC_RANGE * power[bin];
    ToneSample {
        power: power[bin],
        noise: if is_dominant {
            block.noise[bin].min(most_noise)
        } else {
            block.noise[bin]
        },
        beside,
        rival: greatest(&others),
        rest: sums.iter().sum(),
        ..ToneSample::default()
    }
}
