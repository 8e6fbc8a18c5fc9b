use beaconscope_ax25::{MAX_FRAME_LEN, hdlc, nrzi, scrambler};
use beaconscope_modem::packet::Transmitter;
use beaconscope_modem::{Error, Event, Mode, Receiver, Settings};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{RATE_HZ, beacon, beacons, bursts, frames_of, hear, hear_bytes, through};
use crate::support::receive;

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_frame_survives_any_mode_at_any_rate(
        mode in proptest::sample::select(Mode::PACKET),
        rate_hz in prop_oneof![8_000..50_000u32, 50_000..=384_000u32],
        info in proptest::collection::vec(any::<u8>(), 0..256),
        inverted: bool,
    ) {
        let (sent, rate_hz) = ([beacon(&info)], rate_hz.max(mode.min_rate_hz()));
        let audio: Vec<f32> = bursts(mode, rate_hz, &sent).iter().map(|&x| if inverted { -x } else { x }).collect();
        let events = receive(&audio, rate_hz, Mode::ALL, 4096);
        prop_assert!(matches!(&events[..], [Event::Frame(frame)] if frame.bytes == sent[0] && frame.mode == mode), "{events:?}");
    }

    #[test]
    fn the_chunk_size_never_changes_the_result(mode in proptest::sample::select(Mode::PACKET), chunk in 1..5000usize) {
        let snr_db = 10.0 * (mode.baud().unwrap() as f32 / 500.0).log10();
        let audio = through(&bursts(mode, RATE_HZ, &beacons(2, chunk as u64)), |channel| channel.snr_db = Some(snr_db));
        let whole = receive(&audio, RATE_HZ, Mode::ALL, usize::MAX);
        prop_assert!(!whole.is_empty());
        prop_assert_eq!(receive(&audio, RATE_HZ, Mode::ALL, chunk), whole);
    }
}

#[test]
fn each_frame_of_an_unbroken_run_comes_within_200_ms_of_its_closing_flag_even_when_it_is_a_repeat()
{
    let mut sent = beacons(4, 5);
    sent.extend([beacon(b""), beacon(b""), beacon(b"")]);
    for &mode in Mode::PACKET {
        let transmitter = Transmitter::new(mode, RATE_HZ).unwrap();
        let (mut bits, mut closing_bits) = (Vec::new(), Vec::new());
        for (index, frame) in sent.iter().enumerate() {
            bits.extend(
                hdlc::encode(frame, if index == 0 { 20 } else { 0 }, 1)
                    .iter()
                    .map(|bit| bit.value),
            );
            closing_bits.push(bits.len());
        }
        let mut levels: Vec<bool> = nrzi::encode(bits).collect();
        if transmitter.scrambled {
            levels = scrambler::scramble(levels).collect();
        }
        let audio = [
            transmitter.modulate_levels(&levels),
            vec![0.0; RATE_HZ as usize],
        ]
        .concat();
        let mut receiver = Receiver::new(RATE_HZ, &Settings::default()).unwrap();
        let mut heard = Vec::new();
        for (index, chunk) in audio.chunks(128).enumerate() {
            heard.extend(
                frames_of(receiver.push(chunk))
                    .into_iter()
                    .map(|frame| (frame, (index + 1) * 128)),
            );
        }
        assert_eq!(
            heard
                .iter()
                .map(|(frame, _)| frame.bytes.clone())
                .collect::<Vec<_>>(),
            sent,
            "{mode}"
        );
        let samples_per_bit = f64::from(RATE_HZ) / transmitter.baud;
        for ((frame, shown_at), closing_bit) in heard.iter().zip(closing_bits) {
            let closed_at = closing_bit as f64 * samples_per_bit;
            assert!(
                (frame.end as f64 - closed_at).abs() < samples_per_bit / 2.0,
                "{mode}: {} for {closed_at}",
                frame.end
            );
            assert!(
                *shown_at as f64 - closed_at < 0.2 * f64::from(RATE_HZ),
                "{mode}"
            );
        }
    }
}

#[test]
fn the_longest_frame_is_heard_also_when_it_is_all_ones_or_all_zeros() {
    for &mode in Mode::PACKET {
        let sent = [0x00, 0xFF, 0x7E].map(|byte| beacon(&[byte; MAX_FRAME_LEN - 16]));
        assert!(
            hear_bytes(&bursts(mode, 22_050, &sent), 22_050, &[mode]) == sent,
            "{mode}"
        );
    }
}

#[test]
fn a_frame_with_the_shortest_preamble_and_tail_is_heard_in_audio_cut_to_it() {
    for &mode in Mode::PACKET {
        let mut transmitter = Transmitter::new(mode, RATE_HZ).unwrap();
        (transmitter.preamble_flags, transmitter.tail_flags) =
            (if transmitter.scrambled { 6 } else { 2 }, 1);
        for sent in beacons(5, 6).into_iter().chain([beacon(b"")]) {
            assert_eq!(
                hear_bytes(&transmitter.modulate(&sent), RATE_HZ, &[mode]),
                [sent],
                "{mode}"
            );
        }
    }
}

#[test]
fn the_level_and_an_offset_do_not_matter() {
    let sent = beacons(2, 7);
    for &mode in Mode::PACKET {
        for (gain, offset) in [(1e-4, 0.0), (3e4, 0.0), (0.05, 0.5)] {
            let audio: Vec<f32> = bursts(mode, RATE_HZ, &sent)
                .iter()
                .map(|x| x * gain + offset)
                .collect();
            assert_eq!(
                hear_bytes(&audio, RATE_HZ, &[mode]),
                sent,
                "{mode} at {gain}"
            );
        }
    }
}

#[test]
fn a_frame_with_no_addresses_is_delivered() {
    let sent = [(0..40).map(|n| n * 5 + 1).collect::<Vec<u8>>()];
    for &mode in Mode::PACKET {
        assert_eq!(
            hear(&bursts(mode, RATE_HZ, &sent), RATE_HZ, Mode::PACKET)[0].bytes,
            sent[0]
        );
    }
}

#[test]
fn a_sample_rate_that_is_too_low_is_named() {
    let receiver = Receiver::new(16_000, &Settings::default()).unwrap();
    assert_eq!(receiver.skipped_modes(), [Mode::Fsk9600]);
    let error = Receiver::new(16_000, &Settings::new(&[Mode::Fsk9600], true))
        .err()
        .unwrap();
    assert_eq!(
        error.to_string(),
        "fsk9600 needs a sample rate of at least 19200 Hz, and this audio has 16000 Hz"
    );
    assert_eq!(
        Receiver::new(2000, &Settings::default()).err(),
        Some(Error::SampleRate(2000))
    );
}
