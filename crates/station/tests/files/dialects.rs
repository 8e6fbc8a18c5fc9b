//! Logs as other programs write them. The layouts are those of the programs' real output.

use beaconscope_station::ax25::fcs;
use beaconscope_station::telemetry::Library;
use beaconscope_station::{Event, FileDecoder, FileOptions, Source};

use crate::support::*;

const TIME: &str = "2023-05-03T07:38:56Z";
const POSITION: &str = "=1020.30N/04050.60W-hello";
/// The addresses of `N0CALL>CQ` as a command, as a response, and with neither C bit.
const COMMAND: &str = "86a240404040e09c608682989861";
const RESPONSE: &str = "86a240404040609c6086829898e1";
const NEITHER: &str = "86a240404040609c608682989861";

/// Checks the frames, in hex, and that there is one warning with each of `words`.
#[track_caller]
fn assert_reads(text: &str, frames: &[&str], words: &[&str]) -> Decoded {
    let [decoded, from_windows] = [text.into(), text.replace('\n', "\r\n")].map(decode);
    assert_eq!(decoded.records, from_windows.records, "{text}");
    let found: Vec<_> = decoded.frames().iter().map(hex::encode).collect();
    assert_eq!(found, frames, "{text}\n{:?}", decoded.warnings);
    assert_eq!(decoded.records.len(), frames.len(), "{text}");
    assert_eq!(
        decoded.warnings.len(),
        words.len(),
        "{text}\n{:?}",
        decoded.warnings
    );
    for (warning, words) in decoded.warnings.iter().zip(words) {
        assert_says(warning, words);
    }
    decoded
}

#[track_caller]
fn assert_dated(text: &str, is_dated: bool, words: &[&str]) {
    let time = assert_reads(text, &[HELLO_HEX], words).records[0].time;
    assert_eq!(time, TIME.parse().ok().filter(|_| is_dated), "{text}");
}

fn hex_of(line: &str) -> String {
    hex::encode(frame(line))
}

fn spaced(bytes: &[u8]) -> String {
    let each: Vec<_> = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    each.join(" ")
}

fn rows(bytes: &[u8], width: usize, row: impl Fn(usize, &[u8]) -> String) -> String {
    let rows = bytes.chunks(width).enumerate();
    rows.map(|(index, bytes)| row(index * width, bytes) + "\n")
        .collect()
}

#[test]
fn dire_wolfs_account_of_the_control_byte_is_not_payload() {
    for (shown, addresses, rest) in [
        (
            "(I cmd, n(s)=0, n(r)=0, p=0, pid=0xf0)hi",
            COMMAND,
            "00f06869",
        ),
        (
            "(I res, n(s)=2, n(r)=5, f=1, pid=0xcf)hi",
            RESPONSE,
            "b4cf6869",
        ),
        (
            "(I cc=00, n(s)=0, n(r)=0, p/f=0, pid=0xf0)hi",
            NEITHER,
            "00f06869",
        ),
        ("(UI cmd, p=1)=(a)", COMMAND, "13f03d286129"),
        ("(SABM cmd, p=1)", COMMAND, "3f"),
        ("(RR res, n(r)=3, f=0)", RESPONSE, "61"),
        ("(I am here)", COMMAND, "03f0284920616d206865726529"),
    ] {
        assert_reads(
            &format!("[0.3] N0CALL>CQ:{shown}\n"),
            &[&format!("{addresses}{rest}")],
            &[],
        );
    }
    assert_reads("[0] N0CALL>CQ:(UI cmd, p=0)hello\n", &[HELLO_HEX], &["PID"]);
}

#[test]
fn dire_wolfs_console_gives_what_was_heard_and_nothing_else() {
    let console = format!(
        "Dire Wolf version 1.6\nReading config file dw.conf\nChannel 0: 1200 baud, AFSK 1200 & 2200 Hz\n\n\
         N0CALL audio level = 99(53/50)   [NONE]   |||||||__\n[0.3] N0CALL>CQ:{POSITION}\n\
         Position, House, Generic\nN 10 20.3000, W 040 50.6000\n{GENESAT}\n1234\n\
         [0L] N0CALL>CQ:sent\n[0H 07:38:56] N0CALL>CQ:repeated\n[ig] N0CALL>CQ:gated\n[ig] # aprsc 2.1\n\
         [ig>tx] N0CALL>CQ:gated\n[0.is] N0CALL>CQ:gated\n\n\
         [0.3] N0CALL>CQ:(UI cmd, p=0)hi\n------\nU frame UI: p/f=0, ARPA Internet Protocol, length = 18\n \
         dest    CQ      0 c/r=1 res=3 last=0\n  \
         000:  86 a2 40 40 40 40 e0 9c 60 86 82 98 98 61 03 cc  ..@@@@..`....a..\n  \
         010:  68 69                                            hi\n------\n\n\
         [0.3] (Not AX.25)<0x01>b\n"
    );
    let frames = [
        hex_of(&format!("N0CALL>CQ:{POSITION}")),
        format!("{COMMAND}03cc6869"),
    ];
    assert_reads(&console, &[&frames[0], &frames[1], "0162"], &["not heard"]);
}

