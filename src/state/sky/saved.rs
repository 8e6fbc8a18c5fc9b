//! The stored forms of the user's station and of the orbits.

use beaconscope_telemetry::sky::{Downlink, Orbits, Place};
use serde::{Deserialize, Serialize};

use crate::state::stored::Stored;

/// The user's own station. This is stored: fields may be added, and none renamed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Home {
    pub place: Option<Place>,
    /// As it was typed.
    pub callsign: String,
    /// NORAD numbers.
    pub favourites: Vec<u32>,
    /// The downlink that was last chosen for a satellite, by its NORAD number.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub downlinks: Vec<(u32, Downlink)>,
    /// Passes that peak lower are not listed.
    pub min_elevation_deg: Option<u8>,
    /// The address of a team's own SiDS server. Empty is SatNOGS DB.
    pub server: String,
}

impl Stored for Home {
    const KEY: &str = "beaconscope.home";
    const VERSION: u64 = 1;
    const NAME: &str = "place and callsign";
    const IS_WORK: bool = false;
}

impl Home {
    /// Takes only what is not set here.
    pub(super) fn fill_from(&mut self, other: Self) {
        self.place = self.place.or(other.place);
        self.min_elevation_deg = self.min_elevation_deg.or(other.min_elevation_deg);
        for (own, other) in [
            (&mut self.callsign, other.callsign),
            (&mut self.server, other.server),
        ] {
            if own.is_empty() {
                *own = other;
            }
        }
        if self.downlinks.is_empty() {
            self.downlinks = other.downlinks;
        }
        for norad in other.favourites {
            if !self.favourites.contains(&norad) {
                self.favourites.push(norad);
            }
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct SavedOrbits {
    /// OMM as CSV.
    omm: String,
}

impl Stored for SavedOrbits {
    const KEY: &str = "beaconscope.orbits";
    const VERSION: u64 = 1;
    const NAME: &str = "orbits";
    const IS_WORK: bool = false;
}

impl SavedOrbits {
    pub fn of(orbits: &Orbits) -> Self {
        Self {
            omm: orbits.to_string(),
        }
    }

    pub fn read(&self) -> Orbits {
        Orbits::parse(&self.omm).unwrap_or_default().0
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn version_1_opens_and_a_backup_overwrites_nothing() {
        let stored = json!({"version": 1, "place": [52.5, 13.0], "callsign": "N0CALL", "favourites": [25544],
                            "min_elevation_deg": 20, "server": ""});
        let saved = Home::from_json(&stored.to_string()).unwrap();
        assert_eq!(
            (saved.place, saved.to_json()),
            (Place::new(52.5, 13.0).ok(), stored)
        );
        let mut home = Home {
            callsign: "N1CALL".into(),
            favourites: vec![7530],
            ..Home::default()
        };
        home.fill_from(saved.clone());
        assert_eq!(
            (home.callsign.as_str(), home.place),
            ("N1CALL", saved.place)
        );
        assert_eq!(home.favourites, [7530, 25544]);

        let omm = "OBJECT_NAME,NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR\n\"ISS\",25544,2025-03-01T06:00:00Z,15.5,0.0006,51.64,247.5,130.5,325,0.0003\n";
        let stored = json!({"version": 1, "omm": omm});
        let orbits = SavedOrbits::from_json(&stored.to_string()).unwrap().read();
        assert_eq!(SavedOrbits::of(&orbits).to_json(), stored);
    }
}
