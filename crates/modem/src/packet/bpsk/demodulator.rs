use std::ops::Range;

use beaconscope_framing::{SoftSymbols, SymbolSource};
use num_complex::Complex32;

use super::carrier::{BLOCK_SYMBOLS, FrequencyTracker, REACH_SYMBOLS, root_near, smoothed};
use super::modulator::root_raised_cosine;
use crate::packet::cpfsk::Baseband;
use crate::packet::demodulator::Demodulator;
use crate::packet::downconverter::{Downconverter, Stream};
use crate::packet::pam::{self, Equaliser, Pam, at_instants, has_open_eye};
use crate::packet::reading::Reading;
use crate::packet::{Quality, SAMPLES_PER_BIT, clock_line};

/// Either side of the nominal carrier, in bauds: the signal, and room for it to drift.
const HALF_BAND_BAUDS: f64 = 0.95;
/// Under this lie hum, and the signal's own mirror image.
const LOWEST_HZ: f64 = 60.0;
/// The matched filter has this many taps either side of its middle: three symbols.
const FILTER_REACH: usize = 12;
/// The phase is smoothed over this many symbols either side as the signal comes.
const PHASE_REACH: usize = 32;
/// Later readings try a longer reach for a weak signal, and a shorter one for a restless carrier.
const OTHER_PHASE_REACHES: [usize; 2] = [96, 12];
/// The matched filter's noise, of which detection takes the real half.
const NOISE_BANDWIDTH_BAUDS: f32 = 0.5;

pub(crate) struct Bpsk {
    baud: u32,
    carrier_hz: f32,
    downconverter: Downconverter,
    frequency: FrequencyTracker,
    tuned: Stream,
    taps: Vec<Complex32>,
    /// After the matched filter, with the carrier's frequency taken off but not its phase.
    matched: Stream,
    phase: Complex32,
    pam: Pam,
}

impl Bpsk {
    pub fn new(baud: u32, carrier_hz: f32, rate_hz: u32) -> Self {
        let (centre_hz, half_hz) = (f64::from(carrier_hz), HALF_BAND_BAUDS * f64::from(baud));
        let band_hz = (centre_hz - half_hz).max(LOWEST_HZ)
            ..(centre_hz + half_hz).min(f64::from(rate_hz) / 2.0);
        let tap = |at: usize| {
            root_raised_cosine((at as f64 - FILTER_REACH as f64) / SAMPLES_PER_BIT as f64)
        };
        Self {
            baud,
            carrier_hz,
            downconverter: Downconverter::new(rate_hz, baud, centre_hz, band_hz),
            frequency: FrequencyTracker::default(),
            tuned: Stream::default(),
            taps: (0..=2 * FILTER_REACH)
                .map(|at| Complex32::from(tap(at) as f32 / 4.0))
                .collect(),
            matched: Stream::default(),
            phase: Complex32::ONE,
            pam: Pam::default(),
        }
    }

    /// Turns the matched signal onto the real axis, as far as the phase can be smoothed.
    fn follow_phase(&mut self) {
        let reach = (PHASE_REACH * SAMPLES_PER_BIT) as i64;
        let Baseband { re, im } = self
            .matched
            .samples(self.pam.signal.end() - reach..self.matched.end());
        let symbols = || {
            re.as_chunks::<SAMPLES_PER_BIT>()
                .0
                .iter()
                .zip(im.as_chunks::<SAMPLES_PER_BIT>().0)
        };
        let square = |(re, im): (&[f32; 4], &[f32; 4])| {
            (0..4)
                .map(|at| Complex32::new(re[at], im[at]).powu(2))
                .sum()
        };
        let squares = smoothed(&Vec::from_iter(symbols().map(square)), PHASE_REACH);
        let settled = squares.len().saturating_sub(PHASE_REACH);
        for ((re, im), &square) in symbols().zip(&squares).take(settled).skip(PHASE_REACH) {
            self.phase = root_near(square, self.phase);
            self.pam
                .signal
                .recent
                .extend([0, 1, 2, 3].map(|at| re[at] * self.phase.re + im[at] * self.phase.im));
        }
    }

