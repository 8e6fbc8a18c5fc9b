//! What a pass is called: its satellite, then its title.

use std::collections::HashMap;
use std::rc::Rc;

use beaconscope_telemetry::Library;

use crate::state::{Pass, PassId};
use crate::words::{self, isolate};

/// A pass is named from this many entries, evenly spread, since it may have a million.
const SAMPLES: usize = 12;
/// A log of more satellites than this is named after none.
const MOST_NAMED: usize = 2;

/// Remembers each pass's name for as long as the pass and the formats stay the same.
#[derive(Default)]
pub struct Names {
    basis: (u64, u64),
    satellites: HashMap<PassId, (usize, String)>,
}

fn satellites(pass: &Pass, library: &Library) -> String {
    let step = pass.entries().len().div_ceil(SAMPLES).max(1);
    let senders = pass
        .entries()
        .iter()
        .step_by(step)
        .filter_map(|entry| entry.record.sender(library).satellite().cloned());
    let chosen = pass
        .satellite
        .and_then(|norad| library.catalogue().get(norad).cloned());
    let mut names: Vec<_> = senders
        .chain(chosen)
        .map(|satellite| isolate(&satellite.name).into_owned())
        .collect();
    names.sort();
    names.dedup();
    match names.len() {
        1..=MOST_NAMED => names.join(", ") + " · ",
        _ => String::new(),
    }
}

impl Names {
    /// `basis` changes whenever the formats do, or a pass does by more than growing.
    pub fn update(&mut self, passes: &[Rc<Pass>], library: &Library, basis: (u64, u64)) {
        if std::mem::replace(&mut self.basis, basis) != basis {
            self.satellites.clear();
        }
        for pass in passes {
            let entries = pass.entries().len();
            if self
                .satellites
                .get(&pass.id)
                .is_none_or(|(seen, _)| *seen != entries)
            {
                self.satellites
                    .insert(pass.id.clone(), (entries, satellites(pass, library)));
            }
        }
    }

    pub fn of(&self, pass: &Pass) -> String {
        let satellites = self.satellites.get(&pass.id).map_or("", |(_, names)| names);
        let name = format!("{satellites}{}", isolate(&pass.title));
        match pass.live {
            true => format!("{name} {}", words::utc(pass.start.unwrap_or(pass.created))),
            false => name,
        }
    }
}
