//! What is not Morse gives no text, what is not a picture gives no picture, and neither spoils the other.

use std::f64::consts::TAU;

use beaconscope_modem::sstv::{self, Picture};
use beaconscope_modem::{Event, Mode, packet};

use super::keyer::{groups, machine};
use super::{RATE_HZ, finished, texts};
use crate::support::{convert, noisy, peer, receive, tone};

#[track_caller]
fn assert_silent(audio: &[f32], rate_hz: u32) {
    for snr_db in [200.0, 10.0, -3.0] {
        let audio = noisy(audio, rate_hz, snr_db, 1);
        assert_eq!(
            receive(&audio, rate_hz, &[Mode::Cw, Mode::Sstv], 4096),
            [],
            "at {snr_db} dB"
        );
    }
}

/// Random frames, with pauses as uneven as those of a busy channel.
fn packets(mode: Mode, rate_hz: u32, count: usize) -> Vec<f32> {
    let (transmitter, mut random) = (
        packet::Transmitter::new(mode, rate_hz).unwrap(),
        fastrand::Rng::with_seed(1),
    );
    let burst = |_| {
        let frame: Vec<u8> = (0..random.usize(17..120)).map(|_| random.u8(..)).collect();
        [
            transmitter.modulate(&frame),
            vec![0.0; random.usize(..rate_hz as usize / 3)],
        ]
        .concat()
    };
    (0..count).flat_map(burst).collect()
}

#[test]
fn noise_and_silence() {
    assert_silent(&vec![0.0; 120 * RATE_HZ as usize], RATE_HZ);
}

#[test]
fn packets_of_each_mode() {
    for &mode in Mode::PACKET {
        assert_silent(&packets(mode, 48_000, 25), 48_000);
    }
}

/// Forty seconds of one beacon, whose bits give the same pattern in the spectrum each time.
fn repeated_beacon(mode: Mode, seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    let frame: Vec<u8> = (0..random.usize(20..80))
        .map(|_| random.u8(b' '..b'z'))
        .collect();
    let mut burst = packet::Transmitter::new(mode, 24_000)
        .unwrap()
        .modulate(&frame);
    burst.resize(burst.len() + 1200 * random.usize(..12), 0.0);
    noisy(&burst.repeat(40 * 24_000 / burst.len()), 24_000, 20.0, seed)
}

#[test]
fn one_beacon_over_and_over() {
    let mut phantoms = Vec::new();
    for mode in [Mode::Fsk1200, Mode::Fsk9600] {
        for seed in 0..12 {
            let events = receive(
                &repeated_beacon(mode, seed),
                24_000,
                &[mode, Mode::Cw],
                4096,
            );
            assert!(events.iter().any(|event| matches!(event, Event::Frame(_))));
            phantoms.extend(
                finished(events)
                    .into_iter()
                    .map(|morse| (mode, seed, morse.text)),
            );
        }
    }
    assert_eq!(phantoms, []);
}

#[test]
fn one_beacon_over_and_over_when_only_morse_is_listened_for() {
    for seed in 0..12 {
        let events = receive(
            &repeated_beacon(Mode::Fsk9600, seed),
            24_000,
            &[Mode::Cw],
            4096,
        );
        assert_eq!(events, [], "seed {seed}");
    }
}

#[test]
fn a_beacon_that_repeats_at_the_period_of_a_picture_line() {
    const MARTIN_1_LINE: usize = 10_715;
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let frame: Vec<u8> = (0..60).map(|_| random.u8(b' '..b'z')).collect();
        let mut burst = packet::Transmitter::new(Mode::Fsk4800, 24_000)
            .unwrap()
            .modulate(&frame);
        assert!(burst.len() < MARTIN_1_LINE);
        burst.resize(MARTIN_1_LINE, 0.0);
        let audio = noisy(&burst.repeat(12), 24_000, 25.0, seed);
        let events = receive(&audio, 24_000, &[Mode::Fsk4800, Mode::Sstv], 4096);
        let is_picture = |event: &Event| matches!(event, Event::Sstv(_));
        assert!(!events.iter().any(is_picture), "seed {seed}");
    }
}

#[test]
fn carriers_beeps_and_teleprinters() {
    let on = |condition| f64::from(u8::from(condition));
    let sounds: [&dyn Fn(f64) -> (f64, f64); 8] = [
        &|_| (1200.0, 1.0),
        &|time| (1900.0 + time, 0.4),
        &|time| (900.0, (TAU * time).sin() * (4.4 * time).sin()),
        &|time| (1650.0 + 1300.0 * time.sin(), 1.0),
        &|time| (425.0, on(time % 1.0 < 0.5)),
        &|time| (2048.0, on(time % 0.125 < 0.0625 && time % 1.0 < 0.5)),
        // These beeps have the very period and width of Robot 36's pulses.
        &|time| (1200.0, on(time % 0.15 < 0.009)),
        &|time| {
            (
                2125.0 + 170.0 * on(fastrand::Rng::with_seed((time * 45.45) as u64).bool()),
                1.0,
            )
        },
    ];
    for sound in sounds {
        assert_silent(&tone(30.0, RATE_HZ, sound), RATE_HZ);
    }
}

