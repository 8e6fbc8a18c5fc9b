//! A pass: all that was heard in one sitting or from one file.

use std::ops::Deref;
use std::rc::Rc;

use beaconscope_station::{Content, Record, Timestamp};
use beaconscope_telemetry::sky::{Elements, Orbit, Orbits, Place};
use jiff::SignedDuration;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::decoding::Outline;
use crate::state::stored::convert;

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
    /// The UTC of the pass's offset 0 while this was recorded, since a sound card's clock drifts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub origin: Option<Timestamp>,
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

/// Where a pass was heard from, and the orbit as it was then known. Later elements would not give its track.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sighting {
    pub place: Place,
    /// The elements, as OMM in CSV.
    omm: String,
    /// The downlink that was listened to.
    pub frequency_hz: Option<f64>,
}

impl Sighting {
    pub fn new(place: Place, elements: &Elements, frequency_hz: Option<f64>) -> Self {
        let mut orbits = Orbits::default();
        orbits.merge([elements.clone()]);
        Self {
            place,
            omm: orbits.to_string(),
            frequency_hz,
        }
    }

    pub fn orbit(&self) -> Option<Orbit> {
        Orbit::new(Orbits::parse(&self.omm).ok()?.0.iter().next()?)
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
    /// When the user last changed its name, start or satellite.
    pub edited: Option<Timestamp>,
    /// The NORAD number of the satellite that the user says it is from. Each new record is marked with it.
    pub satellite: Option<u32>,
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
    /// Set if it was begun from Sky.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sighting: Option<Sighting>,
    /// Whether it came out of a backup, which may be another station's.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub restored: bool,
}

fn after(start: Timestamp, offset_s: f64) -> Option<Timestamp> {
    start
        .checked_add(SignedDuration::try_from_secs_f64(offset_s).ok()?)
        .ok()
}

impl Head {
    /// Whether the user's own station may have heard it. A log may be anyone's, and so may a SatNOGS observation.
    pub fn may_be_own(&self) -> bool {
        let is_recording = !self.audio.is_empty() && !self.title.starts_with("satnogs_");
        !self.simulated && !self.restored && (self.live || is_recording)
    }

    pub fn time_at(&self, offset_s: f64) -> Option<Timestamp> {
        after(self.start?, offset_s)
    }

