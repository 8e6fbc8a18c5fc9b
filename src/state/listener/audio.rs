//! Finds the audio behind a pass: its file, its recordings, or the clips of its latest frames.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use beaconscope_station::Record;
use gloo::timers::callback::Timeout;
use web_sys::Blob;
use yew::platform::spawn_local;
use yew::prelude::*;

use super::files::Order;
use super::{IqFile, Listener, Note, Source};
use crate::decoding::protocol::{CLIP_MARGIN_S, Request};
use crate::decoding::{Clip, Connection, Report};
use crate::state::{PassId, use_listener};

/// 32 MB, which is the last few hundred frames of a live pass.
const CLIP_SAMPLES_KEPT: usize = 8 << 20;
/// A worker that has read around in a long file holds much memory, which only ending it frees.
const READER_IDLE_MS: u32 = 3000;

/// Audio that can be read again.
#[derive(Clone)]
pub struct Tape {
    pass: PassId,
    medium: Medium,
    /// Where in the pass it starts.
    pub(super) from_s: f64,
    pub(super) rate_hz: u32,
}

impl Tape {
    pub fn is_audio(&self) -> bool {
        !matches!(self.medium, Medium::Iq(_))
    }
}

#[derive(Clone)]
enum Medium {
    File(Blob),
    Recording(usize),
    /// It cannot be played.
    Iq(Rc<IqFile>),
}

pub(super) struct Archive {
    pub reader: Connection,
    files: RefCell<Vec<Tape>>,
    /// By pass and offset, oldest first.
    clips: RefCell<VecDeque<(PassId, f64, Rc<Clip>)>>,
    /// The audio of the record that comes next.
    held: RefCell<Option<Clip>>,
    retirement: RefCell<Option<Timeout>>,
}

impl Archive {
    pub fn new() -> Self {
        Self {
            reader: Connection::new(Callback::noop()),
            files: RefCell::default(),
            clips: RefCell::default(),
            held: RefCell::default(),
            retirement: RefCell::default(),
        }
    }

    pub fn keep_file(&self, pass: &PassId, file: Blob, rate_hz: u32) {
        let tape = Tape {
            pass: pass.clone(),
            medium: Medium::File(file),
            from_s: 0.0,
            rate_hz,
        };
        self.files.borrow_mut().push(tape);
    }

    pub fn keep_iq(&self, pass: &PassId, file: IqFile) {
        let mut files = self.files.borrow_mut();
        files.retain(|tape| tape.pass != *pass);
        files.push(Tape {
            pass: pass.clone(),
            from_s: 0.0,
            rate_hz: file.info.rate_hz,
            medium: Medium::Iq(Rc::new(file)),
        });
    }

    pub fn hold_clip(&self, clip: Clip) {
        self.held.replace(Some(clip));
    }

    /// Files the held clip as this record's.
    pub fn file_clip(&self, pass: &PassId, record: &Record) {
        let (Some(clip), Some(offset_s)) = (self.held.take(), record.offset_s) else {
            return;
        };
        let mut clips = self.clips.borrow_mut();
        clips.push_back((pass.clone(), offset_s, Rc::new(clip)));
        while clips
            .iter()
            .map(|(_, _, clip)| clip.samples.len())
            .sum::<usize>()
            > CLIP_SAMPLES_KEPT
        {
            clips.pop_front();
        }
    }
}

impl Listener {
    /// The audio that holds this place of a pass, or else the next that does hold any.
    pub fn tape(&self, pass: &PassId, offset_s: f64) -> Option<Tape> {
        self.audio
            .files
            .borrow()
            .iter()
            .rfind(|tape| tape.pass == *pass)
            .cloned()
            .or_else(|| {
                let index = self
                    .log
                    .pass(pass)?
                    .recordings
                    .iter()
                    .position(|recording| offset_s < recording.end_s())?;
                self.recording_tape(pass, index)
            })
    }

    pub fn iq_file(&self, pass: &PassId) -> Option<Rc<IqFile>> {
        match self.tape(pass, 0.0)?.medium {
            Medium::Iq(file) => Some(file),
            _ => None,
        }
    }

    pub fn recording_tape(&self, pass: &PassId, index: usize) -> Option<Tape> {
        let recording = *self.log.pass(pass)?.recordings.get(index)?;
        let medium = Medium::Recording(index);
        Some(Tape {
            pass: pass.clone(),
            medium,
            from_s: recording.offset_s,
            rate_hz: recording.rate_hz,
        })
    }

