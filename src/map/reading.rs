//! Keeps the stations in step with the log, without holding up the page.

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_station::aprs::Stations;
use beaconscope_telemetry::Library;
use yew::platform::spawn_local;
use yew::prelude::*;

use crate::browser::{Pacer, now_ms};
use crate::state::log::Repeats;
use crate::state::{Pass, PassId, use_formats, use_log};

/// A long log is shown as it grows, at this interval.
const SHOW_MS: f64 = 1000.0;
/// Records between two looks at the clock.
const BATCH: usize = 32;

#[derive(Default)]
pub struct Reading {
    pub stations: Stations,
    /// Changes when there is more to show.
    pub revision: u64,
    pub is_busy: bool,
    /// What it was read from: the log's epoch, the formats' revision and the passes.
    source: (u64, u64, Vec<PassId>),
    /// How many records of each pass have been read.
    read: Vec<usize>,
    repeats: Repeats,
    /// Only the latest run reads on.
    run: u64,
}

impl Reading {
    /// Reads a batch, and says whether there was one.
    fn read_on(&mut self, passes: &[Rc<Pass>], library: &Library) -> bool {
        let Some(index) =
            (0..passes.len()).find(|index| self.read[*index] < passes[*index].entries().len())
        else {
            return false;
        };
        let pass = &passes[index];
        for entry in pass.entries()[self.read[index]..].iter().take(BATCH) {
            self.read[index] += 1;
            if entry.record.frame_bytes().is_none()
                || passes.len() > 1 && self.repeats.is_repeat(index, &entry.record)
            {
                continue;
            }
            let mut record = entry.record.clone();
            record.time = record.time.or_else(|| pass.time_at(record.offset_s?));
            record.simulated |= pass.simulated;
            self.stations.add(&record, library);
        }
        true
    }
}

/// The stations in `passes`. They are kept between visits to the page.
#[hook]
pub fn use_reading(passes: Vec<Rc<Pass>>) -> Rc<RefCell<Reading>> {
    thread_local!(static READING: Rc<RefCell<Reading>> = Rc::default());
    let (log, formats, redraw) = (use_log(), use_formats(), use_force_update());
    let reading = READING.with(Rc::clone);
    let source = (
        log.epoch(),
        formats.revision(),
        Vec::from_iter(passes.iter().map(|pass| pass.id.clone())),
    );
    if reading.borrow().source != source {
        reading.replace_with(|old| Reading {
            revision: old.revision + 1,
            run: old.run + 1,
            is_busy: !passes.is_empty(),
            read: vec![0; passes.len()],
            source: source.clone(),
            ..Reading::default()
        });
    }
    let shared = reading.clone();
    use_effect_with((log.revision(), source), move |_| {
        let (reading, run) = (shared.clone(), shared.borrow().run);
        spawn_local(async move {
            let (library, mut pacer, mut shown_ms) =
                (formats.library(), Pacer::default(), now_ms());
            while reading.borrow().run == run {
                let has_read = reading.borrow_mut().read_on(&passes, &library);
                if !has_read || now_ms() - shown_ms > SHOW_MS {
                    reading.borrow_mut().is_busy = has_read;
                    reading.borrow_mut().revision += 1;
                    redraw.force_update();
                    shown_ms = now_ms();
                }
                if !has_read {
                    return;
                }
                pacer.breathe().await;
            }
        });
        move || shared.borrow_mut().run += 1
    });
    reading
}
