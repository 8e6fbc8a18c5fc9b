//! The one stream that is being decoded, whatever its source.

use std::cell::Cell;
use std::rc::Rc;

use beaconscope_modem as modem;
use beaconscope_station::Record;
use wasm_bindgen::JsValue;

use super::dongle::Dongle;
use super::feed::Feed;
use super::microphone::Capture;
use super::note::{INPUT_QUALITY, MICROPHONE, STALLED};
use super::tnc::Tnc;
use super::{Incoming, Listener, Meter, Note, Source, sentence, trouble};
use crate::decoding::Report;
use crate::decoding::protocol::{Request, StreamOptions};
use crate::state::{InputKind, Log, PassId};
use crate::ui::Tone;

/// Each draft of a picture is a whole PNG to make and to store.
const PICTURE_DRAFT_INTERVAL_S: f64 = 2.0;

pub(super) enum Supply {
    Microphone(Capture),
    Dongle(Dongle),
    Tnc(Tnc),
    Feed(Feed),
}

pub(super) struct Session {
    pub supply: Supply,
    pub rate_hz: u32,
    target: Rc<Target>,
    tuned: modem::Settings,
}

/// The pass that a stream belongs to. It is closed when the stream's last report has come.
struct Target {
    log: Log,
    pass: PassId,
    source: Source,
    turn: u64,
    /// Where the stream was when drafts were last stored, if any are.
    drafted_s: Cell<Option<f64>>,
}

impl Drop for Target {
    fn drop(&mut self) {
        if self.drafted_s.get().is_some() {
            self.log.keep_drafts(&self.pass, Vec::new());
        }
        if self.source != Source::Playback {
            self.log.end(&self.pass, || ());
        }
    }
}

impl Listener {
    /// Starts decoding `supply` into, or for playback along, `pass`.
    pub(super) fn open_stream(
        &self,
        source: Source,
        pass: PassId,
        supply: Supply,
        rate_hz: u32,
        offset_s: f64,
    ) {
        let target = Rc::new(Target {
            log: self.log.clone(),
            pass: pass.clone(),
            source,
            turn: self.turn.get(),
            drafted_s: Cell::default(),
        });
        let tuned = self.receiver_for(source);
        self.session.replace(Some(Session {
            supply,
            rate_hz,
            target,
            tuned,
        }));
        self.waterfall.clear();
        self.meter.set(Meter::at(offset_s));
        self.status.update(|status| {
            (status.starting, status.connected) = (false, true);
            (status.stream, status.iq_shown) = (Some((source, pass)), None);
        });
        self.connect_worker();
    }

    /// A simulation or a playback with no aim is not the satellite that the user is waiting for.
    fn receiver_for(&self, source: Source) -> modem::Settings {
        match source {
            _ if source.is_live() || self.is_aimed() => self.receiver(),
            _ => self.preferences.settings().receiver(),
        }
    }

    /// Opens the stream in the worker, from where it has come to.
    pub(super) fn connect_worker(&self) {
        let session = self.session.borrow();
        let Some(session) = session
            .as_ref()
            .filter(|session| session.target.source != Source::Tnc)
        else {
            return;
        };
        let target = session.target.clone();
        let options = StreamOptions {
            rate_hz: session.rate_hz,
            settings: session.tuned.clone(),
            pinned_hz: self.status.read().pinned_hz,
            channel: self.preferences.settings().channel,
            offset_s: self.meter.read().position_s,
            start: self.log.pass(&target.pass).and_then(|pass| pass.start),
            clips: target.source != Source::Playback,
        };
        if let Supply::Feed(feed) = &session.supply {
            feed.resume_from(options.offset_s);
        }
        let on_report =
            self.callback(move |listener, report| listener.on_stream_report(&target, report));
        let request = match self.status.read().dial.clone() {
            Some(dial) => Request::OpenBand(options, dial),
            None => Request::OpenStream(options),
        };
        self.stream_worker
            .start(&request, &JsValue::UNDEFINED, on_report);
        self.hand_over_microphone();
        if self.status.read().recording {
            self.stream_worker.tell(&Request::Record(true));
        }
    }

    pub(super) fn end_stream(&self) {
        self.turn.set(self.turn.get() + 1);
        self.stream_worker.tell(&Request::CloseDongle);
        if self.session.take().is_some() {
            self.stream_worker.tell(&Request::Finish);
        }
        let position_s = self.meter.read().position_s;
        self.meter.set(Meter::at(position_s));
        self.incoming.set(Incoming::default());
        self.status.update(|status| {
            if let Some((Source::Playback, pass)) = status.stream.take() {
                status.cursor = Some((pass, position_s));
            }
            (status.starting, status.recording, status.stalled) = (false, false, false);
            (status.input, status.finding, status.dial) = (None, None, None);
            for topic in [MICROPHONE, INPUT_QUALITY, STALLED, trouble::RADIO] {
                status.dismiss(topic);
            }
        });
        self.carriers.set(Vec::new());
        self.release_input();
    }

