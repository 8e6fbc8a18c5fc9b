use beaconscope_station::export::{self, Format, Options};
use beaconscope_station::telemetry::Library;
use beaconscope_station::{Content, Record};
use proptest::prelude::*;
use serde_json::json;

use crate::hostile::seeded;
use crate::support::*;

const EVERYTHING: Options = Options {
    include_repaired: true,
    exact: true,
};

fn text(records: &[Record], format: Format, options: Options) -> (String, Vec<String>) {
    let exported = export::to_bytes(records, format, options, &Library::new());
    (String::from_utf8(exported.bytes).unwrap(), exported.notes)
}

fn dated(bytes: Vec<u8>) -> Record {
    let mut record = Record::frame(bytes);
    record.time = "2023-05-03T07:38:56Z".parse().ok();
    record
}

fn any_frame() -> impl Strategy<Value = Vec<u8>> {
    let bytes = |length| prop::collection::vec(any::<u8>(), length);
    let shifted = prop::collection::vec((b' '..=b'~').prop_map(|byte| byte << 1), 13);
    prop_oneof![
        bytes(15..80),
        bytes(0..60).prop_map(|payload| [&hello()[..16], &payload].concat()),
        "[ -~]{0,40}".prop_map(|payload| [&hello()[..16], payload.as_bytes()].concat()),
        (shifted, bytes(0..20))
            .prop_map(|(addresses, rest)| [addresses, vec![0x61, 0x03], rest].concat()),
    ]
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_export_of_frames_imports_to_the_same_bytes(frames in prop::collection::vec(any_frame(), 1..4), has_time: bool) {
        let records: Vec<_> = frames.iter().cloned().map(if has_time { dated } else { Record::frame }).collect();
        for &format in Format::ALL.iter().filter(|format| **format != Format::Text) {
            let decoded = decode(export::to_bytes(&records, format, EVERYTHING, &Library::new()).bytes);
            prop_assert_eq!(&decoded.frames(), &frames, "{:?}", format);
            prop_assert!(decoded.warnings.is_empty(), "{:?}: {:?}", format, decoded.warnings);
            let keeps_time = !matches!(format, Format::Hex | Format::Tnc2);
            prop_assert_eq!(decoded.records[0].time, records[0].time.filter(|_| keeps_time));
        }
    }

    #[test]
    fn no_control_character_reaches_a_terminal(frame in any_frame(), text_payload in "[\u{0}-\u{a0}\u{202e}]{0,30}") {
        let in_aprs = [&hello()[..16], b">", text_payload.as_bytes()].concat();
        for &format in Format::ALL.iter().filter(|format| !format.is_binary()) {
            let (written, _) = text(&[Record::frame(frame.clone()), Record::frame(in_aprs.clone())], format, EVERYTHING);
            prop_assert!(!written.replace('\n', "").contains(|c: char| c.is_control() || c == '\u{202e}'), "{:?}", written);
        }
    }
}

#[test]
fn other_programs_formats_are_written_exactly() {
    let records = [dated(hello())];
    let written =
        |format| export::to_bytes(&records, format, Options::default(), &Library::new()).bytes;
    assert_eq!(written(Format::Hex), format!("{HELLO_HEX}\n").as_bytes());
    assert_eq!(written(Format::Tnc2), b"N0CALL>CQ:hello\n");
    assert_eq!(
        written(Format::Satnogs),
        format!("2023-05-03 07:38:56|{}\n", HELLO_HEX.to_uppercase()).as_bytes()
    );
    assert_eq!(
        hex::encode(written(Format::Kiss)),
        format!("c00900000187e08cca80c0c000{HELLO_HEX}c0")
    );
}

#[test]
fn json_has_its_promised_keys() {
    let mut record = Record::frame(frame(&format!("KE7EGC>UNDEF,TELEM:{GENESAT}")));
    (record.offset_s, record.mode) = (Some(1.620_04), "afsk1200".parse().ok());
    let mut object: serde_json::Value =
        serde_json::from_str(&text(&[record.clone()], Format::Json, EVERYTHING).0).unwrap();
    let telemetry = object["telemetry"].take();
    let expected = json!({
        "offset_s": 1.62, "mode": "afsk1200", "hex": hex::encode(record.frame_bytes().unwrap()),
        "source": "KE7EGC", "destination": "UNDEF", "path": ["TELEM"], "text": GENESAT,
        "fcs": object["fcs"].as_str(), "repaired": false, "warnings": object["warnings"].as_array(), "telemetry": null,
    });
    assert_eq!(object, expected);
    assert_eq!(telemetry[0]["format"], "genesat-1");
    assert_eq!(
        telemetry[0]["fields"]["bus_time"],
        json!({"raw": 52550, "value": 52550, "unit": "s"})
    );
}

