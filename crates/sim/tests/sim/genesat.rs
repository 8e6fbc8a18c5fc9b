//! GeneSat-1's period and its multiplexed fields.

use beaconscope_sim::{ORBIT_S, Satellite, Setting};

use crate::support::*;

#[test]
fn the_well_steps_every_five_seconds_and_chooses_the_fields() {
    let beacons = sent(&run(Satellite::GeneSat1, [Setting::Well(250)], 55.0));
    assert_eq!(beacons.len(), 12);
    for (step, beacon) in (0..).zip(&beacons) {
        let (well, text, decoded) = (250u8.wrapping_add(step), beacon.text(), beacon.decoded());
        assert_eq!(beacon.at_s, 5.0 * f64::from(step));
        assert!(beacon.line().starts_with("KE7EGC>UNDEF,TELEM:GeneSat1.org"));
        assert_eq!((text.len(), &text[54..56]), (64, &*format!("{well:02X}")));
        assert_eq!(beacon.number("bus_time"), 52_550.0 + beacon.at_s);
        let has = |field| decoded.field(field).is_some();
        assert_eq!(
            [has("solar1_i"), has("temp1")],
            [0, 1].map(|rest| well % 2 == rest)
        );
        assert_eq!(
            [has("health"), has("startup_counter"), has("ground_id")],
            [0, 1, 2].map(|rest| well % 3 == rest)
        );
    }
}

#[test]
fn eclipse_darkens_the_panels_and_turns_on_the_heaters() {
    let beacon = |sunlit, payload| {
        sent(&run(
            Satellite::GeneSat1,
            [Setting::Sunlit(sunlit), Setting::Payload(payload)],
            0.0,
        ))
        .remove(0)
    };
    let (day, night, idle) = (beacon(true, true), beacon(false, true), beacon(true, false));
    assert!(day.number("solar1_i") > 200.0 && night.number("solar1_i") < 10.0);
    assert_eq!(
        [&day, &night, &idle].map(|beacon| beacon.text()[42..44].to_owned()),
        ["0F", "9F", "0B"]
    );
}

#[test]
fn a_whole_orbit_stays_within_the_calibrated_ranges() {
    let beacons = sent(&run(Satellite::GeneSat1, [], ORBIT_S));
    assert_eq!(beacons.len(), 1141);
    assert!(
        beacons
            .iter()
            .all(|beacon| beacon.decoded().warnings.is_empty())
    );
}
