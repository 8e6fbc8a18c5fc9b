//! The log in IndexedDB.
//!
//! | store | key | value |
//! |---|---|---|
//! | `passes` | pass id | the pass's [`Head`], as JSON |
//! | `records` | pass id, place of the first record | records that were heard together, as a JSON array |
//! | `audio` | pass id, recording, first sample | a blob of 16-bit samples |

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_station::Record;
use futures::channel::oneshot;
use gloo::events::EventListener;
use idb::builder::ObjectStoreBuilder;
use idb::{KeyRange, ObjectStore, Query};
use js_sys::{Array, Function};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, IdbDatabase, IdbTransaction};

use super::{Head, Pass, PassId};
use crate::browser::{error_text, object, property};

const NAME: &str = "beaconscope";
const VERSION: u32 = 1;
const PASSES: &str = "passes";
const RECORDS: &str = "records";
const AUDIO: &str = "audio";
/// Few enough that reading one row does not hold up the page.
const RECORDS_PER_ROW: usize = 1000;
/// The place of the row that holds unfinished records, after all others.
const DRAFTS_PLACE: f64 = 1e15;

/// Why the log is not being kept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trouble {
    Full,
    Forbidden,
    NewerVersion,
    Stalled,
    Other(String),
}

impl From<JsValue> for Trouble {
    fn from(exception: JsValue) -> Self {
        match property(&exception, "name").as_string().as_deref() {
            Some("QuotaExceededError") => Self::Full,
            Some("SecurityError" | "NotAllowedError") => Self::Forbidden,
            Some("VersionError") => Self::NewerVersion,
            _ => Self::Other(error_text(&exception)),
        }
    }
}

impl From<idb::Error> for Trouble {
    fn from(error: idb::Error) -> Self {
        use idb::Error::*;
        match error {
            IndexedDbNotFound(_) | IndexedDbOpenFailed(_) => Self::Forbidden,
            DomException(exception) => JsValue::from(exception).into(),
            AddFailed(exception) | UpdateFailed(exception) | TransactionOpenFailed(exception) => {
                exception.into()
            }
            other => Self::Other(other.to_string()),
        }
    }
}

/// A piece of a recording.
#[derive(Clone)]
pub(super) struct Piece {
    pub recording: usize,
    pub first_sample: u64,
    pub pcm: Blob,
}

pub(super) enum Change {
    Head,
    Append {
        first: usize,
        records: Vec<Record>,
    },
    /// All its records, in place of those that are stored.
    Replace(Rc<Pass>),
    Drafts(Vec<Record>),
    Audio(Piece),
    Erase,
}

#[derive(Clone)]
pub(super) struct Database(IdbDatabase);

fn key(id: &PassId, numbers: &[f64]) -> JsValue {
    let numbers = numbers.iter().map(|&number| JsValue::from(number));
    std::iter::once(JsValue::from(&id.0))
        .chain(numbers)
        .collect::<Array>()
        .into()
}

/// The keys of a pass whose first number is at least `from`, and less than `to`.
fn range(id: &PassId, from: f64, to: f64) -> Result<Query, idb::Error> {
    Ok(KeyRange::bound(&key(id, &[from]), &key(id, &[to]), None, Some(true))?.into())
}

fn json(value: &(impl serde::Serialize + ?Sized)) -> JsValue {
    serde_json::to_string(value).unwrap_or_default().into()
}

fn parse<T: serde::de::DeserializeOwned>(row: &JsValue) -> Option<T> {
    serde_json::from_str(&row.as_string()?).ok()
}

impl Database {
    pub async fn open() -> Result<Self, Trouble> {
        let builder = idb::Database::builder(NAME).version(VERSION);
        let stores = [PASSES, RECORDS, AUDIO]
            .map(ObjectStoreBuilder::new)
            .into_iter();
        let database = stores
            .fold(builder, |builder, store| builder.add_object_store(store))
            .build()
            .await?;
        Ok(Self(database.into()))
    }

    /// A `durable` transaction completes only when it, and all before it, are on the disk.
    fn transaction(
        &self,
        stores: &[&str],
        mode: &str,
        durable: bool,
    ) -> Result<IdbTransaction, Trouble> {
        let stores: Array = stores.iter().copied().map(JsValue::from).collect();
        let durability = if durable { "strict" } else { "default" };
        let options = object(&[("durability", &durability.into())]);
        let begin: Function = property(&self.0, "transaction").dyn_into()?;
        Ok(begin
            .call3(&self.0, &stores, &mode.into(), &options)?
            .unchecked_into())
    }

    fn reader(&self, store: &str) -> Result<ObjectStore, Trouble> {
        Ok(self
            .transaction(&[store], "readonly", false)?
            .object_store(store)?
            .into())
    }

    async fn rows(&self, store: &str, query: Option<Query>) -> Result<Vec<JsValue>, Trouble> {
        Ok(self.reader(store)?.get_all(query, None)?.await?)
    }

    /// Of one pass or of all. `None` stands for a row that cannot be read.
    pub async fn heads(&self, only: Option<&PassId>) -> Result<Vec<Option<Head>>, Trouble> {
        let query = only.map(|id| JsValue::from(&id.0).into());
        Ok(self.rows(PASSES, query).await?.iter().map(parse).collect())
    }

