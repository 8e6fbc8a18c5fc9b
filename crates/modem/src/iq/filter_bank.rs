//! Short-time Fourier analysis, and synthesis of one channel by overlap-add (Allen and Rabiner, 1977).

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::Sample;
use crate::dsp::fft;
use crate::receiver::sane;

/// Bins are this wide, or down to half of it: narrow enough to show weak Morse.
const WIDEST_BIN_HZ: u32 = 80;
/// The spike at the centre is the samples' mean over about this long.
const DC_MEMORY_S: f64 = 2.0;

/// The sizes that follow from a sample rate. Frame `n` is centred on sample `n * hop()`.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub rate_hz: u32,
    pub bins: usize,
}

impl Grid {
    pub fn new(rate_hz: u32) -> Self {
        let bins = (rate_hz.div_ceil(WIDEST_BIN_HZ) as usize).next_power_of_two();
        Self { rate_hz, bins }
    }

    pub fn hop(self) -> usize {
        self.bins / 2
    }

    pub fn hop_s(self) -> f64 {
        0.5 / self.bin_hz()
    }

    pub fn bin_hz(self) -> f64 {
        f64::from(self.rate_hz) / self.bins as f64
    }

    /// Bin 0 is the band's lower edge.
    pub fn offset_hz(self, bin: f64) -> f64 {
        (bin - self.hop() as f64) * self.bin_hz()
    }

    pub fn bin(self, offset_hz: f64) -> f64 {
        offset_hz / self.bin_hz() + self.hop() as f64
    }

    /// About how many bins are this wide. At least one.
    pub fn bins_in(self, width_hz: f64) -> usize {
        ((width_hz / self.bin_hz()).round() as usize).max(1)
    }

    pub fn frames_in(self, seconds: f64) -> usize {
        (seconds / self.hop_s()).round() as usize
    }
}

/// Turns samples into spectra. Its Hann windows overlap by half, and so add up to one.
pub(super) struct Analysis {
    grid: Grid,
    /// Every second weight is negated, which puts the band's centre in the middle bin.
    window: Vec<f32>,
    samples: Vec<Sample>,
    dc: Sample,
    frames: usize,
}

impl Analysis {
    pub fn new(grid: Grid) -> Self {
        let weight = |n: usize| {
            let hann = 0.5 - 0.5 * (TAU * n as f64 / grid.bins as f64).cos();
            (hann / grid.bins as f64) as f32 * [1.0, -1.0][n % 2]
        };
        Self {
            grid,
            window: (0..grid.bins).map(weight).collect(),
            samples: vec![Sample::ZERO; grid.hop()],
            dc: Sample::ZERO,
            frames: 0,
        }
    }

    /// How many more samples the next spectrum needs.
    pub fn wanted(&self) -> usize {
        self.grid.bins - self.samples.len()
    }

    /// Takes at most the samples [wanted](Self::wanted), and returns the spectrum that they complete.
    pub fn push(&mut self, samples: &[Sample]) -> Option<Vec<Sample>> {
        let sane = |sample: &Sample| Sample::new(sane(sample.re), sane(sample.im));
        self.samples.extend(samples.iter().map(sane));
        if self.wanted() > 0 {
            return None;
        }
        let hop = self.grid.hop();
        self.remove_dc();
        let weighted = self.samples.iter().zip(&self.window);
        let mut spectrum: Vec<Sample> = weighted.map(|(sample, weight)| sample * weight).collect();
        fft::forward(&mut spectrum);
        self.samples.drain(..hop);
        Some(spectrum)
    }

    fn remove_dc(&mut self) {
        let fresh = &mut self.samples[self.grid.hop()..];
        let mut sums = [Sample::ZERO; 4];
        for four in fresh.as_chunks::<4>().0 {
            sums = std::array::from_fn(|lane| sums[lane] + four[lane]);
        }
        // Samples that were lost come as zeros, which have no spike.
        if sums == [Sample::ZERO; 4] {
            return;
        }
        let mean = sums.iter().sum::<Sample>() / fresh.len() as f32;
        self.frames = self.grid.frames_in(DC_MEMORY_S).min(self.frames + 1);
        self.dc += (mean - self.dc) / self.frames as f32;
        fresh.iter_mut().for_each(|sample| *sample -= self.dc);
    }
}

/// A filter that is flat to one distance from its middle, and falls to nothing at another.
#[derive(Clone, Copy)]
pub(super) struct Passband {
    pub flat_hz: f64,
    pub stop_hz: f64,
}

