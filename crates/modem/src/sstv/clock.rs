//! Where each line begins and how it is tuned, from the sync pulses around it.
//!
//! A line's own pulse is too noisy to go by, and one straight line through all of them misses the
//! curve that Doppler shift gives. So each line gets a straight line through its neighbours.

use super::pulses::Train;
use super::sync::Sync;
use super::tape::PER_MS;

/// A pulse must match this well, which noise does in about one line of fifty,
const LEAST_FIT: f32 = 0.22;
/// and come this near to when it is due.
const TOLERANCE_MS: f64 = 1.2;
/// Until this many pulses are in, the train's rough timing is all there is, and tolerance is doubled.
const SURE_PULSES: usize = 4;
/// The fits take in this many pulses to either side.
const TIMING_PULSES: usize = 40;
const TUNING_PULSES: usize = 24;

/// Lines that follow each other without a break. Lost samples begin a new stretch.
struct Stretch {
    first_line: usize,
    /// The line at which the train was found, and where its pulse begins.
    anchor: (usize, f64),
    train: Train,
    pulses: Vec<(usize, Sync)>,
}

/// Lines are counted in sync pulses from the top of the picture.
#[derive(Default)]
pub(super) struct Clock {
    stretches: Vec<Stretch>,
}

#[derive(Clone, Copy)]
pub(super) struct Line {
    /// Where the line's pulse begins.
    pub sync_start: f64,
    pub period: f64,
    pub tuning_hz: f32,
}

impl Clock {
    /// From `first_line` on, goes by a train whose first pulse is that of `train_line`.
    pub fn restart(&mut self, first_line: usize, train_line: usize, train: Train) {
        let anchor = (
            train_line,
            train.first - train.mode.sync_ms() * PER_MS / 2.0,
        );
        self.stretches
            .retain(|stretch| stretch.first_line < first_line && !stretch.pulses.is_empty());
        let first_line = if self.stretches.is_empty() {
            0
        } else {
            first_line
        };
        self.stretches.push(Stretch {
            first_line,
            anchor,
            train,
            pulses: Vec::new(),
        });
    }

    /// Takes the pulse that was measured for a line, if it is one.
    pub fn offer(&mut self, line: usize, sync: Sync) {
        let error_ms = (sync.start - self.line(line).sync_start).abs() / PER_MS;
        let Some(stretch) = self.stretches.last_mut() else {
            return;
        };
        let tolerance_ms = TOLERANCE_MS
            * if stretch.pulses.len() < SURE_PULSES {
                2.0
            } else {
                1.0
            };
        if sync.fit > LEAST_FIT && error_ms < tolerance_ms {
            stretch.pulses.push((line, sync));
        }
    }

    /// The latest line whose pulse was heard, and not alone, as one of noise would be.
    pub fn last_heard(&self) -> Option<usize> {
        let threes = self
            .stretches
            .iter()
            .flat_map(|stretch| stretch.pulses.windows(3));
        threes
            .rev()
            .find(|three| three[2].0 - three[0].0 <= 4)
            .map(|three| three[2].0)
    }

    /// Whether the last pulses were clear, as when the sender stops and not when the signal fades.
    pub fn stops_abruptly(&self) -> bool {
        const CLEAR_FIT: f32 = 0.6;
        const LAST_LINES: usize = 4;
        let Some(last) = self.last_heard() else {
            return false;
        };
        let pulses = self.stretches.iter().flat_map(|stretch| &stretch.pulses);
        let is_late_and_clear =
            |(line, sync): &&(usize, Sync)| line + LAST_LINES > last && sync.fit > CLEAR_FIT;
        pulses.filter(is_late_and_clear).count() >= LAST_LINES - 1
    }

    pub fn line(&self, line: usize) -> Line {
        let stretch = &self.stretches[self
            .stretches
            .partition_point(|stretch| stretch.first_line <= line)
            - 1];
        let rough = |line: usize| {
            stretch.anchor.1 + (line as f64 - stretch.anchor.0 as f64) * stretch.train.period
        };
        let (late, longer) = stretch.fit(line, TIMING_PULSES, 0.5, |line, sync| {
            sync.start - rough(line)
        });
        let (higher_hz, _) = stretch.fit(line, TUNING_PULSES, 30.0, |_, sync| {
            (sync.tuning_hz - stretch.train.tuning_hz).into()
        });
        Line {
            sync_start: rough(line) + late,
            period: stretch.train.period + longer,
            tuning_hz: stretch.train.tuning_hz + higher_hz as f32,
        }
    }
}

impl Stretch {
    /// The value at `line` and the slope of a line through `value` of the nearest pulses.
    /// `stiffness` holds the slope near zero while they are few.
    fn fit(
        &self,
        line: usize,
        reach: usize,
        stiffness: f64,
        value: impl Fn(usize, &Sync) -> f64,
    ) -> (f64, f64) {
        let nearest = self.pulses.partition_point(|&(heard, _)| heard < line);
        let near =
            &self.pulses[nearest.saturating_sub(reach)..self.pulses.len().min(nearest + reach)];
        let mean = |term: &dyn Fn(f64, f64) -> f64| {
            let (sum, total) = near
                .iter()
                .fold((0.0, 1e-9), |(sum, total), (heard, sync)| {
                    let weight = f64::from(sync.fit).powi(3);
                    (
                        sum + weight * term(*heard as f64 - line as f64, value(*heard, sync)),
                        total + weight,
                    )
                });
            sum / total
        };
        let (x_mean, y_mean) = (mean(&|x, _| x), mean(&|_, y| y));
        let spread = mean(&|x, _| (x - x_mean).powi(2)) + stiffness / (near.len() + 1) as f64;
        let slope = mean(&|x, y| (x - x_mean) * (y - y_mean)) / spread;
        (y_mean - slope * x_mean, slope)
    }
}
