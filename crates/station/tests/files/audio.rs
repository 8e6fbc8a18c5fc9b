//! Channels, clips, live input and gaps.

use beaconscope_station::modem::{Mode, Settings};
use beaconscope_station::{Diagnosis, Event, LiveDecoder, Record, Source, read_clip, wav};

use crate::support::*;

fn interleaved(channels: &[&[f32]]) -> Vec<u8> {
    let length = channels.iter().map(|channel| channel.len()).max().unwrap();
    let frame = |at| {
        channels
            .iter()
            .map(move |channel| channel.get(at).copied().unwrap_or(0.0))
    };
    let samples: Vec<f32> = (0..length).flat_map(frame).collect();
    [
        wav::header_with_channels(length as u64, RATE_HZ, channels.len() as u16),
        wav::pcm16(&samples),
    ]
    .concat()
}

fn plus(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

fn records(events: Vec<Event>) -> Vec<Record> {
    let record = |event| {
        if let Event::Record(record) = event {
            Some(record)
        } else {
            None
        }
    };
    events.into_iter().filter_map(record).collect()
}

#[test]
fn a_frame_is_heard_once_whichever_channels_have_it() {
    let signal = audio_of(&hello());
    let inverted: Vec<f32> = signal.iter().map(|sample| -sample).collect();
    let [loud, faint, other] =
        [(0.9, 1), (0.05, 2), (0.05, 3)].map(|(level, seed)| noise(signal.len(), level, seed));
    let layouts: [&[&[f32]]; 6] = [
        &[&signal, &signal],
        &[&signal, &inverted],
        &[&[], &signal],
        &[&loud, &signal],
        &[&plus(&signal, &faint), &plus(&inverted, &other)],
        &[&[], &faint, &[], &[], &[], &signal, &[], &inverted],
    ];
    for (index, layout) in layouts.iter().enumerate() {
        assert_eq!(
            decode(interleaved(layout)).frames(),
            [hello()],
            "layout {index}"
        );
    }
}

#[test]
fn two_radios_are_both_heard_with_their_own_offsets() {
    let (first, second) = (audio_of(&hello()), frame("OTHER>CQ:later"));
    // The right channel is a copy of the left until it has something of its own.
    let right = [
        first.clone(),
        vec![0.0; 5 * RATE_HZ as usize],
        audio_of(&second),
    ]
    .concat();
    let decoded = decode(interleaved(&[&first, &right]));
    assert_eq!(decoded.frames(), [hello(), second]);
    let apart_s = decoded.records[1].offset_s.unwrap() - decoded.records[0].offset_s.unwrap();
    assert!(
        (apart_s - 5.0 - first.len() as f64 / f64::from(RATE_HZ)).abs() < 0.01,
        "{apart_s}"
    );
}

#[test]
fn a_repeated_frame_is_no_duplicate() {
    let twice = audio_of(&hello()).repeat(2);
    let noisy = plus(&twice, &noise(twice.len(), 0.05, 1));
    assert_eq!(
        decode(interleaved(&[&twice, &noisy])).frames(),
        [hello(), hello()]
    );
}

#[test]
fn an_iq_recording_is_demodulated_as_fm_or_pointed_out() {
    let mut phase = 0.0;
    let (i, q): (Vec<f32>, Vec<f32>) = (audio_of(&hello()).iter())
        .map(|sample| {
            phase += std::f32::consts::TAU * (500.0 + 6000.0 * sample) / RATE_HZ as f32;
            (0.5 * phase.cos(), 0.5 * phase.sin())
        })
        .unzip();
    assert_eq!(decode(interleaved(&[&i, &q])).frames(), [hello()]);
    assert_eq!(decode(interleaved(&[&q, &i])).frames(), [hello()]);
    let hiss = noise(i.len(), 0.2, 1);
    assert_eq!(
        decode(interleaved(&[&hiss, &noise(i.len(), 0.2, 2)])).diagnosis,
        Some(Diagnosis::LikelyIq)
    );
    assert_eq!(
        decode(interleaved(&[&hiss, &hiss])).diagnosis,
        Some(Diagnosis::OnlyNoise)
    );
    assert_eq!(
        decode(interleaved(&[&audio_of(&hello()), &hiss])).diagnosis,
        None
    );
}

#[test]
fn a_clip_is_the_samples_at_its_place_even_in_opposite_phase() {
    let ramp: Vec<f32> = (0..30_000).map(|n| n as f32 / 32_768.0).collect();
    let inverted: Vec<f32> = ramp.iter().map(|sample| -sample).collect();
    for file in [interleaved(&[&ramp]), interleaved(&[&ramp, &inverted])] {
        let (clip, rate_hz) = read_clip(Source::bytes(file.clone()), 1.0, 2.0).unwrap();
        assert_eq!((&clip[..], rate_hz), (&ramp[12_000..24_000], RATE_HZ));
        assert_eq!(
            read_clip(Source::bytes(file), 9.0, 10.0).unwrap().0,
            [0f32; 0]
        );
    }
}

#[test]
fn live_frames_take_their_time_from_the_audio_clock_across_gaps() {
    let audio = audio_of(&hello());
    for gap_s in [1, 7200] {
        let mut decoder = LiveDecoder::new(RATE_HZ, &afsk_only()).unwrap();
        decoder.set_start("2023-05-03T07:00:00Z".parse().unwrap());
        let mut events = decoder.push(&audio);
        let before_gap_s = decoder.position_s();
        events.extend(decoder.skip(gap_s * u64::from(RATE_HZ)));
        assert!(events.contains(&Event::Gap {
            offset_s: before_gap_s,
            length_s: gap_s as f64
        }));
        events.extend(audio.chunks(128).flat_map(|chunk| decoder.push(chunk)));
        let times: Vec<_> = records(events)
            .iter()
            .map(|record| record.time.unwrap().as_millisecond() - 1_683_097_200_000)
            .collect();
        // After the silence and all but the last of the preamble's 38 flags.
        assert!((times[0] - 497).abs() <= 3, "{times:?}");
        let apart_ms = (gap_s as f64 + before_gap_s) * 1000.0;
        assert!(
            ((times[1] - times[0]) as f64 - apart_ms).abs() <= 2.0,
            "{times:?}"
        );
    }
}

#[test]
fn a_rate_too_low_for_a_mode_is_said() {
    let notes = LiveDecoder::new(11_025, &Settings::default())
        .unwrap()
        .notes();
    assert_says(&notes[0], "too low for FSK 9600");
    assert_eq!(
        LiveDecoder::new(48_000, &Settings::default())
            .unwrap()
            .notes(),
        [""; 0]
    );
    let refusal = LiveDecoder::new(11_025, &Settings::new(&[Mode::Fsk9600], true))
        .err()
        .unwrap();
    assert_says(&refusal.to_string(), "19200 Hz");
}

#[test]
fn live_channels_in_opposite_phase_do_not_cancel() {
    let left = audio_of(&hello());
    let right: Vec<f32> = left.iter().map(|sample| -sample).collect();
    let mut mixer = beaconscope_station::Mixer::default();
    let chunks = left.chunks(128).zip(right.chunks(128));
    let mixed: Vec<f32> = chunks.flat_map(|(a, b)| mixer.mix(&[a, b])).collect();
    assert_eq!(mixed, left);
}
