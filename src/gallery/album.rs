//! Every picture in the log: SSTV, and photographs put together from the packets of all passes.

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_station::{Content, Record, Timestamp};
use beaconscope_telemetry::Library;
use beaconscope_telemetry::pictures::{Assembler, Picture};
use gloo::timers::callback::Timeout;
use yew::prelude::*;

use crate::listen::picture_mode;
use crate::state::{Entry, Pass, PassId, use_formats, use_log};
use crate::words::{self, count};

/// So many entries are read between two drawings of the page.
const ENTRIES_PER_STEP: usize = 3000;

/// An entry of the log, and where it is.
#[derive(Clone, PartialEq)]
pub struct Heard {
    pub pass: PassId,
    pub entry: Rc<Entry>,
}

#[derive(PartialEq)]
pub struct Item {
    /// The SSTV picture itself, or a photograph's first piece.
    pub heard: Heard,
    pub photograph: Option<Picture>,
    pub satellite: Option<String>,
    pub simulated: bool,
    /// The passes from its first piece's to its last's.
    passes: Vec<PassId>,
    /// Its time, or else when its pass was added.
    order: (Timestamp, u32),
}

impl Item {
    fn record(&self) -> &Record {
        &self.heard.entry.record
    }

    fn sstv(&self) -> Option<&beaconscope_station::Picture> {
        match &self.record().content {
            Content::Picture(picture) => Some(picture),
            _ => None,
        }
    }

    pub fn time(&self) -> Option<Timestamp> {
        self.record().time
    }

    /// What tells it from the others, and stays the same while it grows.
    pub fn key(&self) -> String {
        let name = self
            .photograph
            .as_ref()
            .map_or("", |photograph| &photograph.name);
        format!("{} {} {name}", self.heard.pass.0, self.heard.entry.id)
    }

    pub fn is_of(&self, pass: &PassId) -> bool {
        self.passes.contains(pass)
    }

    /// The file as it was received, with its media type and extension.
    pub fn file(&self) -> (&[u8], &'static str, &'static str) {
        match &self.photograph {
            Some(photograph) => (&photograph.bytes, "image/jpeg", "jpg"),
            None => (
                self.sstv().map_or(&[], |picture| &picture.png),
                "image/png",
                "png",
            ),
        }
    }

    /// Without its first pieces a JPEG has no size, and cannot be drawn.
    pub fn is_drawable(&self) -> bool {
        self.photograph
            .as_ref()
            .is_none_or(|photograph| photograph.size.is_some())
    }

    pub fn mode(&self) -> String {
        match (self.sstv(), self.record().link()) {
            (Some(picture), _) => format!("SSTV {}", picture_mode(&picture.mode)),
            (None, Some(link)) => format!("JPEG over {}", link.label()),
            (None, None) => "JPEG from packets".into(),
        }
    }

    /// How much of it came.
    pub fn state(&self) -> String {
        match (&self.photograph, self.sstv()) {
            (Some(photograph), _) => {
                let state = match photograph.missing {
                    _ if photograph.whole => "whole".into(),
                    0 => "its end is missing".into(),
                    missing => count(missing, "byte", "bytes") + " missing",
                };
                format!(
                    "From {}, {state}",
                    count(photograph.pieces, "packet", "packets")
                )
            }
            (_, Some(picture)) if picture.lines < picture.height => {
                format!("{} of {} lines", picture.lines, picture.height)
            }
            (_, picture) => picture.map_or(String::new(), |picture| {
                format!("{} × {}", picture.width, picture.height)
            }),
        }
    }

    /// A name that is safe for a file, without an extension.
    pub fn stem(&self) -> String {
        let what = match (&self.photograph, self.sstv()) {
            (Some(photograph), _) => Some(photograph.name.clone()),
            (_, picture) => picture.map(|picture| {
                format!(
                    "{}_{}",
                    self.satellite.as_deref().unwrap_or("sstv"),
                    picture.mode
                )
            }),
        };
        let parts: Vec<_> = [self.time().map(words::stamp), what]
            .into_iter()
            .flatten()
            .collect();
        let safe = |letter: char| {
            if letter.is_ascii_alphanumeric() || letter == '_' {
                letter
            } else {
                '-'
            }
        };
        parts.join("_").chars().take(100).map(safe).collect()
    }
}

/// Photographs, and the entry of each packet that their assembler took.
#[derive(Default)]
struct Pieces {
    assembler: Assembler,
    taken: Vec<Heard>,
}

