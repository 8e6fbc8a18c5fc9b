use beaconscope_telemetry::ByteOrder;
use crc::{CRC_16_IBM_3740, CRC_16_IBM_SDLC, Crc};

use crate::*;

const CCITT_FALSE: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_3740);

/// The sync word, LEN and `body`, still without the CRC.
fn unsealed(sync: &str, body: &str) -> Vec<u8> {
    let body = bytes(body);
    [bytes(sync), vec![body.len() as u8 + 5], body].concat()
}

fn packet(sync: &str, body: &str) -> Vec<u8> {
    let start = unsealed(sync, body);
    [&start[..], &CCITT_FALSE.checksum(&start).to_le_bytes()].concat()
}

/// Each packet's ID, its padded size, its data and what that means.
const TELEMETRY: [(u8, usize, &str, &str); 6] = [
    (
        1,
        64,
        "0300 80510100 05 02 0180 01 04 F6 12 0002 01000100 39000000 0200 100E0000",
        "Housekeeping; time=3600 s; boot_count=3; uptime=86400 s; mission_mode=5; power_mode=ACTIVE; \
      fault_flags=0x8001 (Bit 0, Bit 15); reset_cause=Watchdog; wdt_resets=4; cpu_temp=-10 °C; cpu_load=18 %; \
      mem_free=512 KB; flash_writes=65537; cmd_count=57; cmd_errors=2; last_contact=3600 s",
    ),
    (
        2,
        32,
        "781E 0CFE 44 FB F023 C201 2C10 7800 3601 01 05 02 19 0F00",
        "EPS; time=3600 s; battery_v=7800 mV; battery_i=-500 mA; battery_soc=68 %; battery_temp=-5 °C; \
      solar_v=9200 mV; solar_i=450 mA; solar_power=4140 mW; bus_3v3_i=120 mA; bus_5v0_i=310 mA; power_mode=IDLE; \
      rail_status=0x05 (Bit 0, Bit 2); heater_status=0x02 (Bit 1); eps_temp=25 °C; charge_cycles=15",
    ),
    (
        3,
        48,
        "02 07 FFFF 0200 0080 FCFF 0500 FAFF 0700 0800 FFFF 03 01 7800 FA00 9C 00 64",
        "ADCS; time=3600 s; adcs_mode=SUNPOINT; adcs_state=7; mag_x=-1 nT; mag_y=2 nT; mag_z=-32768 nT; \
      gyro_x=-4 mdeg/s; gyro_y=5 mdeg/s; gyro_z=-6 mdeg/s; sun_x=7; sun_y=8; sun_z=65535; \
      sun_valid=0x03 (Bit 0, Bit 1); eclipse=yes; rate_mag=120 mdeg/s; point_error=250 cdeg; mtq_x=-100 %; \
      mtq_y=0 %; mtq_z=100 %",
    ),
    (
        4,
        16,
        "01 03 A005 3900 6405 9A 1F 01 3C",
        "RF; time=3600 s; rf_state=1; tx_power=3; tx_count=1440; rx_count=57; beacon_count=1380; \
      last_rssi=-102 dBm; pa_temp=31 °C; ant_deployed=yes; beacon_interval=60 s",
    ),
    (
        5,
        24,
        "02 2A C012 01 D400 03 00 04 5203 14",
        "Payload; time=3600 s; jetson_state=2; jetson_temp=42 °C; jetson_power=4800 mW; ai_mode=1; gen_count=212; \
      gen_errors=3; template_mode=no; queue_depth=4; last_gen_time=850 ms; duty_cycle=20 %",
    ),
    (
        6,
        6,
        "02 11 04 02 BEEF",
        "Event; time=3600 s; event_type=FAULT; event_id=17; severity=CRITICAL; data_len=2; data=beef",
    ),
];

#[test]
fn every_telemetry_packet_is_read_padded_or_not_and_written_padded() {
    for (id, size, data, meaning) in TELEMETRY {
        let body = format!("{id:02X} 100E0000 {data}");
        let padded = packet(
            "1ACF",
            &(body.clone() + &"00".repeat(size - bytes(data).len())),
        );
        for payload in [packet("1ACF", &body), padded.clone()] {
            let decoded = decode(payload);
            assert_eq!(shown(&decoded), format!("pkt={meaning}"));
            assert!(decoded.warnings.is_empty());
            assert_eq!(encode("smart-qso-telemetry", &decoded.values()), padded);
        }
    }
}

