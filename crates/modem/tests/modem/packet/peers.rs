//! Audio that other programs made or read, and real transmitters.

use std::f32::consts::TAU;

use beaconscope_ax25::{FrameView, hdlc, nrzi};
use beaconscope_modem::Mode;

use super::{RATE_HZ, beacon, beacons, bursts, hear, hear_bytes, through};
use crate::support::{convert, peer, recording};

/// What Dire Wolf's generator makes with these options.
fn gen_packets(options: &str) -> Option<Vec<f32>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let arguments = [
        options.split(' ').collect(),
        vec!["-r", "48000", "-o", file.path().to_str().unwrap()],
    ]
    .concat();
    peer("gen_packets", &arguments, b"")?;
    convert("wav", &std::fs::read(file).unwrap(), RATE_HZ)
}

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
fn dire_wolfs_scrambled_fsk_is_read_at_each_speed() {
    for (options, mode) in [
        ("-g -b 1200", Mode::Fsk1200),
        ("-g -b 4800", Mode::Fsk4800),
        ("-B 9600", Mode::Fsk9600),
    ] {
        let Some(audio) = gen_packets(options) else {
            return;
        };
        let heard = hear(&audio, RATE_HZ, Mode::ALL);
        assert_eq!(heard.len(), 4, "{mode}");
        assert!(
            heard
                .iter()
                .all(|frame| frame.mode == mode && is_dire_wolfs_test_frame(&frame.bytes))
        );
    }
}

#[test]
fn dire_wolf_reads_our_audio() {
    let sent = beacons(5, 1);
    for (mode, options) in [
        (Mode::Afsk1200, "-B 1200"),
        (Mode::Fsk4800, "-B 4800 -g"),
        (Mode::Fsk9600, "-B 9600"),
    ] {
        let file = tempfile::NamedTempFile::new().unwrap();
        let spec = hound::WavSpec {
            channels: 1,
            sample_rate: RATE_HZ,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        let mut writer = hound::WavWriter::create(&file, spec).unwrap();
        bursts(mode, RATE_HZ, &sent)
            .iter()
            .for_each(|x| writer.write_sample((x * 32767.0) as i16).unwrap());
        writer.finalize().unwrap();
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
                "{mode}"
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
