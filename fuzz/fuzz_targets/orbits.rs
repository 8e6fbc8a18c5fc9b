//! Orbital elements and places, and the passes that they give.

#![no_main]

use std::time::Duration;

use beaconscope_station::telemetry::sky::{Orbit, Orbits, Place};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let place = text.parse().or(Place::new(50.0, 0.0)).unwrap();
    let Ok((orbits, _)) = Orbits::parse(text) else {
        return;
    };
    assert_eq!(Orbits::parse(&orbits.to_string()).unwrap().0, orbits);
    for orbit in orbits.iter().take(2).filter_map(Orbit::new) {
        let from = orbit.elements().epoch();
        orbit.passes(&place, from, from + Duration::from_secs(7200));
    }
});
