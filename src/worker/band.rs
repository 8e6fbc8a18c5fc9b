//! Decodes I and Q as they come, and measures them for the page.

use beaconscope_modem::Settings;
use beaconscope_modem::iq::Sample;
use beaconscope_station::iq::IqFormat;
use beaconscope_station::{BandSpectrogram, Error, Event, IqDecoder, Level, Overview, Timestamp};

use super::clock::AudioClock;
use super::dongle::Block;
use super::stream::{METER_INTERVAL_S, SUMMARY_INTERVAL_S};
use super::{OVERVIEW_POINTS, Reporter};
use crate::browser::now_ms;
use crate::decoding::Dial;
use crate::decoding::protocol::{Report, StreamOptions};

/// How many samples a second the level and the outline look at.
const METERED_RATE_HZ: u32 = 8000;

pub(super) struct Band {
    to: Reporter,
    dial: Dial,
    start: Option<Timestamp>,
    decoder: IqDecoder,
    spectrogram: BandSpectrogram,
    overview: Overview,
    clock: AudioClock,
    position: u64,
    /// Some of the samples since the last report of the level.
    metered: Vec<f32>,
    outlined_from_s: f64,
    outlined_to_s: f64,
    /// Blocks that came late, while it is not known whether any were lost.
    held: Vec<Vec<u8>>,
    has_captured: bool,
}

impl Band {
    pub fn open(to: Reporter, options: &StreamOptions, dial: Dial) -> Result<Self, Error> {
        let position = (options.offset_s * f64::from(dial.rate_hz)) as u64;
        let mut decoder = IqDecoder::new(dial.rate_hz, dial.centre_hz, &options.settings)?;
        decoder.skip(position);
        decoder.tune(dial.tuning(options.start));
        options.start.inspect(|start| decoder.set_start(*start));
        let start_ms = options.start.map(|start| start.as_millisecond() as f64);
        Ok(Self {
            to,
            start: options.start,
            decoder,
            spectrogram: BandSpectrogram::new(dial.rate_hz, dial.centre_hz),
            overview: Overview::new(OVERVIEW_POINTS),
            clock: AudioClock::new(dial.rate_hz, start_ms),
            position,
            metered: Vec::new(),
            outlined_from_s: options.offset_s,
            outlined_to_s: options.offset_s,
            held: Vec::new(),
            has_captured: false,
            dial,
        })
    }

    pub fn turn_dial(&mut self, dial: Dial) {
        self.dial = dial;
        let events = self.decoder.tune(self.dial.tuning(self.start));
        self.send_heard(events);
    }

    pub fn tune(&mut self, settings: &Settings) {
        let events = self.decoder.retune(settings);
        self.send_heard(events);
    }

    pub fn capture(&mut self, block: Block) {
        // After a change of frequency, blocks of the band before may still come.
        if (block.rate_hz, Some(block.centre_hz)) != (self.dial.rate_hz, self.dial.centre_hz) {
            return;
        }
        if !std::mem::replace(&mut self.has_captured, true) || block.follows_break {
            self.release(self.held.len());
            let lost = self
                .clock
                .resume(self.position, block.bytes.len() / 2, now_ms());
            self.skip(lost);
        }
        self.held.push(block.bytes);
        let count = self.held.iter().map(|bytes| bytes.len() / 2).sum();
        let Some(lost) = self.clock.observe(self.position, count, now_ms()) else {
            return;
        };
        if let Some(start) = self.clock.start() {
            self.decoder.set_start(start);
            if self.start.replace(start).is_none() {
                self.to.send(Report::Started(start));
                self.turn_dial(self.dial.clone());
            }
        }
        if lost > 0 {
            // The reads that were waiting when the worker fell behind were filled before the loss.
            if self.held.len() >= block.reads_in_flight {
                self.release(block.reads_in_flight);
            }
            self.skip(lost);
            self.to.send(Report::FellBehind);
        }
        self.release(self.held.len());
    }

    /// Decodes the oldest `count` of the held blocks.
    fn release(&mut self, count: usize) {
        let later = self.held.split_off(count);
        for bytes in std::mem::replace(&mut self.held, later) {
            self.push(&IqFormat::Cu8.samples(&bytes));
        }
    }

    fn skip(&mut self, lost: u64) {
        if lost > 0 {
            self.outline();
            let events = self.decoder.skip(lost);
            self.send_heard(events);
            self.position += lost;
            self.overview = Overview::new(OVERVIEW_POINTS);
            self.outlined_from_s = self.decoder.position_s();
        }
    }

    pub fn push(&mut self, samples: &[Sample]) {
        self.position += samples.len() as u64;
        let events = self.decoder.push(samples);
        self.send_heard(events);
        let rows = self.spectrogram.push(samples);
        if !rows.data.is_empty() {
            self.to.send(Report::Spectrum(rows));
        }
        let stride = (self.dial.rate_hz / METERED_RATE_HZ).max(1) as usize;
        (self.metered).extend(samples.iter().step_by(stride).map(|sample| sample.re));
        if self.metered.len() as f64 >= METER_INTERVAL_S * f64::from(METERED_RATE_HZ) {
            self.measure();
        }
    }

    fn measure(&mut self) {
        let (level, position_s) = (Level::of(&self.metered), self.decoder.position_s());
        self.overview.push(&std::mem::take(&mut self.metered));
        self.to.send(Report::Meter { level, position_s });
        if position_s - self.outlined_to_s >= SUMMARY_INTERVAL_S {
            self.outline();
            let centre_hz = self.dial.centre_hz.unwrap_or(0.0);
            let carriers = self.decoder.carriers().into_iter();
            self.to.send(Report::Carriers(
                carriers.map(|offset_hz| centre_hz + offset_hz).collect(),
            ));
        }
    }

    fn outline(&mut self) {
        self.outlined_to_s = self.decoder.position_s();
        if self.outlined_to_s > self.outlined_from_s {
            self.to
                .outline(&self.overview, self.outlined_from_s, self.outlined_to_s);
        }
    }

    fn send_heard(&self, events: Vec<Event>) {
        for event in events {
            self.to.send(match event {
                Event::Record(record) => Report::Record(record),
                other => Report::Event(other),
            });
        }
    }

    pub fn finish(mut self) {
        self.release(self.held.len());
        let events = self.decoder.finish();
        self.send_heard(events);
        self.outline();
        self.to.end(Ok(()));
    }
}
