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
/// Morse that follows sooner is read as part of the transmission before.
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
    /// transmitters were on at once, the later one waits its turn.
    ///
    /// # Errors
    /// When the sample rate is outside 8 to 384 kHz.
    pub fn render(&self, entries: &[Entry]) -> Result<Audio, Error> {
        let mut programme = Programme::default();
        let longest_s = self.longest_pause_s.unwrap_or(f64::INFINITY).max(0.0);
        // What to add to a time on the clock for its place in the audio, and when the air fell quiet.
        let mut clock = None;
        for entry in entries {
            let Some(transmission) = entry.transmission() else {
                continue;
            };
            let (shift_s, quiet_at_s) = clock.get_or_insert((MARGIN_S - entry.at_s, entry.at_s));
            *shift_s -= (entry.at_s - *quiet_at_s - longest_s).max(0.0);
            *quiet_at_s = quiet_at_s.max(entry.at_s + transmission.duration_s);
            programme.add(entry.at_s + *shift_s, transmission, 1.0);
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
pub(super) struct Programme {
    slots: VecDeque<Slot>,
    pub end_s: f64,
    morse_end_s: Option<f64>,
}

impl Programme {
    /// Adds a transmission at `at_s`, or as soon after as there is room. `strength` scales its amplitude.
    pub fn add(&mut self, at_s: f64, transmission: &Transmission, strength: f32) {
        let mut start_s = at_s.max(self.end_s).max(MARGIN_S);
        if matches!(transmission.signal, Signal::Morse(_)) {
            start_s = self
                .morse_end_s
                .map_or(start_s, |end_s| start_s.max(end_s + MORSE_PAUSE_S));
            self.morse_end_s = Some(start_s + transmission.duration_s);
        }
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
