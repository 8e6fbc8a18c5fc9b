use beaconscope_modem::sstv;
use beaconscope_workbench::{Edit, Entry, Signal, Sound, SpanKind, Spot};

use crate::Editor;

fn flags(editor: &Editor) -> [usize; 2] {
    editor.preview().flags.unwrap().map(|flags| flags.usual)
}

fn change(editor: &mut Editor, change: impl FnOnce(&mut Sound)) -> &mut Editor {
    let mut sound = editor.draft.sound.clone();
    change(&mut sound);
    editor.edit(Edit::Sound(sound))
}

#[test]
fn each_mission_has_its_own_preamble_and_tail() {
    assert_eq!(flags(&Editor::with_format("smart-qso-icd")), [50, 10]);
    // 200 ms and 50 ms, at any speed.
    let mut editor = Editor::with_format("smart-qso-stensat");
    assert_eq!(flags(&editor), [30, 8]);
    assert_eq!(
        flags(change(&mut editor, |sound| sound.link = "fsk9600".parse().unwrap())),
        [240, 60]
    );
}

#[test]
fn time_on_air_counts_flags_and_stuffed_bits() {
    let mut editor = Editor::with_text(&"<0xff>".repeat(5));
    let built = change(&mut editor, |sound| {
        (sound.preamble, sound.tail) = ("12".into(), "3".into())
    })
    .built();
    let stretches = built.transmission.stretches();
    let bits = |index: usize| (stretches[index].length_s * 1200.0).round();
    assert_eq!(
        (stretches[0].kind, bits(0), bits(stretches.len() - 1)),
        (SpanKind::Flags, 96.0, 24.0)
    );
    // The PID's four ones and the payload's forty call for eight zeros.
    assert_eq!((stretches[5].kind, bits(5)), (SpanKind::Payload, 48.0));
    let samples = built.transmission.samples().count() as f64;
    assert!((samples / 48_000.0 - 0.2 - built.transmission.on_air_s()).abs() < 1e-4);
}

#[test]
fn impossible_settings_are_explained() {
    for typed in ["0", "1501", "2.5", "x"] {
        let problems = change(&mut Editor::new(), |sound| sound.preamble = typed.into())
            .preview()
            .problems;
        assert!(problems.at(&Spot::Preamble).unwrap().contains("1 to 1500"));
    }
    let mut editor = Editor::new();
    let problems = change(&mut editor, |sound| {
        (sound.link, sound.rate_hz) = ("fsk9600".parse().unwrap(), 16_000)
    })
    .preview()
    .problems;
    assert!(problems.at(&Spot::Rate).unwrap().contains("19200 Hz"));
}

#[test]
fn the_level_is_the_peak_in_every_kind_of_signal() {
    for signal in [Signal::Packet, Signal::Morse, Signal::Picture] {
        let mut editor = Editor::new();
        change(&mut editor, |sound| sound.level_db = -20.0).edit(Edit::Signal(signal));
        let peak = editor
            .built()
            .transmission
            .samples()
            .take(96_000)
            .fold(0.0, f32::max);
        assert!((peak - 0.1).abs() < 0.002, "{signal:?}: {peak}");
    }
}

#[test]
fn morse_is_timed_by_paris_and_refuses_what_it_cannot_key() {
    let mut editor = Editor::new();
    assert!(
        editor
            .edit(Edit::Signal(Signal::Morse))
            .built()
            .line()
            .starts_with("CX1SAT ")
    );
    editor
        .edit(Edit::Entry(Entry::Text))
        .edit(Edit::Text("paris".into()));
    // 43 dots, and 5 ms for the soft edge at each end.
    assert!((editor.built().transmission.on_air_s() - (43.0 * 0.06 + 0.01)).abs() < 1e-3);
    for (text, reason) in [
        ("50%", "'%'"),
        (&*"PARIS ".repeat(101), "300 s"),
        (" ", "no text"),
    ] {
        let problems = editor.edit(Edit::Text(text.into())).preview().problems;
        assert!(
            problems.at(&Spot::Payload).unwrap().contains(reason),
            "{problems:?}"
        );
    }
}

#[test]
fn a_caption_is_never_cut_and_does_not_hold_up_a_picture() {
    let mut editor = Editor::new();
    let mut choice = editor
        .edit(Edit::Signal(Signal::Picture))
        .draft
        .picture
        .clone();
    for caption in ["x".repeat(26), "73!".into()] {
        choice.caption = caption;
        assert!(
            editor
                .edit(Edit::Picture(choice.clone()))
                .preview()
                .problems
                .at(&Spot::Caption)
                .is_some()
        );
    }
    choice.own = Some(sstv::Picture::new(1, 1, vec![255, 0, 0]).unwrap().into());
    choice.mode = "pd120".parse().unwrap();
    assert_eq!(
        editor.edit(Edit::Picture(choice)).built().line(),
        "640 × 496 pixels"
    );
}
