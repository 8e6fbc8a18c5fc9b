//! Timelines and the demo pass as sound.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

use beaconscope_sim::{Satellite, Setting, Sound, demo_pass, demo_picture};
use beaconscope_station::Content;
use beaconscope_telemetry::Library;

use crate::support::*;

fn sound(longest_pause_s: Option<f64>, snr_db: Option<f32>) -> Sound {
    let mut sound = Sound::default();
    (sound.longest_pause_s, sound.snr_db) = (longest_pause_s, snr_db);
    sound
}

#[test]
fn dire_wolf_hears_every_frame_of_every_satellite() {
    for &satellite in Satellite::ALL {
        let simulator = run(
            satellite,
            [],
            if satellite == Satellite::GeneSat1 {
                30.0
            } else {
                100.0
            },
        );
        let packets = sent(&simulator)
            .into_iter()
            .filter(|sent| !sent.transmission.title.ends_with("-mode beacon"));
        let frames: Vec<Vec<u8>> = packets.map(|sent| sent.frame().to_vec()).collect();
        assert!(frames.len() >= 3);
        if let Some(heard) = dire_wolf(
            sound(Some(0.0), Some(20.0))
                .render(simulator.timeline())
                .unwrap(),
        ) {
            assert_eq!(heard, frames, "{satellite:?}");
        }
    }
}

#[test]
fn pauses_are_kept_or_cut_and_the_length_is_known_beforehand() {
    let simulator = run(Satellite::SmartQsoStensat, [Setting::Orbit(false)], 120.0);
    let beacons = sent(&simulator);
    let on_air_s: f64 = beacons
        .iter()
        .map(|beacon| beacon.transmission.duration_s)
        .sum();
    for (longest_pause_s, expected_s) in [(None, beacons[2].end_s()), (Some(2.0), on_air_s + 4.0)] {
        let audio = sound(longest_pause_s, None)
            .render(simulator.timeline())
            .unwrap();
        assert!((audio.duration_s() - expected_s - 0.6).abs() < 0.001);
        assert_eq!(audio.sample_count(), audio.flatten().count() as u64);
    }
    assert_eq!(Sound::default().render(&[]).unwrap().count(), 0);
    assert!(demo_pass(start(), 1, 7999).is_err());
}

#[test]
fn the_noise_is_as_strong_as_is_asked() {
    let simulator = run(Satellite::GeneSat1, [], 10.0);
    for snr_db in [0.0, 20.0] {
        let samples: Vec<f32> = sound(None, Some(snr_db))
            .render(simulator.timeline())
            .unwrap()
            .flatten()
            .collect();
        let during = |from_s: f64, to_s: f64| {
            &samples[(from_s * 22_050.0) as usize..(to_s * 22_050.0) as usize]
        };
        let power = |part: &[f32]| {
            part.iter()
                .map(|&sample| f64::from(sample).powi(2))
                .sum::<f64>()
                / part.len() as f64
        };
        let pause = during(1.5, 5.0);
        let bursts = [0.0, 5.0, 10.0].map(|at_s| power(during(at_s + 0.35, at_s + 1.05)));
        let signal = bursts.iter().sum::<f64>() / 3.0 - power(pause);
        let density_at = |hz: f64| {
            let turned = |part: fn(f64) -> f64| {
                (0..)
                    .zip(pause)
                    .map(|(at, &x)| f64::from(x) * part(TAU * hz * f64::from(at) / 22_050.0))
                    .sum::<f64>()
            };
            2.0 * (turned(f64::sin).powi(2) + turned(f64::cos).powi(2))
                / pause.len() as f64
                / 22_050.0
        };
        let noise = 2500.0
            * (0..200)
                .map(|step| density_at(1200.0 + 5.0 * f64::from(step)))
                .sum::<f64>()
            / 200.0;
        let measured_db = 10.0 * (signal / noise).log10();
        assert!(
            (measured_db - f64::from(snr_db)).abs() < 1.0,
            "{measured_db}"
        );
    }
}

#[test]
fn the_demo_pass_carries_every_mission_with_values_that_move() {
    let records = hear(demo_pass(start(), 7, 22_050).unwrap());
    assert!(records[0].end_s.unwrap() < 2.0);
    assert!(records.iter().all(|record| !record.is_repaired()));

    let (mut values, mut early) = (BTreeMap::<_, Vec<f64>>::new(), BTreeSet::new());
    for record in &records {
        let [decoded] = &record.describe(&Library::new()).telemetry[..] else {
            panic!("{record:?}")
        };
        assert!(
            decoded.error.is_none() && decoded.fields.iter().all(|field| field.warning.is_none()),
            "{decoded:?}"
        );
        if record.end_s.unwrap() < 7.0 {
            early.insert(decoded.satellite.clone());
        }
        for field in &decoded.fields {
            values
                .entry(format!("{} {}", decoded.format, field.name()))
                .or_default()
                .extend(field.number());
        }
    }
    assert_eq!(early.len(), 3, "{early:?}");
    assert!(values.contains_key("antelsat-cw-safe battery_voltage"));
    assert!(
        values["genesat-1 well_number"]
            .iter()
            .zip(0..)
            .all(|(&well, step)| well == f64::from(step))
    );
    let swings = [
        ("smart-qso-stensat soc", 60.0),
        ("smart-qso-icd bv", 1.0),
        ("smart-qso-icd bi", 500.0),
        ("genesat-1 solar1_i", 300.0),
        ("genesat-1 temp1", 20.0),
        ("antelsat-t1 batt_pair_1_voltage", 300.0),
        ("antelsat-t3 position_x", 10_000.0),
    ];
    for (name, least) in swings {
        let (low, high) = values[name]
            .iter()
            .fold((f64::MAX, f64::MIN), |(low, high), &x| {
                (low.min(x), high.max(x))
            });
        assert!(
            values[name].len() >= 10 && high - low >= least,
            "{name}: {:?}",
            values[name]
        );
    }
    if let Some(heard) = dire_wolf(demo_pass(start(), 7, 22_050).unwrap()) {
        assert_eq!(
            heard,
            records
                .iter()
                .filter_map(|record| record.frame_bytes())
                .collect::<Vec<_>>()
        );
    }
}

#[test]
fn the_demo_is_noisy_and_repeats_only_with_its_seed() {
    let opening = |seed| demo_pass(start(), seed, 8000).unwrap().next().unwrap();
    assert!(opening(1).iter().any(|sample| sample.abs() > 0.01));
    assert!(opening(1) == opening(1) && opening(1) != opening(2));
}

#[test]
fn the_demo_picture_arrives_whole() {
    let records = hear(demo_picture(3, 11_025).unwrap());
    let [Content::Morse(morse), Content::Picture(picture)] = &records
        .into_iter()
        .map(|record| record.content)
        .collect::<Vec<_>>()[..]
    else {
        panic!("an R and a picture");
    };
    assert_eq!((&*morse.text, picture.lines), ("R", picture.height));
}
