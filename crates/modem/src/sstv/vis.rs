//! Hears the header that announces a picture: a leader tone, then the mode's code in ten bits.

use std::collections::VecDeque;

use num_complex::Complex32;

use super::Mode;
use super::mode::{
    LEADER_HZ, LEADER_MS, SYNC_HZ, VIS_BIT_MS, VIS_ONE_HZ, VIS_ZERO_HZ, vis_tones_hz,
};
use super::tape::{BLOCK, CENTRE_HZ, PER_MS, Tape, turn};

const BIT: usize = (VIS_BIT_MS * PER_MS) as usize;
const CODE: usize = 10 * BIT;
/// The leader is sought in whole bits' lengths, clear of both its ends.
const LEADER_BITS: usize = (LEADER_MS / VIS_BIT_MS) as usize - 2;
/// Further off than this, a voice receiver's filter would cut the tones anyway.
const MOST_MISTUNING_HZ: f32 = 300.0;
/// How alike neighbouring blocks of the leader must be. Noise gives a third of this.
const LEAST_STEADINESS: f32 = 0.12;
/// Each bit's tone has at least this share of the power, as at -8 dB.
const LEAST_SHARE: f32 = 0.12;
/// No sync pulses will confirm the code of a mode that we lack, so it needs this share, as at -2 dB.
const SURE_SHARE: f32 = 0.35;
/// Phase is compared over these many positions: the first is sure, and the second exact.
const LAGS: [usize; 2] = [4, 24];

/// A header that was heard.
#[derive(Clone, Copy)]
pub(super) struct Announcement {
    pub mode: Mode,
    /// The position at which the stop bit ends, to about 5 ms.
    pub end: f64,
}

/// A header with any code.
#[derive(Clone, Copy)]
pub(super) struct Code {
    pub vis: u8,
    pub end: f64,
    /// The sum of its ten tones' shares of the power.
    share: f32,
}

impl Code {
    pub fn announcement(self) -> Option<Announcement> {
        let mode = Mode::all().find(|mode| mode.vis() == self.vis)?;
        Some(Announcement {
            mode,
            end: self.end,
        })
    }
}

#[derive(Default)]
pub(super) struct VisDetector {
    /// For each block of the leader and the code, its correlation with itself at the [`LAGS`].
    turns: VecDeque<[Complex32; 2]>,
    /// Waiting to see whether the next block fits better.
    best: Option<Code>,
}

impl VisDetector {
    /// Looks at the tape after each new block.
    pub fn listen(&mut self, tape: &Tape) -> Option<Code> {
        self.note_block(tape.latest(BLOCK + LAGS[1]));
        let found = self
            .tuning_hz()
            .and_then(|tuning_hz| read_code(tape, tuning_hz));
        match found {
            Some(found) if self.best.is_none_or(|best| found.share > best.share) => {
                self.best = Some(found);
                None
            }
            Some(_) => None,
            None => self.best.take(),
        }
    }

    fn note_block(&mut self, samples: &[Complex32]) {
        let block = &samples[samples.len() - BLOCK..];
        let energy = samples.iter().map(Complex32::norm_sqr).sum::<f32>() * BLOCK as f32
            / samples.len() as f32;
        self.turns.push_back(LAGS.map(|lag| {
            let earlier = &samples[(samples.len() - BLOCK).saturating_sub(lag)..];
            block
                .iter()
                .zip(earlier)
                .map(|(now, then)| now * then.conj())
                .sum::<Complex32>()
                / (energy + 1e-20)
        }));
        if self.turns.len() > (CODE + (LEADER_BITS + 1) * BIT) / BLOCK {
            self.turns.pop_front();
        }
    }

    /// How far off the leader is, if there is one where a code ending now would have it.
    fn tuning_hz(&self) -> Option<f32> {
        let blocks = LEADER_BITS * BIT / BLOCK;
        let mut tuning_hz = 0.0;
        for (index, lag) in LAGS.into_iter().enumerate() {
            let sum: Complex32 = self
                .turns
                .iter()
                .take(blocks)
                .map(|turns| turns[index])
                .sum();
            if sum.norm_sqr() < (LEAST_STEADINESS * blocks as f32).powi(2) {
                return None;
            }
            let left = sum * turn(CENTRE_HZ - LEADER_HZ - tuning_hz, lag as f32);
            tuning_hz += super::tape::pitch_hz(left.arg() / lag as f32) - CENTRE_HZ;
        }
        (tuning_hz.abs() < MOST_MISTUNING_HZ).then_some(tuning_hz)
    }
}

fn read_code(tape: &Tape, tuning_hz: f32) -> Option<Code> {
    let code = Some(tape.latest(CODE)).filter(|code| code.len() == CODE)?;
    let mut tones_hz = [0.0; 10];
    let mut total = 0.0;
    for (bit, samples) in code.chunks_exact(BIT).enumerate() {
        let choices: &[f32] = if bit == 0 || bit == 9 {
            &[SYNC_HZ]
        } else {
            &[VIS_ONE_HZ, VIS_ZERO_HZ]
        };
        let shares = choices
            .iter()
            .map(|&hz| (hz, share(samples, hz + tuning_hz)));
        let (hz, share) = shares
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|&(_, share)| share > LEAST_SHARE)?;
        tones_hz[bit] = hz;
        total += share;
    }
    let code = Code {
        vis: (0..128).find(|vis| vis_tones_hz(*vis) == tones_hz)?,
        end: tape.end() as f64,
        share: total,
    };
    (code.announcement().is_some() || total > 10.0 * SURE_SHARE).then_some(code)
}

/// The share of the power in `samples` that a tone has. Halves are summed apart, to forgive 20 Hz.
pub(super) fn share(samples: &[Complex32], hz: f32) -> f32 {
    let step = turn(hz - CENTRE_HZ, 1.0);
    let halves = samples.chunks(samples.len().div_ceil(2)).map(|half| {
        half.iter()
            .fold(Complex32::ZERO, |sum, sample| sum * step + sample)
            .norm_sqr()
            / half.len() as f32
    });
    halves.sum::<f32>() / (samples.iter().map(Complex32::norm_sqr).sum::<f32>() + 1e-20)
}
