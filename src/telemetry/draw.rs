//! Paints a chart on a canvas, for the page and for its PNG alike.

use beaconscope_telemetry::{Limit, Severity};
use js_sys::Array;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use super::axis::Span;
use super::chart::{Chart, Point, Series};
use super::frame::Frame;
use super::shown;
use crate::browser::css_value;

/// Dash and space lengths, so that the lines in one lane differ by more than colour.
const DASHES_PX: [&[f64]; 4] = [&[], &[7.0, 4.0], &[2.0, 3.0], &[9.0, 3.0, 2.0, 3.0]];
/// Closer than this, points get no dots.
const SPARSE_PX: f64 = 7.0;
const MAX_STATE_CHARS: usize = 9;

struct Painter<'a> {
    pen: CanvasRenderingContext2d,
    chart: &'a Chart,
    frame: Frame,
    span: Span,
    muted: String,
    line: String,
}

/// `scale` is device pixels for each CSS pixel.
pub fn paint(
    canvas: &HtmlCanvasElement,
    chart: &Chart,
    span: Span,
    frame: Frame,
    scale: f64,
) -> Option<()> {
    canvas.set_width((frame.width * scale).round() as u32);
    canvas.set_height((frame.height() * scale).round() as u32);
    let pen: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    pen.scale(scale, scale).ok()?;
    pen.set_fill_style_str(&css_value("--surface"));
    pen.fill_rect(0.0, 0.0, frame.width + 1.0, frame.height() + 1.0);
    pen.set_text_baseline("middle");
    pen.set_line_join("round");
    let painter = Painter {
        pen,
        chart,
        frame,
        span,
        muted: css_value("--muted"),
        line: css_value("--line"),
    };
    if frame.titled {
        painter.pen.set_font(&format!(
            "600 {}px {}",
            frame.text * 1.4,
            css_value("--font")
        ));
        painter.text(
            &chart.title,
            frame.left(),
            frame.text * 1.8,
            "left",
            &css_value("--text"),
        );
    }
    painter
        .pen
        .set_font(&format!("{}px {}", frame.text, css_value("--font")));

    let ticks = chart
        .clock
        .ticks(span, (frame.inner_width() / (frame.text * 6.5)).max(2.0));
    let mut bottom = frame.top();
    for lane in chart.lanes() {
        bottom += frame.key_row_height() * (frame.key_rows(chart, &lane) - 1) as f64;
        let rows = Span {
            min: bottom + frame.text * 2.4,
            max: bottom + frame.lane_height(),
        };
        for (tick, _) in &ticks {
            let x = frame.x(span, *tick).round();
            painter.rule(x, rows.min, 1.0, rows.width());
        }
        painter.lane(&lane, rows);
        bottom = rows.max;
    }
    for (tick, label) in &ticks {
        let x = frame
            .x(span, *tick)
            .min(frame.width - painter.width_of(label) / 2.0);
        painter.text(label, x, bottom + frame.text, "center", &painter.muted);
    }
    let middle = frame.left() + frame.inner_width() / 2.0;
    painter.text(
        &chart.clock.caption(span),
        middle,
        bottom + frame.text * 2.6,
        "center",
        &painter.muted,
    );
    Some(())
}

