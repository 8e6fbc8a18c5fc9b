//! A timeline as a receiver would hear it.

use std::collections::VecDeque;
use std::iter;

use beaconscope_modem::SAMPLE_RATES_HZ;

use super::noise::Hiss;
use super::signal::Samples;
use super::{Entry, Error, Signal, Transmission};

const CHUNKS_PER_SECOND: u32 = 10;
/// Leaves room for noise on top.
const PEAK: f32 = 0.4;
/// Lets a player start and a decoder settle, and carries the last frame through its filters.
const MARGIN_S: f64 = 0.3;
/// Morse has no closing flag: only silence tells a listener where it begins and ends.
const MORSE_PAUSE_S: f64 = 3.0;
/// Below this the signal is turned down, rather than the noise up into clipping.
const LOUDEST_NOISE_SNR_DB: f32 = 10.0;

/// How a timeline becomes audio. Change its fields after [`Sound::default`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sound {
    /// The sample rate; 22050 Hz by default.
    pub rate_hz: u32,
    /// Longer pauses between transmissions are cut to this. By default they are as on the clock.
    pub longest_pause_s: Option<f64>,
    /// The signal over the noise in 2500 Hz. By default there is no noise.
    pub snr_db: Option<f32>,
    /// The same seed gives the same noise.
    pub seed: u64,
}

impl Default for Sound {
    fn default() -> Self {
        Self {
            rate_hz: 22_050,
            longest_pause_s: None,
            snr_db: None,
            seed: 0,
        }
    }
}

impl Sound {
    /// The transmissions among `entries`, from the first to the last. Where two of a satellite's
    /// transmitters were on at once, the later one waits its turn. Morse always has a pause on
    /// either side.
    ///
    /// # Errors
    /// When the sample rate is outside 8 to 384 kHz.
    pub fn render(&self, entries: &[Entry]) -> Result<Audio, Error> {
        let mut programme = Programme::default();
        let mut sent = entries
            .iter()
            .filter_map(|entry| Some((entry.at_s, entry.transmission()?)))
            .peekable();
        let first_s = sent.peek().map_or(0.0, |&(at_s, _)| at_s);
        let mut quiet_at_s = first_s;
        for (at_s, transmission) in sent {
            let start_s = match self.longest_pause_s {
                Some(longest_s) => programme.end_s + (at_s - quiet_at_s).min(longest_s),
                None => MARGIN_S + at_s - first_s,
            };
            programme.add(start_s, transmission, 1.0);
            quiet_at_s = quiet_at_s.max(at_s + transmission.duration_s);
        }
        programme.play(self)
    }
}

struct Slot {
    start_s: f64,
    signal: Signal,
    strength: f32,
}

/// Transmissions in turn, at their places in the audio.
#[derive(Default)]
pub(crate) struct Programme {
    slots: VecDeque<Slot>,
    pub end_s: f64,
}

impl Programme {
    /// Adds a transmission at `at_s`, or as soon after as there is room. `strength` scales its amplitude.
    pub fn add(&mut self, at_s: f64, transmission: &Transmission, strength: f32) {
        let is_morse = |signal: &Signal| matches!(signal, Signal::Morse(_));
        let earliest_s = match self.slots.back() {
            Some(last) if is_morse(&last.signal) || is_morse(&transmission.signal) => {
                self.end_s + MORSE_PAUSE_S
            }
            Some(_) => self.end_s,
            None => MARGIN_S,
        };
        let start_s = at_s.max(earliest_s);
        self.end_s = start_s + transmission.duration_s;
        self.slots.push_back(Slot {
            start_s,
            signal: transmission.signal.clone(),
            strength,
        });
    }

    pub fn play(self, sound: &Sound) -> Result<Audio, Error> {
        let Sound {
            rate_hz,
            snr_db,
            seed,
            ..
        } = *sound;
        if !SAMPLE_RATES_HZ.contains(&rate_hz) {
            return Err(beaconscope_modem::Error::SampleRate(rate_hz).into());
        }
        let snr_db = snr_db.filter(|db| !db.is_nan());
        let power_ratio = |db: f32| 10f32.powf(db / 10.0);
        let hiss = |db: f32| {
            Hiss::new(
                PEAK * PEAK / 2.0 / power_ratio(db.max(LOUDEST_NOISE_SNR_DB)),
                rate_hz,
                seed,
            )
        };
        let turn_down_db = snr_db.map_or(0.0, |db| (db - LOUDEST_NOISE_SNR_DB).min(0.0));
        let length_s = if self.slots.is_empty() {
            0.0
        } else {
            self.end_s + MARGIN_S
        };
        Ok(Audio {
            slots: self.slots,
            rate_hz,
            position: 0,
            sample_count: (length_s * f64::from(rate_hz)) as u64,
            sounding: Box::new(iter::empty()),
            peak: PEAK * power_ratio(turn_down_db).sqrt(),
            hiss: snr_db.map(hiss),
        })
    }
}

/// Mono audio in chunks of a tenth of a second, each made when it is asked for.
pub struct Audio {
    slots: VecDeque<Slot>,
    rate_hz: u32,
    position: u64,
    sample_count: u64,
    sounding: Samples,
    peak: f32,
    hiss: Option<Hiss>,
}

impl Audio {
    /// The sample rate.
    pub fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    /// How many samples there are from start to end.
    pub fn sample_count(&self) -> u64 {
        self.sample_count
    }

    /// How long it lasts from start to end.
    pub fn duration_s(&self) -> f64 {
        self.sample_count as f64 / f64::from(self.rate_hz)
    }

    fn next_start(&self) -> u64 {
        let start = |slot: &Slot| (slot.start_s * f64::from(self.rate_hz)).round() as u64;
        self.slots.front().map_or(u64::MAX, start)
    }

    fn start_next(&mut self) {
        if let Some(slot) = self.slots.pop_front() {
            let peak = self.peak * slot.strength;
            // The signal was checked when it was made, and the rate when this audio was.
            let samples = slot.signal.samples(self.rate_hz).into_iter().flatten();
            self.sounding = Box::new(samples.map(move |sample| sample * peak));
        }
    }
}

impl Iterator for Audio {
    type Item = Vec<f32>;

    fn next(&mut self) -> Option<Vec<f32>> {
        let end = self
            .sample_count
            .min(self.position + u64::from(self.rate_hz / CHUNKS_PER_SECOND));
        let mut chunk = Vec::with_capacity((end - self.position) as usize);
        while self.position < end {
            while self.next_start() <= self.position {
                self.start_next();
            }
            let run = (end.min(self.next_start()) - self.position) as usize;
            let filled = chunk.len() + run;
            chunk.extend(self.sounding.by_ref().take(run));
            chunk.resize(filled, 0.0);
            self.position += run as u64;
        }
        if let Some(hiss) = &mut self.hiss {
            chunk
                .iter_mut()
                .for_each(|sample| *sample = (*sample + hiss.sample()).clamp(-1.0, 1.0));
        }
        (!chunk.is_empty()).then_some(chunk)
    }
}