/// Each group's first ID, then its commands in order, with any parameters and what they mean.
const COMMANDS: [(u8, &[&str]); 6] = [
    (
        0x00,
        &[
            "SYS_NOP",
            "SYS_RESET/01/type=Hard",
            "SYS_SET_TIME/24755769/epoch=2026-01-02T07:35:00Z",
            "SYS_GET_STATUS",
            "SYS_SET_MODE/04/mode=4",
            "SYS_SAFE_MODE",
            "SYS_NOMINAL",
            "SYS_GET_CONFIG",
            "SYS_SET_CONFIG/0102FF/config=0102ff",
            "SYS_CLEAR_FAULTS",
            "SYS_GET_FAULTS",
            "SYS_DISABLE_AUTO/81/mask=0x81 (Bit 0, Bit 7)",
            "SYS_ENABLE_AUTO/02/mask=0x02 (Bit 1)",
            "SYS_GET_VERSION",
            "SYS_ECHO/4869/data=4869",
        ],
    ),
    (
        0x10,
        &[
            "EPS_GET_STATUS",
            "EPS_SET_MODE/02/mode=ACTIVE",
            "EPS_ENABLE_RAIL/03/rail=3",
            "EPS_DISABLE_RAIL/04/rail=4",
            "EPS_SET_LIMIT/01F401/rail=1; limit=500",
            "EPS_GET_HISTORY",
            "EPS_HEATER_ON/01/heater=1",
            "EPS_HEATER_OFF/02/heater=2",
            "EPS_SET_SOC_THRESH/2814/low=40 %; crit=20 %",
            "EPS_BATTERY_TEST",
            "EPS_MPPT_MODE/01/mode=1",
        ],
    ),
    (
        0x20,
        &[
            "ADCS_GET_STATUS",
            "ADCS_SET_MODE/03/mode=ECLIPSE",
            "ADCS_DETUMBLE",
            "ADCS_SUN_POINT",
            "ADCS_IDLE",
            "ADCS_SET_GAIN/02CDCCCC3D/axis=2; gain=0.1",
            "ADCS_CALIBRATE/01/sensor=1",
            "ADCS_GET_ATTITUDE",
            "ADCS_MTQ_TEST/01CE/axis=1; level=-50",
            "ADCS_SET_BDOT/000020C0/kp=-2.5",
        ],
    ),
    (
        0x30,
        &[
            "RF_GET_STATUS",
            "RF_TX_ENABLE",
            "RF_TX_DISABLE",
            "RF_SET_POWER/03/power=3",
            "RF_SET_FREQ/60B8131A/freq=437500000 Hz",
            "RF_SET_BEACON_INT/2C01/interval=300 s",
            "RF_SEND_BEACON",
            "RF_SET_CALLSIGN/4B4B365858580000/call=KK6XXX",
            "RF_ANTENNA_DEPLOY",
            "RF_GET_RSSI",
        ],
    ),
    (
        0x40,
        &[
            "PAY_GET_STATUS",
            "PAY_ENABLE",
            "PAY_DISABLE",
            "PAY_GENERATE",
            "PAY_SET_MODE/02/mode=2",
            "PAY_GET_HEALTH",
            "PAY_SET_DUTY/32/duty=50 %",
            "PAY_CLEAR_QUEUE",
            "PAY_SET_TEMPLATE/03/idx=3",
            "PAY_FORCE_TEMPLATE",
        ],
    ),
    (
        0x50,
        &[
            "DATA_GET_CATALOG",
            "DATA_DOWNLOAD/020100000100/id=258; offset=65536",
            "DATA_DELETE/0700/id=7",
            "DATA_CLEAR_ALL/EFBEADDE/confirm=3735928559",
            "DATA_GET_STATS",
            "DATA_SET_PRIORITY/0102/type=1; pri=2",
            "DATA_DUMP_TLM/0A00000014000000/start=10; end=20",
        ],
    ),
];

#[test]
fn every_command_in_both_directions_and_the_rest_of_each_group_as_reserved() {
    for (first, commands) in COMMANDS {
        for index in 0..16 {
            let id = first + index;
            let Some(command) = commands.get(usize::from(index)) else {
                let decoded = decode(packet("EB90", &format!("{id:02X} 0201")));
                assert!(
                    display(&decoded, "cmd")
                        .to_lowercase()
                        .ends_with("reserved")
                );
                assert_eq!(decoded.warnings.len(), 1);
                continue;
            };
            let mut parts = command.split('/');
            let (name, data) = (parts.next().unwrap(), parts.next().unwrap_or_default());
            let meaning = parts
                .next()
                .map_or(String::new(), |meaning| format!("{meaning}; "));
            let payload = packet("EB90", &format!("{id:02X} {data} 0201"));
            let decoded = decode(&payload);
            assert_eq!(shown(&decoded), format!("cmd={name}; {meaning}seq=258"));
            let typed: Values = decoded
                .values()
                .iter()
                .map(|(name, value)| (name, value.to_string()))
                .collect();
            assert_eq!(encode("smart-qso-command", &typed), payload, "{name}");
        }
    }
}

