use beaconscope_telemetry::Kind;

use crate::*;

/// Checks that `payload` means `meaning`, and that those values, typed as text, give it back.
#[track_caller]
fn check(body: &str, payload: impl AsRef<[u8]>, meaning: &str) -> Decoded {
    let definition = define(body);
    let decoded = definition.decode(payload.as_ref(), None);
    assert_eq!(shown(&decoded), meaning);
    let typed: Values = decoded
        .values()
        .iter()
        .map(|(name, value)| (name, value.to_string()))
        .collect();
    let rebuilt = definition.encode(&typed).unwrap().payload;
    assert_eq!(
        rebuilt.escape_ascii().to_string(),
        payload.as_ref().escape_ascii().to_string()
    );
    assert!(
        definition.encode(&definition.example()).is_ok(),
        "{:?}",
        definition.encode(&definition.example())
    );
    decoded
}

#[test]
fn bit_fields_from_either_end() {
    let fields = "fields = [{name='a', type='u3'}, {name='b', type='i12'}, {name='c', type='flag'}, {name='d', type='u24'}]";
    let big = check(
        &format!("byte_order='big'\n{fields}"),
        bytes("BFFD 010203"),
        "a=5; b=-2; c=yes; d=66051",
    );
    let little = check(
        &format!("byte_order='little'\nbit_order='lsb'\n{fields}"),
        bytes("F5FF 030201"),
        "a=5; b=-2; c=yes; d=66051",
    );
    check(
        &format!("byte_order='little'\nbit_order='msb'\n{fields}"),
        bytes("BFFD 030201"),
        "a=5; b=-2; c=yes; d=66051",
    );
    check(
        &format!("encoding='hex'\nbyte_order='little'\nbit_order='lsb'\n{fields}"),
        "F5FF030201",
        "a=5; b=-2; c=yes; d=66051",
    );
    check(
        &format!("encoding='hex'\nbyte_order='big'\n{fields}"),
        "BFFD010203",
        "a=5; b=-2; c=yes; d=66051",
    );
    let bits_of_a = |decoded: &Decoded| {
        (0..8)
            .filter(|bit| decoded.fields[0].covers(0, *bit))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        (bits_of_a(&big), bits_of_a(&little)),
        (vec![5, 6, 7], vec![0, 1, 2])
    );
    assert_eq!(
        (&big.fields[1].bits, &big.fields[1].bytes),
        (&(3..15), &(0..2))
    );
}

#[test]
fn wide_integers_floats_and_bcd() {
    check(
        "byte_order='big'\nfields = [{name='u', type='u64'}, {name='i', type='i64'}, {name='f', type='f64'}, \
         {name='g', type='f32', byte_order='little'}, {name='n', type='bcd16'}]",
        bytes("FFFFFFFFFFFFFFFF 8000000000000001 C004000000000000 0000C03F 2359"),
        "u=18446744073709551615; i=-9223372036854775807; f=-2.5; g=1.5; n=2359",
    );
}

#[test]
fn every_calibration_is_inverted() {
    check(
        "byte_order='big'\nfields = [
            {name='linear', type='u8', scale='1/4', offset=-10},
            {name='square', type='u16', polynomial=[1, 0, 0.5]},
            {name='thermistor', type='u16', raw_range=[1, 4094], formula='1/(1/298.15 + ln(raw/(4095-raw))/3435) - 273.15', decimals=2},
            {name='curve', type='u8', table=[[0, 100], [100, 50], [255, -105]]},
            {name='scaled', type='i8', formula='raw * 10^exponent'},
            {name='exponent', type='i8'},
            {name='sum', formula='linear + curve', unit='W'},
            {name='when', type='u32', epoch='2000-01-01', scale=0.5},
            {name='special', type='u8', unit='V', scale=0.1, enum={255='No reading'}},
        ]",
        bytes("2A 03E8 0400 96 FB 02 0002A300 FF"),
        "linear=0.50; square=500001; thermistor=56.42; curve=0; scaled=-500; exponent=2; sum=0.5 W; \
         when=2000-01-02T00:00:00Z; special=No reading",
    );
}