    /// A reading's stretch of real signal, with the phase estimated afresh at its instants.
    fn rephased(&self, reading: &Reading, reach: usize) -> Vec<f32> {
        let Baseband { re, im } = self.matched.samples(reading.samples());
        let symbols = at_instants(&re, reading)
            .into_iter()
            .zip(at_instants(&im, reading));
        let squares: Vec<Complex32> = symbols
            .map(|(re, im)| Complex32::new(re, im).powu(2))
            .collect();
        let follow = |phase: &mut Complex32, square| {
            *phase = root_near(square, *phase);
            Some(*phase)
        };
        // Two passes make a triangular window.
        let squares = smoothed(&smoothed(&squares, reach * 2 / 3), reach * 2 / 3);
        let phases: Vec<Complex32> = squares.into_iter().scan(Complex32::ONE, follow).collect();
        let mut symbol = 0;
        let real = |(at, (re, im)): (usize, (&f32, &f32))| {
            symbol += usize::from(
                reading
                    .instants
                    .get(symbol + 1)
                    .is_some_and(|&next| at as f32 > next - 2.0),
            );
            re * phases[symbol].re + im * phases[symbol].im
        };
        re.iter().zip(&im).enumerate().map(real).collect()
    }

    fn quick(&self, span: &Range<i64>, in_packet: bool) -> Option<Reading> {
        let recent = span.start.max(span.end - 16 * BLOCK_SYMBOLS)..span.end;
        let has_carrier = in_packet || self.frequency.offset(&recent).is_some();
        let reading = has_carrier.then(|| clock_line::track(&self.pam.phasors, span, true))??;
        let values = self.pam.sample(&reading).1;
        Some(reading.with_values(values))
    }
}

impl SymbolSource for Bpsk {
    fn scan(&self, span: Range<i64>, in_packet: bool) -> Option<SoftSymbols> {
        let reading = self.quick(&span, in_packet)?;
        has_open_eye(&reading.llrs).then(|| reading.soft())
    }

    fn track(&self, span: Range<i64>, in_packet: bool) -> Option<SoftSymbols> {
        Some(self.quick(&span, in_packet)?.soft())
    }

    fn demodulate(
        &self,
        span: Range<i64>,
        coded: bool,
        accept: &mut dyn FnMut(&SoftSymbols) -> bool,
    ) -> SoftSymbols {
        let mut reading = clock_line::steady(&self.pam.phasors, &span);
        let baselines = vec![0.0; reading.instants.len()];
        let mut best = (f32::MIN, SoftSymbols::default());
        for reach in [PHASE_REACH].into_iter().chain(OTHER_PHASE_REACHES) {
            let signal = self.rephased(&reading, reach);
            let mut equaliser = Equaliser::new(&signal, &reading.instants, &baselines);
            // An uncoded frame's span may take in noise beside the burst, which only its open eye tells apart.
            let snr = match coded {
                true => equaliser.reread_weak(&mut reading),
                false => equaliser.reread(&mut reading),
            };
            let symbols = reading.soft();
            if accept(&symbols) {
                return symbols;
            }
            if snr > best.0 {
                best = (snr, symbols);
            }
        }
        best.1
    }
}

impl Demodulator for Bpsk {
    fn push(&mut self, audio: &[f32]) -> i64 {
        self.tuned
            .extend(&self.frequency.push(&self.downconverter.push(audio)));
        let fresh = self
            .tuned
            .samples(self.matched.end() - FILTER_REACH as i64..self.tuned.end());
        self.matched.extend(&fresh.filtered(&self.taps));
        self.tuned
            .forget_before(self.matched.end() / SAMPLES_PER_BIT as i64 - FILTER_REACH as i64);
        self.follow_phase();
        self.pam.follow()
    }

    fn measure(&self, reading: &Reading) -> Quality {
        let start = reading.origin / SAMPLES_PER_BIT as i64;
        let offset = self
            .frequency
            .offset(&(start..start + reading.instants.len() as i64));
        let baseband_hz = (self.baud as usize * SAMPLES_PER_BIT) as f32;
        // The half-turn in the phase is anyone's guess, so the signal's own signs are the levels.
        let signal = self.signal(reading);
        let own = reading.clone().with_values(at_instants(&signal, reading));
        Quality {
            carrier_hz: Some(self.carrier_hz + offset.unwrap_or_default() * baseband_hz),
            ..pam::measure(&signal, &own, self.baud, NOISE_BANDWIDTH_BAUDS)
        }
    }

    fn signal(&self, reading: &Reading) -> Vec<f32> {
        let signal = self.rephased(reading, PHASE_REACH);
        let sign = 1f32.copysign(reading.mean_of(&signal, true) - reading.mean_of(&signal, false));
        signal.iter().map(|sample| sample * sign).collect()
    }

    fn forget_before(&mut self, position: i64) {
        self.frequency.forget_before(position);
        self.matched.forget_before(position);
        self.pam.forget_before(position);
    }

    fn delay(&self) -> i64 {
        BLOCK_SYMBOLS + REACH_SYMBOLS + PHASE_REACH as i64
    }
}
