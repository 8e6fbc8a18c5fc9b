//! The way through a pass for someone with no radio.

use beaconscope_station::sim::Overflight;
use beaconscope_telemetry::sky::{Downlink, Orbit, Place};

use super::watch;
use crate::browser;
use crate::state::Listener;
use crate::state::listener::{IqSimulation, Note, sentence};
use crate::state::sky::sky;
use crate::ui::Tone;

/// Eleven minutes in about one.
pub const SPEED: f64 = 10.0;
/// For a visitor who has given no place: Greenwich.
const ELSEWHERE: [f64; 2] = [51.48, 0.0];

pub fn play(listener: &Listener) {
    let Some(place) = sky().place().or(Place::try_from(ELSEWHERE).ok()) else {
        return;
    };
    let flight = match Overflight::new(&place, browser::now(), browser::now_ms() as u64) {
        Ok(flight) => flight,
        Err(error) => {
            return listener.tell(Note::new(
                Tone::Bad,
                "The demo could not be made",
                sentence(&error.to_string()),
            ));
        }
    };
    let Some(orbit) = Orbit::new(flight.elements()) else {
        return;
    };
    let downlink = Downlink::new(Overflight::FREQUENCY_HZ as u64, "afsk1200");
    let mut aim = watch::aim(&orbit, place, flight.pass(), Some(&downlink));
    aim.head.title = format!("{} pass (simulated)", flight.elements().name());
    aim.head.start = Some(flight.pass().rise);
    listener.simulate_iq(IqSimulation {
        aim,
        rate_hz: Overflight::RATE_HZ,
        centre_hz: Overflight::CENTRE_HZ,
        samples: Box::new(flight),
        speed: SPEED,
    });
}
