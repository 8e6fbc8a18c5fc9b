//! Waterfalls of a band of I and Q.

use std::f32::consts::PI;

use rustfft::algorithm::Radix4;
use rustfft::{Fft, FftDirection};

use super::decibels;
use super::spectrogram::{BINS, Rows, Shading, Spectrogram};
use crate::modem::iq::Sample;

/// Each column is the strongest of this many bins, so that a bare carrier stands out.
const BINS_PER_COLUMN: usize = 4;
const LENGTH: usize = BINS * BINS_PER_COLUMN;
/// A row averages at most this many spectra (Bartlett's method), so a wide band costs no more than a narrow one.
const SPECTRA_PER_ROW: usize = 4;

/// Turns I and Q into waterfall rows that span the whole band.
pub struct BandSpectrogram {
    fft: Radix4<f32>,
    window: Vec<f32>,
    /// Rows with no data.
    axis: Rows,
    spectra_per_row: usize,
    /// The samples from one spectrum's start to the next's.
    hop: usize,
    pending: Vec<Sample>,
    to_skip: usize,
    spectrum: Vec<Sample>,
    powers: Vec<f32>,
    summed: usize,
    shading: Shading,
}

impl BandSpectrogram {
    /// The rows are in real frequencies, or with no `centre_hz` in offsets from the centre.
    pub fn new(rate_hz: u32, centre_hz: Option<f64>) -> Self {
        let per_row = ((rate_hz / Spectrogram::ROWS_PER_SECOND) as usize).max(1);
        let spectra_per_row = (per_row / LENGTH).clamp(1, SPECTRA_PER_ROW);
        // A Hann window, scaled so that a full-scale carrier reads 0 dB.
        let hann = |n| (PI * n as f32 / LENGTH as f32).sin().powi(2) * 2.0 / LENGTH as f32;
        Self {
            fft: Radix4::new(LENGTH, FftDirection::Forward),
            window: (0..LENGTH).map(hann).collect(),
            axis: Rows {
                from_hz: centre_hz.unwrap_or(0.0) - f64::from(rate_hz) / 2.0,
                span_hz: rate_hz as f32,
                bins: BINS,
                data: Vec::new(),
            },
            spectra_per_row,
            hop: per_row / spectra_per_row,
            pending: Vec::new(),
            to_skip: 0,
            spectrum: Vec::new(),
            powers: vec![0.0; LENGTH],
            summed: 0,
            shading: Shading::default(),
        }
    }

    /// The rows that `samples` complete, which may be none.
    pub fn push(&mut self, mut samples: &[Sample]) -> Rows {
        let mut rows = self.axis.clone();
        loop {
            let skipped = self.to_skip.min(samples.len());
            (self.to_skip, samples) = (self.to_skip - skipped, &samples[skipped..]);
            let Some(part) = samples.split_off(..LENGTH - self.pending.len()) else {
                self.pending.extend_from_slice(samples);
                return rows;
            };
            self.pending.extend_from_slice(part);
            self.add_spectrum();
            if self.summed == self.spectra_per_row {
                rows.data.extend(self.row());
            }
            self.pending.drain(..self.hop.min(LENGTH));
            self.to_skip = self.hop.saturating_sub(LENGTH);
        }
    }

    fn add_spectrum(&mut self) {
        let weighted = self.pending.iter().zip(&self.window);
        self.spectrum.clear();
        self.spectrum
            .extend(weighted.map(|(sample, weight)| sample * weight));
        self.fft.process(&mut self.spectrum);
        for (power, bin) in self.powers.iter_mut().zip(&self.spectrum) {
            *power += bin.norm_sqr() / self.spectra_per_row as f32;
        }
        self.summed += 1;
    }

    fn row(&mut self) -> [u8; BINS] {
        // The transform puts the negative frequencies last.
        self.powers.rotate_left(LENGTH / 2);
        let (columns, _) = self.powers.as_chunks::<BINS_PER_COLUMN>();
        let levels_db =
            std::array::from_fn(|at| decibels(columns[at].into_iter().fold(0.0, f32::max)));
        self.powers.fill(0.0);
        self.summed = 0;
        self.shading.shade(levels_db)
    }
}

