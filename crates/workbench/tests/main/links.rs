use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use beaconscope_telemetry::{Definition, Library};
use beaconscope_workbench::design::Design;
use beaconscope_workbench::{Draft, Edit, Format, Knob, LinkError, Part, Signal};
use miniz_oxide::deflate::compress_to_vec_zlib;

use crate::Editor;

const VERSION_1: &str = include_str!("link-v1.json");

fn link_of(json: &str) -> String {
    format!(
        "1.{}",
        URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(json.as_bytes(), 6))
    )
}

fn opened(link: &str, library: Library) -> Editor {
    Editor {
        draft: Draft::from_link(link, &library).unwrap(),
        library,
    }
}

fn with_own_format(scale: &str) -> Editor {
    let mut editor = Editor::new();
    let source = Design::default().review().source.replace("0.001", scale);
    editor.library.add(Definition::parse(&source).unwrap());
    editor
        .edit(Edit::Format(Format::Library("mysat".into())))
        .set("battery", "6.5");
    editor
}

#[test]
fn version_1_still_opens() {
    let mut editor = opened(&link_of(VERSION_1), Library::new());
    assert_eq!(editor.built().line(), "N0CALL-7>CQ,RELAY*:V1A");
    assert_eq!(
        (
            &*editor.draft.sound.link.to_string(),
            editor.draft.sound.rate_hz
        ),
        ("fsk1200/g3ruh", 22_050)
    );
    assert_eq!(
        Knob::ALL.map(|knob| editor.draft.channel.get(knob)),
        [3.0, -6.0, 50.0, 1.5, 9.0, 12.0, 40.0]
    );
    assert_eq!(
        editor.edit(Edit::Signal(Signal::Morse)).built().line(),
        "CQ DE N0CALL"
    );
    assert_eq!(
        editor
            .edit(Edit::Signal(Signal::Picture))
            .built()
            .transmission
            .mode_label(),
        "Robot 36"
    );
    assert_eq!(
        editor.edit(Edit::Format(Format::Design)).payload(),
        b"D\x01\x2c\x71"
    );
}

#[test]
fn a_link_holds_everything_even_mistakes() {
    let mut editor = Editor::new();
    let channel = editor
        .draft
        .channel
        .with(Knob::ClockError, 0.35)
        .with_seed(9);
    editor
        .edit(Edit::OpenDesign(Design::default()))
        .set("battery", "too much")
        .edit(Edit::Channel(channel));
    editor.address(Part::Path, "é & #?");
    let link = editor.draft.to_link(&editor.library).unwrap();
    assert!(
        link.bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
    );
    assert_eq!(opened(&link, Library::new()).draft, editor.draft);
    let mailed = format!("{}\r\n{}).", &link[..60], &link[60..]);
    assert_eq!(opened(&mailed, Library::new()).draft, editor.draft);
}

#[test]
fn a_users_format_travels_and_never_displaces_a_saved_one() {
    let sender = with_own_format("0.001");
    let link = sender.draft.to_link(&sender.library).unwrap();
    for library in [Library::new(), with_own_format("0.01").library] {
        let receiver = opened(&link, library);
        assert!(matches!(
            receiver.draft.packet.form.format,
            Format::Shared(_)
        ));
        assert_eq!(receiver.payload(), b"MYSAT\x64\x19\x15");
    }
    assert_eq!(opened(&link, sender.library.clone()).draft, sender.draft);
}

#[test]
fn a_link_cannot_replace_a_saved_format() {
    let mut editor = Editor::new();
    editor.edit(Edit::OpenDesign(Design {
        replaces: Some("mysat".into()),
        ..Design::default()
    }));
    let link = editor.draft.to_link(&editor.library).unwrap();
    assert_eq!(
        opened(&link, Library::new()).draft.design.unwrap().replaces,
        None
    );
}

#[test]
fn bad_links_are_refused_by_cause() {
    let library = Library::new();
    let error = |link: &str| Draft::from_link(link, &library).unwrap_err();
    let good = link_of(VERSION_1);
    for cut in 0..good.len() {
        assert_eq!(error(&good[..cut]), LinkError::Damaged, "cut at {cut}");
    }
    assert_eq!(error(&good.replacen('1', "2", 1)), LinkError::Newer(2));
    assert_eq!(error(&link_of(&" ".repeat(2 << 20))), LinkError::TooLarge);
    let many_rows = format!("\"fields\": [{}", "{},".repeat(256));
    for (sound, unsound) in [
        ("\"fields\": [", &*many_rows),
        ("22050", "4000000000"),
        ("\"snr_db\": 3.0", "\"snr_db\": 1e30"),
        ("\"wpm\": 25.0", "\"wpm\": 0.0"),
    ] {
        assert_eq!(
            error(&link_of(&VERSION_1.replace(sound, unsound))),
            LinkError::Damaged
        );
    }
}
