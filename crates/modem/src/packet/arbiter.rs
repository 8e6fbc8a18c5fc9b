//! Makes one report of what several decoders made of the same sound.

use std::collections::VecDeque;
use std::ops::Range;

use beaconscope_framing::MissCause;

use super::HeardFrame;
use crate::Event;

/// More frames than this do not fit into the time by which one decoder can lag another.
const REMEMBERED_FRAMES: usize = 64;
/// A miss waits this long for another decoder to do better.
const WAIT_S: f64 = 0.6;
/// It waits this long while a decoder has a packet under way.
const BUSY_WAIT_S: f64 = 5.0;

pub(crate) struct Arbiter {
    pub wants_doubtful: bool,
    rate_hz: f64,
    ready: Vec<Event>,
    recent: VecDeque<HeardFrame>,
    /// Misses and doubtful frames.
    waiting: Vec<Event>,
}

impl Arbiter {
    pub fn new(rate_hz: u32) -> Self {
        Self {
            wants_doubtful: false,
            rate_hz: rate_hz.into(),
            ready: Vec::new(),
            recent: VecDeque::new(),
            waiting: Vec::new(),
        }
    }

    /// Takes a decoder's event. Returns its end if it is a good frame.
    pub fn add(&mut self, event: Event) -> Option<u64> {
        let own = span(&event);
        match event {
            Event::Frame(frame) if !frame.doubtful => {
                let is_copy = |other: &HeardFrame| {
                    other.bytes == frame.bytes && coincide(&(other.start..other.end), &own)
                };
                if !self.recent.iter().any(is_copy) {
                    self.waiting.retain(|other| !explains(&own, other));
                    let is_earlier = |other: &mut Event| span(other).start < own.start;
                    self.ready.extend(self.waiting.extract_if(.., is_earlier));
                    self.recent.truncate(REMEMBERED_FRAMES);
                    self.recent.push_front(frame.clone());
                    self.ready.push(Event::Frame(frame));
                }
                return Some(own.end);
            }
            Event::Frame(_) if !self.wants_doubtful => {}
            _ if self
                .recent
                .iter()
                .any(|frame| explains(&(frame.start..frame.end), &event)) => {}
            _ => {
                let is_rival =
                    |other: &Event| explains(&span(other), &event) || explains(&own, other);
                if !self
                    .waiting
                    .iter()
                    .any(|other| is_rival(other) && rank(other) >= rank(&event))
                {
                    self.waiting.retain(|other| !is_rival(other));
                    self.waiting.push(event);
                }
            }
        }
        None
    }

    /// What can be reported at the sample `now`.
    pub fn take(&mut self, now: u64, is_busy: bool) -> Vec<Event> {
        let wait = (self.rate_hz * if is_busy { BUSY_WAIT_S } else { WAIT_S }) as u64;
        self.ready.extend(
            self.waiting
                .extract_if(.., |event| span(event).end + wait < now),
        );
        std::mem::take(&mut self.ready)
    }
}

fn span(event: &Event) -> Range<u64> {
    match event {
        Event::Frame(frame) => frame.start..frame.end,
        Event::Missed(miss) => miss.start..miss.end,
        _ => 0..0,
    }
}

/// The more that is known of a burst, and the clearer it was, the better.
fn rank(event: &Event) -> (u8, f32) {
    match event {
        Event::Missed(miss) => (miss.cause as u8, miss.quality.symbol_snr_db()),
        _ => (u8::MAX, 0.0),
    }
}

fn coincide(a: &Range<u64>, b: &Range<u64>) -> bool {
    a.contains(&b.start.midpoint(b.end)) || b.contains(&a.start.midpoint(a.end))
}

/// Whether what covers a span accounts for a lesser report. Unframed symbols beside it are its preamble or filler.
fn explains(frame: &Range<u64>, lesser: &Event) -> bool {
    let own = span(lesser);
    match lesser {
        Event::Missed(miss) if miss.cause == MissCause::NoFraming => {
            let reach = own.end - own.start;
            frame.start < own.end + reach && own.start < frame.end + reach
        }
        _ => coincide(frame, &own),
    }
}