#[test]
fn a_time_is_read_in_its_zone_or_is_warned_of() {
    for line in [
        "[0.3 2023-05-03T09:38:56+02:00] N0CALL>CQ:hello",
        "[0.3 1683099536] N0CALL>CQ:hello",
        "[0 2023-05-03 09:38:56 CEST] N0CALL>CQ:hello",
        "[2023-05-03T07:38:56Z] [0.3] N0CALL>CQ:hello",
        "2023-05-03 09:38:56 CEST: N0CALL>CQ,qAR,K1A:hello",
        "2023-05-03 00:38:56 PDT: N0CALL>CQ,qAR,K1A:hello [Rate limited (< 5 sec)]",
        "2023-05-03 10:38:56 +03: N0CALL>CQ,qAR,K1A:hello",
        "20230503073856,N0CALL>CQ,qAR,K1A:hello",
        "20230503073856 : N0CALL]CQ,qAR,K1A:hello",
    ] {
        assert_dated(line, true, &[]);
    }
    assert_dated(
        "[0.3 2023-05-03 07:38:56] N0CALL>CQ:hello",
        true,
        &["no zone"],
    );
    assert_dated(
        "2023-05-03 07:38:56: APRS: N0CALL>CQ:hello",
        true,
        &["no zone"],
    );
    assert_dated("[0.3 07:38:56] N0CALL>CQ:hello", false, &["unclear"]);
    assert_dated("2023-05-03 15:38:56 CST: N0CALL>CQ:hello", false, &["CST"]);
    assert_dated(
        "N0CALL>CQ [05/03/23 07:38:56] <UI>:\nhello\n",
        false,
        &["05/03/23"],
    );
}

#[test]
fn soundmodems_monitor() {
    let monitor = "1:Fm N0CALL To CQ <UI C Pid=F0 Len=5> [07:38:56R] [+++]\nhello\n\n\
        1:Fm N0CALL To CQ <UI C Pid=F0 Len=4> [07:38:57T]\nsent\n\
        1:Fm N0CALL To CQ <RR R F R3> [07:38:58R] [+--]\n \
        1:Fm N0CALL To CQ Via RELAY*,WIDE2-1 <UI pid=F0 Len=3 PF=0 >[07:38:59]\na\nb\n\
        2:Fm N0CALL To CQ <I R1 S3 pid=CF Len=2 >[07:39:00]\nFF 00\n";
    let frames = [
        format!("{RESPONSE}71"),
        hex_of("N0CALL>CQ,RELAY*,WIDE2-1:a<0x0d>b"),
        format!("{COMMAND}26cfff00"),
    ];
    assert_reads(
        monitor,
        &[HELLO_HEX, &frames[0], &frames[1], &frames[2]],
        &["not heard"],
    );
    assert_reads(
        "1:Fm N0CALL To CQ <UI Pid=F0 Len=9>\nhello\n",
        &[HELLO_HEX],
        &["Len"],
    );
}

#[test]
fn multimon_with_and_without_time_stamps() {
    let output = "AFSK1200: fm N0CALL-0 to CQ-0 UI^ pid=F0\nhello\n\
        AFSK1200: fm N0CALL-0 to CQ-0 I52- pid=CF\nhi\n\
        FSK9600: fm N0CALL-0 to CQ-0 I00  pid=F0\nhi\n\
        AFSK1200: fm N0CALL-0 to CQ-0 REJ2+\n\
        AFSK1200: fm N0CALL-0 to CQ-0 via RELAY-0,WIDE2-1 UI^ pid=F0\n";
    let frames = [
        HELLO_HEX.into(),
        format!("{RESPONSE}b4cf6869"),
        format!("{NEITHER}00f06869"),
        format!("{COMMAND}59"),
        hex_of("N0CALL>CQ,RELAY,WIDE2-1:"),
    ];
    let frames = frames.each_ref().map(String::as_str);
    assert_reads(
        &format!("Enabled demodulators: AFSK1200\n{output}"),
        &frames,
        &[],
    );
    let stamped: String = output
        .lines()
        .map(|line| format!("2023-05-03 07:38:56: {line}\n"))
        .collect();
    let decoded = assert_reads(&stamped, &frames, &["no zone"]);
    assert!(
        decoded
            .records
            .iter()
            .all(|record| record.time == TIME.parse().ok())
    );
}