#[test]
fn formulas() {
    for (formula, result) in [
        ("1 + 2 * 3 - 4 / 8", "6.5"),
        ("-2^2 + 2**3", "4"),
        ("2^-1", "0.5"),
        ("-7 % 3", "2"),
        ("0xF0 >> 4 & 3 == 3", "1"),
        ("1 < 2 and not 2 < 1 ? 1e1 : 20", "10"),
        ("if(0 or 0, 1, 2.5e-1)", "0.25"),
        ("signed(0xFFE, 12)", "-2"),
        ("bit(4, 2) + xor(5, 1)", "5"),
        ("2 × 3² − 1", "17"),
        ("max(log10(1000), sqrt(4))", "3"),
        ("join('a', len('bc'))", "a2"),
    ] {
        let decoded =
            define(&format!("fields = [{{name='y', formula=\"{formula}\"}}]")).decode(b"", None);
        assert_eq!(shown(&decoded), format!("y={result}"), "{formula}");
    }
}

#[test]
fn records_arrays_and_counts_that_fill_themselves_in() {
    let body = "byte_order='big'
        types.sample.fields = [{name='kind', type='u8'}, {name='extra', type='u8', when='kind == 2'}, {name='v', type='u8', repeat=2}]
        fields = [
            {name='n', type='u8'},
            {name='s', type='sample', repeat='n'},
            {name='words', type='u8'},
            {name='note', type='text', size='words * 2'},
            {name='eps', fields=[{name='bus', fields=[{name='v', type='u8'}]}, {name='twice', formula='bus.v * 2'}]},
            {name='tail', type='u16', repeat='rest'},
            {name='crc', checksum='xor8'},
        ]";
    let decoded = check(
        body,
        bytes("02 010A0B 02070C0D 01 4869 05 0001 0002 20"),
        "n=2; s[0].kind=1; s[0].v[0]=10; s[0].v[1]=11; s[1].kind=2; s[1].extra=7; s[1].v[0]=12; s[1].v[1]=13; \
         words=1; note=Hi; eps.bus.v=5; eps.twice=10; tail[0]=1; tail[1]=2",
    );
    assert_eq!(decoded.field("s[1].v[0]").unwrap().label(), "V [1][0]");
    let json = r#"{"s": [{"kind": 1, "v": [3, 4]}], "note": "Hiya", "eps": {"bus": {"v": 9}}, "typo": null}"#;
    let values: Values = serde_json::from_str(json).unwrap();
    assert_eq!(
        define(body).encode(&values).unwrap().payload[..10],
        bytes("01 010304 02 48697961 09")
    );
    assert_eq!(
        define(body).unknown_names(&values.with("s[0].knid", 1)),
        ["s[0].knid"]
    );
}

#[test]
fn a_form_offers_one_more_element_of_an_open_array() {
    let definition =
        define("fields = [{name='n', type='u8'}, {name='v', type='u8', repeat='n', scale=0.5}]");
    let form = definition.form(&Values::new().with("v[0]", 1).with("v[1]", 2));
    let listed: Vec<_> = form
        .iter()
        .map(|field| (field.name.as_str(), field.optional.is_some()))
        .collect();
    assert_eq!(
        listed,
        [
            ("n", false),
            ("v[0]", false),
            ("v[1]", true),
            ("v[2]", true)
        ]
    );
    assert_eq!(
        (&form[0].kind, &form[1].kind),
        (
            &Kind::Automatic,
            &Kind::Number {
                min: 0.0,
                max: 127.5,
                step: Some(0.5)
            }
        )
    );
}

#[test]
fn switches_by_number_range_and_label() {
    let body = "fields = [{name='t', type='u8', enum={1='ONE', '2..9'='MORE'}}, {switch='t', cases={\
                ONE=[{name='a', type='u8'}], '2..4, 6'=[{name='a', type='i8'}]}}]";
    check(body, bytes("01 FF"), "t=ONE; a=255");
    check(body, bytes("02 FF"), "t=MORE; a=-1");
    let unknown = define(
        &body
            .replace(", enum={1='ONE', '2..9'='MORE'}", "")
            .replace("ONE", "1"),
    )
    .decode(&[5, 0], None);
    assert_eq!(
        shown(&unknown),
        "`t` is 5, for which there is no layout; expected 1, 2 to 4 or 6"
    );
}

