//! The station's log: every pass, kept in the browser as it is heard.

mod book;
mod database;
mod export;
mod loading;
mod merge;
mod pass;
mod repeats;
mod storage;

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_station::{Record, Timestamp, wav};
pub use book::{Book, View};
pub use database::Trouble;
use database::{Change, Piece};
pub use export::Export;
use futures::StreamExt;
use futures::channel::mpsc;
use js_sys::{Array, Math, Uint8Array};
use merge::Merged;
pub use pass::{Entry, Gap, Head, Pass, PassId, Recording, Sighting};
pub use repeats::Repeats;
use storage::{Storage, Task};
use web_sys::Blob;
use yew::Callback;

use super::Shared;
use crate::browser::{self, Lock};
use crate::decoding::Clip;

/// What restoring a pass did.
#[derive(Default)]
pub(super) struct Restored {
    pub changed: bool,
    /// Whether the backup has another name or start, and neither is known to be the newer.
    pub conflict: bool,
}

#[derive(Clone)]
pub struct Log {
    pub book: Shared<Book>,
    storage: Rc<Storage>,
    /// One for each pass that this tab is adding to, named by its id.
    locks: Rc<RefCell<Vec<(PassId, Lock)>>>,
}

impl PartialEq for Log {
    fn eq(&self, other: &Self) -> bool {
        self.book == other.book
    }
}

fn lock_name(id: &PassId) -> String {
    format!("beaconscope.pass.{}", id.0)
}

impl Log {
    pub(super) fn open() -> Self {
        let book = Shared::default();
        Self {
            storage: Storage::start(book.clone()),
            book,
            locks: Rc::default(),
        }
    }

    /// Returns once the stored passes are in memory.
    pub(super) async fn loaded(&self) {
        let (sender, mut changes) = mpsc::unbounded();
        let _watcher = self
            .book
            .watch(Callback::from(move |()| _ = sender.unbounded_send(())));
        while !self.book.read().loaded {
            changes.next().await;
        }
    }

    /// Returns once every change so far has been stored, or has failed to be.
    pub(super) async fn stored(&self) {
        self.storage.drained().await;
    }

    /// Oldest first, without those in the bin.
    pub fn passes(&self) -> Vec<Rc<Pass>> {
        self.book.read().kept().cloned().collect()
    }

    pub fn pass(&self, id: &PassId) -> Option<Rc<Pass>> {
        self.book.read().get(id).cloned()
    }

    /// The pass on show in Listen, or the latest of them.
    pub fn showing(&self) -> Option<Rc<Pass>> {
        self.book.read().shown().pop()
    }

    /// Changes with every change.
    pub fn revision(&self) -> u64 {
        self.book.revision()
    }

    /// Stays the same for as long as entries are only added to the ends of passes.
    pub fn epoch(&self) -> u64 {
        self.book.read().epoch
    }

    pub fn show(&self, view: View) {
        self.book.update(|book| book.show(view));
    }

    /// `None` follows the latest entry.
    pub fn pick(&self, entry: Option<(PassId, u32)>) {
        self.book.update(|book| book.picked = entry);
    }

    /// Those of `passes` that any tab is still adding to.
    pub(super) async fn still_open(&self, passes: &[PassId]) -> Vec<PassId> {
        let held = Lock::held().await;
        passes
            .iter()
            .filter(|id| held.contains(&lock_name(id)))
            .cloned()
            .collect()
    }

    /// Starts a pass and shows it. It is stored once there is something in it.
    pub(super) fn begin(&self, head: Head, beside: bool) -> PassId {
        let created = browser::now();
        // Another tab may start one in the same millisecond.
        let salt = (Math::random() * f64::from(u32::MAX)) as u32;
        let id = PassId(format!("{}-{salt:08x}", created.as_millisecond()));
        self.locks
            .borrow_mut()
            .push((id.clone(), Lock::hold(&lock_name(&id))));
        let head = Head {
            id: id.clone(),
            created,
            ..head
        };
        self.book
            .update(|book| book.begin(Pass::new(head, []), beside));
        id
    }

    /// Stores the records and only then shows them, so that what was seen survives a crash.
    pub(super) fn append(&self, id: &PassId, mut records: Vec<Record>) {
        if let Some(pass) = self.book.read().get(id) {
            for record in &mut records {
                record.satellite = pass.satellite.or(record.satellite);
                record.overhead = super::sky::overhead(pass, record);
            }
        }
        if !records.is_empty() {
            self.storage.queue(Task::Append(id.clone(), records));
        }
    }

    /// Stores unfinished records in place of earlier ones. They show only if the page is loaded again.
    pub(super) fn keep_drafts(&self, id: &PassId, drafts: Vec<Record>) {
        self.storage
            .queue(Task::Write(id.clone(), Change::Drafts(drafts)));
    }

    /// Changes a pass's head, which is stored with whatever is stored of the pass next.
    pub(super) fn amend(&self, id: &PassId, change: impl FnOnce(&mut Head)) {
        self.book
            .update(|book| book.get_mut(id).map(|pass| change(&mut pass.head)));
    }

    /// Closes a pass, and calls `then` once all that was appended to it is on show.
    pub(super) fn end(&self, id: &PassId, then: impl FnOnce() + 'static) {
        self.storage.queue(Task::Write(id.clone(), Change::Head));
        let (log, id) = (self.clone(), id.clone());
        self.storage.queue(Task::Call(Box::new(move || {
            log.locks.borrow_mut().retain(|(other, _)| *other != id);
            log.book.update(|book| {
                book.open.remove(&id);
                book.sort(&id);
            });
            then();
        })));
    }

