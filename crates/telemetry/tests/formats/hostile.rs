use beaconscope_telemetry::{AprsScaling, Header, builtins};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::*;

fn parse(body: &str) -> Result<Definition, String> {
    Definition::parse(&format!("version = 1\nid = 'test'\n{body}")).map_err(|error| error.message)
}

fn nested(depth: usize) -> String {
    format!(
        "fields = [{}{{name='a', type='u8'}}{}]",
        "{fields=[".repeat(depth),
        "]}".repeat(depth)
    )
}

#[test]
fn size_and_depth_are_limited() {
    assert_eq!(
        parse(&"#".repeat(256 * 1024)).unwrap_err(),
        "a definition may be at most 256 KB"
    );
    assert_eq!(
        shown(&parse(&nested(16)).unwrap().decode(&[7], None)),
        "a=7"
    );
    let formula = format!(
        "fields = [{{name='a', formula='{}1{}'}}]",
        "(".repeat(17),
        ")".repeat(17)
    );
    let dotted = format!(
        "x = {}1{}",
        format!("{{{}a = ", "a.".repeat(70)).repeat(70),
        "}".repeat(70)
    );
    for deep in [
        nested(17),
        nested(10_000),
        formula,
        dotted,
        "types.t.fields = [{type='t'}]\nfields = [{type='t'}]".into(),
    ] {
        assert!(parse(&deep).unwrap_err().contains("nested over 16 deep"));
    }
    assert!(
        parse("types.t.type = 't'\nfields = [{type='t'}]")
            .unwrap_err()
            .contains("defined by itself")
    );
}

#[test]
fn types_cannot_multiply_without_bound() {
    let level = |n: usize| {
        format!(
            "types.t{n}.fields = [{}]\n",
            format!("{{type='t{}'}},", n + 1).repeat(10)
        )
    };
    let levels: String = (0..12).map(level).collect();
    let error = parse(&format!(
        "{levels}types.t12 = {{type='padding', size=0}}\nfields = [{{type='t0'}}]"
    ));
    assert_eq!(
        error.unwrap_err(),
        "a definition may have at most 8192 fields"
    );
}

#[test]
fn repeats_that_take_no_room_are_cut_short() {
    let definition =
        parse("fields = [{name='a', repeat=65536, fields=[{name='b', repeat=65536, fields=[]}]}]")
            .unwrap();
    let too_much = "the definition repeats too much for one packet";
    assert_eq!(shown(&definition.decode(b"", None)), too_much);
    assert_eq!(refusal(&definition, &definition.example()), too_much);
    let endless = parse("fields = [{name='a', repeat='rest', fields=[]}]").unwrap();
    assert_eq!(
        shown(&endless.decode(b"x", None)),
        "wrong length: expected 0 bytes, got 1"
    );
    let counted = parse(
        "byte_order='big'\nfields = [{name='n', type='u64'}, {name='a', type='bytes', size='n'}]",
    )
    .unwrap();
    assert!(
        shown(&counted.decode(&[255; 8], None))
            .starts_with("wrong length: the size of `a` comes to")
    );
}

#[test]
fn a_payload_yields_only_so_many_packets() {
    let mut library = Library::new();
    library.add(define("several = true\nfields = [{name='a', type='u8'}]"));
    let packets = library.decode_payload(&[1; 300], None);
    assert_eq!(packets.len(), 256);
    assert_eq!(
        packets[255].warnings,
        ["The packet is followed by 44 more bytes"]
    );
}

const APRS: &[&str] = &[
    "@092345z4903.50N/07201.75W_220/004g005t077/A=001234!W12!|ss11|",
    "=/5L!!<*e7>7P[",
    "`(_fn\"Oj/]\"4T}",
    ")AID!4903.50N/07201.75W#PHG5132",
    ":N0CALL   :EQNS.0,1e300,0",
    ":N0CALL   :BITS.1é,x",
    "T#005,199,000,255,073,123,01101001",
    "}A>B,C:_10090556c220s004h50",
];

/// A few edits of `sample`: bytes changed, put in or taken out, and perhaps a cut.
fn damaged(samples: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    (
        select(samples),
        vec((any::<Index>(), any::<u8>(), 0..8), 0..4),
    )
        .prop_map(|(mut bytes, edits)| {
            for (place, byte, edit) in edits {
                let place = place.index(bytes.len() + 1);
                match edit {
                    0 => bytes.truncate(place),
                    1 | 2 => bytes.insert(place, byte),
                    _ if place == bytes.len() => {}
                    3 => drop(bytes.remove(place)),
                    _ => bytes[place] = byte,
                }
            }
            bytes
        })
}

fn payloads() -> impl Strategy<Value = Vec<u8>> {
    let examples = builtins()
        .iter()
        .map(|definition| definition.encode(&definition.example()).unwrap().payload);
    let samples = examples
        .chain(APRS.iter().map(|text| text.as_bytes().to_vec()))
        .collect();
    prop_oneof![1 => vec(any::<u8>(), 0..300), 9 => damaged(samples)]
}

