//! Runs the receiver: takes audio from wherever it comes, and puts what is heard into the log.
//!
//! One stream (a radio, a simulation or a playback) and a queue of files each have a worker,
//! so opening a file never interrupts a pass. A third reads audio again for display.

mod audio;
mod backup;
mod dongle;
mod feed;
mod files;
mod formats;
mod incoming;
mod input;
mod iq_files;
mod microphone;
mod note;
mod place;
mod status;
mod stream;
mod tnc;
mod trouble;
mod tuning;

use std::cell::{Cell, RefCell};
use std::ops::{Deref, RangeInclusive};
use std::rc::{Rc, Weak};

pub use audio::{Tape, use_clip};
use beaconscope_modem::{self as modem, Mode};
use beaconscope_station::{Content, Event, Record};
pub use dongle::{DONGLE_RATES_HZ, TUNABLE_HZ};
pub use feed::{IqSimulation, Simulation};
pub use formats::read_format;
pub use incoming::{Incoming, Painting};
pub use input::Aim;
pub use iq_files::{IqFile, IqQuestion};
use note::DELETED;
pub use note::{Note, Remedy, sentence};
pub use status::{FileProgress, Meter, Source, Status};
use yew::Callback;
use yew::platform::spawn_local;

use super::log::{Gap, View};
use super::{Log, PassId, Preferences, Shared};
use crate::browser;
use crate::decoding::Connection;
use crate::decoding::protocol::Request;
pub use crate::decoding::{Course, Dial};
use crate::ui::{Tone, WaterfallFeed};
use crate::words::{self, isolate};

/// A worker that dies more often than this within [`DEATHS_SPAN_MS`] is left dead.
const RESTARTS_LIMIT: usize = 3;
const DEATHS_SPAN_MS: f64 = 10_000.0;

/// Where the Morse decoder can listen.
pub const PINNABLE_HZ: RangeInclusive<f32> = 300.0..=3000.0;

#[derive(Clone)]
pub struct Listener(Rc<Inner>);

pub struct Inner {
    pub status: Shared<Status>,
    pub meter: Shared<Meter>,
    pub incoming: Shared<Incoming>,
    /// The frequencies of the signals that are being followed in a band.
    pub carriers: Shared<Vec<f64>>,
    pub waterfall: WaterfallFeed,
    pub log: Log,
    pub(super) preferences: Preferences,
    stream_worker: Connection,
    session: RefCell<Option<stream::Session>>,
    /// Counts starts and stops, so that slow work can see that it is no longer wanted.
    turn: Cell<u64>,
    input: input::Input,
    files: files::Queue,
    audio: audio::Archive,
    place: place::Place,
    deaths_ms: RefCell<Vec<f64>>,
    _on_settings: Rc<Callback<()>>,
}

impl Deref for Listener {
    type Target = Inner;

    fn deref(&self) -> &Inner {
        &self.0
    }
}

impl PartialEq for Listener {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

fn weak_callback<T>(weak: &Weak<Inner>, action: impl Fn(&Listener, T) + 'static) -> Callback<T> {
    let weak = weak.clone();
    Callback::from(move |input| _ = weak.upgrade().map(|inner| action(&Listener(inner), input)))
}

impl Listener {
    pub(super) fn new(preferences: Preferences, log: Log, problems: Vec<String>) -> Self {
        let notes = problems
            .into_iter()
            .map(|problem| Note::new(Tone::Warn, problem, ""))
            .collect();
        let listener = Self(Rc::new_cyclic(|weak| Inner {
            status: Shared::new(Status {
                notes,
                ..Status::default()
            }),
            meter: Shared::default(),
            incoming: Shared::default(),
            carriers: Shared::default(),
            input: input::Input::default(),
            waterfall: WaterfallFeed::default(),
            log,
            stream_worker: Connection::watched(weak_callback(weak, Self::stream_worker_died)),
            session: RefCell::default(),
            turn: Cell::default(),
            files: files::Queue::new(weak_callback(weak, Self::file_worker_died)),
            audio: audio::Archive::new(),
            place: place::Place::default(),
            deaths_ms: RefCell::default(),
            _on_settings: preferences
                .settings
                .watch(weak_callback(weak, |listener, ()| listener.retune())),
            preferences,
        }));
        spawn_local(listener.clone().report_unreadable());
        listener
    }

    async fn report_unreadable(self) {
        self.log.loaded().await;
        let unreadable = self.log.book.read().unreadable();
        if unreadable > 0 {
            self.tell(Note::unreadable_log(unreadable));
        }
    }

    /// A callback that acts on the listener.
    pub fn callback<T>(&self, action: impl Fn(&Self, T) + 'static) -> Callback<T> {
        weak_callback(&Rc::downgrade(&self.0), action)
    }

    /// Loads the decoder ahead of need, so that the first frame is not kept waiting.
    pub fn warm_up(&self) {
        self.stream_worker.warm_up();
    }

    pub fn tell(&self, note: Note) {
        self.status.update(|status| status.tell(note));
    }

    /// Reads Morse at this tone only, or with `None` at whichever is keyed.
    pub fn pin_tone(&self, tone_hz: Option<f32>) {
        let tone_hz = tone_hz.map(|hz| hz.clamp(*PINNABLE_HZ.start(), *PINNABLE_HZ.end()));
        self.status.update(|status| status.pinned_hz = tone_hz);
        self.stream_worker.tell(&Request::PinTone(tone_hz));
    }

