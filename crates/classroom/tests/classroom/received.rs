use std::io::Write;
use std::path::Path;

use beaconscope_classroom::scene::eye_diagram;
use beaconscope_classroom::{Diagnosis, Outcome, link};
use beaconscope_modem::Channel;
use beaconscope_modem::packet::{Transmitter, inspect};

use super::*;
use Layer::*;

fn check_received(subject: Subject) {
    let session = open(subject);
    assert!(session.trace().is_recorded());
    assert_eq!(session.trace().outcome(), Outcome::Delivered);
    assert!(eye_diagram(session.trace(), 20).is_some());
    let steps = Diagnosis::of(session.trace()).steps;
    assert!(
        steps
            .iter()
            .all(|step| !step.text.contains("wrong") && !step.text.contains("mishear")),
        "{steps:?}"
    );

    // Breaking it changes the one tone, whatever polarity and scrambler state the sender had.
    let broken = after(session.clone(), [visit(Tones, 40), Action::FlipTone]);
    let pairs = whole(&session, Tones)
        .chars()
        .zip(whole(&broken, Tones).chars())
        .collect::<Vec<_>>();
    let changed: Vec<usize> = (0..pairs.len())
        .filter(|&at| pairs[at].0 != pairs[at].1)
        .collect();
    assert_eq!(changed, [40]);
    let shared = after(session.clone(), [visit(Soft, 40)]);
    let rebuilt = open(link::read(&link::of_session(&shared)).unwrap());
    assert_eq!(whole(&rebuilt, Tones), whole(&session, Tones));
    assert_eq!(rebuilt.selected(), Spot::new(Tones, 40));
    assert!(after(broken, [Action::Undo]).trace().is_recorded());
    let noisy = after(session, [Action::Noise(Some(24))]);
    assert_eq!(noisy.trace().outcome(), Outcome::Delivered);
}

#[test]
fn a_frame_is_found_in_inverted_audio_of_every_mode() {
    for &mode in Mode::PACKET {
        let mut transmitter = Transmitter::new(mode, 44_100).unwrap();
        (transmitter.preamble_flags, transmitter.level) = (41, -0.3);
        let audio = transmitter.modulate(examples::kite().frame());
        let heard = examples::kite().heard_in(&audio, 44_100).unwrap();
        assert_eq!(heard.mode(), mode);
        check_received(heard);
    }
    assert!(examples::kite().heard_in(&[0.0; 9000], 8000).is_none());
}

#[test]
fn repaired_tones_are_shown_where_the_receiver_repaired_them() {
    let kite = examples::kite();
    let clean = Transmitter::new(Mode::Afsk1200, 12_000)
        .unwrap()
        .modulate(kite.frame());
    let repaired = (0..200).find_map(|seed| {
        let mut channel = Channel::default();
        (channel.snr_db, channel.seed) = (Some((seed % 5) as f32), seed);
        let audio = channel.apply(&clean, 12_000);
        let at = *inspect(&audio, 12_000, kite.frame())?.repaired.first()?;
        Some((audio, at))
    });
    let (audio, at) = repaired.expect("some weak frame needs repair");
    let session = open(kite.heard_in(&audio, 12_000).unwrap());
    assert_has(
        &sentence(&session, Soft, at),
        "With that repair, the FCS passed",
    );
    assert_has(&sentence(&session, Tones, at), "marked as repaired");
    assert_has(
        &Diagnosis::of(session.trace()).steps[0].text,
        "The FCS failed at first",
    );
}

#[test]
fn real_satellites_are_followed_through_every_layer() {
    let Some(folder) = std::env::var_os("BEACONSCOPE_RECORDINGS") else {
        assert!(
            std::env::var_os("CI").is_none(),
            "BEACONSCOPE_RECORDINGS is not set"
        );
        // The harness would hide what eprintln! says.
        let _ = writeln!(
            std::io::stderr(),
            "SKIPPED: BEACONSCOPE_RECORDINGS is not set"
        );
        return;
    };
    for name in ["swiatowid", "aalto1-9600", "alsat1n-9600", "quetzal1-4800"] {
        let stem = Path::new(&folder).join("packet").join(name);
        let mut wav = hound::WavReader::open(stem.with_extension("wav")).unwrap();
        let audio: Vec<f32> = wav
            .samples::<i16>()
            .map(|sample| f32::from(sample.unwrap()) / 32768.0)
            .collect();
        let listed = std::fs::read_to_string(stem.with_extension("frames")).unwrap();
        let frame = listed
            .lines()
            .find_map(|line| hex::decode(line).ok())
            .unwrap();
        let subject = Subject::new(&frame, Mode::Afsk1200).unwrap();
        check_received(
            subject
                .heard_in(&audio, wav.spec().sample_rate)
                .expect(name),
        );
    }
}
