//! A bank of plain bit-by-bit detectors. They hear less than the sequence detector, but they
//! assume nothing of the phase, so they also read transmitters that are not Bell 202 at all.

use beaconscope_ax25::hdlc::{self, Deframer};
use beaconscope_ax25::{FrameView, nrzi};
use num_complex::Complex32;
use wide::f32x4;

use super::baseband::{Baseband, DEVIATION_RADIANS_PER_SAMPLE, Stream};
use crate::dsp::complex4::Complex4;
use crate::dsp::{knob, quad};
use crate::packet::harvest::Catch;
use crate::packet::reading::Reading;
use crate::packet::{PAD, SAMPLES_PER_BIT};

/// Each slicer's weight for the space tone, against 1 for mark. The outer ones hear one tone alone.
const SPACE_WEIGHTS: [f32; 8] = [0.0, 0.35, 0.6, 1.0, 1.7, 2.8, 1e3, 1.0];
/// A window a little longer than a bit, with soft ends, lets in less noise.
const WINDOW: [f32; 5] = [0.7, 1.0, 1.0, 1.0, 0.7];
const MAX_CLOCK_ERROR: f32 = 0.05;
const FLAG_BITS: usize = 8;

/// The size of the mark tone and of the space tone around each sample, from the third on.
pub(super) fn tone_sizes(baseband: &Baseband) -> [Vec<f32>; 2] {
    let taps = |sign: f32| {
        std::array::from_fn::<_, 5, _>(|n| {
            Complex4::splat(Complex32::from_polar(
                WINDOW[n],
                sign * DEVIATION_RADIANS_PER_SAMPLE * n as f32,
            ))
        })
    };
    [taps(1.0), taps(-1.0)].map(|taps| {
        let sizes = (0..baseband.re.len().saturating_sub(WINDOW.len() + 2))
            .step_by(4)
            .map(|at| {
                let sum = taps
                    .iter()
                    .enumerate()
                    .fold(Complex4::default(), |sum, (n, &tap)| {
                        sum + baseband.quad(at + n) * tap
                    });
                sum.norm_sqr().sqrt().to_array()
            });
        sizes.collect::<Vec<_>>().into_flattened()
    })
}

#[derive(Default)]
pub(super) struct SlicerBank {
    slicers: [Slicer; SPACE_WEIGHTS.len()],
    sliced_to: i64,
    /// The last few tone sizes, then the new ones.
    sizes: [Vec<f32>; 2],
    catches: Vec<Catch>,
}

/// One slicer, in the terms of its own signal: mark less weighted space.
#[derive(Default)]
struct Slicer {
    /// The next bit's middle, from the start of the tone sizes.
    instant: f32,
    clock_error: f32,
    high: f32,
    low: f32,
    previous: f32,
    deframer: Deframer,
    opened_at: f64,
}

impl SlicerBank {
    pub fn follow(&mut self, stream: &Stream) {
        const KEPT: usize = 8;
        let reach = WINDOW.len() as i64 / 2;
        let fresh = tone_sizes(&stream.samples(self.sliced_to - reach..stream.end()));
        let origin = self.sliced_to - self.sizes[0].len() as i64;
        self.sliced_to += fresh[0].len() as i64;
        self.sizes
            .iter_mut()
            .zip(&fresh)
            .for_each(|(sizes, fresh)| sizes.extend(fresh));
        let spent = self.sizes[0].len().saturating_sub(KEPT);
        let gains = (knob("PLL", 0.25), knob("FLL", 0.004), knob("AGC", 0.03));
        let mut signal = Vec::new();
        for (slicer, weight) in self.slicers.iter_mut().zip(SPACE_WEIGHTS).take(7) {
            signal.clear();
            signal.extend(
                self.sizes[0]
                    .iter()
                    .zip(&self.sizes[1])
                    .map(|(mark, space)| mark - weight * space),
            );
            slicer.instant = slicer.instant.max(2.0);
            while slicer.instant + 2.0 < signal.len() as f32 {
                self.catches.extend(slicer.step(&signal, origin, gains));
            }
            slicer.instant -= spent as f32;
        }
        self.sizes
            .iter_mut()
            .for_each(|sizes| drop(sizes.drain(..spent)));
    }

    pub fn take(&mut self, position: i64) -> Vec<Catch> {
        self.catches
            .extract_if(.., |catch| catch.span().end < position)
            .collect()
    }
}

impl Slicer {
    #[inline]
    fn step(&mut self, signal: &[f32], origin: i64, gains: (f32, f32, f32)) -> Option<Catch> {
        let whole = self.instant as i32;
        let near = &signal[whole as usize - 2..][..4];
        let part = self.instant - whole as f32;
        let middle = (self.high + self.low) / 2.0;
        let edge = near[0] + (near[1] - near[0]) * part - middle;
        let value = near[2] + (near[3] - near[2]) * part - middle;
        let (level, was) = (value > 0.0, self.previous > 0.0);
        let _ = (quad, f32x4::ZERO);

        // Gardner's detector: the signal at an edge is zero when the clock is right.
        let swing = (self.high - self.low).abs() + value.abs() + self.previous.abs() + 1e-12;
        let early = (edge * (self.previous - value) * 8.0 / (swing * swing)).clamp(-1.0, 1.0);
        self.clock_error =
            (self.clock_error * 0.999 + early * gains.1).clamp(-MAX_CLOCK_ERROR, MAX_CLOCK_ERROR);
        let instant = self.instant;
        self.instant += SAMPLES_PER_BIT as f32 * (1.0 + self.clock_error) + early * gains.0 * 2.0;
        let own = f32::from(u8::from(level));
        self.high += (value + middle - self.high) * gains.2 * (own + 0.05);
        self.low += (value + middle - self.low) * gains.2 * (1.05 - own);
        self.previous = value;

        match self.deframer.push(level == was) {
            hdlc::Step::Flag | hdlc::Step::Rejected(_) => {
                self.opened_at = origin as f64 + f64::from(instant)
            }
            hdlc::Step::Frame(bytes) => {
                let closed_at = origin as f64 + f64::from(instant);
                return catch(
                    bytes,
                    std::mem::replace(&mut self.opened_at, closed_at),
                    closed_at,
                    level,
                );
            }
            _ => {}
        }
        None
    }
}

/// A frame whose two flags end at these samples, on a steady clock between them.
fn catch(bytes: Vec<u8>, opened_at: f64, closed_at: f64, last_level: bool) -> Option<Catch> {
    // Noise passes the FCS now and then, but not with addresses too.
    FrameView::new(&bytes).source()?;
    let mut levels: Vec<bool> =
        nrzi::encode(hdlc::encode(&bytes, 1, 1).iter().map(|bit| bit.value)).collect();
    if levels.last() != Some(&last_level) {
        levels.iter_mut().for_each(|level| *level ^= true);
    }
    let period = (closed_at - opened_at) / (levels.len() - FLAG_BITS) as f64;
    let first = opened_at - period * (FLAG_BITS - 1) as f64;
    let origin = first as i64 - PAD;
    let instants = (0..levels.len())
        .map(|bit| (first - origin as f64 + period * bit as f64) as f32)
        .collect();
    Some(Catch {
        bytes,
        reading: Reading {
            origin,
            instants,
            levels,
            ..Reading::default()
        },
        repaired: Vec::new(),
    })
}
