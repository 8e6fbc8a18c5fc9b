//! When to believe a 16-bit CRC.
//!
//! A damaged packet passes once in 32,768 tries, and every reading and every repair is a try. So a
//! try counts only if the soft symbols made it far likelier than that before the CRC was looked at,
//! and if no rival of like odds passes too. A cost is the negative natural log of a chance. The chances
//! of a reading's patterns add up to one, so fewer than e^limit tries can be within a limit.

use beaconscope_ax25::FrameView;

use crate::{ErrorEvent, chase};

/// No repair that costs more than this is tried.
pub(crate) const MAX_REPAIR_COST: f32 = 6.8;
/// A packet that costs less than this has no rival worth seeking.
pub(crate) const SURE_COST: f32 = 0.3;
/// A packet as read that costs more than this is not even doubtful.
const MAX_DOUBTFUL_COST: f32 = 25.0;
/// Text with up to this many other bytes is just what a wrong repair looks like.
const STRAY_BYTES: usize = 5;
/// Rivals are sought up to this much dearer than a packet. At most this many, of which one passes
/// by chance for one right packet in twenty.
const RIVAL_COST: f32 = 10.0;
const MAX_RIVALS: usize = 1600;

/// How much a packet's own content speaks for it. Errors seldom leave addresses and text well formed.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Content {
    Suspect,
    Binary,
    Text,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Verdict {
    Believed,
    Doubtful,
    Refused,
}

impl Content {
    pub fn of_frame(frame: &[u8]) -> Self {
        let view = FrameView::new(frame);
        let is_other = |byte: &&u8| !matches!(byte, b' '..=b'~' | b'\r' | b'\n');
        match view.info().iter().filter(is_other).count() {
            _ if !view.warnings().is_empty() => Self::Suspect,
            0 => Self::Text,
            1..=STRAY_BYTES => Self::Suspect,
            _ => Self::Binary,
        }
    }

    /// Judges a good check by the cost of the symbols that gave it.
    pub fn judge(self, cost: f32, is_repaired: bool) -> Verdict {
        let limit = match self {
            Self::Text => MAX_REPAIR_COST,
            Self::Binary => 5.0,
            Self::Suspect => 2.8,
        };
        if cost <= limit {
            Verdict::Believed
        } else if cost <= MAX_DOUBTFUL_COST && (self != Self::Suspect || !is_repaired) {
            Verdict::Doubtful
        } else {
            Verdict::Refused
        }
    }
}

/// The cost of a reading's being right: that none of these events happened.
pub(crate) fn cost_as_read(events: &[ErrorEvent]) -> f32 {
    let odds = events
        .iter()
        .map(|event| f64::from(1.0 + (-event.cost).exp()));
    odds.product::<f64>().ln() as f32
}

/// Whether some other set of `events` than the one that `inverted` these symbols passes the CRC too.
/// When a packet is wrong, the true one is often such a rival.
///
/// `syndrome` gives the CRC's error had one event gone the other way, unless that spoils the packet's
/// length or content. A CRC is linear, so the syndromes of several events add.
pub(crate) fn has_rival(
    events: &[ErrorEvent],
    inverted: &[usize],
    mut syndrome: impl FnMut(&ErrorEvent) -> Option<u16>,
) -> bool {
    let change = |event: &ErrorEvent| {
        Some(Change {
            event: *event,
            is_undone: event.symbols().all(|symbol| inverted.contains(&symbol)),
            syndrome: syndrome(event).filter(|&syndrome| syndrome != 0)?,
        })
    };
    let mut changes: Vec<Change> = events.iter().filter_map(change).collect();
    changes.sort_by_key(|change| (change.syndrome, change.event.cost.to_bits()));
    changes.dedup_by_key(|change| change.syndrome);
    changes.sort_by_key(|change| change.event.cost.to_bits());
    changes.truncate(chase::MAX_MEMBERS);

    let members = |set: u64| chase::members(set).map(|at| &changes[at]);
    let passes = |set: &u64| members(*set).fold(0, |sum, change| sum ^ change.syndrome) == 0;
    // Events overlap, and some sets of them cancel.
    let changes_anything = |set: u64| {
        let symbols: Vec<usize> = members(set)
            .flat_map(|change| change.event.symbols())
            .collect();
        symbols
            .iter()
            .any(|symbol| symbols.iter().filter(|other| *other == symbol).count() % 2 == 1)
    };
    // Sets are counted from the likeliest reading, in which the packet is one of them.
    let own = (0..changes.len()).fold(0, |set, at| set | u64::from(changes[at].is_undone) << at);
    let own_cost: f32 = members(own).map(|change| change.event.cost).sum();
    let sets = chase::sets(
        changes.iter().map(|change| change.event.cost).collect(),
        own_cost + RIVAL_COST,
    );
    sets.take(MAX_RIVALS)
        .map(|(set, _)| set ^ own)
        .filter(passes)
        .any(changes_anything)
}

/// An event that could have gone the other way.
struct Change {
    event: ErrorEvent,
    /// Whether repair took it to have happened.
    is_undone: bool,
    syndrome: u16,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rival_passes_the_check_and_differs() {
        let events = [(0, 1), (1, 1), (0, 3), (9, 1)].map(|(first, mask)| ErrorEvent {
            first,
            mask,
            cost: 1.0,
        });
        // The third event is the first two together.
        let syndrome =
            |event: &ErrorEvent| event.symbols().fold(0, |sum, symbol| sum ^ 1 << symbol);
        assert!(!has_rival(&events, &[], |event| Some(syndrome(event))));
        let events = [events[0], events[1], events[3]];
        assert!(has_rival(&events, &[], |event| Some(
            syndrome(event).min(3)
        )));
    }
}
