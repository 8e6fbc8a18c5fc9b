//! One signal: its track, and a receiver for each way in which it may be modulated.

use super::detector::{Detector, Kind};
use super::filter_bank::Grid;
use super::search::Sighting;
use super::track::Track;
use super::{Heard, Sample};
use crate::packet::{HeardFrame, MissedBurst};
use crate::{Event, Receiver, Settings, cw, sstv};

/// A channel stays open this long after its signal was last seen, which bridges a pause in Morse.
const LINGER_S: f64 = 4.0;

pub(super) struct Channel {
    number: usize,
    /// Which of the tuning's sides it is on.
    pub side: f64,
    pub track: Track,
    /// The frequency last tuned, from the band's centre.
    pub tuned_hz: f64,
    branches: Vec<Branch>,
    /// The detector that last gave a packet. What the others make of this transmitter is no miss.
    proven: Option<Kind>,
}

/// A detector, and the receiver of its audio.
struct Branch {
    detector: Detector,
    receiver: Receiver,
    /// The second of the stream at which its audio begins.
    origin_s: f64,
    /// Seconds of the stream in one of the receiver's, whose rate is rounded.
    scale: f64,
    has_picture: bool,
}

impl Channel {
    pub fn new(number: usize, side: f64, seen: Sighting) -> Self {
        Self {
            number,
            side,
            track: Track::new(seen),
            tuned_hz: f64::NAN,
            branches: Vec::new(),
            proven: None,
        }
    }

    pub fn has_gone(&self, at_s: f64) -> bool {
        self.is_idle(at_s - LINGER_S)
    }

    /// Whether nothing has been seen since then. A picture waits for its signal until its own time is up.
    pub fn is_idle(&self, since_s: f64) -> bool {
        let has_picture = self.branches.iter().any(|branch| branch.has_picture);
        self.track.latest().to_s < since_s && !has_picture
    }

    /// Whether it has begun to decode.
    pub fn has_begun(&self) -> bool {
        !self.branches.is_empty()
    }

    /// Decodes the frame that is centred on `at_s`, when the signal is expected at `expected_hz`.
    pub fn push(
        &mut self,
        (grid, settings): (Grid, &Settings),
        spectrum: &[Sample],
        at_s: f64,
        expected_hz: f64,
    ) -> Vec<Heard> {
        if !self.track.has_begun(at_s) {
            return Vec::new();
        }
        self.tuned_hz = self.side * expected_hz + self.track.tune(at_s);
        let width = self.track.width();
        let mut heard = self.end_branches(grid, |branch| branch.detector.is_outgrown(width));
        for &kind in Kind::all_for(self.track.latest().shape) {
            let is_open = self.branches.iter().any(|own| own.detector.kind == kind);
            if !is_open && kind.scope().serves(settings) {
                let detector = Detector::new(kind, grid, width);
                self.branches
                    .extend(Branch::new(detector, settings, at_s - grid.hop_s()));
            }
        }
        for branch in &mut self.branches {
            let audio = branch.detector.push(spectrum, self.tuned_hz, width);
            let (mut events, kind) = (branch.receiver.push(&audio), branch.detector.kind);
            if events.iter().any(|event| matches!(event, Event::Frame(_))) {
                self.proven = Some(kind);
            } else if self.proven.is_some_and(|proven| proven != kind) {
                events.retain(|event| !matches!(event, Event::Missed(_)));
            }
            heard.extend(branch.place(events, grid, self.number, self.tuned_hz));
        }
        heard
    }

    pub fn retune(&mut self, grid: Grid, settings: &Settings) -> Vec<Heard> {
        let mut heard = Vec::new();
        for branch in &mut self.branches {
            let events = branch.receiver.retune(settings).unwrap_or_default();
            heard.extend(branch.place(events, grid, self.number, self.tuned_hz));
        }
        heard
    }

    pub fn finish(mut self, grid: Grid) -> Vec<Heard> {
        self.end_branches(grid, |_| true)
    }

    fn end_branches(&mut self, grid: Grid, is_over: impl Fn(&Branch) -> bool) -> Vec<Heard> {
        let mut heard = Vec::new();
        for mut branch in self.branches.extract_if(.., |branch| is_over(branch)) {
            let events = branch.receiver.finish();
            heard.extend(branch.place(events, grid, self.number, self.tuned_hz));
        }
        heard
    }
}

impl Branch {
    fn new(detector: Detector, settings: &Settings, origin_s: f64) -> Option<Self> {
        let rate_hz = detector.rate_hz().round();
        Some(Self {
            receiver: Receiver::within(detector.kind.scope(), rate_hz as u32, settings).ok()?,
            origin_s,
            scale: rate_hz / detector.rate_hz(),
            detector,
            has_picture: false,
        })
    }

    /// Puts the receiver's events in terms of the stream and the band.
    fn place(
        &mut self,
        events: Vec<Event>,
        grid: Grid,
        channel: usize,
        tuned_hz: f64,
    ) -> Vec<Heard> {
        let (origin_s, scale, rate_hz) = (self.origin_s, self.scale, self.detector.rate_hz());
        let second = |own: &mut f64| *own = origin_s + *own * scale;
        let sample = |own: &mut u64| {
            *own = ((origin_s + *own as f64 / rate_hz) * f64::from(grid.rate_hz)) as u64;
        };
        let in_band = |audio_hz: f32| tuned_hz + f64::from(audio_hz) - self.detector.carrier_hz;
        let place = |mut event: Event| {
            let mut offset_hz = tuned_hz;
            match &mut event {
                Event::Frame(HeardFrame {
                    start,
                    end,
                    quality,
                    ..
                })
                | Event::Missed(MissedBurst {
                    start,
                    end,
                    quality,
                    ..
                }) => {
                    [start, end].into_iter().for_each(sample);
                    offset_hz = quality.carrier_hz.map_or(tuned_hz, in_band);
                    quality.carrier_hz = Some(offset_hz as f32);
                }
                Event::Cw(cw::Event::Progress(message) | cw::Event::Finished(message)) => {
                    second(&mut message.start_s);
                    second(&mut message.end_s);
                }
                Event::Sstv(sstv::Event::Started { start_s, .. }) => {
                    second(start_s);
                    self.has_picture = true;
                }
                Event::Sstv(sstv::Event::Unsupported { start_s, .. }) => second(start_s),
                Event::Sstv(sstv::Event::Finished(reception)) => {
                    second(&mut reception.start_s);
                    second(&mut reception.end_s);
                    self.has_picture = false;
                }
                Event::Sstv(_) => {}
            }
            Heard {
                event,
                offset_hz,
                channel,
            }
        };
        events.into_iter().map(place).collect()
    }
}
