//! Decodes audio as it comes, and measures it for the page.

use beaconscope_modem::Settings;
use beaconscope_station::{
    Error, Event, Finding, Level, LiveDecoder, Mixer, Overview, Record, Spectrogram,
};
use wasm_bindgen::JsValue;

use super::clock::AudioClock;
use super::history::History;
use super::inlet::{Chunk, Inlet};
use super::{OVERVIEW_POINTS, Reporter, spectrogram, with_stream};
use crate::decoding::protocol::{CLIP_MARGIN_S, Clip, Report, StreamOptions};

pub(super) const METER_INTERVAL_S: f64 = 0.08;
/// How often the overview, the diagnosis and a recording's pieces are sent.
pub(super) const SUMMARY_INTERVAL_S: f64 = 1.0;
/// A recording reaches back, because one presses the button after hearing something.
const RECORDING_LEAD_S: f64 = 10.0;
/// A recording goes on across a gap this short, with silence. A longer one splits it.
const BRIDGED_GAP_S: f64 = 10.0;

pub(super) struct Stream {
    to: Reporter,
    options: StreamOptions,
    decoder: LiveDecoder,
    spectrogram: Spectrogram,
    overview: Overview,
    history: History,
    clock: AudioClock,
    mixer: Mixer,
    finding: Option<Finding>,
    outlined_from: u64,
    metered_to: u64,
    summarised_to: u64,
    recorded_to: u64,
    recording: bool,
    inlet: Option<Inlet>,
    /// Samples that came late, while it is not known whether a gap lies before them.
    held: Vec<f32>,
}

impl Stream {
    pub fn open(to: Reporter, options: StreamOptions) -> Result<Self, Error> {
        let rate_hz = options.rate_hz;
        let position = (options.offset_s * f64::from(rate_hz)) as u64;
        Ok(Self {
            decoder: decoder_at(to, &options, position)?,
            spectrogram: spectrogram(rate_hz, &options.settings),
            overview: Overview::new(OVERVIEW_POINTS),
            history: History::new(rate_hz, position),
            clock: AudioClock::new(
                rate_hz,
                options.start.map(|start| start.as_millisecond() as f64),
            ),
            mixer: Mixer::default(),
            finding: None,
            outlined_from: position,
            metered_to: position,
            summarised_to: position,
            recorded_to: position,
            recording: false,
            inlet: None,
            held: Vec::new(),
            to,
            options,
        })
    }

    fn position(&self, offset_s: f64) -> u64 {
        (offset_s * f64::from(self.options.rate_hz)) as u64
    }

    fn seconds(&self, position: u64) -> f64 {
        position as f64 / f64::from(self.options.rate_hz)
    }

    fn clip(&self, from: u64, to: u64) -> Clip {
        Clip {
            samples: self.history.between(from, to),
            rate_hz: self.options.rate_hz,
        }
    }

    pub fn listen_to(&mut self, outlet: JsValue) {
        self.inlet = Inlet::open(outlet, |chunk| with_stream(|stream| stream.capture(chunk)));
    }

    pub fn pick_channel(&mut self, channel: Option<u32>) {
        self.options.channel = channel;
    }

    /// Goes on from the same moment at another device's rate.
    fn change_rate(&mut self, rate_hz: u32) -> Result<(), Error> {
        self.flush();
        let options = StreamOptions {
            rate_hz,
            offset_s: self.seconds(self.history.end()),
            ..self.options.clone()
        };
        let earlier = std::mem::replace(self, Self::open(self.to, options)?);
        self.inlet = earlier.inlet;
        self.recording = earlier.recording;
        Ok(())
    }

    fn capture(&mut self, chunk: Chunk) {
        if chunk.rate_hz != self.options.rate_hz
            && let Err(error) = self.change_rate(chunk.rate_hz)
        {
            self.inlet = None;
            return self.to.end(Err(error));
        }
        let arrived_ms = chunk.arrived_ms;
        self.held
            .extend(chunk.mono(self.options.channel, &mut self.mixer));
        let Some(lost) = self
            .clock
            .observe(self.history.end(), self.held.len(), arrived_ms)
        else {
            return;
        };
        self.release_held(lost);
    }

    /// Dates and decodes the held samples, after the `lost` ones before them.
    fn release_held(&mut self, lost: u64) {
        let start = self.clock.start();
        // A recording is dated by its first sample, so its frames must not follow the clock's drift.
        if let Some(start) = start.filter(|_| !self.recording || self.options.start.is_none()) {
            self.decoder.set_start(start);
            if self.options.start.replace(start).is_none() {
                self.to.send(Report::Started(start));
            }
        }
        if lost > 0 {
            self.skip(lost);
        }
        let samples = std::mem::take(&mut self.held);
        self.push(&samples);
    }

