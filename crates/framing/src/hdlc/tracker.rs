//! Follows the flags of one line code, and says when a flag or silence has closed enough data for a frame.

use std::collections::VecDeque;
use std::ops::Range;

use super::MIN_FRAME_BITS;
use crate::deframer::MAX_PACKET_SYMBOLS;

/// Flags this close are neighbours, given clock error and rounding.
const NEIGHBOUR_BITS: i64 = 10;
/// Closer than this, two sightings are of one marker.
const SAME_MARKER_BITS: i64 = 4;
/// This many flags in a row are no accident within data.
const SURE_RUN: u32 = 3;
/// This many are no accident in hours of noise either.
const PREAMBLE_RUN: u32 = 4;
/// A frame whose quick reading has more false markers than this is beyond repair. The limit keeps
/// the cost of garbage in proportion to its length.
const MAX_LONE_MARKERS: usize = 6;

/// Signal that may hold a frame, by its positions.
pub(super) struct Data {
    pub span: Range<i64>,
    /// Whether a preamble came before it, which makes it a packet for certain.
    pub follows_preamble: bool,
    /// Whether it begins right at that preamble or at a frame, so that it is worth any effort.
    pub is_promising: bool,
}

/// What is known of the burst that is under way.
#[derive(Default)]
pub(super) struct FlagTracker {
    /// Where a frame not yet heard could begin, while there is a signal.
    data_start: Option<i64>,
    lone_markers: VecDeque<i64>,
    last_marker: i64,
    flag_run: u32,
    read_to: i64,
    /// The last flag of this burst's latest preamble.
    preamble_end: Option<i64>,
    /// The end of the latest run of flags, or of the latest frame.
    settled_to: i64,
}

impl FlagTracker {
    pub fn data_start(&self) -> Option<i64> {
        self.data_start
    }

    pub fn preamble_end(&self) -> Option<i64> {
        self.preamble_end
    }

    /// Notes that a span holds a signal.
    pub fn signal(&mut self, span: &Range<i64>) {
        let start = self.data_start.unwrap_or(span.start.max(self.last_marker));
        self.data_start = Some(start.max(span.end - MAX_PACKET_SYMBOLS));
    }

    /// Notes a flag or abort that ends at `position`. Returns the data that it may close.
    pub fn marker(&mut self, position: i64, is_flag: bool) -> Option<Data> {
        let gap = position - self.last_marker;
        if gap < SAME_MARKER_BITS {
            return None;
        }
        self.last_marker = position;
        self.flag_run = match (is_flag, gap <= NEIGHBOUR_BITS) {
            (false, _) => 0,
            (true, false) => 1,
            (true, true) => self.flag_run.saturating_add(1),
        };
        if self.flag_run >= PREAMBLE_RUN {
            self.preamble_end = Some(position);
        }
        if self.flag_run >= SURE_RUN {
            self.settle(position);
        }
        if self.flag_run > 1 {
            return None;
        }
        let closed = self.unread(position).filter(|_| is_flag);
        self.lone_markers.push_back(position);
        if self.lone_markers.len() > MAX_LONE_MARKERS {
            self.data_start = self.lone_markers.pop_front();
        }
        closed
    }

    /// Notes that the signal has ended by `position`. Returns the data that no flag closed.
    pub fn silence(&mut self, position: i64) -> Option<Data> {
        let unclosed = self.unread(position);
        self.data_start = None;
        self.preamble_end = None;
        self.lone_markers.clear();
        unclosed
    }

    /// Notes that no frame still to be heard begins before `position`.
    pub fn settle(&mut self, position: i64) {
        self.settled_to = self.settled_to.max(position);
        self.data_start = self.data_start.map(|start| start.max(position));
        self.lone_markers.retain(|&marker| marker > position);
    }

    /// Notes a good reading, which the tracker of another line code may have asked for.
    pub fn demodulated(&mut self, span: &Range<i64>) {
        if self.data_start.is_none_or(|start| start >= span.start) {
            self.read_to = span.end;
        }
    }

    fn unread(&self, end: i64) -> Option<Data> {
        let start = self.data_start?;
        let is_new = end - start >= MIN_FRAME_BITS as i64 && end > self.read_to;
        is_new.then_some(Data {
            span: start..end,
            follows_preamble: self.preamble_end.is_some(),
            is_promising: start == self.settled_to,
        })
    }
}
