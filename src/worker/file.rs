//! Decodes a file at full speed, and reads parts of it again.

use beaconscope_station::{
    AudioReader, BandSpectrogram, Error, Event, FileDecoder, FileOptions, Overview, Source,
    WholeWaterfall, read_clip,
};
use js_sys::Date;
use wasm_bindgen::prelude::*;

use super::blob::{BlobReader, ReadAhead};
use super::{OVERVIEW_POINTS, Reporter};
use crate::decoding::protocol::{Clip, FileRequest, Report};
use crate::state::library_of;
use crate::ui::WATERFALL_ROWS;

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
    let mut decoder = FileDecoder::open_with(source, &request.name, &options, &request.iq)?;
    if let Some(tuning) = request.tuning {
        decoder.tune(tuning);
    }
    decoder.pin_cw_tone(request.pinned_hz);
    to.send(Report::Opened(decoder.audio()));

    let mut band = BandView::default();
    band.announce(to, &decoder);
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
            band.push(&decoder);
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
        band.announce(to, &decoder);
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

/// The waterfall of a whole file of IQ. It is begun before a file is known to be that.
#[derive(Default)]
struct BandView {
    drawing: Option<(BandSpectrogram, WholeWaterfall)>,
    announced: bool,
}

impl BandView {
    fn push(&mut self, decoder: &FileDecoder) {
        let samples = decoder.iq_samples();
        if self.drawing.is_none() && !samples.is_empty() {
            let rate_hz = decoder.audio().map_or(0, |audio| audio.rate_hz);
            self.drawing = Some((
                BandSpectrogram::new(rate_hz, None),
                WholeWaterfall::new(WATERFALL_ROWS),
            ));
        }
        if let Some((spectrogram, whole)) = &mut self.drawing {
            whole.push(&spectrogram.push(samples));
        }
    }

    fn announce(&mut self, to: Reporter, decoder: &FileDecoder) {
        let Some(info) = decoder.iq() else {
            return;
        };
        if !std::mem::replace(&mut self.announced, true) {
            to.send(Report::OpenedIq(info.clone()));
        }
        if let Some((_, whole)) = &self.drawing {
            let mut rows = whole.rows().clone();
            rows.from_hz += info.centre_hz.unwrap_or(0.0);
            to.send(Report::Spectrum(rows));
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
