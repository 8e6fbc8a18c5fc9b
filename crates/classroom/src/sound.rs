//! Audio tied to the axis, and slowed playback.

use std::rc::Rc;

use beaconscope_modem::Mode;
use beaconscope_modem::packet::Transmitter;

use crate::{Span, Trace};

/// Plenty for two tones under 2.3 kHz, and every browser plays it.
const SLOW_RATE_HZ: u32 = 24_000;
/// Slowed audio is made a piece at a time, since a long frame would last for hours.
const LONGEST_PIECE_S: f64 = 60.0;
/// Long enough to start and stop a tone without a click.
const FADE_S: f64 = 0.005;
/// A steady tone is tiring at the level of a packet.
const SLOW_LEVEL: f32 = 0.2;

/// Audio, and where each bit on air lies in it.
#[derive(Debug)]
pub struct Sound {
    samples: Vec<f32>,
    rate_hz: u32,
    /// The sample at which each bit begins, and the one at which the last ends.
    edges: Vec<f64>,
    peak: f32,
}

impl Sound {
    /// There must be at least two edges.
    pub(crate) fn new(samples: Vec<f32>, rate_hz: u32, edges: Vec<f64>) -> Rc<Self> {
        let frame = samples
            .iter()
            .take(edges[edges.len() - 1] as usize)
            .skip(edges[0] as usize);
        let peak = frame.fold(f32::MIN_POSITIVE, |peak, sample| sample.abs().max(peak));
        Rc::new(Self {
            samples,
            rate_hz,
            edges,
            peak,
        })
    }

    /// Audio whose bits were sampled at `instants`. There must be at least two.
    pub(crate) fn sampled_at(samples: Vec<f32>, rate_hz: u32, instants: &[f64]) -> Rc<Self> {
        let mut edges: Vec<f64> = instants
            .windows(2)
            .map(|pair| pair[0].midpoint(pair[1]))
            .collect();
        edges.push(2.0 * instants[instants.len() - 1] - edges[edges.len() - 1]);
        edges.insert(0, 2.0 * instants[0] - edges[0]);
        Self::new(samples, rate_hz, edges)
    }

    /// How long these bits last.
    pub(crate) fn duration_s(&self, span: &Span) -> f64 {
        (self.edges[span.end] - self.edges[span.start]) / f64::from(self.rate_hz)
    }

    /// The sample at a position on the axis.
    pub(crate) fn sample_at(&self, position: f64) -> f64 {
        let bit = (position as usize).min(self.edges.len() - 2);
        self.edges[bit] + (position - bit as f64) * (self.edges[bit + 1] - self.edges[bit])
    }

    /// The wave at any time, as a share of its peak. Between samples it follows a Catmull-Rom curve.
    pub(crate) fn height(&self, sample: f64) -> f64 {
        let whole = sample.floor();
        let [a, b, c, d] =
            [-1.0, 0.0, 1.0, 2.0].map(|offset| self.exact((whole + offset) as usize));
        let t = sample - whole;
        let bend = 2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a);
        b + 0.5 * t * (c - a + t * bend)
    }

    pub(crate) fn exact(&self, sample: usize) -> f64 {
        self.samples
            .get(sample)
            .map_or(0.0, |sample| f64::from(sample / self.peak))
    }
}

/// Audio to play, and which bit sounds when.
#[derive(Clone, Debug)]
pub struct Tune {
    /// The audio.
    pub samples: Vec<f32>,
    /// Its sample rate.
    pub rate_hz: u32,
    /// The bits that it covers.
    pub span: Span,
    lead_s: f64,
    bits_per_s: f64,
}

impl Tune {
    /// The whole transmission as it is on air, with the flags that lead up to it.
    pub fn at_full_speed(trace: &Trace) -> Self {
        let (sound, span) = (trace.sound(), 0..trace.length());
        Self {
            samples: sound.samples.clone(),
            rate_hz: sound.rate_hz,
            lead_s: sound.edges[0] / f64::from(sound.rate_hz),
            bits_per_s: span.len() as f64 / sound.duration_s(&span),
            span,
        }
    }

    /// The bits of `span`, or its first minute, with each tone held longer at its true pitch.
    /// Direct FSK has no pitch to keep, so the same two tones stand in for its pulses.
    pub fn slowed(trace: &Trace, span: Span, bits_per_s: f64) -> Self {
        let most = (LONGEST_PIECE_S * bits_per_s) as usize;
        let span = span.start..span.end.min(span.start + most);
        let modulate = |mut transmitter: Transmitter| {
            (transmitter.baud, transmitter.level) = (bits_per_s, SLOW_LEVEL);
            transmitter.modulate_levels(&trace.signal.line[span.clone()])
        };
        let transmitter = Transmitter::new(Mode::Afsk1200, SLOW_RATE_HZ);
        let mut samples = transmitter.map(modulate).unwrap_or_default();
        let fade = ((FADE_S * f64::from(SLOW_RATE_HZ)) as usize).min(samples.len() / 2);
        for step in 0..fade {
            let last = samples.len() - 1;
            samples[step] *= step as f32 / fade as f32;
            samples[last - step] *= step as f32 / fade as f32;
        }
        Self {
            samples,
            rate_hz: SLOW_RATE_HZ,
            span,
            lead_s: 0.0,
            bits_per_s,
        }
    }

    /// The bit that sounds this long after the start.
    pub fn bit_at(&self, seconds: f64) -> usize {
        let played = ((seconds - self.lead_s) * self.bits_per_s) as usize;
        self.span.start + played.min(self.span.len().saturating_sub(1))
    }
}
