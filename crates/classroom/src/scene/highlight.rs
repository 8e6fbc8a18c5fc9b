//! What lights up when a cell is pointed at.

use std::fmt::Write;

use super::canvas::{Canvas, Pen, themed};
use super::{Ink, Medium, Rect, Scene};
use crate::explain::causes;
use crate::{Layer, Span, Spot};

/// A lit cell is at least this wide, so that one bit can be found from far out.
const LEAST_PX: f64 = 3.0;

impl Scene<'_> {
    /// A beam through every layer, and an outline round the cells that it touches in each.
    pub(super) fn lights(&self, spot: Spot, medium: Medium) -> String {
        let mut canvas = Canvas::new(medium);
        let mut outlines = String::new();
        for span in self.trace.spans(spot) {
            if let (Some((_, first)), Some((_, last))) = (self.rows.first(), self.rows.last()) {
                let all = Rect {
                    bottom: last.bottom,
                    ..*first
                };
                canvas.rect(
                    Ink::ACCENT,
                    Pen::Fill(0.1),
                    self.cell(all, &span).at_least(LEAST_PX),
                );
            }
            for &(layer, row) in &self.rows {
                if let Some(lit) = self.touched(layer, &span) {
                    outlines += &self.outline(medium, layer, row, &lit, layer == spot.layer);
                }
            }
        }
        for (layer, span) in causes(self.trace, spot) {
            if let Some(row) = self.row(layer) {
                canvas.rect(
                    Ink::ACCENT,
                    Pen::Dashed,
                    self.cell(row, &span).inset(0.0, -1.5),
                );
            }
        }
        self.clipped("lights", &(canvas.markup() + &outlines))
    }

    /// From the first cell of `layer` that `span` touches to the last.
    fn touched(&self, layer: Layer, span: &Span) -> Option<Span> {
        let cells = self.trace.cells(layer, span);
        let of = |index| self.trace.span(Spot::new(layer, index));
        (!cells.is_empty()).then(|| of(cells.start).start..of(cells.end - 1).end)
    }

    fn outline(
        &self,
        medium: Medium,
        layer: Layer,
        row: Rect,
        span: &Span,
        chosen: bool,
    ) -> String {
        let cell = self.cell(row, span).at_least(LEAST_PX).inset(0.0, -1.5);
        let mut rect = format!(
            r#"<rect data-lit="{}" data-bits="{}..{}" "#,
            layer.id(),
            span.start,
            span.end
        );
        let _ = write!(
            rect,
            r#"x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}" rx="4" fill="none" stroke-width="{}" {}/>"#,
            cell.left,
            cell.top,
            cell.width(),
            cell.bottom - cell.top,
            if chosen { 3.0 } else { 1.3 },
            themed(medium, &[("stroke", &Ink::ACCENT.css(medium))])
        );
        rect
    }
}
