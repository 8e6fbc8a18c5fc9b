//! Where in a band of IQ to listen: by the user's frequency, the satellite's downlink and its orbit.

use std::path::Path;
use std::sync::Arc;

use beaconscope_station::modem::iq::Tuning;
use beaconscope_station::telemetry::Library;
use beaconscope_station::telemetry::sky::{Basis, Orbit, Orbits, Place, Satellite};
use beaconscope_station::{FileDecoder, Record, Timestamp};

use crate::arguments::Band;
use crate::failure::{Failure, name, say};

/// Doppler shift is straight over this long, to within a few hertz.
const STEP_S: f64 = 2.0;
/// How far ahead a course is predicted.
pub const FORECAST_S: f64 = 12.0 * 3600.0;
/// Above this a low orbit's Doppler shift leaves the reach of a fixed tuning.
const HIGHEST_FIXED_HZ: f64 = 500e6;

#[derive(Clone)]
pub struct Aim {
    frequency_hz: Option<f64>,
    satellite: Option<Arc<Satellite>>,
    course: Option<(Orbit, Place)>,
    sky: Option<(Arc<Orbits>, Place)>,
}

impl Aim {
    pub fn new(arguments: &Band, satellite: Option<Arc<Satellite>>) -> Result<Self, Failure> {
        let orbits = crate::passes::read(&arguments.elements)?;
        let sky = (arguments.at.filter(|_| !arguments.elements.is_empty()))
            .map(|place| (Arc::new(orbits), place));
        let course = sky
            .as_ref()
            .zip(satellite.as_deref())
            .map(|((orbits, place), satellite)| {
                let Satellite { name, norad, .. } = satellite;
                let lacking =
                    || Failure::Failed(format!("--elements has no orbit for {name} ({norad})"));
                orbits
                    .orbit(*norad)
                    .map(|orbit| (orbit, *place))
                    .ok_or_else(lacking)
            });
        Ok(Self {
            frequency_hz: arguments.frequency,
            satellite,
            course: course.transpose()?,
            sky,
        })
    }

    /// Of the satellites that may have sent a record, the only one that was above the horizon.
    pub fn overhead(&self, record: &Record, library: &Library) -> Option<u32> {
        let ((orbits, place), time) = (self.sky.as_ref()?, record.time?);
        let is_up = |norad| {
            let elements = orbits
                .get(norad)
                .filter(|elements| !elements.is_stale(time));
            let look = elements
                .and_then(Orbit::new)
                .and_then(|orbit| orbit.look(place, time));
            look.is_some_and(|look| look.elevation_deg > 0.0)
        };
        let sender = record.sender(library).among(is_up);
        let satellite = sender
            .satellite()
            .filter(|_| sender.basis() == Some(Basis::Overhead));
        Some(satellite?.norad)
    }

    /// The user's frequency, or else the satellite's, those with a known link first.
    pub fn frequencies_hz(&self) -> Vec<f64> {
        let mut downlinks: Vec<_> = self
            .satellite
            .iter()
            .flat_map(|one| &one.downlinks)
            .collect();
        downlinks.sort_by_key(|downlink| downlink.link().is_none());
        let listed = downlinks
            .iter()
            .map(|downlink| downlink.frequency_hz as f64);
        let mut all = Vec::from_iter(self.frequency_hz);
        for hz in listed.filter(|_| self.frequency_hz.is_none()) {
            if !all.contains(&hz) {
                all.push(hz);
            }
        }
        all
    }

    /// The tuning for a downlink, from `now`, which is `from_s` into the stream.
    pub fn tuning(
        &self,
        frequency_hz: f64,
        centre_hz: f64,
        now: Timestamp,
        from_s: f64,
        length_s: f64,
    ) -> Tuning {
        let offset_hz = frequency_hz - centre_hz;
        let predicted = self
            .course
            .iter()
            .flat_map(|(orbit, place)| orbit.looks(place, now, STEP_S));
        let offsets_hz: Vec<_> = (predicted.take((length_s / STEP_S) as usize + 2))
            .map(|look| offset_hz + look.doppler_hz(frequency_hz))
            .collect();
        match offsets_hz.is_empty() {
            true => Tuning::at(offset_hz),
            false => Tuning::along(from_s, STEP_S, offsets_hz),
        }
    }

    /// Says so if the elements are far from `time`.
    pub fn check_age(&self, time: Timestamp) {
        let elements = self.course.as_ref().map(|(orbit, _)| orbit.elements());
        if let Some(elements) = elements.filter(|elements| elements.is_stale(time)) {
            say(format_args!(
                "note: the elements are {:.0} days from the time of the signal, so the prediction may be far out",
                elements.age_days(time).abs()
            ));
        }
    }

    /// Narrows the search of an IQ file as far as is safe, and says why a prediction cannot be used.
    pub fn tune_file(&self, path: &Path, decoder: &mut FileDecoder) {
        let Some(info) = decoder.iq().cloned() else {
            return self.unpredicted(path, "it is not known to be IQ");
        };
        let mut in_band = self.frequencies_hz();
        in_band.retain(|hz| info.offset_of(*hz).is_some());
        let tuning = match (info.centre_hz, &in_band[..], info.start) {
            (None, ..) => return self.unpredicted(path, "its centre is unknown; give --centre"),
            (Some(centre_hz), &[hz], Some(start)) if self.course.is_some() => {
                self.check_age(start);
                let length_s = info.duration_s.unwrap_or(FORECAST_S).min(FORECAST_S);
                self.tuning(hz, centre_hz, start, 0.0, length_s)
            }
            (Some(centre_hz), &[hz], _) => {
                self.unpredicted(path, "its start is unknown; give --start");
                if hz > HIGHEST_FIXED_HZ {
                    return;
                }
                Tuning::at(hz - centre_hz)
            }
            _ => {
                return self
                    .unpredicted(path, "it does not hold just one downlink; give --frequency");
            }
        };
        decoder.tune(tuning.or_swapped());
    }

    fn unpredicted(&self, path: &Path, reason: &str) {
        if self.course.is_some() {
            say(format_args!(
                "note: {}: the orbit is not used, since {reason}",
                name(path)
            ));
        }
    }
}
