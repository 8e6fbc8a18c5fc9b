//! Records of any link: what they hold, and how they are stored and exported.

use beaconscope_station::ax25::FieldKind;
use beaconscope_station::export::{self, Exporter, Format, Options, Shortfall};
use beaconscope_station::modem::Mode;
use beaconscope_station::telemetry::Library;
use beaconscope_station::{Backup, Content, PartKind, Record};

use crate::support::*;

fn packet(hex: &str, link: &str) -> Record {
    Record::packet(hex::decode(hex).unwrap(), link.parse().unwrap())
}

fn parts(record: &Record) -> Vec<(PartKind, std::ops::Range<usize>)> {
    let parts = record.dissect().unwrap().parts();
    parts
        .into_iter()
        .map(|part| (part.kind, part.bytes))
        .collect()
}

#[test]
fn csp_has_a_header_and_perhaps_a_crc() {
    use PartKind::*;
    for crc in ["bacffc29", "29308cf4"] {
        let record = packet(&format!("82a7800101020304{crc}"), "fsk4800/ax100");
        for record in [Record::frame(record.frame_bytes().unwrap()), record] {
            assert_eq!(
                parts(&record),
                [(Csp, 0..4), (Payload, 4..8), (Checksum, 8..12)]
            );
            let csp = record.dissect().unwrap();
            assert_eq!(
                csp.parts()[0].value,
                "node 1 port 0 to node 10 port 30, priority 2, CRC"
            );
            assert_eq!(
                (csp.checksum().unwrap().hex, csp.warnings()),
                (crc.into(), vec![])
            );
        }
    }
    assert_eq!(
        parts(&packet("82a780010102030405", "fsk4800/ax100")),
        [(Csp, 0..4), (Payload, 4..9)]
    );
    assert_eq!(parts(&packet("82a7", "fsk4800/ax100")), [(Payload, 0..2)]);
    let other = packet("82a780010909bacffc29", "fsk4800/ax100");
    assert_eq!(other.dissect().unwrap().checksum(), None);
}

#[test]
fn geoscan_may_hold_a_frame_with_no_fcs() {
    let padded = |start: &str| packet(&format!("{start:0<128}"), "fsk9600/geoscan");
    let behind_header = padded(&format!("0100260420{HELLO_HEX}"));
    let found = parts(&behind_header);
    assert_eq!(
        (&found[0], &found[5]),
        (
            &(PartKind::Prefix, 0..5),
            &(PartKind::Ax25(FieldKind::Info), 21..64)
        )
    );
    assert_eq!(found.len(), 6);
    for record in [behind_header, padded(HELLO_HEX)] {
        assert_eq!(record.describe(&Library::new()).source.unwrap(), "N0CALL");
    }
    assert_eq!(parts(&padded("01003e0509")), [(PartKind::Payload, 0..64)]);
}

#[test]
fn an_unknown_mode_is_kept_and_costs_no_record() {
    let newer = crate::backup::VERSION_1.replace("afsk1200", "qpsk72000/lrpt");
    let (backup, warnings) = Backup::read(newer.as_bytes()).unwrap();
    let record = &backup.passes[0].records[0];
    assert_eq!(
        (record.mode, record.link(), warnings),
        (Some(Mode::Other), None, vec![])
    );
    assert_says(
        &String::from_utf8(backup.to_bytes()).unwrap(),
        "\"mode\":\"qpsk72000/lrpt\"",
    );
    let json = export::to_bytes([record], Format::Json, Options::default(), &Library::new());
    assert_eq!(&decode(json.bytes).records[0], record);
}

#[test]
fn each_export_holds_a_record_or_says_that_it_cannot() {
    let mut marked = packet("82a7800101020304bacffc29", "bpsk9600/ax100");
    let Content::Frame(frame) = &mut marked.content else {
        unreachable!()
    };
    (frame.doubtful, marked.simulated) = (true, true);
    let stored = serde_json::to_string(&marked).unwrap();
    assert_eq!(serde_json::from_str::<Record>(&stored).unwrap(), marked);
    for &format in Format::ALL {
        let exported = |include_doubtful| {
            let mut exporter = Exporter::new(Vec::new(), format, Options::default());
            exporter.include_doubtful(include_doubtful);
            exporter.add(&marked, &Library::new()).unwrap();
            (
                std::mem::take(exporter.get_mut()),
                exporter.notes().first().map(|note| note.shortfall),
            )
        };
        assert_eq!(exported(false).1, Some(Shortfall::DoubtfulLeftOut));
        let (file, shortfall) = exported(true);
        match format {
            Format::Json | Format::Csv | Format::Influx => {
                assert_eq!(decode(file).records, [marked.clone()])
            }
            Format::Text => assert_says(
                &String::from_utf8(file).unwrap(),
                "(doubtful)  CRC-32C bacffc29  CSP 1:0>10:30",
            ),
            Format::Tnc2 | Format::Pcap => assert_eq!(shortfall, Some(Shortfall::NotAx25)),
            Format::Satnogs => assert_eq!(
                (file, shortfall),
                (vec![], Some(Shortfall::SimulatedLeftOut))
            ),
            _ => {
                assert_eq!(decode(file).frames(), [marked.frame_bytes().unwrap()]);
                assert_eq!(shortfall, Some(Shortfall::DoubtfulUnmarked));
            }
        }
    }
}

#[test]
fn an_fcs_is_shown_only_where_one_was_sent() {
    let has_fcs = |link| {
        packet(HELLO_HEX, link)
            .dissect()
            .unwrap()
            .checksum()
            .is_some()
    };
    assert_eq!(
        ["fsk9600", "afsk1200/fx25", "fsk9600/usp"].map(has_fcs),
        [true, true, false]
    );
}
