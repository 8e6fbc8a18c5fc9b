//! Finds BPSK and MSK anywhere in the audio, for far less than demodulating them would cost.
//!
//! Squaring a signal takes off such modulation, and leaves a spectral line at twice BPSK's carrier, or
//! at twice each of MSK's tones. One transform of the audio gives each probe its own band to square.

use std::ops::Range;

use num_complex::Complex32;

use crate::dsp::fft;
use crate::dsp::history::History;
use crate::{Link, Modulation};

/// Long enough to hold 200 symbols at 1200 baud, and short enough for a drifting line to stay in a bin.
const BLOCK_S: f64 = 0.17;
/// Nothing is sought above this, which bounds the work at high sample rates.
const MAX_CARRIER_HZ: f32 = 24_000.0;
/// The spectrum is averaged over this many bins before its shape is judged.
const BINS_PER_CELL: usize = 8;
/// BPSK must stand this far above the spectrum on both sides of it: 0.9 dB, as a natural log.
const MIN_HUMP: f32 = 0.2;
/// The power of BPSK's line over its surroundings. Noise passes in about one block of 5000.
const MIN_LINE: f32 = 14.0;
/// Direct FSK is much like BPSK on a carrier of half its baud.
const MIN_CARRIER_BAUDS: f32 = 0.56;
/// Random data has no bin this far above the mean of its band.
const MAX_PEAKINESS: f32 = 16.0;
const MIN_LINE_SHARE: f32 = 0.45;
/// The line's power over its surroundings, for the weaker of MSK's two.
const MIN_LINE_PAIR: f32 = 7.0;
/// How far MSK's clock, and so each tone, may be off.
const MAX_TONE_ERROR: f32 = 0.012;

/// A kind of signal to look for.
pub(super) enum Probe {
    Bpsk { baud: f32 },
    Msk { baud: f32, centre_hz: f32 },
}

impl Probe {
    /// `None` if the link's decoder is cheap enough to run all the time, or is chosen and can.
    pub fn of(link: Link, is_chosen: bool) -> Option<Self> {
        let baud = link.baud() as f32;
        match link.tones_hz() {
            Some([mark, space]) if !is_chosen && space - mark == baud / 2.0 => Some(Self::Msk {
                baud,
                centre_hz: mark.midpoint(space),
            }),
            _ => (link.modulation() == Modulation::Bpsk).then_some(Self::Bpsk { baud }),
        }
    }
}

pub(super) struct CarrierSearch {
    len: usize,
    bin_hz: f32,
    /// The end of the next block.
    due_at: u64,
}

/// The positive frequencies of one block.
pub(super) struct Spectrum {
    bins: Vec<Complex32>,
    bin_hz: f32,
    /// The running sum of the log of each cell's power. Logs keep a tone from passing for a wide signal.
    log_sums: Vec<f32>,
}

impl CarrierSearch {
    pub fn new(rate_hz: u32) -> Self {
        let len = 1 << (BLOCK_S * f64::from(rate_hz)).log2().round() as u32;
        Self {
            len,
            bin_hz: rate_hz as f32 / len as f32,
            due_at: 0,
        }
    }

    /// The end of the next block, if it has come by `now`. Blocks overlap a little.
    pub fn next_block(&mut self, now: u64) -> Option<u64> {
        let end = Some(self.due_at).filter(|&end| end <= now)?;
        self.due_at += self.len as u64 * 3 / 4;
        Some(end)
    }

    pub fn skip_to(&mut self, position: u64) {
        self.due_at = self.due_at.max(position);
    }

    pub fn spectrum(&self, audio: &History<f32>, end: u64) -> Spectrum {
        // Real samples go through a transform of half the length in pairs, and are told apart after it.
        let samples = audio.view(end as i64 - self.len as i64..end as i64);
        let mut pairs: Vec<Complex32> = samples
            .as_chunks()
            .0
            .iter()
            .map(|&[re, im]| Complex32::new(re, im))
            .collect();
        fft::forward(&mut pairs);
        let (half, turn) = (
            pairs.len(),
            num_complex::Complex64::cis(-std::f64::consts::TAU / self.len as f64),
        );
        let mut twiddle = -num_complex::Complex64::I;
        let bin = |bin: usize| {
            let (own, mirror) = (pairs[bin], pairs[(half - bin) % half].conj());
            let value = own
                + mirror
                + (own - mirror) * Complex32::new(twiddle.re as f32, twiddle.im as f32);
            twiddle *= turn;
            value / half as f32
        };
        let bins: Vec<Complex32> = (0..half.min((MAX_CARRIER_HZ / self.bin_hz) as usize))
            .map(bin)
            .collect();
        let mut log_sums = vec![0.0];
        for cell in bins.chunks_exact(BINS_PER_CELL) {
            let power: f32 = cell.iter().map(Complex32::norm_sqr).sum();
            log_sums.push(log_sums[log_sums.len() - 1] + (power + 1e-24).ln());
        }
        Spectrum {
            bins,
            bin_hz: self.bin_hz,
            log_sums,
        }
    }
}

