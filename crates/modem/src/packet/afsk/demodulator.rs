use std::f32::consts::TAU;
use std::ops::Range;

use super::branch::Branch;
use super::mixer::{CENTRE_HZ, DEVIATION_RADIANS_PER_SAMPLE, Mixer, RATE_HZ, Stream};
use super::slicers::{SlicerBank, tone_sizes};
use crate::SNR_BANDWIDTH_HZ;
use crate::dsp::limiter::ClickLimiter;
use crate::dsp::power_to_db;
use crate::packet::Quality;
use crate::packet::clock::{Clock, ClockSearch, mean_period};
use crate::packet::cpfsk::{self, Baseband, Detector, Effort, Tones};
use crate::packet::demodulator::Demodulator;
use crate::packet::harvest::{Catch, Harvest};
use crate::packet::reading::Reading;

const TONES: Tones = Tones::either_side(DEVIATION_RADIANS_PER_SAMPLE);
/// Flat audio, and audio with one emphasis network too many or too few.
const TILT_EXPONENTS: [f32; 3] = [0.0, 1.0, -1.0];
/// AO-27 runs 3% fast.
const MAX_CLOCK_ERROR: f32 = 0.05;
/// Noise passes this in a few looks of a hundred, and the weakest readable burst in nearly all.
const LEAST_CLOCK_STRENGTH: f32 = 7.0;
/// Long enough to hold the clock of the weakest readable burst.
const STEADY_BITS: usize = 256;
/// Noise alone shows about this much, when it is read as if it were a signal.
const LEAST_BIT_SNR: f32 = 1.2;

pub(crate) struct Afsk {
    limiter: ClickLimiter,
    mixer: Mixer,
    wide: Stream,
    branches: [Branch; TILT_EXPONENTS.len()],
    slicers: SlicerBank,
    clocks: ClockSearch,
}

impl Afsk {
    pub fn new(rate_hz: u32) -> Self {
        Self {
            limiter: ClickLimiter::new(rate_hz),
            mixer: Mixer::new(rate_hz),
            wide: Stream::default(),
            branches: TILT_EXPONENTS.map(Branch::new),
            slicers: SlicerBank::default(),
            clocks: ClockSearch::new(MAX_CLOCK_ERROR),
        }
    }

    /// The branch with the clearest clock.
    fn best_branch(&self, span: &Range<i64>) -> (&Branch, Clock) {
        let [first, others @ ..] = self
            .branches
            .each_ref()
            .map(|branch| (branch, self.clocks.find(&branch.phasors.copy(span.clone()))));
        others.into_iter().fold(first, |best, other| {
            if other.1.strength > best.1.strength {
                other
            } else {
                best
            }
        })
    }
}

/// A reading that assumes nominal tones, and the baseband that it read.
fn first_reading(
    branch: &Branch,
    clock: &Clock,
    span: &Range<i64>,
    steady_bits: usize,
) -> (Reading, Baseband) {
    let mut reading = Reading::clocked(clock, span, steady_bits);
    let baseband = branch.baseband.samples(reading.samples());
    reading.levels = cpfsk::plain_levels(&baseband, &reading.instants, TONES);
    (reading, baseband)
}

impl Demodulator for Afsk {
    fn push(&mut self, audio: &[f32]) -> i64 {
        self.wide
            .extend(&self.mixer.push(&self.limiter.push(audio)));
        self.branches
            .iter_mut()
            .for_each(|branch| branch.follow(&self.wide));
        self.slicers.follow(&self.branches[0].baseband);
        self.branches[0].phasors.end()
    }

    fn scout(&self, span: Range<i64>, _in_packet: bool) -> Vec<Reading> {
        let (branch, clock) = self.best_branch(&span);
        if clock.strength < LEAST_CLOCK_STRENGTH {
            return Vec::new();
        }
        vec![first_reading(branch, &clock, &span, STEADY_BITS).0]
    }

    fn study(&self, span: Range<i64>, harvest: &mut Harvest) -> Reading {
        let (branch, clock) = self.best_branch(&span);
        let (mut reading, narrow) = first_reading(branch, &clock, &span, STEADY_BITS);
        if harvest.gather(&reading) {
            return reading;
        }
        let wide = self.wide.samples(reading.samples());
        let mut detector = Detector::new(&narrow, &wide, TONES);
        for effort in [Effort::Rough, Effort::Fine, Effort::FineAgainstClicks] {
            let bit_snr = detector.reread(&mut reading, effort);
            if harvest.gather(&reading) || bit_snr < LEAST_BIT_SNR {
                break;
            }
        }
        reading
    }

    fn take_sliced(&mut self, position: i64) -> Vec<Catch> {
        self.slicers.take(position)
    }

    fn measure(&self, reading: &Reading) -> Quality {
        let measured = cpfsk::measure(&self.wide.samples(reading.samples()), reading, TONES);
        let baud = RATE_HZ / mean_period(&reading.instants);
        let [space_hz, mark_hz] = measured
            .tones
            .0
            .map(|tone| Some(CENTRE_HZ + tone * RATE_HZ / TAU));
        Quality {
            snr_db: power_to_db((measured.bit_snr * baud / SNR_BANDWIDTH_HZ).max(1e-3)),
            baud,
            mark_hz,
            space_hz,
            tilt_db: Some(power_to_db(measured.tilt)),
        }
    }

    fn signal(&self, reading: &Reading) -> Vec<f32> {
        let [mark, space] = tone_sizes(&self.branches[0].baseband, reading.samples());
        let (mark_size, space_size) = (
            reading.mean_of(&mark, true) + 1e-12,
            reading.mean_of(&space, false) + 1e-12,
        );
        mark.iter()
            .zip(&space)
            .map(|(mark, space)| mark / mark_size - space / space_size)
            .collect()
    }

    fn forget_before(&mut self, position: i64) {
        self.wide.forget_before(position);
        self.branches
            .iter_mut()
            .for_each(|branch| branch.forget_before(position));
    }
}
