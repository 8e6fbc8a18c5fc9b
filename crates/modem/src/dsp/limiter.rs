use wide::f32x4;

use super::quad;

/// Short enough to follow a burst's start, long enough to hold several bits.
const PIECES_PER_SECOND: u32 = 200;
/// How quickly the verdict on clicks follows the audio: in about 80 ms.
const VERDICT_GAIN_PER_PIECE: f32 = 1.0 / 16.0;

/// Clicks reach far above this, and tones stay below it.
const ABOVE_TONES_HZ: f32 = 3500.0;
/// Well above Gaussian noise, which limiting would only make worse.
const LEAST_PEAKINESS: f32 = 1.9;
/// A tone peaks at 1.57 spreads, and passes untouched.
const KNEE_SPREADS: f32 = 2.0;

/// Takes the clicks out of a weak FM signal while they are still narrow, before any filter smears
/// them over the bits. Audio without clicks passes unchanged. The output lags by a piece.
#[derive(Default)]
pub(crate) struct ClickLimiter {
    piece_len: usize,
    waiting: Vec<f32>,
    previous: Piece,
    current: Option<Piece>,
    /// The most step power that AFSK's own tones could give, for a spread of 1.
    tone_step_power: f32,
    peakiness: f32,
    /// Whatever lasts this many samples is a level, and no click.
    level_len: Option<usize>,
}

#[derive(Clone, Copy, Default)]
struct Piece {
    centre: f32,
    /// The mean distance from the centre.
    spread: f32,
    /// The mean square of the second difference, which weighs high frequencies.
    step_power: f32,
    /// The step power over the square of the mean step: 1.57 for Gaussian noise.
    peakiness: f32,
    /// The lowest and highest level.
    levels: Option<[f32; 2]>,
}

impl ClickLimiter {
    pub fn new(rate_hz: u32) -> Self {
        let step = 2.0 - 2.0 * (std::f32::consts::TAU * ABOVE_TONES_HZ / rate_hz as f32).cos();
        Self {
            tone_step_power: step * step * 1.5,
            piece_len: (rate_hz / PIECES_PER_SECOND) as usize,
            ..Self::default()
        }
    }

    /// For direct FSK, where the one low bit of a flag stands as far from the mean as a click does.
    pub fn sparing_bits(rate_hz: u32, baud: u32) -> Self {
        Self {
            level_len: Some((rate_hz / baud / 2).max(1) as usize),
            ..Self::new(rate_hz)
        }
    }

    pub fn push(&mut self, samples: &[f32]) -> Vec<f32> {
        self.waiting.extend_from_slice(samples);
        let mut done = 0;
        while let Some(two) = self.waiting.get_mut(done..done + 2 * self.piece_len) {
            let (samples, following) = two.split_at_mut(self.piece_len);
            let (current, next) = (
                self.current
                    .unwrap_or_else(|| Piece::of(samples, self.level_len)),
                Piece::of(following, self.level_len),
            );
            self.peakiness += (next.peakiness - self.peakiness) * VERDICT_GAIN_PER_PIECE;

            if self.peakiness > LEAST_PEAKINESS
                && current.step_power > self.tone_step_power * current.spread.powi(2)
            {
                let centre = (self.previous.centre + current.centre + next.centre) / 3.0;
                let spread = self.previous.spread.max(current.spread).max(next.spread);
                let levels = [self.previous.levels, current.levels, next.levels];
                let knee = (levels.iter().flatten().flatten())
                    .fold(KNEE_SPREADS * spread, |knee, level| {
                        knee.max((level - centre).abs())
                    });
                fold(samples, centre, spread, knee);
            }
            (self.previous, self.current) = (current, Some(next));
            done += self.piece_len;
        }
        self.waiting.drain(..done).collect()
    }
}

/// Turns peaks back down, past zero for the tallest: a click's flanks stay, and its peak cancels them.
fn fold(samples: &mut [f32], centre: f32, spread: f32, knee: f32) {
    for sample in samples {
        let size = (*sample - centre).abs();
        *sample =
            centre + size.min((2.0 * knee - size).max(-spread)) * 1f32.copysign(*sample - centre);
    }
}

impl Piece {
    fn of(samples: &[f32], level_len: Option<usize>) -> Self {
        let quads = || samples.windows(6).step_by(4);
        let mean = |sum: f32x4| sum.reduce_add() / (4 * quads().len()) as f32;
        let centre = mean(quads().fold(f32x4::ZERO, |sum, near| sum + quad(near, 0)));
        let [mut spread, mut steps, mut squares] = [f32x4::ZERO; 3];
        for near in quads() {
            let step = quad(near, 0) + quad(near, 2) - quad(near, 1) * 2.0;
            spread += (quad(near, 0) - centre).abs();
            steps += step.abs();
            squares += step * step;
        }
        let extremes = |len: usize| {
            let levels = samples
                .chunks_exact(len)
                .map(|run| run.iter().sum::<f32>() / len as f32);
            levels.fold([centre; 2], |[low, high], level| {
                [low.min(level), high.max(level)]
            })
        };
        Self {
            levels: level_len.map(extremes),
            centre,
            spread: mean(spread),
            step_power: mean(squares),
            peakiness: mean(squares) / (mean(steps).powi(2) + 1e-20),
        }
    }
}