#[test]
fn a_repair_is_marked_or_kept_out_of_satnogs() {
    let mut repaired = dated(hello());
    let Content::Frame(content) = &mut repaired.content else {
        unreachable!()
    };
    content.repaired_bits = 2;
    let records = [repaired, dated(hello())];
    let (written, notes) = text(&records, Format::Satnogs, Options::default());
    assert_eq!(written.lines().count(), 1);
    assert_says(&notes[0], "1 repaired frame left out");
    assert_eq!(
        text(&records, Format::Satnogs, EVERYTHING)
            .0
            .lines()
            .count(),
        2
    );
    assert_eq!(
        text(&records, Format::Text, EVERYTHING)
            .0
            .matches("(repaired: 2 bits)")
            .count(),
        1
    );
    for format in [Format::Json, Format::Csv] {
        assert_eq!(
            decode(text(&records, format, EVERYTHING).0).records,
            records
        );
    }
}

#[test]
fn no_date_is_invented() {
    let mut record = Record::frame(hello());
    record.offset_s = Some(12.5);
    let (written, notes) = text(&[record.clone()], Format::Satnogs, EVERYTHING);
    assert!(written.starts_with('|'));
    assert_says(&notes[0], "no time");
    let capture = export::to_bytes([&record], Format::Pcap, EVERYTHING, &Library::new());
    assert_eq!(decode(capture.bytes).records, [record]);
}

#[test]
fn tnc2_says_what_it_loses_and_an_edited_line_wins_over_its_comment() {
    let mut response = hello();
    response[13] |= 0x80;
    let records = [Record::frame(response)];
    let (plain, notes) = text(&records, Format::Tnc2, Options::default());
    assert_eq!(plain, "N0CALL>CQ:hello\n");
    assert_says(&notes[0], "1 frame written without some header bits");
    let edited = text(&records, Format::Tnc2, EVERYTHING)
        .0
        .replace("hello", "bye");
    assert_eq!(decode(edited).frames(), [frame("N0CALL>CQ:bye")]);
}

#[test]
fn formulas_stay_text_in_csv_and_numbers_stay_numbers() {
    for (payload, cell) in [
        ("=1+1", ",'=1+1,"),
        ("@SUM(A1)", ",'@SUM(A1),"),
        (" -2", ",\"' -2\","),
        ("a;=1,\"", ",\"a;=1,\"\"\","),
    ] {
        let records = [Record::frame(frame(&format!("N0CALL>CQ:{payload}")))];
        assert_says(&text(&records, Format::Csv, EVERYTHING).0, cell);
    }
    let position = [Record::frame(frame(
        "N0CALL>APRS:!4903.50N/07230.00W-=evil()",
    ))];
    let (written, _) = text(&position, Format::Csv, EVERYTHING);
    assert_says(&written, ",longitude,-72.5,");
    assert_says(&written, ",'=evil(),");
}

#[test]
fn text_leads_with_the_time_or_else_the_offset() {
    let hi = frame("N0CALL>CQ:Hi");
    let mut undated = Record::frame(hi.clone());
    undated.offset_s = Some(3659.96);
    let (written, _) = text(&[dated(hi), undated], Format::Text, EVERYTHING);
    assert_eq!(
        written,
        "2023-05-03 07:38:56.0Z  FCS 8f5f  N0CALL>CQ:Hi\n1:01:00.0  FCS 8f5f  N0CALL>CQ:Hi\n"
    );
}

#[test]
fn influx_has_a_point_for_the_packet_and_one_for_its_values() {
    let records = [dated(frame("A B>APRS:!4903.50N/07230.00W-a \"b\" \\"))];
    let (written, _) = text(&records, Format::Influx, EVERYTHING);
    let [packet, values] = written.lines().collect::<Vec<_>>()[..] else {
        panic!("{written}")
    };
    assert!(
        packet.starts_with("beaconscope_packet,source=A\\ B hex=\"82a0"),
        "{packet}"
    );
    assert!(
        values.starts_with("beaconscope_aprs,source=A\\ B ")
            && values.ends_with(" 1683099536000000000"),
        "{values}"
    );
    assert_says(values, "longitude=-72.5,");
    assert_says(values, r#"comment_text="a \"b\" \\""#);
}
