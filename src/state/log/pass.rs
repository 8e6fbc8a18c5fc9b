//! A pass: all that was heard in one sitting or from one file.

use std::ops::Deref;
use std::rc::Rc;

use beaconscope_station::{Content, Record, Timestamp};
use jiff::SignedDuration;
use serde::{Deserialize, Serialize};

use crate::decoding::Outline;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct PassId(pub String);

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// Its place in its pass.
    pub id: u32,
    pub record: Record,
}

/// Audio that never reached the decoder.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Gap {
    pub offset_s: f64,
    pub length_s: f64,
}

/// An unbroken stretch of live audio that was kept.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recording {
    pub offset_s: f64,
    pub rate_hz: u32,
    pub samples: u64,
}

impl Recording {
    pub fn duration_s(&self) -> f64 {
        self.samples as f64 / f64::from(self.rate_hz)
    }

    pub fn megabytes(&self) -> f64 {
        2.0 * self.samples as f64 / 1e6
    }

    pub fn end_s(&self) -> f64 {
        self.offset_s + self.duration_s()
    }
}

/// All of a pass but its records. This is stored: fields may be added, and none renamed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Head {
    pub id: PassId,
    pub title: String,
    pub simulated: bool,
    /// Whether it came from the microphone, whose clock gave it its start.
    pub live: bool,
    /// When it was added to the log.
    pub created: Timestamp,
    /// When it went into the bin.
    pub deleted: Option<Timestamp>,
    /// The UTC of offset 0, if that is known.
    pub start: Option<Timestamp>,
    /// The length of its audio. A pass read from a log has none.
    pub duration_s: f64,
    /// How the audio was encoded.
    pub audio: String,
    /// Whether decoding was stopped before the end of the file.
    pub unfinished: bool,
    pub outlines: Vec<Outline>,
    pub gaps: Vec<Gap>,
    pub recordings: Vec<Recording>,
}

impl Head {
    pub fn time_at(&self, offset_s: f64) -> Option<Timestamp> {
        self.start?
            .checked_add(SignedDuration::try_from_secs_f64(offset_s).ok()?)
            .ok()
    }

    pub(crate) fn draw(&mut self, outline: Outline) {
        self.duration_s = self.duration_s.max(outline.to_s);
        self.outlines.retain(|other| other.from_s != outline.from_s);
        self.outlines.push(outline);
    }

    /// Counts in a piece of audio. Returns its recording's number, and its first sample there.
    pub(super) fn add_recorded(&mut self, piece: Recording) -> (usize, u64) {
        const ROUNDING_S: f64 = 0.001;
        let count = self.recordings.len();
        match self.recordings.last_mut() {
            Some(last)
                if last.rate_hz == piece.rate_hz
                    && (last.end_s() - piece.offset_s).abs() < ROUNDING_S =>
            {
                last.samples += piece.samples;
                (count - 1, last.samples - piece.samples)
            }
            _ => {
                self.recordings.push(piece);
                (count, 0)
            }
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Pass {
    pub head: Head,
    entries: Vec<Rc<Entry>>,
    frames: usize,
}

impl Pass {
    pub fn new(head: Head, records: impl IntoIterator<Item = Record>) -> Self {
        let mut pass = Self {
            head,
            ..Self::default()
        };
        pass.extend(records);
        pass
    }

    /// Oldest first.
    pub fn entries(&self) -> &[Rc<Entry>] {
        &self.entries
    }

    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.entries.iter().map(|entry| &entry.record)
    }

    /// How many entries are frames.
    pub fn frames(&self) -> usize {
        self.frames
    }

    /// Whether there is nothing in it to keep.
    pub fn is_blank(&self) -> bool {
        self.entries.is_empty() && self.recordings.is_empty()
    }

    pub(super) fn extend(&mut self, records: impl IntoIterator<Item = Record>) {
        for record in records {
            self.frames += usize::from(matches!(record.content, Content::Frame(_)));
            self.entries.push(Rc::new(Entry {
                id: self.entries.len() as u32,
                record,
            }));
        }
    }

    /// The same pass, with every record that has an offset dated from `start`.
    pub(super) fn dated(&self, start: Option<Timestamp>) -> Self {
        let head = Head {
            start,
            ..self.head.clone()
        };
        let records = self.records().cloned().map(|mut record| {
            if let Some(offset_s) = record.offset_s {
                record.time = head.time_at(offset_s);
            }
            record
        });
        Self::new(head.clone(), records)
    }
}

impl Deref for Pass {
    type Target = Head;

    fn deref(&self) -> &Head {
        &self.head
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_start_dates_records_and_can_be_taken_back() {
        let mut record = Record::frame([1, 2]);
        record.offset_s = Some(61.5);
        let pass = Pass::new(Head::default(), [record]).dated("2023-05-03T07:38:00Z".parse().ok());
        assert_eq!(
            pass.entries()[0].record.time,
            "2023-05-03T07:39:01.5Z".parse().ok()
        );
        assert_eq!(pass.dated(None).entries()[0].record.time, None);
    }

    #[test]
    fn only_adjoining_pieces_make_one_recording() {
        let mut head = Head::default();
        let piece = |offset_s| Recording {
            offset_s,
            rate_hz: 8000,
            samples: 8000,
        };
        let places = [2.0, 3.0, 9.0, 10.0].map(|offset_s| head.add_recorded(piece(offset_s)));
        assert_eq!(places, [(0, 0), (0, 8000), (1, 0), (1, 8000)]);
        assert_eq!(head.recordings[1].end_s(), 11.0);
    }
}
