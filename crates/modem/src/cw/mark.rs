//! A mark is one press of the key, with all that is known of it.

use std::ops::Range;

use super::baseband::{Baseband, FRAME_STEPS, STEP_S};
use super::envelope::{Envelope, noise};
use super::pitch::slope;
use super::timing::{Keyed, Timing};
use super::tracker::ToneSample;

/// Between a dot and a dash, and between the gaps inside a letter and after it.
pub(super) const SHORT_LONG_DOTS: f32 = 1.85;
/// Between the gaps after a letter and after a word.
pub(super) const WORD_GAP_DOTS: f32 = 4.5;

const FRAME_S: f32 = FRAME_STEPS as f32 * STEP_S;

/// The sound away from the tone.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Interference {
    pub rival: f32,
    pub rest: f32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub start_s: f64,
    pub end_s: f64,
    pub dot_s: f32,
    /// The pitch as it was tracked, and as this mark alone gives it.
    pub tone_hz: f32,
    pub peak_hz: f32,
    /// The typical square by which the pitch strays within the mark.
    pub wobble_hz2: f32,
    pub slope_hz_per_s: f32,
    /// The power of the tone's bin, of those beside it, and of the noise in a bin.
    pub power: f32,
    pub beside: f32,
    pub noise: f32,
    /// How much of its amplitude it gains at once when it starts, and loses when it ends.
    pub edges: [f32; 2],
    /// The mark's energy over the noise density.
    pub energy: f32,
    /// The mean square by which the amplitude, over the level, strays from clean keying, noise aside.
    pub roughness: f32,
    pub during: Interference,
    /// In the gap that follows.
    pub after: Interference,
    /// The log-likelihood by which the mark beat other readings, and the same for the gap after it.
    pub margin: f32,
    pub gap_margin: f32,
}

impl Mark {
    pub fn length_s(&self) -> f32 {
        (self.end_s - self.start_s) as f32
    }

    pub fn gap_s(&self, next: &Self) -> f32 {
        (next.start_s - self.end_s) as f32
    }
}

/// Parts marks at the gaps between letters.
pub(super) fn letters(marks: &[Mark]) -> impl DoubleEndedIterator<Item = &[Mark]> {
    marks.chunk_by(|mark, next| mark.gap_s(next) < SHORT_LONG_DOTS * mark.dot_s)
}

/// The marks in the baseband. Without `carefully` they are only good enough to tell if it is Morse.
pub(super) fn find(
    baseband: &Baseband,
    timing: &Timing,
    expected_dot_s: Option<f32>,
    carefully: impl Fn(&[Mark]) -> bool,
) -> Vec<Mark> {
    let envelope = Envelope::rough(baseband);
    let keyed = timing.marks(&envelope.evidence, 0.0, expected_dot_s);
    let marks = describe(baseband, &envelope, &keyed);
    if marks.is_empty() || !carefully(&marks) {
        return marks;
    }
    let dot_s = median(keyed.iter().map(|mark| mark.dot_s));
    let envelope = Envelope::refined(baseband, keyed.into_iter().map(|mark| mark.steps), dot_s);
    describe(
        baseband,
        &envelope,
        &timing.marks(&envelope.evidence, weight_s(&marks), expected_dot_s),
    )
}

/// How much longer than their due the marks are, and the gaps shorter: a heavy hand, or an echo.
pub(super) fn weight_s(marks: &[Mark]) -> f32 {
    let short =
        |length_s: f32, mark: &Mark| (length_s < SHORT_LONG_DOTS * mark.dot_s).then_some(length_s);
    let dots: Vec<f32> = marks
        .iter()
        .filter_map(|mark| short(mark.length_s(), mark))
        .collect();
    let gaps: Vec<f32> = marks
        .windows(2)
        .filter_map(|pair| short(pair[0].gap_s(&pair[1]), &pair[0]))
        .collect();
    let count = dots.len().min(gaps.len()) as f32;
    // A few marks say little.
    (median(dots) - median(gaps)) / 2.0 * count / (count + 1.0)
}

