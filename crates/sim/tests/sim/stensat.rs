//! The Stensat beacon's envelope and schedule.

use std::collections::BTreeSet;

use beaconscope_sim::{Forecast, ORBIT_S, PowerMode, Satellite, Setting};

use crate::support::*;

const STENSAT: Satellite = Satellite::SmartQsoStensat;

#[test]
fn the_beacon_is_the_documents_example() {
    let state = [
        Setting::Charge(78),
        Setting::Transponder(true),
        Setting::Forecast(Forecast::Good),
        Setting::Contacts(12),
    ];
    let beacon = &sent(&run(STENSAT, state, 0.0))[0];
    assert_eq!(
        beacon.line(),
        "SMARTQ-1>BEACON:de SMARTQ-1: I'm sunlit and feeling energetic-SOC 78%, transponder ACTIVE. 73! \
         | T=2026-01-02T07:35:00Z M=ACTIVE SOC=78 SUN=1 RF=1 PWR=GOOD QSO=12"
    );
    // 200 ms of flags before the frame and 50 ms after, give or take the stuffed bits.
    let flags_s = beacon.transmission.duration_s - (beacon.frame().len() + 2) as f64 * 8.0 / 1200.0;
    assert!((0.25..0.27).contains(&flags_s), "{flags_s}");
}

#[test]
fn the_period_follows_the_state_and_says_why() {
    use PowerMode::{Active, Idle, Safe};
    let cases = [
        (Active, 41, true, true, 60, "over 40%"),
        (Active, 40, true, true, 120, "from 20 to 40%"),
        (Idle, 20, true, false, 120, "from 20 to 40%"),
        (Idle, 19, true, false, 180, "under 20%"),
        (Safe, 100, true, false, 180, "SAFE"),
        (Active, 80, false, true, 60, "over 40%"),
        (Active, 80, false, false, 90, "adds 30 s"),
        (Idle, 34, false, false, 150, "adds 30 s"),
        (Idle, 5, false, false, 180, "cap"),
        (Safe, 50, false, false, 180, "cap"),
    ];
    for (mode, soc, sunlit, rf, seconds, why) in cases {
        let state = [
            Setting::Mode(mode),
            Setting::Charge(soc),
            Setting::Sunlit(sunlit),
            Setting::Transponder(rf),
        ];
        let beacons = sent(&run(STENSAT, state, 2.0 * f64::from(seconds)));
        assert_eq!(times(&beacons), [0, seconds, 2 * seconds].map(f64::from));
        let next = beacons[0].transmission.next.as_ref().unwrap();
        assert!(
            next.seconds == seconds && next.reason.contains(why),
            "{next:?}"
        );
    }
}

#[test]
fn a_change_of_mode_sends_at_once_or_after_the_debounce() {
    let mut simulator = run(STENSAT, [Setting::Orbit(false)], 25.0);
    simulator.set(Setting::Mode(PowerMode::Idle)).unwrap();
    assert_eq!(times(&sent(&simulator)), [0.0, 25.0]);
    for mode in [PowerMode::Active, PowerMode::Idle, PowerMode::Safe] {
        simulator.advance(2.0).unwrap();
        simulator.set(Setting::Mode(mode)).unwrap();
    }
    simulator.advance(20.0).unwrap();
    simulator.set(Setting::Mode(PowerMode::Safe)).unwrap();
    simulator.advance(170.0).unwrap();

    let beacons = sent(&simulator);
    assert_eq!(times(&beacons), [0.0, 25.0, 35.0, 215.0]);
    assert!(beacons[2].text().contains("M=SAFE"));
    assert!(
        beacons[2]
            .transmission
            .reason
            .as_ref()
            .unwrap()
            .contains("10 s had passed")
    );
}

#[test]
fn only_the_first_activation_of_the_transponder_sends_at_once() {
    let mut simulator = run(STENSAT, [Setting::Orbit(false)], 0.0);
    for on in [true, false, true] {
        simulator.advance(15.0).unwrap();
        simulator.set(Setting::Transponder(on)).unwrap();
    }
    simulator.advance(40.0).unwrap();
    assert_eq!(times(&sent(&simulator)), [0.0, 15.0, 75.0]);
}

#[test]
fn one_orbit_shows_every_period_and_template() {
    let beacons = sent(&run(STENSAT, [], ORBIT_S));
    let periods: BTreeSet<u16> = beacons
        .iter()
        .map(|beacon| beacon.transmission.next.as_ref().unwrap().seconds)
        .collect();
    assert_eq!(Vec::from_iter(periods), [60, 90, 120, 150, 180]);
    for words in [
        "feeling energetic",
        "Sunlit but conserving",
        "Coasting in eclipse",
        "Clouds ahead",
        "M=SAFE",
    ] {
        assert!(
            beacons.iter().any(|beacon| beacon.text().contains(words)),
            "{words}"
        );
    }
    let flat = beacons.iter().filter(|beacon| beacon.number("soc") < 40.0);
    assert!(flat.map(Sent::text).all(|text| text.contains("PWR=LOW")));
    for pair in beacons.windows(2) {
        let (gap_s, period_s) = (
            pair[1].at_s - pair[0].at_s,
            pair[0].transmission.next.as_ref().unwrap().seconds.into(),
        );
        let is_explained = pair[1].transmission.reason.is_some();
        assert!(
            gap_s == period_s || is_explained && (10.0..period_s).contains(&gap_s),
            "{pair:?}"
        );
    }
}
