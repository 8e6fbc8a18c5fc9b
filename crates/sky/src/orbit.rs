//! Where a satellite is, over the ground and in an observer's sky.
//!
//! SGP4 gives positions in the TEME frame, and Greenwich mean sidereal time turns them with the
//! Earth (Vallado and others, "Revisiting Spacetrack Report #3", 2006). UT1 is taken as UTC.

use std::f64::consts::TAU;

use jiff::{SignedDuration, Timestamp};

use crate::place::MEAN_RADIUS_KM;
use crate::{Elements, Place};

pub(crate) const EQUATOR_KM: f64 = 6378.137;
pub(crate) const GRAVITY_KM3_S2: f64 = 398_600.8;
pub(crate) const EARTH_RAD_S: f64 = 7.292_115_146_7e-5;
/// The square of the WGS 84 ellipsoid's eccentricity.
const OBLATENESS: f64 = 6.694_379_990_14e-3;
const LIGHT_KM_S: f64 = 299_792.458;
const YEAR_S: f64 = 365.25 * 86_400.0;
const J2000_S: f64 = 946_728_000.0;
/// Elements say nothing useful this far from their epoch.
const REACH_S: f64 = 10.0 * YEAR_S;

type Vector = [f64; 3];

/// A satellite's path, ready to be computed.
///
/// It gives no position once the elements have the satellite decayed, nor ten years from their epoch.
#[derive(Clone, Debug)]
pub struct Orbit {
    elements: Elements,
    constants: sgp4::Constants,
    epoch_s: f64,
    pub(crate) apogee_km: f64,
    /// Seconds from the epoch by which it has decayed.
    lifetime_s: f64,
}

/// A satellite as an observer sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Look {
    /// Clockwise from true north.
    pub azimuth_deg: f64,
    /// Above the horizon, without refraction.
    pub elevation_deg: f64,
    /// How far away it is.
    pub range_km: f64,
    /// Positive while it moves away.
    pub range_rate_km_s: f64,
}

/// The ground beneath a satellite.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SubPoint {
    /// Where it stands in the zenith.
    pub place: Place,
    /// Its height above that place.
    pub height_km: f64,
}

/// A place's position and its horizon's axes, in the Earth's frame.
pub(crate) struct Observer {
    pub position: Vector,
    east: Vector,
    north: Vector,
    pub up: Vector,
}

pub(crate) fn seconds(time: Timestamp) -> f64 {
    time.as_second() as f64 + f64::from(time.subsec_nanosecond()) * 1e-9
}

pub(crate) fn timestamp(seconds: f64) -> Timestamp {
    Timestamp::from_millisecond((seconds * 1e3).round() as i64).unwrap_or_default()
}

pub(crate) fn sidereal_angle(time_s: f64) -> f64 {
    sgp4::iau_epoch_to_sidereal_time((time_s - J2000_S) / YEAR_S)
}

pub(crate) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn length(vector: Vector) -> f64 {
    dot(vector, vector).sqrt()
}

/// The ellipsoid's radius of curvature in the prime vertical.
fn normal_km(sin_latitude: f64) -> f64 {
    EQUATOR_KM / (1.0 - OBLATENESS * sin_latitude * sin_latitude).sqrt()
}

impl Observer {
    pub fn at(place: &Place) -> Self {
        let (latitude, longitude) = place.radians();
        let ((sin, cos), (y, x)) = (latitude.sin_cos(), longitude.sin_cos());
        let normal = normal_km(sin);
        Self {
            position: [
                normal * cos * x,
                normal * cos * y,
                normal * (1.0 - OBLATENESS) * sin,
            ],
            east: [-y, x, 0.0],
            north: [-sin * x, -sin * y, cos],
            up: [cos * x, cos * y, sin],
        }
    }

    pub fn line_to(&self, position: Vector) -> Vector {
        std::array::from_fn(|axis| position[axis] - self.position[axis])
    }

    pub fn look(&self, (position, velocity): (Vector, Vector)) -> Look {
        let line = self.line_to(position);
        let (east, north, range_km) = (dot(line, self.east), dot(line, self.north), length(line));
        Look {
            azimuth_deg: east.atan2(north).to_degrees().rem_euclid(360.0),
            elevation_deg: dot(line, self.up).atan2(east.hypot(north)).to_degrees(),
            range_km,
            range_rate_km_s: dot(line, velocity) / range_km,
        }
    }
}

