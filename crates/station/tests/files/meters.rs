use std::f32::consts::TAU;

use beaconscope_station::{Diagnosis, Level, LiveDecoder, Overview, Spectrogram, picture};

use crate::support::*;

fn tone(hz: f32, level: f32, length: usize) -> Vec<f32> {
    (0..length)
        .map(|n| level * (TAU * hz * n as f32 / RATE_HZ as f32).sin())
        .collect()
}

#[test]
fn a_level_is_in_db_of_full_scale_without_dc() {
    let shifted: Vec<f32> = tone(1000.0, 0.1, 1200)
        .iter()
        .map(|sample| sample + 0.4)
        .collect();
    let level = Level::of(&shifted);
    assert!(
        (level.rms_db + 23.01).abs() < 0.05 && (level.peak_db + 6.02).abs() < 0.05,
        "{level:?}"
    );
    assert!(!level.clipped);
    assert!(Level::of(&tone(1000.0, 1.5, 1200)).clipped);
    assert_eq!(
        (Level::of(&[]).rms_db, Level::of(&[0.0; 9]).peak_db),
        (-120.0, -120.0)
    );
}

#[test]
fn silence_is_diagnosed() {
    let length = 4 * RATE_HZ as usize;
    let mut broken = audio_of(&frame(&format!("N0CALL>CQ:{}", "telemetry ".repeat(10))));
    let middle = broken.len() / 2;
    broken.drain(middle..middle + 200);
    let cases = [
        (vec![0.3; length], Some(Diagnosis::NoSignal)),
        (noise(length, 0.002, 1), Some(Diagnosis::TooQuiet)),
        (noise(length, 3.0, 1), Some(Diagnosis::Clipping)),
        (noise(length, 0.3, 1), Some(Diagnosis::OnlyNoise)),
        (broken.repeat(3), Some(Diagnosis::TonesButNoFrame)),
        ([audio_of(&hello()), vec![0.0; length]].concat(), None),
        (
            [audio_of(&hello()), vec![0.0; 6 * length]].concat(),
            Some(Diagnosis::NoSignal),
        ),
        (vec![0.0; 1000], None),
    ];
    for (audio, expected) in cases {
        let mut decoder = LiveDecoder::new(RATE_HZ, &afsk_only()).unwrap();
        audio
            .chunks(1000)
            .for_each(|chunk| drop(decoder.push(chunk)));
        assert_eq!(decoder.diagnosis(), expected);
    }
}

#[test]
fn a_tone_lights_its_own_column_however_the_audio_is_cut() {
    let audio = tone(2210.0, 0.3, RATE_HZ as usize);
    let whole = Spectrogram::new(RATE_HZ, 4000.0).push(&audio);
    assert_eq!(
        whole.data.len(),
        whole.bins * Spectrogram::ROWS_PER_SECOND as usize
    );
    let last = whole.data.rchunks(whole.bins).next().unwrap();
    let brightest = (0..whole.bins).max_by_key(|bin| last[*bin]).unwrap();
    assert!(
        ((brightest as f32 + 0.5) * 4000.0 / whole.bins as f32 - 2210.0).abs() < 16.0,
        "{brightest}"
    );
    assert_eq!(last[whole.bins / 4], 0);

    let mut spectrogram = Spectrogram::new(RATE_HZ, 4000.0);
    let pieces: Vec<u8> = audio
        .chunks(77)
        .flat_map(|chunk| spectrogram.push(chunk).data)
        .collect();
    assert_eq!(pieces, whole.data);
    assert_eq!(
        Spectrogram::new(8000, 12_000.0).push(&audio).span_hz,
        4000.0
    );
}

#[test]
fn an_overview_keeps_a_peak_in_its_place() {
    let mut audio = vec![0.1; 100_000];
    audio[75_500] = -0.9;
    let mut overview = Overview::new(10);
    audio.chunks(333).for_each(|chunk| overview.push(chunk));
    assert_eq!(
        overview.peaks(),
        [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.9, 0.1, 0.1]
    );
}

#[test]
fn a_partial_picture_is_black_where_it_is_missing() {
    let rgb = picture::decode_png(&picture::encode_png(2, 2, &[1, 2, 3, 4, 5, 6])).unwrap();
    assert_eq!((rgb.width, rgb.height), (2, 2));
    assert_eq!(rgb.pixels, [1, 2, 3, 4, 5, 6, 0, 0, 0, 0, 0, 0]);
}
