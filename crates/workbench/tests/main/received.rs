use std::io::Write;

use beaconscope_ax25::tnc2;
use beaconscope_workbench::{Edit, Entry, Part, edits_for_query};
use proptest::prelude::*;

use crate::{Editor, seeded};

fn opened(frame: &[u8]) -> Editor {
    let mut editor = Editor::new();
    editor.edit(Edit::Frame(frame.into(), "fsk9600".parse().ok()));
    editor
}

fn line(text: &str) -> Vec<u8> {
    tnc2::parse(text).unwrap().to_bytes().unwrap()
}

#[test]
fn telemetry_opens_in_its_form_and_its_mode() {
    let frame =
        line("KE7EGC>UNDEF,TELEM:GeneSat1.org46CD00000000000000000024006A009F0000000000C600000000");
    let mut editor = opened(&frame);
    assert_eq!(
        (editor.draft.packet.entry, editor.draft.sound.link.baud()),
        (Entry::Form, 9600)
    );
    assert_eq!(editor.row("bus_time").text(), "52550");
    assert!(
        editor.row("solar1_i").sent.unwrap().warning.is_some(),
        "no count is below 5"
    );
    assert_eq!(*editor.packet().frame, frame);
    assert!(
        editor
            .set("bus_time", "1")
            .built()
            .line()
            .contains("GeneSat1.org01000000")
    );
}

#[test]
fn what_a_form_would_rewrite_opens_as_it_came() {
    let frame = line(
        "SMARTQ-1>BEACON:de SMARTQ-1: I’m sunlit. 73! | T=2025-08-18Z M=ACTIVE SOC=78 SUN=1 RF=1 QSO=12 X=1",
    );
    let mut editor = opened(&frame);
    assert_eq!(editor.draft.packet.entry, Entry::Text);
    assert_eq!(*editor.packet().frame, frame);
    assert!(
        editor
            .edit(Edit::Entry(Entry::Form))
            .row("text")
            .text()
            .contains("sunlit. 73!")
    );
    assert_eq!(
        opened(&line("A>B:<0x00><0x01><0xff>")).draft.packet.entry,
        Entry::Hex
    );
}

#[test]
fn a_big_endian_command_opens_as_one() {
    let mut editor = Editor::with_format("smart-qso-command");
    let little = editor
        .set("cmd", "RF_SET_BEACON_INT")
        .set("interval", "60")
        .packet()
        .frame;
    let big = editor.edit(Edit::BigEndian(true)).packet().frame;
    assert_ne!(little, big);
    let again = opened(&big);
    assert!(again.draft.packet.entry == Entry::Form && again.draft.packet.form.big_endian);
    assert_eq!(again.row("interval").text(), "60");
}

#[test]
fn changing_one_address_leaves_the_oddities_of_the_others() {
    // A blank destination with its reserved bits clear, and a source with its C bit set.
    let mut editor = opened(&hex::decode("40404040404000828486404040e103f041").unwrap());
    assert!(editor.broken_rules()[0].contains("AX.25"));
    editor.address(Part::Source, "XYZ");
    assert_eq!(editor.packet().hex(), "40404040404000b0b2b4404040e103f041");
}

#[test]
fn the_address_can_ask_for_a_form_with_values() {
    let mut editor = Editor::new();
    let query = |pairs: &[(&str, &str)]| {
        pairs
            .iter()
            .map(|&(k, v)| (k.into(), v.into()))
            .collect::<Vec<_>>()
    };
    let wanted = query(&[("set.soc", "41"), ("format", "smart-qso-icd")]);
    for edit in edits_for_query(&wanted, &editor.library).unwrap() {
        editor.edit(edit);
    }
    assert!(editor.built().line().contains("SOC=41"));
    for (pair, reason) in [
        (("frame", "82a0"), "2 bytes"),
        (("frame", "zz"), "'z'"),
        (("format", "none"), "\"none\""),
    ] {
        assert!(
            edits_for_query(&query(&[pair]), &editor.library)
                .unwrap_err()
                .contains(reason)
        );
    }
}

#[test]
fn every_recorded_frame_is_built_again_byte_for_byte() {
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
    let files = std::fs::read_dir(std::path::Path::new(&folder).join("packet")).unwrap();
    let lists = files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|it| it == "frames"));
    let text: Vec<_> = lists
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    let frames: Vec<_> = text
        .iter()
        .flat_map(|list| list.lines())
        .filter_map(|line| hex::decode(line).ok())
        .collect();
    assert!(frames.len() > 10);
    for frame in frames.iter().filter(|frame| !frame.is_empty()) {
        assert_eq!(*opened(frame).packet().frame, **frame);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_frame_is_built_again_byte_for_byte(
        header in prop::collection::vec(any::<u8>(), 16..30),
        shifted: bool,
        payload in prop_oneof![any::<Vec<u8>>(), "(<0x41>|\r|\n|\\PC){0,20}".prop_map(String::into_bytes)],
    ) {
        let header = header.iter().enumerate().map(|(at, byte)| if shifted && at % 7 != 6 { byte & !1 } else { *byte });
        let frame: Vec<u8> = header.chain(payload).collect();
        let mut editor = opened(&frame);
        prop_assert_eq!(&*editor.packet().frame, &frame[..]);
        for entry in [Entry::Text, Entry::Hex] {
            prop_assert_eq!(&*editor.edit(Edit::Entry(entry)).packet().frame, &frame[..]);
        }
    }
}
