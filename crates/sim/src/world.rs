//! A simple orbit: sunlight, eclipse, and what they do to a battery and to sensors.

use std::f64::consts::TAU;

use jiff::{SignedDuration, Timestamp};

/// One turn of the simulated orbit.
pub const ORBIT_S: f64 = SUNLIGHT_S + ECLIPSE_S;
const SUNLIGHT_S: f64 = 60.0 * 60.0;
const ECLIPSE_S: f64 = 35.0 * 60.0;
/// Far deeper than a real mission allows, so that one orbit passes every threshold of the schedules.
const ECLIPSE_DRAIN_PERCENT: f64 = 80.0;
/// Charging tapers off towards full. At this pace the charge swings between 12 and 92%.
const CHARGE_TIME_CONSTANT_S: f64 = 1500.0;
/// How slowly the structure follows the sun.
const THERMAL_TIME_CONSTANT_S: f64 = 900.0;
/// A simulation begins on that swing, in sunlight, at 78%.
const START_PHASE_S: f64 = 2080.0;
const START_CHARGE_PERCENT: f64 = 78.0;
/// Slow enough for a beacon a minute to trace it.
const TUMBLE_PERIOD_S: f64 = 47.0 * 60.0;

/// What surrounds a satellite's software.
pub(crate) struct World {
    start: Timestamp,
    pub now_s: f64,
    pub follows_orbit: bool,
    /// Time since a sunrise. It stands still while the orbit does not drive.
    orbit_s: f64,
    pub sunlit: bool,
    pub charge_percent: f64,
    pub drain_percent: f64,
    /// From 0 after a long eclipse to 1 after long sunlight.
    warmth: f64,
    /// How far the satellite has tumbled, in turns.
    tumble: f64,
    pub random: fastrand::Rng,
}

impl World {
    pub fn new(start: Timestamp, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        Self {
            start,
            now_s: 0.0,
            follows_orbit: true,
            orbit_s: START_PHASE_S,
            sunlit: true,
            charge_percent: START_CHARGE_PERCENT,
            drain_percent: ECLIPSE_DRAIN_PERCENT,
            warmth: 0.9,
            tumble: random.f64(),
            random,
        }
    }

    /// Lets some seconds act on the orbit and the satellite's body. The clock is the caller's to move.
    pub fn fly(&mut self, seconds: f64) {
        self.tumble += seconds / TUMBLE_PERIOD_S;
        self.warmth +=
            (f64::from(self.sunlit) - self.warmth) * settled(seconds, THERMAL_TIME_CONSTANT_S);
        if self.follows_orbit {
            self.charge_percent = self.charged(self.charge_percent, self.sunlit, seconds);
            self.orbit_s += seconds;
            self.sunlit = is_sunlit(self.orbit_s);
        }
    }

    fn charged(&self, percent: f64, sunlit: bool, seconds: f64) -> f64 {
        if sunlit {
            percent + (100.0 - percent) * settled(seconds, CHARGE_TIME_CONSTANT_S)
        } else {
            (percent - self.drain_percent * seconds / ECLIPSE_S).max(0.0)
        }
    }

    /// The least that the battery will hold in the coming minutes on this orbit.
    pub fn lowest_charge_within(&self, minutes: u8) -> f64 {
        let (mut percent, mut lowest) = (self.charge_percent, self.charge_percent);
        for minute in 0..minutes {
            percent = self.charged(
                percent,
                is_sunlit(self.orbit_s + 60.0 * f64::from(minute)),
                60.0,
            );
            lowest = lowest.min(percent);
        }
        lowest
    }

    /// The charge as beacons report it. Rules go by this, so that they agree with what is sent.
    pub fn soc(&self) -> u8 {
        self.charge_percent.round() as u8
    }

    pub fn flown_s(&self) -> f64 {
        self.orbit_s - START_PHASE_S
    }

    /// The angle round the orbit, in radians from the middle of the day.
    pub fn orbit_angle(&self) -> f64 {
        TAU * (self.orbit_s - SUNLIGHT_S / 2.0) / ORBIT_S
    }

    /// UTC, to the second.
    pub fn utc(&self) -> Timestamp {
        let second = Timestamp::from_second(self.start.as_second()).unwrap_or(self.start);
        let passed = SignedDuration::from_secs(self.now_s as i64);
        second.checked_add(passed).unwrap_or(Timestamp::MAX)
    }

    /// A wave from -1 to 1 that follows the tumble, `offset` turns ahead of it.
    pub fn sway(&self, offset: f64) -> f64 {
        (TAU * (self.tumble + offset)).sin()
    }

    /// How well a solar panel is lit, from 0 to 1. `facing` tells the panels apart, in turns.
    pub fn light(&self, facing: f64) -> f64 {
        f64::from(self.sunlit) * (0.65 + 0.35 * self.sway(facing))
    }

    /// A temperature that moves between its values in long eclipse and in long sunlight.
    pub fn temperature(&mut self, cold: f64, hot: f64) -> f64 {
        self.reading(cold + (hot - cold) * self.warmth, (hot - cold) / 100.0)
    }

    /// What a sensor reads: `value`, give or take `spread`.
    pub fn reading(&mut self, value: f64, spread: f64) -> f64 {
        value + spread * (self.random.f64() - self.random.f64())
    }

    /// A reading in whole units, never below zero.
    pub fn count(&mut self, value: f64, spread: f64) -> u16 {
        self.reading(value, spread).round() as u16
    }
}

fn is_sunlit(orbit_s: f64) -> bool {
    orbit_s % ORBIT_S < SUNLIGHT_S
}

/// How much of the way to its goal something has come after `seconds`.
fn settled(seconds: f64, time_constant_s: f64) -> f64 {
    1.0 - (-seconds / time_constant_s).exp()
}
