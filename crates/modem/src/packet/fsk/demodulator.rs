use std::ops::Range;

use num_complex::Complex32;
use wide::f32x4;

use super::equaliser::{equalised, half_bits};
use crate::SNR_BANDWIDTH_HZ;
use crate::dsp::history::History;
use crate::dsp::limiter::ClickLimiter;
use crate::dsp::resampler::Resampler;
use crate::dsp::{between, knob, moving_mean, power_to_db, quad};
use crate::packet::clock::{self, Clock, ClockSearch, mean_period};
use crate::packet::demodulator::Demodulator;
use crate::packet::harvest::{Catch, Harvest};
use crate::packet::reading::{Doubt, Reading, eye};
use crate::packet::{PAD, Quality, SAMPLES_PER_BIT};

const MAX_CLOCK_ERROR: f32 = 0.045;

pub(crate) struct Fsk {
    baud: u32,
    limiter: ClickLimiter,
    resampler: Resampler,
    signal: History<f32>,
    phasors: History<Complex32>,
    power: f32,
    clocks: ClockSearch,
}

/// A reading with the value behind each level.
struct Sliced {
    reading: Reading,
    signal: Vec<f32>,
    baselines: Vec<f32>,
    values: Vec<f32>,
}

impl Fsk {
    pub fn new(baud: u32, rate_hz: u32) -> Self {
        let bit_rate = f64::from(baud);
        Self {
            baud,
            limiter: ClickLimiter::new(rate_hz),
            resampler: Resampler::new(
                rate_hz,
                SAMPLES_PER_BIT as u32 * baud,
                knob("PASS", 0.3) as f64 * bit_rate,
                knob("STOP", 1.0) as f64 * bit_rate,
            ),
            signal: History::default(),
            phasors: History::default(),
            power: 0.0,
            clocks: ClockSearch::new(MAX_CLOCK_ERROR),
        }
    }

    fn line_codes(&self) -> &'static [bool] {
        if self.baud == 1200 {
            &[true, false]
        } else {
            &[true]
        }
    }

    fn signal_around(&self, reading: &Reading) -> Vec<f32> {
        self.signal.copy(
            reading.origin
                ..reading.origin + reading.instants.last().map_or(0, |&last| last as i64) + PAD,
        )
    }

    fn slice(&self, clock: &Clock, span: &Range<i64>, steady_bits: usize) -> Sliced {
        let origin = span.start * SAMPLES_PER_BIT as i64 - PAD;
        let instants = clock.instants(PAD as f32, (span.end - span.start) as usize, steady_bits);
        let mut reading = Reading {
            origin,
            instants,
            scrambled: true,
            ..Reading::default()
        };
        let signal = self.signal_around(&reading);
        let mut values: Vec<f32> = reading
            .instants
            .iter()
            .map(|&instant| between(&signal, instant))
            .collect();
        let baselines = moving_mean(&values, knob("DC0", 64.0) as usize);
        values
            .iter_mut()
            .zip(&baselines)
            .for_each(|(value, baseline)| *value -= baseline);
        reading.levels = values.iter().map(|&value| value > 0.0).collect();
        Sliced {
            reading,
            signal,
            baselines,
            values,
        }
    }
}

fn sign(level: bool) -> f32 {
    if level { 1.0 } else { -1.0 }
}

impl Sliced {
    /// Reads again, with the baseline and the filter that the last reading reveals. Returns the SNR.
    fn refine(&mut self) -> Option<f32> {
        let sizes = moving_mean(
            &self
                .values
                .iter()
                .map(|value| value.abs())
                .collect::<Vec<_>>(),
            24,
        );
        let powers = moving_mean(
            &self
                .values
                .iter()
                .map(|value| value * value)
                .collect::<Vec<_>>(),
            24,
        );
        let openings: Vec<f32> = sizes
            .iter()
            .zip(&powers)
            .map(|(size, power)| size * size / (power + 1e-30))
            .collect();
        let mut ranked = openings.clone();
        let least = *ranked
            .select_nth_unstable_by(openings.len() * 3 / 4, f32::total_cmp)
            .1
            * knob("FGATE", 0.88);
        let targets: Vec<f32> = self
            .reading
            .levels
            .iter()
            .zip(&openings)
            .map(|(&level, &opening)| if opening >= least { sign(level) } else { 0.0 })
            .collect();

        let raw: Vec<f32> = self
            .reading
            .instants
            .iter()
            .map(|&instant| between(&self.signal, instant))
            .collect();
        let count = targets.iter().map(|target| target.abs()).sum::<f32>();
        let size = raw
            .iter()
            .zip(&self.baselines)
            .zip(&targets)
            .map(|((value, baseline), target)| (value - baseline) * target)
            .sum::<f32>()
            / count;
        let rest: Vec<f32> = raw
            .iter()
            .zip(&self.reading.levels)
            .map(|(value, &level)| value - size * sign(level))
            .collect();
        self.baselines = moving_mean(&rest, knob("DC1", 48.0) as usize);

        self.values = equalised(
            &half_bits(&self.signal, &self.reading.instants, &self.baselines),
            &targets,
        )?;
        self.reading.levels = self.values.iter().map(|&value| value > 0.0).collect();
        let counted = || {
            self.values
                .iter()
                .zip(&targets)
                .filter(|(_, target)| **target != 0.0)
                .map(|(value, _)| value.abs())
        };
        let size = counted().sum::<f32>() / count;
        let noise = counted().map(|value| (value - size).powi(2)).sum::<f32>() / count;
        let cost_per_value = 2.0 * size / noise / knob("FTEMP", 1.5);
        let doubt = |(first, value): (usize, &f32)| Doubt {
            first,
            mask: 1,
            cost: value.abs() * cost_per_value,
        };
        self.reading.doubts = self
            .values
            .iter()
            .enumerate()
            .map(doubt)
            .filter(|doubt| doubt.cost < Doubt::MAX_COST)
            .collect();
        Some(size * size / noise)
    }
}

