//! Finds when a satellite is above the horizon.
//!
//! The search leaps over the times when the satellite is too far round the Earth to rise. Nearer,
//! it finds each turning point of the elevation, so that a pass of a few seconds is not stepped over.

use std::f64::consts::TAU;

use jiff::Timestamp;

use crate::orbit::{EARTH_RAD_S, Observer, dot, length, seconds, timestamp};
use crate::{Orbit, Place};

/// How far outside the times asked for a rise or a set is sought.
const BEYOND_S: f64 = 86_400.0;
/// The satellite moves at most this far round the Earth in an ordinary step.
const STEP_RAD: f64 = 0.15;
const PRECISION_S: f64 = 0.02;

/// One stay of a satellite above the horizon.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pass {
    /// The satellite's NORAD number.
    pub norad: u32,
    /// When it rises.
    pub rise: Timestamp,
    /// When it stands highest.
    pub peak: Timestamp,
    /// When it sets.
    pub set: Timestamp,
    /// How high it gets.
    pub peak_elevation_deg: f64,
    /// Where it rises.
    pub rise_azimuth_deg: f64,
    /// Where it stands highest.
    pub peak_azimuth_deg: f64,
    /// Where it sets.
    pub set_azimuth_deg: f64,
    /// False if it had been up for a day when the search began. `rise` is then that beginning.
    pub rises: bool,
    /// False if it is still up a day after the search's end. `set` is then that end.
    pub sets: bool,
}

#[derive(Clone, Copy)]
struct Sample {
    time_s: f64,
    /// The sine of the elevation.
    height: f64,
    /// The rate of `height`.
    climb: f64,
    /// The satellite stays below the horizon for at least this long.
    clear_s: f64,
}

struct Search<'a> {
    orbit: &'a Orbit,
    observer: Observer,
    /// The fastest that the satellite moves round the turning Earth.
    fastest_rad_s: f64,
}

impl Sample {
    fn is_up(&self) -> bool {
        self.height > 0.0
    }
}

