//! Naming the sender, and formats that belong to a satellite.

use serde_json::json;

use crate::support::*;

const KSY: &str = "meta: {id: rover, endian: be}\nseq:\n  - {id: kind, type: u1}\n  - {id: counts, type: u2, repeat: expr, repeat-expr: 2}\n";
const CATALOGUE: &str =
    "version = 1\n[[satellite]]\nname = \"MySat\"\nnorad = 99123\ncallsigns = [\"N0CALL\"]\n";

#[test]
fn a_recording_is_named_and_read_with_no_option() {
    let Some(folder) = recordings() else { return };
    let desk = Desk::new();
    let decoded = desk.run_on(
        "beaconscope decode --format json",
        folder.join("sky/ao73.wav"),
    );
    let record = &decoded.json()[0];
    assert_eq!(
        record["satellite"],
        json!({"name": "AO-73", "norad": 39444})
    );
    let fields = record["telemetry"][0]["fields"].as_object().unwrap();
    assert!(
        fields
            .values()
            .any(|field| field["unit"] == "V" && field["value"] == 8.14)
    );

    desk.pipe("beaconscope encode -o again.wav -", &decoded.stdout)
        .text();
    let again = desk.run("beaconscope decode --mode bpsk1200/ao40 --format json again.wav");
    assert_eq!(again.json()[0]["hex"], record["hex"]);
}

#[test]
fn the_user_names_what_the_bytes_cannot() {
    let desk = Desk::new();
    let packet = "01".repeat(20);
    assert_eq!(
        desk.pipe("beaconscope decode --format json -", &packet)
            .json()[0]
            .get("satellite"),
        None
    );
    let named = desk.pipe(
        "beaconscope decode --satellite gomx3 --format json -",
        &packet,
    );
    assert_eq!(named.json()[0]["satellite"]["name"], "GOMX-3");
    assert_eq!(
        desk.pipe("beaconscope decode --format json -", &named.stdout)
            .stdout,
        named.stdout
    );
    desk.pipe("beaconscope decode --satellite nosuchsat -", &packet)
        .assert_ends(2, "nosuchsat");

    desk.write("mine.toml", CATALOGUE);
    assert!(
        desk.pipe("beaconscope decode --catalogue mine.toml -", HELLO)
            .text()
            .starts_with("MySat")
    );
    assert_eq!(
        desk.run("beaconscope satellites --catalogue mine.toml --json mysat")
            .json()[0]["norad"],
        99123
    );
}

#[test]
fn the_catalogue_is_searched() {
    let desk = Desk::new();
    let found = desk.run("beaconscope satellites ao73").lines();
    assert!(
        found[1].starts_with("AO-73") && found[1].contains("145.935 MHz bpsk1200/ao40"),
        "{found:?}"
    );
    assert!(desk.run("beaconscope satellites").lines().len() > 400);
    desk.run("beaconscope satellites nosuchsat")
        .assert_ends(0, "no satellite matches");
}

#[test]
fn a_kaitai_file_dissects_a_packet_and_reads_a_log() {
    let desk = Desk::new();
    desk.write("mysat.ksy", KSY);
    let dissect = "beaconscope dissect --definition mysat.ksy -";
    assert_eq!(
        desk.pipe(dissect, [7, 1, 0, 0, 2]).json(),
        [json!({"kind": 7, "counts": [256, 2]})]
    );
    desk.pipe(dissect, [7, 1]).assert_ends(1, "counts");

    let decoded = desk.pipe(
        "beaconscope decode --definition mysat.ksy --format json -",
        "My pass\n0701000002\n",
    );
    let records = decoded.json();
    assert_eq!(
        (
            records.len(),
            &records[0]["telemetry"][0]["fields"]["kind"]["value"]
        ),
        (1, &json!(7))
    );
    decoded.assert_ends(0, "line 1");

    desk.write("irazu.ksy", KSY.replace("rover", "irazu"));
    desk.pipe("beaconscope decode --definition irazu.ksy -", HELLO)
        .assert_ends(0, "it is for IRAZU");
}

#[test]
fn a_photograph_is_put_together_from_several_logs() {
    let desk = Desk::new();
    let jpeg: Vec<u8> = [0xff, 0xd8, 0xff, 0xda, 0, 2]
        .into_iter()
        .chain(0..104)
        .chain([0xff, 0xd9])
        .collect();
    // GEOSCAN-EDELVEIS: its id, the length, the type, the address, and 56 bytes.
    desk.write(
        "a.hex",
        format!("01003e010900000b{}\n", hex::encode(&jpeg[..56])),
    );
    desk.write(
        "b.hex",
        format!("01003e050938000b{}\n", hex::encode(&jpeg[56..])),
    );
    desk.run("beaconscope decode --format hex --images out b.hex a.hex")
        .assert_ends(0, "whole");
    let saved = std::fs::read_dir(desk.path("out"))
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    assert_eq!(std::fs::read(saved.path()).unwrap(), jpeg);
}

#[test]
fn an_iq_recording_is_named_and_its_usual_control_byte_draws_no_warning() {
    let Some(folder) = recordings() else { return };
    let command = "beaconscope decode --mode fsk9600/usp --format json";
    let records = Desk::new()
        .run_on(command, folder.join("sky/orbicraft-z.wav"))
        .json();
    assert_eq!(
        (records.len(), &records[0]["satellite"]["name"]),
        (3, &json!("OrbiCraft-Zorkiy"))
    );
    assert!(
        !records[0]["warnings"].to_string().contains("control"),
        "{}",
        records[0]["warnings"]
    );
}
