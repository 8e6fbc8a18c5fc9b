//! Finds trains of sync pulses, whose period and width tell the mode.

use std::collections::VecDeque;

use num_complex::Complex32;

use super::Mode;
use super::mode::SYNC_HZ;
use super::tape::{BLOCK, CENTRE_HZ, PER_MS, Tape, turn};

/// Each is listened to apart. A pulse of 5 ms cannot tell finer.
const TUNINGS_HZ: [f32; 8] = [-315.0, -225.0, -135.0, -45.0, 45.0, 135.0, 225.0, 315.0];
/// The search moves on by this many positions,
const STEP: usize = 4;
/// and sums this many steps: 5 ms, the shortest pulse.
const WINDOW_STEPS: usize = 6;
const BLOCK_STEPS: usize = BLOCK / STEP;
/// A pulse has this share of the power at its height, as at -1.5 dB, and lasts while it has half that.
const PULSE_SHARE: f32 = 0.42;
const LONGEST_PULSE_MS: f64 = 30.0;
/// A train is sought in this many periods.
const PERIODS: usize = 10;
/// Sound cards that take 11100 Hz for 11025 are out by 0.7%.
pub(super) const MOST_CLOCK_ERROR: f64 = 0.011;
const JITTER_MS: f64 = 1.8;
/// More than fit in the periods of any train that is not crowded out.
const MOST_PULSES: usize = 40;

type Lanes = [f32; TUNINGS_HZ.len()];

#[derive(Clone, Copy)]
struct Pulse {
    middle: f64,
    width_ms: f64,
    share: f32,
}

/// Sync pulses at the period of a mode.
#[derive(Clone, Copy, Debug)]
pub(super) struct Train {
    pub mode: Mode,
    /// The middle of the first pulse.
    pub first: f64,
    pub period: f64,
    pub pulses: usize,
    pub tuning_hz: f32,
    /// The pulses' shares of the power, summed.
    pub strength: f32,
}

pub(super) struct PulseFinder {
    /// The turn that undoes each tuning, at each step of the window.
    turns: [(Lanes, Lanes); WINDOW_STEPS],
    sync_turns: [Complex32; 2 * STEP],
    /// The sum, at the sync's pitch, and the energy of the window's steps and the block's.
    steps: [(Complex32, f32); WINDOW_STEPS - 1 + BLOCK_STEPS],
    /// For each tuning, where the pulse under way began, and its height.
    rising: [Option<(f64, f32)>; TUNINGS_HZ.len()],
    pulses: [VecDeque<Pulse>; TUNINGS_HZ.len()],
}

impl PulseFinder {
    pub fn new() -> Self {
        Self {
            turns: std::array::from_fn(|step| {
                let turns = TUNINGS_HZ.map(|hz| turn(-hz, (step * STEP) as f32));
                (turns.map(|turn| turn.re), turns.map(|turn| turn.im))
            }),
            sync_turns: std::array::from_fn(|i| turn(CENTRE_HZ - SYNC_HZ, i as f32)),
            steps: Default::default(),
            rising: Default::default(),
            pulses: Default::default(),
        }
    }

    /// Forgets the pulses so far, which have been put to use.
    pub fn clear(&mut self) {
        self.pulses.iter_mut().for_each(VecDeque::clear);
    }

