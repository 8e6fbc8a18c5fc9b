use std::ops::Range;

use beaconscope_framing::{SoftSymbols, SymbolSource};

use super::baseline;
use super::radio::Discriminated;
use crate::dsp::limiter::ClickLimiter;
use crate::dsp::resampler::Resampler;
use crate::packet::clock::ClockSearch;
use crate::packet::cpfsk::{Detector, Effort};
use crate::packet::demodulator::Demodulator;
use crate::packet::pam::{self, Equaliser, Pam, at_instants, has_open_eye};
use crate::packet::reading::Reading;
use crate::packet::{Quality, SAMPLES_PER_BIT, clock_line};

/// Near G3RUH's own 3 kHz of deviation at 9600 bit/s, GMSK, and those 3 kHz at 4800 bit/s.
const MODULATION_INDICES: [f32; 4] = [0.65, 0.52, 1.28, 0.8];
/// Below this, at least one level in forty is wrong, and no uncoded frame can be had.
const LEAST_EQUALISED_SNR: f32 = 4.0;
/// The same for the sequence detector, which gains about 2 dB.
const LEAST_RADIO_SNR: f32 = 2.5;
/// Above this there are no clicks, so whatever spoilt the frame was sent that way.
const CLEAN_SNR: f32 = 40.0;
/// The receive filter's noise bandwidth, in bit rates.
const NOISE_BANDWIDTH_BAUDS: f32 = 0.7;
/// The receive filter is gentle and wide, in bit rates: the equaliser does the matching.
const PASS_BAUDS: f64 = 0.3;
/// Narrower than this closes the eye of a signal that is filtered already.
const STOP_BAUDS: f64 = 1.3;
/// Band-limited FSK has a faint clock, which needs this long to stand out.
const STEADY_BITS: usize = 400;
/// Noise often passes this, and is then turned away by its closed eye.
const LEAST_CLOCK_STRENGTH: f32 = 5.5;
/// Up to this baud, data may be unbalanced, and a click is narrow beside a bit.
const MAX_SLOW_BAUD: u32 = 1250;

type Baseline = fn(&[f32]) -> Vec<f32>;
type Accept<'a> = &'a mut dyn FnMut(&SoftSymbols) -> bool;

enum Equalised {
    Accepted(Reading),
    /// With its SNR, and its levels within the burst.
    Best(Reading, f32, Vec<f32>),
}

pub(crate) struct Fsk {
    baud: u32,
    /// The ways to find the baseline, the likeliest first.
    baselines: [Baseline; 2],
    /// At high speed a click spoils whole bits, and is undone by rebuilding the radio signal.
    discriminated: Option<Discriminated>,
    /// At low speed a click can be cut out.
    limiter: Option<ClickLimiter>,
    resampler: Resampler,
    pam: Pam,
    clocks: ClockSearch,
}

impl Fsk {
    pub fn new(baud: u32, rate_hz: u32) -> Self {
        let is_fast = baud > MAX_SLOW_BAUD;
        let (bit_rate, baseband_hz) = (f64::from(baud), SAMPLES_PER_BIT as u32 * baud);
        Self {
            baud,
            baselines: match is_fast {
                true => [baseline::balanced, baseline::tracked],
                false => [baseline::tracked, baseline::balanced],
            },
            discriminated: is_fast
                .then(|| Discriminated::new(f64::from(rate_hz) / f64::from(baseband_hz))),
            limiter: (!is_fast).then(|| ClickLimiter::sparing_bits(rate_hz, baud)),
            resampler: Resampler::new(
                rate_hz,
                baseband_hz,
                PASS_BAUDS * bit_rate,
                STOP_BAUDS * bit_rate,
            ),
            pam: Pam::default(),
            clocks: ClockSearch::new(if is_fast { 0.025 } else { 0.05 }),
        }
    }

    /// Equalises under each baseline until `accept` is content.
    fn equalise(&self, mut reading: Reading, coded: bool, accept: Accept) -> Equalised {
        let (signal, values) = self.pam.sample(&reading);
        let mut best: Option<(Reading, f32, Vec<f32>)> = None;
        for baseline in self.baselines {
            let mut equaliser = Equaliser::new(&signal, &reading.instants, &baseline(&values));
            let snr = match coded {
                true => equaliser.reread_weak(&mut reading),
                false if equaliser.reread(&mut reading) >= LEAST_EQUALISED_SNR => {
                    equaliser.reread(&mut reading)
                }
                false => continue,
            };
            if accept(&reading.soft()) {
                return Equalised::Accepted(reading);
            }
            if best.as_ref().is_none_or(|(_, best_snr, _)| snr > *best_snr) {
                best = Some((reading.clone(), snr, equaliser.targets()));
            }
        }
        let (reading, snr, targets) = best.unwrap_or((reading, 0.0, Vec::new()));
        Equalised::Best(reading, snr, targets)
    }

