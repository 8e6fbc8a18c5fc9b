//! Seeded counts of frames at the edge of what can be heard, so that the gain cannot slip away.

use std::f32::consts::TAU;

use beaconscope_modem::{Mode, Receiver, Settings};
use num_complex::Complex32;

use super::{RATE_HZ, beacons, bursts, frames_of, hear_bytes, through};
use crate::support::gaussian;

const FRAMES: usize = 30;

/// A link through an FM receiver's filter and discriminator. A swing of 0.5 gives `deviation_hz`.
fn fm(audio: &[f32], deviation_hz: f32, cnr_db: f32, width_hz: f32) -> Vec<f32> {
    let rate = RATE_HZ as f32;
    let mut random = fastrand::Rng::with_seed(9);
    let sigma = (rate / width_hz / 10f32.powf(cnr_db / 10.0) / 2.0).sqrt();
    let mut phase = 0.0;
    let radio: Vec<Complex32> = (audio.iter())
        .map(|sample| {
            phase = (phase + TAU * 2.0 * sample * deviation_hz / rate) % TAU;
            Complex32::cis(phase)
                + Complex32::new(gaussian(&mut random) as f32, gaussian(&mut random) as f32) * sigma
        })
        .collect();
    let tap = |n: f32| {
        (TAU / 2.0 * width_hz / rate * n).sin() / n * (0.54 + 0.46 * (TAU * n / 32.0).cos())
    };
    let taps: Vec<f32> = (0..32).map(|n| tap(n as f32 - 15.5)).collect();
    let filtered: Vec<Complex32> = radio
        .windows(32)
        .map(|window| window.iter().zip(&taps).map(|(z, tap)| z * tap).sum())
        .collect();
    filtered
        .windows(2)
        .map(|pair| (pair[1] * pair[0].conj()).arg() / 4.0)
        .collect()
}

#[track_caller]
fn assert_hears(least: usize, mode: Mode, spoil: impl FnOnce(&[f32]) -> Vec<f32>) {
    let sent = beacons(FRAMES, 1);
    let heard = hear_bytes(&spoil(&bursts(mode, RATE_HZ, &sent)), RATE_HZ, &[mode]);
    assert!(
        heard.iter().all(|frame| sent.contains(frame)),
        "a wrong frame"
    );
    assert!(heard.len() >= least, "{mode}: {} of {FRAMES}", heard.len());
}

#[test]
fn afsk_in_white_noise() {
    assert_hears(23, Mode::Afsk1200, |audio| {
        through(audio, |channel| channel.snr_db = Some(2.8))
    });
}

#[test]
fn afsk_with_its_clock_tones_and_tilt_all_wrong() {
    for sign in [-1.0, 1.0] {
        assert_hears(25, Mode::Afsk1200, |audio| {
            through(audio, |channel| {
                channel.snr_db = Some(5.5);
                channel.clock_error_percent = 4.0 * sign;
                // A fast clock raises the tones too: this leaves them about 50 Hz off.
                channel.tone_error_hz = -20.0 * sign;
                channel.tilt_db = 6.0 * sign;
            })
        });
    }
}

#[test]
fn afsk_among_fm_clicks() {
    assert_hears(27, Mode::Afsk1200, |audio| fm(audio, 3000.0, 3.3, 12_500.0));
}

#[test]
fn g3ruh_among_fm_clicks() {
    assert_hears(27, Mode::Fsk9600, |audio| fm(audio, 4200.0, 6.0, 16_000.0));
}

#[test]
fn slow_fsk_among_fm_clicks() {
    assert_hears(21, Mode::Fsk1200, |audio| fm(audio, 4200.0, 2.5, 12_500.0));
}

#[test]
fn direct_fsk_in_white_noise() {
    for (mode, snr_db) in [
        (Mode::Fsk1200, 3.5),
        (Mode::Fsk4800, 9.5),
        (Mode::Fsk9600, 12.5),
    ] {
        assert_hears(23, mode, |audio| {
            through(audio, |channel| channel.snr_db = Some(snr_db))
        });
    }
}

#[test]
fn repair_finds_more_frames_marks_them_and_can_be_turned_off() {
    let audio = through(
        &bursts(Mode::Afsk1200, RATE_HZ, &beacons(FRAMES, 2)),
        |channel| channel.snr_db = Some(2.8),
    );
    let [plain, mended] = [false, true].map(|repair| {
        let mut receiver =
            Receiver::new(RATE_HZ, &Settings::new(&[Mode::Afsk1200], repair)).unwrap();
        frames_of([receiver.push(&audio), receiver.finish()].concat())
    });
    assert!(plain.iter().all(|frame| frame.repaired_bits == 0));
    assert!(
        mended.len() >= plain.len() + 5,
        "{} and {}",
        plain.len(),
        mended.len()
    );
    let is_new = |bytes: &Vec<u8>| plain.iter().all(|frame| frame.bytes != *bytes);
    assert!(
        mended
            .iter()
            .filter(|frame| is_new(&frame.bytes))
            .all(|frame| frame.repaired_bits > 0)
    );
}

#[test]
fn fm_hiss_gives_no_frame_and_no_missed_burst() {
    let hiss = fm(&vec![0.0; 30 * RATE_HZ as usize], 0.0, -30.0, 12_500.0);
    assert_eq!(
        crate::support::receive(&hiss, RATE_HZ, Mode::PACKET, 4096),
        []
    );
}
