//! A format as a table, and as a Kaitai file that the official compiler reads to the same values.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use beaconscope_ax25::tnc2;
use beaconscope_telemetry::{Carrier, Field, Value, builtins};
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Value as Json, json};

use crate::round_trip::any_values;
use crate::*;

/// Each name's values, in order.
type Reading = BTreeMap<String, Vec<Json>>;

/// What the built-in formats do not use.
const LAYOUTS: [&str; 7] = [
    "byte_order = 'little'\nbit_order = 'lsb'\nfields = [{ name = 'a', type = 'u3' }, { name = 'b', type = 'i10', scale = -0.5 }, \
     { name = 'c', type = 'u16' }, { name = 'd', type = 'u16', byte_order = 'big' }, { name = 'e', type = 'i1' }, { name = 'f', type = 'u2' }, \
     { name = 'g', type = 'i24' }, { name = 'class', type = 'bcd16' }, { name = 'h1', type = 'f32' }, { name = 'H_1', type = 'f64' }]",
    "byte_order = 'big'\nfields = [{ name = 'n', type = 'u8', range = [0, 3], example = 2 }, { name = 'sample', repeat = 'n', fields = [\
     { name = 'age', type = 'u16', scale = 1e-8 }, { name = 'cell', type = 'u8', repeat = 2, formula = 'raw * n / 3' }] }, \
     { name = 'note', type = 'text', size = 4, pad = 0 }, { name = 'sum', checksum = 'sum8' }]",
    "byte_order = 'big'\nfields = [{ name = 'mode', type = 'u8', enum = ['SAFE', 'RUN'] }, { name = 'volts', type = 'u8', formula = 'raw * gain / 7' }, \
     { name = 'gain', type = 'u8', range = [1, 9] }, { name = 'spin', type = 'i16', when = \"mode != 'SAFE' and gain > 2\" }, \
     { name = 'power', formula = 'abs(volts - 9) ^ 2 + bit(gain, 1) + max(gain % 3, 1.5) + signed(gain, 3)' }, \
     { name = 'log', type = 'u8', formula = 'ln(raw + 1)' }, { name = 'rest', type = 'u8', repeat = 3 }]",
    "separator = ','\nfields = [{ name = 'state', type = 'text', enum = { OK = 'Good', NO = 'Bad' } }, \
     { name = 'volts', type = 'number', decimals = 2, range = [-2, 2], prefix = 'G', repeat = 2, separator = '/' }, \
     { name = 'spare', type = 'integer', optional = true, radix = 16 }, { name = 'heat', type = 'integer', prefix = 'T', suffix = 'C' }]",
    "byte_order = 'big'\nfields = [{ name = 'kind', type = 'u4', range = [0, 3] }, { switch = 'kind', cases = { '0..1' = [{ name = 'a', type = 'u4' }, \
     { name = 'b', type = 'u8' }], '1, 2' = [{ name = 'b', type = 'i12' }], else = [{ type = 'padding', bits = 12 }] } }, { name = 'end', type = 'u16' }]",
    include_str!("../../examples/binary.toml"),
    include_str!("../../examples/50sat.toml"),
];

fn packet(definition: &Definition, payload: Vec<u8>, path: &str) -> Vec<u8> {
    match definition.carrier() {
        Carrier::Packet => [
            tnc2::parse(&format!("N0CALL-3>CQ{path}:"))
                .unwrap()
                .to_bytes()
                .unwrap(),
            payload,
        ]
        .concat(),
        _ => payload,
    }
}

/// The example, and packets of random values.
fn packets(definition: &Definition) -> Vec<Vec<u8>> {
    let mut rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut values = vec![definition.example()];
    if definition.id() == "sputnix" {
        // A form never stops adding records.
        let kinds = [0xED21, 0xDF25, 0x4216, 0x0C20, 0x0C2B, 0x0C24, 0xF210];
        values.extend(
            kinds.map(|kind| definition.complete(&Values::new().with("record[0].type", kind))),
        );
    } else {
        // A form with curves in it is slow to fill in, and those formats have few cases.
        let count = if definition.carrier() == Carrier::Raw {
            8
        } else {
            40
        };
        values.extend((0..count).map(|_| any_values(definition, &mut rng)));
    }
    let payloads = values
        .iter()
        .filter_map(|values| definition.encode(values).ok());
    let paths = ["", ",RS0ISS*,WIDE2-1"].into_iter().cycle();
    let packets: Vec<_> = payloads
        .zip(paths)
        .map(|(encoded, path)| packet(definition, encoded.payload, path))
        .collect();
    assert!(
        packets.len() > 5,
        "{} has {} packets",
        definition.id(),
        packets.len()
    );
    packets
}

