use beaconscope_modem::Link;
use beaconscope_station::{Record, decode_samples};
use beaconscope_workbench::{
    ChannelSettings, Edit, Entry, Knob, OnAir, Signal, Sweep, Trial, Verdict,
};

use crate::Editor;

fn send(transmission: &OnAir, channel: ChannelSettings) -> Verdict {
    let transmission = transmission.for_channel();
    let (clean, rate_hz) = (
        transmission.padded_samples().collect::<Vec<_>>(),
        transmission.rate_hz(),
    );
    let audio = channel.for_copy(0).apply(&clean, rate_hz);
    transmission.judge(&decode_samples(&audio, rate_hz, &transmission.receiver(true)).unwrap())
}

#[test]
fn every_usual_link_and_morse_pass_a_good_channel_and_sink_in_a_bad_one() {
    let mut editor = Editor::with_text("through the channel");
    let mut transmissions = Vec::new();
    for link in Link::common() {
        transmissions.push(editor.edit(Edit::Link(link)).built().transmission.clone());
    }
    editor
        .edit(Edit::Signal(Signal::Morse))
        .edit(Edit::Entry(Entry::Text));
    transmissions.push(
        editor
            .edit(Edit::Text("cq de n0call <BT> test".into()))
            .built()
            .transmission
            .clone(),
    );
    let (good, label) = (ChannelSettings::default(), OnAir::mode_label);
    for transmission in transmissions {
        assert_eq!(
            send(&transmission, good),
            Verdict::Received,
            "{}",
            label(&transmission)
        );
        assert!(
            !send(&transmission, good.with(Knob::Noise, -20.0)).is_received(),
            "{}",
            label(&transmission)
        );
    }
}

#[test]
fn each_slider_and_the_seed_change_the_audio_and_nothing_else_does() {
    let clean: Vec<_> = Editor::with_text("x")
        .built()
        .transmission
        .padded_samples()
        .collect();
    let audio = |channel: ChannelSettings, copy| channel.for_copy(copy).apply(&clean, 48_000);
    let plain = ChannelSettings::default();
    assert!(audio(plain, 0) == audio(plain, 0));
    assert!(audio(plain, 1) != audio(plain, 0) && audio(plain, 1) != audio(plain.with_seed(2), 0));
    for knob in Knob::ALL {
        assert!(
            audio(plain.with(knob, *knob.range().end()), 0) != audio(plain, 0),
            "{knob:?}"
        );
    }
}

#[test]
fn another_frame_does_not_count_as_received() {
    let transmission = Editor::with_text("a").built().transmission.clone();
    let other = Editor::with_text("b").packet().frame.to_vec();
    assert_eq!(
        transmission.judge(&[Record::frame(other)]),
        Verdict::Garbled
    );
}

fn sweep(received_of_ten: impl Fn(i32) -> i32) -> Sweep {
    let mut sweep = Sweep::default();
    while let Some(snr_db) = sweep.next_snr_db() {
        let verdict = |copy| {
            if copy < received_of_ten(snr_db) {
                Verdict::Received
            } else {
                Verdict::Lost
            }
        };
        sweep.record(snr_db, &(0..10).map(verdict).collect::<Vec<_>>());
    }
    sweep
}

#[test]
fn a_sweep_is_fine_only_on_the_cliff() {
    let sweep = sweep(|db| (db - 1) * 2);
    let tried: Vec<_> = sweep.points().iter().map(|point| point.snr_db).collect();
    assert_eq!(tried, [-4, 0, 1, 2, 3, 4, 5, 6, 8, 12, 16, 20, 24, 28, 32]);
    assert_eq!(
        sweep.summary("frame"),
        "Half of the frames get through at 3.5\u{a0}dB."
    );
    assert!(sweep.to_csv().contains("\n3,10,4,0\n"));
}

#[test]
fn two_sweeps_give_the_gain_of_one_over_the_other() {
    let (plain, coded) = (sweep(|db| (db - 1) * 2), sweep(|db| (db + 5) * 2));
    assert_eq!(coded.gain_db(&plain), Some(6.0));
    assert_eq!(coded.gain_db(&Sweep::default()), None);
}

#[test]
fn a_sweep_with_no_cliff_says_so() {
    assert!(sweep(|_| 10).summary("frame").contains("every noise level"));
    assert!(
        sweep(|_| 0)
            .summary("frame")
            .contains("lost even with a strong signal")
    );
    assert!(Sweep::default().summary("frame").contains("stopped"));
}

#[test]
fn a_new_trial_counts_only_its_own_copies() {
    let mut trial = Trial::default().restarted(3);
    [Verdict::Received, Verdict::Repaired, Verdict::Lost]
        .into_iter()
        .for_each(|verdict| trial.record(verdict));
    assert_eq!(trial.summary("frame"), "2 of 3 frames received, 1 repaired");
    let mut again = trial.restarted(3);
    again.record(Verdict::Lost);
    assert_eq!(again.summary("frame"), "0 of 1 frame received");
    assert_eq!(again.lamps().nth(1), Some((Some(Verdict::Repaired), false)));
}
