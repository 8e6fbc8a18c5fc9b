//! Pictures other than the layers: the overview strip, the eye diagram, and a slide.

use super::canvas::{Canvas, Pen, Type, document};

use super::{Ink, Medium, Rect, Scene, plot_width};
use crate::signal::POINTS_PER_BIT;
use crate::{Layer, Session, Span, Trace, explain};

const OVERVIEW_HEIGHT_PX: f64 = 28.0;
const EYE_PX: (f64, f64) = (340.0, 190.0);
/// The value at the top of the eye diagram, which few lines of a frame that decodes reach.
const EYE_LIMIT: f64 = 2.2;
/// More lines than this only thicken the picture.
const MOST_EYE_LINES: usize = 400;
/// Lines in one path do not add up where they cross, so they are spread over several.
const EYE_PATHS: usize = 12;
const SLIDE_WIDTH_PX: f64 = 1280.0;
const SLIDE_MARGIN_PX: f64 = 24.0;
const SLIDE_LINE_PX: f64 = 24.0;

/// The whole transmission in one strip, with the view and the selection marked on it.
pub fn overview(session: &Session, width: f64) -> String {
    let (trace, view) = (session.trace(), session.view());
    let (left, length) = (width - plot_width(width), trace.length() as f64);
    let stretch = |from: f64, to: f64| Rect {
        left: left + (width - left) * from / length,
        right: left + (width - left) * to / length,
        top: 4.0,
        bottom: OVERVIEW_HEIGHT_PX - 4.0,
    };
    let cell = |span: &Span| stretch(span.start as f64, span.end as f64);
    let mut canvas = Canvas::new(Medium::Screen);
    let (name, size) = if left > 100.0 {
        ("Whole frame", 11.0)
    } else {
        ("Frame", 10.5)
    };
    let middle = OVERVIEW_HEIGHT_PX / 2.0;
    canvas.text(
        Type::sans(size, Ink::MUTED).left_aligned(),
        0.0,
        middle,
        name,
    );
    canvas.rect(Ink::MUTED, Pen::Fill(0.05), stretch(0.0, length));
    for part in &trace.parts {
        let (ink, cell) = (
            Ink::of_part(part.kind),
            cell(&part.span).inset(0.5, 0.0).at_least(1.0),
        );
        canvas.rect(ink, Pen::Fill(0.2), cell);
        if session.lens().layers.contains(&Layer::Fields) {
            canvas.label(Type::sans(10.0, ink), cell, middle, &[&part.kind.name()]);
        }
    }
    for at in (0..trace.length()).filter(|&at| trace.is_bit_wrong(at)) {
        canvas.rect(Ink::BAD, Pen::Fill(1.0), cell(&(at..at + 1)).at_least(2.0));
    }
    for &at in trace.signal.soft.iter().flat_map(|soft| &soft.repaired) {
        canvas.rect(Ink::WARN, Pen::Fill(1.0), cell(&(at..at + 1)).at_least(2.0));
    }
    canvas.rect(
        Ink::ACCENT,
        Pen::Fill(1.0),
        cell(&session.selected_span()).band(0.85, 1.0).at_least(3.0),
    );
    let window = stretch(view.start(), view.start() + view.bits());
    canvas.rect(
        Ink::TEXT,
        Pen::Line(1.5, 0.9),
        window.inset(0.8, -2.5).at_least(4.0),
    );
    document(Medium::Screen, width, OVERVIEW_HEIGHT_PX, &canvas.markup())
}

/// The demodulator's output round every sampling instant, laid on top of each other, with the
/// line of the bit at `lit` picked out. None if nothing was demodulated.
pub fn eye_diagram(trace: &Trace, lit: usize) -> Option<String> {
    let curve = &trace.signal.soft.as_ref()?.curve;
    let (width, height) = EYE_PX;
    let plot = Rect {
        left: 24.0,
        right: width,
        top: 0.0,
        bottom: height - 18.0,
    };
    let y = |value: f64| plot.y(0.5 - 0.5 * (value / EYE_LIMIT).clamp(-0.99, 0.99));
    let line = |bit: usize| -> Option<Vec<(f64, f64)>> {
        let first = (bit * POINTS_PER_BIT).checked_sub(POINTS_PER_BIT / 2)?;
        let points = curve
            .get(first..=first + 2 * POINTS_PER_BIT)?
            .iter()
            .enumerate();
        let step = plot.width() / (2 * POINTS_PER_BIT) as f64;
        Some(
            points
                .map(|(index, &value)| (plot.left + step * index as f64, y(value.into())))
                .collect(),
        )
    };

    let mut axes = Canvas::new(Medium::Screen);
    axes.rect(Ink::MUTED, Pen::Fill(0.05), plot);
    axes.line(
        Ink::MUTED,
        Pen::Line(1.0, 0.6),
        &[(plot.left, y(0.0)), (plot.right, y(0.0))],
    );
    axes.line(
        Ink::MUTED,
        Pen::Dashed,
        &[(plot.centre(), plot.top), (plot.centre(), plot.bottom)],
    );
    let face = Type::sans(10.5, Ink::MUTED);
    for (value, name) in [(1.0, "+1"), (0.0, "0"), (-1.0, "−1")] {
        axes.text(face, 10.0, y(value), name);
    }
    axes.text(face, plot.centre(), height - 7.0, "sampling instant");
    let mut svg = axes.markup();

    let stride = trace.length().div_ceil(MOST_EYE_LINES);
    for sheet in 0..EYE_PATHS {
        let mut canvas = Canvas::new(Medium::Screen);
        for points in (sheet * stride..trace.length())
            .step_by(EYE_PATHS * stride)
            .filter_map(line)
        {
            canvas.line(Ink::ACCENT, Pen::Line(0.8, 0.22), &points);
        }
        svg += &canvas.markup();
    }
    let mut chosen = Canvas::new(Medium::Screen);
    if let Some(points) = line(lit) {
        chosen.line(Ink::TEXT, Pen::Line(2.0, 1.0), &points);
        chosen.dot(Ink::TEXT, 7.0, points[POINTS_PER_BIT]);
    }
    Some(document(
        Medium::Screen,
        width,
        height,
        &(svg + &chosen.markup()),
    ))
}

/// What is in view, with the selection and its sentence, as an SVG file.
pub fn slide(session: &Session) -> String {
    let inner = SLIDE_WIDTH_PX - 2.0 * SLIDE_MARGIN_PX;
    let scene = Scene::new(session.trace(), session.lens(), session.view(), inner);
    let said = explain(session.trace(), session.selected(), session.lens());

    let mut caption = Canvas::new(Medium::Paper);
    let face = Type::sans(17.0, Ink::TEXT).left_aligned();
    let mut y = scene.height + SLIDE_LINE_PX;
    caption.text(face.bold(), 0.0, y, &said.title);
    for line in wrapped(&said.text, face.room(inner)) {
        y += SLIDE_LINE_PX;
        caption.text(face, 0.0, y, &line);
    }
    let height = y + 2.5 * SLIDE_MARGIN_PX;
    let body = format!(
        r#"<rect width="{SLIDE_WIDTH_PX}" height="{height:.1}" fill="{}"/><g transform="translate({SLIDE_MARGIN_PX} {SLIDE_MARGIN_PX})">{}{}{}</g>"#,
        Ink::SURFACE.css(Medium::Paper),
        scene.body(Medium::Paper),
        scene.lights(session.selected(), Medium::Paper),
        caption.markup()
    );
    document(Medium::Paper, SLIDE_WIDTH_PX, height, &body)
}

fn wrapped(text: &str, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < most => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}
