//! What a satellite did, when, and why.

use super::Signal;

/// One thing that happened.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// When it began, in seconds on the simulation's clock.
    pub at_s: f64,
    /// What it was.
    pub event: Event,
}

impl Entry {
    /// What the satellite sent, if it sent something.
    pub fn transmission(&self) -> Option<&Transmission> {
        match &self.event {
            Event::Sent(transmission) => Some(transmission),
            _ => None,
        }
    }
}

/// The kinds of thing that happen.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// The satellite transmitted.
    Sent(Transmission),
    /// The ground sent a frame.
    Received(Uplink),
    /// The user changed a setting.
    Set(super::Setting),
    /// The orbit or the satellite itself changed the state, as this says.
    Changed(String),
}

/// Something that a satellite sends.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transmission {
    /// What it is, in a few words.
    pub title: String,
    /// What goes on air.
    pub signal: Signal,
    /// How long the transmitter is keyed.
    pub duration_s: f64,
    /// Why it goes now, unless that is simply that its interval has passed.
    pub reason: Option<String>,
    /// How its content was chosen, where there was a choice.
    pub remark: Option<String>,
    /// The wait that was chosen for the next of its kind.
    pub next: Option<Interval>,
}

impl Transmission {
    pub(crate) fn new(title: impl Into<String>, signal: Signal) -> Result<Self, super::Error> {
        Ok(Self {
            title: title.into(),
            duration_s: signal.duration_s()?,
            signal,
            reason: None,
            remark: None,
            next: None,
        })
    }

    pub(crate) fn because(mut self, reason: impl Into<String>) -> Self {
        self.reason = Some(reason.into());
        self
    }

    pub(crate) fn remarking(mut self, remark: impl Into<String>) -> Self {
        self.remark = Some(remark.into());
        self
    }

    pub(crate) fn then(mut self, next: Interval) -> Self {
        self.next = Some(next);
        self
    }
}

/// A wait between beacons.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interval {
    /// How long.
    pub seconds: u16,
    /// Why so long, as a clause: `the mode is SAFE`.
    pub reason: String,
    /// Whether it counts from the end of this transmission rather than from its start.
    pub is_gap: bool,
}

impl Interval {
    pub(crate) fn new(seconds: u16, reason: impl Into<String>) -> Self {
        Self {
            seconds,
            reason: reason.into(),
            is_gap: false,
        }
    }

    pub(crate) fn gap(seconds: u16, reason: &str) -> Self {
        Self {
            is_gap: true,
            ..Self::new(seconds, reason)
        }
    }

    pub(crate) fn after(&self, from_s: f64) -> f64 {
        from_s + f64::from(self.seconds)
    }
}

/// A frame from the ground, and what came of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uplink {
    /// The frame, without its FCS.
    pub frame: Vec<u8>,
    /// Whether the satellite did all that the frame asked.
    pub accepted: bool,
    /// What it did, or why it did not.
    pub outcome: String,
}

/// A transmission that is planned.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Upcoming {
    /// When it will begin, unless something changes.
    pub at_s: f64,
    /// What it will be.
    pub title: String,
}

impl Upcoming {
    pub(crate) fn new(at_s: f64, title: impl Into<String>) -> Self {
        Self {
            at_s,
            title: title.into(),
        }
    }
}

/// The timeline, and the transmissions that wait for their turn to join it.
#[derive(Default)]
pub(crate) struct Log {
    pub entries: Vec<Entry>,
    /// In order of time.
    queued: Vec<(f64, Transmission)>,
    /// When the last transmission that has begun ends.
    pub quiet_at_s: f64,
}

impl Log {
    pub fn record(&mut self, at_s: f64, event: Event) {
        self.entries.push(Entry { at_s, event });
    }

    pub fn note(&mut self, at_s: f64, change: impl Into<String>) {
        self.record(at_s, Event::Changed(change.into()));
    }

    /// Books a transmission, and returns when it will end.
    pub fn queue(&mut self, at_s: f64, transmission: Transmission) -> f64 {
        let end_s = at_s + transmission.duration_s;
        let place = self.queued.partition_point(|(other_s, _)| *other_s <= at_s);
        self.queued.insert(place, (at_s, transmission));
        end_s
    }

    pub fn queued(&self) -> impl Iterator<Item = Upcoming> {
        self.queued
            .iter()
            .map(|(at_s, transmission)| Upcoming::new(*at_s, &transmission.title))
    }

    pub fn last_queued_s(&self) -> f64 {
        self.queued.last().map_or(0.0, |(at_s, _)| *at_s)
    }

    /// Drops what has not begun, as switching a transmitter off does.
    pub fn cancel(&mut self) {
        self.queued.clear();
    }

    pub fn release(&mut self, now_s: f64) {
        let due = self.queued.partition_point(|(at_s, _)| *at_s <= now_s);
        for (at_s, transmission) in self.queued.drain(..due) {
            self.quiet_at_s = self.quiet_at_s.max(at_s + transmission.duration_s);
            self.entries.push(Entry {
                at_s,
                event: Event::Sent(transmission),
            });
        }
    }
}

/// A satellite needs a moment to turn from receiving to answering.
pub(crate) const TURNAROUND_S: f64 = 0.5;

/// A transmitter, which sends one thing at a time.
#[derive(Default)]
pub(crate) struct Radio {
    pub free_at_s: f64,
}

impl Radio {
    /// Sends as soon after `at_s` as the transmitter is free, and returns when that will end.
    pub fn send(&mut self, at_s: f64, transmission: Transmission, log: &mut Log) -> f64 {
        self.free_at_s = log.queue(at_s.max(self.free_at_s), transmission);
        self.free_at_s
    }
}
