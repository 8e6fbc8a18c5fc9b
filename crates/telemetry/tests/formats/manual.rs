//! The examples that the manual walks through.

use std::io::Write;

use crate::*;

fn added(source: &str) -> (Definition, Library) {
    let (definition, mut library) = (Definition::parse(source).unwrap(), Library::new());
    library.add(definition.clone());
    (definition, library)
}

/// Receptions of $50SAT published at satblog.info, which gives 3703 mV and 102 mV for that pass.
#[test]
fn real_frames_of_a_satellite_that_is_not_built_in() {
    let (definition, library) = added(include_str!("../../examples/50sat.toml"));
    let decode = |payload: &str| only(library.decode_payload(payload.as_bytes(), None));
    let good = "$$$$$50SAT,128,,231,,,55,3,,21,138,85,,102,69,3723,*76";
    assert_eq!(
        shown(&decode(good)),
        "flags=128; resets=231; radio_temperature=55; idle_current=3 mA; receive_current=21 mA; \
         board_temperature=138; transmit_current=85 mA; solar_voltage=0.102 V; over_currents=69; battery_voltage=3.723 V"
    );
    assert_eq!(
        definition.encode(&decode(good).values()).unwrap().payload,
        good.as_bytes()
    );
    assert!(
        decode("$$$$$50SAT,128,,231,,,52,3,,21--142,85,,102,69,3703,*7E")
            .error
            .is_some()
    );
    let mended = decode("$$$$$50SAT,128,,231,,,52,3,,21,142,85,,102,69,3703,*7E");
    assert_eq!(display(&mended, "battery_voltage"), "3.703 V");
}

#[test]
fn the_binary_example() {
    let (_, library) = added(include_str!("../../examples/binary.toml"));
    assert_eq!(
        shown(&only(library.decode_payload(
            &bytes("D5 A7 69 57 75 24 3C 7A 28 EC 05 00 01 23 4D"),
            None
        ))),
        "clock=2026-01-02T07:35:00Z; mode=Nominal; antenna_deployed=yes; battery=7.800 V; panel_temperature[0]=22.02 °C; \
         panel_temperature[1]=-7.02 °C; panel_temperature[2]=4.905 °C; heaters=0x01 (Battery)"
    );
}

#[test]
fn the_manual_shows_those_files_and_its_other_samples_are_sound() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/definitions.md");
    let Ok(manual) = std::fs::read_to_string(path) else {
        assert!(std::env::var_os("CI").is_none(), "{path} is missing");
        // The harness would hide what eprintln! says.
        let _ = writeln!(
            std::io::stderr(),
            "SKIPPED: the packaged crate has no manual"
        );
        return;
    };
    let manual = manual.replace("\r\n", "\n");
    let samples: Vec<_> = manual
        .split("```toml\n")
        .skip(1)
        .filter_map(|rest| rest.split("```").next())
        .collect();
    let files = [
        include_str!("../../examples/binary.toml"),
        include_str!("../../examples/50sat.toml"),
    ];
    assert_eq!(samples[..2], files.map(|file| file.replace("\r\n", "\n")));
    for sample in samples[2..]
        .iter()
        .filter(|sample| !sample.starts_with("[[rule]]"))
    {
        let definition = define(&format!("byte_order = 'big'\n{sample}"));
        let payload = match sample.strip_prefix("# ") {
            Some(commented) => commented.lines().next().unwrap().into(),
            None => definition.encode(&definition.example()).unwrap().payload,
        };
        assert_eq!(definition.decode(&payload, None).error, None, "{sample}");
    }
}
