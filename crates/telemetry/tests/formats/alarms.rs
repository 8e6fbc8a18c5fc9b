//! Yellow and red limits, and the signs of a restart.

use beaconscope_telemetry::{RestartSign, Severity};

use crate::*;

const BATTERY: &str = "byte_order = 'big'\nfields = [{ name = 'battery', type = 'u16', scale = 0.01, unit = 'V', \
    yellow = [7.2, 8.4], red = [6.5, inf] }]";

#[test]
fn a_value_beyond_a_limit_is_built_and_raises_the_worst_alarm() {
    let definition = define(BATTERY);
    let read = |volts: f64| {
        let encoded = definition
            .encode(&Values::new().with("battery", volts))
            .unwrap();
        definition.decode(&encoded.payload, None)
    };
    let alarms = |volts| read(volts).alarms().collect::<Vec<_>>();
    assert_eq!(
        alarms(6.95),
        [(
            Severity::Yellow,
            "Battery: 6.95 V is below the yellow limit of 7.2 V".into()
        )]
    );
    assert_eq!(
        alarms(6.49),
        [(
            Severity::Red,
            "Battery: 6.49 V is below the red limit of 6.5 V".into()
        )]
    );
    assert_eq!(
        alarms(99.0),
        [(
            Severity::Yellow,
            "Battery: 99.00 V is above the yellow limit of 8.4 V".into()
        )]
    );
    assert_eq!([alarms(7.2), alarms(8.4)], [[], []]);
    let json = |volts| serde_json::to_string(&read(volts).fields[0]).unwrap();
    assert_eq!(
        json(6.95),
        r#"{"raw":695,"value":6.95,"unit":"V","alarm":"yellow"}"#
    );
    assert_eq!(json(7.5), r#"{"raw":750,"value":7.5,"unit":"V"}"#);
}

#[test]
fn a_red_limit_inside_the_yellow_one_is_a_mistake() {
    let source = format!("version = 1\nid = 'x'\n{}", BATTERY.replace("6.5", "7.5"));
    assert_eq!(
        Definition::parse(&source).unwrap_err().to_string(),
        "line 4: `red` must lie outside `yellow`, which a value crosses first"
    );
}

#[test]
fn a_restart_shows_by_a_fields_name_unless_it_says_otherwise() {
    let sign = |keys: &str| {
        let definition = define(&format!("fields = [{{ type = 'u8', {keys} }}]"));
        definition.decode(&[0], None).fields[0].restart_sign()
    };
    for name in ["radio_restarts", "resets", "boot_count", "Startup_Counter"] {
        assert_eq!(
            sign(&format!("name = '{name}'")),
            Some(RestartSign::Count),
            "{name}"
        );
    }
    assert_eq!(sign("name = 'obc_uptime_s'"), Some(RestartSign::Uptime));
    assert_eq!(
        sign("name = 'up', tracks = 'uptime'"),
        Some(RestartSign::Uptime)
    );
    for keys in [
        "name = 'reset_cause'",
        "name = 'presets'",
        "name = 'resets', tracks = 'nothing'",
    ] {
        assert_eq!(sign(keys), None, "{keys}");
    }
}