impl Passband {
    fn gain(self, distance_hz: f64) -> f32 {
        let x = ((self.stop_hz - distance_hz) / (self.stop_hz - self.flat_hz)).clamp(0.0, 1.0);
        (x * x * (3.0 - 2.0 * x)) as f32
    }
}

/// Turns spectra into one channel's samples, with an oscillator whose phase never jumps.
pub(super) struct Synthesis {
    grid: Grid,
    /// The second half of the last frame.
    tail: Vec<Sample>,
    /// Where in the output the carrier is put.
    placed_hz: f64,
    /// The oscillator at the last frame's centre, in turns, and its frequency.
    turns: f64,
    shift_hz: f64,
}

impl Synthesis {
    /// The output's rate is `least_rate_hz`, or up to twice that.
    pub fn new(grid: Grid, least_rate_hz: f64, placed_hz: f64) -> Self {
        let bins = ((least_rate_hz / grid.bin_hz()).ceil() as usize).next_power_of_two();
        Self {
            grid,
            tail: vec![Sample::ZERO; bins / 2],
            placed_hz,
            turns: 0.0,
            shift_hz: 0.0,
        }
    }

    pub fn rate_hz(&self) -> f64 {
        2.0 * self.tail.len() as f64 * self.grid.bin_hz()
    }

    /// The samples from the last frame's centre to this one's.
    pub fn push(&mut self, spectrum: &[Sample], carrier_hz: f64, band: Passband) -> Vec<Sample> {
        let (grid, half) = (self.grid, self.tail.len());
        let shift_hz = carrier_hz - self.placed_hz;
        self.turns = (self.turns + self.shift_hz.midpoint(shift_hz) * grid.hop_s()).fract();
        self.shift_hz = shift_hz;

        // Whole bins are shifted by where they are put. In reverse order, the transform is its own inverse.
        let zero = grid.bin(shift_hz).round() as i64;
        let mut samples = vec![Sample::ZERO; 2 * half];
        let first = (grid.bin(carrier_hz - band.stop_hz) as i64).max(zero - half as i64 + 1);
        let end = (grid.bin(carrier_hz + band.stop_hz) as i64 + 1).min(zero + half as i64);
        for bin in first.max(0)..end.min(grid.bins as i64) {
            let gain = band.gain((grid.offset_hz(bin as f64) - carrier_hz).abs());
            samples[(zero - bin) as usize & (2 * half - 1)] = spectrum[bin as usize] * gain;
        }
        fft::forward(&mut samples);

        let step = (shift_hz - grid.offset_hz(zero as f64)) / self.rate_hz();
        let start = self.turns - step * half as f64 + 0.5 * zero as f64;
        let (mut phasor, turn) = (Complex64::cis(-TAU * start), Complex64::cis(-TAU * step));
        for sample in &mut samples {
            *sample *= Sample::new(phasor.re as f32, phasor.im as f32);
            phasor *= turn;
        }
        let tail = samples.split_off(half);
        for (sample, earlier) in samples.iter_mut().zip(&self.tail) {
            *sample += earlier;
        }
        self.tail = tail;
        samples
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_moving_carrier_comes_out_as_a_steady_tone() {
        let grid = Grid::new(250_000);
        let (start_hz, slope) = (-31_234.5, 900.0);
        let chirp = |n: usize| {
            let t = n as f64 / 250_000.0;
            Sample::cis((TAU * (start_hz * t + slope * t * t / 2.0).fract()) as f32)
        };
        let samples: Vec<Sample> = (0..100 * grid.hop()).map(chirp).collect();
        let (mut analysis, mut synthesis) = (Analysis::new(grid), Synthesis::new(grid, 9e3, 700.0));
        let band = Passband {
            flat_hz: 400.0,
            stop_hz: 600.0,
        };
        let mut output = Vec::new();
        for (frame, hop) in samples.chunks(grid.hop()).enumerate() {
            let carrier_hz = start_hz + slope * frame as f64 * grid.hop_s();
            output.extend(synthesis.push(&analysis.push(hop).unwrap(), carrier_hz, band));
        }
        let tone = |n: usize| Sample::cis((TAU * 700.0 * n as f64 / synthesis.rate_hz()) as f32);
        let steady: Vec<Sample> = (1000..output.len()).map(|n| output[n] / tone(n)).collect();
        assert!((steady[0].norm() - 1.0).abs() < 0.02);
        assert!(steady.iter().all(|value| (value - steady[0]).norm() < 0.06));
    }
}
