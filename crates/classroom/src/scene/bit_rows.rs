//! The rows of ones and zeros: bits on air, and data bits.

use super::canvas::{Canvas, Pen, Type};
use super::signal_rows::BIT_PX;
use super::{Ink, Rect, Scene};
use crate::reading::Role;
use crate::words::digit;
use crate::{Layer, Span};

/// With fewer px for a bit there is no room for a digit, and bits are drawn as bars.
pub(super) const DIGIT_PX: f64 = 8.0;
/// Room for "128".
const PLACE_VALUE_PX: f64 = 13.5;

impl Scene<'_> {
    pub(super) fn air(&self, canvas: &mut Canvas, row: Rect) {
        self.bits(canvas, Layer::Air, row, row.y(0.5));
        for (at, span) in self.cells(Layer::Air) {
            if self.trace.reading.roles[at] == Role::Stuffed {
                let cell = self.cell(row, &span);
                match cell.width() < DIGIT_PX {
                    true => canvas.rect(
                        Ink::STUFFED,
                        Pen::Fill(1.0),
                        cell.at_least(1.5).inset(0.0, -3.0),
                    ),
                    false => canvas.rect(Ink::STUFFED, Pen::Dashed, cell.inset(1.0, 0.5)),
                }
            }
        }
        for flag in &self.trace.reading.flags {
            if self.px_per_bit() >= BIT_PX && !self.lens.covers(Layer::Air, flag) {
                canvas.rect(Ink::MUTED, Pen::Line(1.2, 0.9), self.cell(row, flag));
            }
        }
    }

    pub(super) fn data(&self, canvas: &mut Canvas, row: Rect) {
        let with_places = self.px_per_bit() >= PLACE_VALUE_PX && self.row(Layer::Bytes).is_some();
        self.bits(
            canvas,
            Layer::Data,
            row,
            row.y(if with_places { 0.35 } else { 0.5 }),
        );
        for (index, span) in self.cells(Layer::Data).filter(|_| with_places) {
            if let Some((_, place)) = self.trace.reading.byte_of_bit(index) {
                let ink = if self.trace.is_bit_wrong(span.start) {
                    Ink::SURFACE
                } else {
                    Ink::MUTED
                };
                let x = self.x(span.start as f64 + 0.5);
                canvas.text(
                    Type::sans((self.px_per_bit() / 2.0).min(9.5), ink),
                    x,
                    row.y(0.8),
                    &(1 << place).to_string(),
                );
            }
        }
        if self.px_per_bit() < BIT_PX {
            return;
        }
        let dropped =
            |at| Some(self.trace.reading.roles[at]).filter(|role| !matches!(role, Role::Data(_)));
        for (role, span) in self.runs(dropped) {
            let (ink, choices): (_, &[&str]) = match role {
                _ if self.lens.covers(Layer::Air, &span) => continue,
                None | Some(Role::Data(_)) => continue,
                Some(Role::Flag) => (Ink::MUTED, &["flag: not data", "flag"]),
                Some(Role::Stuffed) => (Ink::STUFFED, &["stuffed: dropped", "dropped", "×"]),
                Some(Role::Abort) => (Ink::BAD, &["abort", "!"]),
                Some(Role::Ignored) => (Ink::MUTED, &["ignored until a flag comes", "ignored"]),
            };
            let cell = self.visible(self.cell(row, &span));
            canvas.label(Type::sans(12.0, ink), cell, row.y(0.5), choices);
        }
    }

    fn bit_ink(&self, at: usize) -> Ink {
        match self.trace.reading.roles[at] {
            Role::Stuffed => Ink::STUFFED,
            Role::Abort => Ink::BAD,
            _ => self
                .trace
                .part_at(at)
                .map_or(Ink::MUTED, |part| Ink::of_part(part.kind)),
        }
    }

    /// Each bit in the colour of its field. A wrong one is solid.
    fn bits(&self, canvas: &mut Canvas, layer: Layer, row: Rect, digit_y: f64) {
        let px = self.px_per_bit();
        if px < BIT_PX {
            self.bands(canvas, layer, row);
        }
        for (_, span) in self.cells(layer) {
            let (bit, wrong) = (
                self.trace.bits[span.start],
                self.trace.is_bit_wrong(span.start),
            );
            if px < BIT_PX && !wrong {
                continue;
            }
            let (ink, cell) = (self.bit_ink(span.start), self.cell(row, &span));
            let tile = cell.inset(if px < DIGIT_PX { px / 10.0 } else { 1.0 }, 0.0);
            match (wrong, px < DIGIT_PX) {
                (true, _) => canvas.rect(Ink::BAD, Pen::Fill(1.0), tile.at_least(2.0)),
                (false, true) => canvas.rect(
                    ink,
                    Pen::Fill(0.7),
                    tile.band(if bit { 0.15 } else { 0.75 }, 0.85),
                ),
                (false, false) => canvas.rect(ink, Pen::Fill(if bit { 0.2 } else { 0.06 }), tile),
            }
            if px >= DIGIT_PX {
                let face = Type::mono(
                    (1.25 * px).min(15.0),
                    if wrong { Ink::SURFACE } else { ink },
                );
                let face = if bit { face.bold() } else { face };
                let x = self.x(span.start as f64 + 0.5);
                canvas.text(face, x, digit_y, digit(bit).encode_utf8(&mut [0]));
            }
        }
    }

    /// From far out, only the fields' colours.
    fn bands(&self, canvas: &mut Canvas, layer: Layer, row: Rect) {
        let has_cells = |span: &Span| !self.trace.cells(layer, span).is_empty();
        for part in self.trace.parts.iter().filter(|part| has_cells(&part.span)) {
            let cell = self.cell(row, &part.span).band(0.15, 0.85);
            canvas.rect(Ink::of_part(part.kind), Pen::Fill(0.4), cell);
        }
    }
}