    fn skip(&mut self, lost: u64) {
        let events = self.decoder.skip(lost);
        self.send_heard(events);
        if self.seconds(lost) <= BRIDGED_GAP_S {
            let silence = vec![0.0; lost as usize];
            self.history.push(&silence);
            self.overview.push(&silence);
        } else {
            self.summarise();
            self.outlined_from = self.history.end() + lost;
            self.history = History::new(self.options.rate_hz, self.outlined_from);
            self.overview = Overview::new(OVERVIEW_POINTS);
        }
    }

    pub fn push(&mut self, samples: &[f32]) {
        // However much comes at once, a frame's audio must still be in the history when it is heard.
        for samples in samples.chunks(self.options.rate_hz as usize / 2) {
            self.history.push(samples);
            let events = self.decoder.push(samples);
            self.send_heard(events);
            self.measure(samples);
        }
    }

    fn measure(&mut self, samples: &[f32]) {
        let rows = self.spectrogram.push(samples);
        if !rows.data.is_empty() {
            self.to.send(Report::Spectrum(rows));
        }
        self.overview.push(samples);
        let end = self.history.end();
        if self.seconds(end - self.metered_to) >= METER_INTERVAL_S {
            let level = Level::of(&self.history.between(self.metered_to, end));
            self.to.send(Report::Meter {
                level,
                position_s: self.seconds(end),
            });
            self.metered_to = end;
        }
        if self.seconds(end - self.summarised_to) >= SUMMARY_INTERVAL_S {
            self.summarise();
        }
    }

    fn summarise(&mut self) {
        self.summarised_to = self.history.end();
        self.to.outline(
            &self.overview,
            self.seconds(self.outlined_from),
            self.seconds(self.summarised_to),
        );
        self.send_recorded();
        let finding = self.decoder.finding();
        if finding != self.finding {
            self.finding.clone_from(&finding);
            self.to.send(Report::Finding(finding));
        }
    }

    fn send_heard(&self, events: Vec<Event>) {
        for event in events {
            let Event::Record(record) = event else {
                self.to.send(Report::Event(event));
                continue;
            };
            if let Some(clip) = self.frame_audio(&record) {
                self.to.send(Report::Audio(clip));
            }
            self.to.send(Report::Record(record));
        }
    }

    fn frame_audio(&self, record: &Record) -> Option<Clip> {
        record.frame_bytes().filter(|_| self.options.clips)?;
        let (from_s, to_s) = (
            record.offset_s? - CLIP_MARGIN_S,
            record.end_s? + CLIP_MARGIN_S,
        );
        Some(self.clip(self.position(from_s), self.position(to_s)))
    }

    fn send_recorded(&mut self) {
        let (from, to) = (
            self.recorded_to.max(self.history.start()),
            self.history.end(),
        );
        if self.recording && from < to {
            self.to.send(Report::Recorded {
                offset_s: self.seconds(from),
                start: self.options.start,
                audio: self.clip(from, to),
            });
            self.recorded_to = to;
        }
    }

    pub fn record(&mut self, on: bool) {
        self.send_recorded();
        self.recording = on;
        let earliest = self
            .history
            .end()
            .saturating_sub(self.position(RECORDING_LEAD_S));
        self.recorded_to = self.recorded_to.max(earliest);
    }

    pub fn pin_tone(&mut self, tone_hz: Option<f32>) {
        self.options.pinned_hz = tone_hz;
        self.decoder.pin_cw_tone(tone_hz);
    }

    /// Changes what is listened for. Settings that do not fit the audio leave the old ones at work.
    pub fn tune(&mut self, settings: Settings) {
        match self.decoder.retune(&settings) {
            Ok(events) => {
                self.send_heard(events);
                send_notes(self.to, &self.decoder);
                self.spectrogram = spectrogram(self.options.rate_hz, &settings);
                self.options.settings = settings;
            }
            Err(error) => self
                .to
                .send(Report::Event(Event::Warning(error.to_string()))),
        }
    }

    /// Reports whatever is still under way.
    fn flush(&mut self) {
        self.release_held(0);
        let events = self.decoder.finish();
        self.send_heard(events);
        self.summarise();
    }

    pub fn finish(mut self) {
        self.flush();
        self.to.end(Ok(()));
    }
}

fn decoder_at(to: Reporter, options: &StreamOptions, position: u64) -> Result<LiveDecoder, Error> {
    let mut decoder = LiveDecoder::new(options.rate_hz, &options.settings)?;
    if position > 0 {
        decoder.skip(position);
    }
    decoder.pin_cw_tone(options.pinned_hz);
    if let Some(start) = options.start {
        decoder.set_start(start);
    }
    send_notes(to, &decoder);
    Ok(decoder)
}

fn send_notes(to: Reporter, decoder: &LiveDecoder) {
    for note in decoder.notes() {
        to.send(Report::Event(Event::Warning(note)));
    }
}