#[test]
fn lengths_positions_and_trailing_bytes() {
    let ccsds = "byte_order='big'\nfields = [{type='u3', constant=0}, {type='padding', bits=2}, {name='apid', type='u11'}, \
                 {name='length', type='u16', length_of='rest', offset=1}, {name='v', type='u8', at=6}, {name='more', type='bytes'}]";
    check(
        ccsds,
        bytes("0123 0004 0000 07 AABB"),
        "apid=291; v=7; more=aabb",
    );
    assert_eq!(
        shown(&define(ccsds).decode(&bytes("0123 0004 0000 07 AA"), None)),
        "wrong length: `length` says 5, got 4"
    );
    assert_eq!(
        shown(&define(ccsds).decode(&bytes("2123 0002 0000 07"), None)),
        "expected 0 at byte 0, got 1"
    );
    let newer = "fields = [{name='a', type='u8'}, {name='b', type='u8', when='remaining > 0'}]";
    check(newer, [1], "a=1");
    check(newer, [1, 2], "a=1; b=2");
}

#[test]
fn delimited_text() {
    let body = "separator=','\nfields = [{constant='HK'}, {name='id', type='integer', prefix='0x', radix=16}, \
        {name='spare', type='number', optional=true}, {name='at', type='time', format='%d-%m-%Y_%H:%M:%S'}, \
        {name='v', type='number', decimals=2, prefix='G', separator='/', repeat=2}, \
        {name='rest', type='integer', repeat='rest'}]";
    check(
        body,
        "HK,0x1F,,01-02-2020_03:04:05,G12.80/-3.20,7,8",
        "id=31; at=2020-02-01T03:04:05Z; v[0]=12.80; v[1]=-3.20; rest[0]=7; rest[1]=8",
    );
    let loose = define(body).decode(b"HK, 0x1f, 1.5e3 ,01-02-2020_03:04:05,G1/2,7,\r\n", None);
    assert_eq!(
        shown(&loose),
        "id=31; spare=1500; at=2020-02-01T03:04:05Z; v[0]=1.00; v[1]=2.00; rest[0]=7"
    );
    assert_eq!(
        shown(&define(body).decode(b"HK,0x1F,2", None)),
        "expected \",\" before `at` at byte 9, got the end"
    );
    let words =
        define("separator=','\nfields = [{name='a', type='text'}, {name='b', type='text'}]");
    assert_eq!(
        refusal(&words, &Values::new().with("a", "x,y").with("b", "z")),
        "a: it may not contain \",\", which ends it"
    );
}

#[test]
fn times_in_text() {
    for (format, text, meaning) in [
        ("%y%m%d%H%M%S", "690720201740", "1969-07-20T20:17:40Z"),
        (
            "%d %b %Y %T%.f",
            "29 Feb 2024 23:59:58.25",
            "2024-02-29T23:59:58.25Z",
        ),
        ("%Y/%j", "2024/366", "2024-12-31"),
        ("%Hh%M", "07h05", "07:05"),
        ("%d %H%M", "09 2345", "09 2345"),
    ] {
        check(
            &format!("fields = [{{name='t', type='time', format='{format}'}}]"),
            text,
            &format!("t={meaning}"),
        );
    }
    let date = define("fields = [{name='t', type='time', format='%F'}]");
    assert_eq!(
        date.decode(b"2023-02-29", None).warnings,
        ["T: \"2023-02-29\" is not a time"]
    );
    assert_eq!(
        refusal(&date, &Values::new().with("t", "07:35")),
        "t: \"07:35\" is not a time; write it like 2026-01-02"
    );
}

#[test]
fn strings_with_an_end_mark_and_text_among_binary() {
    check(
        "fields = [{name='a', type='text', until=\"\\u0000\"}, {name='b', type='text', size=4, pad=0}, \
         {name='c', type='integer', prefix='T', suffix='C'}, {name='d', type='text', encoding='hex'}]",
        b"abc\0de\0\0T-12C4869",
        "a=abc; b=de; c=-12; d=Hi",
    );
}

