//! Names a packet that fits several satellites, by which of them was above the horizon.

use std::cell::RefCell;
use std::collections::BTreeMap;

use beaconscope_station::Record;
use beaconscope_telemetry::sky::{Basis, Orbit};

use super::{Sky, sky};
use crate::state::STATION;
use crate::state::log::Head;

/// Doppler shift at 70 cm, and the errors of both crystals.
const NEAR_HZ: f64 = 30e3;

thread_local! {
    static ORBITS: RefCell<BTreeMap<u32, Orbit>> = RefCell::default();
}

/// The one satellite that a record of this pass fits and that the user's station could see.
pub fn overhead(head: &Head, record: &Record) -> Option<u32> {
    let sky = sky();
    sky.place().filter(|_| head.may_be_own())?;
    let library = STATION.with(|listener| listener.preferences.formats().library());
    let is_tuned = |norad| {
        let downlinks = library
            .catalogue()
            .get(norad)
            .map_or(&[][..], |one| &one.downlinks);
        let is_near = |heard_hz: f64| {
            downlinks
                .iter()
                .any(|down| (down.frequency_hz as f64 - heard_hz).abs() < NEAR_HZ)
        };
        record.frequency_hz.is_none_or(is_near)
    };
    let sender = record.sender(&library);
    let sender =
        sender.among(|norad| is_tuned(norad) && is_up(&sky, norad, record).unwrap_or(false));
    (sender.basis()? == Basis::Overhead).then_some(sender.satellite()?.norad)
}

fn is_up(sky: &Sky, norad: u32, record: &Record) -> Option<bool> {
    let time = record.time?;
    let elements = sky
        .orbits
        .get(norad)
        .filter(|elements| !elements.is_stale(time))?;
    ORBITS.with_borrow_mut(|orbits| {
        if orbits.get(&norad).map(Orbit::elements) != Some(elements) {
            orbits.insert(norad, Orbit::new(elements)?);
        }
        Some(orbits.get(&norad)?.look(&sky.place()?, time)?.elevation_deg > 0.0)
    })
}
