//! A user's catalogue, and the naming of any packet and the pictures in it.

#![no_main]

use beaconscope_station::telemetry::pictures::Assembler;
use beaconscope_station::telemetry::sky::{Catalogue, Clues, Corrections};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let corrections = Corrections::from_bytes(input).unwrap_or_default();
    assert_eq!(
        Corrections::parse(&corrections.to_string()).as_ref(),
        Ok(&corrections)
    );
    let catalogue = Catalogue::builtin().corrected(&corrections);
    let mut assembler = Assembler::default();
    // GEOSCAN's two sizes of packet, and any other, as from SIREN.
    for packet in input.chunks(64).chain(input.chunks(72)).chain([input]) {
        let sender = catalogue.identify(packet, Clues::new(None, Some(53384)));
        assembler.push(packet, &sender);
    }
    assembler.pictures();
});