/// A name's letters and digits, less the records around it that repeat as often as the packet says.
fn plain(name: &str) -> String {
    let name = name
        .rsplit("___")
        .next()
        .unwrap()
        .trim_end_matches("_value")
        .trim_end_matches("_v2");
    let is_repeated = name.starts_with("record[") || name.starts_with("sample[");
    let name = if is_repeated {
        name.split_once('.').unwrap().1
    } else {
        name
    };
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "")
        .to_lowercase()
}

/// The value as a Kaitai file gives it: a state or a time is as it was sent.
fn expected(field: &Field) -> Json {
    match (&field.raw, &field.value) {
        (_, Value::Integer(_) | Value::Float(_)) => json!(field.value),
        (raw, _) => json!(raw),
    }
}

fn gather(values: impl Iterator<Item = (String, Json)>) -> Reading {
    let mut reading = Reading::new();
    values.for_each(|(name, value)| reading.entry(name).or_default().push(value));
    reading
}

#[track_caller]
fn assert_same(definition: &Definition, packet: &[u8], mut theirs: Reading) {
    let context = format!("{} on {}", definition.id(), hex::encode(packet));
    if definition.carrier() == Carrier::Packet {
        let header =
            ["srccallsign", "srcssid", "destcallsign", "destssid"].map(|name| theirs.remove(name));
        assert_eq!(
            json!(header),
            json!([["N0CALL"], [3], ["CQ"], [0]]),
            "{context}"
        );
    }
    let decoded = definition.decode_packet(packet);
    let is_constant = |field: &&Field| field.is_framing() && field.number().is_none();
    let fields = decoded.fields.iter().filter(|field| !is_constant(field));
    let ours = gather(fields.map(|field| (plain(field.name()), expected(field))));
    assert_eq!(
        Vec::from_iter(ours.keys()),
        Vec::from_iter(theirs.keys()),
        "{context}"
    );
    let number = |value: &Json| value.as_f64().or(value.as_bool().map(f64::from));
    let agree = |(ours, theirs): (&Json, &Json)| match number(ours).zip(number(theirs)) {
        // A 32-bit float is shown with the fewest digits that name it.
        Some((ours, theirs)) => (ours - theirs).abs() <= 1e-7 * ours.abs() + 1e-12,
        None => ours == theirs,
    };
    for (name, ours) in &ours {
        let theirs = &theirs[name];
        assert!(
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(agree),
            "{name} is {ours:?} and {theirs:?} in {context}"
        );
    }
}

static CASES: LazyLock<Vec<(Definition, Vec<Vec<u8>>)>> = LazyLock::new(cases);

fn cases() -> Vec<(Definition, Vec<Vec<u8>>)> {
    let own = LAYOUTS.map(|layout| Definition::parse(layout).unwrap_or_else(|_| define(layout)));
    let definitions = builtins().iter().cloned().chain(own);
    let with_packets = |definition: Definition| (definition.clone(), packets(&definition));
    definitions
        .filter(|definition| definition.carrier() != Carrier::Morse)
        .map(with_packets)
        .collect()
}