impl Search<'_> {
    fn sample(&self, time_s: f64) -> Option<Sample> {
        let (position, velocity) = self.orbit.state(time_s)?;
        let (line, up) = (self.observer.line_to(position), self.observer.up);
        let (range, radius, ground) = (
            length(line),
            length(position),
            length(self.observer.position),
        );
        let height = dot(line, up) / range;
        let apart = (dot(position, self.observer.position) / (radius * ground))
            .clamp(-1.0, 1.0)
            .acos();
        // The margins cover perturbations, and the tilt of the horizon on an ellipsoid.
        let footprint = (ground / (1.01 * self.orbit.apogee_km.max(radius))).acos() + 0.01;
        Some(Sample {
            time_s,
            height,
            climb: (dot(velocity, up) - height * dot(line, velocity) / range) / range,
            clear_s: (apart - footprint) / self.fastest_rad_s,
        })
    }

    fn step_s(&self) -> f64 {
        (STEP_RAD / self.fastest_rad_s).max(10.0)
    }

    /// The nearest time in this direction at which the satellite is down, or else `time_s`.
    fn down_near(&self, time_s: f64, direction: f64) -> f64 {
        let offsets = (0u32..).map(|step| f64::from(step) * self.step_s());
        let times = offsets.take_while(|offset| *offset <= BEYOND_S);
        let mut samples = times.map_while(|offset| self.sample(time_s + direction * offset));
        samples
            .find(|sample| !sample.is_up())
            .map_or(time_s, |sample| sample.time_s)
    }

    /// Where `value` changes sign between two samples, by the Illinois method.
    fn root(&self, mut old: Sample, mut new: Sample, value: fn(&Sample) -> f64) -> Sample {
        let mut old_value = value(&old);
        for _ in 0..40 {
            let step_s = (old.time_s - new.time_s) * value(&new) / (value(&new) - old_value);
            let Some(next) = self.sample(new.time_s + step_s) else {
                break;
            };
            if (value(&next) > 0.0) == (value(&new) > 0.0) {
                old_value /= 2.0;
            } else {
                (old, old_value) = (new, value(&new));
            }
            new = next;
            if (new.time_s - old.time_s).abs() < PRECISION_S || value(&new) == 0.0 {
                break;
            }
        }
        new
    }

    /// Samples from `start_s` to `end_s`. Between two of them the satellite crosses the horizon at most once.
    fn samples(&self, start_s: f64, end_s: f64) -> Vec<Sample> {
        let mut samples = Vec::from_iter(self.sample(start_s));
        while let Some(&last) = samples.last().filter(|last| last.time_s < end_s) {
            let Some(next) = self.sample(end_s.min(last.time_s + last.clear_s.max(self.step_s())))
            else {
                break;
            };
            if last.clear_s < self.step_s() && (last.climb > 0.0) != (next.climb > 0.0) {
                samples.push(self.root(last, next, |sample| sample.climb));
            }
            samples.push(next);
        }
        samples
    }

    /// The pass whose samples above the horizon are `up`, with those on either side of them.
    fn pass(&self, before: Option<&Sample>, up: &[Sample], after: Option<&Sample>) -> Option<Pass> {
        let crossing = |down: Option<&Sample>, up: &Sample| {
            down.map_or(*up, |down| self.root(*down, *up, |sample| sample.height))
        };
        let (rise, set) = (crossing(before, up.first()?), crossing(after, up.last()?));
        let peak = up.iter().max_by(|a, b| a.height.total_cmp(&b.height))?;
        let look = |sample: &Sample| Some(self.observer.look(self.orbit.state(sample.time_s)?));
        let highest = look(peak)?;
        Some(Pass {
            norad: self.orbit.elements().norad(),
            rise: timestamp(rise.time_s),
            peak: timestamp(peak.time_s),
            set: timestamp(set.time_s),
            peak_elevation_deg: highest.elevation_deg,
            rise_azimuth_deg: look(&rise)?.azimuth_deg,
            peak_azimuth_deg: highest.azimuth_deg,
            set_azimuth_deg: look(&set)?.azimuth_deg,
            rises: before.is_some(),
            sets: after.is_some(),
        })
    }
}

impl Orbit {
    /// The passes over `place` of which any part lies between `from` and `to`, whole and in order.
    pub fn passes(&self, place: &Place, from: Timestamp, to: Timestamp) -> Vec<Pass> {
        let eccentricity = self.elements().eccentricity;
        let at_perigee = (1.0 + eccentricity).sqrt() / (1.0 - eccentricity).powf(1.5);
        let search = Search {
            orbit: self,
            observer: Observer::at(place),
            // Drag speeds a satellite up, by less than this margin before it falls.
            fastest_rad_s: 1.15 * at_perigee * TAU / self.elements().period_s() + EARTH_RAD_S,
        };
        let samples = search.samples(
            search.down_near(seconds(from), -1.0),
            search.down_near(seconds(to), 1.0),
        );
        let runs: Vec<_> = samples.chunk_by(|a, b| a.is_up() == b.is_up()).collect();
        let stays = runs.iter().enumerate().filter(|(_, run)| run[0].is_up());
        let passes = stays.filter_map(|(index, run)| {
            let before = runs[..index].last().and_then(|run| run.last());
            search.pass(before, run, runs.get(index + 1).map(|run| &run[0]))
        });
        passes
            .filter(|pass| pass.set >= from && pass.rise <= to)
            .collect()
    }
}

impl Pass {
    /// From rise to set.
    pub fn duration_s(&self) -> f64 {
        seconds(self.set) - seconds(self.rise)
    }

    /// Whether the satellite is up at `time`.
    pub fn contains(&self, time: Timestamp) -> bool {
        (self.rise..=self.set).contains(&time)
    }
}
