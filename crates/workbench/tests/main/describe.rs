use beaconscope_ax25::tnc2;
use beaconscope_modem::Link;
use beaconscope_station::Record;
use beaconscope_telemetry::Library;
use beaconscope_workbench::design::{Body, Design, FieldType, Table, same_sender};

fn frame(line: &str) -> Vec<u8> {
    tnc2::parse(line).unwrap().to_bytes().unwrap()
}

fn table(packet: &[u8], link: Option<Link>) -> Table {
    match Design::describing(packet, link, None, &Library::new()).body {
        Body::Table(table) => table,
        Body::Toml(_) => panic!("not a table"),
    }
}

#[test]
fn named_bytes_are_read_from_the_packet_whatever_its_header() {
    let payload = b"\x09\x01\x01\xffTEXT\x00\x00\x00";
    let blank_source = [&[0x40; 6][..], &[0x60], &[0x40; 6], &[0x61, 0x03, 0xF0]].concat();
    for (header, link) in [
        (frame("N0CALL-3>CQ:"), "afsk1200"),
        (blank_source, "fsk9600"),
        (vec![0x82, 0xA7, 0x80, 0x00], "fsk4800/ax100"),
        (vec![], "fsk9600/ccsds"),
    ] {
        let (packet, link) = ([&header[..], payload].concat(), link.parse().unwrap());
        let mut table = table(&packet, Some(link));
        assert_eq!(table.payload(&packet), payload);
        for (bytes, name) in [(4..8, "Word"), (1..3, "Volts"), (0..1, "")] {
            table.name_bytes(payload, bytes, name).unwrap();
        }
        assert!(
            table
                .name_bytes(payload, 2..4, "Twice")
                .unwrap_err()
                .contains("already")
        );
        assert!(
            table
                .name_bytes(payload, 10..12, "Beyond")
                .unwrap_err()
                .contains("0 to 10")
        );
        let kinds: Vec<_> = table.fields.iter().map(|field| field.kind).collect();
        use FieldType::{Padding, Text, U8, U16};
        assert_eq!(kinds, [U8, U16, Padding, Text, Padding]);

        let review = Design::default().with_body(Body::Table(table)).review();
        assert_eq!(review.problems, Default::default(), "{link}");
        assert!(
            matches!(Design::of_source(&review.source).body, Body::Table(_)),
            "{link}"
        );
        let mut library = Library::new();
        library.add(review.definition.unwrap());
        let read = Record::packet(&packet[..], link)
            .describe(&library)
            .telemetry;
        let values = ["byte_0", "volts", "word"].map(|name| read[0].field(name).unwrap().display());
        assert_eq!(values, ["9", "257", "TEXT"], "{link}");
    }
}

#[test]
fn the_examples_are_the_senders_other_packets_and_those_of_one_length_come_first() {
    let lines = [
        "A>CQ:long one",
        "B>CQ:222",
        "A>CQ:111",
        "A>CQ:333",
        "A>CQ:333",
        "A-1>CQ:444",
    ];
    let records = lines.map(|line| Record::frame(frame(line)));
    let others = same_sender(&frame("A>CQ:111"), None, records.iter(), 3);
    assert_eq!(others, [frame("A>CQ:333"), frame("A>CQ:long one")]);
}
