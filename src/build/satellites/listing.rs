//! Which entries of a timeline are listed.

use beaconscope_station::sim::{Entry, Signal};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Listing {
    /// The moment that was picked on the strip. Later entries are left out.
    pub until_s: Option<f64>,
    /// Leaves out the beacons that only keep to their interval.
    pub only_changes: bool,
    pub rows: usize,
}

impl Default for Listing {
    fn default() -> Self {
        Self {
            until_s: None,
            only_changes: false,
            rows: 12,
        }
    }
}

impl Listing {
    /// The places of the entries that pass, oldest first.
    pub fn select(&self, entries: &[Entry]) -> Vec<usize> {
        // Morse and packets each have an interval of their own.
        let mut intervals_s = [None; 2];
        let mut is_news = |entry: &Entry| {
            let Some(sent) = entry.transmission() else {
                return true;
            };
            let last_s = &mut intervals_s[usize::from(matches!(sent.signal, Signal::Morse(_)))];
            let differs = sent
                .next
                .as_ref()
                .is_some_and(|next| last_s.replace(next.seconds) != Some(next.seconds));
            differs || sent.reason.is_some()
        };
        let end = entries
            .partition_point(|entry| self.until_s.is_none_or(|until_s| entry.at_s <= until_s));
        (0..end)
            .filter(|&index| is_news(&entries[index]) || !self.only_changes)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use beaconscope_station::Timestamp;
    use beaconscope_station::sim::{Satellite, Setting, Simulator};

    use super::*;

    #[test]
    fn a_listing_may_end_early_or_keep_only_the_changes() {
        let mut simulator =
            Simulator::new(Satellite::SmartQsoStensat, Timestamp::UNIX_EPOCH, 1).unwrap();
        for percent in [80, 30] {
            simulator.set(Setting::Charge(percent)).unwrap();
            simulator.advance(150.0).unwrap();
        }
        let times = |until_s, only_changes| -> Vec<f64> {
            let places = Listing {
                until_s,
                only_changes,
                ..Listing::default()
            }
            .select(simulator.timeline());
            places
                .into_iter()
                .map(|index| simulator.timeline()[index].at_s)
                .collect()
        };
        assert_eq!(times(None, false), [0.0, 60.0, 120.0, 150.0, 180.0, 300.0]);
        assert_eq!(times(Some(130.0), false), [0.0, 60.0, 120.0]);
        assert_eq!(times(None, true), [0.0, 150.0, 180.0]);
    }
}
