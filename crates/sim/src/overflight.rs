//! A whole pass as a software radio would hear it: shifted by Doppler, and faint at the horizon.

use beaconscope_modem::iq::{Emission, Modulator, Sample};
use beaconscope_telemetry::sky::{Elements, Look, Orbit, Pass, Place};
use jiff::{SignedDuration, Timestamp};

use super::audio::Programme;
use super::craft::Craft;
use super::genesat::GeneSat;
use super::world::World;
use super::{Audio, Error, Sound};

/// GeneSat-1's, which re-entered in 2010.
const NORAD: u32 = 29_655;
const HEIGHT_KM: f64 = 420.0;
/// How far to the east the satellite passes, which makes it peak at about 60°.
const ASIDE_KM: f64 = 230.0;
/// From the horizon to the peak, and a little more.
const CLIMB: SignedDuration = SignedDuration::from_secs(330);
const BEACON_PERIOD_S: f64 = 5.0;
const AUDIO_RATE_HZ: u32 = 12_000;
/// The audio peaks at 0.4, so this gives 3 kHz.
const DEVIATION_HZ: f32 = 7500.0;
/// The carrier's amplitude at 1000 km. With this noise, packets are lost in the lowest few degrees.
const AMPLITUDE: f32 = 0.1;
const NOISE: f32 = 0.25;

/// GeneSat-1's beacon on an invented orbit, from rise to set, as IQ in chunks of a tenth of a second.
pub struct Overflight {
    elements: Elements,
    pass: Pass,
    looks: std::vec::IntoIter<Look>,
    audio: Audio,
    modulator: Modulator,
    random: fastrand::Rng,
}

impl Overflight {
    /// The sample rate.
    pub const RATE_HZ: u32 = 60_000;
    /// The beacon's frequency, before its Doppler shift.
    pub const FREQUENCY_HZ: f64 = 437.075e6;
    /// The centre of the band. The signal never crosses it.
    pub const CENTRE_HZ: f64 = Self::FREQUENCY_HZ - 14e3;

    /// A pass over `place` that rises at about `start`.
    ///
    /// # Errors
    /// When `start` is outside the years 1970 to 2105.
    pub fn new(place: &Place, start: Timestamp, seed: u64) -> Result<Self, Error> {
        let no_pass = || Error::Value(format!("no pass can be made at {start}"));
        let peak = start.checked_add(CLIMB).map_err(|_| no_pass())?;
        let below = place.toward(90.0, ASIDE_KM);
        let elements = Elements::invented("GeneSat-1", NORAD, &below, peak, HEIGHT_KM);
        let orbit = Orbit::new(&elements).ok_or_else(no_pass)?;
        let pass = orbit.passes(place, peak, peak).pop().ok_or_else(no_pass)?;

        let (mut craft, mut world) = (GeneSat::new(), World::new(pass.rise, seed));
        let mut programme = Programme::default();
        while world.now_s < pass.duration_s() {
            for transmission in craft.beacon(&mut world)? {
                programme.add(world.now_s, &transmission, 1.0);
            }
            world.now_s += BEACON_PERIOD_S;
            world.fly(BEACON_PERIOD_S);
        }
        let chunks = (pass.duration_s() * 10.0) as usize;
        let emission = Emission::Fm {
            deviation_hz: DEVIATION_HZ,
        };
        Ok(Self {
            looks: Vec::from_iter(orbit.looks(place, pass.rise, 0.1).take(chunks)).into_iter(),
            elements,
            pass,
            audio: programme.play(&Sound {
                rate_hz: AUDIO_RATE_HZ,
                ..Sound::default()
            })?,
            modulator: Modulator::new(emission, AUDIO_RATE_HZ, Self::RATE_HZ),
            random: fastrand::Rng::with_seed(seed),
        })
    }

    /// The invented orbit.
    pub fn elements(&self) -> &Elements {
        &self.elements
    }

    /// The pass. The first sample is at its rise.
    pub fn pass(&self) -> &Pass {
        &self.pass
    }
}

impl Iterator for Overflight {
    type Item = Vec<Sample>;

    fn next(&mut self) -> Option<Vec<Sample>> {
        let look = self.looks.next()?;
        let mut audio = self.audio.next().unwrap_or_default();
        audio.resize(AUDIO_RATE_HZ as usize / 10, 0.0);
        let is_keyed = audio.iter().any(|sample| *sample != 0.0);
        let amplitude = if is_keyed {
            AMPLITUDE * 1000.0 / look.range_km as f32
        } else {
            0.0
        };
        let offset_hz = Self::FREQUENCY_HZ + look.doppler_hz(Self::FREQUENCY_HZ) - Self::CENTRE_HZ;
        let mut samples = self.modulator.push(&audio, offset_hz);
        // Uniform noise is Gaussian once the receiver has filtered it.
        let mut noise = || NOISE * (self.random.f32() - 0.5);
        for sample in &mut samples {
            *sample = *sample * amplitude + Sample::new(noise(), noise());
        }
        Some(samples)
    }
}
