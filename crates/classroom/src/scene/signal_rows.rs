//! The rows that show a signal: sound, soft values, tones, scrambler and levels.

use beaconscope_modem::packet::{MARK_HZ, SPACE_HZ};

use super::canvas::{Canvas, Pen, Type};
use super::{Ink, Rect, Scene};
use crate::signal::POINTS_PER_BIT;
use crate::{Layer, Span};

/// With fewer px for a bit, waves run together and only their outline is drawn.
const WAVE_PX_PER_BIT: f64 = 5.0;
/// With fewer px for a bit, single bits cannot be told apart.
pub(super) const BIT_PX: f64 = 1.1;
/// More samples than this in a column do not change its outline to the eye.
const SAMPLES_PER_COLUMN: usize = 48;
/// The soft value at the edge of its row, leaving room for overshoot.
const SOFT_LIMIT: f64 = 1.9;

impl Scene<'_> {
    /// The stretches in view over which `value` stays the same.
    pub(super) fn runs<T: PartialEq + Copy>(&self, value: impl Fn(usize) -> T) -> Vec<(T, Span)> {
        let mut runs: Vec<(T, Span)> = Vec::new();
        for at in self.view.span() {
            match (value(at), runs.last_mut()) {
                (now, Some((before, span))) if now == *before => span.end += 1,
                (now, _) => runs.push((now, at..at + 1)),
            }
        }
        runs
    }

    /// Faint lines between the bits, once they are far enough apart to help.
    fn grid(&self, canvas: &mut Canvas, row: Rect) {
        canvas.rect(Ink::MUTED, Pen::Fill(0.05), row);
        if self.px_per_bit() >= 10.0 {
            for x in self.view.span().map(|at| self.x(at as f64)) {
                canvas.line(
                    Ink::LINE,
                    Pen::Line(1.0, 1.0),
                    &[(x, row.top), (x, row.bottom)],
                );
            }
        }
    }

    /// Marks the bits for which `test` holds, however far out the view is.
    fn mark(&self, canvas: &mut Canvas, row: Rect, ink: Ink, test: impl Fn(usize) -> bool) {
        for (_, span) in self.runs(test).into_iter().filter(|run| run.0) {
            let cell = self.cell(row, &span).at_least(2.0);
            canvas.rect(ink, Pen::Fill(0.16), cell);
            canvas.rect(ink, Pen::Line(1.5, 1.0), cell);
        }
    }

    pub(super) fn sound(&self, canvas: &mut Canvas, row: Rect) {
        self.grid(canvas, row);
        let sound = self.trace.sound();
        let y = |height: f64| row.y(0.5 - 0.44 * height.clamp(-1.1, 1.1));
        let sample = |x: f64| sound.sample_at(self.view.position((x - row.left) / row.width()));
        if self.px_per_bit() < WAVE_PX_PER_BIT {
            let (mut upper, mut lower) = (Vec::new(), Vec::new());
            for x in (row.left as usize..=row.right as usize).map(|x| x as f64) {
                let samples = sample(x) as usize..=sample(x + 1.0) as usize;
                let heights = samples.take(SAMPLES_PER_COLUMN).map(|at| sound.exact(at));
                let (low, high) =
                    heights.fold((1.0, -1.0), |(low, high), h| (h.min(low), h.max(high)));
                upper.push((x, y(high) - 0.5));
                lower.push((x, y(low) + 0.5));
            }
            upper.extend(lower.into_iter().rev());
            return canvas.line(Ink::ACCENT, Pen::Fill(0.6), &upper);
        }
        // A lesson that asks which tone this is hides the tones, and so their colours.
        let coloured = self.row(Layer::Tones).is_some();
        let step_px = (self.px_per_bit() / 24.0).clamp(0.6, 3.0);
        for (mark, span) in self.runs(|at| self.trace.signal.line[at]) {
            let cell = self.cell(row, &span);
            let steps = (cell.width() / step_px).ceil().max(1.0);
            let xs =
                (0..=steps as usize).map(|step| cell.left + cell.width() * step as f64 / steps);
            let points: Vec<_> = xs.map(|x| (x, y(sound.height(sample(x))))).collect();
            let ink = if coloured {
                Ink::of_level(mark)
            } else {
                Ink::ACCENT
            };
            let width = if self.px_per_bit() < 12.0 { 1.0 } else { 1.6 };
            canvas.line(ink, Pen::Line(width, 1.0), &points);
        }
    }

    pub(super) fn soft(&self, canvas: &mut Canvas, row: Rect) {
        let Some(soft) = &self.trace.signal.soft else {
            return;
        };
        self.grid(canvas, row);
        let y = |value: f32| row.y(0.5 - 0.5 * (f64::from(value) / SOFT_LIMIT).clamp(-0.94, 0.94));
        canvas.line(
            Ink::MUTED,
            Pen::Line(1.0, 0.6),
            &[(row.left, y(0.0)), (row.right, y(0.0))],
        );
        let (bits, close) = (self.view.span(), self.px_per_bit() >= WAVE_PX_PER_BIT);
        if close {
            let end = (bits.end * POINTS_PER_BIT + 1).min(soft.curve.len());
            let point = |at: usize| (self.x(at as f64 / POINTS_PER_BIT as f64), y(soft.curve[at]));
            let points: Vec<_> = (bits.start * POINTS_PER_BIT..end).map(point).collect();
            canvas.line(Ink::MUTED, Pen::Line(1.0, 0.8), &points);
        }
        let dots_per_px = 2.0;
        for at in bits.step_by((1.0 / (dots_per_px * self.px_per_bit())).ceil() as usize) {
            let ink = Ink::of_level(self.trace.signal.line[at]);
            let instant = (self.x(at as f64 + 0.5), y(soft.values[at]));
            if close {
                canvas.line(ink, Pen::Line(1.2, 0.7), &[(instant.0, y(0.0)), instant]);
            }
            canvas.dot(ink, if close { 5.0 } else { 2.0 }, instant);
        }
        self.mark(canvas, row, Ink::WARN, |at| soft.repaired.contains(&at));
        for &at in soft
            .repaired
            .iter()
            .filter(|at| self.view.span().contains(at))
        {
            let face = Type::sans(10.0, Ink::WARN).bold().left_aligned();
            canvas.text(
                face,
                self.x(at as f64 + 1.0) + 4.0,
                row.top + 6.0,
                "repaired",
            );
        }
    }

    pub(super) fn tones(&self, canvas: &mut Canvas, row: Rect) {
        let has_tones = self.trace.has_tones();
        let lane = |mark: bool| match mark == has_tones {
            true => row.band(0.5, 1.0),
            false => row.band(0.0, 0.5),
        };
        if self.px_per_bit() < BIT_PX {
            for mark in [true, false] {
                canvas.rect(Ink::of_level(mark), Pen::Fill(0.3), lane(mark));
            }
        } else {
            for (mark, span) in self.runs(|at| self.trace.signal.line[at]) {
                let (ink, cell) = (Ink::of_level(mark), self.cell(lane(mark), &span));
                canvas.rect(
                    ink,
                    Pen::Fill(if self.px_per_bit() < 9.0 { 0.6 } else { 0.2 }),
                    cell,
                );
                let full = format!("{} Hz", if mark { MARK_HZ } else { SPACE_HZ });
                let choices: &[&str] = match (has_tones, mark) {
                    (true, true) => &[&format!("low, {full}"), "low", "L"],
                    (true, false) => &[&format!("high, {full}"), "high", "H"],
                    (false, true) => &["up", "↑"],
                    (false, false) => &["down", "↓"],
                };
                // A real transmitter may be well off its nominal tones.
                let choices = &choices[usize::from(has_tones && self.trace.is_recorded())..];
                if self.px_per_bit() >= 9.0 {
                    canvas.label(
                        Type::sans(11.0, ink).bold(),
                        self.visible(cell),
                        cell.y(0.5),
                        choices,
                    );
                }
            }
        }
        self.mark(canvas, row, Ink::BAD, |at| self.trace.signal.is_wrong(at));
        self.mark(canvas, row, Ink::WARN, |at| {
            self.trace.signal.is_repaired(at)
        });
    }

    pub(super) fn scrambler(&self, canvas: &mut Canvas, row: Rect) {
        self.grid(canvas, row);
        if self.px_per_bit() < BIT_PX {
            return canvas.rect(Ink::MUTED, Pen::Fill(0.25), row.band(0.3, 0.7));
        }
        let arm = (self.px_per_bit() * 0.25).min(5.0);
        for at in self.view.span() {
            let (x, y) = (self.x(at as f64 + 0.5), row.y(0.5));
            if self.trace.signal.line[at] != self.trace.level(at) {
                let rise = arm.max(3.0);
                canvas.line(
                    Ink::TEXT,
                    Pen::Line(1.4, 0.9),
                    &[(x - arm, y - rise), (x + arm, y + rise)],
                );
                canvas.line(
                    Ink::TEXT,
                    Pen::Line(1.4, 0.9),
                    &[(x - arm, y + rise), (x + arm, y - rise)],
                );
            } else if self.px_per_bit() >= WAVE_PX_PER_BIT {
                canvas.dot(Ink::MUTED, 2.0, (x, y));
            }
        }
    }

    pub(super) fn levels(&self, canvas: &mut Canvas, row: Rect) {
        self.grid(canvas, row);
        if self.px_per_bit() < BIT_PX {
            return canvas.rect(Ink::TEXT, Pen::Fill(0.3), row.band(0.16, 0.84));
        }
        let y = |mark| row.y(if mark { 0.16 } else { 0.84 });
        let pen = Pen::Line(
            if self.px_per_bit() < WAVE_PX_PER_BIT {
                1.0
            } else {
                1.8
            },
            0.9,
        );
        for (mark, span) in self.runs(|at| self.trace.level(at)) {
            let cell = self.cell(row, &span);
            let from = y(self.trace.level_before(span.start));
            canvas.line(
                Ink::TEXT,
                pen,
                &[
                    (cell.left, from),
                    (cell.left, y(mark)),
                    (cell.right, y(mark)),
                ],
            );
            let name = if mark { "mark" } else { "space" };
            canvas.label(
                Type::sans(10.0, Ink::MUTED),
                self.visible(cell),
                row.y(0.5),
                &[name],
            );
        }
    }
}
