//! Joins a pass from a backup with the same pass in the log, so that neither loses anything.

use std::cmp::Ordering;

use super::Pass;

pub(super) struct Merged {
    /// `None` if the log has it all already.
    pub pass: Option<Pass>,
    /// The numbers of the recordings to take from the backup.
    pub recordings: Vec<usize>,
    /// Whether the two differ in name or start, and neither is known to be the newer.
    pub conflict: bool,
}

impl Merged {
    /// For a pass that the log lacks.
    pub fn whole(saved: Pass) -> Self {
        Self {
            recordings: (0..saved.recordings.len()).collect(),
            pass: Some(saved),
            conflict: false,
        }
    }
}

/// Entries and recordings only grow, so the longer wins. Of the user's edits, the later wins.
pub(super) fn merge(present: &Pass, saved: Pass, prefer_saved: bool) -> Merged {
    let mut all_recordings = present.recordings.clone();
    let mut recordings = Vec::new();
    for (index, &recording) in saved.recordings.iter().enumerate() {
        match all_recordings.get_mut(index) {
            Some(known) if known.samples >= recording.samples => continue,
            Some(known) => *known = recording,
            None => all_recordings.push(recording),
        }
        recordings.push(index);
    }

    let age = saved.edited.cmp(&present.edited);
    let differs = saved.title != present.title
        || saved
            .start
            .zip(present.start)
            .is_some_and(|(saved, present)| saved != present);
    let edited = match age {
        Ordering::Greater => &saved,
        Ordering::Equal if prefer_saved => &saved,
        _ => present,
    };
    let start = match age {
        Ordering::Equal => edited.start.or(saved.start).or(present.start),
        _ => edited.start,
    };

    let size = |pass: &Pass| {
        (
            pass.entries().len() + pass.unreadable.len(),
            pass.duration_s,
        )
    };
    let grew = size(&saved) > size(present);
    let longer = if grew { &saved } else { present };
    let mut pass = if longer.start == start {
        longer.clone()
    } else {
        longer.dated(start)
    };
    if pass.satellite != edited.satellite {
        pass = pass.with_satellite(edited.satellite);
    }
    (pass.head.title, pass.head.edited) = (edited.title.clone(), edited.edited);
    (pass.head.recordings, pass.head.deleted) = (all_recordings, None);
    Merged {
        conflict: differs && age == Ordering::Equal && !prefer_saved,
        pass: (grew || pass.head != present.head).then_some(pass),
        recordings,
    }
}

#[cfg(test)]
mod tests {
    use beaconscope_station::{Record, Timestamp};

    use super::super::{Head, Recording};
    use super::*;

    fn pass(title: &str, edited_s: Option<i64>, frames: usize, samples: &[u64]) -> Pass {
        let recording = |&samples| Recording {
            offset_s: 0.0,
            rate_hz: 8000,
            samples,
            origin: None,
        };
        let head = Head {
            title: title.into(),
            edited: edited_s.and_then(|second| Timestamp::from_second(second).ok()),
            recordings: samples.iter().map(recording).collect(),
            ..Head::default()
        };
        Pass::new(head, vec![Record::frame([0]); frames])
    }

    #[test]
    fn the_later_name_and_the_longer_contents_win_from_either_side() {
        let (renamed, longer) = (pass("new", Some(9), 1, &[5]), pass("old", None, 2, &[8, 3]));
        for (present, saved, taken) in
            [(&renamed, &longer, vec![0, 1]), (&longer, &renamed, vec![])]
        {
            let merged = merge(present, saved.clone(), false);
            let pass = merged.pass.unwrap();
            assert_eq!((pass.title.as_str(), pass.frames()), ("new", 2));
            assert_eq!(pass.recordings, longer.recordings);
            assert_eq!((merged.recordings, merged.conflict), (taken, false));
        }
    }

    #[test]
    fn names_of_unknown_age_are_left_to_the_user() {
        let (present, saved) = (pass("here", None, 1, &[]), pass("saved", None, 1, &[]));
        let asked = merge(&present, saved.clone(), false);
        assert!(asked.conflict && asked.pass.is_none());
        assert_eq!(merge(&present, saved, true).pass.unwrap().title, "saved");
    }
}
