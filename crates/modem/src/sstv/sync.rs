//! Measures one sync pulse: where it is, how it is tuned, and how much noise is on it.

use num_complex::Complex32;

use super::Mode;
use super::mode::{Part, SYNC_HZ};
use super::pulses::Train;
use super::tape::{CENTRE_HZ, HALF_BAND_HZ, PER_MS, RATE_HZ, Tape, pitch_hz, turn};

/// The pulse is sought this many positions either side of where it is due: 3 ms.
pub(super) const REACH: usize = 15;
/// The edges of a pulse ring for about this long after a receiver's filter.
const RINGING_MS: f64 = 0.6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sync {
    /// Where the pulse begins.
    pub start: f64,
    pub tuning_hz: f32,
    /// How well it matches, from 0 to 1.
    pub fit: f32,
}

/// Looks for a pulse that begins near `due`.
pub(super) fn measure(tape: &Tape, mode: Mode, due: f64, tuning_hz: f32) -> Sync {
    let (template, lead) = template(mode, tuning_hz);
    let first = (due - lead).round() as i64 - REACH as i64;
    // With the amplitude taken out, a receiver's tilt cannot pull the match to the louder side.
    let heard: Vec<_> = (tape.cut(first, template.len() + 2 * REACH).iter())
        .map(|z| z / (z.norm_sqr() + 1e-30).sqrt())
        .collect();
    let fits: Vec<f32> = (heard.windows(template.len()))
        .map(|heard| {
            heard
                .iter()
                .zip(&template)
                .map(|(z, t)| z * t)
                .sum::<Complex32>()
                .norm_sqr()
                / (template.len() as f32).powi(2)
        })
        .collect();
    let best = (1..2 * REACH)
        .max_by(|&a, &b| fits[a].total_cmp(&fits[b]))
        .unwrap_or(REACH);
    let [before, fit, after] = [fits[best - 1], fits[best], fits[best + 1]];
    let fraction = (after - before) / (2.0 * (2.0 * fit - before - after)).max(1e-9);
    let start = (first + best as i64) as f64 + f64::from(fraction.clamp(-1.0, 1.0)) + lead;
    Sync {
        start,
        tuning_hz: tone(tape, mode, start, tuning_hz).0,
        fit,
    }
}

/// The signal-to-noise ratio in the tape's band, on the pulse that begins at `start`.
pub(super) fn snr(tape: &Tape, mode: Mode, start: f64, tuning_hz: f32) -> f32 {
    tone(tape, mode, start, tuning_hz).1
}

/// The tuning of a train, finer than the search for it could tell.
pub(super) fn tuning_hz(tape: &Tape, train: &Train) -> f32 {
    let first = train.first - train.mode.sync_ms() * PER_MS / 2.0;
    let lines = (0..train.pulses).map(|line| first + line as f64 * train.period);
    let mut tunings_hz: Vec<f32> = lines
        .map(|start| tone(tape, train.mode, start, train.tuning_hz).0)
        .collect();
    tunings_hz.sort_unstable_by(f32::total_cmp);
    tunings_hz[tunings_hz.len() / 2]
}

/// The conjugate of a pulse with the fixed tones beside it, and how far into it the pulse begins.
fn template(mode: Mode, tuning_hz: f32) -> (Vec<Complex32>, f64) {
    let group = mode.0.group;
    let at = group
        .iter()
        .position(|&(part, _)| part == Part::Sync)
        .unwrap_or(0);
    let beside = |index: usize| match group[index % group.len()] {
        (Part::Tone(hz), ms) => (hz - SYNC_HZ, ms * PER_MS),
        _ => (0.0, 0.0),
    };
    let ((before_hz, lead), (after_hz, tail)) = (beside(at + group.len() - 1), beside(at + 1));
    let end = lead + mode.sync_ms() * PER_MS;
    let samples = (0..=(end + tail) as usize).map(|i| {
        let i = i as f64;
        turn(CENTRE_HZ - SYNC_HZ - tuning_hz, i as f32)
            * turn(-before_hz, (i - lead).min(0.0) as f32)
            * turn(-after_hz, (i - end).max(0.0) as f32)
    });
    (samples.collect(), lead)
}

/// The tuning and the signal-to-noise ratio of the steady middle of a pulse.
fn tone(tape: &Tape, mode: Mode, start: f64, mut tuning_hz: f32) -> (f32, f32) {
    let half = ((mode.sync_ms() - 2.0 * RINGING_MS) * PER_MS / 2.0) as usize;
    let samples = tape.cut(
        (start + mode.sync_ms() * PER_MS / 2.0).round() as i64 - half as i64,
        2 * half,
    );
    let sums = |tuning_hz: f32, length: usize| -> Vec<Complex32> {
        let turned = samples
            .iter()
            .enumerate()
            .map(|(i, z)| z * turn(CENTRE_HZ - SYNC_HZ - tuning_hz, i as f32));
        turned
            .collect::<Vec<_>>()
            .chunks_exact(length)
            .map(|part| part.iter().sum())
            .collect()
    };
    // Short parts first, since long ones would mistake a large error for a small one.
    for length in [half.min(12), half] {
        let turned: Complex32 = sums(tuning_hz, length)
            .windows(2)
            .map(|pair| pair[1] * pair[0].conj())
            .sum();
        tuning_hz += pitch_hz(turned.arg() / length as f32) - CENTRE_HZ;
    }
    let total: f32 = samples.iter().map(Complex32::norm_sqr).sum();
    let signal = sums(tuning_hz, 2 * half)[0].norm_sqr() / samples.len() as f32;
    // Fitting the tone's amplitude, phase and pitch takes up the noise of one and a half samples.
    let fitted = 1.5 * RATE_HZ / (2.0 * HALF_BAND_HZ) / samples.len() as f32;
    let noise = ((total - signal) / (1.0 - fitted)).max(1e-6 * total + 1e-20);
    (tuning_hz, ((total - noise) / noise).max(0.05))
}
