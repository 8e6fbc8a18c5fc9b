//! The rows that show meaning: bytes, fields and values.

use beaconscope_ax25::FieldKind;

use super::bit_rows::DIGIT_PX;
use super::canvas::{Canvas, Pen, Type};
use super::{Ink, Rect, Scene};
use crate::anatomy::Purpose;
use crate::parts::PartKind;
use crate::words::{digit, shorten};
use crate::{Layer, Outcome, Span, values};

/// With fewer px for a byte, bytes cannot be told apart.
const BYTE_PX: f64 = 3.0;
/// A cut label shorter than this says nothing.
const FEWEST_CHARACTERS: usize = 4;

impl Scene<'_> {
    pub(super) fn bytes(&self, canvas: &mut Canvas, row: Rect) {
        let px = self.px_per_bit();
        if 8.0 * px < BYTE_PX {
            for part in self
                .trace
                .parts
                .iter()
                .filter(|part| !part.bytes.is_empty())
            {
                canvas.rect(
                    Ink::of_part(part.kind),
                    Pen::Fill(0.2),
                    self.cell(row, &part.span),
                );
            }
            return;
        }
        for (byte, span) in self.cells(Layer::Bytes) {
            let value = self.trace.reading.bytes[byte];
            let ink = Ink::of_part(self.trace.part_of_byte(byte).kind);
            let cell = self.tile(canvas, row, &span, ink, self.trace.is_byte_wrong(byte));
            let seen = self.visible(cell);
            let character = self.trace.character(byte);
            let letter = character.map(|c| if c == ' ' { '␣' } else { c }.to_string());
            if px >= DIGIT_PX {
                self.reversal(canvas, row, byte, ink);
                let hex = format!("0x{value:02X}");
                let full = match character {
                    Some(' ') => format!("{hex} space"),
                    Some(character) => format!("{hex} '{character}'"),
                    None => match self.trace.purpose(byte) {
                        Purpose::Ssid(_) => format!("{hex} SSID {}", value >> 1 & 0x0F),
                        Purpose::Control | Purpose::Pid | Purpose::Fcs { .. } => hex.clone(),
                        _ => format!("{hex} = {value}"),
                    },
                };
                let face = Type::mono(if px < 12.0 { 11.0 } else { 14.0 }, Ink::TEXT).bold();
                canvas.label(face, seen, row.y(0.72), &[&full, &hex]);
            } else {
                let hex = format!("{value:02X}");
                let has_hex = canvas.label(Type::mono(11.0, ink), seen, row.y(0.28), &[&hex]);
                let face = Type::mono(if has_hex { 14.0 } else { 10.0 }, Ink::TEXT).bold();
                let y = row.y(if has_hex { 0.7 } else { 0.5 });
                canvas.label(face, seen, y, letter.as_deref().as_slice());
            }
        }
    }

    /// The byte as it is written, high bit first, with a line to each bit from where it was sent.
    fn reversal(&self, canvas: &mut Canvas, row: Rect, byte: usize, ink: Ink) {
        let places = self.trace.reading.bits_of_byte(byte);
        let (start, length) = (places[0] as f64, (places[7] + 1 - places[0]) as f64);
        for (place, &at) in places.iter().enumerate() {
            let bit = self.trace.bits[at];
            let x = self.x(start + length * (7.5 - place as f64) / 8.0);
            let face = Type::mono((1.25 * self.px_per_bit()).min(13.0), ink);
            let face = if bit { face.bold() } else { face };
            canvas.text(face, x, row.y(0.27), digit(bit).encode_utf8(&mut [0]));
            if let Some(above) = self.row(Layer::Data) {
                let pen = if bit {
                    Pen::Line(1.3, 0.8)
                } else {
                    Pen::Line(1.0, 0.25)
                };
                let (from, middle) = (self.x(at as f64 + 0.5), above.bottom.midpoint(row.top));
                canvas.trace(ink, pen, 'M', &[(from, above.bottom + 1.0)]);
                canvas.trace(
                    ink,
                    pen,
                    'C',
                    &[(from, middle), (x, middle), (x, row.top - 1.0)],
                );
            }
        }
    }

    pub(super) fn fields(&self, canvas: &mut Canvas, row: Rect) {
        for (index, span) in self.cells(Layer::Fields) {
            let part = &self.trace.parts[index];
            let (mut name, ink) = (part.kind.name(), Ink::of_part(part.kind));
            let mut wrong = self.trace.has_wrong_byte(&span);
            if part.kind == PartKind::Field(FieldKind::Fcs) {
                wrong = self.trace.outcome() == Outcome::BadFcs;
                name += if wrong { " fails" } else { " passes" };
            }
            let cell = self.tile(canvas, row, &span, ink, wrong);
            let first_word = name.split(' ').next().unwrap_or_default();
            let face = Type::sans(11.0, if wrong { Ink::BAD } else { ink });
            self.two_lines(
                canvas,
                cell,
                face,
                &[&name, first_word],
                &self.trace.content(part),
            );
        }
    }

    pub(super) fn values(&self, canvas: &mut Canvas, row: Rect) {
        let values = &self.trace.values;
        for (index, span) in self.cells(Layer::Values) {
            let value = values.runs[index].value;
            let (field, ink) = (&values.fields[value], Ink::of_value(value));
            let cell = self.tile(canvas, row, &span, ink, self.trace.has_wrong_byte(&span));
            self.two_lines(
                canvas,
                cell,
                Type::sans(11.0, ink),
                &[&crate::values::label(field)],
                &values::shown(field),
            );
        }
        if self.in_view(Layer::Values).next().is_none() {
            let choices: &[&str] = match values.runs.first() {
                None if self.trace.outcome() != Outcome::Delivered => {
                    &["No values can be read from the damaged frame", "No values"]
                }
                None => &["No telemetry values in this frame", "No values"],
                Some(run) if run.span.start > self.view.span().start => &[
                    "The values are further on, in the payload →",
                    "Values are further on →",
                ],
                Some(_) => &[
                    "← The values are further back, in the payload",
                    "← Values are further back",
                ],
            };
            canvas.rect(Ink::MUTED, Pen::Fill(0.05), row);
            canvas.label(Type::sans(12.0, Ink::MUTED), row, row.y(0.5), choices);
        }
    }

    /// A tinted box. A wrong one has a heavy red edge.
    fn tile(&self, canvas: &mut Canvas, row: Rect, span: &Span, ink: Ink, wrong: bool) -> Rect {
        let cell = self.cell(row, span);
        let cell = cell.inset((cell.width() / 8.0).min(1.0), 0.0);
        canvas.rect(
            ink,
            Pen::Fill(if cell.width() < 8.0 { 0.4 } else { 0.13 }),
            cell,
        );
        if wrong {
            canvas.rect(
                Ink::BAD,
                Pen::Line(2.0, 1.0),
                cell.inset((cell.width() / 4.0).min(1.0), 1.0),
            );
        }
        cell
    }

    /// A name above its content, each cut to fit or left out.
    fn two_lines(
        &self,
        canvas: &mut Canvas,
        cell: Rect,
        face: Type,
        names: &[&str],
        content: &str,
    ) {
        let seen = self.visible(cell);
        let strong = Type::sans(13.0, Ink::TEXT).bold();
        let fits = content.chars().count() <= strong.room(seen.width() - 4.0);
        let strong = if fits {
            strong
        } else {
            Type::sans(10.0, Ink::TEXT)
        };
        for (face, share, choices) in [(face, 0.28, names), (strong, 0.7, &[content][..])] {
            let room = face.room(seen.width() - 4.0);
            if !canvas.label(face, seen, cell.y(share), choices) && room >= FEWEST_CHARACTERS {
                canvas.text(
                    face,
                    seen.centre(),
                    cell.y(share),
                    &shorten(choices[0], room),
                );
            }
        }
    }
}
