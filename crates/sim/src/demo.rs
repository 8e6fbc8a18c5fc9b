//! A pass for visitors who have no radio.

use std::f64::consts::PI;

use beaconscope_modem::sstv;
use jiff::Timestamp;

use super::antelsat::{self, AntelSat, Camera};
use super::audio::Programme;
use super::craft::Craft;
use super::genesat::GeneSat;
use super::smart_qso::{Icd, Stensat};
use super::timeline::Log;
use super::world::World;
use super::{Audio, Error, ORBIT_S, Sound, Transmission};

/// What to call the demo pass wherever it is shown.
pub const DEMO_TITLE: &str = "Demo pass (simulated)";

/// The pass lasts about this long, and one whole orbit is squeezed into it.
const PASS_S: f64 = 150.0;
/// Tells the frames apart on a waterfall.
const PAUSE_S: f64 = 0.25;
/// Late enough for every mission to have been heard twice.
const MORSE_AFTER_S: f64 = 20.0;
/// Keeps AntelSat out of recovery mode, in which it sends no packets to plot.
const ANTELSAT_DRAIN_PERCENT: f64 = 50.0;
/// At the top of the pass. Even at the horizon every decoder gets every frame.
const SNR_DB: f32 = 22.0;
const HORIZON_STRENGTH: f64 = 0.55;
/// Pictures show noise long before packets suffer from it.
const PICTURE_SNR_DB: f32 = 26.0;

/// A satellite whose orbit runs fast while its clock does not.
struct Flight<C> {
    craft: C,
    world: World,
}

impl<C: Craft> Flight<C> {
    fn beacon_at(&mut self, at_s: f64) -> Result<Vec<Transmission>, Error> {
        while self.world.now_s < at_s.floor() {
            self.world.now_s += 1.0;
            self.world.fly(ORBIT_S / PASS_S);
            self.craft.adapt(&mut self.world, &mut Log::default());
        }
        self.craft.beacon(&mut self.world)
    }
}

/// About two and a half minutes of GeneSat-1, SMART-QSO and AntelSat in turn, with noise. The first
/// frame ends within two seconds. The beacons' own clocks begin at `start`.
///
/// ```
/// let mut audio = beaconscope_sim::demo_pass(jiff::Timestamp::UNIX_EPOCH, 1, 48_000)?;
/// assert_eq!(audio.next().map(|chunk| chunk.len()), Some(4800));
/// # Ok::<(), beaconscope_sim::Error>(())
/// ```
///
/// # Errors
/// When the sample rate is outside 8 to 384 kHz, or `start` outside the years 1970 to 2105.
pub fn demo_pass(start: Timestamp, seed: u64, rate_hz: u32) -> Result<Audio, Error> {
    let mut seeds = fastrand::Rng::with_seed(seed);
    let mut world = || World::new(start, seeds.u64(..));
    let mut genesat = Flight {
        craft: GeneSat::new(),
        world: world(),
    };
    let mut stensat = Flight {
        craft: Stensat::new()?,
        world: world(),
    };
    let mut icd = Flight {
        craft: Icd::new()?,
        world: world(),
    };
    let mut antelsat = Flight {
        craft: AntelSat::new(),
        world: world(),
    };
    antelsat.world.drain_percent = ANTELSAT_DRAIN_PERCENT;

    let mut pass = Programme::default();
    let mut morse_is_owed = true;
    while pass.end_s < PASS_S {
        for turn in 0..6 {
            let beacon = match turn {
                1 => stensat.beacon_at(pass.end_s)?,
                3 => antelsat.beacon_at(pass.end_s)?,
                5 => icd.beacon_at(pass.end_s)?,
                _ => genesat.beacon_at(pass.end_s)?,
            };
            beacon
                .iter()
                .for_each(|transmission| add(&mut pass, transmission));
        }
        if morse_is_owed && pass.end_s > MORSE_AFTER_S {
            morse_is_owed = false;
            add(
                &mut pass,
                &antelsat.craft.morse_beacon(&mut antelsat.world)?,
            );
        }
    }
    pass.play(&Sound {
        rate_hz,
        snr_db: Some(SNR_DB),
        seed,
        ..Sound::default()
    })
}

/// The signal swells as the satellite climbs, and fades as it sets.
fn add(pass: &mut Programme, transmission: &Transmission) {
    let elevation = (PI * pass.end_s / PASS_S).sin().max(0.0);
    let strength = HORIZON_STRENGTH + (1.0 - HORIZON_STRENGTH) * elevation;
    pass.add(pass.end_s + PAUSE_S, transmission, strength as f32);
}

/// About a minute in which AntelSat acknowledges a request and sends a view of the Earth, with noise.
/// Each seed gives another view.
///
/// # Errors
/// When the sample rate is outside 8 to 384 kHz.
pub fn demo_picture(seed: u64, rate_hz: u32) -> Result<Audio, Error> {
    let mut world = World::new(Timestamp::UNIX_EPOCH, seed);
    let mut pass = Programme::default();
    pass.add(0.0, &antelsat::acknowledgement()?, 1.0);
    let picture = antelsat::picture(Camera::Visible, sstv::Mode::MARTIN_2, &mut world)?;
    pass.add(pass.end_s + antelsat::EXPOSURE_S, &picture, 1.0);
    pass.play(&Sound {
        rate_hz,
        snr_db: Some(PICTURE_SNR_DB),
        seed,
        ..Sound::default()
    })
}