/// A whole recording's waterfall in a bounded number of rows. Rows merge by their brightest values,
/// so that a short burst stays in sight.
#[derive(Clone, Debug)]
pub struct WholeWaterfall {
    most_rows: usize,
    rows: Rows,
    merged_per_row: usize,
    /// Rows that the last one still has room for.
    room: usize,
}

impl WholeWaterfall {
    /// A waterfall that grows to between half of `most_rows` and all of them.
    pub fn new(most_rows: usize) -> Self {
        Self {
            most_rows: (most_rows / 2).max(1) * 2,
            rows: Rows::default(),
            merged_per_row: 1,
            room: 0,
        }
    }

    /// Adds the next rows of the same spectrogram.
    pub fn push(&mut self, rows: &Rows) {
        (self.rows.from_hz, self.rows.span_hz, self.rows.bins) = (rows.from_hz, rows.span_hz, BINS);
        let data = &mut self.rows.data;
        for row in rows.data.chunks_exact(BINS) {
            if self.room == 0 {
                if data.len() == self.most_rows * BINS {
                    let merge = |pair: &[u8]| {
                        std::array::from_fn::<_, BINS, _>(|at| pair[at].max(pair[BINS + at]))
                    };
                    *data = data.chunks_exact(2 * BINS).flat_map(merge).collect();
                    self.merged_per_row *= 2;
                }
                data.extend([0; BINS]);
                self.room = self.merged_per_row;
            }
            let last = data.len() - BINS;
            for (kept, level) in data[last..].iter_mut().zip(row) {
                *kept = (*kept).max(*level);
            }
            self.room -= 1;
        }
    }

    /// All that was pushed.
    pub fn rows(&self) -> &Rows {
        &self.rows
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn carrier(rate_hz: u32, offset_hz: f64, count: u32) -> Vec<Sample> {
        let turns = |n| (offset_hz * f64::from(n) / f64::from(rate_hz)).fract() as f32;
        (0..count)
            .map(|n| Sample::from_polar(0.5, 2.0 * PI * turns(n)))
            .collect()
    }

    #[test]
    fn a_carrier_shows_at_its_real_frequency_however_the_samples_are_cut() {
        for (rate_hz, offset_hz) in [
            (8000, -3000.0),
            (240_000, 61_000.0),
            (2_400_000, -700_000.0),
        ] {
            let samples = carrier(rate_hz, offset_hz, rate_hz / 4);
            let new = || BandSpectrogram::new(rate_hz, Some(437e6));
            let (rows, mut cut) = (new().push(&samples), new());
            let pieces = samples.chunks(777).flat_map(|piece| cut.push(piece).data);
            assert_eq!(pieces.collect::<Vec<_>>(), rows.data);
            let brightest = (0..BINS).max_by_key(|&at| rows.data[at]).unwrap();
            let column_hz = f64::from(rows.span_hz) / BINS as f64;
            let found_hz = rows.from_hz + (brightest as f64 + 0.5) * column_hz;
            assert!(
                (found_hz - 437e6 - offset_hz).abs() <= column_hz,
                "{found_hz} at {rate_hz}"
            );
        }
    }

    #[test]
    fn one_bright_row_among_thousands_keeps_its_place() {
        let mut whole = WholeWaterfall::new(200);
        for row in 0..12_800 {
            let data = vec![if row == 9600 { 255 } else { 20 }; BINS];
            whole.push(&Rows {
                data,
                ..Rows::default()
            });
        }
        let first_column: Vec<_> = whole.rows().data.iter().step_by(BINS).collect();
        assert_eq!(first_column.len(), 200);
        assert_eq!(
            first_column.iter().position(|level| **level == 255),
            Some(150)
        );
    }
}
