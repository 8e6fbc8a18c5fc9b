//! Tones that slide, wander and chirp, as those of real satellites do.

use std::f64::consts::TAU;

use super::keyer::{groups, machine};
use super::{RATE_HZ, texts};
use crate::support::{noisy, tone};

/// `pitch` is given the time since the first mark began, and since the present one did.
#[track_caller]
fn assert_copied(pitch: impl Fn(f64, f64) -> f64) {
    let mut faults = Vec::new();
    for (seed, (wpm, snr_db)) in (0..).zip([
        (12.0, 15.0),
        (16.0, 5.0),
        (20.0, 10.0),
        (20.0, 30.0),
        (28.0, 10.0),
    ]) {
        let text = &groups(2, seed)[..if wpm < 15.0 { 8 } else { 11 }];
        let marks = machine(wpm).marks(text);
        let audio = machine(wpm).key_on(text, |time| {
            let latest = marks
                .iter()
                .rfind(|mark| mark.start <= time)
                .unwrap_or(&marks[0]);
            (
                pitch(
                    (time - marks[0].start).max(0.0),
                    (time - latest.start).max(0.0),
                ),
                1.0,
            )
        });
        let heard = texts(&noisy(&audio, RATE_HZ, snr_db, seed));
        if heard != [text] {
            faults.push(format!("{wpm} WPM at {snr_db} dB: {text} as {heard:?}"));
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn doppler_shift_of_up_to_200_hz_a_second() {
    assert_copied(|time, _| 2800.0 - 200.0 * time);
    assert_copied(|time, _| 500.0 + 110.0 * time);
    assert_copied(|time, _| 1600.0 - 900.0 * ((time - 4.0) / 4.5).tanh());
}

#[test]
fn a_listener_tuning_in() {
    assert_copied(|time, _| 800.0 + 160.0 * time.min(0.5));
    assert_copied(|time, _| 1100.0 - 200.0 * time.min(1.5));
}

#[test]
fn a_hand_on_the_dial() {
    assert_copied(|time, _| 800.0 + 50.0 * (TAU * 0.6 * time).sin());
    assert_copied(|time, _| 800.0 + 100.0 * (TAU * 0.25 * time).cos());
    assert_copied(|time, _| 700.0 + 30.0 * (2.1 * time).sin() + 20.0 * (6.3 * time).sin());
}

#[test]
fn a_chirp_at_the_start_of_each_mark() {
    assert_copied(|_, keyed| 900.0 - 100.0 * (-keyed / 0.015).exp());
    assert_copied(|_, keyed| 900.0 - 100.0 * (-keyed / 0.04).exp());
    assert_copied(|_, keyed| 900.0 + 100.0 * (-keyed / 0.1).exp());
    assert_copied(|time, keyed| 2000.0 - 60.0 * time - 120.0 * (-keyed / 0.03).exp());
}

#[test]
fn the_carrier_of_a_spinning_satellite_is_not_morse() {
    let mut phantoms = Vec::new();
    for (seed, spin_hz) in (0..).zip([0.7, 1.3, 2.1, 3.0, 4.4]) {
        let nulls = |time: f64| (TAU * spin_hz * time / 2.0).sin();
        let shapes: [&dyn Fn(f64) -> f64; 3] =
            [&nulls, &|time| 0.1 + 0.9 * nulls(time).powi(2), &|time| {
                0.6 * nulls(time) + 0.4 * nulls(0.37 * time)
            }];
        for (index, shape) in shapes.into_iter().enumerate() {
            for snr_db in [0.0, 10.0, 25.0] {
                let audio = tone(30.0, RATE_HZ, |time| (900.0 - time, shape(time)));
                let heard = texts(&noisy(&audio, RATE_HZ, snr_db, seed));
                phantoms.extend(heard.into_iter().map(|text| (spin_hz, index, snr_db, text)));
            }
        }
    }
    assert_eq!(phantoms, []);
}

#[test]
fn e_acute() {
    let sent = beaconscope_modem::cw::spell("é").unwrap();
    assert_eq!(
        (sent[0].text.as_str(), sent[0].code.as_str()),
        ("É", "..-..")
    );
    let keyed = beaconscope_modem::cw::Transmitter::new("Café 73", Default::default(), RATE_HZ);
    assert_eq!(texts(&keyed.unwrap().collect::<Vec<_>>()), ["CAFÉ 73"]);
}
