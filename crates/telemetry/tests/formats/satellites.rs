//! The formats of satellites on the air. Each packet is put together at the published offsets, and
//! holds the values of a packet that was really received.

use beaconscope_ax25::tnc2;
use beaconscope_telemetry::sky::{Catalogue, Clues};
use beaconscope_telemetry::{Reading, builtins};
use proptest::prelude::*;

use crate::round_trip::seeded;
use crate::*;

/// `length` bytes with little-endian numbers in them: offset, width, value.
fn little(length: usize, numbers: &[(usize, usize, i64)]) -> Vec<u8> {
    let mut packet = vec![0; length];
    for &(at, width, value) in numbers {
        packet[at..at + width].copy_from_slice(&value.to_le_bytes()[..width]);
    }
    packet
}

/// `length` bytes with big-endian bit fields in them: first bit, width, value.
fn big(length: usize, fields: &[(usize, usize, i64)]) -> Vec<u8> {
    let mut packet = vec![0; length];
    for &(at, width, value) in fields {
        for bit in 0..width {
            packet[(at + bit) / 8] |=
                ((value >> (width - 1 - bit) & 1) as u8) << (7 - (at + bit) % 8);
        }
    }
    packet
}

fn header(addresses: &str) -> Vec<u8> {
    tnc2::parse(&format!("{addresses}:"))
        .unwrap()
        .to_bytes()
        .unwrap()
}

fn beacon(source: &str, length: usize, numbers: &[(usize, usize, i64)]) -> Vec<u8> {
    [
        &header(&format!("{source}>BEACON")),
        &little(length, numbers)[16..],
    ]
    .concat()
}

fn read(packet: &[u8]) -> Reading {
    Library::new().read_packet(packet, Clues::default())
}

#[track_caller]
fn check(packet: &[u8], satellite: &str, values: &[(&str, &str)]) -> Decoded {
    let reading = read(packet);
    assert_eq!(reading.sender.satellite().unwrap().name, satellite);
    let decoded = only(reading.telemetry);
    assert_eq!(decoded.satellite, satellite);
    for (name, value) in values {
        assert_eq!(display(&decoded, name), *value, "{name}");
    }
    decoded
}

#[test]
fn the_catalogue_and_the_formats_agree() {
    for definition in builtins() {
        assert_eq!(
            Library::new().satellites_of(definition),
            definition.norads()
        );
    }
    for satellite in Catalogue::builtin().satellites() {
        let ids = Library::new()
            .formats_of(satellite.norad)
            .into_iter()
            .map(|one| one.id().to_owned())
            .collect::<Vec<_>>();
        assert_eq!(ids, satellite.formats, "{}", satellite.name);
    }
}

#[test]
fn geoscan_64_bytes() {
    let numbers = [
        (16, 4, 1694849619),
        (20, 2, 1213),
        (22, 2, 2172),
        (26, 2, 60056),
        (31, 1, 23),
        (32, 1, -128),
        (37, 2, 7545),
        (41, 1, 1),
    ];
    let values = [
        ("time", "2023-09-16T07:33:39Z"),
        ("current_drawn", "92.92 mA"),
        ("solar_current", "66.81 mA"),
        ("battery_voltage", "8.3214 V"),
        ("panel_temperature[3]", "23 °C"),
        ("computer_restarts", "69"),
        ("received_signal", "-98 dBm"),
    ];
    let decoded = check(&beacon("RS20S", 64, &numbers), "GEOSCAN-EDELVEIS", &values);
    assert_eq!(
        (decoded.field("panel_temperature[4]"), decoded.offset),
        (None, 16)
    );
    let early = beacon("RS20S", 64, &[(24, 2, 60395), (26, 2, 0x0914)]);
    assert_eq!(read(&early).telemetry, []);
    let numbers = [(26, 2, 60363), (39, 1, 31), (50, 1, 1), (53, 2, 7)];
    let values = [
        ("battery_voltage", "8.2999 V"),
        ("panel_temperature[3]", "31 °C"),
        ("packets_sent", "7"),
    ];
    check(&beacon("RS52S", 64, &numbers), "STRATOSAT-TK1", &values);
}

