//! Weak, drifting, fading and uneven Morse.

use std::f64::consts::TAU;

use super::keyer::{Fist, groups, machine, mistakes};
use super::{RATE_HZ, messages, texts};
use crate::support::{convert, noisy, recording, tone};

const BEACON: &str = "CX1SAT REEEEIIIIIIISNNANNE";

/// The percentage of characters wrong in random groups, on four tones and seeds.
fn percent_wrong(fist: Fist, snr_db: f64, carrier: impl Fn(f64, f64) -> (f64, f64)) -> f64 {
    let (mut wrong, mut sent) = (0, 0);
    for (seed, hz) in (0..).zip([430.0, 811.0, 1290.0, 1777.0]) {
        let text = groups(10, seed);
        let audio = noisy(
            &fist.key_on(&text, |time| carrier(hz, time)),
            RATE_HZ,
            snr_db,
            seed,
        );
        let heard = texts(&audio);
        assert_eq!(heard.len(), 1, "{heard:?}");
        wrong += mistakes(&text, &heard[0]);
        sent += text.len();
    }
    100.0 * wrong as f64 / sent as f64
}

#[track_caller]
fn assert_copied(fist: Fist, snr_db: f64, carrier: impl Fn(f64, f64) -> (f64, f64)) {
    let percent = percent_wrong(fist, snr_db, carrier);
    assert!(percent <= 2.0, "{percent:.1}% wrong");
}

fn steady(hz: f64, _: f64) -> (f64, f64) {
    (hz, 1.0)
}

#[test]
fn weak_signals_at_each_speed() {
    assert_copied(machine(20.0), -7.0, steady);
    assert_copied(machine(10.0), -7.0, steady);
    assert_copied(machine(35.0), -2.0, steady);
}

#[test]
fn doppler_drift_either_way() {
    assert_copied(machine(20.0), -3.0, |hz, time| (hz + 20.0 * time, 1.0));
    assert_copied(machine(20.0), -3.0, |hz, time| {
        (hz + 1000.0 - 20.0 * time, 1.0)
    });
}

#[test]
fn retuning_by_small_and_large_steps() {
    // The steps fall wherever they will, in marks too.
    let steps_hz = [0.0, 40.0, 350.0, 200.0, 900.0, -100.0];
    assert_copied(machine(20.0), 3.0, |hz, time| {
        (hz + steps_hz[(time / 7.0) as usize % 6], 1.0)
    });
}

#[test]
fn fades_of_18_db() {
    assert_copied(machine(20.0), 15.0, |hz, time| {
        (hz, 10f64.powf(-0.45 * (1.0 + (TAU * 0.3 * time).sin())))
    });
}

#[test]
fn uneven_heavy_light_and_spaced_out_keying() {
    let even = machine(18.0);
    for fist in [
        Fist {
            unevenness: 0.13,
            ..even
        },
        Fist {
            weight: 0.4,
            ..even
        },
        Fist {
            weight: -0.35,
            ..even
        },
        Fist {
            word_gap: 5.0,
            ..even
        },
        Fist {
            letter_gap: 8.0,
            word_gap: 18.0,
            ..even
        },
    ] {
        assert_copied(fist, 5.0, steady);
    }
}

#[test]
fn the_ends_of_the_ranges_of_speed_and_tone() {
    for (wpm, hz, snr_db) in [
        (8.0, 300.0, 200.0),
        (8.0, 3000.0, 0.0),
        (40.0, 300.0, 3.0),
        (40.0, 3000.0, 200.0),
    ] {
        let heard = messages(&noisy(&machine(wpm).key(BEACON, hz), RATE_HZ, snr_db, 1));
        assert_eq!(heard.len(), 1, "{wpm} WPM at {hz} Hz");
        assert_eq!(heard[0].text, BEACON);
        assert!(
            (f64::from(heard[0].wpm) / wpm - 1.0).abs() < 0.03,
            "{heard:?}"
        );
        assert!((f64::from(heard[0].tone_hz) - hz).abs() < 3.0, "{heard:?}");
    }
}

#[test]
fn a_lone_r() {
    for (seed, (wpm, snr_db)) in (0..).zip([
        (8.0, -3.0),
        (12.0, 200.0),
        (20.0, -2.0),
        (20.0, 20.0),
        (35.0, 5.0),
    ]) {
        assert_eq!(
            texts(&noisy(&machine(wpm).key("R", 700.0), RATE_HZ, snr_db, seed)),
            ["R"],
            "{wpm} WPM"
        );
    }
}

#[test]
fn beside_a_louder_carrier() {
    let keyed = machine(20.0).key(BEACON, 700.0);
    let carrier = tone(30.0, RATE_HZ, |_| (1000.0, 4.0));
    let audio: Vec<f32> = keyed.iter().zip(carrier).map(|(a, b)| a + b).collect();
    assert_eq!(texts(&noisy(&audio, RATE_HZ, 3.0, 1)), [BEACON]);
}

#[test]
fn a_satellite_off_the_air() {
    let Some(audio) = recording("cw/satnogs-9284942.ogg")
        .and_then(|path| convert("ogg", &std::fs::read(path).unwrap(), RATE_HZ))
    else {
        return;
    };
    let heard = texts(&audio);
    // The satellite leaves no word gap after OF.
    let copies = heard
        .concat()
        .matches("TOKYO METROPOLITAN COLLEGE OFINDUSTRIAL TECHNOLOGY")
        .count();
    assert!(heard.len() == 1 && copies >= 2, "{heard:?}");
}
