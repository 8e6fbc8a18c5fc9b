//! Kaitai files and their packets. The input is a file, a zero byte, and a packet.

#![no_main]

use beaconscope_station::telemetry::{Definition, Library, Scale};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let end = input.iter().position(|byte| *byte == 0);
    let (file, rest) = input.split_at(end.unwrap_or(input.len()));
    let Ok(definition) = Definition::from_bytes(file) else {
        return;
    };
    let mut library = Library::new();
    library.add_for_input(definition.bound_to(25544));
    for packet in [rest.get(1..).unwrap_or_default(), &[0; 64], &[0x40; 64]] {
        if let Ok(tree) = definition.dissect(packet) {
            serde_json::to_string(&tree).unwrap();
        }
        library.decode_frame(packet);
        let decoded = definition.decode(packet, None);
        serde_json::to_string(&decoded).unwrap();
        for field in &decoded.fields {
            assert!(field.bytes.end <= packet.len());
        }
        if let Some(field) = decoded.fields.first() {
            drop(definition.with_scale(field.name(), Some(Scale::new(0.5, 1.0, "V"))));
        }
    }
});
