//! Reads records for display, with the formats of the moment.

use std::rc::Rc;

use beaconscope_station::{Description, Record};
use beaconscope_telemetry::{AprsScaling, Library};

use crate::state::Pass;

/// Equal to another only if it reads every record alike.
#[derive(Clone)]
pub struct Reader {
    library: Rc<Library>,
    scaling: Rc<AprsScaling>,
}

impl PartialEq for Reader {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.library, &other.library) && Rc::ptr_eq(&self.scaling, &other.scaling)
    }
}

impl Reader {
    pub fn describe(&self, record: &Record) -> Description {
        let mut description = record.describe(&self.library);
        // A copy, or an old scaling message that scrolls into view would undo a newer one.
        if !description.telemetry.is_empty() {
            description.scale(&mut (*self.scaling).clone());
        }
        description
    }
}

/// Gathers the messages by which APRS stations scale their telemetry, from the whole log.
#[derive(Default)]
pub struct Scales {
    scaling: Rc<AprsScaling>,
    epoch: u64,
    /// How many entries of each pass have been seen.
    seen: Vec<usize>,
}

impl Scales {
    pub fn reader(&mut self, passes: &[Rc<Pass>], epoch: u64, library: Rc<Library>) -> Reader {
        if (epoch, passes.len()) != (self.epoch, self.seen.len()) {
            *self = Self {
                scaling: Rc::default(),
                epoch,
                seen: vec![0; passes.len()],
            };
        }
        for (pass, seen) in passes.iter().zip(&mut self.seen) {
            let fresh = pass.entries().iter().skip(*seen).map(|entry| &entry.record);
            for record in fresh.filter(|record| record.sets_aprs_scaling()) {
                record
                    .describe(&library)
                    .scale(Rc::make_mut(&mut self.scaling));
            }
            *seen = pass.entries().len();
        }
        Reader {
            library,
            scaling: self.scaling.clone(),
        }
    }
}
