//! Keeps the history in step with the log, in short slices of time so that the page stays responsive.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use beaconscope_telemetry::Library;
use gloo::timers::future::TimeoutFuture;
use yew::platform::spawn_local;
use yew::prelude::*;

use super::history::{History, Stamp};
use crate::browser::now_ms;
use crate::state::log::Repeats;
use crate::state::{Log, Pass, PassId, use_formats, use_log};

/// Leaves room for the browser's own work in a 60 Hz frame.
const SLICE_MS: f64 = 12.0;
const PROGRESS_INTERVAL_MS: f64 = 200.0;
/// Records between two looks at the clock.
const BATCH: usize = 16;

#[derive(Default)]
pub struct Scan {
    pub history: History,
    /// The share read so far, while there is more.
    pub progress: Option<f64>,
    /// Changes whenever `history` does.
    pub revision: u64,
    /// The log's epoch and the formats' revision, and how far each pass has been read under them.
    basis: (u64, u64),
    read: Vec<(PassId, usize)>,
    /// A recording that was decoded twice counts once. With one pass it stays empty.
    repeats: Repeats,
}

impl Scan {
    /// Reads on for one slice, and says whether there is more.
    fn advance(&mut self, passes: &[Rc<Pass>], basis: (u64, u64), library: &Library) -> bool {
        let continues = self.read.len() <= passes.len()
            && self
                .read
                .iter()
                .zip(passes)
                .all(|((id, _), pass)| *id == pass.id);
        let has_several = passes.len() > 1;
        if basis != self.basis
            || !continues
            || has_several != (self.read.len() > 1) && !self.read.is_empty()
        {
            *self = Self {
                basis,
                revision: self.revision + 1,
                ..Self::default()
            };
        }
        self.read.extend(
            passes[self.read.len()..]
                .iter()
                .map(|pass| (pass.id.clone(), 0)),
        );
        let deadline_ms = now_ms() + SLICE_MS;
        for (index, (pass, (_, read))) in passes.iter().zip(&mut self.read).enumerate() {
            let unread = pass.entries().get(*read..).unwrap_or_default();
            for batch in unread.chunks(BATCH).take_while(|_| now_ms() < deadline_ms) {
                for record in batch.iter().map(|entry| &entry.record) {
                    if has_several && self.repeats.is_repeat(index, record) {
                        continue;
                    }
                    let utc = record.time.or_else(|| pass.time_at(record.offset_s?));
                    let stamp = Stamp {
                        utc,
                        offset_s: record.offset_s,
                        pass: index,
                    };
                    self.history
                        .add(record, stamp, pass.simulated || record.simulated, library);
                }
                *read += batch.len();
                self.revision += 1;
            }
        }
        let total: usize = passes.iter().map(|pass| pass.entries().len()).sum();
        let read: usize = self.read.iter().map(|(_, read)| read).sum();
        self.progress = (read < total).then(|| read as f64 / total as f64);
        if self.progress.is_none() && self.history.is_stale {
            self.history = std::mem::take(&mut self.history).again();
            (self.read, self.repeats) = Default::default();
            self.revision += 1;
            self.progress = Some(0.0);
        }
        self.progress.is_some()
    }
}

fn chosen_passes(log: &Log, all: bool) -> Vec<Rc<Pass>> {
    if all {
        log.passes()
    } else {
        log.book.read().shown()
    }
}

/// The history of all passes, or of those on show in Listen. It is kept between visits to the page.
#[hook]
pub fn use_scan(all: bool) -> Rc<RefCell<Scan>> {
    thread_local!(static SCAN: Rc<RefCell<Scan>> = Rc::default());
    let (log, formats, redraw) = (use_log(), use_formats(), use_force_update());
    let scan = SCAN.with(Rc::clone);
    let inputs = (all, log.revision(), formats.revision());
    let advance = {
        let scan = scan.clone();
        move || {
            let basis = (log.epoch(), formats.revision());
            scan.borrow_mut()
                .advance(&chosen_passes(&log, all), basis, &formats.library())
        }
    };
    // The first slice is read before drawing, so that a short pass never shows as empty or stale.
    let has_more = *use_memo(inputs, |_| advance());
    use_effect_with(inputs, move |_| {
        let wanted = Rc::new(Cell::new(has_more));
        let still_wanted = wanted.clone();
        spawn_local(async move {
            let mut drawn_ms = now_ms();
            while still_wanted.get() {
                TimeoutFuture::new(0).await;
                if !still_wanted.get() {
                    return;
                }
                still_wanted.set(advance());
                if !still_wanted.get() || now_ms() - drawn_ms > PROGRESS_INTERVAL_MS {
                    drawn_ms = now_ms();
                    redraw.force_update();
                }
            }
        });
        move || wanted.set(false)
    });
    scan
}
