//! What is said of audio that gives nothing.

use std::f32::consts::TAU;

use beaconscope_station::modem::packet::Transmitter;
use beaconscope_station::modem::{Mode, Settings};
use beaconscope_station::telemetry::Library;
use beaconscope_station::{Diagnosis, FileDecoder, FileOptions, Finding, Source, wav};

use crate::support::*;

fn finding(file: Vec<u8>, settings: Settings, tone_hz: Option<f32>) -> Finding {
    let mut decoder = FileDecoder::open(
        Source::bytes(file),
        &FileOptions {
            settings,
            start: None,
        },
    )
    .unwrap();
    decoder.pin_cw_tone(tone_hz);
    while decoder.step(&Library::new()).unwrap().is_some() {}
    decoder.finding().unwrap()
}

fn of_audio(audio: &[f32]) -> Finding {
    finding(wav::encode(audio, RATE_HZ), Settings::default(), None)
}

#[test]
fn a_silent_file_gets_no_advice_on_cables() {
    let found = of_audio(&[0.0; 12_000]);
    assert_eq!(found.title, "No signal: the recording is silent");
    assert!(!found.advice.contains("cable"));
}

#[test]
fn the_users_own_choices_are_mentioned() {
    let hiss = || wav::encode(&noise(12_000, 0.2, 1), RATE_HZ);
    assert_says(
        &finding(hiss(), Settings::new(&[Mode::Fsk4800], true), None).advice,
        "set to FSK 4800 only",
    );
    assert_says(
        &finding(hiss(), Settings::default(), Some(700.0)).advice,
        "700 Hz",
    );
    assert!(
        !finding(hiss(), Settings::default(), None)
            .advice
            .contains("only")
    );
}

#[test]
fn a_sync_word_with_nothing_good_after_it_is_said() {
    let transmitter = Transmitter::for_link("fsk1200/ax100".parse().unwrap(), RATE_HZ).unwrap();
    let mut levels = transmitter.levels(&[0x5a; 100]);
    let length = levels.len();
    levels[length - 700..]
        .iter_mut()
        .step_by(7)
        .for_each(|level| *level ^= true);
    let audio = [transmitter.modulate_levels(&levels), vec![0.0; 24_000]].concat();
    assert_says(&of_audio(&audio).title, "Sync found at about 1200 baud");
}

#[test]
fn a_picture_mode_that_we_lack_is_named_even_when_it_clips() {
    // VIS 68, low bit first, between a start bit and its parity and stop bits.
    let code = [1200, 1300, 1300, 1100, 1300, 1300, 1300, 1100, 1300, 1200].map(|hz| (hz, 30));
    let tones = [(1900, 300), (1200, 10), (1900, 300)]
        .into_iter()
        .chain(code)
        .chain([(1700, 1000)]);
    let mut phase = 0.0;
    let pitches = tones.flat_map(|(hz, ms)| vec![hz as f32; ms * RATE_HZ as usize / 1000]);
    let loud = pitches.map(|hz| {
        phase = (phase + hz / RATE_HZ as f32).fract();
        1.5 * (TAU * phase).sin()
    });
    assert_says(
        &of_audio(&loud.collect::<Vec<_>>()).title,
        "AVT 90 (VIS 68)",
    );
}

#[test]
fn a_voice_with_an_echo_in_the_other_channel_is_not_iq() {
    let voice = |n: usize| {
        let time = n as f32 / RATE_HZ as f32;
        let turns = 140.0 * time + 4.0 * (5.0 * time).sin();
        let harmonics = (1..8).map(|k| (TAU * k as f32 * turns).sin() / k as f32);
        0.2 * harmonics.sum::<f32>() * (9.0 * time).sin().max(0.0)
    };
    for delay in [40, 300, 1500] {
        let both: Vec<f32> = (0..48_000)
            .flat_map(|n| [voice(n + delay), voice(n)])
            .collect();
        let file = [
            wav::header_with_channels(48_000, RATE_HZ, 2),
            wav::pcm16(&both),
        ]
        .concat();
        assert_ne!(
            finding(file, afsk_only(), None).diagnosis,
            Diagnosis::LikelyIq,
            "{delay}"
        );
    }
}
