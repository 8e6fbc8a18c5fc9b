//! What release 0.1.0 offered and wrote must go on working.

/// The simulators have moved to a crate of their own. cargo-semver-checks cannot follow a
/// re-export into another crate, so this list stands in for it.
#[cfg(feature = "sim")]
#[allow(unused_imports)]
use beaconscope_station::sim::{
    Audio, DEMO_TITLE, Entry, Error, Event, FALLBACK_TEXTS, Forecast, Interval, Module,
    ModuleState, ORBIT_S, Packet, PowerMode, Request, Sample, Satellite, Setting, Signal,
    Simulator, Snapshot, Sound, Transmission, Upcoming, Uplink, demo_pass, demo_picture,
};

use beaconscope_station::export::{self, Format, Options};
use beaconscope_station::telemetry::Library;

use crate::support::*;

/// Release 0.1.0 wrote these from one recording. Never change them.
const EXPORTS: [(Format, &[u8]); 7] = [
    (Format::Hex, include_bytes!("v0.1.0/export.hex")),
    (Format::Tnc2, include_bytes!("v0.1.0/export.tnc2")),
    (Format::Json, include_bytes!("v0.1.0/export.json")),
    (Format::Csv, include_bytes!("v0.1.0/export.csv")),
    (Format::Kiss, include_bytes!("v0.1.0/export.kiss")),
    (Format::Satnogs, include_bytes!("v0.1.0/export.satnogs")),
    (Format::Pcap, include_bytes!("v0.1.0/export.pcap")),
];

#[test]
fn its_exports_open_whole_and_are_written_alike() {
    let frames = decode(EXPORTS[0].1).frames();
    assert_eq!((frames.len(), &frames[0]), (4, &hello()));
    let options = Options {
        include_repaired: true,
        exact: true,
    };
    for (format, file) in EXPORTS {
        let decoded = decode(file);
        assert_eq!(
            (decoded.frames(), decoded.warnings),
            (frames.clone(), vec![]),
            "{format:?}"
        );
        let again = export::to_bytes(&decoded.records, format, options, &Library::new()).bytes;
        if format != Format::Json {
            assert_eq!(
                String::from_utf8_lossy(&again),
                String::from_utf8_lossy(file)
            );
            continue;
        }
        let objects = |file: &[u8]| -> Vec<serde_json::Map<_, _>> {
            serde_json::Deserializer::from_slice(file)
                .into_iter()
                .map(Result::unwrap)
                .collect()
        };
        for (old, new) in objects(file).iter().zip(objects(&again)) {
            old.iter()
                .for_each(|(key, value)| assert_eq!(&new[key], value, "{key}"));
        }
    }
}