#[test]
fn a_header_copied_from_a_web_page() {
    for header in [
        "1:Fm N0CALL To CQ <UI Pid=F0 Len=5>",
        "AFSK1200: fm N0CALL-0 to CQ-0 UI^ pid=F0",
    ] {
        assert_reads(
            &(header.replace(' ', "\u{a0}") + "\nhello\n"),
            &[HELLO_HEX],
            &[],
        );
    }
}

#[test]
fn a_tnc_names_the_type_after_the_addresses() {
    for text in [
        "N0CALL>CQ <UI>:hello",
        "N0CALL>CQ: <<UI>>:hello",
        "cmd:N0CALL>CQ <UI C>:\nhello\n\n",
    ] {
        assert_reads(text, &[HELLO_HEX], &[]);
    }
    let status = format!("{RESPONSE}03f03e613a62");
    assert_reads(
        "N0CALL>CQ <UI R>:\n>a:b\nN0CALL>CQ <UI>:\nhello",
        &[&status, HELLO_HEX],
        &[],
    );
}

#[test]
fn a_refused_header_leaves_no_position_behind() {
    for refused in [
        "TOOLONGCALL>CQ:!1020.30N/04050.60W-".into(),
        "at noon we heard N0CALL>CQ:!1020.30N/04050.60W-".into(),
        format!("1:Fm TOOLONGCALL To CQ <UI Pid=F0 Len=25>\n{POSITION}"),
        format!("ax0: fm N0CALL to CQ ctl UI^ len 25\n{POSITION}"),
    ] {
        let decoded = decode(format!("{HELLO_HEX}\n{refused}\n"));
        assert_eq!(decoded.records.len(), 1, "{refused}");
        assert_says(&decoded.warnings[0], "line 2");
    }
    assert_eq!(decode(POSITION).records.len(), 1);
}

#[test]
fn hex_loses_its_fcs_flags_and_kiss_byte() {
    let check = hex::encode(fcs::compute(&hello()).to_le_bytes());
    for (before, after, words) in [
        ("", check.clone(), &["FCS"][..]),
        ("7e7e", format!("{check}7e"), &["flags", "FCS"]),
        ("7e", "7e".into(), &["flags"]),
        ("00", String::new(), &["KISS"]),
        ("c010", String::new(), &["KISS"]),
        ("c010", "c0".into(), &[]),
    ] {
        assert_reads(
            &format!("{before}{HELLO_HEX}{after}\n"),
            &[HELLO_HEX],
            words,
        );
    }
    // Among frames with no FCS, one that seems to have it does so by chance.
    let by_chance = format!("{HELLO_HEX}{check}");
    let frames = [&[HELLO_HEX; 8][..], &[&by_chance]].concat();
    assert_reads(&frames.join("\n"), &frames, &[]);
}

#[test]
fn wrapped_hex_is_one_frame() {
    let long = frame(&format!("N0CALL>CQ,WIDE1-1,WIDE2-1,RELAY:{GENESAT}"));
    let expected = hex::encode(&long);
    let unbroken = [16, 30, 40].map(|width| rows(&long, width, |_, row| hex::encode(row)));
    let with_spaces = [8, 12, 16, 20].map(|width| rows(&long, width, |_, row| spaced(row)));
    for text in unbroken.iter().chain(&with_spaces) {
        assert_reads(&text.repeat(2), &[&expected, &expected], &["several lines"]);
    }
    let packet = "01".repeat(30);
    assert_reads(&format!("{packet}\n{packet}\n"), &[&packet, &packet], &[]);
}

