//! Finds signals by their power, whatever their modulation.

use std::ops::Range;

use super::Sample;
use super::filter_bank::Grid;
use super::floor::noise_floor;
use crate::dsp::moving_mean;

/// The band is looked at this often, and each look covers the last two such periods.
const PERIOD_S: f64 = 0.085;
const CELL_HZ: f64 = 1500.0;
/// No signal is taken to be wider than this, or than this share of the band.
pub(super) const WIDEST_HZ: f64 = 64_000.0;
const WIDEST_SHARE: f64 = 0.55;
/// Power is summed over these widths, the first of which is one bin.
const SCALES_HZ: [f64; 3] = [0.0, 400.0, 2400.0];
/// In standard deviations. Noise passes about once in 20 million tries.
const THRESHOLD: f32 = 5.3;
/// The sidebands of a tone on FM lie this far apart, with nothing between them.
const GAP_HZ: f64 = 2500.0;
/// A signal ends where it is 20 dB under its peak. Nearby, nothing 15 dB under it is a signal of its own.
const EDGE_SHARE: f32 = 0.01;
const SKIRT_SHARE: f32 = 0.03;
/// A spectral line has this many bins either side of its peak.
const LINE_REACH: usize = 2;
/// It stands this far over the bins beyond those.
const LINE_HEIGHT: f32 = 3.0;
/// A carrier is modulated if this much of its power lies outside its line.
const SIDEBAND_SHARE: f32 = 0.08;
/// A line that stays put this long without being keyed is a birdie, and is ignored.
const BIRDIE_S: f64 = 5.0;
const MAX_SIGNALS: usize = 32;

/// What a signal looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// A bare carrier, which may be keyed with Morse.
    Line,
    Modulated,
}

/// One look at one signal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting {
    pub shape: Shape,
    /// The frames that the look covers.
    pub from_s: f64,
    pub to_s: f64,
    /// The mean of its power spectrum, and the standard deviation.
    pub offset_hz: f64,
    pub spread_hz: f64,
    /// Half the width that holds nearly all of its power.
    pub reach_hz: f64,
    /// Its power over the noise's in that width.
    pub snr: f64,
}

impl Sighting {
    /// What is this many times weaker than a signal beside it may be no more than its sideband.
    pub const OVERSHADOWING: f64 = 300.0;

    /// Its power, in units that only compare.
    pub fn power(&self) -> f64 {
        self.snr * self.reach_hz
    }

    /// Whether another is so near and so much weaker that it is likely this one's far sideband.
    pub fn overshadows(&self, other: &Self) -> bool {
        const REACH_HZ: f64 = 8000.0;
        (self.offset_hz - other.offset_hz).abs() < self.reach_hz + REACH_HZ
            && self.power() > Self::OVERSHADOWING * other.power()
    }
}

#[derive(Clone, Copy)]
struct Birdie {
    bin: usize,
    power: f32,
    since_s: f64,
}

pub(super) struct Search {
    grid: Grid,
    /// The summed powers of the last period and of this one, for the whole band.
    periods: [Vec<f32>; 2],
    frames: usize,
    /// How many of their frames were not silent.
    filled: [usize; 2],
    birdies: Vec<Birdie>,
}

impl Search {
    pub fn new(grid: Grid) -> Self {
        Self {
            grid,
            periods: [vec![0.0; grid.bins], vec![0.0; grid.bins]],
            frames: 0,
            filled: [0; 2],
            birdies: Vec::new(),
        }
    }

    /// Takes a frame. Returns whether that ends a period, so that it is time to [look](Self::look).
    pub fn add(&mut self, spectrum: &[Sample]) -> bool {
        let period = self.grid.frames_in(PERIOD_S);
        if self.frames == period {
            self.periods.swap(0, 1);
            self.periods[1].fill(0.0);
            (self.frames, self.filled) = (0, [self.filled[1], 0]);
        }
        for (sum, bin) in self.periods[1].iter_mut().zip(spectrum) {
            *sum += bin.norm_sqr();
        }
        self.filled[1] += usize::from(spectrum.iter().any(|bin| *bin != Sample::ZERO));
        self.frames += 1;
        self.frames == period
    }

