use beaconscope_telemetry::Header;

use crate::*;

const MCS: &str = "C016A85398F3A753FEFFFFFF350A0102030405060708090A0B0C0D0E0F00";
const COMM1: &str = "7805020803080C00";
const COMM2: &str = "FF0F040805081800FFFF";

/// The 16-bit words from 1 up, low byte first.
fn counting(words: u16) -> String {
    (1..=words)
        .map(|word| hex::encode_upper(word.to_le_bytes()))
        .collect()
}

fn numbers(decoded: &Decoded) -> Vec<f64> {
    decoded
        .fields
        .iter()
        .filter_map(|field| field.number())
        .collect()
}

#[test]
fn t1_has_32_words_in_the_documents_order() {
    let payload = format!("T1350A{}", counting(31));
    let decoded = decode(&payload);
    assert_eq!(display(&decoded, "running_time"), "2613 s");
    assert_eq!(
        numbers(&decoded)[1..],
        (1..=31).map(f64::from).collect::<Vec<_>>()
    );
    for (name, place) in [
        ("x_cells_current", 1),
        ("txs2_current", 13),
        ("batt_pair_1_voltage", 17),
        ("mcs_voltage", 20),
        ("ems_temperature", 27),
    ] {
        assert_eq!(display(&decoded, name), format!("{place} counts"));
    }
    assert_eq!(encode("antelsat-t1", &decoded.values()), payload.as_bytes());
}

#[test]
fn t1_of_134_characters_has_a_32_bit_running_time() {
    let decoded = decode(format!("T1350A0100{}", counting(31)));
    assert_eq!(display(&decoded, "running_time"), "68149 s");
    assert_eq!(display(&decoded, "antennas_deployed"), "31");
    assert!(decoded.warnings[0].contains("134"));
    assert_eq!(
        shown(&decode(format!("T1{}", counting(31)))),
        "wrong length: expected 130 or 134 bytes, got 126"
    );
}

#[test]
fn t2_with_every_module() {
    let payload = format!("T2{MCS}{COMM1}{COMM2}");
    let decoded = decode(&payload);
    let text = shown(&decoded);
    assert!(text.starts_with(
        "timestamp=2014-06-23T12:00:00Z; last_received_utc=2014-06-23T09:30:00Z; clock_drift=-2 s; \
         running_time=2613 s; seq_fing[0]=1;"
    ));
    assert!(text.ends_with(
        "seq_others[4]=15; comm1_rssi=1400 counts; comm1_xtal_1_temp=2050 counts; comm1_xtal_2_temp=2051 counts; \
         comm1_received_frames=12; comm2_rssi=4095 counts; comm2_xtal_1_temp=2052 counts; \
         comm2_xtal_2_temp=2053 counts; comm2_received_frames=24; comm2_transmitted_frames=65535"
    ));
    assert_eq!(encode("antelsat-t2", &decoded.values()), payload.as_bytes());
}

#[test]
fn t2_leaves_out_modules_that_are_spaces_even_if_those_were_stripped() {
    for on in 0..8 {
        let modules = [
            (MCS, "timestamp"),
            (COMM1, "comm1_rssi"),
            (COMM2, "comm2_rssi"),
        ];
        let part = |index: usize| {
            if on >> index & 1 == 1 {
                modules[index].0.into()
            } else {
                " ".repeat(modules[index].0.len())
            }
        };
        let payload = format!("T2{}{}{}", part(0), part(1), part(2));
        for sent in [&payload, payload.trim_end()] {
            let decoded = decode(sent);
            assert_eq!(decoded.error, None);
            for (index, (_, name)) in modules.iter().enumerate() {
                assert_eq!(decoded.field(name).is_some(), on >> index & 1 == 1);
            }
            assert_eq!(encode("antelsat-t2", &decoded.values()), payload.as_bytes());
        }
    }
    assert_eq!(
        shown(&decode(format!("T2{MCS}{COMM1}{}", &COMM2[1..]))),
        "wrong length: expected 98 bytes, got 97"
    );
}

#[test]
fn t3_with_and_without_its_padding() {
    let floats: String = (1..=18u8)
        .map(|step| hex::encode_upper((f32::from(step) / 4.0).to_le_bytes()))
        .collect();
    let payload = format!(
        "T3{}FFFFFEFFFDFF1900A6FF5A00B400{floats}020A06",
        counting(6)
    );
    for sent in [payload.clone(), format!("{payload}00")] {
        let decoded = decode(sent);
        assert_eq!(
            numbers(&decoded)[..15],
            [
                1.0, 2.0, 3.0, 4.0, 5.0, 6.0, -1.0, -2.0, -3.0, 25.0, -90.0, 90.0, 180.0, 0.25, 0.5
            ]
        );
        assert_eq!(display(&decoded, "velocity_x"), "1.75");
        assert!(shown(&decoded).ends_with("sun_vector_z=4.5; adcs_mode=2; flags=0x0A (Magnetometer off, Magnetorquer off); status=Actuating"));
        assert_eq!(
            encode("antelsat-t3", &decoded.values()),
            format!("{payload}00").as_bytes()
        );
    }
}

