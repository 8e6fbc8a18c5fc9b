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
