//! The catalogue, its search, a user's corrections, and the naming of senders.

use beaconscope_ax25::tnc2;
use beaconscope_sky::{Basis, Catalogue, Clues, Corrections, Downlink, Satellite, Sender};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn frame(line: &str) -> Vec<u8> {
    tnc2::parse(line).unwrap().to_bytes().unwrap()
}

fn identify(packet: &[u8], link: &str, chosen: &str) -> Sender {
    let catalogue = Catalogue::builtin();
    let chosen = catalogue.find(chosen).ok().map(|satellite| satellite.norad);
    catalogue.identify(packet, Clues::new(link.parse().ok(), chosen))
}

fn name(sender: &Sender) -> Option<(&str, Basis)> {
    Some((&sender.satellite()?.name, sender.basis()?))
}

/// The manual states these figures.
#[test]
fn how_many_satellites_give_what() {
    let all = Catalogue::builtin()
        .satellites()
        .iter()
        .map(|satellite| satellite.gives());
    let count = |gives: fn(&beaconscope_sky::Gives) -> bool| all.clone().filter(gives).count();
    let counts = [
        all.len(),
        count(|gives| gives.packets),
        count(|gives| gives.values),
        count(|gives| gives.values_from_satnogs),
    ];
    assert_eq!(counts, [420, 378, 54, 152]);
}

#[test]
fn a_satellite_is_found_however_it_is_spelt() {
    let catalogue = Catalogue::builtin();
    for word in ["AO-73", "ao73", "39444", "FUNcube 1"] {
        assert_eq!(catalogue.find(word).unwrap().norad, 39444);
    }
    for satellite in catalogue.satellites() {
        assert_eq!(
            catalogue.find(&satellite.name).unwrap().norad,
            satellite.norad
        );
    }
    let error = |word| catalogue.find(word).unwrap_err().to_string();
    assert_eq!(
        error("R0AJU"),
        "\"R0AJU\" is more than one satellite: SKOLTECH-B1, SKOLTECH-B2"
    );
    assert_eq!(
        error("irazo"),
        "no satellite is called \"irazo\"; the nearest: IRAZU"
    );
    assert_eq!(catalogue.search("iss")[0].name, "ISS");
    assert_eq!(catalogue.search("145.935")[0].name, "AO-73");
    assert_eq!(catalogue.search("").len(), catalogue.satellites().len());
}

#[test]
fn a_packets_own_bytes_come_before_the_users_choice() {
    for (line, expected) in [
        ("TI0IRA-3>CQ:hello", ("IRAZU", Basis::Callsign)),
        ("N0CALL>CQ,RS0ISS*:hello", ("ISS", Basis::Repeater)),
        ("CQ>QBUS01:hello", ("US01", Basis::Payload)),
        ("RS8S>ALL:hello", ("Tanusha-3", Basis::Payload)),
        ("N0CALL>CQ,RS0ISS:hello", ("AO-27", Basis::Choice)),
    ] {
        assert_eq!(name(&identify(&frame(line), "", "AO-27")), Some(expected));
    }
    let morse = Catalogue::builtin().identify_morse("DE RS20S CUTE", Clues::default());
    assert_eq!(name(&morse), Some(("GEOSCAN-EDELVEIS", Basis::Callsign)));
}

#[test]
fn where_several_remain_none_is_named() {
    let shared = frame("R0AJU-1>R2ANF:x");
    let sender = identify(&shared, "fsk9600/usp", "");
    assert_eq!((name(&sender), sender.candidates().len()), (None, 2));
    assert_eq!(
        name(&identify(&shared, "", "SKOLTECH-B2")),
        Some(("SKOLTECH-B2", Basis::Choice))
    );
    let csp = [0x82, 0xA7, 0x80, 0x01, 0x07];
    let sender = identify(&csp, "fsk4800/ax100", "");
    assert!(name(&sender).is_none() && sender.candidates().len() > 5);
    assert_eq!(
        name(&identify(&csp, "fsk19200/ax100-rs", "")),
        Some(("GOMX-3", Basis::Link))
    );
    assert_eq!(
        identify(&frame("N0CALL>APRS:>hi"), "afsk1200", ""),
        Sender::default()
    );
}