/// The middle value, or zero of none.
pub(super) fn median(values: impl IntoIterator<Item = f32>) -> f32 {
    let mut values: Vec<f32> = values.into_iter().collect();
    values.sort_unstable_by(f32::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

pub(super) fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let (count, sum) = values
        .into_iter()
        .fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    sum / f32::max(count, 1.0)
}

fn describe(baseband: &Baseband, envelope: &Envelope, keyed: &[Keyed]) -> Vec<Mark> {
    let describe = |(index, Keyed { steps, dot_s }): (usize, &Keyed)| {
        let next = keyed
            .get(index + 1)
            .map_or(baseband.steps.len(), |next| next.steps.start);
        let dot_steps = (dot_s / STEP_S) as usize;
        let gap = steps.end..next.min(steps.end + 3 * dot_steps);
        let (during, after) = (inner_frames(baseband, steps), inner_frames(baseband, &gap));
        // Medians, since the tone may be retuned in the middle of a mark.
        let peak_hz = median(during.iter().map(|seen| seen.peak_hz));
        let middle = steps.start + steps.len() / 2;
        let evidence = &envelope.evidence;
        Mark {
            start_s: baseband.time_s(steps.start),
            end_s: baseband.time_s(steps.end),
            dot_s: *dot_s,
            tone_hz: median(during.iter().map(|seen| seen.tone_hz)),
            peak_hz,
            wobble_hz2: median(during.iter().map(|seen| (seen.peak_hz - peak_hz).powi(2))),
            slope_hz_per_s: slope(
                (0..)
                    .zip(during)
                    .map(|(frame, seen)| (frame as f32 * FRAME_S, seen.peak_hz)),
            ),
            noise: mean(during.iter().map(|seen| seen.noise)),
            edges: edges(&envelope.amplitude, steps),
            power: mean(during.iter().map(|seen| seen.power)),
            beside: mean(during.iter().map(|seen| seen.beside)),
            energy: mean(envelope.amplitude[steps.clone()].iter().copied()).powi(2)
                * steps.len() as f32
                / noise(baseband, middle),
            roughness: (stray_power(baseband, envelope, steps, 1.0)
                + stray_power(baseband, envelope, &gap, 0.0))
                / (2.0 * envelope.level[middle].powi(2)),
            during: interference(during),
            after: interference(after),
            margin: margin(&evidence[steps.start..=steps.end], 1.0, dot_steps),
            gap_margin: margin(
                &evidence[gap.start..=next.min(gap.start + 8 * dot_steps)],
                -1.0,
                dot_steps,
            ),
        }
    };
    keyed.iter().enumerate().map(describe).collect()
}

/// The frames whose windows lie within `steps`, or else the one at their middle.
fn inner_frames<'a>(baseband: &'a Baseband, steps: &Range<usize>) -> &'a [ToneSample] {
    let middle = ((steps.start + steps.end) / 2 / FRAME_STEPS).min(baseband.tone_samples.len() - 1);
    let first = (steps.start.div_ceil(FRAME_STEPS) + 1).min(middle);
    let last = (steps.end / FRAME_STEPS).saturating_sub(2).max(middle);
    &baseband.tone_samples[first..=last]
}

fn edges(amplitude: &[f32], steps: &Range<usize>) -> [f32; 2] {
    const EDGE_STEPS: usize = 4;
    let over = |steps: Range<usize>| mean(amplitude[steps].iter().copied());
    let rise = |at: usize| {
        over(at..amplitude.len().min(at + EDGE_STEPS)) - over(at.saturating_sub(EDGE_STEPS)..at)
    };
    [rise(steps.start), -rise(steps.end)].map(|rise| rise / (over(steps.clone()) + 1e-12))
}

fn interference(frames: &[ToneSample]) -> Interference {
    Interference {
        rival: mean(frames.iter().map(|seen| seen.rival)),
        rest: mean(frames.iter().map(|seen| seen.rest)),
    }
}

fn stray_power(baseband: &Baseband, envelope: &Envelope, steps: &Range<usize>, key: f32) -> f32 {
    mean((steps.start + 1..steps.end.saturating_sub(1)).map(|step| {
        // A step's triangular window passes two thirds of the noise, and half of that is in phase.
        (envelope.amplitude[step] - key * envelope.level[step]).powi(2)
            - noise(baseband, step) / 3.0
    }))
}

/// How firmly the evidence runs in the direction of `sign`, in the dot's length where it does least.
fn margin(evidence: &[f32], sign: f32, dot_steps: usize) -> f32 {
    let parts = evidence.windows(evidence.len().min(dot_steps + 1));
    parts
        .map(|part| sign * (part[part.len() - 1] - part[0]))
        .fold(f32::MAX, f32::min)
}
