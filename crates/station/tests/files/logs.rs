use beaconscope_station::read_text;
use beaconscope_station::telemetry::Library;

use crate::support::*;

const TIME: &str = "2023-05-03T07:38:56Z";

fn spaced(separator: &str, mark: &str) -> String {
    hello()
        .iter()
        .map(|byte| format!("{mark}{byte:02X}"))
        .collect::<Vec<_>>()
        .join(separator)
}

fn times(decoded: &Decoded) -> Vec<Option<String>> {
    decoded
        .records
        .iter()
        .map(|record| record.time.map(|time| time.to_string()))
        .collect()
}

#[test]
fn every_dialect_gives_the_same_frame() {
    let undated = [
        "N0CALL>CQ:hello".into(),
        "  n0call>cq:hello".into(),
        "\"N0CALL>CQ:hello\"".into(),
        "N0CALL>CQ:<0x68>ello".into(),
        "N0CALL>CQ,qAC,T2TEXAS:hello".into(),
        "[0.3] N0CALL>CQ:hello".into(),
        "\u{1b}[38;2;0;192;0m[0] N0CALL>CQ:\u{1b}[0;32mhello\u{1b}[0m".into(),
        "N0CALL audio level = 50(14/14)   [NONE]   |||||||__\n[0.4] N0CALL>CQ:hello".into(),
        "APRS: N0CALL>CQ:hello".into(),
        HELLO_HEX.into(),
        format!("0x{HELLO_HEX}"),
        format!("\"{HELLO_HEX}\";"),
        format!("C0 00 {} C0", spaced(" ", "")),
        format!("{{ {} }};", spaced(", ", "0x")),
        spaced(" ", ""),
        spaced(":", ""),
        spaced("\t", ""),
        spaced("", "\\x"),
        format!("|{HELLO_HEX}"),
        format!("{{\"hex\": \"{HELLO_HEX}\", \"text\": \"}}\"}}"),
        format!("[\n  {{\n    \"hex\": \"{HELLO_HEX}\",\n    \"path\": [\n    ]\n  }}\n]"),
        r#"{"source": "N0CALL", "destination": "CQ", "text": "hello"}"#.into(),
    ];
    let dated = [
        format!("2023-05-03 07:38:56|{}", HELLO_HEX.to_uppercase()),
        format!("2023-05-03 07:38:56|{HELLO_HEX}|7537221|N0CALL-JO22"),
        format!("\"2023-05-03 07:38:56\";\"{HELLO_HEX}\""),
        format!("{HELLO_HEX}, 2023-05-03 07:38:56"),
        format!("2023-05-03 07:38:56\t{}", spaced(" ", "")),
        format!("2023-05-03 07:38:56 {HELLO_HEX}"),
        format!("sep=;\nTimestamp;Frame\n;\n03.05.2023 07:38:56;{HELLO_HEX}"),
        format!("[{{\"frame\": \"{HELLO_HEX}\", \"timestamp\": \"{TIME}\"}}]"),
        "2023-05-03 07:38:56 UTC: N0CALL>CQ:hello".into(),
    ];
    let undated = undated.into_iter().map(|text: String| (text, None));
    for (text, time) in undated.chain(dated.map(|text| (text, Some(TIME.into())))) {
        let decoded = decode_source(beaconscope_station::Source::bytes(text.clone())).expect(&text);
        assert_eq!(
            (decoded.frames(), times(&decoded), decoded.warnings),
            (vec![hello()], vec![time], vec![]),
            "{text}"
        );
    }
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let clean = "N0CALL>CQ:hello\n\nN0CALL>CQ:25 °C 🛰\nbad\n";
    for line_end in ["\n", "\r\n", "\r"] {
        let text = clean.replace('\n', line_end);
        let marked = format!("\u{feff}{text}");
        let files: [Vec<u8>; 7] = [
            text.trim_end().into(),
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked
                .chars()
                .flat_map(|character| u32::from(character).to_le_bytes())
                .collect(),
        ];
        for file in files {
            for decoded in [
                decode(file.clone()),
                decode_source(trickle(file, 1)).unwrap(),
            ] {
                assert_eq!(decoded.frames(), [hello(), frame("N0CALL>CQ:25 °C 🛰")]);
                assert_says(&decoded.warnings.concat(), "line 4:");
            }
        }
    }
}

#[test]
fn raw_payload_bytes_are_kept() {
    let decoded = decode(b"N0CALL>CQ:\xb0\x1c\x1b[0m \n".as_slice());
    assert_eq!(
        decoded.frames(),
        [frame("N0CALL>CQ:<0xb0><0x1c><0x1b>[0m<0x20>")]
    );
}