#[test]
fn a_weak_signature_needs_the_link() {
    let packet = [0x89; 256];
    assert_eq!(name(&identify(&packet, "", "")), None);
    assert_eq!(
        name(&identify(&packet, "bpsk1200/ao40", "")),
        Some(("AO-73", Basis::Payload))
    );
    let framed = frame(&format!("N0CALL>CQ:{}", "x".repeat(240)));
    assert_eq!(name(&identify(&framed, "bpsk1200/ao40", "")), None);
}

/// Stored corrections of version 1 must keep opening, so this text never changes.
const VERSION_1: &str = "version = 1\n\n[[satellite]]\nname = \"Kité\"\nnorad = 99001\ncallsigns = [\"N0CALL-7\"]\n\n\
    [[satellite.downlinks]]\nfrequency_hz = 437000000\nmode = \"fsk9600\"\n";

#[test]
fn a_user_adds_and_corrects_satellites() {
    let mut kite = Satellite::new("Kité", 99001);
    kite.callsigns.push("N0CALL-7".into());
    kite.downlinks.push(Downlink::new(437_000_000, "fsk9600"));
    let mut corrections = Corrections::default();
    corrections.set(kite).unwrap();
    assert_eq!(corrections.to_string(), VERSION_1);
    let utf_16 = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    let utf_16: Vec<_> = utf_16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Corrections::from_bytes(&utf_16).unwrap(), corrections);

    corrections.set(Satellite::new("Station", 25544)).unwrap();
    let catalogue = Catalogue::builtin().corrected(&corrections);
    let from = |source| catalogue.identify(&frame(&format!("{source}>CQ:x")), Clues::default());
    assert_eq!(name(&from("N0CALL-7")), Some(("Kité", Basis::Callsign)));
    assert_eq!(
        (name(&from("N0CALL-8")), name(&from("RS0ISS"))),
        (None, None)
    );
    assert_eq!(
        catalogue.satellites().len(),
        Catalogue::builtin().satellites().len() + 1
    );
}

#[test]
fn every_entry_survives_being_stored() {
    let mut corrections = Corrections::default();
    for satellite in Catalogue::builtin().satellites() {
        corrections.set(Satellite::clone(satellite)).unwrap();
    }
    assert_eq!(
        Corrections::parse(&corrections.to_string()).unwrap(),
        corrections
    );
}

#[test]
fn a_mistake_names_its_line() {
    for (from, to, error) in [
        (
            "N0CALL-7",
            "N0CALL-70",
            "line 3: \"N0CALL-70\" is not a callsign",
        ),
        (
            "callsigns",
            "signatures = [{ text = 'A', at = 99999 }]\ncallsigns",
            "line 3: a signature lies beyond",
        ),
        ("norad", "number", "line 5: unknown field `number`"),
        (
            "version = 1",
            "version = 2\nnew = 1",
            "line 1: this catalogue is of version 2",
        ),
        (
            "version = 1",
            "",
            "line 1: a catalogue begins with `version = 1`",
        ),
    ] {
        let found = Corrections::parse(&VERSION_1.replace(from, to))
            .unwrap_err()
            .to_string();
        assert!(found.starts_with(error), "{found}");
    }
    let deep = format!("a = {}", format!("{{{}b = ", "b.".repeat(70)).repeat(70));
    assert!(Corrections::parse(&deep).is_err());
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_text_or_packet_panics(place in 0..VERSION_1.len(), text in ".{0,6}", packet in prop::collection::vec(any::<u8>(), 0..80)) {
        let mut file = VERSION_1.as_bytes().to_vec();
        file.splice(place..=place, text.bytes());
        drop(Corrections::from_bytes(&file));
        drop(Catalogue::builtin().find(&text));
        Catalogue::builtin().identify(&packet, Clues::default());
    }
}