#[test]
fn tunes_with_long_and_short_notes() {
    for (seed, held) in [(1, 1.0), (2, 0.7), (3, 0.5)] {
        let (mut random, mut note, mut step) = (fastrand::Rng::with_seed(seed), 0.0..0.0, 3_usize);
        let tune = tone(60.0, RATE_HZ, |time| {
            if time >= note.end {
                note = time..time + 0.12 * f64::from(random.u8(1..=4));
                step = step.saturating_add_signed(random.isize(-2..=2)).min(7);
            }
            let sounding = time - note.start < held * (note.end - note.start);
            (
                523.0 * 2f64.powf([0.0, 2.0, 4.0, 5.0, 7.0, 9.0, 11.0, 12.0][step] / 12.0),
                f64::from(u8::from(sounding)),
            )
        });
        assert_silent(&tune, RATE_HZ);
    }
}

#[test]
fn speech() {
    let words = "Hello all stations, the satellite rises in the north west in about two minutes. \
        Please keep your calls short, and say your locator twice. Dah dit dah dit, dah dah dit dah.";
    for (voice, pitch) in [("en", "40"), ("en+f3", "70"), ("en+f5", "99")] {
        let wav = peer(
            "espeak-ng",
            &["--stdout", "-v", voice, "-p", pitch],
            words.as_bytes(),
        );
        let Some(audio) = wav.and_then(|wav| convert("wav", &wav, RATE_HZ)) else {
            return;
        };
        assert_silent(&audio.iter().map(|x| 4.0 * x).collect::<Vec<_>>(), RATE_HZ);
    }
}

#[test]
fn pictures_give_no_morse_even_when_only_morse_is_listened_for() {
    for mode in sstv::Mode::all().filter(|mode| mode.duration_s() < 120.0) {
        let audio: Vec<f32> = sstv::Transmitter::new(&Picture::test_card("N0CALL"), mode, RATE_HZ)
            .unwrap()
            .collect();
        for snr_db in [200.0, 5.0] {
            assert_eq!(
                texts(&noisy(&audio, RATE_HZ, snr_db, 1)),
                [""; 0],
                "{mode} at {snr_db} dB"
            );
        }
    }
}

#[test]
fn morse_gives_no_picture() {
    for hz in [1200.0, 1900.0] {
        assert_eq!(
            receive(
                &machine(40.0).key(&groups(15, 1), hz),
                RATE_HZ,
                &[Mode::Sstv],
                4096
            ),
            []
        );
    }
}

#[test]
fn morse_takes_nothing_from_the_packets_and_pictures_that_touch_it() {
    let card = sstv::Transmitter::new(&Picture::test_card(""), "robot36".parse().unwrap(), RATE_HZ);
    let picture: Vec<f32> = card.unwrap().collect();
    for hz in [600.0, 800.0, 1200.0, 1900.0] {
        let morse = |text| {
            let audio = machine(20.0).key(text, if text == "R" { 700.0 } else { hz });
            // This leaves 0.3 s of silence at either end.
            audio[RATE_HZ as usize..audio.len() - RATE_HZ as usize].to_vec()
        };
        let afsk = || packets(Mode::Afsk1200, RATE_HZ, 5);
        let audio = [
            afsk(),
            morse("CQ DE N0CALL"),
            picture.clone(),
            morse("73 DE N0CALL"),
            afsk(),
            morse("QRZ K"),
            afsk().repeat(2),
            morse("R"),
            picture[..5 * RATE_HZ as usize].to_vec(),
        ];
        let events = receive(
            &noisy(&audio.concat(), RATE_HZ, 25.0, 1),
            RATE_HZ,
            &[Mode::Cw, Mode::Sstv],
            4096,
        );
        let pictures = events.iter().filter(
            |event| matches!(event, Event::Sstv(sstv::Event::Finished(r)) if r.is_complete()),
        );
        assert_eq!(pictures.count(), 1);
        let heard: Vec<String> = finished(events)
            .into_iter()
            .map(|message| message.text)
            .collect();
        assert_eq!(
            heard,
            ["CQ DE N0CALL", "73 DE N0CALL", "QRZ K", "R"],
            "at {hz} Hz"
        );
    }
}

#[test]
fn keying_too_fast_for_its_strength_is_not_read() {
    let keyed = machine(55.0).key("CQ CQ DE N0CALL N0CALL K", 900.0);
    assert_eq!(
        texts(&noisy(&keyed, RATE_HZ, 10.0, 1)),
        ["CQ CQ DE N0CALL N0CALL K"]
    );
    for seed in 1..=4 {
        assert_eq!(texts(&noisy(&keyed, RATE_HZ, -5.0, seed)), [""; 0]);
    }
}