    /// Applies the settings to the stream under way.
    pub(super) fn retune(&self) {
        let settings = self.preferences.settings();
        if let Some(session) = self.session.borrow_mut().as_mut() {
            self.stream_worker
                .tell(&Request::PickChannel(settings.channel));
            let wanted = self.receiver_for(session.target.source);
            if session.tuned != wanted {
                session.tuned = wanted.clone();
                self.stream_worker.tell(&Request::Tune(wanted));
            }
        }
        self.judge_input();
        self.retune_dongle();
        self.retune_tnc();
    }

    pub(super) fn stream_worker_died(&self, reason: String) {
        let target = self
            .session
            .borrow()
            .as_ref()
            .map(|session| session.target.clone());
        if let Some(target) = target.filter(|target| target.source != Source::Playback) {
            // The worker will never finish what it had begun.
            self.log.append(&target.pass, self.drafts(&target.pass));
            self.incoming.set(Incoming::default());
            self.keep_drafts(&target, true);
        }
        self.incoming.set(Incoming::default());
        // A dongle that was being opened will never answer.
        let opening = self.status.read().starting
            && self.preferences.settings().radio.input == InputKind::Dongle;
        if self.survive(&reason) && !opening {
            self.warm_up();
            self.connect_worker();
            self.reopen_dongle();
        } else {
            self.stop();
        }
    }

    fn on_stream_report(&self, target: &Target, report: Report) {
        let (pass, logged) = (&target.pass, target.source != Source::Playback);
        let current = target.turn == self.turn.get();
        match report {
            Report::Record(record) => {
                let settles = record.frame_bytes().is_none();
                if current {
                    self.settle_incoming(&record);
                }
                self.audio.file_clip(pass, &record);
                if logged || self.is_news(pass, &record) {
                    self.log.append(pass, vec![record]);
                }
                if current && settles {
                    self.keep_drafts(target, true);
                }
            }
            Report::Event(event) => {
                if logged {
                    self.note_event(pass, "About this audio", &event);
                }
                if current && Incoming::concerns(&event) {
                    self.show_incoming(event);
                    self.keep_drafts(target, false);
                }
            }
            Report::Audio(clip) => self.audio.hold_clip(clip),
            Report::Recorded {
                offset_s,
                start,
                audio,
            } => self.log.add_recorded(pass, offset_s, start, &audio),
            Report::Outline(outline) if logged => self.log.amend(pass, |head| head.draw(outline)),
            Report::Started(start) => self.log.amend(pass, |head| head.start = Some(start)),
            _ if !current => {}
            Report::Spectrum(rows) => self.waterfall.push(&rows),
            Report::Meter { level, position_s } => {
                self.meter.update(|meter| meter.measure(level, position_s))
            }
            Report::Carriers(carriers_hz) => self.carriers.set(carriers_hz),
            Report::FellBehind => self.tell(trouble::fell_behind()),
            Report::Finding(finding) => self.status.update(|status| status.finding = finding),
            Report::Failed { message, .. } => {
                self.stop();
                self.tell(Note::new(
                    Tone::Bad,
                    "This audio cannot be decoded",
                    sentence(&message),
                ));
            }
            _ => {}
        }
    }

    fn drafts(&self, pass: &PassId) -> Vec<Record> {
        let mut drafts = self.incoming.read().drafts(self.meter.read().position_s);
        for draft in &mut drafts {
            draft.time = self
                .log
                .pass(pass)
                .and_then(|pass| pass.time_at(draft.offset_s?));
        }
        drafts
    }

    /// Stores what a live pass has under way, since a picture takes minutes and a crash does not wait.
    fn keep_drafts(&self, target: &Target, at_once: bool) {
        let position_s = self.meter.read().position_s;
        let recent = target
            .drafted_s
            .get()
            .is_some_and(|at_s| position_s - at_s < PICTURE_DRAFT_INTERVAL_S);
        let can_wait = recent && !at_once && self.incoming.read().picture.is_some();
        if target.source.is_live() && !can_wait {
            target.drafted_s.set(Some(position_s));
            self.log
                .keep_drafts(&target.pass, self.drafts(&target.pass));
        }
    }

    /// Whether playback has heard something beyond the place where decoding was cancelled.
    fn is_news(&self, pass: &PassId, record: &Record) -> bool {
        let book = self.log.book.read();
        book.get(pass).is_some_and(|pass| {
            let known_to_s = pass.records().last().and_then(|last| last.end_s);
            let middle_s = record
                .offset_s
                .zip(record.end_s)
                .map(|(from_s, to_s)| from_s.midpoint(to_s));
            pass.unfinished && !book.open.contains(&pass.id) && middle_s > known_to_s
        })
    }
}
