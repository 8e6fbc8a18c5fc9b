use beaconscope_telemetry::sky::Clues;
use beaconscope_telemetry::{ByteOrder, Carrier, FormField, Kind, Value, builtins};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRng};

use crate::*;

pub fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Reads a payload with no more to go on than its format needs.
#[track_caller]
fn receive(library: &Library, definition: &Definition, payload: &[u8]) -> Decoded {
    let is_framed = definition.carrier() == Carrier::Packet && !definition.norads().is_empty();
    let header = is_framed.then(|| definition.transmit().header());
    let link = definition
        .transmit()
        .mode
        .parse()
        .ok()
        .filter(|_| definition.carrier() == Carrier::Raw);
    only(match link {
        Some(link) => {
            library
                .read_packet(payload, Clues::new(Some(link), None))
                .telemetry
        }
        None => library.decode_payload(payload, header.as_ref()),
    })
}

#[test]
fn each_example_is_recognised_as_its_own_format_with_no_warning() {
    for definition in builtins() {
        let encoded = definition.encode(&definition.example()).unwrap();
        assert_eq!(encoded.decoded.warnings, [""; 0], "{}", definition.id());
        let checks = definition.check(&encoded.payload, Some(&definition.transmit().header()));
        assert!(checks.iter().all(|check| check.passed), "{checks:?}");
        let mut decoded = receive(&Library::new(), definition, &encoded.payload);
        // A format that several satellites share is shown under the sender's name.
        decoded.satellite.clone_from(&encoded.decoded.satellite);
        assert_eq!(decoded, encoded.decoded);
    }
}

/// Any value that the form says the field takes.
fn any_value(field: &FormField, rng: &mut TestRng) -> Option<Value> {
    let share = [0.0, 1.0, rng.random(), rng.random()][rng.random_range(0..4)];
    Some(match &field.kind {
        Kind::Number { min, max, step } => {
            // Text with no stated range must still fit its packet.
            let (min, max) = if *max > 1e12 {
                (min.max(-999.0), 999.0)
            } else {
                (*min, *max)
            };
            let step = step.unwrap_or(0.25);
            (min + (share * (max - min) / step).round() * step)
                .min(max)
                .into()
        }
        Kind::Choice { options } => options[rng.random_range(0..options.len())].raw.clone(),
        Kind::Flags { width, .. } => rng.random_range(0..1u64 << width).into(),
        Kind::Bool => rng.random::<bool>().into(),
        Kind::Text { max_bytes } => {
            let longest = if field.name.starts_with("call") {
                6
            } else {
                max_bytes.unwrap_or(40).min(100)
            };
            (0..rng.random_range(1..=longest))
                .map(|_| rng.random_range('A'..='Z'))
                .collect::<String>()
                .into()
        }
        Kind::Bytes { max_bytes } => (0..(share * max_bytes.unwrap_or(40) as f64) as usize)
            .map(|_| rng.random())
            .collect::<Vec<u8>>()
            .into(),
        Kind::Time => jiff::Timestamp::from_second(rng.random_range(0..1 << 31))
            .unwrap()
            .into(),
        _ => return None,
    })
}

/// Fills the form in as a user would: again and again, since a choice changes what it asks.
pub fn any_values(definition: &Definition, rng: &mut TestRng) -> Values {
    let (mut values, mut asked) = (Values::new(), Vec::new());
    let left_out: u64 = rng.random();
    let is_left_out =
        |part: &String| left_out >> (part.bytes().map(u32::from).sum::<u32>() % 64) & 1 == 1;
    loop {
        let before = asked.len();
        for field in definition.form(&values) {
            if asked.contains(&(field.name.clone(), field.kind.clone())) {
                continue;
            }
            if let Some(value) =
                any_value(&field, rng).filter(|_| !field.optional.as_ref().is_some_and(is_left_out))
            {
                values.set(&field.name, value);
            }
            asked.push((field.name, field.kind));
        }
        if asked.len() == before {
            return values;
        }
        // A field of the same name may since have become of another kind.
        let form = definition.form(&values);
        asked.retain(|(name, kind)| {
            form.iter()
                .all(|field| field.name != *name || field.kind == *kind)
        });
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_built_in_format_round_trips(mut rng in Just(()).prop_perturb(|(), rng| rng), big in any::<bool>()) {
        let mut library = Library::new();
        library.set_byte_order(if big { ByteOrder::Big } else { ByteOrder::Little });
        for definition in library.definitions() {
            // A form never stops adding records, so SPUTNIX's are tried one by one elsewhere.
            if definition.id() == "sputnix" {
                continue;
            }
            let mut values = any_values(definition, &mut rng);
            if definition.id() == "geoscan-edelveis" {
                values.set("cell_voltage", 0);
            }
            if definition.id() == "gomx-3" {
                // With other nodes or ports, it is another of the satellite's packets.
                values = values.with("csp.source", 1).with("csp.destination", 10).with("csp.destination_port", 30);
            }
            let payload = definition.encode(&values).unwrap().payload;
            let decoded = receive(&library, definition, &payload);
            prop_assert_eq!(&decoded.format, definition.id());
            for field in definition.form(&values) {
                let (given, read) = (values.get(&field.name), decoded.field(&field.name));
                match (&field.kind, given, read) {
                    (Kind::Automatic, ..) | (Kind::Time, Some(_), Some(_)) | (_, None, None) => {}
                    // A curve's steps are uneven, and the widest of these is 1 % of its range.
                    (Kind::Number { step: None, min, max }, Some(given), Some(read)) if read.raw != read.value => {
                        prop_assert!((read.number().unwrap() - given.as_f64().unwrap()).abs() <= (max - min) * 0.005);
                    }
                    (Kind::Number { step, .. }, Some(given), Some(read)) => {
                        let given = given.as_f64().unwrap();
                        prop_assert!((read.number().unwrap() - given).abs() <= step.map_or(given.abs() * 1e-6, |step| step * 0.51));
                    }
                    (_, Some(given), Some(read)) => prop_assert!(read.raw == *given || read.value == *given, "{read:?}"),
                    _ => prop_assert!(false, "{} was {given:?} and became {read:?}", field.name),
                }
            }
            let json = serde_json::to_value(&decoded).unwrap();
            let from_json: Values = serde_json::from_value(json["fields"].clone()).unwrap();
            prop_assert!(definition.unknown_names(&from_json).is_empty());
            prop_assert_eq!(definition.encode(&from_json).unwrap().payload, payload);
        }
    }
}
