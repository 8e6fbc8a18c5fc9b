//! Repair under a CRC, by trying the likeliest error patterns in order (D. Chase, "A Class of
//! Algorithms for Decoding Block Codes with Channel Measurement Information", 1972).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::ErrorEvent;

/// A set of events is a bit mask.
const MAX_EVENTS: usize = u64::BITS as usize;
/// Further patterns are so unlikely that they no longer find packets.
const MAX_PATTERNS: usize = 256;

/// The symbols to invert for each set of `events` that costs at most `budget`, and that cost, cheapest first.
pub(crate) fn patterns(
    mut events: Vec<ErrorEvent>,
    budget: f32,
) -> impl Iterator<Item = (Vec<usize>, f32)> {
    events.retain(|event| event.cost <= budget);
    // Positive floats sort as their bits do.
    events.sort_by_key(|event| event.cost.to_bits());
    events.truncate(MAX_EVENTS);

    let cheapest = events
        .first()
        .map(|event| Reverse((event.cost.to_bits(), 1u64)));
    let mut queue = BinaryHeap::from_iter(cheapest);
    let next = move || {
        let Reverse((cost, set)) = queue.pop()?;
        let (cost, last) = (f32::from_bits(cost), set.ilog2() as usize);
        // Each set leads to two dearer ones: its last event joined by the next, or replaced by it.
        if let Some(next) = events.get(last + 1) {
            let replaced = cost + (next.cost - events[last].cost);
            queue.push(Reverse(((cost + next.cost).to_bits(), set | 2 << last)));
            queue.push(Reverse((replaced.to_bits(), set ^ 3 << last)));
        }
        let chosen = (0..=last).filter(|index| set >> index & 1 == 1);
        let inverted: Vec<usize> = chosen.flat_map(|index| events[index].symbols()).collect();
        (cost <= budget).then_some((inverted, cost))
    };
    let is_distinct =
        |inverted: &[usize]| (1..inverted.len()).all(|at| !inverted[..at].contains(&inverted[at]));
    std::iter::from_fn(next)
        .take(MAX_PATTERNS)
        .filter(move |(inverted, _)| is_distinct(inverted))
}