    /// The signals in some bins, the strongest first.
    pub fn look(&mut self, bins: Range<usize>, now_s: f64) -> Vec<Sighting> {
        let [last, this] = &self.periods;
        let power = |bin: usize| last[bin] + this[bin];
        let is_still_there = |birdie: &Birdie| power(birdie.bin) > 0.3 * birdie.power;
        self.birdies.retain(is_still_there);
        let mut powers: Vec<f32> = bins.clone().map(power).collect();
        let is_old = |birdie: &&Birdie| now_s > birdie.since_s + BIRDIE_S;
        for birdie in self.birdies.iter().filter(is_old) {
            if bins.contains(&birdie.bin) {
                flatten(&mut powers, birdie.bin - bins.start);
            }
        }

        // A frame at the edge of silence is only part full.
        let frames = (self.filled[0] + self.filled[1]).saturating_sub(1).max(1);
        let mut look = Look::new(self.grid, powers, bins.start, frames, now_s);
        let sightings = look.sightings();
        for line in sightings.iter().filter(|seen| seen.shape == Shape::Line) {
            let bin = (self.grid.bin(line.offset_hz).round() as usize).min(self.grid.bins - 1);
            if self.birdies.iter().all(|other| other.bin.abs_diff(bin) > 1) {
                self.birdies.push(Birdie {
                    bin,
                    power: power(bin),
                    since_s: now_s,
                });
            }
        }
        sightings
    }
}

fn around(bin: usize, reach: usize, len: usize) -> Range<usize> {
    bin.saturating_sub(reach)..len.min(bin + reach + 1)
}

/// The higher of the levels on the two sides of a line.
fn shoulders(powers: &[f32], bin: usize) -> f32 {
    let line = around(bin, LINE_REACH, powers.len());
    let wider = around(bin, 3 * LINE_REACH, powers.len());
    let mean = |side: Range<usize>| powers[side.clone()].iter().sum::<f32>() / side.len() as f32;
    mean(wider.start..line.start).max(mean(line.end..wider.end))
}

fn flatten(powers: &mut [f32], bin: usize) {
    let (level, line) = (
        shoulders(powers, bin),
        around(bin, LINE_REACH, powers.len()),
    );
    powers[line].fill(level);
}

/// Part of the band at one time.
struct Look {
    grid: Grid,
    first_bin: usize,
    frames: usize,
    now_s: f64,
    /// Each bin's power over the noise.
    powers: Vec<f32>,
    /// The power beyond the noise, over a few bins, where there is a signal that is not yet accounted for.
    heights: Vec<f32>,
}

impl Look {
    fn new(grid: Grid, mut powers: Vec<f32>, first_bin: usize, frames: usize, now_s: f64) -> Self {
        let widest = grid.bins_in(WIDEST_HZ.min(WIDEST_SHARE * f64::from(grid.rate_hz)));
        let floor = noise_floor(&powers, grid.bins_in(CELL_HZ), widest);
        for (power, floor) in powers.iter_mut().zip(floor) {
            *power /= floor;
        }
        let mut look = Self {
            grid,
            first_bin,
            frames,
            now_s,
            heights: vec![0.0; powers.len()],
            powers,
        };
        let reaches = SCALES_HZ.map(|width_hz| grid.bins_in(width_hz) / 2);
        let means = reaches.map(|reach| moving_mean(&look.powers, reach));
        let thresholds = reaches.map(|reach| look.threshold(2 * reach + 1));
        for (bin, height) in look.heights.iter_mut().enumerate() {
            if (0..means.len()).any(|scale| means[scale][bin] > thresholds[scale]) {
                *height = means[1][bin] - 1.0;
            }
        }
        look
    }

    /// The mean power that this many bins of noise seldom reach (Wilson and Hilferty, 1931).
    fn threshold(&self, bins: usize) -> f32 {
        // The window makes neighbouring bins alike, so that two count as one.
        let count = self.frames as f32 * (bins as f32 / 2.0).max(1.0);
        (1.0 - 1.0 / (9.0 * count) + THRESHOLD / (3.0 * count.sqrt())).powi(3)
    }

    fn sightings(&mut self) -> Vec<Sighting> {
        let mut peaks: Vec<usize> = (0..self.heights.len())
            .filter(|&bin| self.heights[bin] > 0.0)
            .collect();
        peaks.sort_by(|&a, &b| self.heights[b].total_cmp(&self.heights[a]));
        let mut sightings = Vec::new();
        for peak in peaks {
            if self.heights[peak] > 0.0 && sightings.len() < MAX_SIGNALS {
                let signal = self.extent(peak);
                self.describe(signal.clone(), &mut sightings);
                self.account_for(signal, self.heights[peak]);
            }
        }
        sightings
    }

