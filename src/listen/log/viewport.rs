//! Which rows of a long list are in view. Only those are drawn.

use std::ops::Range;

/// Browsers cap an element's height, Firefox at about 17 million pixels.
const TALLEST_PX: f64 = 12e6;
/// Rows drawn beyond each edge, so that scrolling shows no blank.
const SPARE_ROWS: usize = 4;

#[derive(Clone, Copy, Debug)]
pub struct Viewport {
    pub rows: usize,
    pub row_px: f64,
    pub height_px: f64,
}

impl Viewport {
    /// The height of what is scrolled.
    pub fn content_px(&self) -> f64 {
        (self.rows as f64 * self.row_px).min(TALLEST_PX)
    }

    /// Pixels of rows that pass for each pixel scrolled: 1, until the list is too tall.
    fn gearing(&self) -> f64 {
        ((self.rows as f64 * self.row_px - self.height_px) / (TALLEST_PX - self.height_px)).max(1.0)
    }

    /// The rows to draw, and how far below the content's top the first goes.
    pub fn window(&self, scroll_px: f64) -> (Range<usize>, f64) {
        let scroll_px = scroll_px.min(self.content_px() - self.height_px).max(0.0);
        let top_px = scroll_px * self.gearing();
        let first = ((top_px / self.row_px) as usize).saturating_sub(SPARE_ROWS);
        let end = ((top_px + self.height_px) / self.row_px) as usize + 1 + SPARE_ROWS;
        (
            first..end.min(self.rows),
            scroll_px - top_px + first as f64 * self.row_px,
        )
    }

    /// How far to scroll for this many rows to pass.
    pub fn distance_px(&self, rows: usize) -> f64 {
        rows as f64 * self.row_px / self.gearing()
    }

    /// The nearest scroll position at which a row is wholly in view.
    pub fn reveal(&self, row: usize, scroll_px: f64) -> f64 {
        let lowest_px = self.distance_px(row + 1) - self.height_px / self.gearing();
        scroll_px.max(lowest_px).min(self.distance_px(row))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_the_rows_in_view_and_a_few_more() {
        let viewport = Viewport {
            rows: 100_000,
            row_px: 80.0,
            height_px: 400.0,
        };
        assert_eq!(viewport.window(0.0), (0..10, 0.0));
        assert_eq!(viewport.window(8040.0), (96..110, 7680.0));
        assert_eq!(
            [3, 100, 200].map(|row| viewport.reveal(row, 7900.0)),
            [240.0, 7900.0, 15_680.0]
        );
    }

    #[test]
    fn the_last_of_a_million_rows_can_be_reached() {
        let viewport = Viewport {
            rows: 1_000_000,
            row_px: 80.0,
            height_px: 400.0,
        };
        let (rows, top_px) = viewport.window(f64::MAX);
        assert_eq!(rows.end, 1_000_000);
        assert!((top_px + rows.len() as f64 * 80.0 - viewport.content_px()).abs() < 0.01);
    }
}
