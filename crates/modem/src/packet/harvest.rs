//! From a reading to frames: as read, or mended by overturning its doubts, likeliest first.
//!
//! A damaged frame passes the FCS once in 32,768 tries. So a try counts only if the soft values
//! gave it odds far better than that before the FCS was looked at.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use beaconscope_ax25::hdlc::{Deframer, Step};
use beaconscope_ax25::{FrameView, MIN_FRAME_LEN, fcs};

use super::reading::{Doubt, Reading, markers};
use crate::dsp::knob;

const FLAG_BITS: usize = 8;
pub(crate) const MIN_FRAME_BITS: usize = 8 * (MIN_FRAME_LEN + fcs::LEN);
/// Errors may fake this many flags within a frame that can still be mended.
const MAX_FALSE_FLAGS: usize = 2;
/// A set of doubts is a bit mask.
const MAX_DOUBTS: usize = u64::BITS as usize;

pub static EXPECTED_WRONG: std::sync::Mutex<(f64, u64)> = std::sync::Mutex::new((0.0, 0));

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
#[derive(Default)]
pub(crate) struct Harvest {
    pub catches: Vec<Catch>,
}

impl Harvest {
    /// Adds the frames that `reading` holds as it is. Returns whether it leaves no room for another.
    pub fn gather(&mut self, reading: &Reading) -> bool {
        let bits = reading.bits();
        for region in self.open_regions(reading, &bits, 0) {
            let surprise = surprise(&doubts_within(reading, &region));
            if let Some((bytes, span)) = deframe(&bits[region.clone()], region.start)
                && surprise <= limit_as_read(&bytes)
            {
                self.catches.push(catch(reading, bytes, span, &[]));
            }
        }
        !self.catches.is_empty()
            && self
                .open_regions(reading, &bits, MAX_FALSE_FLAGS)
                .is_empty()
    }

    /// Adds the frames that overturning a few of `reading`'s doubts gives.
    pub fn repair(&mut self, reading: &Reading) {
        let bits = reading.bits();
        for region in self.open_regions(reading, &bits, MAX_FALSE_FLAGS) {
            if !self.covers(reading, &region) {
                self.catches.extend(mend(reading, &bits, &region));
            }
        }
    }

    fn covers(&self, reading: &Reading, region: &Range<usize>) -> bool {
        let span = reading.position(region.start)..reading.position(region.end - 1);
        self.catches.iter().any(|catch| catch.overlaps(&span))
    }

    /// The stretches from flag to flag that could hold a frame and have given none, longest first.
    fn open_regions(
        &self,
        reading: &Reading,
        bits: &[bool],
        false_flags: usize,
    ) -> Vec<Range<usize>> {
        let flag_ends: Vec<usize> = markers(bits)
            .iter()
            .filter(|marker| marker.is_flag)
            .map(|flag| flag.last + 1)
            .collect();
        let has_data = |gap: &[usize]| gap[1] - gap[0] > FLAG_BITS;
        let mut regions: Vec<Range<usize>> = (2..=false_flags + 2)
            .flat_map(|count| flag_ends.windows(count))
            .filter(|ends| ends.windows(2).all(has_data))
            .map(|ends| ends[0] - FLAG_BITS..ends[ends.len() - 1])
            .filter(|region| {
                region.len() >= MIN_FRAME_BITS + 2 * FLAG_BITS - 2 && !self.covers(reading, region)
            })
            .collect();
        regions.sort_by_key(|region| Reverse(region.len()));
        regions
    }
}

fn doubts_within(reading: &Reading, region: &Range<usize>) -> Vec<Doubt> {
    let reach = reading.spread().last().map_or(0, |&last| last);
    let touches = |doubt: &&Doubt| doubt.first + reach >= region.start && doubt.first < region.end;
    reading.doubts.iter().filter(touches).copied().collect()
}

/// The negative log of the chance that none of the doubts is true.
fn surprise(doubts: &[Doubt]) -> f32 {
    doubts.iter().map(|doubt| (-doubt.cost).exp().ln_1p()).sum()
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
    let budget = knob("TEXT", 8.0) - surprise;
    doubts.retain(|doubt| doubt.cost <= budget);
    doubts.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
    doubts.truncate(MAX_DOUBTS);

    // Each set of doubts leads to two dearer ones: its last replaced by the next, or joined by it.
    // Positive floats sort as their bits do.
    let mut queue = BinaryHeap::from([Reverse((doubts.first()?.cost.to_bits(), 1u64))]);
    let mut tried = Vec::new();
    for _ in 0..knob("TRIES", 1000.0) as usize {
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
        let mut inverted: Vec<usize> = chosen.flat_map(|index| doubts[index].levels()).collect();
        inverted.sort_unstable();
        if inverted.windows(2).any(|pair| pair[0] == pair[1]) {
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
        if knob("COUNT", 0.0) > 0.0 {
            let mut d = Deframer::new();
            let mut e = EXPECTED_WRONG.lock().unwrap();
            e.1 += 1;
            for &bit in &tried {
                if let Step::Rejected(beaconscope_ax25::hdlc::Rejection::BadFcs { .. }) =
                    d.push(bit)
                    && surprise + cost <= limit_mended(&d.bytes()[..d.bytes().len() - 2])
                {
                    e.0 += 1.0 / 32768.0;
                }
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

/// The most surprise that a frame may carry when nothing was inverted.
fn limit_as_read(frame: &[u8]) -> f32 {
    if FrameView::new(frame).warnings().is_empty() {
        25.0
    } else {
        10.0
    }
}

/// The most surprise that a mended frame may carry. Errors seldom leave addresses and text
/// well formed, so a frame in which they are may carry more.
fn limit_mended(frame: &[u8]) -> f32 {
    let view = FrameView::new(frame);
    let not_text = view
        .info()
        .iter()
        .filter(|byte| !matches!(byte, b' '..=b'~' | b'\r' | b'\n'))
        .count();
    match (view.warnings().is_empty(), not_text) {
        (true, 0) => knob("TEXT", 8.0),
        (true, 1..=5) => knob("NEARLY", 3.0),
        (true, _) => knob("BINARY", 5.5),
        (false, _) => knob("ODD", 3.0),
    }
}

fn catch(reading: &Reading, bytes: Vec<u8>, span: Range<usize>, inverted: &[usize]) -> Catch {
    let mut levels = reading.levels[span.clone()].to_vec();
    // A level just before the frame reaches into it through NRZI or the scrambler, so it counts as the first.
    let repaired = inverted
        .iter()
        .filter(|&&level| level < span.end)
        .map(|level| level.saturating_sub(span.start))
        .collect();
    inverted
        .iter()
        .filter(|level| span.contains(level))
        .for_each(|level| levels[level - span.start] ^= true);
    let instants = reading.instants[span].to_vec();
    let reading = Reading {
        origin: reading.origin,
        instants,
        levels,
        scrambled: reading.scrambled,
        doubts: Vec::new(),
    };
    Catch {
        bytes,
        reading,
        repaired,
    }
}
