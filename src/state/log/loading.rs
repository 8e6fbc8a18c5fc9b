//! Reads the stored log, and follows what other tabs do to it.

use std::cell::RefCell;
use std::rc::Rc;

use futures::StreamExt;
use futures::channel::mpsc;
use gloo::events::EventListener;
use jiff::SignedDuration;
use js_sys::Array;
use wasm_bindgen::JsCast;
use web_sys::MessageEvent;

use super::book::PassSet;
use super::database::{Change, Database};
use super::storage::{Storage, Task};
use super::{Pass, PassId, Trouble};
use crate::browser::{self, Pacer};

/// How long a deleted pass can be brought back.
const BIN_TIME: SignedDuration = SignedDuration::from_hours(30 * 24);

impl Storage {
    /// Loads the log, and from then on whatever other tabs change.
    pub(super) async fn read(self: Rc<Self>) {
        let (sender, mut changes) = mpsc::unbounded();
        let _listener = self.other_tabs.as_ref().map(|other_tabs| {
            EventListener::new(other_tabs, "message", move |event| {
                let message = Array::from(&event.unchecked_ref::<MessageEvent>().data());
                let id = PassId(message.get(0).as_string().unwrap_or_default());
                let _ = sender.unbounded_send((id, message.get(1).is_truthy()));
            })
        });
        let with_drafts = RefCell::default();
        let trouble = self
            .with_database(async |database| self.load(database, &with_drafts).await)
            .await
            .err();
        self.book.update(|book| {
            book.loaded = true;
            book.trouble = book.trouble.take().or(trouble);
        });
        while let Some((id, replaced)) = changes.next().await {
            // What cannot be read now is reported when the page is next loaded.
            let _ = self
                .with_database(async |database| {
                    self.follow(database, id.clone(), replaced, &with_drafts)
                        .await
                })
                .await;
        }
    }

    /// Notes the passes that end in drafts, which another tab may yet finish.
    async fn load(
        &self,
        database: Database,
        with_drafts: &RefCell<PassSet>,
    ) -> Result<(), Trouble> {
        let heads = database.heads(None).await?;
        let unreadable_passes = heads.iter().filter(|head| head.is_none()).count();
        let mut pacer = Pacer::default();
        let mut passes = Vec::new();
        // An id starts with its time, so the last is the latest.
        for head in heads.into_iter().flatten().rev() {
            if head
                .deleted
                .is_some_and(|deleted| browser::now().duration_since(deleted) > BIN_TIME)
            {
                database.write(&head, &Change::Erase).await?;
                continue;
            }
            let mut pass = Pass::new(head, []);
            for row in database.records(&pass.id, 0).await? {
                pass.extend_from_row(&row);
                pacer.breathe().await;
            }
            let drafts = if pass.live {
                database.drafts(&pass.id).await?
            } else {
                Vec::new()
            };
            if !drafts.is_empty() {
                with_drafts.borrow_mut().insert(pass.id.clone());
                pass.extend(drafts);
            }
            if pass.is_blank() {
                continue;
            }
            // The latest shows at once. The rest come together, so that the page is drawn only twice.
            if self.book.read().kept().next().is_none() {
                self.book.update(|book| book.put(pass));
            } else {
                passes.push(pass);
            }
        }
        self.book.update(|book| {
            book.unreadable_passes = unreadable_passes;
            for pass in passes {
                if book.get(&pass.id).is_none() {
                    book.put(pass);
                }
            }
        });
        Ok(())
    }

    /// Takes over what another tab did to a pass. Drafts that are on show stay until they are finished.
    async fn follow(
        &self,
        database: Database,
        id: PassId,
        replaced: bool,
        with_drafts: &RefCell<PassSet>,
    ) -> Result<(), Trouble> {
        let head = database.heads(Some(&id)).await?.pop().flatten();
        let shows_drafts = with_drafts.borrow_mut().remove(&id);
        if self.book.read().open.contains(&id) {
            // A pass is this tab's for as long as it is being heard here, and cannot be deleted.
            self.queue(Task::Rewrite(id));
            return Ok(());
        }
        let Some(head) = head else {
            self.book.update(|book| book.remove(|pass| pass.id == id));
            return Ok(());
        };
        let known = self
            .book
            .read()
            .get(&id)
            .filter(|pass| !replaced && !shows_drafts && pass.unreadable.is_empty())
            .map(|pass| pass.entries().len());
        // Read first, because a draft is cleared only after its finished record is stored.
        let drafts = if shows_drafts {
            database.drafts(&id).await?
        } else {
            Vec::new()
        };
        if !drafts.is_empty() {
            with_drafts.borrow_mut().insert(id.clone());
        }
        let rows = database.records(&id, known.unwrap_or(0)).await?;
        let take_over = |pass: &mut Pass| {
            rows.for_each(|row| pass.extend_from_row(&row));
            pass.extend(drafts);
        };
        self.book
            .update(|book| match book.get_mut(&id).filter(|_| known.is_some()) {
                Some(pass) => {
                    let (moved, finished) = (pass.deleted != head.deleted, !head.unfinished);
                    pass.head = head;
                    take_over(pass);
                    book.epoch += u64::from(moved);
                    if finished {
                        book.sort(&id);
                    }
                }
                None => {
                    let mut pass = Pass::new(head, []);
                    take_over(&mut pass);
                    book.put(pass);
                }
            });
        Ok(())
    }
}
