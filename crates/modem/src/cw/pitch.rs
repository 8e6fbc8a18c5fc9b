//! How the pitch moves from mark to mark. A satellite's tone slides with Doppler shift or a hand on
//! the dial, and chirps when its transmitter is keyed. The notes of a tune step.

use super::mark::{Mark, SHORT_LONG_DOTS, mean};

/// Between two marks a tone moves no more than this without being retuned.
const SAME_TONE_HZ: f32 = 25.0;
/// How fast a faint tone is believed to drift, and a strong one. Noise could mimic more.
const FAINT_DRIFT_HZ_PER_S: f32 = 50.0;
const STRONG_DRIFT_HZ_PER_S: f32 = 250.0;
/// After a longer pause, a distant tone is as likely another station's.
const LONGEST_SLIDE_S: f32 = 1.3;
/// A mark this far over the noise in its bin, as at -2 dB in 2500 Hz, shows its pitch well.
const STRONG_SNR: f32 = 56.0;
/// A semitone is twice this, even on the lowest tones.
const GLIDE_ERROR_HZ: f32 = 11.0;

fn is_strong(mark: &Mark) -> bool {
    mark.power > STRONG_SNR * mark.noise
}

fn apart_s(mark: &Mark, next: &Mark) -> f32 {
    (next.start_s + next.end_s - mark.start_s - mark.end_s) as f32 / 2.0
}

/// Whether `next` can be the tone of `mark`, with no retuning.
pub(super) fn follows(mark: &Mark, next: &Mark) -> bool {
    let mut reach_hz = FAINT_DRIFT_HZ_PER_S * (next.end_s - mark.start_s) as f32;
    if is_strong(mark) && is_strong(next) {
        reach_hz = reach_hz.max(STRONG_DRIFT_HZ_PER_S * apart_s(mark, next).min(LONGEST_SLIDE_S));
    }
    (next.tone_hz - mark.tone_hz).abs() < SAME_TONE_HZ + reach_hz
}

/// Whether strong marks lie on one smooth track, or each bend in the same way.
pub(super) fn glides(marks: &[Mark]) -> bool {
    let (dashes, dots): (Vec<&Mark>, Vec<&Mark>) = marks.iter().partition(is_dash);
    // The steeper the marks are, the more their track may bend between them.
    let steepness = mean(dashes.iter().map(|dash| dash.slope_hz_per_s.abs()));
    let is_near =
        |error_hz: f32, apart_s: f32| error_hz.abs() < GLIDE_ERROR_HZ + 0.7 * steepness * apart_s;
    // A chirp shifts dots more than dashes, so like is compared with like.
    let by_kind = dots.windows(3).chain(dashes.windows(3)).map(|three| {
        let (first_s, whole_s) = (apart_s(three[0], three[1]), apart_s(three[0], three[2]));
        let expected_hz =
            three[0].peak_hz + first_s / whole_s * (three[2].peak_hz - three[0].peak_hz);
        is_near(three[1].peak_hz - expected_hz, 0.0)
    });
    // On one track, the slope within marks leads from each to the next.
    let sloped = marks
        .windows(2)
        .filter(|pair| pair.iter().any(|mark| is_dash(&mark)));
    let by_slope = sloped.map(|pair| {
        let slope = mean(pair.iter().filter(is_dash).map(|dash| dash.slope_hz_per_s));
        let apart_s = apart_s(&pair[0], &pair[1]);
        is_near(pair[1].peak_hz - pair[0].peak_hz - slope * apart_s, apart_s)
    });
    mostly(marks.iter().map(is_strong)) && (mostly(by_kind) || mostly(by_slope))
}

/// Whether the pitch moves within strong dashes, as it does not within the notes of a tune.
pub(super) fn bends(marks: &[Mark]) -> bool {
    /// Noise gives a strong mark's pitch no more than this variance.
    const NOISE_HZ2: f32 = 3.0;
    let wobbles = marks.iter().filter(is_dash).map(|dash| dash.wobble_hz2);
    mostly(marks.iter().map(is_strong)) && mean(wobbles) > NOISE_HZ2
}

fn is_dash(mark: &&Mark) -> bool {
    mark.length_s() > SHORT_LONG_DOTS * mark.dot_s
}

/// Whether two in three are true, and at least two.
fn mostly(checks: impl Iterator<Item = bool>) -> bool {
    let (passed, failed): (Vec<bool>, Vec<bool>) = checks.partition(|passed| *passed);
    passed.len() >= 2 && passed.len() >= 2 * failed.len()
}

/// Where a strong tone that is drifting steadily will be at `at_s`. Else where it last was.
pub(super) fn expected_hz(marks: &[Mark], at_s: f64) -> Option<f32> {
    const FITTED_MARKS: usize = 12;
    let last = marks.last()?;
    let marks = &marks[marks.len().saturating_sub(FITTED_MARKS)..];
    let is_steady = marks.iter().all(is_strong) && unsteadiness_hz(marks) < GLIDE_ERROR_HZ;
    let drift = if is_steady {
        drift_hz_per_s(marks)
    } else {
        0.0
    };
    Some(last.tone_hz + drift * (at_s - last.start_s.midpoint(last.end_s)) as f32)
}

fn drift_hz_per_s(marks: &[Mark]) -> f32 {
    slope(
        marks
            .iter()
            .map(|mark| (apart_s(&marks[0], mark), mark.peak_hz)),
    )
}

/// The slope of the least-squares line through `points`.
pub(super) fn slope(points: impl Iterator<Item = (f32, f32)> + Clone) -> f32 {
    let mid_x = mean(points.clone().map(|(x, _)| x));
    let mid_y = mean(points.clone().map(|(_, y)| y));
    mean(points.clone().map(|(x, y)| (x - mid_x) * (y - mid_y)))
        / (mean(points.map(|(x, _)| (x - mid_x).powi(2))) + 1e-6)
}

/// How far the pitch strays from a steady drift, beyond what the noise explains.
pub(super) fn unsteadiness_hz(marks: &[Mark]) -> f32 {
    let time_s = |mark: &Mark| apart_s(&marks[0], mark);
    let mid_s = mean(marks.iter().map(time_s));
    let mid_hz = mean(marks.iter().map(|mark| mark.peak_hz));
    let drift = drift_hz_per_s(marks);
    let strays = marks.iter().map(|mark| {
        let off_line = mark.peak_hz - mid_hz - drift * (time_s(mark) - mid_s);
        let drifted = (drift * mark.length_s()).powi(2) / 12.0;
        // The variance of a pitch read from a noisy spectrum.
        let noise = 300.0 * mark.beside / mark.power;
        off_line.powi(2) + mark.wobble_hz2 - drifted - noise
    });
    mean(strays).max(0.0).sqrt()
}
