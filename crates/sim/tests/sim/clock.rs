//! What all simulators share: the clock, the orbit and the settings.

use beaconscope_sim::{Error, Event, ORBIT_S, Satellite, Setting, Simulator};
use beaconscope_station::Timestamp;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::*;

#[test]
fn the_orbit_has_an_eclipse_that_drains_the_battery() {
    let simulator = run(Satellite::SmartQsoStensat, [], ORBIT_S);
    let history = simulator.history();
    let dark: Vec<_> = history.iter().filter(|sample| !sample.sunlit).collect();
    assert_eq!(dark.last().unwrap().at_s - dark[0].at_s, 35.0 * 60.0 - 10.0);
    assert!(
        dark.windows(2)
            .all(|pair| pair[1].charge_percent < pair[0].charge_percent)
    );
    assert!((history.last().unwrap().charge_percent - history[0].charge_percent).abs() < 1.0);
}

#[test]
fn setting_what_the_orbit_drives_takes_over_from_it() {
    let mut simulator = run(Satellite::SmartQsoIcd, [Setting::Payload(false)], 10.0);
    assert!(simulator.settings().contains(&Setting::Orbit(true)));
    (30..=50).for_each(|percent| simulator.set(Setting::Charge(percent)).unwrap());
    simulator.advance(ORBIT_S).unwrap();
    assert_eq!(
        simulator.settings()[..3],
        [
            Setting::Orbit(false),
            Setting::Sunlit(true),
            Setting::Charge(50)
        ]
    );
    assert_eq!(
        simulator
            .timeline()
            .iter()
            .filter(|entry| matches!(entry.event, Event::Set(_)))
            .count(),
        1
    );
}

#[test]
fn a_bad_setting_is_refused_and_changes_nothing() {
    let mut simulator = run(Satellite::SmartQsoIcd, [], 10.0);
    let before = (simulator.settings(), simulator.timeline().to_vec());
    assert_eq!(
        simulator.set(Setting::Well(3)),
        Err(Error::NoSuchSetting("Next well"))
    );
    for setting in [
        Setting::Charge(101),
        Setting::Callsign("KK6XXX-12".into()),
        Setting::Callsign("a b".into()),
    ] {
        assert!(simulator.set(setting).is_err());
    }
    assert_eq!(
        (simulator.settings(), simulator.timeline().to_vec()),
        before
    );
}

#[test]
fn the_clock_never_goes_back_and_stops_after_a_day() {
    let mut simulator = run(Satellite::SmartQsoStensat, [], 10.0);
    [-5.0, f64::NAN, f64::NEG_INFINITY]
        .into_iter()
        .for_each(|seconds| simulator.advance(seconds).unwrap());
    assert_eq!(simulator.now_s(), 10.0);
    simulator.advance(f64::INFINITY).unwrap();
    simulator.advance_to_next().unwrap();
    simulator.advance_until_quiet().unwrap();
    assert_eq!(simulator.utc().to_string(), "2026-01-03T07:35:00Z");
}

#[test]
fn a_date_that_a_format_cannot_hold_is_an_error() {
    let mut simulator = Simulator::new(Satellite::AntelSat, Timestamp::MAX, 1).unwrap();
    assert!(matches!(
        simulator.advance(60.0),
        Err(Error::Payload {
            format: "antelsat-t2",
            ..
        })
    ));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_speed_of_the_clock_never_changes_the_timeline(
        satellite in select(Satellite::ALL),
        eighths in prop::collection::vec(0..400u16, 1..20),
    ) {
        let mut stepped = launch(satellite, []);
        eighths.iter().for_each(|&step| stepped.advance(f64::from(step) / 8.0).unwrap());
        let whole = run(satellite, [], stepped.now_s());
        prop_assert_eq!(stepped.timeline(), whole.timeline());
    }

    #[test]
    fn no_text_that_is_accepted_stops_a_satellite(
        texts in prop::collection::vec("(<SK>|<BT>|BT| = | \\| T=|[ -~]|[a-z0-9 ]{1,9}|\\PC){0,9}", 20),
    ) {
        for text in texts {
            let settings = [
                (Satellite::AntelSat, Setting::Message(text.clone())),
                (Satellite::SmartQsoIcd, Setting::Text(text.clone())),
                (Satellite::SmartQsoStensat, Setting::Text(format!("de SMARTQ-1: {text} 73!"))),
            ];
            for (satellite, setting) in settings {
                let mut simulator = launch(satellite, []);
                if simulator.set(setting).is_ok() {
                    prop_assert!(next(&mut simulator).decoded().format.starts_with(satellite.name()));
                }
            }
        }
    }

    #[test]
    fn any_frame_leaves_the_timeline_in_order(
        satellite in select(Satellite::ALL),
        header in select(vec!["N0CALL>CX1SAT:", "N0CALL>CQ,CX1SAT:", "N0CALL>CQ:<0xeb><0x90>"]),
        frames in prop::collection::vec((0..30usize, prop::collection::vec(any::<u8>(), 0..2100), 0.0..9.0), 1..6),
    ) {
        let mut simulator = launch(satellite, []);
        for (kept, rest, wait_s) in frames {
            let bytes: Vec<u8> = frame(header).into_iter().take(kept).chain(rest).collect();
            prop_assert!(!simulator.receive(&bytes).unwrap().outcome.is_empty());
            simulator.advance(wait_s).unwrap();
        }
        simulator.advance_until_quiet().unwrap();
        prop_assert!(simulator.timeline().is_sorted_by_key(|entry| entry.at_s));
    }
}
