//! The plot's measures.

use super::axis::Span;

/// The plot's measures in CSS pixels. All follow the size of its text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub width: f64,
    pub text: f64,
    pub lanes: usize,
    /// It has a title, as a picture that stands alone needs.
    pub titled: bool,
}

impl Frame {
    pub fn left(self) -> f64 {
        self.text * 5.0
    }

    pub fn inner_width(self) -> f64 {
        (self.width - self.left() - self.text).max(1.0)
    }

    pub fn top(self) -> f64 {
        self.text * if self.titled { 3.0 } else { 0.0 }
    }

    pub fn lane_height(self) -> f64 {
        let whole = (self.width * 0.55).clamp(self.text * 18.0, self.text * 36.0);
        (whole / self.lanes.max(1) as f64).max(self.text * 8.0)
    }

    pub fn height(self) -> f64 {
        (self.top() + self.lane_height() * self.lanes as f64 + self.text * 3.6).round()
    }

    pub fn x(self, span: Span, x: f64) -> f64 {
        self.left() + span.share(x) * self.inner_width()
    }
}
