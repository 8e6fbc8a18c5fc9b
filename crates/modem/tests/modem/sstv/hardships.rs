//! Missed starts, mistuning, fades, lost samples and pictures that break off.

use beaconscope_modem::Channel;
use beaconscope_modem::sstv::{Event, Mode, Transmitter};

use super::{RATE_HZ, assert_psnr, events, pattern, reception, receptions, rows};
use crate::support::noisy;

const HEADER_S: f64 = 0.91;
const MARTIN_2_LINE_S: f64 = 0.226798;

fn send(mode: Mode) -> Vec<f32> {
    Transmitter::new(&pattern(mode), mode, RATE_HZ)
        .unwrap()
        .collect()
}

fn at(seconds: f64) -> usize {
    (seconds * f64::from(RATE_HZ)) as usize
}

/// Where a row of Martin 2 begins in its audio.
fn row_start(row: usize) -> usize {
    at(HEADER_S + row as f64 * MARTIN_2_LINE_S)
}

fn hiss(audio: &[f32], snr_db: f64) -> Vec<f32> {
    noisy(audio, RATE_HZ, snr_db, 1)
}

#[test]
fn line_timing_names_the_mode_when_the_start_was_missed() {
    for mode in Mode::all() {
        let (audio, sent) = (send(mode), pattern(mode));
        // The two starts are half of a Robot 36 group apart, so each of its colours comes first once.
        for start_s in [9.03, 9.18] {
            let heard = reception(&hiss(&audio[at(start_s)..at(24.0)], 25.0), RATE_HZ);
            let row_s = (mode.duration_s() - HEADER_S) / mode.height() as f64;
            assert!(
                heard.mode == mode && !heard.from_vis && heard.start_s < (2.0 * row_s).max(1.0),
                "{heard:?}"
            );
            let missed = ((start_s + heard.start_s - HEADER_S) / row_s).round() as usize;
            assert!(
                heard.rows + missed + 2 >= ((24.0 - HEADER_S) / row_s) as usize,
                "{heard:?}"
            );
            assert_psnr(
                rows(&sent, missed..missed + heard.rows - 2),
                rows(&heard.picture, 0..heard.rows - 2),
                25.0,
            );
        }
    }
}

#[test]
fn slant_and_mistuning_are_measured_and_corrected() {
    for (name, tone_error_hz, clock_error_percent) in [
        ("martin2", 240.0, 0.8),
        ("robot36", -240.0, -0.8),
        ("pd120", 45.0, -0.5),
        ("scottie2", -130.0, 0.3),
    ] {
        let mode: Mode = name.parse().unwrap();
        let mut channel = Channel::default();
        (channel.tone_error_hz, channel.clock_error_percent) = (tone_error_hz, clock_error_percent);
        let heard = reception(&channel.apply(&send(mode), RATE_HZ), RATE_HZ);
        assert!(heard.from_vis && heard.is_complete(), "{heard:?}");
        assert!(
            (heard.tuning_hz - tone_error_hz - 12.0 * clock_error_percent).abs() < 4.0,
            "{heard:?}"
        );
        assert!(
            (heard.clock_error_ppm + 1e4 * clock_error_percent).abs() < 100.0,
            "{heard:?}"
        );
        assert_psnr(pattern(mode).rgb(), heard.picture.rgb(), 30.0);
    }
}

#[test]
fn noise_blurs_but_does_not_break() {
    let audio = send(Mode::MARTIN_1);
    for (snr_db, least_db) in [(20.0, 28.0), (10.0, 24.0), (2.0, 19.0)] {
        let heard = reception(&hiss(&audio, snr_db), RATE_HZ);
        assert_psnr(pattern(Mode::MARTIN_1).rgb(), heard.picture.rgb(), least_db);
    }
}

#[test]
fn rows_after_a_fade_are_in_their_place() {
    for faded in [0..30, 80..150] {
        let mut audio = send(Mode::MARTIN_2);
        audio[row_start(faded.start)..row_start(faded.end)].fill(0.0);
        let heard = reception(&hiss(&audio, 25.0), RATE_HZ);
        let after = faded.end + 3..256;
        assert_psnr(
            rows(&pattern(Mode::MARTIN_2), after.clone()),
            rows(&heard.picture, after),
            28.0,
        );
    }
}

