//! Decodes a file at full speed, and reads parts of it again.

use beaconscope_station::{
    AudioReader, Error, Event, FileDecoder, FileOptions, Overview, Source, read_clip,
};
use js_sys::Date;
use wasm_bindgen::prelude::*;

use super::blob::{BlobReader, ReadAhead};
use super::{OVERVIEW_POINTS, Reporter};
use crate::decoding::protocol::{Clip, FileRequest, Report};
use crate::state::library_of;

/// Reports come quickly at first, to look alive, and then more slowly: each has the page drawn
/// again, which leaves garbage that Chromium may keep for a minute.
const FIRST_INTERVAL_MS: f64 = 120.0;
const LONGEST_INTERVAL_MS: f64 = 1000.0;
const INTERVAL_GROWTH: f64 = 1.5;
/// More at once would hold up the page while it reads them.
const RECORDS_PER_REPORT: usize = 1000;

fn open(file: JsValue) -> (Source, ReadAhead) {
    let reader = BlobReader::new(file.unchecked_into());
    let ahead = ReadAhead::new(&reader);
    (Source::seekable(reader), ahead)
}

/// Runs to the end of the file: the page cancels by ending the worker.
pub(super) async fn decode(to: Reporter, request: FileRequest, file: JsValue) -> Result<(), Error> {
    let options = FileOptions {
        settings: request.settings,
        start: request.start,
    };
    let (source, mut ahead) = open(file);
    let mut decoder = FileDecoder::open_named(source, &request.name, &options)?;
    decoder.pin_cw_tone(request.pinned_hz);
    to.send(Report::Opened(decoder.audio()));

    let library = library_of(&request.definitions);
    let mut overview = Overview::new(OVERVIEW_POINTS);
    let mut interval_ms = FIRST_INTERVAL_MS;
    loop {
        let mut records = Vec::new();
        let due_ms = Date::now() + interval_ms;
        interval_ms = (interval_ms * INTERVAL_GROWTH).min(LONGEST_INTERVAL_MS);
        let more = loop {
            ahead.top_up().await;
            let events = match decoder.step(&library) {
                Ok(Some(events)) => events,
                end => break end.map(|_| false),
            };
            overview.push(decoder.samples());
            for event in events {
                match event {
                    Event::Record(record) => records.push(record),
                    other => to.send(Report::Event(other)),
                }
            }
            if records.len() >= RECORDS_PER_REPORT || Date::now() >= due_ms {
                break Ok(true);
            }
        };
        if decoder.audio().is_some() {
            to.outline(&overview, 0.0, decoder.position_s());
        }
        if !records.is_empty() {
            to.send(Report::Records(records));
        }
        to.send(Report::Progress(decoder.progress()));
        if !more? {
            to.send(Report::Finding(decoder.finding()));
            return Ok(());
        }
    }
}

pub(super) fn clip(file: JsValue, from_s: f64, to_s: f64) -> Result<Clip, Error> {
    let (samples, rate_hz) = read_clip(open(file).0, from_s.max(0.0), to_s)?;
    Ok(Clip { samples, rate_hz })
}

/// A file that is being played.
pub(super) struct Playing {
    reader: AudioReader,
    ahead: ReadAhead,
}

impl Playing {
    pub fn open(file: JsValue, offset_s: f64) -> Result<Self, Error> {
        let (source, ahead) = open(file);
        let mut reader = AudioReader::open(source)?;
        reader.seek(offset_s);
        Ok(Self { reader, ahead })
    }

    /// The next second or so, which is empty at the end.
    pub async fn read_on(&mut self) -> Clip {
        self.ahead.top_up().await;
        let mut clip = Clip {
            samples: Vec::new(),
            rate_hz: self.reader.info().rate_hz,
        };
        while clip.samples.len() < clip.rate_hz as usize
            && let Some(samples) = self.reader.next_mono()
        {
            clip.samples.extend_from_slice(samples);
        }
        clip
    }
}