impl Demodulator for Fsk {
    fn push(&mut self, audio: &[f32]) -> i64 {
        self.resampler
            .push(&self.limiter.push(audio), &mut self.signal.recent);
        // The signal is steepest at the edges of bits, whatever its offset.
        let pending = self
            .signal
            .copy(self.phasors.end() * SAMPLES_PER_BIT as i64 - 1..self.signal.end());
        for near in pending
            .windows(SAMPLES_PER_BIT + 2)
            .step_by(SAMPLES_PER_BIT)
        {
            let slopes: f32x4 = quad(near, 2) - quad(near, 0);
            let powers = slopes * slopes;
            self.power += (powers.reduce_add() + 1e-20 - self.power) / 16.0;
            self.phasors
                .recent
                .push(-clock::phasor(powers) / self.power);
        }
        self.phasors.end()
    }

    fn scout(&self, span: Range<i64>) -> Vec<Reading> {
        let clock = self.clocks.find(&self.phasors.copy(span.clone()));
        if clock.strength < knob("FPRESENT", 7.0) {
            return Vec::new();
        }
        let reading = self.slice(&clock, &span, 256).reading;
        self.line_codes()
            .iter()
            .map(|&scrambled| Reading {
                scrambled,
                ..reading.clone()
            })
            .collect()
    }

    fn study(&self, span: Range<i64>, repair: bool) -> (Vec<Catch>, Reading) {
        let mut harvest = Harvest::default();
        let clock = self.clocks.find(&self.phasors.copy(span.clone()));
        let mut sliced = self.slice(&clock, &span, knob("FSTEADY", 256.0) as usize);
        for _ in 0..knob("FROUNDS", 2.0) as usize {
            if sliced.refine().is_none() {
                break;
            }
            for &scrambled in self.line_codes() {
                sliced.reading.scrambled = scrambled;
                if harvest.gather(&sliced.reading) {
                    return (harvest.catches, sliced.reading);
                }
            }
        }
        for &scrambled in self.line_codes().iter().filter(|_| repair) {
            sliced.reading.scrambled = scrambled;
            harvest.repair(&sliced.reading);
        }
        (harvest.catches, sliced.reading)
    }

    fn measure(&self, reading: &Reading) -> Quality {
        let values = eye(&self.signal_around(reading), reading, 1);
        let errors: Vec<f32> = values
            .iter()
            .zip(&reading.levels)
            .map(|(value, &level)| value - sign(level))
            .collect();
        let noise = errors
            .iter()
            .zip(moving_mean(&errors, 48))
            .map(|(error, drift)| (error - drift).powi(2))
            .sum::<f32>()
            / errors.len() as f32;
        let baud = self.baud as f32 * SAMPLES_PER_BIT as f32 / mean_period(&reading.instants);
        let snr_db = power_to_db(baud / 2.0 / SNR_BANDWIDTH_HZ / noise.max(1e-6));
        Quality {
            snr_db,
            baud,
            mark_hz: None,
            space_hz: None,
            tilt_db: None,
        }
    }

    fn signal(&self, reading: &Reading, points: usize) -> Vec<f32> {
        eye(&self.signal_around(reading), reading, points)
    }

    fn forget_before(&mut self, position: i64) {
        self.signal.forget_before(position * SAMPLES_PER_BIT as i64);
        self.phasors.forget_before(position);
    }
}