#[test]
fn a_bad_line_is_named_and_the_rest_go_on() {
    let lines = [
        ("My pass of 3 May".into(), "not a TNC2 line"),
        ("TOOLONGCALL>CQ:hello".into(), "at most 6 characters"),
        (HELLO_HEX[1..].into(), "odd number"),
        ("86a240".into(), "too short"),
        (HELLO_HEX.to_owned() + &"00".repeat(2028), "2049 bytes"),
        (format!("N0CALL>CQ:{}", "x".repeat(2033)), "2049"),
        ("x".repeat(65_537), "64 KB"),
        ("{\"hex\": \"86a2".into(), "cut short"),
        ("{\"hex\": \"zz\"}".into(), "not hex"),
        ("\u{7}bell".into(), "<0x07>bell"),
    ];
    for (line, words) in lines {
        let line: String = line;
        let decoded = decode(format!("{HELLO_HEX}\n{line}\n{HELLO_HEX}\n"));
        assert_eq!(
            (decoded.frames().len(), decoded.warnings.len()),
            (2, 1),
            "{words}"
        );
        assert_says(&decoded.warnings[0], "line 2: ");
        assert_says(&decoded.warnings[0], words);
    }
    assert_eq!(
        decode(HELLO_HEX.to_owned() + &"00".repeat(2027)).frames()[0].len(),
        2048
    );
}

#[test]
fn text_with_no_frame_is_refused() {
    for text in [
        "Dear diary,\nno pass today.\n",
        "\n\n",
        "let f = x => y: z",
        "> note: quoted",
        "command,data\nping,0x01\n",
        "1,2,3\n4,5,6\n",
        "{\"error\": 404}",
    ] {
        assert_says(&refusal(text), "no frame or known payload");
    }
}

#[test]
fn an_ambiguous_date_is_not_guessed() {
    // The second is a spreadsheet's day number.
    for date in ["03/05/2023 07:38", "45049.3186458333"] {
        let decoded = decode(format!("{date}|{HELLO_HEX}\n").repeat(2));
        assert_eq!(decoded.frames(), [hello(), hello()]);
        assert_eq!(
            (times(&decoded), decoded.warnings.len()),
            (vec![None, None], 1)
        );
        assert_says(&decoded.warnings[0], date);
    }
}

#[test]
fn a_bare_payload_is_read_as_text_or_as_hex() {
    let library = Library::new();
    for text in [
        GENESAT.into(),
        format!("\"{GENESAT}\" "),
        hex::encode(GENESAT),
    ] {
        let records = read_text(&text, &library).unwrap().records;
        assert_eq!(records[0].describe(&library).text, GENESAT);
        let telemetry = records[0].describe(&library).telemetry;
        assert_eq!(
            telemetry[0].field("bus_time").unwrap().number(),
            Some(52_550.0)
        );
    }
}

#[test]
fn kiss_time_stamps_belong_to_the_next_frame() {
    // The stamp is as gr-satellites writes it. A command to set the delay comes first.
    let file = format!(
        "c00132c0 c00900000187e08ccacdc0 c000{HELLO_HEX}c0 c010{HELLO_HEX}dbdcdbddc0 c00086a2"
    );
    let decoded = decode(hex::decode(file.replace(' ', "")).unwrap());
    assert_eq!(
        decoded.frames(),
        [hello(), [hello(), vec![0xc0, 0xdb]].concat()]
    );
    assert_eq!(
        times(&decoded),
        [Some("2023-05-03T07:38:56.077Z".into()), None]
    );
    assert_says(&decoded.warnings[0], "packet 5: the file is cut short");

    let joined_late = decode(hex::decode(format!("6c6fc0c000{HELLO_HEX}c0")).unwrap());
    assert_eq!(joined_late.frames(), [hello()]);
    assert_says(
        &refusal([&[0xc0, 0], &[b'x'; 2049][..], &[0xc0]].concat()),
        "2048 bytes",
    );
}

#[test]
fn pcap_is_read_in_either_byte_order_and_link_type() {
    let unhex = |text: &str| hex::decode(text.replace(' ', "")).unwrap();
    let little = "d4c3b2a1 02000400 00000000 00000000 ffff0000";
    let big_with_kiss = "a1b23c4d 00020004 00000000 00000000 0000ffff 000000ca";
    let packet = format!("900f5264 20a10700 15000000 15000000 {HELLO_HEX}");
    for file in [
        format!("{little} 03000000 {packet}"),
        format!("{big_with_kiss} 64520f90 1dcd6500 00000016 00000016 00{HELLO_HEX}"),
    ] {
        let decoded = decode(unhex(&file));
        assert_eq!(
            (decoded.frames(), times(&decoded)),
            (vec![hello()], vec![Some("2023-05-03T07:38:56.5Z".into())])
        );
    }
    let absurd = decode(unhex(&format!(
        "{little} 03000000 {packet} 00000000 00000000 ffffff7f ffffff7f"
    )));
    assert_eq!(absurd.frames(), [hello()]);
    assert_says(
        &absurd.warnings[0],
        "packet 2: its header claims an absurd size",
    );
    assert_says(
        &refusal(unhex(&format!("{little} 01000000 {packet}"))),
        "link type 1",
    );
}