#[test]
fn morse_with_its_own_hex_digits() {
    let body = "carrier='morse'\nencoding='hex'\nhex_digits='TWUSH56MZNABCDEF'\nbyte_order='big'\n\
                fields = [{constant='ES5E/S '}, {name='spin', type='i12'}, {name='rssi', type='u4'}, {constant=' K'}]";
    check(body, "ES5E/S FFWZ K", "spin=-15; rssi=8");
    let spaced = define(body).decode(b"es5e/s f fw zk", None);
    assert_eq!(
        (shown(&spaced).as_str(), &spaced.fields[0].bytes),
        ("spin=-15; rssi=8", &(7..11))
    );
}

#[test]
fn every_bad_value_is_explained_at_its_field() {
    let definition = define(
        "fields = [{name='a', type='u8'}, {name='b', type='i8', unit='V'}, {name='c', type='u8', enum=['Off', 'On']}, \
         {name='d', type='bytes', size=2}, {name='e', type='bool'}, {name='f', type='u8'}]",
    );
    let values = Values::from_iter([
        ("a", "256"),
        ("b", "1,5"),
        ("c", "Maybe"),
        ("d", "01"),
        ("e", "2"),
    ]);
    let problems: Vec<_> = definition
        .encode(&values)
        .unwrap_err()
        .problems
        .iter()
        .map(ToString::to_string)
        .collect();
    assert_eq!(
        problems,
        [
            "a: 256 is outside its range, 0 to 255",
            "b: \"1,5\" has a comma; write decimals with a point, and no thousands separator",
            "c: \"Maybe\" is not one of its values; write Off or On",
            "d: it has 1 byte, and must have 2",
            "e: \"2\" is neither true nor false",
            "f: a value is needed, such as \"0\"",
        ]
    );
    let typed = Values::from_iter([
        ("a", " 0x1F "),
        ("b", "−5 V"),
        ("c", "on"),
        ("d", "0x01 0x02"),
        ("e", "TRUE"),
        ("f", "6.6"),
    ]);
    assert_eq!(
        definition.encode(&typed).unwrap().payload,
        [31, 251, 1, 1, 2, 1, 7]
    );
}

