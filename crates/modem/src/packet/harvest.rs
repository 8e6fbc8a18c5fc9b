//! From a reading to frames: as read, or mended by overturning its doubts, likeliest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use beaconscope_ax25::hdlc::{Deframer, Step};
use beaconscope_ax25::{MIN_FRAME_LEN, fcs};

use super::FLAG_BITS;
use super::odds::{MOST_MENDED_SURPRISE, limit_as_read, limit_mended, surprise};
use super::reading::{Doubt, Reading, markers};

pub(crate) const MIN_FRAME_BITS: usize = 8 * (MIN_FRAME_LEN + fcs::LEN);
/// Errors may fake this many flags within a frame that can still be mended.
const MAX_FALSE_FLAGS: usize = 2;
/// A set of doubts is a bit mask.
const MAX_DOUBTS: usize = u64::BITS as usize;
/// Further tries are so unlikely that they no longer find frames.
const MAX_TRIES: usize = 256;

/// A frame, and the levels from its opening flag to its closing one.
#[derive(Clone)]
pub(crate) struct Catch {
    pub bytes: Vec<u8>,
    pub reading: Reading,
    /// The levels that repair inverted.
    pub repaired: Vec<usize>,
}

impl Catch {
    /// Where the frame lies in the whole stream, in nominal bits.
    pub fn span(&self) -> Range<i64> {
        self.reading.position(0)..self.reading.position(self.reading.levels.len() - 1) + 1
    }

    fn holds(&self, position: i64) -> bool {
        self.span().contains(&position)
    }

    pub fn overlaps(&self, other: &Range<i64>) -> bool {
        self.holds(other.start.midpoint(other.end))
            || other.contains(&self.span().start.midpoint(self.span().end))
    }
}

/// The frames found so far in one stretch of signal, by any number of readings.
pub(crate) struct Harvest {
    pub catches: Vec<Catch>,
    repair: bool,
}

impl Harvest {
    pub fn new(repair: bool) -> Self {
        Self {
            catches: Vec::new(),
            repair,
        }
    }

    /// Adds the frames in `reading`. Returns whether it has some, and no room for another.
    pub fn gather(&mut self, reading: &Reading) -> bool {
        let bits = reading.bits();
        let regions = regions(&bits);
        for region in &regions {
            if !self.covers(reading, region)
                && let Some((bytes, span)) = deframe(&bits[region.clone()], region.start)
                && surprise(&doubts_within(reading, &span)) <= limit_as_read(&bytes)
            {
                self.catches.push(catch(reading, bytes, span, &[]));
            }
        }
        for region in &regions {
            if self.repair && !self.covers(reading, region) {
                self.catches.extend(mend(reading, &bits, region));
            }
        }
        !self.catches.is_empty() && regions.iter().all(|region| self.covers(reading, region))
    }

    fn covers(&self, reading: &Reading, region: &Range<usize>) -> bool {
        let span = reading.position(region.start)..reading.position(region.end - 1);
        self.catches.iter().any(|catch| catch.overlaps(&span))
    }
}

/// The stretches from flag to flag that could hold a frame, longest first.
fn regions(bits: &[bool]) -> Vec<Range<usize>> {
    let flag_ends: Vec<usize> = markers(bits)
        .iter()
        .filter(|marker| marker.is_flag)
        .map(|flag| flag.last + 1)
        .collect();
    let has_data = |gap: &[usize]| gap[1] - gap[0] > FLAG_BITS;
    let mut regions: Vec<Range<usize>> = (2..=MAX_FALSE_FLAGS + 2)
        .flat_map(|count| flag_ends.windows(count))
        .filter(|ends| ends.windows(2).all(has_data))
        .map(|ends| ends[0] - FLAG_BITS..ends[ends.len() - 1])
        .filter(|region| region.len() >= MIN_FRAME_BITS + 2 * FLAG_BITS - 2)
        .collect();
    regions.sort_by_cached_key(|region| !(region.len() as u64));
    regions
}

fn doubts_within(reading: &Reading, region: &Range<usize>) -> Vec<Doubt> {
    let reach = reading.spread().last().map_or(0, |&last| last);
    let touches = |doubt: &&Doubt| doubt.first + reach >= region.start && doubt.first < region.end;
    reading.doubts.iter().filter(touches).copied().collect()
}

/// The frame in `bits`, and where it lies with its two flags.
fn deframe(bits: &[bool], offset: usize) -> Option<(Vec<u8>, Range<usize>)> {
    let mut deframer = Deframer::new();
    let mut opened = 0;
    for (at, &bit) in bits.iter().enumerate() {
        match deframer.push(bit) {
            Step::Frame(bytes) => return Some((bytes, offset + opened..offset + at + 1)),
            Step::Flag | Step::Rejected(_) => opened = (at + 1).saturating_sub(FLAG_BITS),
            _ => {}
        }
    }
    None
}

fn mend(reading: &Reading, bits: &[bool], region: &Range<usize>) -> Option<Catch> {
    let mut doubts = doubts_within(reading, region);
    let surprise = surprise(&doubts);
    let budget = MOST_MENDED_SURPRISE - surprise;
    doubts.retain(|doubt| doubt.cost <= budget);
    doubts.sort_by_cached_key(|doubt| u64::from(doubt.cost.to_bits()));
    doubts.truncate(MAX_DOUBTS);

    // Each set of doubts leads to two dearer ones: its last replaced by the next, or joined by it.
    // Positive floats sort as their bits do.
    let mut queue = BinaryHeap::from([Reverse((doubts.first()?.cost.to_bits(), 1u64))]);
    let mut tried = Vec::new();
    for _ in 0..MAX_TRIES {
        let Reverse((cost, set)) = queue.pop()?;
        let (cost, last) = (f32::from_bits(cost), set.ilog2() as usize);
        if cost > budget {
            return None;
        }
        if let Some(next) = doubts.get(last + 1) {
            queue.push(Reverse(((cost + next.cost).to_bits(), set | 2 << last)));
            queue.push(Reverse((
                (cost + (next.cost - doubts[last].cost)).to_bits(),
                set ^ 3 << last,
            )));
        }
        let chosen = (0..=last).filter(|index| set >> index & 1 == 1);
        let inverted: Vec<usize> = chosen.flat_map(|index| doubts[index].levels()).collect();

        if (1..inverted.len()).any(|at| inverted[..at].contains(&inverted[at])) {
            continue;
        }
        tried.clear();
        tried.extend_from_slice(&bits[region.clone()]);
        for changed in inverted
            .iter()
            .flat_map(|level| reading.spread().iter().map(move |offset| level + offset))
        {
            if region.contains(&changed) {
                tried[changed - region.start] ^= true;
            }
        }
        if let Some((bytes, span)) = deframe(&tried, region.start)
            && surprise + cost <= limit_mended(&bytes)
        {
            return Some(catch(reading, bytes, span, &inverted));
        }
    }
    None
}

fn catch(reading: &Reading, bytes: Vec<u8>, span: Range<usize>, inverted: &[usize]) -> Catch {
    let mut reading = reading.part(span.clone());
    for level in inverted.iter().filter(|level| span.contains(level)) {
        reading.levels[level - span.start] ^= true;
    }
    // A level just before the frame reaches into it through NRZI or the scrambler, so it counts as the first.
    let repaired = inverted
        .iter()
        .filter(|&&level| level < span.end)
        .map(|level| level.saturating_sub(span.start));
    Catch {
        bytes,
        reading,
        repaired: repaired.collect(),
    }
}
