//! Where to listen in a band of I and Q.

use std::ops::RangeInclusive;

use beaconscope_modem::iq::Tuning;
use beaconscope_station::Timestamp;
use serde::{Deserialize, Serialize};

/// A predicted Doppler shift against UTC. Before and after it, its ends hold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Course {
    pub from: Timestamp,
    pub step_s: f64,
    pub shifts_hz: Vec<f64>,
}

impl Course {
    pub fn shift_hz(&self, time: Timestamp) -> f64 {
        let step = (time.duration_since(self.from).as_secs_f64() / self.step_s).round() as usize;
        let shift_hz = self.shifts_hz.get(step).or(self.shifts_hz.last());
        shift_hz.copied().unwrap_or_default()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dial {
    pub rate_hz: u32,
    /// If it is not known, frequencies are offsets from it.
    pub centre_hz: Option<f64>,
    /// The signal's, before its Doppler shift. `None` searches the whole band.
    pub frequency_hz: Option<f64>,
    pub course: Option<Course>,
}

impl Dial {
    pub fn band_hz(&self) -> RangeInclusive<f64> {
        let (centre_hz, half_hz) = (self.centre_hz.unwrap_or(0.0), f64::from(self.rate_hz) / 2.0);
        centre_hz - half_hz..=centre_hz + half_hz
    }

    pub fn shift_hz(&self, time: Option<Timestamp>) -> f64 {
        (self.course.as_ref().zip(time)).map_or(0.0, |(course, time)| course.shift_hz(time))
    }

    /// What it means for a stream whose first sample is at `start`.
    pub fn tuning(&self, start: Option<Timestamp>) -> Tuning {
        let Some(frequency_hz) = self.frequency_hz else {
            return Tuning::search();
        };
        let offset_hz = frequency_hz - self.centre_hz.unwrap_or(0.0);
        match self.course.as_ref().zip(start) {
            Some((course, start)) => Tuning::along(
                course.from.duration_since(start).as_secs_f64(),
                course.step_s,
                (course.shifts_hz.iter().map(|shift_hz| offset_hz + shift_hz)).collect(),
            ),
            None => Tuning::at(offset_hz),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_course_in_utc_becomes_offsets_in_the_streams_own_seconds() {
        let at = |second| Timestamp::from_second(second).ok();
        let dial = Dial {
            rate_hz: 960_000,
            centre_hz: Some(437_240_000.0),
            frequency_hz: Some(437e6),
            course: at(1000).map(|from| Course {
                from,
                step_s: 10.0,
                shifts_hz: vec![9000.0, 0.0, -9000.0],
            }),
        };
        assert_eq!(
            dial.tuning(at(1004)),
            Tuning::along(-4.0, 10.0, vec![-231e3, -240e3, -249e3])
        );
        assert_eq!(dial.tuning(None), Tuning::at(-240e3));
        assert_eq!(
            [0, 1011, 5000].map(|second| dial.shift_hz(at(second))),
            [9000.0, 0.0, -9000.0]
        );
    }
}