    pub(super) fn add_recorded(
        &self,
        id: &PassId,
        offset_s: f64,
        origin: Option<Timestamp>,
        audio: &Clip,
    ) {
        let pcm = Uint8Array::from(&wav::pcm16(&audio.samples)[..]);
        let piece = Recording {
            offset_s,
            rate_hz: audio.rate_hz,
            samples: audio.samples.len() as u64,
            origin,
        };
        let place = self
            .book
            .update(|book| Some(book.get_mut(id)?.head.add_recorded(piece)));
        if let (Some((recording, first_sample)), Ok(pcm)) =
            (place, browser::blob(&Array::of1(&pcm), ""))
        {
            self.storage.queue(Task::Write(
                id.clone(),
                Change::Audio(Piece {
                    recording,
                    first_sample,
                    pcm,
                }),
            ));
        }
    }

    /// One of a pass's recordings as a WAV file, put together without being read into memory.
    pub async fn recording(&self, id: &PassId, index: usize) -> Option<Blob> {
        let rate_hz = self.pass(id)?.recordings.get(index)?.rate_hz;
        let (parts, mut samples) = (Array::new(), 0);
        for piece in self.storage.pieces(id, index).await {
            // A piece that was never stored becomes silence, so that later times stay true.
            if piece.first_sample > samples {
                parts.push(&Uint8Array::new_with_length(
                    2 * (piece.first_sample - samples) as u32,
                ));
            }
            parts.push(&piece.pcm);
            samples = piece.first_sample + piece.pcm.size() as u64 / 2;
        }
        parts.unshift(&Uint8Array::from(&wav::header(samples, rate_hz)[..]));
        browser::blob(&parts, "audio/wav").ok()
    }

    /// Adds a whole pass, in place of any with its id. `audio` is the samples of recordings, by number.
    fn put(&self, pass: Pass, audio: Vec<(usize, Blob)>) {
        let id = pass.id.clone();
        self.book.update(|book| book.put(pass));
        self.storage.queue(Task::Rewrite(id.clone()));
        for (recording, pcm) in audio {
            let piece = Piece {
                recording,
                first_sample: 0,
                pcm,
            };
            self.storage
                .queue(Task::Write(id.clone(), Change::Audio(piece)));
        }
    }

    /// Takes what the log lacks of a pass from a backup. `audio` is the samples of its recordings.
    pub(super) fn restore(
        &self,
        mut saved: Pass,
        audio: Vec<Blob>,
        prefer_saved: bool,
    ) -> Restored {
        let merged = match self.pass(&saved.id) {
            Some(_) if self.book.read().open.contains(&saved.id) => return Restored::default(),
            Some(present) => merge::merge(&present, saved, prefer_saved),
            None => {
                saved.head.restored = true;
                Merged::whole(saved)
            }
        };
        let restored = Restored {
            changed: merged.pass.is_some(),
            conflict: merged.conflict,
        };
        if let Some(pass) = merged.pass {
            let audio = audio.into_iter().enumerate();
            self.put(
                pass,
                audio
                    .filter(|(index, _)| merged.recordings.contains(index))
                    .collect(),
            );
        }
        restored
    }

    /// Dates a pass's records from this time, or with `None` leaves them only their offsets.
    pub fn set_start(&self, id: &PassId, start: Option<Timestamp>) {
        self.edit(id, |pass| pass.dated(start).with_overhead());
    }

    /// Says which satellite a pass is from, or with `None` leaves that to its packets.
    pub fn set_satellite(&self, id: &PassId, norad: Option<u32>) {
        self.edit(id, |pass| pass.with_satellite(norad).with_overhead());
    }

    fn edit(&self, id: &PassId, edited: impl FnOnce(&Pass) -> Pass) {
        if let Some(pass) = self.pass(id) {
            let mut pass = edited(&pass);
            pass.head.edited = Some(browser::now());
            self.put(pass, Vec::new());
        }
    }

    pub fn rename(&self, id: &PassId, title: String) {
        self.amend(id, |head| {
            (head.title, head.edited) = (title, Some(browser::now()))
        });
        self.storage.queue(Task::Write(id.clone(), Change::Head));
    }

    /// Moves a pass into the bin, or out of it.
    pub fn set_deleted(&self, id: &PassId, deleted: bool) {
        self.book.update(|book| {
            book.epoch += 1;
            if let Some(pass) = book.get_mut(id) {
                pass.head.deleted = deleted.then(browser::now);
            }
        });
        self.storage.queue(Task::Write(id.clone(), Change::Head));
    }

    /// Erases the passes in the bin, and tries again to store what there was no room for.
    pub fn empty_bin(&self) {
        let binned: Vec<_> = self
            .book
            .read()
            .binned()
            .map(|pass| pass.id.clone())
            .collect();
        for id in binned {
            self.storage.queue(Task::Write(id, Change::Erase));
        }
        self.save_again();
    }

    pub fn save_again(&self) {
        let unsaved = self.book.read().unsaved.clone();
        for id in unsaved.0 {
            self.storage.queue(Task::Rewrite(id));
        }
    }
}
