use std::ops::Range;

use beaconscope_framing::{ErrorEvent, SoftSymbols};

use super::clock::{Clock, mean_period};
use super::{PAD, SAMPLES_PER_BIT};
use crate::dsp::between;

/// One detector's reading of a stretch of signal, in terms of its baseband.
#[derive(Clone, Default)]
pub(crate) struct Reading {
    /// The baseband sample that `instants` count from.
    pub origin: i64,
    /// The middle of each level, in baseband samples.
    pub instants: Vec<f32>,
    pub levels: Vec<bool>,
    /// Each level's LLR. Without them, it is as sure as its cheapest error event is dear.
    pub llrs: Vec<f32>,
    /// A sequence detector's nearest rivals.
    pub errors: Option<Vec<ErrorEvent>>,
    /// Whether `llrs` or `errors` are real odds.
    pub calibrated: bool,
}

impl Reading {
    /// The instants of a span of nominal bits, with no levels yet.
    pub fn clocked(clock: &Clock, span: &Range<i64>, steady_bits: usize) -> Self {
        let instants = clock.instants(PAD as f32, (span.end - span.start) as usize, steady_bits);
        Self {
            origin: span.start * SAMPLES_PER_BIT as i64 - PAD,
            instants,
            ..Self::default()
        }
    }

    /// The baseband samples that the instants count through.
    pub fn samples(&self) -> Range<i64> {
        self.origin..self.origin + self.instants.last().map_or(0, |&last| last as i64) + PAD
    }

    /// The instants from a position on.
    pub fn since(self, position: i64) -> Self {
        let skipped = (position * SAMPLES_PER_BIT as i64 - PAD - self.origin).max(0);
        let instants = self.instants.iter().map(|instant| instant - skipped as f32);
        Self {
            origin: self.origin + skipped,
            instants: instants.filter(|&instant| instant >= PAD as f32).collect(),
            ..Self::default()
        }
    }

    /// With a value for each instant, whose sign is the level.
    pub fn with_values(self, values: Vec<f32>) -> Self {
        Self {
            levels: values.iter().map(|&value| value > 0.0).collect(),
            llrs: values,
            errors: None,
            calibrated: false,
            ..self
        }
    }

    /// The reading as a deframer takes it.
    pub fn soft(&self) -> SoftSymbols {
        const PER_BIT: i64 = SAMPLES_PER_BIT as i64;
        let mut symbols = SoftSymbols::default();
        let early = self.origin.rem_euclid(PER_BIT) as f32;
        symbols.origin = self.origin.div_euclid(PER_BIT);
        symbols.times = self
            .instants
            .iter()
            .map(|instant| (instant + early) / PER_BIT as f32)
            .collect();
        symbols.llrs = if self.llrs.is_empty() {
            self.llrs_of_errors()
        } else {
            self.llrs.clone()
        };
        (symbols.errors, symbols.calibrated) = (self.errors.clone(), self.calibrated);
        symbols
    }

    /// As the soft-output Viterbi algorithm has them (Hagenauer and Hoeher, 1989).
    fn llrs_of_errors(&self) -> Vec<f32> {
        let sure = |&level: &bool| {
            if level {
                ErrorEvent::MAX_COST
            } else {
                -ErrorEvent::MAX_COST
            }
        };
        let mut llrs: Vec<f32> = self.levels.iter().map(sure).collect();
        for event in self.errors.iter().flatten() {
            for at in event.symbols().filter(|&at| at < self.levels.len()) {
                llrs[at] = llrs[at].abs().min(event.cost + 1e-6).copysign(llrs[at]);
            }
        }
        llrs
    }

    /// The instants and levels of some symbols.
    pub fn of(symbols: &SoftSymbols) -> Self {
        let first = symbols.span().start;
        let instant = |time: &f32| {
            (time - (first - symbols.origin) as f32) * SAMPLES_PER_BIT as f32 + PAD as f32
        };
        Self {
            origin: first * SAMPLES_PER_BIT as i64 - PAD,
            instants: symbols.times.iter().map(instant).collect(),
            levels: symbols.llrs.iter().map(|&llr| llr > 0.0).collect(),
            ..Self::default()
        }
    }

    /// The instants in nominal bits since the stream began.
    pub fn times(&self) -> impl DoubleEndedIterator<Item = f64> {
        let time =
            |&instant: &f32| (self.origin as f64 + f64::from(instant)) / SAMPLES_PER_BIT as f64;
        self.instants.iter().map(time)
    }

    /// The mean of `signal` at the instants of one level.
    pub fn mean_of(&self, signal: &[f32], level: bool) -> f32 {
        let (mut sum, mut count) = (0.0, 0.0f32);
        for (&instant, &own) in self.instants.iter().zip(&self.levels) {
            let weight = f32::from(own == level);
            (sum, count) = (sum + weight * between(signal, instant), count + weight);
        }
        sum / count.max(1.0)
    }

    /// `signal` at `points` even steps through each level, scaled so that its middles are near ±1.
    pub fn eye(&self, signal: &[f32], points: usize) -> Vec<f32> {
        let step = mean_period(&self.instants) / points as f32;
        let (low, high) = (self.mean_of(signal, false), self.mean_of(signal, true));
        let (centre, swing) = ((high + low) / 2.0, ((high - low) / 2.0).abs().max(1e-12));
        let offsets = (0..points).map(|point| (point as f32 - (points / 2) as f32) * step);
        let times = self
            .instants
            .iter()
            .flat_map(|instant| offsets.clone().map(move |offset| instant + offset));
        times
            .map(|time| (between(signal, time) - centre) / swing)
            .collect()
    }
}
