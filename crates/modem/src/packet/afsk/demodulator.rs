use std::ops::Range;

use super::baseband::{Baseband, CENTRE_HZ, Mixer, RATE_HZ, Stream};
use super::branch::Branch;
use super::carrier::Carrier;
use super::model::{Model, Tones, WHITENING_ORDER, patterns, whitening_taps};
use super::sequence::Trellis;
use super::slicers::{SlicerBank, tone_sizes};
use crate::SNR_BANDWIDTH_HZ;
use crate::dsp::limiter::ClickLimiter;
use crate::dsp::{between, knob, power_to_db};
use crate::packet::clock::{self, Clock, ClockSearch, mean_period};
use crate::packet::demodulator::Demodulator;
use crate::packet::harvest::{Catch, Harvest};
use crate::packet::reading::Reading;
use crate::packet::{PAD, Quality, SAMPLES_PER_BIT};

/// Flat audio, and audio with one emphasis network too many or too few.
const TILT_EXPONENTS: [f32; 3] = [0.0, 1.0, -1.0];
/// AO-27 runs 3% fast.
const MAX_CLOCK_ERROR: f32 = 0.05;

pub(crate) struct Afsk {
    limiter: ClickLimiter,
    mixer: Mixer,
    wide: Stream,
    branches: [Branch; TILT_EXPONENTS.len()],
    slicers: SlicerBank,
    clocks: ClockSearch,
}

impl Afsk {
    pub fn new(rate_hz: u32) -> Self {
        Self {
            limiter: ClickLimiter::new(rate_hz),
            mixer: Mixer::new(rate_hz),
            wide: Stream::default(),
            branches: TILT_EXPONENTS.map(Branch::new),
            slicers: SlicerBank::default(),
            clocks: ClockSearch::new(MAX_CLOCK_ERROR),
        }
    }

    /// Each branch with its clock, the clearest first.
    fn ranked(&self, span: &Range<i64>) -> [(&Branch, Clock); TILT_EXPONENTS.len()] {
        let mut ranked = self
            .branches
            .each_ref()
            .map(|branch| (branch, self.clocks.find(&branch.phasors.copy(span.clone()))));
        ranked.sort_by(|a, b| b.1.strength.total_cmp(&a.1.strength));
        ranked
    }

    /// A reading that assumes nominal tones, and the baseband that it read.
    fn first_reading(
        branch: &Branch,
        clock: &Clock,
        span: &Range<i64>,
        steady_bits: usize,
    ) -> (Reading, Baseband) {
        let origin = span.start * SAMPLES_PER_BIT as i64 - PAD;
        let instants = clock.instants(PAD as f32, (span.end - span.start) as usize, steady_bits);
        let baseband = branch.baseband.around(origin, &instants);
        let model = Model::ideal(Tones::NOMINAL, mean_period(&instants));
        let levels =
            Trellis::<2>::search(&baseband.bits_at(&instants), &model, knob("LEAK0", 0.6)).levels();
        (
            Reading {
                origin,
                instants,
                levels,
                ..Reading::default()
            },
            baseband,
        )
    }

    /// Reads again, with the tones, clock, shapes and noise that the last reading reveals.
    fn refine(
        reading: &mut Reading,
        tones: &mut Tones,
        narrow: &Baseband,
        wide: &Baseband,
        round: usize,
    ) -> f32 {
        let patterns = patterns(&reading.levels);
        let period = mean_period(&reading.instants);
        let bits = narrow.bits_at(&reading.instants);
        let carrier = Carrier::new(&bits, &patterns, &Model::ideal(*tones, period));
        let burst = carrier.burst(&bits);
        *tones = carrier.within(&burst).corrected(
            *tones,
            period,
            if round == 0 {
                knob("TL0", 0.5)
            } else {
                knob("TL1", 0.75)
            },
        );

        let mut model = Model::ideal(*tones, period);
        let carrier = Carrier::new(&bits, &patterns, &model).within(&burst);
        if knob("RETIME", 1.0) > 0.0 {
            clock::correct(
                &mut reading.instants,
                &carrier.clock_evidence(knob("CL", 0.8)),
                knob("STEADY1", 512.0) as usize,
            );
        }
        let phases = carrier.phases(knob("PL", 0.85));

        let unwhitened: Vec<f32> = reading
            .instants
            .iter()
            .map(|instant| instant + WHITENING_ORDER as f32)
            .collect();
        let mut bits = wide.bits_at(&unwhitened);
        model.learn(&bits, &patterns, &phases);
        if let Some(taps) = whitening_taps(&model.residue(&bits, &patterns, &phases))
            && knob("WHITEN", 1.0) > 0.0
        {
            bits = wide.filtered(&taps).bits_at(&reading.instants);
            model.learn(&bits, &patterns, &phases);
        }
        let (energy, noise) = model.energy_and_noise(&bits, &patterns, &phases);
        let trellis = Trellis::<4>::search(
            &bits,
            &model,
            if round == 0 {
                knob("LEAK1", 0.85)
            } else {
                knob("LEAK2", 0.92)
            },
        );
        reading.levels = trellis.levels();
        reading.doubts = trellis.doubts(noise * knob("TEMP", 1.0));
        energy / noise
    }
}

