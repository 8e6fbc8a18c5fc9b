use std::ops::Range;

use num_complex::Complex32;

use super::baseline;
use super::equaliser::{Equaliser, openings};
use super::radio::Discriminated;
use crate::SNR_BANDWIDTH_HZ;
use crate::dsp::history::History;
use crate::dsp::limiter::ClickLimiter;
use crate::dsp::resampler::Resampler;
use crate::dsp::{between, power_to_db, quad};
use crate::packet::clock::{self, Clock, ClockSearch, mean_period};
use crate::packet::cpfsk::{Detector, Effort};
use crate::packet::demodulator::Demodulator;
use crate::packet::harvest::Harvest;
use crate::packet::reading::{Marker, Reading, markers};
use crate::packet::{FLAG_BITS, Quality, SAMPLES_PER_BIT};

/// Near G3RUH's own 3 kHz of deviation at 9600 bit/s, GMSK, and those 3 kHz at 4800 bit/s.
const MODULATION_INDICES: [f32; 4] = [0.65, 0.52, 1.28, 0.8];
/// Below this, at least one level in forty is wrong, and no frame can be had.
const LEAST_EQUALISED_SNR: f32 = 4.0;
/// The same for the sequence detector, which gains about 2 dB.
const LEAST_RADIO_SNR: f32 = 2.5;
/// Above this there are no clicks, so whatever spoilt the frame was sent that way.
const CLEAN_SNR: f32 = 40.0;
/// The receive filter's noise bandwidth, in bit rates.
const NOISE_BANDWIDTH_BAUDS: f32 = 0.7;
/// The receive filter is gentle and wide, in bit rates: the equaliser does the matching.
const PASS_BAUDS: f64 = 0.3;
/// Narrower than this closes the eye of a signal that is filtered already.
const STOP_BAUDS: f64 = 1.3;
/// Band-limited FSK has a faint clock, which needs this long to stand out.
const STEADY_BITS: usize = 400;
/// Noise often passes this, and is then turned away by its closed eye.
const LEAST_CLOCK_STRENGTH: f32 = 5.5;
/// Noise seldom opens the eye this far, and any signal that can be read does.
const LEAST_OPENING: f32 = 0.8;

/// Six standard deviations, for the random levels of one look.
const MOST_SCRAMBLED_BIAS: f32 = 0.14;

type Baseline = fn(&[f32]) -> Vec<f32>;

/// What sets the slow kind of direct FSK apart from G3RUH.
struct Kind {
    /// Whether levels are scrambled: each answer that is tried.
    line_codes: &'static [bool],
    /// The ways to find the baseline, the likeliest first.
    baselines: &'static [Baseline],

    max_clock_error: f32,
}

const SLOW: Kind = Kind {
    line_codes: &[true, false],
    baselines: &[baseline::tracked, baseline::balanced],
    max_clock_error: 0.05,
};

const G3RUH: Kind = Kind {
    line_codes: &[true],
    baselines: &[baseline::balanced, baseline::tracked],
    max_clock_error: 0.025,
};

pub(crate) struct Fsk {
    baud: u32,
    kind: &'static Kind,
    /// At high speed a click spoils whole bits, and is undone by rebuilding the radio signal.
    discriminated: Option<Discriminated>,
    /// At low speed a click is narrow beside a bit, and can be cut out.
    limiter: Option<ClickLimiter>,
    resampler: Resampler,
    signal: History<f32>,
    phasors: History<Complex32>,
    slope_power: f32,
    clocks: ClockSearch,
}

impl Fsk {
    pub fn new(baud: u32, rate_hz: u32) -> Self {
        let is_fast = baud > 1200;
        let kind = if is_fast { &G3RUH } else { &SLOW };
        let (bit_rate, baseband_hz) = (f64::from(baud), SAMPLES_PER_BIT as u32 * baud);
        Self {
            baud,
            kind,
            discriminated: is_fast
                .then(|| Discriminated::new(f64::from(rate_hz) / f64::from(baseband_hz))),
            limiter: (!is_fast).then(|| ClickLimiter::sparing_bits(rate_hz, baud)),
            resampler: Resampler::new(
                rate_hz,
                baseband_hz,
                PASS_BAUDS * bit_rate,
                STOP_BAUDS * bit_rate,
            ),
            signal: History::default(),
            phasors: History::default(),
            slope_power: 0.0,
            clocks: ClockSearch::new(kind.max_clock_error),
        }
    }