/// Every field lies inside the payload, and an error comes with no fields.
fn check_shape(decoded: &Decoded, payload: &[u8]) {
    assert!(decoded.error.is_none() || decoded.fields.is_empty());
    for field in &decoded.fields {
        assert!(payload.get(field.bytes.clone()).is_some(), "{field:?}");
        field.display();
    }
    serde_json::to_string(decoded).unwrap();
}

const KEYS: &[&str] = &[
    "size=0",
    "size=3",
    "size='a'",
    "size='rest'",
    "size='remaining - 1'",
    "repeat=2",
    "repeat='a'",
    "repeat='rest'",
    "when='a > 1'",
    "optional=true",
    "prefix='1'",
    "suffix=','",
    "until=','",
    "until_last='1'",
    "encoding='hex'",
    "bit_order='lsb'",
    "at=4",
    "scale=1e300",
    "formula='1/raw + z'",
    "epoch='unix'",
    "length_of='all'",
    "length_of='z..a'",
    "checksum='xor8'",
    "blank=' '",
    "separator=','",
    "separator=' ', assign='='",
    "enum=['x']",
    "bits=['x']",
    "radix=36",
    "decimals=15",
    "byte_order='little'",
    "encoding='base64'",
    "encoding='ascii85'",
    "missing=1",
    "items=['x']",
    "top_level=true",
];
const BODIES: &[&str] = &[
    "type='u8'",
    "type='i3'",
    "type='u64'",
    "type='f32'",
    "type='bcd12'",
    "type='text'",
    "type='bytes'",
    "type='integer'",
    "type='number'",
    "type='time'",
    "type='time', format='%y%j%H%.f'",
    "type='padding'",
    "type='padding', bits=3",
    "constant='1'",
    "sync='31'",
    "formula='a / z'",
];

fn entries() -> impl Strategy<Value = String> {
    let entry = |body: BoxedStrategy<String>| {
        (0..999, body, vec(select(KEYS), 0..2)).prop_map(|(name, body, keys)| {
            format!("{{name='f{name}', {body}, {}}}", keys.join(", "))
        })
    };
    entry(select(BODIES).prop_map(String::from).boxed()).prop_recursive(2, 4, 2, move |inner| {
        let group =
            vec(inner.clone(), 0..3).prop_map(|fields| format!("fields=[{}]", fields.join(", ")));
        let switch = inner
            .prop_map(|case| format!("{{switch='z % 2', cases={{0=[{case}], else=[{case}]}}}}"));
        prop_oneof![3 => entry(group.boxed()), 1 => switch]
    })
}

proptest! {
    #![proptest_config(crate::round_trip::seeded(800))]

    #[test]
    fn no_payload_panics(payload in payloads(), with_header in any::<bool>()) {
        let header = Header::new("N0CALL", "S32UVT");
        let library = Library::new();
        let mut scaling = AprsScaling::default();
        for mut decoded in library.decode_payload(&payload, with_header.then_some(&header)) {
            scaling.apply(&mut decoded);
            check_shape(&decoded, &payload);
        }
        library.decode_frame(&payload);
        library.decode_morse(&String::from_utf8_lossy(&payload));
    }

    #[test]
    fn no_definition_panics(
        top in select(&["", "", "carrier='morse'", "encoding='hex'", "separator=','", "several=true"][..]),
        fields in vec(entries(), 1..3),
        payloads in vec("[0-2]{1,2}[0-9a-f, =\\x00-\\x03]{0,12}", 6),
    ) {
        let body = format!("byte_order='big'\n{top}\nfields=[{{name='a', type='u8'}}, {}, {{name='z', type='u8'}}]", fields.join(", "));
        let Ok(definition) = parse(&body) else { return Ok(()) };
        let example = definition.encode(&definition.example()).map(|encoded| encoded.payload);
        for payload in payloads.into_iter().map(String::into_bytes).chain(example) {
            let decoded = definition.decode(&payload, None);
            check_shape(&decoded, &payload);
            definition.form(&decoded.values());
            if let Ok(encoded) = definition.encode(&decoded.values()) {
                prop_assert_eq!(encoded.decoded.error, None);
            }
        }
        definition.outline();
        if let Ok(ksy) = definition.to_ksy() {
            prop_assert_eq!(Definition::parse(&ksy.text).err(), None, "{}", ksy.text);
        }
    }
}

proptest! {
    #![proptest_config(crate::round_trip::seeded(60))]

    #[test]
    fn no_damaged_file_panics(file in damaged(builtins().iter().map(|definition| definition.source().into()).collect())) {
        match Definition::from_bytes(&file) {
            Ok(definition) => drop(definition.encode(&definition.example())),
            Err(error) => prop_assert!(error.line <= file.split(|byte| b"\r\n".contains(byte)).count()),
        }
    }
}
