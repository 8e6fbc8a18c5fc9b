//! Draws one group of rows from the tape.

use super::clock::Clock;
use super::discriminator::{blur, pitches_hz};
use super::mode::{BLACK_HZ, Channel, Part, WHITE_HZ};
use super::tape::{PER_MS, Tape};
use super::{Mode, colour, sync};

/// The tones beside a scan smear this many positions into it, before any blur of ours.
const EDGE_SMEAR: f64 = 1.0;
/// Colour differences are averaged over this many times the blur.
const COLOUR_BLUR: f64 = 5.0;
/// The noise is judged from the pulses of this many lines to either side.
const NOISE_LINES: usize = 2;

/// Where a group lies on the tape.
pub(super) struct Span {
    pub start: f64,
    pub end: f64,
    tuning_hz: f32,
}

pub(super) fn span(mode: Mode, clock: &Clock, group: usize) -> Span {
    let line = clock.line(group * mode.group_syncs());
    let per_ms = line.period / mode.sync_period_ms();
    let start = line.sync_start - mode.first_sync_ms() * per_ms;
    Span {
        start,
        end: start + mode.group_ms() * per_ms,
        tuning_hz: line.tuning_hz,
    }
}

/// The group's rows in RGB. The pulses of `lines` lines are on the tape.
pub(super) fn draw(tape: &Tape, mode: Mode, clock: &Clock, group: usize, lines: usize) -> Vec<u8> {
    let span = span(mode, clock, group);
    let snr = snr(tape, mode, clock, group * mode.group_syncs(), lines);
    let first = span.start.floor();
    let pitches_hz = pitches_hz(
        tape,
        first as i64,
        (span.end - first) as usize + 2,
        span.tuning_hz,
        snr,
    );
    let per_ms = (span.end - span.start) / mode.group_ms();
    let mut planes = vec![[0.0; 3]; mode.width() * mode.group_rows()];
    let mut start = span.start - first;
    for &(part, ms) in mode.0.group {
        if let Part::Scan(channel) = part {
            let (plane, rows) = match channel {
                Channel::Red => (0, 0..1),
                Channel::Green => (1, 0..1),
                Channel::Blue => (2, 0..1),
                Channel::Luma(row) => (0, row..row + 1),
                Channel::RedDifference => (1, 0..mode.group_rows()),
                Channel::BlueDifference => (2, 0..mode.group_rows()),
            };
            let blur = f64::from(blur(snr));
            // The eye misses blur in colour sooner than it forgives noise there.
            let is_colour = matches!(channel, Channel::RedDifference | Channel::BlueDifference);
            let least_window = if is_colour { COLOUR_BLUR * blur } else { 0.0 };
            let smear = EDGE_SMEAR + 1.5 * blur;
            for (x, level) in scan(
                &pitches_hz,
                start,
                ms * per_ms,
                smear,
                least_window,
                mode.width(),
            )
            .enumerate()
            {
                rows.clone()
                    .for_each(|row| planes[row * mode.width() + x][plane] = level);
            }
        }
        start += ms * per_ms;
    }
    let is_rgb = mode
        .0
        .group
        .iter()
        .any(|&(part, _)| part == Part::Scan(Channel::Red));
    let rgb = planes
        .into_iter()
        .flat_map(|pixel| if is_rgb { pixel } else { colour::to_rgb(pixel) });
    rgb.map(|level| (level + 0.5) as u8).collect()
}

/// The levels, from 0 to 255, of a scan of `length` positions.
fn scan(
    pitches_hz: &[f32],
    start: f64,
    length: f64,
    smear: f64,
    least_window: f64,
    width: usize,
) -> impl Iterator<Item = f32> {
    let pixel = length / width as f64;
    let window = pixel.max(least_window);
    (0..width).map(move |x| {
        let left = start
            + ((x as f64 + 0.5) * pixel - window / 2.0)
                .min(length - smear - window)
                .max(smear);
        let right = left + window;
        let covered = pitches_hz
            .iter()
            .enumerate()
            .take(right as usize + 1)
            .skip(left as usize);
        let sum: f64 = covered
            .map(|(i, &hz)| f64::from(hz) * (right.min(i as f64 + 1.0) - left.max(i as f64)))
            .sum();
        (((sum / window) as f32 - BLACK_HZ) * 255.0 / (WHITE_HZ - BLACK_HZ)).clamp(0.0, 255.0)
    })
}

fn snr(tape: &Tape, mode: Mode, clock: &Clock, line: usize, lines: usize) -> f32 {
    let near = line.saturating_sub(NOISE_LINES)..(line + NOISE_LINES + 1).min(lines.max(line + 1));
    let logs = near.clone().map(|line| {
        let line = clock.line(line);
        sync::snr(tape, mode, line.sync_start, line.tuning_hz).ln()
    });
    (logs.sum::<f32>() / near.len() as f32).exp()
}

/// Which of a group's pulses begins at `sync_start`, going by the fixed tones after it and after
/// the same pulse of the next `groups` groups.
pub(super) fn sync_index(
    tape: &Tape,
    mode: Mode,
    sync_start: f64,
    period: f64,
    tuning_hz: f32,
    groups: usize,
) -> usize {
    let agreement = |index: usize| {
        let mut start = sync_start - index as f64 * period - mode.first_sync_ms() * PER_MS;
        let mut sum = 0.0;
        for &(part, ms) in mode
            .0
            .group
            .iter()
            .cycle()
            .take(groups * mode.0.group.len())
        {
            if let Part::Tone(hz) = part {
                sum += super::vis::share(
                    &tape.cut(start as i64, (ms * PER_MS) as usize + 1),
                    hz + tuning_hz,
                );
            }
            start += ms * period / mode.sync_period_ms();
        }
        sum
    };
    (0..mode.group_syncs())
        .max_by(|&a, &b| agreement(a).total_cmp(&agreement(b)))
        .unwrap_or(0)
}