    /// Looks at the tape after each new block. Gives the trains that a pulse in it ends.
    pub fn listen(&mut self, tape: &Tape) -> Vec<Train> {
        self.steps.copy_within(BLOCK_STEPS.., 0);
        for (step, samples) in tape.latest(BLOCK).chunks_exact(STEP).enumerate() {
            let turned = samples
                .iter()
                .zip(&self.sync_turns[step % 2 * STEP..])
                .map(|(sample, turn)| sample * turn);
            self.steps[WINDOW_STEPS - 1 + step] =
                (turned.sum(), samples.iter().map(Complex32::norm_sqr).sum());
        }
        let mut ended = [false; TUNINGS_HZ.len()];
        for step in 0..BLOCK_STEPS {
            let middle = (tape.end() - (BLOCK + WINDOW_STEPS * STEP / 2) as i64) as f64
                + ((step + 1) * STEP) as f64;
            for (lane, share) in self.shares(step).into_iter().enumerate() {
                if share > PULSE_SHARE / 2.0 {
                    let (_, height) = self.rising[lane].get_or_insert((middle, share));
                    *height = share.max(*height);
                } else if let Some((start, share)) = self.rising[lane].take() {
                    let width_ms = (middle - start) / PER_MS;
                    if share > PULSE_SHARE && width_ms < LONGEST_PULSE_MS {
                        self.note(
                            lane,
                            Pulse {
                                middle: (start + middle - STEP as f64) / 2.0,
                                width_ms,
                                share,
                            },
                        );
                        ended[lane] = true;
                    }
                }
            }
        }
        let lanes = (0..TUNINGS_HZ.len()).filter(|&lane| ended[lane]);
        lanes
            .flat_map(|lane| Mode::all().map(move |mode| (lane, mode)))
            .filter_map(|(lane, mode)| {
                self.train(lane, mode)
                    .filter(|train| !self.is_undercut(lane, train))
            })
            .collect()
    }

    /// Whether a lower tone keeps the same time. Then that is the sync, and this a dark edge.
    fn is_undercut(&self, lane: usize, train: &Train) -> bool {
        let mut lower =
            (0..lane.saturating_sub(1)).filter_map(|lower| self.train(lower, train.mode));
        lower.any(|lower| {
            lower.pulses + 3 >= train.pulses
                && (lower.first - train.first).abs() < PERIODS as f64 * train.period
        })
    }

    fn shares(&self, first_step: usize) -> Lanes {
        let (mut re, mut im, mut energy): (Lanes, Lanes, f32) = Default::default();
        for ((sum, step_energy), (cos, sin)) in self.steps[first_step..].iter().zip(&self.turns) {
            re = std::array::from_fn(|i| re[i] + sum.re * cos[i] - sum.im * sin[i]);
            im = std::array::from_fn(|i| im[i] + sum.re * sin[i] + sum.im * cos[i]);
            energy += step_energy;
        }
        let scale = 1.0 / (energy * (WINDOW_STEPS * STEP) as f32 + 1e-20);
        std::array::from_fn(|i| (re[i] * re[i] + im[i] * im[i]) * scale)
    }

    fn note(&mut self, lane: usize, pulse: Pulse) {
        if self.pulses[lane].len() == MOST_PULSES {
            self.pulses[lane].pop_back();
        }
        self.pulses[lane].push_front(pulse);
    }

    /// The fullest train of a mode that ends with the lane's latest pulse.
    fn train(&self, lane: usize, mode: Mode) -> Option<Train> {
        let (pulses, nominal) = (&self.pulses[lane], mode.sync_period_ms() * PER_MS);
        let last = pulses.front()?.middle;
        let recent =
            pulses.partition_point(|pulse| last - pulse.middle < (PERIODS as f64 - 0.5) * nominal);
        let fits =
            |pulse: &&Pulse| (0.55..1.3).contains(&(pulse.width_ms / (mode.sync_ms() + 1.0)));
        if recent == MOST_PULSES || !fits(&&pulses[0]) {
            return None;
        }
        let trains = pulses
            .range(1..recent)
            .enumerate()
            .filter(|(_, pulse)| fits(pulse))
            .filter_map(|(index, first)| {
                let period = (last - first.middle) / ((last - first.middle) / nominal).round();
                if !(1.0 - MOST_CLOCK_ERROR..1.0 + MOST_CLOCK_ERROR).contains(&(period / nominal)) {
                    return None;
                }
                let in_step = pulses.range(..index + 2).filter(fits).filter(|pulse| {
                    let periods = (last - pulse.middle) / period;
                    (periods - periods.round()).abs() * period < JITTER_MS * PER_MS
                });
                let (count, strength) = in_step.fold((0, 0.0), |(count, sum), pulse| {
                    (count + 1, sum + pulse.share)
                });
                // Packets are full of this tone, and some of their pulses fall in step with anything.
                let train = Train {
                    mode,
                    first: first.middle,
                    period,
                    pulses: count,
                    tuning_hz: TUNINGS_HZ[lane],
                    strength,
                };
                (index + 2 <= 2 * count).then_some(train)
            });
        trains.max_by_key(|train| train.pulses)
    }
}
