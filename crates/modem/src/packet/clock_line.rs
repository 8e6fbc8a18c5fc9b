//! Finds a clock too faint for [`ClockSearch`](super::clock::ClockSearch), as a line in the spectrum
//! of thousands of phasors (Oerder and Meyr, "Digital Filter and Square Timing Recovery", 1988).
//! Coded links work at such levels.

use std::ops::Range;

use num_complex::Complex32;

use super::clock::{Clock, LEAST_PHASOR_POWER};
use super::reading::Reading;
use crate::dsp::fft;
use crate::dsp::history::History;

const BITS_PER_GROUP: usize = 4;
/// A short window finds a short burst, and a long one a weak burst.
const SHORT_BITS: i64 = 512;
const LONG_BITS: i64 = 2048;
/// Clocks are sought this far from nominal.
const MAX_ERROR: f32 = 0.055;
/// Most clocks are nominal, or 25/24 of it, as 1250 baud is of 1200.
const USUAL_ERRORS: [f32; 2] = [0.0, 1.0 / 24.0];
const USUAL_TOLERANCE: f32 = 0.002;
/// A line's power over the mean. Noise passes either in about one window of 300.
const LEAST_USUAL_STRENGTH: f32 = 8.5;
const LEAST_STRENGTH: f32 = 12.0;
/// The clock's phase is smoothed over as many bits as give it this strength, within these limits.
const SMOOTHED_STRENGTH: f32 = 25.0;
const SMOOTHED_BITS: Range<f32> = 200.0..2500.0;
/// A reading begins this far before it is wanted, for the baseline's sake.
const LEAD_BITS: i64 = 72;

/// The likeliest clock in one window.
#[derive(Clone, Copy)]
pub(super) struct Line {
    cycles_per_group: f32,
    strength: f32,
    bits: f32,
    /// By how much the strength exceeds what noise gives.
    pub margin: f32,
}

impl Line {
    fn find(phasors: &History<Complex32>, span: Range<i64>) -> Self {
        let groups = groups(phasors, &span);
        let total: f32 = groups.iter().map(Complex32::norm_sqr).sum();
        let len = (2 * groups.len()).next_power_of_two().max(64);
        let powers = match len == 2 * groups.len() {
            true => fft::interpolated_powers(groups, len / 2),
            false => fft::powers(groups, len),
        };
        // A fast clock makes the phasors turn backwards.
        let bin =
            |error: f32| (len as f32 * (0.5 - error * BITS_PER_GROUP as f32)).round() as usize;
        // Narrow-band noise gives the phasors a spectrum that is not flat.
        let searched = &powers[bin(MAX_ERROR)..bin(-MAX_ERROR)];
        let line = 3.0 * powers[fft::strongest(&powers, bin(MAX_ERROR)..bin(-MAX_ERROR))];
        let near = (searched.iter().sum::<f32>() - line) / searched.len() as f32;
        let floor = near
            .max(total)
            .max(LEAST_PHASOR_POWER * (span.end - span.start) as f32);
        let best_near = |error: f32, reach: f32, least: f32| {
            let best = fft::strongest(&powers, bin(error + reach)..bin(error - reach) + 1);
            Self {
                cycles_per_group: (best as f32 + fft::peak_offset(&powers, best)) / len as f32
                    - 0.5,
                strength: powers[best] / floor,
                bits: (span.end - span.start) as f32,
                margin: powers[best] / floor - least,
            }
        };
        let [nominal, fast] =
            USUAL_ERRORS.map(|error| best_near(error, USUAL_TOLERANCE, LEAST_USUAL_STRENGTH));
        let any = best_near(0.0, MAX_ERROR, LEAST_STRENGTH);
        // With no line at all, the nominal rate is the best guess.
        [fast, any]
            .into_iter()
            .filter(|line| line.margin > 0.0)
            .fold(nominal, Self::better)
    }

    fn better(self, other: Self) -> Self {
        if other.margin > self.margin {
            other
        } else {
            self
        }
    }

    /// The instants of `span`, with the phase from all of `context`.
    fn reading(
        self,
        phasors: &History<Complex32>,
        context: Range<i64>,
        span: &Range<i64>,
    ) -> Reading {
        let clock = Clock::new(
            groups(phasors, &context),
            BITS_PER_GROUP,
            self.cycles_per_group,
        );
        let smoothed = SMOOTHED_STRENGTH * self.bits / self.strength.max(1.0);
        let smoothed = smoothed.clamp(SMOOTHED_BITS.start, SMOOTHED_BITS.end);
        Reading::clocked(&clock, &context, smoothed as usize).since(span.start)
    }
}

fn groups(phasors: &History<Complex32>, span: &Range<i64>) -> Vec<Complex32> {
    let phasors = phasors.view(span.clone());
    let sum = |[a, b, c, d]: &[Complex32; BITS_PER_GROUP]| (a + b) + (c + d);
    let (whole, rest) = phasors.as_chunks();
    let last = (!rest.is_empty()).then(|| rest.iter().sum());
    whole.iter().map(sum).chain(last).collect()
}

/// The clearest clock in the newest signal, of which `span` has not yet been read.
pub(super) fn newest(phasors: &History<Complex32>, span: &Range<i64>) -> Line {
    let last = |bits: i64, ago: i64| Line::find(phasors, span.end - ago - bits..span.end - ago);
    let line = last(LONG_BITS, 0).better(last(SHORT_BITS, 0));
    match span.end - span.start > SHORT_BITS {
        true => line.better(last(SHORT_BITS, SHORT_BITS * 3 / 4)),
        false => line,
    }
}

/// The instants of the end of `span` on that clock.
pub(super) fn follow(phasors: &History<Complex32>, span: &Range<i64>, line: Line) -> Reading {
    // A burst that only the long window shows may have begun before it.
    let reach = if line.margin > 0.0 {
        2 * line.bits as i64
    } else {
        LONG_BITS
    };
    let start = span.start.max(span.end - reach) - LEAD_BITS;
    line.reading(
        phasors,
        start.min(span.end - LONG_BITS)..span.end,
        &(start..span.end),
    )
}

/// For [`SymbolSource::track`](beaconscope_framing::SymbolSource::track).
pub(super) fn track(
    phasors: &History<Complex32>,
    span: &Range<i64>,
    in_packet: bool,
) -> Option<Reading> {
    let line = newest(phasors, span);
    (in_packet || line.margin > 0.0).then(|| follow(phasors, span, line))
}

/// The instants of one packet, whose preamble helps to find the clock.
pub(super) fn steady(phasors: &History<Complex32>, span: &Range<i64>) -> Reading {
    let context = span.start - SHORT_BITS / 4..span.end;
    let own = Line::find(phasors, context.clone());
    if own.margin > 0.0 {
        return own.reading(phasors, context, span);
    }
    let context = context.start.min(span.end - LONG_BITS)..span.end;
    own.better(Line::find(phasors, context.clone()))
        .reading(phasors, context, span)
}
