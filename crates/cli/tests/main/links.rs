//! Links other than the presets, and packets that are not AX.25.

use crate::support::*;

/// Node 1 port 0 to node 10 port 30, the bytes 01 to 04, and the CRC-32C of all that.
const CSP_HEX: &str = "82a7800101020304bacffc29";

#[test]
fn any_packet_goes_through_any_link_and_back_through_json() {
    let desk = Desk::new();
    // The second looks like KISS, and the third like a frame with a KISS byte.
    let packets = [
        CSP_HEX.into(),
        "c0000102c0".into(),
        format!("00{HELLO_HEX}"),
    ];
    desk.pipe(
        "beaconscope encode --mode FSK4800/ax100 -o a.wav -",
        packets.join("\n"),
    )
    .text();
    let decoded = desk.run("beaconscope decode --format json a.wav");
    let records = decoded.json();
    assert_eq!(
        records
            .iter()
            .map(|record| record["hex"].as_str().unwrap())
            .collect::<Vec<_>>(),
        packets
    );
    assert_eq!(
        (&records[0]["mode"], &records[0]["crc32c"]),
        (&"fsk4800/ax100".into(), &"bacffc29".into())
    );
    assert_eq!(records[0]["csp"]["destination_port"], 30);

    desk.pipe("beaconscope encode -o b.wav -", &decoded.stdout)
        .text();
    assert!(desk.read("a.wav") == desk.read("b.wav"));
    assert_eq!(
        desk.pipe("beaconscope decode --format json -", &decoded.stdout)
            .stdout,
        decoded.stdout
    );
    desk.run("beaconscope decode --mode fsk4800/ax100 --format tnc2 a.wav")
        .assert_ends(0, "3 packets left out");
    desk.run("beaconscope decode --mode fsk9600 a.wav")
        .assert_ends(0, "The mode is set to FSK 9600 only");
}

#[test]
fn a_wrong_link_or_a_packet_that_does_not_fit_is_named() {
    let desk = Desk::new();
    desk.run("beaconscope decode --mode fsk4800/ax200 -")
        .assert_ends(2, "ax100");
    desk.pipe("beaconscope encode --mode fsk38400 -o a.wav -", HELLO)
        .assert_ends(2, "76800 Hz");
    desk.pipe(
        "beaconscope encode --mode fsk4800/ax100 -o a.wav -",
        "00".repeat(224),
    )
    .assert_ends(1, "224 bytes");
    assert!(!desk.path("a.wav").exists());
}
