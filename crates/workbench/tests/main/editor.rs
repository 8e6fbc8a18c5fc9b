use beaconscope_telemetry::{Kind, builtins};
use beaconscope_workbench::{Edit, Entry, Format, History, Part, SpanKind, Spot};
use proptest::prelude::*;

use crate::{Editor, seeded};

#[test]
fn opens_on_telemetry_that_keeps_every_rule() {
    let editor = Editor::new();
    assert!(
        editor
            .built()
            .line()
            .starts_with("SMARTQ-1>BEACON:de SMARTQ-1")
    );
    assert!(editor.built().rules.len() > 3);
    assert_eq!(editor.broken_rules(), [""; 0]);
}

#[test]
fn every_built_in_format_builds_and_is_recognised() {
    for format in builtins() {
        let rules = Editor::with_format(format.id()).built().rules.clone();
        assert!(
            rules[0].text.starts_with("Listen recognises") && rules[0].kept,
            "{rules:?}"
        );
    }
}

#[test]
fn every_command_and_packet_has_a_form_that_builds() {
    for (id, selector) in [("smart-qso-command", "cmd"), ("smart-qso-telemetry", "pkt")] {
        let mut editor = Editor::with_format(id);
        let (entries, _) = editor.row(selector).choices();
        assert!(entries.len() >= 6);
        for (value, label) in entries {
            editor.set(selector, &value);
            assert_eq!(editor.preview().problems, Default::default(), "{label}");
            // The next command starts with whatever this one's fields were left at.
            for row in editor
                .preview()
                .rows
                .iter()
                .filter(|row| row.field.name != selector)
            {
                if let Some(track) = row.track() {
                    editor.set(&row.field.name, &track.text(track.max));
                }
            }
        }
    }
}

#[test]
fn both_ends_of_every_slider_can_be_sent() {
    for format in builtins() {
        for row in Editor::with_format(format.id()).preview().rows {
            let (Some(track), Some(_)) = (row.track(), &row.text) else {
                continue;
            };
            for end in [track.min, track.max] {
                let mut editor = Editor::with_format(format.id());
                let problems = editor
                    .set(&row.field.name, &track.text(end))
                    .preview()
                    .problems;
                assert_eq!(
                    problems,
                    Default::default(),
                    "{} {} {end}",
                    format.id(),
                    row.field.name
                );
            }
        }
    }
}

#[test]
fn the_envelope_is_laid_out_as_the_standard_says() {
    let mut editor = Editor::with_text("hi");
    editor
        .address(Part::Source, " n7lem ")
        .address(Part::SourceSsid, "15")
        .address(Part::Destination, "NJ7P");
    editor
        .address(Part::Path, "N7OO-1*, WIDE2-2")
        .address(Part::Control, "0x3e")
        .address(Part::Pid, "cc");
    let header = [
        "9c946ea04040e0",
        "9c6e988a9a407e",
        "9c6e9e9e4040e2",
        "ae92888a644065",
        "3ecc",
    ];
    assert_eq!(editor.packet().hex(), header.concat() + "6869");

    editor
        .address(Part::Control, "01")
        .address(Part::Pid, "nonsense");
    assert!(
        editor.packet().hex().ends_with("65016869"),
        "an RR frame has no PID"
    );
}

#[test]
fn a_bad_envelope_is_explained_at_its_field() {
    for (part, text, reason) in [
        (Part::Source, "TOOLONG", "at most 6"),
        (Part::Source, "", "empty"),
        (Part::Source, "N0CALL-7", "SSID box"),
        (Part::Destination, "C/Q", "'/'"),
        (Part::SourceSsid, "16", "0 to 15"),
        (Part::DestinationSsid, "-1", "0 to 15"),
        (Part::DestinationSsid, "256", "0 to 15"),
        (Part::Path, "A,B,C,D,E,F,G,H,I", "at most 8"),
        (Part::Path, "A,WIDE2-22", "repeater 2"),
        (Part::Control, "103", "00 to FF"),
        (Part::Pid, "", "00 to FF"),
    ] {
        let preview = Editor::new().address(part, text).preview();
        let message = preview
            .problems
            .at(&Spot::Envelope(part))
            .unwrap_or_default();
        assert!(
            message.contains(reason),
            "{part:?} {text:?}: {:?}",
            preview.problems
        );
        assert_eq!(preview.built, None);
    }
}

