//! Definitions and their formulas: whichever one is accepted can be used in every way.

#![no_main]

use beaconscope_station::telemetry::Definition;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let Ok(definition) = Definition::from_bytes(file) else {
        return;
    };
    let example = definition.example();
    definition.form(&example);
    definition.outline();
    drop(definition.to_ksy());
    let encoded = definition.encode(&example).map(|encoded| encoded.payload);
    for payload in [
        &encoded.unwrap_or_default(),
        &file[file.len().saturating_sub(64)..],
        &[0; 16],
    ] {
        let decoded = definition.decode(payload, None);
        assert!(
            decoded
                .fields
                .iter()
                .all(|field| field.bytes.end <= payload.len())
        );
        serde_json::to_string(&decoded).unwrap();
        definition.check(payload, None);
        drop(definition.recognise(payload, None));
    }
});
