use beaconscope_telemetry::{Library, builtins};

#[test]
fn each_example_is_recognised_as_its_own_format_with_no_warning() {
    for definition in builtins() {
        let encoded = definition.encode(&definition.example()).unwrap();
        assert_eq!(encoded.decoded.warnings, [""; 0], "{}", definition.id());
        assert_eq!(
            Library::new().decode_payload(&encoded.payload, None),
            [encoded.decoded]
        );
    }
}
