//! Writes changes to the database, one at a time, and tells other tabs of them.

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_station::Record;
use futures::StreamExt;
use futures::channel::{mpsc, oneshot};
use futures::future::{self, Either, FutureExt, LocalBoxFuture};
use gloo::timers::future::TimeoutFuture;
use js_sys::Array;
use web_sys::BroadcastChannel;
use yew::platform::spawn_local;

use super::database::{Change, Database, Piece};
use super::{Book, Head, PassId, Trouble};
use crate::browser;
use crate::state::Shared;

/// If storage takes longer than this, records are shown without waiting for it.
const PATIENCE_MS: u32 = 3000;

pub(super) enum Task {
    Append(PassId, Vec<Record>),
    Write(PassId, Change),
    /// Stores the whole pass as it is in memory.
    Rewrite(PassId),
    Call(Box<dyn FnOnce()>),
}

type Opening = future::Shared<LocalBoxFuture<'static, Result<Database, Trouble>>>;

pub(super) struct Storage {
    pub book: Shared<Book>,
    database: RefCell<Opening>,
    tasks: mpsc::UnboundedSender<Task>,
    pub other_tabs: Option<BroadcastChannel>,
    /// Recorded audio that the database would not take.
    unsaved_audio: RefCell<Vec<(PassId, Piece)>>,
}

impl Storage {
    pub fn start(book: Shared<Book>) -> Rc<Self> {
        let (tasks, mut queued) = mpsc::unbounded();
        let storage = Rc::new(Self {
            book,
            database: RefCell::new(Database::open().boxed_local().shared()),
            tasks,
            other_tabs: BroadcastChannel::new("beaconscope.log").ok(),
            unsaved_audio: RefCell::default(),
        });
        spawn_local(storage.clone().read());
        let writer = storage.clone();
        spawn_local(async move {
            while let Some(task) = queued.next().await {
                writer.run(task).await;
            }
        });
        storage
    }

    /// Uses the database. A browser may close the connection at any time, as iOS does to a page in
    /// the background, so what fails is tried once more on a new connection.
    pub async fn with_database<T>(
        &self,
        action: impl AsyncFn(Database) -> Result<T, Trouble>,
    ) -> Result<T, Trouble> {
        let attempt = async || {
            let opening = self.database.borrow().clone();
            action(opening.await?).await
        };
        match attempt().await {
            Err(Trouble::Other(_)) => {
                *self.database.borrow_mut() = Database::open().boxed_local().shared();
                attempt().await
            }
            outcome => outcome,
        }
    }

    pub fn queue(&self, task: Task) {
        let _ = self.tasks.unbounded_send(task);
    }

    /// Returns once all that is queued now has been done.
    pub async fn drained(&self) {
        let (done, drained) = oneshot::channel::<()>();
        self.queue(Task::Call(Box::new(move || drop(done))));
        let _ = drained.await;
    }

    fn head(&self, id: &PassId) -> Option<Head> {
        self.book.read().get(id).map(|pass| pass.head.clone())
    }

    async fn run(self: &Rc<Self>, task: Task) {
        match task {
            // Places in storage are no longer those in memory, so the pass is stored whole.
            Task::Append(id, records)
                if self
                    .book
                    .read()
                    .get(&id)
                    .is_some_and(|pass| !pass.unreadable.is_empty()) =>
            {
                self.book
                    .update(|book| book.get_mut(&id).map(|pass| pass.extend(records)));
                self.rewrite(&id).await;
            }
            Task::Append(id, records) => {
                let first = self
                    .book
                    .read()
                    .get(&id)
                    .map_or(0, |pass| pass.entries().len());
                self.write(
                    &id,
                    Change::Append {
                        first,
                        records: records.clone(),
                    },
                )
                .await;
                self.book
                    .update(|book| book.get_mut(&id).map(|pass| pass.extend(records)));
            }
            Task::Write(id, Change::Erase) => {
                self.write(&id, Change::Erase).await;
                self.unsaved_audio
                    .borrow_mut()
                    .retain(|(other, _)| *other != id);
                self.book.update(|book| {
                    book.remove(|pass| pass.id == id);
                    book.unsaved.remove(&id);
                });
            }
            Task::Write(id, change) => {
                let blank = self.book.read().get(&id).is_none_or(|pass| pass.is_blank());
                if !blank || matches!(change, Change::Drafts(_)) {
                    self.write(&id, change).await;
                }
            }
            Task::Rewrite(id) => self.rewrite(&id).await,
            Task::Call(call) => call(),
        }
    }

    async fn rewrite(self: &Rc<Self>, id: &PassId) {
        let pass = self
            .book
            .read()
            .get(id)
            .filter(|pass| !pass.is_blank())
            .cloned();
        let Some(pass) = pass else { return };
        let was_unsaved = self.book.update(|book| book.unsaved.remove(id));
        self.write(id, Change::Replace(pass)).await;
        let pieces: Vec<_> = self
            .unsaved_audio
            .borrow_mut()
            .extract_if(.., |(other, _)| other == id)
            .collect();
        for (_, piece) in pieces {
            self.write(id, Change::Audio(piece)).await;
        }
        if was_unsaved && self.book.read().unsaved.0.is_empty() {
            self.book.update(|book| book.trouble = None);
        }
    }

    /// Returns when the change is stored, has failed, or has taken too long. It goes on even then.
    async fn write(self: &Rc<Self>, id: &PassId, change: Change) {
        let Some(head) = self.head(id) else { return };
        let (done, finished) = oneshot::channel::<()>();
        let storage = self.clone();
        spawn_local(async move {
            let outcome = storage
                .with_database(async |database| database.write(&head, &change).await)
                .await;
            if !head.simulated {
                browser::persist_storage();
            }
            storage.note(head.id, change, outcome);
            drop(done);
        });
        if self.book.read().trouble != Some(Trouble::Stalled)
            && let Either::Right(_) =
                future::select(finished, TimeoutFuture::new(PATIENCE_MS)).await
        {
            self.book
                .update(|book| _ = book.trouble.get_or_insert(Trouble::Stalled));
        }
    }

    fn note(&self, id: PassId, change: Change, outcome: Result<(), Trouble>) {
        if let Err(trouble) = outcome {
            if let Change::Audio(piece) = change {
                self.unsaved_audio.borrow_mut().push((id.clone(), piece));
            }
            return self.book.update(|book| {
                book.unsaved.insert(id);
                book.trouble = Some(trouble);
            });
        }
        if self.book.read().trouble == Some(Trouble::Stalled) {
            self.book.update(|book| book.trouble = None);
        }
        if let Some(other_tabs) = &self.other_tabs {
            let replaced = matches!(change, Change::Replace(_));
            let _ = other_tabs.post_message(&Array::of2(&id.0.into(), &replaced.into()));
        }
    }

    /// The pieces of a recording, in order, from the database and from memory.
    pub async fn pieces(&self, id: &PassId, recording: usize) -> Vec<Piece> {
        self.drained().await;
        let stored = self.with_database(async |database| database.audio(id, recording).await);
        let mut pieces = stored.await.unwrap_or_default();
        let unsaved = self.unsaved_audio.borrow();
        let unsaved = unsaved
            .iter()
            .filter(|(other, piece)| other == id && piece.recording == recording);
        for (_, piece) in unsaved {
            let place = pieces.partition_point(|other| other.first_sample < piece.first_sample);
            pieces.insert(place, piece.clone());
        }
        pieces
    }
}