    pub async fn load(&self, tape: &Tape) -> Result<Blob, String> {
        match &tape.medium {
            Medium::File(file) => Ok(file.clone()),
            Medium::Iq(_) => Err("it is I and Q, not audio".into()),
            Medium::Recording(index) => self
                .log
                .recording(&tape.pass, *index)
                .await
                .ok_or("the recording is gone".into()),
        }
    }

    /// Decodes the audio into a new pass, with the settings as they are now.
    pub fn decode_again(&self, tape: Tape) {
        let Some(pass) = self.log.pass(&tape.pass) else {
            return;
        };
        let (name, start) = match tape.medium {
            Medium::Iq(_) => return self.decode_iq_again(&tape.pass, |_| ()),
            Medium::File(_) => (pass.title.clone(), pass.start),
            Medium::Recording(index) => (
                format!("{}, decoded again", pass.title),
                pass.start_of_recording(index),
            ),
        };
        self.clear_slate();
        let listener = self.clone();
        spawn_local(async move {
            match listener.load(&tape).await {
                Ok(blob) => listener.enqueue([Order {
                    start,
                    simulated: pass.simulated,
                    satellite: pass.satellite,
                    ..Order::new(name, blob)
                }]),
                Err(reason) => listener.tell(Note::unreadable(&name, &reason)),
            }
        });
    }

    /// Has the reading worker serve a request about a tape.
    pub(super) async fn read(
        &self,
        tape: &Tape,
        request: &Request,
    ) -> Result<Option<Report>, String> {
        let answer = self
            .audio
            .reader
            .ask(request, &*self.load(tape).await?)
            .await;
        let listener = self.clone();
        self.audio
            .retirement
            .replace(Some(Timeout::new(READER_IDLE_MS, move || {
                if listener.audio.reader.is_idle()
                    && listener.status.read().source() != Some(Source::Playback)
                {
                    listener.audio.reader.terminate();
                }
            })));
        answer
    }

    /// The audio of the picked entry if it is this frame, or else of the latest that is.
    async fn clip(&self, frame: &[u8]) -> Option<Rc<Clip>> {
        let (pass, from_s, to_s) = {
            let book = self.log.book.read();
            let picked = book.picked.iter().filter_map(|(id, entry)| {
                let pass = book.get(id)?;
                Some((pass, pass.entries().get(*entry as usize)?))
            });
            let shown = book.shown();
            let passes = shown.iter().rev().chain(book.kept().rev());
            let all =
                passes.flat_map(|pass| pass.entries().iter().rev().map(move |entry| (pass, entry)));
            let (pass, entry) = picked
                .chain(all)
                .find(|(_, entry)| entry.record.frame_bytes() == Some(frame))?;
            (pass.id.clone(), entry.record.offset_s?, entry.record.end_s?)
        };
        let kept = self
            .audio
            .clips
            .borrow()
            .iter()
            .find(|(id, at_s, _)| *id == pass && *at_s == from_s)
            .cloned();
        if let Some((_, _, clip)) = kept {
            return Some(clip);
        }
        let tape = self
            .tape(&pass, to_s)
            .filter(|tape| tape.from_s <= from_s)?;
        let request = Request::ReadClip {
            from_s: from_s - tape.from_s - CLIP_MARGIN_S,
            to_s: to_s - tape.from_s + CLIP_MARGIN_S,
        };
        match self.read(&tape, &request).await {
            Ok(Some(Report::Audio(clip))) => Some(Rc::new(clip)),
            _ => None,
        }
    }
}

/// The audio in which a frame was received. `None` until it has been read, and if it is not kept.
#[hook]
pub fn use_clip(frame: &[u8]) -> Option<Rc<Clip>> {
    let listener = use_listener();
    let found = use_state(|| None::<(Vec<u8>, Rc<Clip>)>);
    let set = found.setter();
    use_effect_with(frame.to_vec(), move |frame| {
        let frame = frame.clone();
        let (search, handle) = futures::future::abortable(async move {
            listener.log.loaded().await;
            if let Some(clip) = listener.clip(&frame).await {
                set.set(Some((frame, clip)));
            }
        });
        spawn_local(async { _ = search.await });
        move || handle.abort()
    });
    found
        .as_ref()
        .filter(|(of, _)| of == frame)
        .map(|(_, clip)| clip.clone())
}