impl Demodulator for Afsk {
    fn push(&mut self, audio: &[f32]) -> i64 {
        self.wide
            .extend(&self.mixer.push(&self.limiter.push(audio)));
        self.branches
            .iter_mut()
            .for_each(|branch| drop(branch.follow(&self.wide)));
        if knob("SLICE", 1.0) > 0.0 {
            self.slicers.follow(&self.branches[0].baseband);
        }
        self.branches[0].phasors.end()
    }

    fn scout(&self, span: Range<i64>) -> Vec<Reading> {
        let [(branch, clock), ..] = self.ranked(&span);
        if clock.strength < knob("PRESENT", 7.0) {
            return Vec::new();
        }
        vec![Self::first_reading(branch, &clock, &span, 256).0]
    }

    fn study(&self, span: Range<i64>, repair: bool) -> (Vec<Catch>, Reading) {
        let mut harvest = Harvest::default();
        let [(branch, clock), ..] = self.ranked(&span);
        let (mut reading, narrow) =
            Self::first_reading(branch, &clock, &span, knob("STEADY0", 256.0) as usize);
        if knob("SEQ", 1.0) == 0.0 {
            return (Vec::new(), reading);
        }
        if harvest.gather(&reading) {
            return (harvest.catches, reading);
        }
        let wide = self
            .wide
            .around(reading.origin - WHITENING_ORDER as i64, &reading.instants);
        let mut tones = Tones::NOMINAL;
        for round in 0..knob("ROUNDS", 2.0) as usize {
            let snr = Self::refine(&mut reading, &mut tones, &narrow, &wide, round);
            if harvest.gather(&reading) || snr < knob("HOPELESS", 0.0) {
                return (harvest.catches, reading);
            }
        }
        if repair {
            harvest.repair(&reading);
        }
        (harvest.catches, reading)
    }

    fn take_sliced(&mut self, position: i64) -> Vec<Catch> {
        self.slicers.take(position)
    }

    fn measure(&self, reading: &Reading) -> Quality {
        let (patterns, period) = (patterns(&reading.levels), mean_period(&reading.instants));
        let bits = self
            .wide
            .around(reading.origin, &reading.instants)
            .bits_at(&reading.instants);
        let mut tones = Tones::NOMINAL;
        for leak in [0.4, 0.8] {
            tones = Carrier::new(&bits, &patterns, &Model::ideal(tones, period))
                .corrected(tones, period, leak);
        }
        let mut model = Model::ideal(tones, period);
        let phases = Carrier::new(&bits, &patterns, &model).phases(0.85);
        model.learn(&bits, &patterns, &phases);
        let (energy, noise) = model.energy_and_noise(&bits, &patterns, &phases);
        let baud = RATE_HZ / period;
        let [space_hz, mark_hz] = tones
            .0
            .map(|tone| Some(CENTRE_HZ + tone * RATE_HZ / std::f32::consts::TAU));
        Quality {
            snr_db: power_to_db((energy / noise * baud / SNR_BANDWIDTH_HZ).max(1e-3)),
            baud,
            mark_hz,
            space_hz,
            tilt_db: Some(power_to_db(
                (model.energy(0b000) + 1e-30) / (model.energy(0b111) + 1e-30),
            )),
        }
    }

    fn signal(&self, reading: &Reading, points: usize) -> Vec<f32> {
        let baseband = self.branches[0]
            .baseband
            .around(reading.origin - 2, &reading.instants);
        let [mark, space] = tone_sizes(&baseband);
        let mean_size = |sizes: &[f32], level: bool| {
            let own = reading
                .instants
                .iter()
                .zip(&reading.levels)
                .filter(|(_, own)| **own == level);
            let (sum, count) = own.fold((1e-12, 0.0f32), |(sum, count), (&at, _)| {
                (sum + between(sizes, at), count + 1.0)
            });
            sum / count.max(1.0)
        };
        let (mark_size, space_size) = (mean_size(&mark, true), mean_size(&space, false));
        let difference: Vec<f32> = mark
            .iter()
            .zip(&space)
            .map(|(mark, space)| mark / mark_size - space / space_size)
            .collect();
        crate::packet::reading::eye(&difference, reading, points)
    }

    fn forget_before(&mut self, position: i64) {
        self.wide.forget_before(position);
        self.branches
            .iter_mut()
            .for_each(|branch| branch.forget_before(position));
    }
}