#[test]
fn geoscan_72_bytes() {
    let numbers = [
        (16, 1, 1),
        (21, 1, 3),
        (23, 2, 111),
        (25, 2, 383),
        (29, 2, 8272),
        (62, 1, 127),
        (68, 1, 12),
        (69, 1, 4),
    ];
    let values = [
        ("solar_current", "383 mA"),
        ("battery_voltage", "8.272 V"),
        ("radio_temperature", "12 °C"),
        ("contacts", "4"),
    ];
    let quiet = check(&beacon("RS51S", 72, &numbers), "RTU-MIREA1", &values);
    assert_eq!(
        (
            quiet.field("computer_restarts"),
            quiet.field("weakest_signal")
        ),
        (None, None)
    );
    let numbers = [
        (16, 1, 1),
        (42, 1, 0x11),
        (46, 1, -3),
        (50, 1, 9),
        (57, 2, 8295),
    ];
    let values = [
        ("switched_on", "0x11 (Wheels, Panel X+)"),
        ("panel_temperature[3]", "-3 °C"),
        ("pictures_stored", "9"),
        ("radio_supply", "8.295 V"),
    ];
    check(&beacon("RS92S3", 72, &numbers), "Geoscan-3", &values);

    let mut packet = beacon(
        "RS83S",
        72,
        &[
            (16, 1, 1),
            (18, 2, 371),
            (22, 2, 12478),
            (38, 2, 12339),
            (47, 2, 5),
            (68, 1, 21),
        ],
    );
    // Its callsign is padded with a zero.
    packet[12] = 0;
    let values = [
        ("power[0].current_drawn", "371 mA"),
        ("power[1].battery_voltage", "12.339 V"),
        ("power[1].restarts", "5"),
        ("radio_temperature", "21 °C"),
    ];
    let decoded = check(&packet, "Lobachevsky", &values);
    assert_eq!(
        decoded
            .field("power[1].panel_temperature[2]")
            .unwrap()
            .label(),
        "Panel temperature 2 X+"
    );
}

#[test]
fn a_geoscan_data_packet_is_named_and_has_no_values() {
    let mut packet = [
        bytes("01 00 26 04 20"),
        beacon("RS20S", 64, &[(26, 2, 60056)]),
    ]
    .concat();
    packet.truncate(64);
    let reading = read(&packet);
    assert_eq!(reading.sender.satellite().unwrap().name, "GEOSCAN-EDELVEIS");
    assert_eq!(reading.telemetry, []);
}

#[test]
fn a_beacon_from_an_unknown_callsign_needs_the_users_choice() {
    let packet = beacon("N0CALL", 72, &[(16, 1, 1), (29, 2, 8272)]);
    let with = |chosen| {
        Library::new().read_packet(&packet, Clues::new("fsk9600/geoscan".parse().ok(), chosen))
    };
    assert_eq!(
        (with(None).sender.candidates().len(), with(None).telemetry),
        (16, vec![])
    );
    assert_eq!(only(with(Some(64894)).telemetry).satellite, "InnoSat3");
}

fn record(kind: i64, length: usize, numbers: &[(usize, usize, i64)]) -> Vec<u8> {
    [
        little(8, &[(0, 2, kind), (6, 2, length as i64)]),
        little(length, numbers),
    ]
    .concat()
}

#[test]
fn sputnix_records() {
    let radio = record(
        0x4246,
        25,
        &[(1, 1, -3), (2, 1, 255), (3, 1, 103), (22, 2, 7928)],
    );
    let power = record(
        0xED21,
        48,
        &[(12, 2, 220), (24, 2, -143), (36, 2, 7900), (46, 1, 135)],
    );
    let values = [
        ("radio.temperature", "-3 °C"),
        ("radio.idle_signal", "-103 dBm"),
        ("radio.supply_voltage", "7.928 V"),
        ("power.battery_current", "220 mA"),
        ("power.battery_temperature[0]", "-1.43 °C"),
        ("power.battery_voltage", "7.900 V"),
        ("power.restarts", "135"),
    ];
    let packet = [
        header("RS60S-1>R2ANF"),
        record(0x1234, 5, &[]),
        radio,
        power,
    ]
    .concat();
    assert_eq!(
        check(&packet, "SVYATOBOR-1", &values).field("radio.receiving_signal"),
        None
    );
    assert_eq!(read(&packet[..packet.len() - 1]).telemetry, []);

    let old = record(
        0x4216,
        66,
        &[
            (8, 2, 2907),
            (22, 2, 9),
            (34, 2, 7423),
            (52, 1, 37),
            (64, 2, 7408),
        ],
    );
    let packet = [
        header("RS15S-6>R2ANF"),
        old,
        record(0xDE21, 46, &[(22, 2, 975)]),
    ]
    .concat();
    let values = [
        ("power.solar_current[1]", "2907 mA"),
        ("power.battery_temperature[0]", "9 °C"),
        ("power[1].battery_temperature[0]", "9.75 °C"),
        ("radio.restarts", "37"),
        ("radio.supply_voltage", "7.408 V"),
    ];
    check(&packet, "OrbiCraft-Zorkiy", &values);
    let packet = [
        header("RS30S>R2ANF"),
        record(0xDF25, 43, &[(14, 2, 7900), (22, 2, 150), (41, 1, 3)]),
    ]
    .concat();
    let values = [
        ("power.battery_voltage", "7.900 V"),
        ("power.battery_temperature[1]", "1.50 °C"),
        ("power.restarts", "3"),
    ];
    assert!(
        check(&packet, "SIREN", &values)
            .field("power.restarts")
            .unwrap()
            .is_unconfirmed()
    );
}

