use beaconscope_telemetry::Header;

use crate::*;

const SUNLIT: &str = "de SMARTQ-1: I’m sunlit and feeling energetic—SOC 78%, transponder ACTIVE. 73! \
                      | T=2025-08-18Z M=ACTIVE SOC=78 SUN=1 RF=1 PWR=GOOD QSO=12";
const SAFE_MODE: &str = "KK6XXX  00430623BV=6.8V,BT=15.0C,SOC=22%,SV=0.0V,SI=0mA,M=0,UP=3600s,RC=5\
                         |SMART-QSO CubeSat - AI Beacon Demo. Payload inactive. 73!";
const COLUMNS: &str = "KK6XXX  07:35:09 7.8-500 68ACTIVE  -3.5SUNPOINT    ";

fn failed(id: &str, payload: &str, header: &Header) -> Vec<String> {
    let checks = format(id).check(payload.as_bytes(), Some(header));
    checks
        .into_iter()
        .filter(|check| !check.passed)
        .map(|check| check.rule)
        .collect()
}

#[test]
fn stensat_example_is_read_as_utf_8_with_a_warning_and_written_as_ascii() {
    let decoded = decode(SUNLIT);
    assert!(
        shown(&decoded)
            .ends_with("73!; t=2025-08-18; m=ACTIVE; soc=78 %; sun=yes; rf=yes; pwr=GOOD; qso=12")
    );
    assert_eq!(decoded.warnings, ["Text: '’' is not printable ASCII"]);
    let values: Values = decoded
        .values()
        .iter()
        .map(|(name, value)| (name, value.clone()))
        .collect();
    assert_eq!(
        String::from_utf8(encode("smart-qso-stensat", &values)).unwrap(),
        SUNLIT
            .replace('’', "'")
            .replace('—', "-")
            .replace("18Z", "18T00:00:00Z")
    );
}

#[test]
fn stensat_splits_at_the_last_bar_and_keeps_unknown_keys() {
    let payload =
        "de SMARTQ-1: a | b | T=1755518400 M=IDLE SOC=34 SUN=0 RF=0 QSO=3 BV=7.42 TEMP=21";
    let decoded = decode(payload);
    assert_eq!(
        shown(&decoded),
        "text=de SMARTQ-1: a | b; t=1755518400; m=IDLE; soc=34 %; sun=no; rf=no; qso=3; bv=7.42 V; extra.TEMP=21"
    );
    assert!(decoded.warnings.is_empty());
    assert_eq!(
        encode("smart-qso-stensat", &decoded.values()),
        payload.as_bytes()
    );
    assert_eq!(
        display(&decode(SUNLIT.replace("18Z", "18T12:30:05Z")), "t"),
        "2025-08-18T12:30:05Z"
    );
}

#[test]
fn stensat_checks_its_style_rules_and_limits() {
    let header = Header::new("SMARTQ-1", "BEACON");
    let eclipse = "de SMARTQ-1: Coasting in eclipse, conserving power-SOC 34%. Back soon. \
                   | T=2025-08-18Z M=IDLE SOC=34 SUN=0 RF=0 PWR=LOW QSO=3";
    assert_eq!(
        failed("smart-qso-stensat", eclipse, &header),
        ["Outside SAFE mode, the text ends with '73!'"]
    );
    assert_eq!(
        failed("smart-qso-stensat", eclipse, &Header::new("N0CALL", "CQ")).len(),
        3
    );
    let stensat = format("smart-qso-stensat");
    let with_text = |text: &str| refusal(stensat, &stensat.example().with("text", text));
    assert_eq!(
        with_text(&"x".repeat(121)),
        "text: it has 121 bytes, over its limit of 120"
    );
    assert_eq!(with_text("olé"), "text: 'é' is not printable ASCII");
}

#[test]
fn icd_examples() {
    let decoded = decode(SAFE_MODE);
    assert_eq!(
        shown(&decoded),
        "callsign=KK6XXX; seq_num=43; timestamp=06:23; bv=6.8 V; bt=15.0 °C; soc=22 %; sv=0.0 V; si=0 mA; \
         m=SAFE; up=3600 s; rc=5; text=SMART-QSO CubeSat - AI Beacon Demo. Payload inactive. 73!"
    );
    assert!(decoded.warnings.is_empty());
    assert_eq!(
        encode("smart-qso-icd", &decoded.values()),
        SAFE_MODE.as_bytes()
    );
    let active = decode("KK6XXX  00420735BV=7.8V,BI=-500mA,BUSV=5.0V,M=2|a|b");
    assert!(shown(&active).ends_with("bv=7.8 V; bi=-500 mA; busv=5.00 V; m=ACTIVE; text=a|b"));
}

#[test]
fn icd_ranges_warn_on_reading_and_refuse_on_building() {
    let icd = format("smart-qso-icd");
    let ranges = [
        ("BV", "V", 6.0, 8.4),
        ("BI", "mA", -2000.0, 2000.0),
        ("BT", "C", -20.0, 60.0),
        ("SOC", "%", 0.0, 100.0),
        ("SV", "V", 0.0, 12.0),
        ("SI", "mA", 0.0, 1000.0),
        ("BUSV", "V", 4.5, 5.5),
        ("M", "", 0.0, 2.0),
        ("UP", "s", 0.0, 4_294_967_296.0),
        ("RC", "", 0.0, 65535.0),
    ];
    for (key, unit, min, max) in ranges {
        for (value, is_good) in [
            (min - 1.0, false),
            (min, true),
            (max, true),
            (max + 1.0, false),
        ] {
            let decoded = decode(format!("KK6XXX  00420735{key}={value}{unit}|"));
            assert!(decoded.field(&key.to_lowercase()).is_some());
            assert_eq!(decoded.warnings.is_empty(), is_good, "{key}={value}");
            assert_eq!(
                icd.encode(&icd.example().with(key.to_lowercase(), value))
                    .is_ok(),
                is_good,
                "{key}={value}"
            );
        }
    }
}