#[test]
fn an_edited_value_wins_over_the_raw_one_beside_it() {
    let definition = define("fields = [{name='v', type='u8', scale=0.1, range=[0, 10]}]");
    let payload = |json| {
        definition
            .encode(&serde_json::from_str(json).unwrap())
            .unwrap()
            .payload
    };
    assert_eq!(
        payload(r#"{"v": {"raw": 200, "value": 20.0, "unit": "V"}}"#),
        [200]
    );
    assert_eq!(payload(r#"{"v": {"raw": 200, "value": 5}}"#), [50]);
    assert_eq!(payload(r#"{"v": {"raw": 7}}"#), [7]);
}

/// Stored definitions rely on each of these readings.
#[test]
fn time_formats() {
    for (format, text, value) in [
        ("%Y%m%d%H%M%S", "20240210180507", "2024-02-10T18:05:07Z"),
        (
            "%FT%T%f",
            "2024-02-10T18:05:07.25",
            "2024-02-10T18:05:07.25Z",
        ),
        ("%F %T%.f", "2024-02-10 18:05:07", "2024-02-10T18:05:07Z"),
        ("%d %b %y %H:%M", "03 May 69 07:38", "1969-05-03T07:38:00Z"),
        ("%y%j%H", "6836623", "2068-12-31T23:00:00Z"),
        ("%y%j", "24060", "2024-02-29"),
        ("%Hh%M%%", "07h38%", "07:38"),
        ("%H%M%S", "073856", "07:38:56"),
    ] {
        let definition = define(&format!(
            "fields = [{{name='t', type='time', format='{format}'}}]"
        ));
        assert_eq!(
            shown(&definition.decode(text.as_bytes(), None)),
            format!("t={value}")
        );
        let encoded = definition.encode(&Values::new().with("t", value)).unwrap();
        assert_eq!(encoded.payload, text.as_bytes());
    }
    let lenient = define("fields = [{name='t', type='time', format='%d/%b/%Y %T'}]");
    let read = |text: &str| lenient.decode(text.as_bytes(), None);
    assert_eq!(shown(&read("3/MAY/2016 7:59:60")), "t=2016-05-03T07:59:59Z");
    assert_eq!(read("31/Apr/2016 07:59:00").warnings.len(), 1);
}

/// Checks what a payload reads as, and that those values build it again.
#[track_caller]
fn both_ways(definition: &Definition, payload: &[u8], meaning: &str) -> Decoded {
    let decoded = definition.decode(payload, None);
    assert_eq!(shown(&decoded), meaning);
    assert_eq!(
        definition.encode(&decoded.values()).unwrap().payload,
        payload
    );
    decoded
}

#[test]
fn items_have_labels_and_may_have_no_sensor() {
    let definition = define(
        "fields = [{name='panel', type='i8', items=['X', 'Y', 'Z'], missing=-128, unconfirmed=true}]",
    );
    let decoded = both_ways(&definition, &[5, 0x80, 7], "panel[0]=5; panel[2]=7");
    assert_eq!(decoded.fields[1].label(), "Panel Z (?)");
    assert!(refusal(&definition, &Values::new().with("panel[0]", -128)).contains("no reading"));
}

#[test]
fn a_record_keeps_its_name_wherever_it_comes() {
    let definition = define(
        "fields = [{name='record', repeat='rest', fields=[{name='kind', type='u8'}, {name='length', type='u8'}, \
        {switch='kind', size='length', cases={1=[{name='power', top_level=true, fields=[{name='volts', type='u8'}]}], \
        else=[{name='data', type='bytes'}]}}]}]",
    );
    let payload = [9, 2, 0xAB, 0xCD, 1, 1, 80, 1, 1, 81];
    both_ways(
        &definition,
        &payload,
        "record[0].kind=9; record[0].length=2; record[0].data=abcd; record[1].kind=1; record[1].length=1; \
         power.volts=80; record[2].kind=1; record[2].length=1; power[1].volts=81",
    );
    let tree = serde_json::to_value(definition.dissect(&payload).unwrap()).unwrap();
    assert_eq!(
        tree["power"],
        serde_json::json!([{"volts": 80}, {"volts": 81}])
    );
    assert_eq!(tree["record"][0]["data"], "abcd");
    assert!(definition.decode(&payload[..9], None).error.is_some());
}

#[test]
fn the_csp_header_is_a_shared_type() {
    both_ways(
        &define("fields = [{name='csp', type='csp'}]"),
        &bytes("82 A7 80 01"),
        "csp.priority=2; csp.source=1; csp.destination=10; csp.destination_port=30; csp.source_port=0; csp.flags=0x01 (CRC)",
    );
    both_ways(
        &define("types.csp = {type='u8'}\nfields = [{name='own', type='csp'}]"),
        &[7],
        "own=7",
    );
}

#[test]
fn a_date_from_several_fields() {
    let definition = define(
        "fields = [{name='p', type='u8', repeat=5}, \
        {name='time', formula='date(2000 + p[0], p[1], p[2], p[3], p[4])', epoch='unix'}]",
    );
    assert_eq!(
        display(&definition.decode(&[24, 2, 29, 18, 5], None), "time"),
        "2024-02-29T18:05:00Z"
    );
    assert_eq!(
        definition.decode(&[23, 2, 29, 18, 5], None).field("time"),
        None
    );
}

/// The texts are those of Python's `base64` module.
#[test]
fn base64_and_ascii85() {
    for (encoding, text, place) in [
        ("base64", "AAAAAB54lg==", 7..10),
        ("ascii85", "z*dEt", 3..7),
    ] {
        let definition = define(&format!(
            "byte_order = 'big'\nfields = [{{constant='T:'}}, {{encoding='{encoding}', until=';', fields=[\
            {{name='count', type='u32'}}, {{name='volts', type='u16', scale=0.001}}, {{name='sum', checksum='sum8'}}]}}, \
            {{name='note', type='text'}}]"
        ));
        let decoded = both_ways(
            &definition,
            format!("T:{text};ok").as_bytes(),
            "count=0; volts=7.800; note=ok",
        );
        assert_eq!(decoded.field("volts").unwrap().bytes, place);
        assert!(shown(&definition.decode(b"T:~~~~;ok", None)).contains("is not "));
    }
    both_ways(
        &define("encoding = 'base64'\nfields = [{name='t', type='text'}]"),
        b"SGk=",
        "t=Hi",
    );
}