impl Painter<'_> {
    fn text(&self, text: &str, x: f64, y: f64, align: &str, colour: &str) {
        self.pen.set_text_align(align);
        self.pen.set_fill_style_str(colour);
        _ = self.pen.fill_text(&shown(text), x, y);
    }

    fn width_of(&self, text: &str) -> f64 {
        self.pen
            .measure_text(text)
            .map_or(0.0, |metrics| metrics.width())
    }

    fn rule(&self, x: f64, y: f64, width: f64, height: f64) {
        self.pen.set_fill_style_str(&self.line);
        self.pen.fill_rect(x, y, width, height);
    }

    fn lane(&self, lane: &[usize], rows: Span) {
        let frame = self.frame;
        let first = &self.chart.series[lane[0]];
        let visible = || {
            lane.iter()
                .flat_map(|index| self.chart.series[*index].within(self.span, 0))
        };
        // Floats from a damaged frame can be too far apart to subtract.
        let values = Span::of(visible().map(|point| point.y.clamp(-1e300, 1e300)));
        let is_whole = visible().all(|point| point.y.fract() == 0.0);
        let limits = self.limits(lane);
        // The nearest limit is always in view, so that the margin to it shows.
        let distance = |limit: &f64| (values.min - limit).max(limit - values.max);
        let nearest = limits
            .iter()
            .map(|(limit, _)| limit.value.clamp(-1e300, 1e300));
        let nearest = nearest.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let values = Span::of([values.min, values.max].into_iter().chain(nearest));
        let flat_margin = (values.max.abs() * 0.02).max(if is_whole { 1.0 } else { 1e-9 });
        let values = values.widened(if values.width() > 0.0 {
            values.width() * 0.1
        } else {
            flat_margin
        });
        let y = |value: f64| rows.at(1.0 - values.share(value));
        for (limit, _) in &limits {
            self.band(limit, y(limit.value), rows);
        }

        let count = (rows.width() / (frame.text * 2.0)).max(2.5);
        let mut ticks = values.ticks(count, if is_whole { 1.0 } else { 0.0 });
        if !first.states.is_empty() {
            let in_range = first
                .states
                .iter()
                .filter(|(code, _)| (values.min..=values.max).contains(code));
            ticks = in_range
                .map(|(code, state)| (*code, shortened(&shown(state))))
                .collect();
        }
        let mut last_row = f64::INFINITY;
        for (tick, label) in ticks {
            if last_row - y(tick) >= frame.text {
                last_row = y(tick);
                self.rule(frame.left(), last_row.round(), frame.inner_width(), 1.0);
                self.pen.set_text_align("right");
                self.pen.set_fill_style_str(&self.muted);
                _ = self.pen.fill_text_with_max_width(
                    &label,
                    frame.left() - frame.text / 2.0,
                    last_row,
                    frame.text * 4.4,
                );
            }
        }
        self.pen.set_stroke_style_str(&self.line);
        self.pen.set_line_width(1.0);
        self.pen.stroke_rect(
            frame.left().round() + 0.5,
            rows.min.round() + 0.5,
            frame.inner_width().round(),
            rows.width().round(),
        );
        self.key(lane, rows.min - frame.text);

        self.pen.save();
        self.pen.begin_path();
        self.pen
            .rect(frame.left(), rows.min, frame.inner_width(), rows.width());
        self.pen.clip();
        let mut label_rows = Vec::new();
        for (limit, owner) in limits.iter().rev() {
            let row = y(limit.value);
            let is_free = label_rows
                .iter()
                .all(|other: &f64| (other - row).abs() > frame.text * 1.2);
            if is_free && (rows.min..=rows.max).contains(&row) {
                label_rows.push(row);
                self.name_limit(limit, owner, row, rows);
            }
        }
        for (order, index) in lane.iter().enumerate() {
            self.take_up_pen(*index, order);
            self.trace(&self.chart.series[*index], &y);
        }
        self.pen.restore();
    }

    /// The lane's limits, yellow first. One that is not every line's comes with its line's label.
    fn limits(&self, lane: &[usize]) -> Vec<(Limit, String)> {
        let fields = || lane.iter().map(|index| &self.chart.series[*index].field);
        let mut limits: Vec<(Limit, String)> = Vec::new();
        for field in fields() {
            for limit in field.limits() {
                let is_shared = fields().all(|other| other.limits().contains(limit));
                if limits.iter().all(|(other, _)| other != limit) {
                    limits.push((
                        *limit,
                        if is_shared {
                            String::new()
                        } else {
                            format!("{}: ", field.label())
                        },
                    ));
                }
            }
        }
        limits.sort_by_key(|(limit, _)| limit.severity);
        limits
    }

    /// Shades what lies beyond a limit at the height `row`.
    fn band(&self, limit: &Limit, row: f64, rows: Span) {
        let row = row.clamp(rows.min, rows.max);
        let edge = if limit.is_lower { rows.max } else { rows.min };
        self.pen
            .set_fill_style_str(&css_value(&format!("{}-soft", token(limit))));
        self.pen.fill_rect(
            self.frame.left(),
            row.min(edge),
            self.frame.inner_width(),
            (edge - row).abs(),
        );
    }

    /// Rules a limit and names it, since its colour alone does not.
    fn name_limit(&self, limit: &Limit, owner: &str, row: f64, rows: Span) {
        let (frame, colour) = (self.frame, css_value(token(limit)));
        self.pen.set_fill_style_str(&colour);
        self.pen
            .fill_rect(frame.left(), row.round(), frame.inner_width(), 1.0);
        let (side, shift) = if limit.is_lower {
            ("below", 0.7)
        } else {
            ("above", -0.7)
        };
        let inside = rows.widened(-frame.text * 0.6);
        let beyond = row + shift * frame.text;
        let y = if (inside.min..=inside.max).contains(&beyond) {
            beyond
        } else {
            row - shift * frame.text
        };
        let words = format!("{owner}{} {side} {}", limit.severity, limit.value);
        self.text(&words, frame.left() + frame.text / 2.0, y, "left", &colour);
    }

    fn take_up_pen(&self, series: usize, order: usize) {
        let colour = css_value(&format!("--series-{}", series + 1));
        self.pen.set_stroke_style_str(&colour);
        self.pen.set_fill_style_str(&colour);
        self.pen.set_line_width(1.75);
        _ = self.pen.set_line_dash(
            &DASHES_PX[order % DASHES_PX.len()]
                .iter()
                .copied()
                .map(JsValue::from)
                .collect::<Array>(),
        );
    }

    /// The unit, then a sample of each line with its label. `y` is the lowest row.
    fn key(&self, lane: &[usize], y: f64) {
        let (frame, series) = (self.frame, &self.chart.series);
        self.text(
            series[lane[0]].field.unit(),
            frame.left() - frame.text / 2.0,
            y,
            "right",
            &self.muted,
        );
        let (sample, gap) = (frame.text * 1.6, frame.text * 0.4);
        let rows = frame.key_rows(self.chart, lane);
        let mut x = frame.left();
        self.pen.save();
        self.pen.set_text_align("left");
        for (order, index) in lane.iter().enumerate() {
            let y = y - frame.key_row_height() * (rows - 1).saturating_sub(order) as f64;
            let room = (frame.width - x - sample - gap).max(frame.text);
            self.take_up_pen(*index, order);
            self.pen.begin_path();
            self.pen.move_to(x, y);
            self.pen.line_to(x + sample, y);
            self.pen.stroke();
            let label = self.fitted(&shown(series[*index].field.label()), room);
            _ = self.pen.fill_text(&label, x + sample + gap, y);
            if rows == 1 {
                x += sample + 3.0 * gap + self.width_of(&label);
            }
        }
        self.pen.restore();
    }

    fn fitted(&self, label: &str, room: f64) -> String {
        match self.width_of(label) / room {
            ..=1.0 => label.into(),
            excess => label
                .chars()
                .take((label.chars().count() as f64 / excess - 1.0) as usize)
                .chain(['…'])
                .collect(),
        }
    }

    fn trace(&self, series: &Series, y: &dyn Fn(f64) -> f64) {
        let points = series.within(self.span, 1);
        let is_sparse = points.len() as f64 * SPARSE_PX < self.frame.inner_width();
        if !is_sparse {
            self.pen.set_line_width(1.25);
        }
        let columns = columns(points, |x| self.frame.x(self.span, x));
        self.pen.begin_path();
        let mut previous = None;
        for column in &columns {
            match previous.filter(|_| column.joined) {
                // A state holds until it changes.
                Some(held) if !series.states.is_empty() => self.pen.line_to(column.x, y(held)),
                Some(_) => {}
                None => self.pen.move_to(column.x, y(column.first)),
            }
            self.pen.line_to(column.x, y(column.first));
            if column.range.width() > 0.0 {
                [column.range.min, column.range.max, column.last]
                    .into_iter()
                    .for_each(|value| self.pen.line_to(column.x, y(value)));
            }
            previous = Some(column.last);
        }
        self.pen.stroke();
        self.pen.begin_path();
        for (index, column) in columns.iter().enumerate() {
            let is_alone =
                !column.joined && !columns.get(index + 1).is_some_and(|next| next.joined);
            if is_sparse || is_alone {
                self.pen.move_to(column.x, y(column.last));
                _ = self.pen.arc(
                    column.x,
                    y(column.last),
                    if is_sparse { 2.75 } else { 1.25 },
                    0.0,
                    std::f64::consts::TAU,
                );
            }
        }
        self.pen.fill();
    }
}