#[test]
fn rows_after_lost_samples_are_straight() {
    for lost_s in [0.002, 0.043, 0.1] {
        let mut audio = send(Mode::MARTIN_2);
        audio.drain(row_start(100) + 500..row_start(100) + 500 + at(lost_s));
        let (heard, sent) = (
            reception(&hiss(&audio, 25.0), RATE_HZ),
            pattern(Mode::MARTIN_2),
        );
        for unharmed in [0..100, 102..256] {
            assert_psnr(
                rows(&sent, unharmed.clone()),
                rows(&heard.picture, unharmed),
                28.0,
            );
        }
    }
}

#[test]
fn a_picture_that_breaks_off_is_kept() {
    let whole = send(Mode::MARTIN_2);
    let begun = &whole[..row_start(100)];
    let silence = vec![0.0; at(25.0)];
    for (after, pictures) in [
        (&[][..], 1),
        (&silence, 1),
        (&whole, 2),
        (&send(Mode::MARTIN_1)[at(5.0)..at(20.0)], 2),
    ] {
        let heard = receptions(&hiss(&[begun, after].concat(), 25.0), RATE_HZ);
        assert!(
            heard.len() == pictures && heard[0].rows == 100 && !heard[0].is_complete(),
            "{heard:?}"
        );
        assert_psnr(
            rows(&pattern(Mode::MARTIN_2), 0..100),
            rows(&heard[0].picture, 0..100),
            28.0,
        );
        assert!(
            rows(&heard[0].picture, 100..256)
                .iter()
                .all(|&level| level == 0)
        );
    }
}

#[test]
fn pictures_back_to_back_are_each_whole() {
    let audio = send("robot36".parse().unwrap()).repeat(2);
    let heard = receptions(&audio, RATE_HZ);
    assert!(
        heard.len() == 2
            && heard
                .iter()
                .all(|heard| heard.is_complete() && heard.from_vis),
        "{heard:?}"
    );
    assert!(
        (heard[1].start_s - 36.91).abs() < 0.02 && (heard[1].end_s - 73.82).abs() < 0.02,
        "{heard:?}"
    );
}

#[test]
fn rows_are_painted_as_they_come_however_the_audio_is_cut() {
    let audio = hiss(&send(Mode::MARTIN_2)[..row_start(40)], 25.0);
    let all = events(&audio, RATE_HZ, audio.len());
    let [Event::Started { mode, .. }, strips @ .., Event::Finished(_)] = &all[..] else {
        panic!("{all:?}")
    };
    assert_eq!((*mode, strips.len()), (Mode::MARTIN_2, 40));
    for (row, event) in strips.iter().enumerate() {
        let Event::Rows { first_row, strip } = event else {
            panic!("{event:?}")
        };
        assert_eq!(*first_row, row);
        assert_psnr(rows(&pattern(*mode), row..row + 1), strip.rgb(), 22.0);
    }
    for chunk in [1, 97, 5000] {
        assert_eq!(events(&audio, RATE_HZ, chunk), all);
    }
}

#[test]
fn a_long_fade_leaves_one_picture() {
    let mode: Mode = "pd120".parse().unwrap();
    let mut audio = send(mode);
    audio[at(40.0)..at(85.0)].fill(0.0);
    let heard = reception(&hiss(&audio, 20.0), RATE_HZ);
    assert!(heard.is_complete());
    assert_psnr(
        rows(&pattern(mode), 340..496),
        rows(&heard.picture, 340..496),
        25.0,
    );
}

#[test]
fn a_picture_joined_late_moves_down_when_its_end_is_heard() {
    let late = &send(Mode::MARTIN_2)[row_start(150) + 300..];
    let heard = reception(&hiss(&[late, &vec![0.0; at(3.0)]].concat(), 20.0), RATE_HZ);
    assert_eq!((heard.first_row, heard.rows), (151, 105));
    assert_psnr(
        rows(&pattern(Mode::MARTIN_2), 151..256),
        rows(&heard.picture, 151..256),
        25.0,
    );

    let fading = late
        .iter()
        .enumerate()
        .map(|(n, sample)| sample * (-(n as f32) / at(4.0) as f32).exp());
    let heard = reception(&hiss(&fading.collect::<Vec<_>>(), 20.0), RATE_HZ);
    assert_eq!(heard.first_row, 0);
}