    /// A reading with no levels yet, its stretch of signal, and that signal at each instant.
    fn sample(&self, clock: &Clock, span: &Range<i64>) -> (Reading, Vec<f32>, Vec<f32>) {
        let reading = Reading::clocked(clock, span, STEADY_BITS);
        let signal = self.signal.copy(reading.samples());
        let values = reading
            .instants
            .iter()
            .map(|&instant| between(&signal, instant))
            .collect();
        (reading, signal, values)
    }

    /// Tries the rebuilt radio signal, and returns the reading that left nothing to find.
    fn study_radio(
        &self,
        equalised: &Reading,
        targets: &[f32],
        harvest: &mut Harvest,
    ) -> Option<Reading> {
        let phase = self.discriminated.as_ref()?.phase(equalised, targets)?;
        MODULATION_INDICES.iter().find_map(|&index| {
            let (radio, tones) = phase.signal(index);
            let mut detector = Detector::new(&radio, &radio, tones);
            let mut reading = equalised.clone();
            let mut is_done = |effort| {
                (detector.reread(&mut reading, effort) >= LEAST_RADIO_SNR)
                    .then(|| harvest.gather(&reading))
            };
            (is_done(Effort::Rough)? || is_done(Effort::Fine)?).then_some(reading)
        })
    }

    /// Offers the reading under each line code. Returns whether that leaves nothing to find.
    fn gather(&self, reading: &mut Reading, harvest: &mut Harvest) -> bool {
        self.kind.line_codes.iter().any(|&scrambled| {
            reading.scrambled = scrambled;
            harvest.gather(reading)
        })
    }
}

/// Whether levels say nothing of those that follow, or descramble to flags. Tones and slower modes
/// open an eye too, but repeat themselves.
fn looks_scrambled(reading: &Reading) -> bool {
    let levels = &reading.levels;
    let is_random_at = |lag: usize| {
        let changes: u32 = levels
            .iter()
            .zip(&levels[lag..])
            .map(|(a, b)| u32::from(a != b))
            .sum();
        (changes as f32 / (levels.len() - lag) as f32 - 0.5).abs() < MOST_SCRAMBLED_BIAS
    };
    let are_flags = |three: &[Marker]| {
        three.iter().all(|marker| marker.is_flag) && three[2].last - three[0].last == 2 * FLAG_BITS
    };
    (1..=8.min(levels.len())).all(is_random_at)
        || markers(&reading.bits()).windows(3).any(are_flags)
}

impl Demodulator for Fsk {
    fn push(&mut self, audio: &[f32]) -> i64 {
        if let Some(discriminated) = &mut self.discriminated {
            discriminated.push(audio);
        }
        let limited = self.limiter.as_mut().map(|limiter| limiter.push(audio));
        self.resampler
            .push(limited.as_deref().unwrap_or(audio), &mut self.signal.recent);
        // The signal is steepest at the edges of bits, whatever its offset.
        let pending = self
            .signal
            .copy(self.phasors.end() * SAMPLES_PER_BIT as i64 - 1..self.signal.end());
        let mut slope_power = self.slope_power;
        self.phasors.recent.extend(
            pending
                .windows(SAMPLES_PER_BIT + 2)
                .step_by(SAMPLES_PER_BIT)
                .map(|near| {
                    let slopes = quad(near, 2) - quad(near, 0);
                    let powers = slopes * slopes;
                    slope_power = slope_power * (1.0 - clock::LEVEL_GAIN_PER_BIT)
                        + (powers.reduce_add() + 1e-20) * clock::LEVEL_GAIN_PER_BIT;
                    clock::phasor(powers) * -slope_power.recip()
                }),
        );
        self.slope_power = slope_power;
        self.phasors.end()
    }