impl Orbit {
    /// `None` if SGP4 cannot use the elements.
    pub fn new(elements: &Elements) -> Option<Self> {
        // Published elements are fitted with WGS 72's constants.
        let at_epoch = sgp4::Orbit::from_kozai_elements(
            &sgp4::WGS72,
            elements.inclination_deg.to_radians(),
            elements.ascending_node_deg.to_radians(),
            elements.eccentricity,
            elements.perigee_deg.to_radians(),
            elements.mean_anomaly_deg.to_radians(),
            60.0 * TAU / elements.period_s(),
        );
        let epoch_s = seconds(elements.epoch());
        let constants = sgp4::Constants::new(
            sgp4::WGS72,
            sgp4::iau_epoch_to_sidereal_time,
            (epoch_s - J2000_S) / YEAR_S,
            elements.drag,
            at_epoch.ok()?,
        );
        let axis_km = (GRAVITY_KM3_S2 * (elements.period_s() / TAU).powi(2)).cbrt();
        let mut orbit = Self {
            elements: elements.clone(),
            constants: constants.ok()?,
            epoch_s,
            apogee_km: axis_km * (1.0 + elements.eccentricity),
            lifetime_s: REACH_S,
        };
        // SGP4's drag is a polynomial, which lifts a fallen satellite out of the Earth again.
        let ages = std::iter::successors(Some(3600.0), |age| Some(age * 1.5));
        let fallen = ages
            .take_while(|age| *age < REACH_S)
            .find(|age| orbit.state(epoch_s + age).is_none());
        orbit.lifetime_s = fallen.unwrap_or(REACH_S);
        Some(orbit)
    }

    /// What it was made from.
    pub fn elements(&self) -> &Elements {
        &self.elements
    }

    /// Position and velocity in the Earth's frame, at a Unix time.
    pub(crate) fn state(&self, time_s: f64) -> Option<(Vector, Vector)> {
        let age_s = time_s - self.epoch_s;
        if !(-REACH_S..self.lifetime_s).contains(&age_s) {
            return None;
        }
        let teme = self
            .constants
            .propagate(sgp4::MinutesSinceEpoch(age_s / 60.0))
            .ok()?;
        if !(EQUATOR_KM..2.0 * self.apogee_km).contains(&length(teme.position)) {
            return None;
        }
        let (sin, cos) = sidereal_angle(time_s).sin_cos();
        let turn = |[x, y, z]: Vector| [cos * x + sin * y, cos * y - sin * x, z];
        let (position, [x, y, z]) = (turn(teme.position), turn(teme.velocity));
        let velocity = [
            x + EARTH_RAD_S * position[1],
            y - EARTH_RAD_S * position[0],
            z,
        ];
        Some((position, velocity))
    }

    /// Where it stands in the sky of `place`. It may be below the horizon.
    pub fn look(&self, place: &Place, time: Timestamp) -> Option<Look> {
        Some(Observer::at(place).look(self.state(seconds(time))?))
    }

    /// Where it stands at `from`, and at every `step_s` after that.
    pub fn looks(
        &self,
        place: &Place,
        from: Timestamp,
        step_s: f64,
    ) -> impl Iterator<Item = Look> + use<'_> {
        let observer = Observer::at(place);
        let states =
            (0u32..).map_while(move |step| self.state(seconds(from) + f64::from(step) * step_s));
        states.map(move |state| observer.look(state))
    }

    /// The ground beneath it.
    pub fn sub_point(&self, time: Timestamp) -> Option<SubPoint> {
        let ([x, y, z], _) = self.state(seconds(time))?;
        let from_axis = x.hypot(y);
        let mut latitude = z.atan2(from_axis);
        for _ in 0..4 {
            let sin = latitude.sin();
            latitude = (z + OBLATENESS * normal_km(sin) * sin).atan2(from_axis);
        }
        let (sin, cos) = latitude.sin_cos();
        Some(SubPoint {
            place: Place::from_radians(latitude, y.atan2(x)),
            height_km: from_axis * cos + z * sin - EQUATOR_KM * EQUATOR_KM / normal_km(sin),
        })
    }

    /// The places beneath it from `from` to `to`, at `steps` equal steps. Longitudes jump at the date line.
    pub fn ground_track(&self, from: Timestamp, to: Timestamp, steps: u32) -> Vec<Place> {
        let step = to
            .duration_since(from)
            .checked_div(steps.try_into().unwrap_or(0));
        let step = step.unwrap_or(SignedDuration::ZERO);
        let times = std::iter::successors(Some(from), |time| time.checked_add(step).ok());
        let points = times
            .take((steps as usize).saturating_add(1))
            .map_while(|time| self.sub_point(time));
        points.map(|point| point.place).collect()
    }
}

impl Look {
    /// What to add to a downlink's frequency to get the one that arrives.
    pub fn doppler_hz(&self, frequency_hz: f64) -> f64 {
        -frequency_hz * self.range_rate_km_s / LIGHT_KM_S
    }
}

impl SubPoint {
    /// How far along the ground the satellite is above the horizon.
    pub fn footprint_radius_km(&self) -> f64 {
        MEAN_RADIUS_KM * (MEAN_RADIUS_KM / (MEAN_RADIUS_KM + self.height_km)).acos()
    }

    /// The edge of the footprint, as this many places clockwise from north.
    pub fn footprint(&self, points: u32) -> Vec<Place> {
        let radius_km = self.footprint_radius_km();
        let bearings = (0..points).map(|point| 360.0 * f64::from(point) / f64::from(points));
        bearings
            .map(|bearing| self.place.toward(bearing, radius_km))
            .collect()
    }
}
