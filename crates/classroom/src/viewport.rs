//! Which stretch of the axis is in view.

use crate::Span;

/// Wide enough for a digit and a few waves, so a first look shows every layer in detail.
const READING_PX_PER_BIT: f64 = 24.0;
/// A byte with its neighbours' edges fits even on a phone.
const FEWEST_BITS_AT_FIRST: f64 = 16.0;
/// The share of the view that is kept clear at each side of what is followed.
const MARGIN: f64 = 0.06;

/// A window onto the axis. It never leaves the transmission, nor shows less than one bit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    start: f64,
    bits: f64,
    total: f64,
}

impl Viewport {
    /// Exactly `span`, of a transmission of `total` bits.
    pub fn of(span: &Span, total: usize) -> Self {
        Self::clamped(span.start as f64, span.len() as f64, total as f64)
    }

    /// A view in which single bits can be read, centred on `span`, on a plot `width` px wide.
    pub(crate) fn reading(span: &Span, total: usize, width: f64) -> Self {
        let bits = (width / READING_PX_PER_BIT).max(FEWEST_BITS_AT_FIRST);
        let bits = bits.max(span.len() as f64 / (1.0 - 2.0 * MARGIN));
        Self::clamped(middle(span) - bits / 2.0, bits, total as f64)
    }

    fn clamped(start: f64, bits: f64, total: f64) -> Self {
        let bits = bits.min(total).max(1.0);
        let start = start.min(total - bits).max(0.0);
        Self { start, bits, total }
    }

    /// The position at the left edge.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// How many bits are in view.
    pub fn bits(&self) -> f64 {
        self.bits
    }

    /// Whether nothing is out of view.
    pub(crate) fn is_whole(&self) -> bool {
        self.bits >= self.total
    }

    /// The bits of which any part is in view.
    pub(crate) fn span(&self) -> Span {
        self.start as usize..(self.start + self.bits).ceil().min(self.total) as usize
    }

    /// The position at `fraction` of the way across.
    pub(crate) fn position(&self, fraction: f64) -> f64 {
        self.start + fraction * self.bits
    }

    /// How far across `position` is, from 0 to 1 if it is in view.
    pub(crate) fn fraction(&self, position: f64) -> f64 {
        (position - self.start) / self.bits
    }

    pub(crate) fn with_total(self, total: usize) -> Self {
        let total = total as f64;
        let bits = if self.is_whole() { total } else { self.bits };
        Self::clamped(self.start, bits, total)
    }

    /// Moved right by a share of its own width.
    pub(crate) fn panned(self, share: f64) -> Self {
        Self::clamped(self.position(share), self.bits, self.total)
    }

    pub(crate) fn centred(self, position: f64) -> Self {
        Self::clamped(position - self.bits / 2.0, self.bits, self.total)
    }

    /// Magnified by `factor`, with whatever is at `fraction` staying put.
    pub(crate) fn zoomed(self, factor: f64, fraction: f64) -> Self {
        let bits = (self.bits / factor).min(self.total).max(1.0);
        Self::clamped(self.position(fraction) - fraction * bits, bits, self.total)
    }

    /// Moved as little as will bring `span` into view, or its start if it is too long.
    pub(crate) fn showing(self, span: &Span) -> Self {
        let room = self.bits - span.len() as f64;
        let margin = (self.bits * MARGIN).min(room / 2.0).max(0.0);
        let earliest = span.end as f64 + margin - self.bits;
        let start = self.start.max(earliest).min(span.start as f64 - margin);
        Self::clamped(start, self.bits, self.total)
    }
}

pub(crate) fn middle(span: &Span) -> f64 {
    (span.start + span.end) as f64 / 2.0
}