#[test]
fn each_sputnix_record_is_built_at_its_length() {
    let sputnix = format("sputnix");
    for (kind, length) in [
        (0x4216, 66),
        (0xDE21, 46),
        (0xED21, 48),
        (0xDF25, 43),
        (0x4246, 25),
        (0x0C2B, 4),
    ] {
        let payload = encode(
            "sputnix",
            &sputnix.complete(&Values::new().with("record[0].type", kind)),
        );
        assert_eq!(
            (payload.len(), payload[6]),
            (8 + usize::from(length), length)
        );
        assert_eq!(
            encode("sputnix", &sputnix.decode(&payload, None).values()),
            payload
        );
    }
}

#[test]
fn satellites_that_share_a_callsign_and_a_format_give_values_without_a_name() {
    let reading = read(
        &[
            header("R0AJU-1>R2ANF"),
            record(0x4246, 25, &[(22, 2, 7928)]),
        ]
        .concat(),
    );
    assert_eq!(
        (
            reading.sender.satellite(),
            reading.sender.candidates().len()
        ),
        (None, 2)
    );
    assert_eq!(
        display(&only(reading.telemetry), "radio.supply_voltage"),
        "7.928 V"
    );
}

#[test]
fn funcube() {
    let mut fields = vec![
        (0, 8, 0x89),
        (72, 16, 8140),
        (88, 16, 206),
        (160, 8, 9),
        (230, 10, 815),
        (270, 10, 820),
        (356, 8, 206),
        (364, 8, 176),
        (400, 24, 2543),
    ];
    let values = [
        ("frame_type", "9"),
        ("battery_voltage", "8.140 V"),
        ("current_drawn", "206 mA"),
        ("battery_temperature", "9 °C"),
        ("panel_temperature_xp", "-10.71 °C"),
        ("bus_3v3", "3.280 V"),
        ("forward_power", "296.7 mW"),
        ("amplifier_temperature", "20.0 °C"),
        ("sequence", "2543"),
    ];
    fields.push((436, 4, 0b1111));
    check(&big(256, &fields), "AO-73", &values);
    *fields.last_mut().unwrap() = (436, 4, 0b1011);
    assert_eq!(
        check(&big(256, &fields), "AO-73", &values[4..]).field("battery_voltage"),
        None
    );

    let fields = [
        (0, 16, 0xC508),
        (16, 14, 4721),
        (58, 14, 8176),
        (102, 10, 360),
        (316, 8, 190),
        (400, 24, 764930),
        (436, 4, 15),
    ];
    let values = [
        ("solar_voltage[0]", "4.721 V"),
        ("battery_voltage", "8.176 V"),
        ("total_solar_current", "360 mA"),
        ("radio_temperature", "3.37 °C"),
        ("sequence", "764930"),
    ];
    check(&big(256, &fields), "Nayif-1", &values);
    let filler = check(&big(256, &[(0, 16, 0xE010)]), "JY1-Sat", &[]);
    assert!(filler.fields.iter().all(|field| field.unit().is_empty()));
}

#[test]
fn gomx_3() {
    let fields = [
        (0, 32, 0x82A7_8001),
        (40, 32, 1462701740),
        (120, 16, 15152),
        (296, 16, 449),
        (464, 16, -59),
        (528, 16, -104),
        (640, 16, 12),
    ];
    let mut packet = big(140, &fields);
    packet.extend(
        crc::Crc::<u32>::new(&crc::CRC_32_ISCSI)
            .checksum(&packet[4..])
            .to_be_bytes(),
    );
    let values = [
        ("time", "2016-05-08T10:02:20Z"),
        ("battery_voltage", "15.152 V"),
        ("total_solar_current", "449 mA"),
        ("radio_temperature", "-5.9 °C"),
        ("background_signal", "-104 dBm"),
        ("computer_temperature[1]", "1.2 °C"),
    ];
    check(&packet, "GOMX-3", &values);
    packet[20] ^= 1;
    assert_eq!(read(&packet).telemetry, []);
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn random_bytes_get_no_name_and_no_values(bytes in prop::collection::vec(any::<u8>(), 256)) {
        for length in [64, 72, 144, 256] {
            let reading = read(&bytes[..length]);
            prop_assert_eq!(reading.sender.satellite(), None);
            prop_assert!(reading.telemetry.iter().all(|decoded| decoded.fields.is_empty()));
        }
    }
}