#[test]
fn the_official_compiler_reads_every_format_to_the_same_values() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let runtime = Command::new("python3")
        .args(["-c", "import kaitaistruct"])
        .output();
    if !(root.join("node_modules/kaitai-struct-compiler").exists()
        && runtime.is_ok_and(|it| it.status.success()))
    {
        let missing =
            "Kaitai's compiler (npm ci) or its runtime (pip install kaitaistruct) is missing";
        assert!(std::env::var_os("CI").is_none(), "{missing}");
        // The harness would hide what eprintln! says.
        _ = writeln!(std::io::stderr(), "SKIPPED: {missing}");
        return;
    }
    let cases = &*CASES;
    let job = |(definition, packets): &(Definition, Vec<Vec<u8>>)| json!({ "ksy": definition.to_ksy().unwrap().text, "packets": Vec::from_iter(packets.iter().map(hex::encode)) });
    let mut node = Command::new("node");
    node.arg("tests/support/kaitai.js").current_dir(root);
    let mut node = node
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let jobs = Json::from_iter(cases.iter().map(job)).to_string();
    node.stdin
        .take()
        .unwrap()
        .write_all(jobs.as_bytes())
        .unwrap();
    let output = node.wait_with_output().unwrap();
    assert!(output.status.success(), "the compiler or its reader failed");
    let readings: Vec<BTreeMap<String, Vec<Reading>>> =
        serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(readings.len(), cases.len());
    for ((definition, packets), readings) in cases.iter().zip(readings) {
        let readings: Vec<_> = readings.into_values().flatten().collect();
        assert_eq!(readings.len(), 2 * packets.len());
        for (packet, reading) in packets.iter().cycle().zip(readings) {
            let each = |(name, values): (String, Vec<Json>)| {
                values.into_iter().map(move |value| (plain(&name), value))
            };
            assert_same(
                definition,
                packet,
                gather(reading.into_iter().flat_map(each)),
            );
        }
    }
}

#[test]
fn an_exported_file_can_be_imported_again() {
    for (definition, packets) in &*CASES {
        let imported = Definition::parse(&definition.to_ksy().unwrap().text).unwrap();
        for packet in packets {
            let decoded = imported.decode_packet(packet);
            assert_eq!(decoded.error, None, "{}", definition.id());
            let name = |field: &Field| plain(field.name().split('[').next().unwrap());
            assert_same(
                definition,
                packet,
                gather(
                    decoded
                        .fields
                        .iter()
                        .map(|field| (name(field), json!(field.value))),
                ),
            );
        }
    }
}

#[test]
fn what_cannot_be_carried_is_named() {
    let ksy = define(
        "byte_order = 'big'\nfields = [{ name = 'signal', type = 'u16', formula = 'log10(raw + 1)', yellow = [1, inf] }, \
         { name = 'letters', type = 'integer', size = 2, digits = 'EIT' }, { name = 'kept', type = 'u8' }, \
         { name = 'coded', encoding = 'base64', fields = [{ name = 'a', type = 'u8' }] }]",
    );
    let ksy = ksy.to_ksy().unwrap();
    assert_eq!(
        ksy.left_out[..4],
        [
            "`signal` stays raw, as `signal_raw`: Kaitai cannot work out its `log10`.",
            "Ranges and alarm limits are not checked.",
            "Left out: `letters`, since Kaitai reads no digits of a format's own.",
            "Left out: `coded` and what follows it, since Kaitai cannot undo Base64.",
        ]
    );
    let packet = packet(format("genesat-1"), b"\x01\x02EI\x07AQ==".to_vec(), "");
    let decoded = Definition::parse(&ksy.text).unwrap().decode_packet(&packet);
    assert_eq!(shown(&decoded), "signal_raw=258; kept=7");
    assert!(
        format("antelsat-cw-safe")
            .to_ksy()
            .unwrap_err()
            .contains("Morse")
    );
}

#[test]
fn the_table_is_the_one_that_the_manual_starts_from() {
    let rows = Definition::parse(LAYOUTS[5]).unwrap().outline();
    let rows: Vec<_> = rows
        .iter()
        .map(|row| [&*row.offset, &row.size, &row.name, &row.kind, &row.scale].join("|"))
        .collect();
    assert_eq!(
        rows,
        [
            "0|2 bytes||always D5A7 in hex|",
            "2|4 bytes|clock|u32 BE|",
            "6|3 bits|mode|u3 from bit 7|",
            "6.3|1 bit|antenna_deployed|u1 from bit 7|",
            "6.4|12 bits|battery|u12 from bit 7|× 0.0024420024420024",
            "8|3 × 1 byte|panel_temperature|i8|2.5 + 0.48 raw + 0.0002 raw^2",
            "11|1 byte||unused|",
            "12|1 byte|heaters|u8|",
            "13|2 bytes|checksum|u16 BE, CRC-16/X-25|",
        ]
    );
}