#[test]
fn icd_warns_over_64_bytes_of_keys_and_refuses_over_256_in_all() {
    let icd = format("smart-qso-icd");
    let all = icd
        .example()
        .with("bi", -500)
        .with("si", 450)
        .with("busv", 5);
    let encoded = icd.encode(&all).unwrap();
    let keys = "BV=7.8V,BI=-500mA,BT=22.5C,SOC=68%,SV=9.2V,SI=450mA,BUSV=5.00V,M=2,UP=86400s,RC=3|";
    assert!(encoded.payload[16..].starts_with(keys.as_bytes()));
    assert_eq!(
        encoded.decoded.warnings,
        ["Rule not met: The telemetry is at most 64 bytes"]
    );
    assert!(decode(&encoded.payload).warnings.is_empty());
    assert_eq!(
        refusal(icd, &all.with("text", "x".repeat(175))),
        "the payload would be 273 bytes, over the format's limit of 256"
    );
}

#[test]
fn icd_validation() {
    let mut header = Header::new("KK6XXX", "CQ");
    assert!(failed("smart-qso-icd", SAFE_MODE, &header).is_empty());
    (header.control, header.pid, header.source) = (0, Some(0xCC), "KK 6X".into());
    assert_eq!(
        format("smart-qso-icd")
            .decode(SAFE_MODE.as_bytes(), Some(&header))
            .warnings
            .len(),
        3
    );

    let warnings = |payload: String| decode(payload).warnings;
    assert_eq!(
        warnings(SAFE_MODE.replace("0623", "2575")),
        ["Time: \"2575\" is not a time"]
    );
    assert_eq!(
        warnings(SAFE_MODE.replace("RC=5", "RC5")),
        ["\"RC5\" is not a key=value pair"]
    );
    assert_eq!(
        warnings(SAFE_MODE.replace("6.8", "low")),
        ["Battery voltage: \"low\" is not a number"]
    );
    assert_eq!(
        warnings(SAFE_MODE.replace("AI", "\u{7}")),
        ["Text: '\\u{7}' is not printable ASCII"]
    );
    assert_eq!(
        warnings(format!("{SAFE_MODE}{}", "x".repeat(130)))[0],
        "The payload has 261 bytes, over its limit of 256"
    );
    assert_eq!(
        shown(&decode(SAFE_MODE.replace('|', " "))),
        "expected \"|\" after `telemetry`, got the end"
    );
}

fn with_crc_32(text: &str, order: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(text.as_bytes());
    [text.as_bytes(), &order(crc)].concat()
}

#[test]
fn fixed_width_beacon_passes_with_its_crc_in_either_order() {
    for (order, first) in [
        (u32::to_le_bytes as fn(u32) -> _, "low"),
        (u32::to_be_bytes, "high"),
    ] {
        for text in ["", "Hello. 73!"] {
            let decoded = decode(with_crc_32(&format!("{COLUMNS}{text}"), order));
            assert_eq!(
                shown(&decoded),
                format!(
                    "callsign=KK6XXX; timestamp=07:35:09; battery_v=7.80 V; battery_i=-500 mA; soc=68 %; \
                 mode=ACTIVE; temperature=-3.5 °C; adcs_state=SUNPOINT; ai_content={text}"
                )
            );
            assert_eq!(
                decoded.notes,
                [format!(
                    "The checksum matched as CRC-32, {first} byte first"
                )]
            );
            let rebuilt = with_crc_32(
                &format!("{}{text}", COLUMNS.replace(" 7.8", "7.80")),
                u32::to_le_bytes,
            );
            assert_eq!(encode("smart-qso-fixed", &decoded.values()), rebuilt);
        }
    }
}

#[test]
fn fixed_width_beacon_refuses_what_is_damaged_or_too_wide() {
    assert!(shown(&decode(format!("{COLUMNS}\0\0\0\0"))).starts_with("bad checksum: expected 0x"));
    assert_eq!(
        shown(&decode(COLUMNS)),
        "wrong length: expected 55 to 155 bytes, got 51"
    );
    let fixed = format("smart-qso-fixed");
    assert_eq!(
        refusal(fixed, &fixed.example().with("battery_i", -1000)),
        "battery_i: -1000 mA is outside its range, -999 to 9999 mA"
    );
    assert!(
        refusal(fixed, &fixed.example().with("temperature", -12.5)).starts_with("temperature: ")
    );
    assert_eq!(
        refusal(fixed, &fixed.example().with("mode", "DETUMBLING")),
        "mode: \"DETUMBLING\" takes 10 bytes, and there is room for 8"
    );
    let wide = encode(
        "smart-qso-fixed",
        &fixed
            .example()
            .with("battery_v", 12.5)
            .with("temperature", -20),
    );
    assert_eq!(&wide[16..39], b"12.5-500 68ACTIVE   -20");
}