    fn scout(&self, span: Range<i64>, in_packet: bool) -> Vec<Reading> {
        let clock = self.clocks.find(&self.phasors.copy(span.clone()));
        if !in_packet && clock.strength < LEAST_CLOCK_STRENGTH {
            return Vec::new();
        }
        let (mut reading, _, values) = self.sample(&clock, &span);
        let heights: Vec<f32> = values
            .iter()
            .zip(self.kind.baselines[0](&values))
            .map(|(&value, baseline)| value - baseline)
            .collect();
        if !openings(&heights)
            .iter()
            .any(|&opening| opening > LEAST_OPENING)
        {
            return Vec::new();
        }
        reading.levels = heights.iter().map(|&height| height > 0.0).collect();
        reading.scrambled = true;
        if !in_packet && self.kind.line_codes == [true] && !looks_scrambled(&reading) {
            return Vec::new();
        }
        self.kind
            .line_codes
            .iter()
            .map(|&scrambled| Reading {
                scrambled,
                ..reading.clone()
            })
            .collect()
    }

    fn study(&self, span: Range<i64>, harvest: &mut Harvest) -> Reading {
        let (mut reading, signal, values) =
            self.sample(&self.clocks.find(&self.phasors.copy(span.clone())), &span);
        let mut best: Option<(f32, Reading, Vec<f32>)> = None;
        for baseline in self.kind.baselines {
            let mut equaliser = Equaliser::new(&signal, &reading.instants, &baseline(&values));
            if equaliser.reread(&mut reading) >= LEAST_EQUALISED_SNR {
                let snr = equaliser.reread(&mut reading);
                if self.gather(&mut reading, harvest) {
                    return reading;
                }
                if best.as_ref().is_none_or(|(best_snr, ..)| snr > *best_snr) {
                    best = Some((snr, reading.clone(), equaliser.targets()));
                }
            }
        }
        let Some((snr, equalised, targets)) = best else {
            return reading;
        };
        if snr > CLEAN_SNR {
            return equalised;
        }
        self.study_radio(&equalised, &targets, harvest)
            .unwrap_or(equalised)
    }

    fn measure(&self, reading: &Reading) -> Quality {
        let values = reading.eye(&self.signal(reading), 1);
        let errors: Vec<f32> = values
            .iter()
            .zip(&reading.levels)
            .map(|(value, &level)| value - if level { 1.0 } else { -1.0 })
            .collect();
        let noise = errors.iter().map(|error| error * error).sum::<f32>() / errors.len() as f32;
        let baud = self.baud as f32 * SAMPLES_PER_BIT as f32 / mean_period(&reading.instants);
        let snr_db = power_to_db(
            (baud * NOISE_BANDWIDTH_BAUDS / SNR_BANDWIDTH_HZ / noise.max(1e-6)).max(1e-3),
        );
        Quality {
            snr_db,
            baud,
            mark_hz: None,
            space_hz: None,
            tilt_db: None,
        }
    }

    fn signal(&self, reading: &Reading) -> Vec<f32> {
        let mut signal = self.signal.copy(reading.samples());
        let values: Vec<f32> = reading
            .instants
            .iter()
            .map(|&instant| between(&signal, instant))
            .collect();
        let baselines = self.kind.baselines[0](&values);
        let mut bit = 0;
        for (at, sample) in signal.iter_mut().enumerate() {
            bit += usize::from(
                reading
                    .instants
                    .get(bit + 1)
                    .is_some_and(|&next| at as f32 > next - 2.0),
            );
            *sample -= baselines[bit];
        }
        signal
    }

    fn forget_before(&mut self, position: i64) {
        let sample = position * SAMPLES_PER_BIT as i64;
        if let Some(discriminated) = &mut self.discriminated {
            discriminated.forget_before(sample);
        }
        self.signal.forget_before(sample);
        self.phasors.forget_before(position);
    }
}
