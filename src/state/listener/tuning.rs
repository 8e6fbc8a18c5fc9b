//! Choosing a frequency, and predicting its Doppler shift.

use beaconscope_station::Timestamp;

use super::{Course, Listener, TUNABLE_HZ};
use crate::state::sky::sky;

/// Even overhead, the shift is straight to within some tens of hertz over this time.
const STEP_S: f64 = 4.0;
/// A recording of more than a day is followed by its signal alone from there on.
const MOST_STEPS: usize = 21_600;

/// `None` without the user's place, or an orbit for that time.
pub(super) fn predict(
    norad: u32,
    frequency_hz: f64,
    from: Timestamp,
    length_s: f64,
) -> Option<Course> {
    let sky = sky();
    let (orbit, place) = (sky.orbit_at(norad, from)?, sky.place()?);
    let steps = ((length_s / STEP_S) as usize).min(MOST_STEPS) + 2;
    let looks = orbit.looks(&place, from, STEP_S).take(steps);
    Some(Course {
        from,
        step_s: STEP_S,
        shifts_hz: looks.map(|look| look.doppler_hz(frequency_hz)).collect(),
    })
}

impl Listener {
    /// Tunes the dongle. The frequency is the satellite's own, before its Doppler shift.
    pub fn tune(&self, frequency_hz: f64) {
        let frequency_hz = frequency_hz.clamp(*TUNABLE_HZ.start(), *TUNABLE_HZ.end());
        if let Some(aim) = self.input.aim.borrow_mut().as_mut() {
            // The shift is in proportion to the frequency.
            let ratio = frequency_hz
                / aim
                    .frequency_hz
                    .replace(frequency_hz)
                    .unwrap_or(frequency_hz);
            let shifts_hz = aim
                .course
                .iter_mut()
                .flat_map(|course| &mut course.shifts_hz);
            shifts_hz.for_each(|shift_hz| *shift_hz *= ratio);
        }
        (self.preferences.settings()).change(|settings| {
            (settings.radio.frequency_hz, settings.radio.search) = (frequency_hz, false)
        });
    }

    /// A satellite's downlinks, each frequency once.
    pub fn downlinks_hz(&self, norad: Option<u32>) -> Vec<f64> {
        let library = self.preferences.formats().library();
        let satellite = norad.and_then(|norad| library.catalogue().get(norad));
        let mut all_hz = Vec::new();
        for downlink in satellite.iter().flat_map(|satellite| &satellite.downlinks) {
            let frequency_hz = downlink.frequency_hz as f64;
            if !all_hz.contains(&frequency_hz) {
                all_hz.push(frequency_hz);
            }
        }
        all_hz
    }

    /// Tunes to the first of a satellite's downlinks that a dongle can reach, unless it is on one already.
    pub(super) fn tune_to_downlink(&self, norad: Option<u32>) {
        let downlinks_hz = self.downlinks_hz(norad);
        if !downlinks_hz.contains(&self.frequency_hz())
            && let Some(first_hz) = downlinks_hz.iter().find(|hz| TUNABLE_HZ.contains(hz))
        {
            self.tune(*first_hz);
        }
    }
}