    /// The UTC of a recording's first sample.
    pub fn start_of_recording(&self, index: usize) -> Option<Timestamp> {
        let recording = self.recordings.get(index)?;
        after(recording.origin.or(self.start)?, recording.offset_s)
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
    /// Stored records that this version cannot read. They are stored and backed up unchanged.
    pub unreadable: Vec<Value>,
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

    /// How many entries are frames, other than doubtful ones.
    pub fn frames(&self) -> usize {
        self.frames
    }

    /// Whether there is nothing in it to keep. That a satellite was silent is worth keeping.
    pub fn is_blank(&self) -> bool {
        let was_awaited = self.sighting.is_some() && !self.simulated;
        self.entries.is_empty()
            && self.recordings.is_empty()
            && self.unreadable.is_empty()
            && !was_awaited
    }

    pub(super) fn extend(&mut self, records: impl IntoIterator<Item = Record>) {
        for record in records {
            self.frames +=
                usize::from(matches!(record.content, Content::Frame(_)) && !record.is_doubtful());
            self.entries.push(Rc::new(Entry {
                id: self.entries.len() as u32,
                record,
            }));
        }
    }

    /// Adds stored records one by one, so that one that cannot be read costs no other.
    pub(crate) fn extend_from_stored(&mut self, records: Vec<Value>) {
        for stored in records {
            match convert::<Record>(&stored) {
                Ok(record) => self.extend([record]),
                Err(_) => self.unreadable.push(stored),
            }
        }
    }

    /// Adds a stored row: a JSON array of records.
    pub(super) fn extend_from_row(&mut self, row: &str) {
        match serde_json::from_str::<Vec<Record>>(row) {
            Ok(records) => self.extend(records),
            Err(_) => self
                .extend_from_stored(serde_json::from_str(row).unwrap_or_else(|_| vec![row.into()])),
        }
    }

    /// Sorts the entries of a frame log by time, since many logs have the newest first. An entry
    /// with no time stays after the one before it. False if they were in order.
    pub(super) fn sort_by_time(&mut self) -> bool {
        let times = || self.records().filter_map(|record| record.time);
        if self.duration_s > 0.0 || self.live || times().is_sorted() {
            return false;
        }
        let newest_first = times().next() > times().last();
        let mut entries = std::mem::take(&mut self.entries);
        if newest_first {
            entries.reverse();
        }
        let mut time = None;
        let mut dated: Vec<_> = (entries.into_iter())
            .map(|entry| {
                time = entry.record.time.or(time);
                (time, entry)
            })
            .collect();
        dated.sort_by_key(|(time, _)| *time);
        for (id, (_, mut entry)) in (0..).zip(dated) {
            Rc::make_mut(&mut entry).id = id;
            self.entries.push(entry);
        }
        true
    }

    /// The same pass, from this satellite wherever a record does not name its own.
    pub(super) fn with_satellite(&self, satellite: Option<u32>) -> Self {
        self.rewritten(
            Head {
                satellite,
                ..self.head.clone()
            },
            |_, record| record.satellite = satellite,
        )
    }

    /// The same pass, with each record marked by who was overhead at its time.
    pub(super) fn with_overhead(&self) -> Self {
        self.rewritten(self.head.clone(), |head, record| {
            record.overhead = crate::state::sky::overhead(head, record)
        })
    }

    fn rewritten(&self, head: Head, change: impl Fn(&Head, &mut Record)) -> Self {
        let records = self.records().cloned().map(|mut record| {
            change(&head, &mut record);
            record
        });
        Self {
            unreadable: self.unreadable.clone(),
            ..Self::new(head.clone(), records)
        }
    }

    /// The same pass, with every record that has an offset dated from `start`.
    pub(super) fn dated(&self, start: Option<Timestamp>) -> Self {
        self.rewritten(
            Head {
                start,
                ..self.head.clone()
            },
            |head, record| {
                if let Some(offset_s) = record.offset_s {
                    record.time = head.time_at(offset_s);
                    record.overhead = None;
                }
            },
        )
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
    fn an_unreadable_record_costs_no_other_and_is_kept() {
        let mut pass = Pass::default();
        pass.extend_from_row(r#"[{"content":{"frame":{"hex":"01"}}},{"content":{"hologram":7}},{"content":{"frame":{"hex":"02"}}}]"#);
        pass.extend_from_row("[{");
        let frames: Vec<_> = pass.records().filter_map(Record::frame_bytes).collect();
        assert_eq!(frames, [[1], [2]]);
        assert_eq!(
            pass.unreadable,
            [serde_json::json!({"content": {"hologram": 7}}), "[{".into()]
        );
    }

    #[test]
    fn a_newest_first_log_is_turned_round_even_within_a_second() {
        let records = [(4, 30), (3, 20), (2, 20), (1, 10)].map(|(byte, second)| {
            let mut record = Record::frame([byte]);
            record.time = Timestamp::from_second(second).ok();
            record
        });
        let mut pass = Pass::new(Head::default(), records);
        assert!(pass.sort_by_time());
        let order: Vec<_> = (pass.entries().iter())
            .map(|entry| (entry.id, entry.record.frame_bytes().unwrap()[0]))
            .collect();
        assert_eq!(order, [(0, 1), (1, 2), (2, 3), (3, 4)]);
        assert!(!pass.sort_by_time());
    }

    #[test]
    fn only_adjoining_pieces_make_one_recording() {
        let mut head = Head::default();
        let piece = |offset_s| Recording {
            offset_s,
            rate_hz: 8000,
            samples: 8000,
            origin: None,
        };
        let places = [2.0, 3.0, 9.0, 10.0].map(|offset_s| head.add_recorded(piece(offset_s)));
        assert_eq!(places, [(0, 0), (0, 8000), (1, 0), (1, 8000)]);
        assert_eq!(head.recordings[1].end_s(), 11.0);
    }
}
