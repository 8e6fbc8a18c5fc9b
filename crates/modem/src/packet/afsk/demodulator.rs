use std::f32::consts::TAU;
use std::ops::Range;

use beaconscope_framing::{SoftSymbols, SymbolSource};

use super::Plan;
use super::branch::Branch;
use super::slicers::{SlicerBank, tone_sizes};
use crate::SNR_BANDWIDTH_HZ;
use crate::dsp::limiter::ClickLimiter;
use crate::dsp::power_to_db;
use crate::packet::clock::{Clock, ClockSearch, mean_period};
use crate::packet::cpfsk::{self, Baseband, Detector, Effort, Tones};
use crate::packet::demodulator::Demodulator;
use crate::packet::downconverter::{Downconverter, Stream};
use crate::packet::reading::Reading;
use crate::packet::{Quality, clock_line};

/// Flat audio, and audio with one emphasis network too many or too few.
const TILT_EXPONENTS: [f32; 3] = [0.0, 1.0, -1.0];
/// Tones closer than this ratio are hardly tilted by emphasis.
const LEAST_TILTED_RATIO: f32 = 1.2;
/// AO-27 runs 3% fast, and the SWSU satellites 6.4% slow.
pub(super) const MAX_CLOCK_ERROR: f32 = 0.068;
/// Noise passes this in a few looks of a hundred, and the weakest readable burst in nearly all.
const LEAST_CLOCK_STRENGTH: f32 = 7.0;
/// Long enough to hold the clock of the weakest readable burst.
const STEADY_BITS: usize = 256;
/// Noise alone shows about this much, when it is read as if it were a signal.
const LEAST_BIT_SNR: f32 = 1.2;
/// The click limiter takes what lies above this for clicks.
const MAX_LIMITED_TONE_HZ: f32 = 2500.0;

pub(crate) struct Afsk {
    plan: Plan,
    limiter: Option<ClickLimiter>,
    downconverter: Downconverter,
    wide: Stream,
    branches: Vec<Branch>,
    slicers: SlicerBank,
    clocks: ClockSearch,
}

impl Afsk {
    pub fn new(baud: u32, [mark_hz, space_hz]: [f32; 2], rate_hz: u32) -> Self {
        let plan = Plan {
            baud: baud as f32,
            centre_hz: mark_hz.midpoint(space_hz),
            deviation_hz: (space_hz - mark_hz) / 2.0,
        };
        // As wide as can be, so that white noise stays white for the sequence detector.
        let (centre_hz, bit_rate) = (f64::from(plan.centre_hz), f64::from(baud));
        let band_hz =
            (centre_hz - bit_rate * 13.0 / 12.0).max(bit_rate / 6.0)..centre_hz + bit_rate * 2.25;
        let tilts = if space_hz / mark_hz > LEAST_TILTED_RATIO {
            &TILT_EXPONENTS[..]
        } else {
            &[0.0]
        };
        Self {
            plan,
            limiter: (space_hz < MAX_LIMITED_TONE_HZ).then(|| ClickLimiter::new(rate_hz)),
            downconverter: Downconverter::new(rate_hz, baud, centre_hz, band_hz),
            wide: Stream::default(),
            branches: tilts
                .iter()
                .map(|&exponent| Branch::new(plan, exponent))
                .collect(),
            slicers: SlicerBank::new(plan),
            clocks: ClockSearch::new(MAX_CLOCK_ERROR),
        }
    }

    fn tones(&self) -> Tones {
        Tones::either_side(self.plan.radians_per_sample())
    }

    /// The branch for which `judge` gives the highest score, and what else it gave.
    fn best_branch<T>(&self, judge: impl Fn(&Branch) -> (f32, T)) -> (&Branch, T) {
        let mut best = (&self.branches[0], judge(&self.branches[0]));
        for branch in &self.branches[1..] {
            let judged = judge(branch);
            if judged.0 > best.1.0 {
                best = (branch, judged);
            }
        }
        (best.0, best.1.1)
    }