#[test]
fn the_result_says_which_crc_matched() {
    let start = unsealed("EB90", "35 2C01 0100");
    for (crc, name) in [
        (CCITT_FALSE, "CRC-16/CCITT-FALSE"),
        (Crc::<u16>::new(&CRC_16_IBM_SDLC), "CRC-16/X-25"),
    ] {
        let sum = crc.checksum(&start);
        for (sum, first) in [(sum.to_le_bytes(), "low"), (sum.to_be_bytes(), "high")] {
            let decoded = decode([&start[..], &sum].concat());
            assert_eq!(display(&decoded, "interval"), "300 s");
            assert_eq!(
                decoded.notes,
                [format!(
                    "The checksum matched as {name}, {first} byte first"
                )]
            );
        }
    }
    let expected = format!(
        "bad checksum: expected 0x{:04X} (CRC-16/CCITT-FALSE), got 0x3412",
        CCITT_FALSE.checksum(&start)
    );
    assert_eq!(
        shown(&decode([&start[..], &[0x12, 0x34]].concat())),
        expected
    );
}

#[test]
fn the_user_can_switch_to_big_endian() {
    let start = unsealed("EB90", "35 012C 0001");
    let payload = [&start[..], &CCITT_FALSE.checksum(&start).to_be_bytes()].concat();
    let misread = decode(&payload);
    assert_eq!(display(&misread, "interval"), "11265 s");
    assert!(misread.warnings[0].starts_with("The checksum is big-endian, but the values were"));
    let mut library = Library::new();
    library.set_byte_order(ByteOrder::Big);
    let decoded = only(library.decode_payload(&payload, None));
    assert_eq!(decoded.warnings, [""; 0]);
    assert_eq!(
        shown(&decoded),
        "cmd=RF_SET_BEACON_INT; interval=300 s; seq=1"
    );
    assert_eq!(
        library
            .get("smart-qso-command")
            .unwrap()
            .encode(&decoded.values())
            .unwrap()
            .payload,
        payload
    );
    assert_eq!(library.get("genesat-1"), builtin("genesat-1"));
}

#[test]
fn wrong_lengths_yield_no_values() {
    let whole = packet("EB90", "35 2C01 0100");
    assert_eq!(
        shown(&decode(&whole[..9])),
        "wrong length: expected 10 bytes, got 9"
    );
    assert_eq!(
        shown(&decode(packet("EB90", "35 2C 0100"))),
        "wrong length: expected 2 bytes in the parameters, got 1"
    );
    assert_eq!(
        shown(&decode(packet("EB90", "00 2C 0100"))),
        "wrong length: expected 0 bytes in the parameters, got 1"
    );
    assert_eq!(
        shown(&decode(packet("1ACF", "04 00000000 0102"))),
        "wrong length: expected at least 12 bytes in the data, got 2"
    );
    let echo = |length| {
        format("smart-qso-command")
            .example()
            .with("cmd", "SYS_ECHO")
            .with("data", vec![7; length])
    };
    assert_eq!(encode("smart-qso-command", &echo(247))[2], 255);
    assert_eq!(
        refusal(format("smart-qso-command"), &echo(248)),
        "data: it has 248 bytes, over its limit of 247"
    );
}

#[test]
fn one_frame_may_carry_several_packets() {
    let radio = packet("1ACF", &format!("04 100E0000 {}", TELEMETRY[3].2));
    let payload = [radio.clone(), packet("EB90", "00 0100"), radio, vec![0]].concat();
    let packets = Library::new().decode_payload(&payload, None);
    let places: Vec<_> = packets.iter().map(|packet| packet.bytes.clone()).collect();
    assert_eq!(places, [0..22, 22..30, 30..52]);
    assert_eq!(packets[2].field("tx_count").unwrap().bytes, 40..42);
    assert_eq!(
        packets[2].warnings,
        ["The packet is followed by 1 more byte"]
    );
}