#[test]
fn the_users_callsign_outlasts_a_change_of_format() {
    let mut editor = Editor::with_format("genesat-1");
    assert!(editor.built().line().starts_with("KE7EGC>UNDEF,TELEM:"));
    editor
        .address(Part::Source, "N0CALL")
        .edit(Edit::Format(Format::Library("antelsat-t1".into())));
    assert!(editor.built().line().starts_with("N0CALL>TELEM:T1"));
}

#[test]
fn shows_the_value_after_rounding() {
    let mut editor = Editor::with_format("genesat-1");
    editor.set("well_number", "198").set("payload_i", "17.9");
    let row = editor.row("payload_i");
    let sent = row.sent.as_ref().unwrap();
    assert_eq!(sent.raw.as_i64(), Some(36));
    assert!((sent.number().unwrap() - 17.86).abs() < 0.005);
    assert!(row.is_changed() && row.note().unwrap().starts_with("sends 17.8"));
    assert!(
        !editor
            .set("payload_i", "17.86")
            .row("payload_i")
            .is_changed()
    );
}

#[test]
fn a_bad_value_is_refused_at_its_field_and_stays_as_typed() {
    for text in ["256", "-1", "", "1,5", "many", "NaN"] {
        let mut editor = Editor::with_format("genesat-1");
        let preview = editor.set("well_number", text).preview();
        assert!(
            preview
                .problems
                .at(&Spot::Field("well_number".into()))
                .is_some(),
            "{text:?}"
        );
        assert_eq!(preview.built, None);
        assert_eq!(editor.row("well_number").text(), text);
    }
}

#[test]
fn the_deciding_field_leads_and_each_heading_comes_once() {
    let mut editor = Editor::with_format("genesat-1");
    for well in ["0", "1", "2", "3"] {
        let mut rows = editor.set("well_number", well).preview().rows;
        rows.retain(|row| !row.is_automatic());
        assert_eq!(rows[0].field.name, "well_number");
        rows.dedup_by_key(|row| row.field.group.clone());
        assert_eq!(
            rows.iter().filter(|row| row.field.group == "Bus").count(),
            1
        );
    }
}

#[test]
fn length_is_measured_against_the_formats_own_limit() {
    for (id, limit) in [
        ("smart-qso-stensat", 200),
        ("smart-qso-fixed", 155),
        ("genesat-1", 64),
    ] {
        assert_eq!(Editor::with_format(id).packet().payload_limit, Some(limit));
    }
}

#[test]
fn tick_boxes_change_one_bit() {
    let mut editor = Editor::with_format("genesat-1");
    editor.set("well_number", "198").set("health", "0x9F");
    let row = editor.row("health");
    assert!(matches!(row.field.kind, Kind::Flags { .. }) && row.bit(7) && !row.bit(6));
    assert_eq!(row.with_bit(7, false), "31");
}

#[test]
fn an_optional_part_can_be_left_out_and_given_again() {
    let mut editor = Editor::with_format("antelsat-t2");
    let (whole, label) = (
        editor.payload(),
        editor.row("comm1_rssi").field.optional.unwrap(),
    );
    editor.edit(Edit::Include(label.clone(), false));
    assert_eq!(&editor.payload()[62..78], [b' '; 16]);
    assert_eq!(editor.edit(Edit::Include(label, true)).payload(), whole);
}

