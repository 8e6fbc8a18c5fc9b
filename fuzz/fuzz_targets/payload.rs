//! The built-in formats and APRS, on any payloads. Lines are decoded in turn, as APRS scaling needs.

#![no_main]

use beaconscope_station::telemetry::{AprsScaling, Header, Library};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let library = Library::new();
    let mut scaling = AprsScaling::default();
    // Mic-E keeps its latitude in the destination.
    let headers = [
        Header::new("N0CALL", "S32U6T"),
        Header::new("CX1SAT", "TELEM"),
    ];
    for payload in bytes.split(|byte| *byte == b'\n').take(4) {
        let mut all = library.decode_frame(payload);
        all.extend(
            headers
                .iter()
                .flat_map(|header| library.decode_payload(payload, Some(header))),
        );
        all.extend(library.decode_morse(&String::from_utf8_lossy(payload)));
        for mut decoded in all {
            scaling.apply(&mut decoded);
            serde_json::to_string(&decoded).unwrap();
            assert!(
                decoded
                    .fields
                    .iter()
                    .all(|field| field.display().len() < 1 << 20)
            );
            if let Some(definition) = library.get(&decoded.format) {
                drop(definition.encode(&decoded.values()));
            }
        }
    }
});