    /// Takes what is heard from now on to be from this satellite, and listens for its links only.
    pub fn choose_satellite(&self, norad: Option<u32>) {
        self.status.update(|status| status.satellite = norad);
        self.input.aim.take();
        self.tune_to_downlink(norad);
        self.retune();
        let stream = self.status.read().stream.clone();
        if let Some((_, pass)) = stream.filter(|(source, _)| source.is_live()) {
            self.log.amend(&pass, |head| head.satellite = norad);
        }
    }

    /// What to listen for. A chosen satellite narrows Auto to its own links, Morse and pictures.
    fn receiver(&self) -> modem::Settings {
        let (settings, library) = (
            self.preferences.settings(),
            self.preferences.formats().library(),
        );
        let mut receiver = settings.receiver();
        let (aim, satellite) = (self.input.aim.borrow(), self.status.read().satellite);
        let satellite = satellite.filter(|_| settings.mode.is_none() || aim.is_some());
        let links = match aim.as_ref().and_then(|aim| aim.link) {
            Some(link) => Some(vec![link]),
            None => (satellite.and_then(|norad| library.catalogue().get(norad)))
                .map(|satellite| satellite.links()),
        };
        if let Some(links) = links.filter(|links| !links.is_empty()) {
            (receiver.modes, receiver.links) = (vec![Mode::Cw, Mode::Sstv], links);
        }
        receiver
    }

    /// Moves passes into the bin, and offers to bring them back.
    pub fn delete(&self, passes: Vec<PassId>) {
        let listener = self.clone();
        spawn_local(async move {
            if listener.log.still_open(&passes).await.is_empty() {
                return listener.move_to_bin(passes);
            }
            let text = "A pass that is still being heard in another tab cannot be deleted. Stop it there first.";
            listener.tell(Note::new(Tone::Warn, "Nothing was deleted", text).on(DELETED));
        });
    }

    fn move_to_bin(&self, passes: Vec<PassId>) {
        if passes
            .iter()
            .any(|pass| self.status.read().source_of(pass) == Some(Source::Playback))
        {
            self.stop();
        }
        let title = match passes
            .iter()
            .filter_map(|id| self.log.pass(id))
            .collect::<Vec<_>>()
            .as_slice()
        {
            [pass] => format!("{} was deleted", isolate(&pass.title)),
            several => format!("{} passes were deleted", several.len()),
        };
        passes
            .iter()
            .for_each(|pass| self.log.set_deleted(pass, true));
        self.tell(
            Note::new(
                Tone::Info,
                title,
                "Deleted passes wait in the bin, under “In this browser”.",
            )
            .on(DELETED)
            .with(Remedy::Undelete(passes)),
        );
    }

    pub fn undelete(&self, passes: &[PassId]) {
        self.status.update(|status| status.dismiss(DELETED));
        passes
            .iter()
            .for_each(|pass| self.log.set_deleted(pass, false));
        self.log.show(View::Passes(passes.to_vec()));
    }

    pub fn empty_bin(&self) {
        self.status.update(|status| status.dismiss(DELETED));
        self.log.empty_bin();
    }

    /// Reports a worker's death. False if it has died too often to be worth restarting.
    fn survive(&self, reason: &str) -> bool {
        let mut deaths_ms = self.deaths_ms.borrow_mut();
        deaths_ms.retain(|at_ms| browser::now_ms() - at_ms < DEATHS_SPAN_MS);
        deaths_ms.push(browser::now_ms());
        let restart = deaths_ms.len() <= RESTARTS_LIMIT;
        self.tell(if restart {
            Note::decoder_restarted(reason)
        } else {
            Note::decoder_lost(reason)
        });
        restart
    }

    /// Takes an event of a pass that is being logged. `name` heads its warnings.
    fn note_event(&self, pass: &PassId, name: &str, event: &Event) {
        let warn = |line| {
            self.status
                .update(|status| status.warn(Note::new(Tone::Warn, name, ""), line))
        };
        match event {
            &Event::Gap { offset_s, length_s } => {
                self.log
                    .amend(pass, |head| head.gaps.push(Gap { offset_s, length_s }));
            }
            Event::Missed(burst) => self
                .status
                .update(|status| status.miss(pass, burst.clone())),
            Event::Warning(line) => warn(sentence(line)),
            Event::UnreadPicture { offset_s, mode } => warn(format!(
                "At {} a picture began in {mode}, an SSTV mode that Beaconscope lacks.",
                words::offset(*offset_s)
            )),
            _ => {}
        }
    }

    fn show_incoming(&self, event: Event) {
        if Incoming::concerns(&event) {
            let position_s = self.meter.read().position_s;
            self.incoming
                .update(|incoming| incoming.apply(event, position_s));
        }
    }

    /// A record takes the place of its own preview.
    fn settle_incoming(&self, record: &Record) {
        match record.content {
            Content::Morse(_) => self.incoming.update(|incoming| incoming.morse = None),
            Content::Picture(_) => self.incoming.update(|incoming| incoming.picture = None),
            _ => {}
        }
    }

    /// Clears what was said about earlier audio.
    fn clear_slate(&self) {
        if !self.status.read().is_live() {
            self.status.update(|status| status.notes.clear());
        }
    }
}
