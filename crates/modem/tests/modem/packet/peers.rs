//! Audio that other programs made or read, and real transmitters.

use std::f32::consts::TAU;

use beaconscope_ax25::{FrameView, hdlc, nrzi};
use beaconscope_modem::Mode;
use beaconscope_modem::packet::Transmitter;

use super::{RATE_HZ, beacon, beacons, hear, hear_bytes, through};
use crate::support::{convert, gen_packets, peer, recording, wav_file};

fn is_dire_wolfs_test_frame(frame: &[u8]) -> bool {
    FrameView::new(frame)
        .info()
        .starts_with(b",The quick brown fox jumps over the lazy dog!  ")
}

#[test]
fn dire_wolfs_rising_noise_gives_more_frames_than_dire_wolf_gets() {
    // Dire Wolf 1.6 reads 75 of the first and 68 of the second.
    for (options, least) in [("-n 100", 99), ("-n 100 -B 9600", 72)] {
        let Some(audio) = gen_packets(options) else {
            return;
        };
        let heard = hear_bytes(&audio, RATE_HZ, Mode::ALL);
        assert!(heard.iter().all(|frame| is_dire_wolfs_test_frame(frame)));
        assert!(heard.len() >= least, "{options}: {}", heard.len());
    }
}

#[test]
fn dire_wolfs_frames_are_heard_once_on_each_link() {
    for (options, link) in [
        ("-B 300", "afsk300"),
        ("-g -b 1200", "fsk1200/g3ruh"),
        ("-g -b 2400", "fsk2400"),
        ("-g -b 4800", "fsk4800"),
        ("-B 9600", "fsk9600"),
        ("-B 19200", "fsk19200"),
        ("-X 16", "afsk1200/fx25"),
        ("-X 64", "afsk1200/fx25"),
        ("-X 32 -B 9600", "fsk9600/fx25"),
    ] {
        let Some(audio) = gen_packets(options) else {
            return;
        };
        let heard = hear(&audio, RATE_HZ, Mode::ALL);
        assert_eq!(
            Vec::from_iter(heard.iter().map(|frame| frame.link.to_string())),
            [link; 4]
        );
        assert!(
            heard
                .iter()
                .all(|frame| is_dire_wolfs_test_frame(&frame.bytes))
        );
    }
}

#[test]
fn dire_wolf_reads_our_audio() {
    let sent = beacons(5, 1);
    for (link, options) in [
        ("afsk300", "-B 300"),
        ("afsk1200", "-B 1200"),
        ("fsk2400", "-B 2400 -g"),
        ("fsk4800", "-B 4800 -g"),
        ("fsk9600", "-B 9600"),
        ("fsk19200", "-B 19200"),
        ("afsk1200/fx25", "-B 1200"),
        ("fsk9600/fx25:parity=32", "-B 9600"),
    ] {
        let transmitter = Transmitter::for_link(link.parse().unwrap(), RATE_HZ).unwrap();
        let burst = |frame: &Vec<u8>| {
            let mut levels = transmitter.levels(frame);
            // Only its FX.25 decoder can mend this.
            levels[8 * transmitter.preamble_flags + 300] ^= link.contains("fx25");
            [transmitter.modulate_levels(&levels), vec![0.0; 4000]].concat()
        };
        let file = wav_file(&Vec::from_iter(sent.iter().flat_map(burst)), RATE_HZ);
        let arguments = [
            options.split(' ').collect(),
            vec![file.path().to_str().unwrap()],
        ]
        .concat();
        let Some(output) = peer("atest", &arguments, b"") else {
            return;
        };
        for frame in &sent {
            let text = FrameView::new(frame).info().trim_ascii_end();
            assert!(
                output.windows(text.len()).any(|window| window == text),
                "{link}"
            );
        }
    }
}

/// Square levels, which our modulator never makes, through sox's model of a coupling capacitor.
#[test]
fn plain_fsk_is_read_through_ac_coupling_and_a_drifting_offset() {
    let sent = beacons(6, 2);
    let levels = nrzi::encode(
        sent.iter()
            .flat_map(|frame| hdlc::encode(frame, 20, 3))
            .map(|bit| bit.value),
    );
    let square: Vec<u8> = levels
        .flat_map(|level| [if level { -0.2f32 } else { 0.2 }; 40])
        .flat_map(f32::to_le_bytes)
        .collect();
    for corner_hz in ["5", "30", "100"] {
        let arguments =
            format!("-t f32 -L -c 1 -r 48000 - -t f32 -L - highpass -1 {corner_hz} lowpass 3000");
        let Some(bytes) = peer("sox", &arguments.split(' ').collect::<Vec<_>>(), &square) else {
            return;
        };
        let coupled: Vec<f32> = bytes
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| f32::from_le_bytes(bytes))
            .collect();
        let noisy = through(&coupled, |channel| channel.snr_db = Some(12.0));
        let drift = |at: usize| 0.4 * (TAU * 0.5 * at as f32 / RATE_HZ as f32).sin();
        let audio: Vec<f32> = noisy
            .iter()
            .enumerate()
            .map(|(at, x)| x + drift(at))
            .collect();
        assert_eq!(
            hear_bytes(&audio, RATE_HZ, Mode::ALL),
            sent,
            "{corner_hz} Hz"
        );
    }
}

#[test]
fn plain_fsk_with_square_edges_is_not_taken_for_clicks() {
    let sent = [beacon(b""), beacon(&[0xFF; 40]), beacon(&[0x7E; 40])];
    for frame in sent.into_iter().chain(beacons(3, 3)) {
        let levels = nrzi::encode(hdlc::encode(&frame, 30, 1).iter().map(|bit| bit.value))
            .flat_map(|level| [if level { 0.5f32 } else { -0.5 }; 40])
            .collect::<Vec<_>>();
        assert_eq!(hear_bytes(&levels, RATE_HZ, Mode::ALL), [frame]);
    }
}

#[test]
fn ao27_is_measured_as_fast_with_a_low_space_tone() {
    let Some(path) = recording("packet/ao27.wav") else {
        return;
    };
    let Some(audio) = convert("wav", &std::fs::read(path).unwrap(), RATE_HZ) else {
        return;
    };
    let heard = hear(&audio, RATE_HZ, Mode::ALL);
    assert_eq!(heard.len(), 3);
    for frame in heard {
        assert!((1228.0..1245.0).contains(&frame.quality.baud), "{frame:?}");
        assert!(
            (2090.0..2130.0).contains(&frame.quality.space_hz.unwrap()),
            "{frame:?}"
        );
    }
}