#[derive(Default)]
pub struct Album {
    /// The log's epoch and the formats' revision, for which this holds.
    basis: (u64, u64),
    /// How many entries of each pass have been read.
    read: Vec<(PassId, usize)>,
    sstv: Vec<Heard>,
    /// The real ones and the simulated ones, which must not mix.
    pieces: [Pieces; 2],
    stale: bool,
    /// Newest first.
    items: Vec<Rc<Item>>,
}

impl Album {
    /// Reads on in the log. False if there is more to read.
    fn update(&mut self, passes: &[Rc<Pass>], basis: (u64, u64), library: &Library) -> bool {
        let same_passes = self.read.len() <= passes.len()
            && self
                .read
                .iter()
                .zip(passes)
                .all(|((id, _), pass)| *id == pass.id);
        if self.basis != basis || !same_passes {
            // What is on show stays until the log has been read again.
            *self = Self {
                basis,
                stale: true,
                items: std::mem::take(&mut self.items),
                ..Self::default()
            };
        }
        let mut budget = ENTRIES_PER_STEP;
        for (index, pass) in passes.iter().enumerate() {
            if index == self.read.len() {
                self.read.push((pass.id.clone(), 0));
            }
            for entry in pass.entries().iter().skip(self.read[index].1) {
                if budget == 0 {
                    return false;
                }
                (budget, self.read[index].1) = (budget - 1, self.read[index].1 + 1);
                self.take(pass, entry, library);
            }
        }
        if std::mem::take(&mut self.stale) {
            self.gather(passes, library);
        }
        true
    }

    fn take(&mut self, pass: &Pass, entry: &Rc<Entry>, library: &Library) {
        let record = &entry.record;
        let pieces = &mut self.pieces[usize::from(pass.simulated || record.simulated)];
        let list = match &record.content {
            Content::Picture(_) => &mut self.sstv,
            Content::Frame(frame)
                if !frame.doubtful
                    && pieces.assembler.push(&frame.bytes, &record.sender(library)) =>
            {
                &mut pieces.taken
            }
            _ => return,
        };
        list.push(Heard {
            pass: pass.id.clone(),
            entry: entry.clone(),
        });
        self.stale = true;
    }

    fn gather(&mut self, passes: &[Rc<Pass>], library: &Library) {
        let item = |span: &[Heard], photograph| {
            let heard = span.first()?.clone();
            let (pass, record) = (
                passes.iter().find(|pass| pass.id == heard.pass)?,
                &heard.entry.record,
            );
            let mut passes: Vec<_> = span.iter().map(|heard| &heard.pass).collect();
            passes.dedup();
            Some(Item {
                satellite: record
                    .sender(library)
                    .satellite()
                    .map(|satellite| satellite.name.clone()),
                simulated: pass.simulated || record.simulated,
                order: (record.time.unwrap_or(pass.created), heard.entry.id),
                passes: passes.into_iter().cloned().collect(),
                photograph,
                heard,
            })
        };
        let sstv = self.sstv.chunks(1).filter_map(|heard| item(heard, None));
        let photographs = self.pieces.iter().flat_map(|pieces| {
            let pictures = pieces.assembler.pictures().into_iter();
            pictures.filter_map(|picture| {
                item(pieces.taken.get(picture.packets.clone())?, Some(picture))
            })
        });
        // One that has not changed stays the same value, so that it is not loaded and drawn again.
        let kept = |item: Item| {
            self.items
                .iter()
                .find(|old| old.order == item.order && ***old == item)
                .cloned()
                .unwrap_or_else(|| Rc::new(item))
        };
        let mut items: Vec<_> = sstv.chain(photographs).map(kept).collect();
        items.sort_by_key(|item| std::cmp::Reverse(item.order));
        self.items = items;
    }
}

thread_local! {
    static ALBUM: RefCell<Album> = RefCell::default();
}

/// The pictures, newest first, and whether the whole log has been read for them.
#[hook]
pub fn use_album() -> (Vec<Rc<Item>>, bool) {
    let (log, formats, redraw) = (use_log(), use_formats(), use_force_update());
    let (items, complete) = ALBUM.with_borrow_mut(|album| {
        let complete = album.update(
            &log.passes(),
            (log.epoch(), formats.revision()),
            &formats.library(),
        );
        (album.items.clone(), complete)
    });
    use_effect(move || {
        let next_step = (!complete).then(|| Timeout::new(0, move || redraw.force_update()));
        move || drop(next_step)
    });
    let loaded = log.book.read().loaded;
    (items, complete && loaded)
}