    /// Tries the rebuilt radio signal, and returns the reading that `accept` was content with.
    fn detect_sequence(
        &self,
        equalised: &Reading,
        targets: &[f32],
        accept: Accept,
    ) -> Option<Reading> {
        let phase = self.discriminated.as_ref()?.phase(equalised, targets)?;
        MODULATION_INDICES.iter().find_map(|&index| {
            let (radio, tones) = phase.signal(index);
            let mut detector = Detector::of_wandering(&radio, tones);
            let mut reading = equalised.clone();
            let mut is_done = |effort| {
                (detector.reread(&mut reading, effort) >= LEAST_RADIO_SNR)
                    .then(|| accept(&reading.soft()))
            };
            (is_done(Effort::Rough)? || is_done(Effort::Fine)?).then_some(reading)
        })
    }
}

fn above(values: &[f32], baseline: Baseline) -> Vec<f32> {
    values
        .iter()
        .zip(baseline(values))
        .map(|(value, baseline)| value - baseline)
        .collect()
}

impl SymbolSource for Fsk {
    fn scan(&self, span: Range<i64>, in_packet: bool) -> Option<SoftSymbols> {
        let clock = self.clocks.find(&self.pam.phasors(&span));
        if !in_packet && clock.strength < LEAST_CLOCK_STRENGTH {
            return None;
        }
        let reading = Reading::clocked(&clock, &span, STEADY_BITS);
        let heights = above(&self.pam.sample(&reading).1, self.baselines[0]);
        has_open_eye(&heights).then(|| reading.with_values(heights).soft())
    }

    fn track(&self, span: Range<i64>, in_packet: bool) -> Option<SoftSymbols> {
        let reading = clock_line::track(&self.pam.phasors, &span, in_packet)?;
        // Three samples are near enough to a matched filter.
        let signal = self
            .pam
            .signal
            .copy(reading.origin - 1..reading.samples().end + 1);
        let matched: Vec<f32> = signal
            .windows(3)
            .map(|three| three[1] + 0.5 * (three[0] + three[2]))
            .collect();
        let heights = above(&at_instants(&matched, &reading), baseline::balanced);
        Some(reading.with_values(heights).soft())
    }

    fn demodulate(&self, span: Range<i64>, coded: bool, accept: Accept) -> SoftSymbols {
        let reading = match coded {
            true => clock_line::steady(&self.pam.phasors, &span),
            false => Reading::clocked(
                &self.clocks.find(&self.pam.phasors(&span)),
                &span,
                STEADY_BITS,
            ),
        };
        let best = match self.equalise(reading, coded, accept) {
            Equalised::Best(equalised, snr, targets)
                if (LEAST_RADIO_SNR..CLEAN_SNR).contains(&snr) =>
            {
                self.detect_sequence(&equalised, &targets, accept)
                    .unwrap_or(equalised)
            }
            Equalised::Accepted(reading) | Equalised::Best(reading, ..) => reading,
        };
        best.soft()
    }
}

impl Demodulator for Fsk {
    fn push(&mut self, audio: &[f32]) -> i64 {
        if let Some(discriminated) = &mut self.discriminated {
            discriminated.push(audio);
        }
        let limited = self.limiter.as_mut().map(|limiter| limiter.push(audio));
        self.resampler.push(
            limited.as_deref().unwrap_or(audio),
            &mut self.pam.signal.recent,
        );
        self.pam.follow()
    }

    fn measure(&self, reading: &Reading) -> Quality {
        pam::measure(
            &self.signal(reading),
            reading,
            self.baud,
            NOISE_BANDWIDTH_BAUDS,
        )
    }

    fn signal(&self, reading: &Reading) -> Vec<f32> {
        let (mut signal, values) = self.pam.sample(reading);
        let baselines = self.baselines[0](&values);
        let mut bit = 0;
        for (at, sample) in signal.iter_mut().enumerate() {
            bit += usize::from(
                reading
                    .instants
                    .get(bit + 1)
                    .is_some_and(|&next| at as f32 > next - 2.0),
            );
            *sample -= baselines[bit];
        }
        signal
    }

    fn forget_before(&mut self, position: i64) {
        if let Some(discriminated) = &mut self.discriminated {
            discriminated.forget_before(position * SAMPLES_PER_BIT as i64);
        }
        self.pam.forget_before(position);
    }
}