    /// The bins of the signal that peaks here.
    fn extent(&self, peak: usize) -> Range<usize> {
        let (edge, gap) = (EDGE_SHARE * self.heights[peak], self.grid.bins_in(GAP_HZ));
        let outermost = |outwards: &mut dyn Iterator<Item = usize>| {
            let mut last = peak;
            for bin in outwards.take(self.grid.bins_in(WIDEST_HZ)) {
                if bin.abs_diff(last) > gap {
                    break;
                } else if self.heights[bin] > edge {
                    last = bin;
                }
            }
            last
        };
        outermost(&mut (0..peak).rev())..outermost(&mut (peak..self.heights.len())) + 1
    }

    /// Clears a signal, its skirts, and the image that unequal I and Q make of it.
    fn account_for(&mut self, signal: Range<usize>, height: f32) {
        let (len, middle) = (self.heights.len(), signal.start.midpoint(signal.end));
        let image = self.grid.bins.checked_sub(middle + 2 * self.first_bin);
        let skirts = 2 * signal.len() + self.grid.bins_in(GAP_HZ);
        let beside = around(middle, skirts, len);
        for bin in beside.chain(image.map_or(0..0, |bin| around(bin, signal.len(), len))) {
            if signal.contains(&bin) || self.heights[bin] < SKIRT_SHARE * height {
                self.heights[bin] = 0.0;
            }
        }
    }

    fn excess(&self, bins: Range<usize>) -> f32 {
        self.powers[bins].iter().map(|power| power - 1.0).sum()
    }

    fn describe(&self, signal: Range<usize>, sightings: &mut Vec<Sighting>) {
        let line = |bin: usize| around(bin, LINE_REACH, self.powers.len());
        let lines = self.lines(signal.clone());
        // More than two are the sidebands of a tone.
        if lines.len() <= 2 {
            let seen = lines
                .iter()
                .map(|&bin| self.measure(Shape::Line, line(bin)));
            sightings.extend(seen.flatten());
        }
        let total = self.excess(signal.clone());
        let sidebands = total - lines.first().map_or(0.0, |&bin| self.excess(line(bin)));
        let by_chance = (self.threshold(signal.len()) - 1.0) * signal.len() as f32;
        if sidebands > by_chance.max(SIDEBAND_SHARE * total) {
            // A weak signal goes on a little beyond where it stands out.
            let middle = signal.start.midpoint(signal.end);
            let bins = around(middle, signal.len() * 6 / 10, self.powers.len());
            let is_wide = |seen: &Sighting| seen.reach_hz > LINE_REACH as f64 * self.grid.bin_hz();
            sightings.extend(self.measure(Shape::Modulated, bins).filter(is_wide));
        }
    }

    /// The peaks of the lines within 10 dB of the strongest bin, that one first.
    fn lines(&self, signal: Range<usize>) -> Vec<usize> {
        let powers = &self.powers;
        let strongest = powers[signal.clone()].iter().copied().fold(0.0, f32::max);
        let least = self.threshold(1).max(0.1 * strongest);
        let is_line = |&bin: &usize| {
            let power = powers[bin];
            power > least
                && around(bin, LINE_REACH, powers.len()).all(|other| powers[other] <= power)
                && power > LINE_HEIGHT * shoulders(powers, bin)
        };
        let mut lines: Vec<usize> = signal.filter(is_line).collect();
        lines.sort_by(|&a, &b| powers[b].total_cmp(&powers[a]));
        lines
    }

    fn measure(&self, shape: Shape, bins: Range<usize>) -> Option<Sighting> {
        /// The share of the power that lies beyond each end of the reach.
        const TAIL: f64 = 0.025;
        let excess = || {
            bins.clone()
                .map(|bin| (bin as f64, f64::from(self.powers[bin] - 1.0)))
        };
        let total = f64::from(self.excess(bins.clone()));
        let mean = excess().map(|(bin, power)| bin * power).sum::<f64>() / total;
        let moments = excess().map(|(bin, power)| (bin - mean).powi(2) * power);
        let spread = (moments.sum::<f64>() / total).max(0.0).sqrt();
        let quantile = |share: f64| {
            let mut sum = 0.0;
            let reached = excess().find(|(_, power)| {
                sum += power;
                sum > share * total
            });
            reached.map(|(bin, _)| bin)
        };
        let reach = ((quantile(1.0 - TAIL)? - quantile(TAIL)?) / 2.0).max(1.0);
        (total > 0.0 && bins.contains(&(mean as usize))).then(|| Sighting {
            shape,
            from_s: self.now_s - 2.0 * PERIOD_S,
            to_s: self.now_s,
            offset_hz: self.grid.offset_hz(self.first_bin as f64 + mean),
            spread_hz: spread * self.grid.bin_hz(),
            reach_hz: reach * self.grid.bin_hz(),
            snr: total / (2.0 * reach),
        })
    }
}
