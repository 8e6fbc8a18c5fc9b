//! Finds the frames that two passes hold because they were decoded from the same audio.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use beaconscope_station::Record;

/// Exports and file names may give a time only to the second.
const SAME_TIME_S: f64 = 1.0;
/// Two decodings of one file differ by no more than this.
const SAME_OFFSET_S: f64 = 0.05;

/// Where a frame was heard.
struct Hearing {
    pass: usize,
    time_s: Option<f64>,
    offset_s: Option<f64>,
    /// The last pass that repeated it. Each may do so once.
    repeated_in: usize,
}

/// Give it the records of several passes, a pass at a time.
#[derive(Default)]
pub struct Repeats {
    /// By a hash of the frame's bytes and its second, so that a beacon's many copies are not searched.
    heard: HashMap<u64, Vec<Hearing>>,
    hasher: RandomState,
}

impl Repeats {
    /// Whether an earlier pass had this frame at the same time or, with no time, at the same offset.
    pub fn is_repeat(&mut self, pass: usize, record: &Record) -> bool {
        let Some(frame) = record.frame_bytes() else {
            return false;
        };
        let time_s = record
            .time
            .map(|time| time.as_millisecond() as f64 / 1000.0);
        let Some(at_s) = time_s.or(record.offset_s) else {
            return false;
        };
        let key = |step: i64| {
            self.hasher
                .hash_one((frame, (at_s as i64).saturating_add(step)))
        };
        let (own, near) = (key(0), [key(0), key(-1), key(1)]);
        let is_same = |other: &Hearing| match (
            time_s.zip(other.time_s),
            record.offset_s.zip(other.offset_s),
        ) {
            _ if other.pass == pass || other.repeated_in == pass => false,
            (Some((a, b)), _) => (a - b).abs() < SAME_TIME_S,
            (_, Some((a, b))) => (a - b).abs() < SAME_OFFSET_S,
            _ => false,
        };
        for key in near {
            let mut others = self.heard.get_mut(&key).into_iter().flatten();
            if let Some(other) = others.find(|other| is_same(other)) {
                other.repeated_in = pass;
                return true;
            }
        }
        let hearing = Hearing {
            pass,
            time_s,
            offset_s: record.offset_s,
            repeated_in: pass,
        };
        self.heard
            .entry(own)
            .or_insert_with(|| Vec::with_capacity(1))
            .push(hearing);
        false
    }
}

#[cfg(test)]
mod tests {
    use beaconscope_station::Timestamp;

    use super::*;

    #[test]
    fn only_another_pass_repeats_a_frame_and_only_once() {
        let mut repeats = Repeats::default();
        for (pass, byte, ms, expected) in [
            (0, 1, 10_990, false),
            (0, 1, 11_200, false),
            (1, 1, 11_010, true),
            (1, 1, 11_220, true),
            (1, 1, 11_430, false),
            (1, 2, 11_010, false),
            (2, 1, 15_000, false),
            (2, 2, 11_000, true),
        ] {
            let mut record = Record::frame([byte]);
            record.time = Timestamp::from_millisecond(ms).ok();
            assert_eq!(
                repeats.is_repeat(pass, &record),
                expected,
                "{pass} {byte} {ms}"
            );
        }
    }
}
