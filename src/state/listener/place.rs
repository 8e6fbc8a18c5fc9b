//! The place in a pass's audio that the cursor and the waterfall show while nothing is playing.

use std::cell::{Cell, RefCell};

use yew::platform::spawn_local;

use super::{Listener, Source};
use crate::decoding::Report;
use crate::decoding::protocol::Request;
use crate::state::PassId;
use crate::state::log::View;

/// What the waterfall has room for.
const WATERFALL_S: f64 = 8.0;
/// Playing starts this long before a record, and the waterfall goes on this long after it.
const LEAD_S: f64 = 0.4;

#[derive(Default)]
pub(super) struct Place {
    /// The place that the waterfall should show next, and whether one is being read.
    wanted: RefCell<Option<(PassId, f64)>>,
    reading: Cell<bool>,
}

impl Listener {
    /// Puts passes on show, with the waterfall of the latest.
    pub fn show(&self, view: View) {
        self.log.show(view);
        if let Some(pass) = self.log.showing() {
            self.preview(&pass.id);
        }
    }

    /// Picks an entry, and shows its place in the audio.
    pub fn pick(&self, pass: &PassId, entry: u32) {
        self.log.pick(Some((pass.clone(), entry)));
        let span = self.log.pass(pass).and_then(|pass| {
            let record = &pass.entries().get(entry as usize)?.record;
            record.offset_s.zip(record.end_s)
        });
        if let Some((from_s, to_s)) = span {
            self.status
                .update(|status| status.cursor = Some((pass.clone(), (from_s - LEAD_S).max(0.0))));
            self.show_waterfall(pass, to_s + LEAD_S);
        }
    }

    /// Moves the place that playing starts from, or playing itself if it is under way.
    pub fn seek(&self, pass: &PassId, offset_s: f64) {
        if self.status.read().source_of(pass) == Some(Source::Playback) {
            return self.play(pass, offset_s);
        }
        self.status
            .update(|status| status.cursor = Some((pass.clone(), offset_s)));
        self.show_waterfall(pass, offset_s);
    }

    /// Fills the waterfall with the start of what a file held.
    pub(super) fn preview(&self, id: &PassId) {
        if let Some(pass) = self
            .log
            .pass(id)
            .filter(|_| self.status.read().file.is_none())
        {
            let first_s = pass
                .records()
                .next()
                .and_then(|record| record.offset_s)
                .unwrap_or(0.0);
            self.show_waterfall(id, (first_s - LEAD_S + WATERFALL_S).min(pass.duration_s));
        }
    }

    /// Seeking in compressed audio is slow, so of the places asked for meanwhile only the last is read.
    pub(super) fn show_waterfall(&self, pass: &PassId, to_s: f64) {
        self.place.wanted.replace(Some((pass.clone(), to_s)));
        if self.place.reading.replace(true) {
            return;
        }
        let listener = self.clone();
        spawn_local(async move {
            let free = || listener.status.read().stream.is_none();
            while let Some((pass, to_s)) = listener.place.wanted.take().filter(|_| free()) {
                let report = listener.read_waterfall(&pass, to_s).await;
                if free() {
                    let iq_shown = listener.iq_file(&pass).map(|_| pass);
                    listener.status.update(|status| status.iq_shown = iq_shown);
                    listener.waterfall.clear();
                    if let Some(Report::Spectrum(rows)) = report {
                        listener.waterfall.fill(&rows);
                    }
                }
            }
            listener.place.reading.set(false);
        });
    }

    async fn read_waterfall(&self, pass: &PassId, to_s: f64) -> Option<Report> {
        if let Some(file) = self.iq_file(pass) {
            return Some(Report::Spectrum(file.rows.borrow().clone()));
        }
        let tape = self
            .tape(pass, to_s - LEAD_S)
            .filter(|tape| tape.from_s < to_s)?;
        let (to_s, settings) = (to_s - tape.from_s, self.preferences.settings().receiver());
        let request = Request::ReadWaterfall {
            from_s: to_s - WATERFALL_S,
            to_s,
            settings,
        };
        self.read(&tape, &request).await.ok()?
    }
}