#[test]
fn another_station_is_taken_for_antelsat_only_at_the_right_length() {
    let from = |source, payload: &str| {
        Library::new().decode_payload(payload.as_bytes(), Some(&Header::new(source, "TELEM")))
    };
    assert!(from("N0CALL", "T1ABCDEF").is_empty());
    assert!(only(from("CX1SAT", "T1ABCDEF")).error.is_some());
    assert_eq!(
        only(from("N0CALL", &format!("T1{}", counting(32))))
            .warnings
            .len(),
        1
    );
}

fn morse(text: &str) -> Decoded {
    only(Library::new().decode_morse(text))
}

#[test]
fn the_documents_safe_mode_beacon() {
    let decoded = morse("CX1SAT REEEEIIIIIIISNNANNE");
    let meaning = "battery_voltage=3.98 V - 4.09 V; i2c_bus_status=Enabled; mcs_status=Enabled; comm1_status=Enabled; \
        comm2_status=Enabled; adcs_status=Disabled; py_status=Disabled; txs1_status=Disabled; txs2_status=Disabled; \
        last_received_msg=1; digipeater=Disabled; sstv=Disabled; comm1_max_rssi=3; comm1_xtal_1_temp=5; \
        comm1_xtal_2_temp=5; comm2_max_rssi=4; comm2_xtal_1_temp=5; comm2_xtal_2_temp=5; adcs_state=Startup";
    assert_eq!(shown(&decoded), meaning);
    assert_eq!(decoded.field("battery_voltage").unwrap().raw, "R".into());
    assert_eq!(
        encode("antelsat-cw-safe", &decoded.values()),
        b"CX1SAT REEEEIIIIIIISNNANNE"
    );
    assert_eq!(shown(&decode("cx1 sat r eeee iiii iii snn ann e")), meaning);
    assert_eq!(
        morse("E T CX1SAT R EEEEIIIIIIISNNANNE")
            .field("i2c_bus_status")
            .unwrap()
            .bytes,
        13..14
    );
}

#[test]
fn a_safe_mode_beacon_may_end_in_a_message() {
    for mark in [" = ", "=", " BT "] {
        let decoded = morse(&format!("CX1SAT DEETEIIIIUDSSNNANNH{mark}HOLA MUNDO 73"));
        assert!(shown(&decoded).contains("comm1_status=Failure"));
        assert!(shown(&decoded).contains("last_received_msg=7; digipeater=Enabled; sstv=Enabled"));
        assert!(shown(&decoded).ends_with("adcs_state=Actuating; user_message=HOLA MUNDO 73"));
        assert_eq!(
            encode("antelsat-cw-safe", &decoded.values()),
            b"CX1SAT DEETEIIIIUDSSNNANNH = HOLA MUNDO 73"
        );
    }
}

#[test]
fn the_recovery_beacon() {
    let decoded = morse("CX1SAT EIHDEITSANEE");
    assert_eq!(
        shown(&decoded),
        "battery_voltage=< 3.20 V; mppt_x_power=0.45 W - 0.90 W; mppt_y_power=2.70 W - 3.15 W; \
         mppt_z_power=> 4.05 W; i2c_bus_retry=No faults; mcs_retry=1 fault; comm1_retry=2 faults in a row; \
         comm2_retry=3 faults in a row; adcs_retry=4 faults in a row; \
         py_retry=Permanent fault, retried every 72 h; txs1_retry=No faults; txs2_retry=No faults"
    );
    assert_eq!(
        encode("antelsat-cw-recovery", &decoded.values()),
        b"CX1SAT EIHDEITSANEE"
    );
}

#[test]
fn a_miscopied_letter_costs_one_field_and_a_lost_one_is_named() {
    let decoded = morse("CX1SAT EI*DEITSANEE");
    assert_eq!(
        decoded.warnings,
        ["MPPT Y power: \"*\" is not one of the letters EITSANHURD"]
    );
    assert_eq!(display(&decoded, "mppt_z_power"), "> 4.05 W");
    let short = morse("CX1SAT EIHDEITSANE");
    assert_eq!(
        (short.format.as_str(), shown(&short).as_str()),
        (
            "antelsat-cw-recovery",
            "wrong length: expected 18 characters, got 17"
        )
    );
    assert_eq!(
        morse("CX1SAT REEEEIIIIIIISNNANN").format,
        "antelsat-cw-safe"
    );
}

#[test]
fn only_a_lone_r_is_the_acknowledgement() {
    assert_eq!(morse("R").format, "antelsat-cw-ack");
    assert!(Library::new().decode_morse("TNX OM R").is_empty());
    assert!(
        Library::new()
            .decode_payload(b"R", Some(&Header::new("N0CALL", "CQ")))
            .is_empty()
    );
}

#[test]
fn picture_requests() {
    for (code, picture) in [
        ("SV", "Visible light"),
        ("SI", "Near infrared"),
        ("ST", "Test"),
    ] {
        let to = |destination| {
            Library::new()
                .decode_payload(code.as_bytes(), Some(&Header::new("CX0CFI", destination)))
        };
        assert_eq!(
            shown(&only(to("CX1SAT"))),
            format!("request={picture} picture")
        );
        assert!(to("CQ").is_empty());
        assert_eq!(
            encode(
                "antelsat-sstv-request",
                &Values::new().with("request", code)
            ),
            code.as_bytes()
        );
    }
}
