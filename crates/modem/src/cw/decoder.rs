//! Audio at 9600 Hz to Morse events.
//!
//! The tracker follows the likeliest tone through the spectra, and the baseband keeps six seconds
//! of it. While there is a tone, those seconds are read afresh a few times a second, so that level
//! and speed are known from both sides of each mark. The transcript keeps what proves to be Morse.

use std::ops::Range;

use super::Event;
use super::baseband::Baseband;
use super::classifier::{FAINT_RIVAL, Features};
use super::mark::{self, Mark};
use super::spectrum::{BLOCK_SAMPLES, HOP_SAMPLES, RATE_HZ, Spectrum, WINDOW_SAMPLES};
use super::timing::Timing;
use super::tracker::{LAG_BLOCKS, Preference, Tracker};
use super::transcript::{SETTLED_S, Transcript};

/// A window reaches this far to either side of its hop.
const OVERHANG_SAMPLES: usize = (WINDOW_SAMPLES - HOP_SAMPLES) / 2;
/// Noise alone seldom gives the tracker's path this score, and the faintest readable R does.
const TONE_SCORE: f32 = 14.0;
/// Until it is known to be Morse, a tone is read only once a second, which saves time on the rest.
const SEARCH_BLOCKS: u64 = 5;

/// The tones of a picture, with some mistuning.
const PICTURE_HZ: Range<f32> = 1000.0..2500.0;
/// The flags before a frame seldom last longer.
const PREAMBLE_S: f64 = 0.5;
/// The baseband reaches no further back.
const REMEMBERED_S: f64 = 8.0;

pub(crate) struct Decoder {
    /// From the overhang before the oldest block that the tracker has not settled.
    audio: Vec<f32>,
    unsettled_blocks: usize,
    settled_blocks: u64,
    spectrum: Spectrum,
    tracker: Tracker,
    baseband: Baseband,
    timing: Timing,
    transcript: Transcript,
    pinned_hz: Option<f32>,
    /// Whether the pin has moved away from the open transmission.
    repinned: bool,
    tone_seen_s: f64,
    picture_s: Range<f64>,
    packets_s: Vec<Range<f64>>,
}

impl Decoder {
    pub(crate) fn new() -> Self {
        Self {
            audio: vec![0.0; OVERHANG_SAMPLES],
            unsettled_blocks: 0,
            settled_blocks: 0,
            spectrum: Spectrum::new(),
            tracker: Tracker::new(),
            baseband: Baseband::new(),
            timing: Timing::new(),
            transcript: Transcript::default(),
            pinned_hz: None,
            repinned: false,
            tone_seen_s: f64::NEG_INFINITY,
            picture_s: 0.0..0.0,
            packets_s: Vec::new(),
        }
    }

    /// Hears only the tone near `tone_hz`, or with `None` finds it again.
    pub(crate) fn pin_tone(&mut self, tone_hz: Option<f32>) {
        self.pinned_hz = tone_hz.filter(|hz| hz.is_finite());
        let moved = self.pinned_hz.zip(self.transcript.latest());
        self.repinned = moved
            .is_some_and(|(hz, mark)| (hz - mark.tone_hz).abs() > super::tracker::PIN_REACH_HZ);
    }

    /// Says when a picture was last on the air. Its tones are then not taken for Morse.
    pub(crate) fn note_picture(&mut self, span_s: Range<f64>) {
        self.picture_s = span_s;
    }

    /// Says when a frame was on the air. Faint marks in it then open no transmission.
    pub(crate) fn note_frame(&mut self, span_s: Range<f64>) {
        self.packets_s
            .retain(|packet| packet.end > span_s.end - REMEMBERED_S);
        self.packets_s.push(span_s.start - PREAMBLE_S..span_s.end);
    }

    pub(crate) fn push(&mut self, mut audio: &[f32], events: &mut Vec<Event>) {
        while !audio.is_empty() {
            let wanted = (self.unsettled_blocks + 1) * BLOCK_SAMPLES + 2 * OVERHANG_SAMPLES;
            let (taken, rest) = audio.split_at(audio.len().min(wanted - self.audio.len()));
            self.audio.extend(taken);
            audio = rest;
            if self.audio.len() == wanted {
                self.take_block(events);
            }
        }
    }

    pub(crate) fn finish(&mut self, events: &mut Vec<Event>) {
        self.push(&vec![0.0; (LAG_BLOCKS + 2) * BLOCK_SAMPLES], events);
        self.read();
        self.transcript
            .advance(f64::INFINITY, self.pinned_hz.is_some(), events);
    }

    fn take_block(&mut self, events: &mut Vec<Event>) {
        if std::mem::take(&mut self.repinned) {
            self.transcript.abandon(self.baseband.now_s(), events);
        }
        let block = self
            .spectrum
            .block(&self.audio[self.unsettled_blocks * BLOCK_SAMPLES..]);
        let lag_s = (LAG_BLOCKS * BLOCK_SAMPLES) as f64 / f64::from(RATE_HZ);
        let held_hz = self.transcript.expected_hz(self.baseband.now_s() + lag_s);
        let Some(tone_samples) = self.tracker.push(
            block,
            Preference {
                pinned_hz: self.pinned_hz,
                held_hz,
            },
        ) else {
            self.unsettled_blocks += 1;
            return;
        };
        self.baseband
            .extend(&self.audio[OVERHANG_SAMPLES..], &tone_samples);
        self.audio.drain(..BLOCK_SAMPLES);
        self.settled_blocks += 1;
        if tone_samples.iter().any(|seen| seen.score > TONE_SCORE) {
            self.tone_seen_s = self.baseband.now_s();
        }
        if held_hz.is_some() || self.settled_blocks.is_multiple_of(SEARCH_BLOCKS) {
            self.read();
            self.transcript
                .advance(self.baseband.now_s(), self.pinned_hz.is_some(), events);
        }
    }

    fn read(&mut self) {
        let now_s = self.baseband.now_s();
        let dot_s = self.transcript.latest().map(|mark| mark.dot_s);
        if dot_s.is_some() || now_s - self.tone_seen_s < SETTLED_S {
            let is_expected = dot_s.is_some() || self.pinned_hz.is_some();
            let is_worth_care = |marks: &[Mark]| {
                is_expected || marks.windows(3).any(|few| Features::of(few).is_tone())
            };
            let mut marks = mark::find(&self.baseband, &self.timing, dot_s, is_worth_care);
            marks.retain(|mark| !self.is_picture(mark) && (is_expected || !self.is_packet(mark)));
            self.transcript.revise(marks, now_s);
        }
    }

    fn is_picture(&self, mark: &Mark) -> bool {
        self.picture_s.contains(&mark.start_s) && PICTURE_HZ.contains(&mark.tone_hz)
    }

    fn is_packet(&self, mark: &Mark) -> bool {
        mark.during.rival > FAINT_RIVAL * mark.power
            && self
                .packets_s
                .iter()
                .any(|packet| packet.contains(&mark.start_s))
    }
}
