//! Repair under a CRC, by trying the likeliest error patterns in order (D. Chase, "A Class of
//! Algorithms for Decoding Block Codes with Channel Measurement Information", 1972).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::ErrorEvent;

/// A set is a bit mask.
pub(crate) const MAX_MEMBERS: usize = u64::BITS as usize;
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
    let sets = sets(events.iter().map(|event| event.cost).collect(), budget);
    sets.take(MAX_PATTERNS).filter_map(move |(set, cost)| {
        let inverted: Vec<usize> = members(set)
            .flat_map(|index| events[index].symbols())
            .collect();
        let is_distinct = (1..inverted.len()).all(|at| !inverted[..at].contains(&inverted[at]));
        is_distinct.then_some((inverted, cost))
    })
}

/// Each set of these rising costs whose sum is at most `budget`, and that sum, cheapest first.
pub(crate) fn sets(mut costs: Vec<f32>, budget: f32) -> impl Iterator<Item = (u64, f32)> {
    costs.truncate(MAX_MEMBERS);
    let mut queue =
        BinaryHeap::from_iter(costs.first().map(|cost| Reverse((cost.to_bits(), 1u64))));
    std::iter::from_fn(move || {
        let Reverse((cost, set)) = queue.pop()?;
        let (cost, last) = (f32::from_bits(cost), set.ilog2() as usize);
        // Each set leads to two dearer ones: its last member joined by the next, or replaced by it.
        if let Some(next) = costs.get(last + 1) {
            queue.push(Reverse(((cost + next).to_bits(), set | 2 << last)));
            queue.push(Reverse((
                (cost + (next - costs[last])).to_bits(),
                set ^ 3 << last,
            )));
        }
        (cost <= budget).then_some((set, cost))
    })
}

pub(crate) fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}
