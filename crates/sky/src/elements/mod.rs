//! Mean orbital elements, and a collection of the newest for each satellite.

mod omm;
mod tle;

use std::collections::BTreeMap;
use std::fmt;

use jiff::Timestamp;

use crate::orbit::{EQUATOR_KM, GRAVITY_KM3_S2, seconds, sidereal_angle};
use crate::{Orbit, Place};

/// The largest file of elements worth reading. The whole public catalogue as XML is smaller.
pub const MAX_ELEMENTS_BYTES: usize = 64 << 20;
const MAX_NAME_CHARS: usize = 64;

/// One satellite's mean elements, for SGP4.
#[derive(Clone, Debug, PartialEq)]
pub struct Elements {
    name: String,
    norad: u32,
    epoch: Timestamp,
    pub(crate) revolutions_a_day: f64,
    pub(crate) eccentricity: f64,
    pub(crate) inclination_deg: f64,
    pub(crate) ascending_node_deg: f64,
    pub(crate) perigee_deg: f64,
    pub(crate) mean_anomaly_deg: f64,
    pub(crate) drag: f64,
}

/// The newest elements of each satellite. It prints as OMM in CSV, which it reads back.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Orbits(BTreeMap<u32, Elements>);

/// What became of the satellites that were offered to [`Orbits::merge`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Merged {
    /// They had no elements before.
    pub added: usize,
    /// Their elements were replaced by newer ones.
    pub updated: usize,
    /// They had elements of the same epoch already.
    pub same: usize,
    /// They had newer elements, which were kept.
    pub older: usize,
}

/// Why a text gave no elements at all.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ElementsError {
    /// Nothing in it looks like elements.
    #[error("it holds no orbital elements; TLE is read, and OMM as JSON, CSV, KVN or XML")]
    NotRecognised,
    /// Every set in it is damaged. This is what is wrong with the first.
    #[error("{0}")]
    Damaged(String),
}

impl Elements {
    /// An invented circular polar orbit that is above `place` at `epoch`, going north. For simulations.
    pub fn invented(
        name: &str,
        norad: u32,
        place: &Place,
        epoch: Timestamp,
        height_km: f64,
    ) -> Self {
        let (latitude, longitude) = place.radians();
        let radians_a_second = (GRAVITY_KM3_S2 / (EQUATOR_KM + height_km).powi(3)).sqrt();
        Self {
            name: tidy_name(name),
            norad,
            epoch,
            revolutions_a_day: radians_a_second * 86_400.0 / std::f64::consts::TAU,
            eccentricity: 0.0,
            inclination_deg: 90.0,
            ascending_node_deg: (longitude + sidereal_angle(seconds(epoch)))
                .to_degrees()
                .rem_euclid(360.0),
            perigee_deg: 0.0,
            mean_anomaly_deg: latitude.to_degrees().rem_euclid(360.0),
            drag: 0.0,
        }
    }

    /// The name that came with them, which may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The satellite's NORAD number.
    pub fn norad(&self) -> u32 {
        self.norad
    }

    /// The time that they describe.
    pub fn epoch(&self) -> Timestamp {
        self.epoch
    }

    /// Their age at `time`. It is negative before the epoch.
    pub fn age_days(&self, time: Timestamp) -> f64 {
        (seconds(time) - seconds(self.epoch)) / 86_400.0
    }

    /// Whether `time` is over two weeks from their epoch. By then drag can move a low pass by a minute.
    pub fn is_stale(&self, time: Timestamp) -> bool {
        self.age_days(time).abs() > 14.0
    }

    /// The time of one revolution.
    pub fn period_s(&self) -> f64 {
        86_400.0 / self.revolutions_a_day
    }

    /// Refuses numbers that describe no orbit round the Earth.
    fn checked(self) -> Result<Self, String> {
        let ranges = [
            ("NORAD number", f64::from(self.norad), 1.0, 999_999_999.0),
            ("mean motion", self.revolutions_a_day, 0.01, 18.0),
            ("eccentricity", self.eccentricity, 0.0, 0.999),
            ("inclination", self.inclination_deg, 0.0, 180.0),
            ("ascending node", self.ascending_node_deg, -360.0, 360.0),
            ("argument of perigee", self.perigee_deg, -360.0, 360.0),
            ("mean anomaly", self.mean_anomaly_deg, -360.0, 360.0),
            ("drag term", self.drag, -100.0, 100.0),
        ];
        for (name, value, least, most) in ranges {
            if !(least..=most).contains(&value) {
                return Err(format!(
                    "the {name} is {value:?}, and must be from {least} to {most}"
                ));
            }
        }
        // The years that a TLE can name.
        if !(-410_227_200..2_745_532_800).contains(&self.epoch.as_second()) {
            return Err(format!(
                "the epoch {} is not between 1957 and 2056",
                self.epoch
            ));
        }
        Ok(self)
    }
}

fn tidy_name(name: &str) -> String {
    let printable = name.chars().filter(|c| !c.is_control());
    printable
        .take(MAX_NAME_CHARS)
        .collect::<String>()
        .trim()
        .into()
}

impl Orbits {
    /// Reads TLEs, with or without name lines, or OMM as JSON, CSV, KVN or XML.
    ///
    /// A damaged set is left out, and a warning names it.
    pub fn parse(text: &str) -> Result<(Self, Vec<String>), ElementsError> {
        let text = text.trim_start_matches('\u{feff}');
        let sets = omm::read(text).unwrap_or_else(|| tle::read(text));
        let (mut orbits, mut warnings) = (Self::default(), Vec::new());
        for set in sets {
            match set {
                Ok(elements) => _ = orbits.merge([elements]),
                Err(warning) => warnings.push(warning),
            }
        }
        if orbits.is_empty() {
            let first = warnings.into_iter().next();
            return Err(first.map_or(ElementsError::NotRecognised, ElementsError::Damaged));
        }
        Ok((orbits, warnings))
    }

    /// Takes in those that are newer than what it has.
    pub fn merge(&mut self, offered: impl IntoIterator<Item = Elements>) -> Merged {
        let mut merged = Merged::default();
        for mut new in offered {
            let Some(old) = self.0.get_mut(&new.norad) else {
                merged.added += 1;
                self.0.insert(new.norad, new);
                continue;
            };
            // A TLE rounds its epoch to 0.864 ms, so the same set as OMM differs by less.
            match new.epoch.duration_since(old.epoch).as_millis() {
                ..0 => merged.older += 1,
                0 => merged.same += 1,
                1.. => {
                    merged.updated += 1;
                    if new.name.is_empty() {
                        new.name = std::mem::take(&mut old.name);
                    }
                    *old = new;
                }
            }
        }
        merged
    }

    /// The elements of the satellite with this NORAD number.
    pub fn get(&self, norad: u32) -> Option<&Elements> {
        self.0.get(&norad)
    }

    /// Its orbit. Making one takes as long as some thirty positions, so keep it.
    pub fn orbit(&self, norad: u32) -> Option<Orbit> {
        Orbit::new(self.get(norad)?)
    }

    /// All the elements, by NORAD number.
    pub fn iter(&self) -> impl Iterator<Item = &Elements> {
        self.0.values()
    }

    /// How many satellites it has.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl fmt::Display for Orbits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        omm::write_csv(f, self.iter())
    }
}