fn token(limit: &Limit) -> &'static str {
    match limit.severity {
        Severity::Yellow => "--warn",
        Severity::Red => "--bad",
    }
}

fn shortened(state: &str) -> String {
    match state.chars().count() > MAX_STATE_CHARS {
        true => state
            .chars()
            .take(MAX_STATE_CHARS - 1)
            .chain(['…'])
            .collect(),
        false => state.into(),
    }
}

/// The points that fall on one pixel across.
struct Column {
    x: f64,
    first: f64,
    last: f64,
    range: Span,
    joined: bool,
}

/// However many points there are, this leaves no more than the plot is wide, and loses no peak.
fn columns(points: &[Point], x: impl Fn(f64) -> f64) -> Vec<Column> {
    let mut columns: Vec<Column> = Vec::new();
    for point in points {
        let x = x(point.x).round();
        match columns.last_mut() {
            Some(column) if column.x == x => {
                column.last = point.y;
                column.range = Span {
                    min: column.range.min.min(point.y),
                    max: column.range.max.max(point.y),
                };
            }
            _ => {
                let range = Span {
                    min: point.y,
                    max: point.y,
                };
                columns.push(Column {
                    x,
                    first: point.y,
                    last: point.y,
                    range,
                    joined: point.joined,
                });
            }
        }
    }
    columns
}