    /// A pass's rows of records, from this place on.
    pub async fn records(
        &self,
        id: &PassId,
        from: usize,
    ) -> Result<impl Iterator<Item = String> + use<>, Trouble> {
        let rows = self
            .rows(RECORDS, Some(range(id, from as f64, DRAFTS_PLACE)?))
            .await?;
        Ok(rows
            .into_iter()
            .map(|row| row.as_string().unwrap_or_default()))
    }

    pub async fn drafts(&self, id: &PassId) -> Result<Vec<Record>, Trouble> {
        let rows = self
            .rows(RECORDS, Some(key(id, &[DRAFTS_PLACE]).into()))
            .await?;
        Ok(rows.first().and_then(parse).unwrap_or_default())
    }

    pub async fn audio(&self, id: &PassId, recording: usize) -> Result<Vec<Piece>, Trouble> {
        let query = range(id, recording as f64, recording as f64 + 1.0)?;
        let store = self.reader(AUDIO)?;
        let keys = store.get_all_keys(Some(query.clone()), None)?.await?;
        let blobs = store.get_all(Some(query), None)?.await?;
        let piece = |(key, pcm): (JsValue, JsValue)| {
            let first_sample = key.dyn_ref::<Array>()?.get(2).as_f64()? as u64;
            Some(Piece {
                recording,
                first_sample,
                pcm: pcm.dyn_into().ok()?,
            })
        };
        Ok(keys.into_iter().zip(blobs).filter_map(piece).collect())
    }

    /// Stores the head and the change together, or neither. Returns once they would survive a crash
    /// of the page. The end of a pass, and a user's edit, survive a power cut too.
    pub async fn write(&self, head: &Head, change: &Change) -> Result<(), Trouble> {
        let durable = matches!(change, Change::Head | Change::Replace(_));
        let transaction = self.transaction(&[PASSES, RECORDS, AUDIO], "readwrite", durable)?;
        let [passes, records, audio] = [PASSES, RECORDS, AUDIO]
            .map(|store| transaction.object_store(store).map(ObjectStore::from));
        if let Err(error) = request(head, change, [passes?, records?, audio?]) {
            let _ = transaction.abort();
            return Err(error.into());
        }
        // Otherwise the browser waits for the page before it commits, and a reload in between aborts it.
        if let Ok(commit) = property(&transaction, "commit").dyn_into::<Function>() {
            commit.call0(&transaction)?;
        }
        outcome(&transaction).await
    }
}

fn request(
    head: &Head,
    change: &Change,
    [passes, rows, audio]: [ObjectStore; 3],
) -> Result<(), idb::Error> {
    let id = &head.id;
    let whole_pass = || range(id, 0.0, f64::INFINITY);
    let put_row =
        |place: usize, row: JsValue| rows.put(&row, Some(&key(id, &[place as f64]))).map(drop);
    let put_records = |first: usize, records: Vec<&Record>| {
        (first..)
            .step_by(RECORDS_PER_ROW)
            .zip(records.chunks(RECORDS_PER_ROW))
            .try_for_each(|(place, records)| put_row(place, json(records)))
    };
    match change {
        Change::Head => {}
        Change::Append { first, records } => put_records(*first, records.iter().collect())?,
        Change::Replace(pass) => {
            rows.delete(whole_pass()?)?;
            put_records(0, pass.records().collect())?;
            if !pass.unreadable.is_empty() {
                put_row(pass.entries().len(), json(&pass.unreadable))?;
            }
        }
        Change::Drafts(drafts) => {
            _ = rows.put(&json(&drafts[..]), Some(&key(id, &[DRAFTS_PLACE])))?
        }
        Change::Audio(piece) => {
            let at = |sample: f64| key(id, &[piece.recording as f64, sample]);
            let first = piece.first_sample as f64;
            // A restored recording takes the place of the pieces that it covers.
            let last = first + (piece.pcm.size() / 2.0 - 1.0).max(0.0);
            audio.delete(KeyRange::bound(&at(first), &at(last), None, None)?)?;
            audio.put(&piece.pcm, Some(&at(first)))?;
        }
        Change::Erase => {
            rows.delete(whole_pass()?)?;
            audio.delete(whole_pass()?)?;
            return passes.delete(JsValue::from(&id.0)).map(drop);
        }
    }
    passes
        .put(&json(head), Some(&JsValue::from(&id.0)))
        .map(drop)
}

/// `idb` does not say why a transaction was aborted, and a full disk is reported in no other way.
async fn outcome(transaction: &IdbTransaction) -> Result<(), Trouble> {
    let (sender, committed) = oneshot::channel();
    let sender = Rc::new(RefCell::new(Some(sender)));
    let _listeners = [("complete", true), ("abort", false)].map(|(event, committed)| {
        let sender = sender.clone();
        EventListener::once(transaction, event, move |_| {
            _ = sender.take().map(|sender| sender.send(committed))
        })
    });
    match committed.await {
        Ok(true) => Ok(()),
        _ => Err(JsValue::from(transaction.error()).into()),
    }
}