#[test]
fn the_bytes_carry_over_between_form_text_and_hex() {
    let mut editor = Editor::with_format("smart-qso-command");
    let payload = editor.payload();
    for entry in [
        Entry::Hex,
        Entry::Text,
        Entry::Form,
        Entry::Text,
        Entry::Hex,
    ] {
        assert_eq!(
            editor.edit(Edit::Entry(entry)).payload(),
            payload,
            "{entry:?}"
        );
    }
}

#[test]
fn hex_is_read_as_people_paste_it() {
    let mut editor = Editor::new();
    editor.edit(Edit::Entry(Entry::Hex));
    for text in [
        "eb900a",
        "EB 90 0A\r\n",
        "\u{feff}eb:90:0a",
        "{0xeb, 0X90, 0xa,};",
        "\\xeb\\x90\\x0a",
        "eb\u{a0}90\t0a",
    ] {
        assert_eq!(
            editor.edit(Edit::Hex(text.into())).payload(),
            [0xEB, 0x90, 0x0A],
            "{text:?}"
        );
    }
    for (text, reason) in [
        ("eb 9 0a", "Byte 2 has only one digit"),
        ("eb9O", "'O' is not a hex digit"),
    ] {
        let problems = editor.edit(Edit::Hex(text.into())).preview().problems;
        assert!(
            problems.at(&Spot::Payload).unwrap().starts_with(reason),
            "{problems:?}"
        );
    }
}

#[test]
fn a_long_payload_is_flagged_and_one_over_the_limit_refused() {
    assert_eq!(Editor::with_text(&"x".repeat(256)).broken_rules(), [""; 0]);
    assert!(Editor::with_text(&"x".repeat(2032)).broken_rules()[0].contains("256 bytes"));
    let problems = Editor::with_text(&"x".repeat(2033)).preview().problems;
    assert!(problems.at(&Spot::Payload).unwrap().contains("2049 bytes"));
}

#[test]
fn typed_text_is_checked_against_the_format_that_it_is_recognised_as() {
    let example = "GeneSat1.org46CD00000000000000000024006A009F0000000000C600000000";
    let packet = Editor::with_text(example).packet();
    let first_value = packet
        .spans
        .iter()
        .find(|span| span.label.eq_ignore_ascii_case("bus time"))
        .unwrap();
    assert!(matches!(first_value.kind, SpanKind::Value(_)));
    assert_eq!(first_value.bytes, 28..34);
    assert!(Editor::with_text(&example[..63]).broken_rules()[0].contains("GeneSat"));
}

#[test]
fn copies_as_kiss_and_c() {
    let packet = Editor::with_text("<0xc0>").packet();
    assert_eq!(
        packet.kiss_hex(),
        "c00086a240404040e09c60868298986103f0dbdcc0"
    );
    let source = packet.c_array();
    assert!(
        source.contains("frame[17] = {\n    0x86, 0xa2,") && source.ends_with("0xf0, 0xc0,\n};\n"),
        "{source}"
    );
}

#[test]
fn undo_takes_back_one_box_at_a_time() {
    let Editor { draft, library } = Editor::new();
    let mut history = History::new(draft.clone());
    for text in ["5", "55"] {
        history.apply(Edit::Value("soc".into(), text.into()), &library);
    }
    let typed = history.draft().clone();
    history.apply(Edit::Format(Format::Library("genesat-1".into())), &library);
    history.undo();
    assert_eq!(*history.draft(), typed);
    history.undo();
    assert_eq!(**history.draft(), draft);
    assert!(!history.can_undo());
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_typing_gives_a_result_or_a_reason(
        format: prop::sample::Index,
        field: prop::sample::Index,
        text in "\\PC{0,12}|-?[0-9]{1,22}",
    ) {
        let mut editor = Editor::with_format(format.get(builtins()).id());
        let rows = editor.preview().rows;
        prop_assume!(!rows.is_empty());
        let preview = editor.set(&field.get(&rows).field.name, &text).preview();
        prop_assert_eq!(preview.built.is_some(), preview.problems.is_empty());
    }
}