#[test]
fn hex_dumps_of_each_kind() {
    let long = frame("N0CALL>CQ:ab cd ef 01 23 45 67 89");
    let expected = hex::encode(&long);
    let in_kiss = [&[0xc0, 0], &long[..], &[0xc0]].concat();
    let text = |row: &[u8]| {
        String::from_utf8_lossy(row).replace(|c: char| !c.is_ascii() || c.is_control(), ".")
    };
    let pairs = |row: &[u8]| row.chunks(2).map(hex::encode).collect::<Vec<_>>().join(" ");
    let halves = |row: &[u8]| row.chunks(8).map(spaced).collect::<Vec<_>>().join("  ");
    let pdu = rows(&long, 16, |at, row| format!("{at:04x}: {} ", spaced(row)));
    let stars = "*".repeat(35);
    let dumps = [
        rows(&long, 16, |at, row| {
            format!("{at:08x}: {:39}  {}", pairs(row), text(row))
        }),
        rows(&long, 16, |at, row| {
            format!("{at:08x}  {:48}  |{}|", halves(row), text(row))
        }) + "00000027\n",
        rows(&long, 16, |at, row| format!("{at:07o} {}", spaced(row))) + "0000047\n",
        rows(&in_kiss, 20, |at, row| {
            format!("{:4} > {}", at + 1, spaced(row).to_uppercase())
        }),
        format!(
            "* MESSAGE DEBUG PRINT PDU VERBOSE *\n()\npdu_length = 39\ncontents = \n{pdu}{stars}\n"
        ),
        format!(
            "message_debug :info: The `print_pdu` port is deprecated\n***** VERBOSE PDU DEBUG PRINT ******\n\
             ((transmitter . 9k6 FSK downlink))\npdu length =         39 bytes\npdu vector contents = \n{pdu}{stars}\n"
        ),
    ];
    for dump in &dumps {
        assert_reads(&dump.repeat(2), &[&expected, &expected], &[]);
    }
    let monitor = format!(
        "2023-05-03 07:38:56.000 UTC: from N0CALL to CQ (UI)\n{}",
        dumps[3]
    );
    assert_eq!(
        assert_reads(&monitor, &[&expected], &[]).records[0].time,
        TIME.parse().ok()
    );
    let lacking: Vec<_> = pdu
        .lines()
        .filter(|line| !line.starts_with("0010"))
        .collect();
    assert_says(&refusal(lacking.join("\n")), "a line may be missing");
}

#[test]
fn what_satnogs_gives() {
    let answer = serde_json::json!({
        "next": "https://db.example/api/?cursor={x}",
        "results": [{"frame": HELLO_HEX.to_uppercase(), "timestamp": TIME, "decoded": ""}],
        "total": 1,
    });
    assert_dated(&answer.to_string(), true, &[]);
    assert_dated(&format!("{answer:#}"), true, &[]);

    assert_eq!(decode(hello()).frames(), [hello()]);
    let name = "saved/data_1848305_2023-05-03T07-38-56_1";
    let mut decoder = FileDecoder::open_named(
        Source::bytes([0xff, 0xf0, 1]),
        name,
        &FileOptions::default(),
    )
    .unwrap();
    let events = decoder.step(&Library::new()).unwrap().unwrap();
    let [Event::Record(record)] = &events[..] else {
        panic!("{events:?}")
    };
    assert_eq!(
        (record.frame_bytes(), record.time),
        (Some(&[0xff, 0xf0, 1][..]), TIME.parse().ok())
    );
}

#[test]
fn a_file_with_no_frames_is_named() {
    let log = "chan,utime,isotime,source,heard,level\n0,1683099536,2023-05-03T07:38:56Z,N0CALL,RELAY,50(24/22)\n";
    assert_says(&refusal(log), "Dire Wolf's CSV log");
    assert_says(
        &refusal("-> Packet from 9k6 FSK downlink\nContainer:\n"),
        "--hexdump",
    );
}

#[test]
fn a_kiss_capture_may_start_in_a_packet_on_any_port() {
    for tail in ["6c6f", "fffb9000", "613e623a68656c6c6f2074686572652e"] {
        let file = hex::decode(format!("{tail}c0c050{HELLO_HEX}c0")).unwrap();
        assert_eq!(decode(file).frames(), [hello()], "{tail}");
    }
}

#[test]
fn a_capture_says_its_time_offset_and_fcs() {
    let unhex = |text: String| hex::decode(text.replace(' ', "")).unwrap();
    let check = hex::encode(fcs::compute(&hello()).to_le_bytes());
    let classic = |check: &str| {
        let header = "d4c3b2a1 02000400 00000000 00000000 ffff0000 03000014";
        unhex(format!(
            "{header} 900f5264 00000000 17000000 17000000 {HELLO_HEX}{check}"
        ))
    };
    let in_blocks = unhex(format!(
        "0a0d0d0a 1c000000 4d3c2b1a 01000000 ffffffffffffffff 1c000000 \
         01000000 2c000000 03000000 00000000 0e000800 8b0f526400000000 0d000100 10000000 00000000 2c000000 \
         06000000 38000000 00000000 00000000 404b4c00 17000000 17000000 {HELLO_HEX}{check}00 38000000"
    ));
    for file in [classic(&check), in_blocks] {
        let decoded = decode(file);
        assert_eq!(
            (decoded.frames(), decoded.records[0].time),
            (vec![hello()], TIME.parse().ok())
        );
        assert_eq!(decoded.warnings, [""; 0]);
    }
    assert_says(&decode(classic("1234")).warnings[0], "FCS is wrong");
}

#[test]
fn packets_of_a_fixed_size_are_not_joined() {
    let (beacon, piece) = (
        format!("{HELLO_HEX:0<128}"),
        format!("{:0<128}", "01003e05"),
    );
    assert_reads(
        &format!("{beacon}\n{piece}\n{piece}\n"),
        &[&beacon, &piece, &piece],
        &[],
    );
}
