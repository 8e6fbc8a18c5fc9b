//! The plot's measures.

use super::axis::Span;
use super::chart::Chart;

/// A generous width for a letter, and the room for a line's sample beside a label, in text sizes.
const LETTER_WIDTH: f64 = 0.6;
const SAMPLE_WIDTH: f64 = 2.8;

/// The plot's measures in CSS pixels. All follow the size of its text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub width: f64,
    pub text: f64,
    lanes: usize,
    /// The rows that the lanes' keys take beyond one each.
    extra_key_rows: usize,
    /// It has a title, as a picture that stands alone needs.
    pub titled: bool,
}

impl Frame {
    pub fn new(chart: &Chart, width: f64, text: f64, titled: bool) -> Self {
        let lanes = chart.lanes();
        let frame = Self {
            width,
            text,
            lanes: lanes.len(),
            extra_key_rows: 0,
            titled,
        };
        let extra_key_rows = lanes
            .iter()
            .map(|lane| frame.key_rows(chart, lane) - 1)
            .sum();
        Self {
            extra_key_rows,
            ..frame
        }
    }

    /// One where the lane's labels fit side by side, and otherwise one for each.
    pub fn key_rows(self, chart: &Chart, lane: &[usize]) -> usize {
        let letters = |index: &usize| chart.series[*index].field.label().chars().count() as f64;
        let needed: f64 = lane
            .iter()
            .map(|index| SAMPLE_WIDTH + LETTER_WIDTH * letters(index))
            .sum();
        if needed * self.text <= self.inner_width() {
            1
        } else {
            lane.len()
        }
    }

    pub fn key_row_height(self) -> f64 {
        self.text * 1.3
    }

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
        let keys = self.key_row_height() * self.extra_key_rows as f64;
        (self.top() + self.lane_height() * self.lanes as f64 + keys + self.text * 3.6).round()
    }

    pub fn x(self, span: Span, x: f64) -> f64 {
        self.left() + span.share(x) * self.inner_width()
    }
}