    fn clearest_clock(&self, span: &Range<i64>) -> (&Branch, Clock) {
        self.best_branch(|branch| {
            let clock = self.clocks.find(&branch.phasors.view(span.clone()));
            (clock.strength, clock)
        })
    }

    /// Gives a reading the levels for nominal tones. Returns the baseband that it read too.
    fn first_reading(&self, branch: &Branch, mut reading: Reading) -> (Reading, Baseband) {
        let baseband = branch.baseband.samples(reading.samples());
        reading.levels = cpfsk::plain_levels(&baseband, &reading.instants, self.tones());
        (reading, baseband)
    }
}

impl SymbolSource for Afsk {
    fn scan(&self, span: Range<i64>, _in_packet: bool) -> Option<SoftSymbols> {
        let (branch, clock) = self.clearest_clock(&span);
        let clocked = || Reading::clocked(&clock, &span, STEADY_BITS);
        (clock.strength >= LEAST_CLOCK_STRENGTH)
            .then(|| self.first_reading(branch, clocked()).0.soft())
    }

    fn track(&self, span: Range<i64>, in_packet: bool) -> Option<SoftSymbols> {
        let (branch, line) = self.best_branch(|branch| {
            let line = clock_line::newest(&branch.phasors, &span);
            (line.margin, line)
        });
        let clocked = || clock_line::follow(&branch.phasors, &span, line);
        (in_packet || line.margin > 0.0).then(|| self.first_reading(branch, clocked()).0.soft())
    }

    fn demodulate(
        &self,
        span: Range<i64>,
        coded: bool,
        accept: &mut dyn FnMut(&SoftSymbols) -> bool,
    ) -> SoftSymbols {
        let (branch, clock) = self.clearest_clock(&span);
        let clocked = match coded {
            true => clock_line::steady(&branch.phasors, &span),
            false => Reading::clocked(&clock, &span, STEADY_BITS),
        };
        let (mut reading, narrow) = self.first_reading(branch, clocked);
        let mut symbols = reading.soft();
        if accept(&symbols) {
            return symbols;
        }
        let wide = self.wide.samples(reading.samples());
        let mut detector = Detector::new(&narrow, &wide, self.tones());
        for effort in [Effort::Rough, Effort::Fine, Effort::FineAgainstClicks] {
            let bit_snr = detector.reread(&mut reading, effort);
            symbols = reading.soft();
            if accept(&symbols) || bit_snr < LEAST_BIT_SNR {
                break;
            }
        }
        symbols
    }

    fn take_sliced(&mut self) -> Vec<SoftSymbols> {
        self.slicers.take()
    }
}

impl Demodulator for Afsk {
    fn push(&mut self, audio: &[f32]) -> i64 {
        let limited = self.limiter.as_mut().map(|limiter| limiter.push(audio));
        self.wide
            .extend(&self.downconverter.push(limited.as_deref().unwrap_or(audio)));
        self.branches
            .iter_mut()
            .for_each(|branch| branch.follow(&self.wide));
        self.slicers.follow(&self.branches[0].baseband);
        self.branches[0].phasors.end()
    }

    fn measure(&self, reading: &Reading) -> Quality {
        let measured = cpfsk::measure(&self.wide.samples(reading.samples()), reading, self.tones());
        let baud = self.plan.rate_hz() / mean_period(&reading.instants);
        let [space_hz, mark_hz] = measured
            .tones
            .0
            .map(|tone| Some(self.plan.centre_hz + tone * self.plan.rate_hz() / TAU));
        Quality {
            mark_hz,
            space_hz,
            tilt_db: Some(power_to_db(measured.tilt)),
            ..Quality::new(
                power_to_db((measured.bit_snr * baud / SNR_BANDWIDTH_HZ).max(1e-3)),
                baud,
            )
        }
    }

    fn signal(&self, reading: &Reading) -> Vec<f32> {
        let [mark, space] = tone_sizes(self.plan, &self.branches[0].baseband, reading.samples());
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
        self.slicers.forget_before(position);
    }
}