impl Spectrum {
    /// The carrier of such a signal, if there is one.
    pub fn find(&self, probe: &Probe) -> Option<f32> {
        match *probe {
            Probe::Bpsk { baud } => {
                let squared = self.squared(self.hump(baud)?, baud)?;
                let reach_hz = 0.4 * baud;
                let Line {
                    strength,
                    share,
                    hz,
                } = squared.line(-reach_hz..reach_hz);
                // Tones give lines too. Only BPSK's has most of the power, even when its data repeats.
                let is_tones = squared.peakiness > MAX_PEAKINESS && share < MIN_LINE_SHARE;
                let carrier_hz = squared.centre_hz + hz / 2.0;
                (strength > MIN_LINE && !is_tones && carrier_hz > MIN_CARRIER_BAUDS * baud)
                    .then_some(carrier_hz)
            }
            Probe::Msk { baud, centre_hz } => {
                let squared = self.squared(centre_hz, baud)?;
                let reach_hz = 2.0 * centre_hz * MAX_TONE_ERROR;
                let has_line =
                    |hz: f32| squared.line(hz - reach_hz..hz + reach_hz).strength > MIN_LINE_PAIR;
                (has_line(baud / 2.0) && has_line(-baud / 2.0)).then_some(centre_hz)
            }
        }
    }

    /// The middle of the band of about this width that stands highest over both its sides.
    fn hump(&self, baud: f32) -> Option<f32> {
        let cell_hz = self.bin_hz * BINS_PER_CELL as f32;
        let [inner, near, far] =
            [0.42, 0.68, 0.95].map(|bauds| (bauds * baud / cell_hz).ceil() as usize);
        let cells = self.log_sums.len() - 1;
        let mean = |from: usize, to: usize| {
            let to = to.min(cells);
            (from < to).then(|| (self.log_sums[to] - self.log_sums[from]) / (to - from) as f32)
        };
        let height = |centre: usize| {
            let below = mean(centre.saturating_sub(far + 1), centre.saturating_sub(near));
            let sides = below
                .into_iter()
                .chain(mean(centre + near, centre + far + 1));
            Some((
                mean(centre - inner, centre + inner)? - sides.reduce(f32::max)?,
                centre,
            ))
        };
        let heights = (inner..cells.saturating_sub(inner)).filter_map(height);
        let (height, centre) = heights.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (height > MIN_HUMP).then_some(centre as f32 * cell_hz)
    }

    /// The spectrum of the square of the band around `centre_hz`.
    fn squared(&self, centre_hz: f32, baud: f32) -> Option<Squared> {
        let (centre, reach) = (
            (centre_hz / self.bin_hz) as usize,
            (0.62 * baud / self.bin_hz) as usize,
        );
        // The square is twice as wide, but only noise folds over, and not as far in as the lines.
        let len = (2 * reach + reach / 2).next_power_of_two().max(32);
        let mut band = vec![Complex32::ZERO; len];
        for bin in centre.saturating_sub(reach).max(2)..(centre + reach).min(self.bins.len()) {
            let taper = 1.0 - 0.7 * (bin.abs_diff(centre) as f32 / reach as f32).powi(2);
            // Conjugates make a forward transform serve as an inverse one.
            band[(bin + len - centre) % len] = self.bins[bin].conj() * taper;
        }
        let power: f32 = band.iter().map(Complex32::norm_sqr).sum();
        if !power.is_normal() {
            return None;
        }
        let peak = band.iter().fold(0.0, |peak, bin| bin.norm_sqr().max(peak));
        fft::forward(&mut band);
        band.iter_mut()
            .for_each(|sample| *sample = (*sample * *sample).conj() * power.recip());
        Some(Squared {
            powers: fft::powers(band, len),
            bin_hz: self.bin_hz,
            centre_hz: centre as f32 * self.bin_hz,
            reach,
            peakiness: peak / power * 2.0 * reach as f32,
        })
    }
}

struct Squared {
    powers: Vec<f32>,
    bin_hz: f32,
    centre_hz: f32,
    /// Half the width of the band that was squared, in bins.
    reach: usize,
    /// That band's strongest bin over its mean.
    peakiness: f32,
}

struct Line {
    /// Its power over the mean around it.
    strength: f32,
    /// Its power over what clean BPSK would give.
    share: f32,
    hz: f32,
}

impl Squared {
    /// The strongest line in a range.
    fn line(&self, hz: Range<f32>) -> Line {
        let (len, middle) = (self.powers.len(), (self.powers.len() / 2) as f32);
        let bin = |hz: f32| ((middle + hz / self.bin_hz).round() as usize).clamp(1, len - 2);
        let best = fft::strongest(&self.powers, bin(hz.start)..bin(hz.end) + 1);
        // A line between two bins shares its power with the neighbour.
        let line = self.powers[best] + 0.5 * self.powers[best - 1].max(self.powers[best + 1]);
        let reach = (self.reach / 2).max(8);
        let around = &self.powers[best.saturating_sub(reach)..(best + reach).min(len)];
        let floor = (around.iter().sum::<f32>() - line) / around.len() as f32;
        Line {
            strength: line / (floor + 1e-9 * line + f32::MIN_POSITIVE),
            share: line / (len * len) as f32,
            hz: (best as f32 - middle) * self.bin_hz,
        }
    }
}
