//! Values out of frames, and frames out of values.

use crate::support::*;

/// The example in GeneSat-1's document, with its lost zero restored.
const GENESAT: &str = "GeneSat1.org46CD00000000000000000024006A009F0000000000C600000000";

const MYSAT: &str = r#"
version = 1
id = "mysat"
byte_order = "big"
match = { prefix = "MY" }
fields = [{ constant = "MY" }, { name = "battery", type = "u16", scale = 0.001, unit = "V" }]
"#;

#[test]
fn values_are_printed_from_a_line_or_a_bare_payload() {
    for input in [GENESAT.into(), format!("KE7EGC>UNDEF,TELEM:{GENESAT}")] {
        let text = Desk::new().pipe("beaconscope decode -", input).text();
        assert!(
            text.contains("52550 s") && text.contains("17.86 mA"),
            "{text}"
        );
    }
}

#[test]
fn a_users_definition_works_in_both_directions() {
    let desk = Desk::new();
    desk.write("mysat.toml", MYSAT);
    desk.pipe(
        "beaconscope encode --definition mysat.toml --format mysat --source N0CALL-1 -o out.wav -",
        "battery\n7.8\n4.096\n",
    )
    .text();
    assert_eq!(
        desk.run("beaconscope decode --format tnc2 out.wav").lines(),
        ["N0CALL-1>CQ:MY<0x1e>x", "N0CALL-1>CQ:MY<0x10><0x00>"]
    );
    let records = desk
        .run("beaconscope decode --definition mysat.toml --format json out.wav")
        .json();
    assert_eq!(
        records[0]["telemetry"][0]["fields"]["battery"],
        serde_json::json!({"raw": 7800, "value": 7.8, "unit": "V"})
    );

    desk.write("mysat.toml", MYSAT.replace("u16", "word"));
    desk.run("beaconscope decode --definition mysat.toml out.wav")
        .assert_ends(1, "mysat.toml: line 6");
}

#[test]
fn every_formats_example_goes_through_audio_and_back_through_json() {
    let desk = Desk::new();
    let listed = desk.run("beaconscope formats").lines();
    let ids: Vec<_> = listed
        .iter()
        .filter_map(|line| line.split(' ').next())
        .filter(|id| *id != "aprs")
        .collect();
    assert!(ids.len() >= 13, "{ids:?}");
    for id in ids {
        let example = desk
            .run(&format!("beaconscope formats {id} --example"))
            .text();
        desk.pipe(
            &format!("beaconscope encode --format {id} -o first.wav -"),
            example,
        )
        .text();
        let definition = desk.run(&format!("beaconscope formats {id} --toml")).text();
        let own_mode = definition
            .lines()
            .find_map(|line| line.strip_prefix("mode = \"")?.split('"').next());
        // A frame from JSON is sent as AFSK.
        let modes = format!("afsk1200,{}", own_mode.unwrap_or("cw"));
        let decode = |name| {
            desk.run(&format!(
                "beaconscope decode --mode {modes} --format json {name}"
            ))
        };
        let first = decode("first.wav");
        assert_eq!(first.json()[0]["telemetry"][0]["format"], id);
        desk.pipe("beaconscope encode -o second.wav -", &first.stdout)
            .text();
        let (first, second) = (
            first.json().remove(0),
            decode("second.wav").json().remove(0),
        );
        assert_eq!(
            [&first["hex"], &first["text"]],
            [&second["hex"], &second["text"]],
            "{id}"
        );
    }
}

#[test]
fn a_format_as_a_kaitai_file_reads_the_same_value() {
    let desk = Desk::new();
    desk.write(
        "genesat.ksy",
        desk.run("beaconscope formats genesat-1 --ksy").text(),
    );
    let beacon = "KE7EGC>UNDEF:GeneSat1.org46CD00000000000000000024006A009F0000000000C600000000";
    let packet = desk
        .pipe("beaconscope decode -f hex -", beacon)
        .lines()
        .remove(0);
    let read = desk
        .pipe(
            "beaconscope dissect -d genesat.ksy -",
            hex::decode(packet).unwrap(),
        )
        .text();
    assert!(read.contains("52550"), "{read}");
    desk.run("beaconscope formats antelsat-cw-safe --ksy")
        .assert_ends(1, "Morse");
}
