//! Reads records for display, with the formats of the moment.

use std::rc::Rc;

use beaconscope_ax25::FrameView;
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

fn may_scale(frame: &[u8]) -> bool {
    frame.split(|&byte| byte == b':').any(|part| {
        matches!(
            part.get(..5),
            Some(b"PARM." | b"UNIT." | b"EQNS." | b"BITS.")
        )
    })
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
            for record in fresh.filter(|record| record.frame_bytes().is_some_and(may_scale)) {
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

/// What is wrong with a record: first with its values, then with its envelope.
pub fn warnings(description: &Description) -> Vec<String> {
    let of_values = description.telemetry.iter().flat_map(|decoded| {
        let error = decoded
            .error
            .iter()
            .map(|error| format!("{}: {error}", decoded.name));
        error.chain(decoded.warnings.iter().cloned())
    });
    of_values
        .chain(description.warnings.iter().cloned())
        .collect()
}

/// A frame's payload, if so little of it is text that its escapes would be a wall of noise.
pub fn binary_payload(record: &Record) -> Option<&[u8]> {
    const FEWEST_UNPRINTABLE: usize = 8;
    let payload = FrameView::new(record.frame_bytes()?).info();
    let unprintable = match str::from_utf8(payload) {
        Ok(text) => text.chars().filter(|letter| letter.is_control()).count(),
        Err(_) => payload
            .iter()
            .filter(|byte| !(b' '..=b'~').contains(*byte))
            .count(),
    };
    (unprintable >= FEWEST_UNPRINTABLE.max(payload.len() / 3)).then_some(payload)
}
