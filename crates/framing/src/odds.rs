//! When to believe a 16-bit CRC.
//!
//! A damaged packet passes once in 32,768 tries, and every reading and every repair is a try. So a
//! packet counts only if it was far likelier than that, among all its rivals, before the CRC was
//! looked at. A cost is the negative natural log of a chance. The chances of all the packets that a
//! reading could be add up to one, so fewer than e^limit tries can be within a limit.

use std::ops::Range;

use beaconscope_ax25::FrameView;

use crate::ErrorEvent;

/// No repair that costs more than this by its symbols alone is tried.
pub(crate) const MAX_REPAIR_COST: f32 = 9.5;
/// The most that a believed packet may cost: as read, which nothing marks, and repaired.
const AS_READ_LIMIT: f32 = 5.0;
const REPAIRED_LIMIT: f32 = 6.0;
/// A packet as read that costs more than this is not even doubtful.
const MAX_DOUBTFUL_COST: f32 = 20.0;
/// Content cannot speak for the errors that no event describes, so this share of the cost stays.
const UNEXPLAINED_SHARE: f32 = 0.25;
/// The odds against a frame's breaking a rule of AX.25.
const WARNING_COST: f32 = 4.5;
/// The same against text with a few other bytes in it, which is just what a wrong repair looks like.
const STRAY_COST: f32 = 4.0;
const MAX_STRAY_BYTES: usize = 5;
/// Text that turns into rubbish is what a wrong stuffed bit looks like.
const BINARY_COST: f32 = 1.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Verdict {
    Believed,
    Doubtful,
    Refused,
}

/// Judges a good CRC by the packet's cost.
pub(crate) fn judge(cost: f32, is_repaired: bool) -> Verdict {
    match cost {
        _ if cost
            <= if is_repaired {
                REPAIRED_LIMIT
            } else {
                AS_READ_LIMIT
            } =>
        {
            Verdict::Believed
        }
        ..=MAX_DOUBTFUL_COST => Verdict::Doubtful,
        _ => Verdict::Refused,
    }
}

/// The cost of a reading's being right: that none of these events happened.
pub(crate) fn cost_as_read(events: &[ErrorEvent]) -> f32 {
    let odds = events
        .iter()
        .map(|event| f64::from(1.0 + (-event.cost).exp()));
    odds.product::<f64>().ln() as f32
}

/// A packet whose CRC has passed.
pub(crate) struct Candidate<'a> {
    pub bytes: &'a [u8],
    pub is_ax25: bool,
    /// The symbols that repair inverted.
    pub inverted: &'a [usize],
    /// Its cost by the symbols alone.
    pub cost: f32,
}

impl Candidate<'_> {
    /// Its cost when content counts too. Text stays text and telemetry is mostly small numbers, so
    /// a rival that spoils them is unlikely, and one that mends them is likely.
    ///
    /// `rival` gives the bytes if one more event had happened, unless they would be no packet at all.
    pub fn cost_with_content(
        &self,
        events: &[ErrorEvent],
        mut rival: impl FnMut(&ErrorEvent) -> Option<Vec<u8>>,
    ) -> f32 {
        let own_warnings = self.warning_cost(self.bytes);
        if self.cost < 0.4 {
            return self.cost;
        }
        let payload = if self.is_ax25 {
            FrameView::new(self.bytes).info_range()
        } else {
            0..self.bytes.len()
        };
        let model = ByteModel::new(&self.bytes[payload.clone()]);
        let mut against = |event: &ErrorEvent| {
            let bytes = rival(event)?;
            let is_undone = event
                .symbols()
                .all(|symbol| self.inverted.contains(&symbol));
            let by_symbols = if is_undone { event.cost } else { -event.cost };
            let by_rules = 2.0 * (own_warnings - self.warning_cost(&bytes));
            let odds = by_symbols + by_rules + model.log_odds(self.bytes, &bytes, &payload);
            Some(odds.min(30.0).exp().ln_1p())
        };
        let rivals: f32 = events.iter().filter_map(&mut against).sum();
        own_warnings
            + model.oddness()
            + (1.0 - UNEXPLAINED_SHARE) * rivals
            + UNEXPLAINED_SHARE * self.cost
    }

    fn warning_cost(&self, bytes: &[u8]) -> f32 {
        WARNING_COST * f32::from(self.is_ax25 && !FrameView::new(bytes).warnings().is_empty())
    }
}

/// Whether a frame has sound addresses and plain text, which errors seldom leave.
pub(crate) fn is_plain_text(frame: &[u8]) -> bool {
    let view = FrameView::new(frame);
    view.warnings().is_empty()
        && view
            .info()
            .iter()
            .all(|&byte| ByteModel::class(byte) == ByteModel::TEXT)
}

/// The chance of each value of a byte, as learnt from the other bytes of its payload.
struct ByteModel {
    values: [u16; 256],
    classes: [u16; 3],
    len: f32,
}

impl ByteModel {
    const TEXT: usize = 0;
    /// How many values are text, small numbers, and neither.
    const CLASS_SIZES: [f32; 3] = [97.0, 14.0, 145.0];
    /// A value's class counts as much as this many bytes of the payload.
    const CLASS_WEIGHT: f32 = 100.0;

    fn new(payload: &[u8]) -> Self {
        let (mut values, mut classes) = ([0; 256], [0; 3]);
        for &byte in payload {
            values[usize::from(byte)] += 1;
            classes[Self::class(byte)] += 1;
        }
        Self {
            values,
            classes,
            len: payload.len() as f32,
        }
    }

    fn oddness(&self) -> f32 {
        match usize::from(self.classes[1] + self.classes[2]) {
            0 => 0.0,
            1..=MAX_STRAY_BYTES if usize::from(self.classes[Self::TEXT]) > 2 * MAX_STRAY_BYTES => {
                STRAY_COST
            }
            _ => BINARY_COST,
        }
    }

    fn class(byte: u8) -> usize {
        match byte {
            b' '..=b'~' | b'\r' | b'\n' => Self::TEXT,
            0..16 => 1,
            _ => 2,
        }
    }

    /// The chance of `value` in the place of `own`, but for a constant factor.
    fn chance(&self, value: u8, own: u8) -> f32 {
        let class = Self::class(value);
        let in_class = f32::from(self.classes[class] - u16::from(class == Self::class(own)));
        let by_class = (in_class / Self::CLASS_SIZES[class] + 0.2 / 256.0) / self.len;
        f32::from(self.values[usize::from(value)] - u16::from(value == own))
            + Self::CLASS_WEIGHT * by_class
    }

    /// How much likelier a rival's payload is than the candidate's.
    fn log_odds(&self, own: &[u8], rival: &[u8], payload: &Range<usize>) -> f32 {
        let pairs = own.iter().zip(rival).take(payload.end).skip(payload.start);
        let odds =
            |(&own, &other): (&u8, &u8)| (self.chance(other, own) / self.chance(own, own)).ln();
        pairs.filter(|(own, other)| own != other).map(odds).sum()
    }
}
