//! The layers drawn on their shared axis, as SVG for the page, for print and for slides.

mod bit_rows;
mod canvas;
mod extras;
mod frame_rows;
mod highlight;
mod ink;
mod rect;
mod signal_rows;

pub use extras::{eye_diagram, overview, slide};
pub use ink::{Ink, Medium};

use canvas::{Canvas, Pen, Type, document};
use rect::Rect;

use crate::{Layer, Lens, Span, Spot, Trace, Viewport};

/// Below this width the layers have short names and no hints.
const WIDE_PX: f64 = 620.0;
const WIDE_GUTTER_PX: f64 = 150.0;
const NARROW_GUTTER_PX: f64 = 46.0;
const RULER_PX: f64 = 18.0;
const ROW_GAP_PX: f64 = 8.0;
/// The room above the bytes for the lines that reverse their bits.
const CROSSING_PX: f64 = 24.0;
/// How far past the plot's edges a cut cell is drawn, so that its corners are out of sight.
const BLEED_PX: f64 = 8.0;
/// How far from a narrow cell a finger or the mouse may be and still point at it.
const REACH_PX: f64 = 8.0;

/// A view of a transmission, laid out at some width.
pub struct Scene<'a> {
    trace: &'a Trace,
    lens: &'a Lens,
    view: Viewport,
    width: f64,
    height: f64,
    rows: Vec<(Layer, Rect)>,
}

/// The width that the axis gets in a scene `width` px wide.
pub fn plot_width(width: f64) -> f64 {
    let gutter = if width < WIDE_PX {
        NARROW_GUTTER_PX
    } else {
        WIDE_GUTTER_PX
    };
    (width - gutter).max(1.0)
}

/// How far across the axis `x` is, in a scene `width` px wide.
pub fn plot_fraction(width: f64, x: f64) -> f64 {
    1.0 - (width - x) / plot_width(width)
}

fn row_height(layer: Layer, rows: usize) -> f64 {
    match layer {
        Layer::Sound | Layer::Soft if rows <= 3 => 84.0,
        Layer::Sound | Layer::Soft => 56.0,
        Layer::Tones | Layer::Levels | Layer::Data => 36.0,
        Layer::Scrambler | Layer::Air => 30.0,
        Layer::Bytes => 44.0,
        Layer::Fields | Layer::Values => 38.0,
    }
}

impl<'a> Scene<'a> {
    /// Lays out the layers that `lens` shows.
    pub fn new(trace: &'a Trace, lens: &'a Lens, view: Viewport, width: f64) -> Self {
        let mut bottom = RULER_PX - ROW_GAP_PX / 2.0;
        let layers = trace.layers_in(lens);
        let has_crossing = layers.contains(&Layer::Data);
        let place = |layer| {
            let gap = if layer == Layer::Bytes && has_crossing {
                CROSSING_PX
            } else {
                ROW_GAP_PX
            };
            let top = bottom + gap;
            bottom = top + row_height(layer, layers.len());
            let (left, right) = (width - plot_width(width), width);
            (
                layer,
                Rect {
                    left,
                    right,
                    top,
                    bottom,
                },
            )
        };
        let rows = layers.iter().copied().map(place).collect();
        Self {
            trace,
            lens,
            view,
            width,
            height: bottom + ROW_GAP_PX / 2.0,
            rows,
        }
    }

    /// The layers as an SVG element.
    pub fn layers(&self, medium: Medium) -> String {
        document(medium, self.width, self.height, &self.body(medium))
    }

    /// What `spot` lights in each layer, as an SVG element to lay over [`Scene::layers`].
    pub fn highlight(&self, spot: Spot) -> String {
        let lights = self.lights(spot, Medium::Screen);
        document(Medium::Screen, self.width, self.height, &lights)
    }

    /// The cell at a point of the picture.
    pub fn spot_at(&self, x: f64, y: f64) -> Option<Spot> {
        let fraction = plot_fraction(self.width, x);
        let distance = |row: &Rect| (row.top - y).max(y - row.bottom);
        let &(layer, _) = self
            .rows
            .iter()
            .min_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1)))?;
        let at = (self.view.position(fraction) as usize).min(self.trace.length() - 1);
        let spot = self.trace.nearest(layer, at)?;
        let span = self.trace.span(spot);
        let reach = self.x(span.start as f64) - REACH_PX..=self.x(span.end as f64) + REACH_PX;
        ((0.0..=1.0).contains(&fraction) && reach.contains(&x)).then_some(spot)
    }

    fn body(&self, medium: Medium) -> String {
        let (mut margin, mut plot) = (Canvas::new(medium), Canvas::new(medium));
        self.ruler(&mut plot);
        for &(layer, row) in &self.rows {
            self.caption(&mut margin, layer, row);
            match layer {
                Layer::Sound => self.sound(&mut plot, row),
                Layer::Soft => self.soft(&mut plot, row),
                Layer::Tones => self.tones(&mut plot, row),
                Layer::Scrambler => self.scrambler(&mut plot, row),
                Layer::Levels => self.levels(&mut plot, row),
                Layer::Air => self.air(&mut plot, row),
                Layer::Data => self.data(&mut plot, row),
                Layer::Bytes => self.bytes(&mut plot, row),
                Layer::Fields => self.fields(&mut plot, row),
                Layer::Values => self.values(&mut plot, row),
            }
            self.blanks(&mut plot, layer, row);
        }
        margin.markup() + &self.clipped("layers", &plot.markup())
    }

    fn clipped(&self, name: &str, markup: &str) -> String {
        let (width, height) = (plot_width(self.width), self.height);
        let left = self.width - width;
        // Pictures on one page share an id only if they share the shape too.
        let id = format!("{name}-{width:.0}-{height:.0}");
        format!(
            r#"<clipPath id="{id}"><rect x="{left:.1}" width="{width:.1}" height="{height:.1}"/></clipPath><g clip-path="url(#{id})">{markup}</g>"#
        )
    }

    fn caption(&self, canvas: &mut Canvas, layer: Layer, row: Rect) {
        let (caption, middle) = (self.trace.caption(layer), row.y(0.5));
        if self.width < WIDE_PX {
            return canvas.text(
                Type::sans(10.5, Ink::MUTED).left_aligned(),
                0.0,
                middle,
                caption.short,
            );
        }
        canvas.text(
            Type::sans(13.0, Ink::TEXT).bold().left_aligned(),
            0.0,
            middle - 7.0,
            caption.title,
        );
        canvas.text(
            Type::sans(11.0, Ink::MUTED).left_aligned(),
            0.0,
            middle + 8.0,
            caption.hint,
        );
    }

    fn ruler(&self, canvas: &mut Canvas) {
        let length = self.trace.length();
        let ms_per_bit = 1000.0 * self.trace.sound().duration_s(&(0..length)) / length as f64;
        let least_ms = 80.0 / self.px_per_bit() * ms_per_bit;
        let power = least_ms.log10().floor();
        let steps = [1.0, 2.0, 5.0, 10.0].map(|step| step * 10f64.powf(power));
        let step_ms = steps
            .into_iter()
            .find(|&step| step >= least_ms)
            .unwrap_or(least_ms);
        let decimals = (-step_ms.log10().floor()).max(0.0) as usize;
        let tick = |fraction| self.view.position(fraction) * ms_per_bit / step_ms;
        for tick in tick(0.0).ceil() as usize..=tick(1.0) as usize {
            let ms = tick as f64 * step_ms;
            let x = self.x(ms / ms_per_bit);
            canvas.line(
                Ink::MUTED,
                Pen::Line(1.0, 0.6),
                &[(x, 4.0), (x, RULER_PX - 2.0)],
            );
            if x + 60.0 < self.width {
                let face = Type::sans(10.0, Ink::MUTED).left_aligned();
                canvas.text(face, x + 4.0, 9.0, &format!("{ms:.decimals$} ms"));
            }
        }
    }

    fn blanks(&self, canvas: &mut Canvas, layer: Layer, row: Rect) {
        for (_, span) in self
            .in_view(layer)
            .filter(|(_, span)| self.lens.covers(layer, span))
        {
            let cell = self.cell(row, &span).inset(1.5, 0.5).at_least(1.0);
            canvas.rect(Ink::MUTED, Pen::Dashed, cell);
            if canvas.medium == Medium::Screen {
                canvas.label(
                    Type::sans(14.0, Ink::MUTED).bold(),
                    self.visible(cell),
                    row.y(0.5),
                    &["?"],
                );
            }
        }
    }

    fn in_view(&self, layer: Layer) -> impl Iterator<Item = (usize, Span)> {
        let cells = self.trace.cells(layer, &self.view.span());
        cells.map(move |index| (index, self.trace.span(Spot::new(layer, index))))
    }

    /// The cells of `layer` that are in view and not covered.
    fn cells(&self, layer: Layer) -> impl Iterator<Item = (usize, Span)> {
        self.in_view(layer)
            .filter(move |(_, span)| !self.lens.covers(layer, span))
    }

    fn row(&self, layer: Layer) -> Option<Rect> {
        self.rows.iter().find(|row| row.0 == layer).map(|row| row.1)
    }

    fn px_per_bit(&self) -> f64 {
        plot_width(self.width) / self.view.bits()
    }

    fn x(&self, position: f64) -> f64 {
        self.width - plot_width(self.width) * (1.0 - self.view.fraction(position))
    }

    /// The part of `row` that `span` takes, cut off a little beyond the plot.
    fn cell(&self, row: Rect, span: &Span) -> Rect {
        let edge = |at: usize| {
            self.x(at as f64)
                .clamp(row.left - BLEED_PX, row.right + BLEED_PX)
        };
        Rect {
            left: edge(span.start),
            right: edge(span.end),
            ..row
        }
    }

    /// The part of `cell` that can be seen, which is where its label goes.
    fn visible(&self, cell: Rect) -> Rect {
        Rect {
            left: cell.left.max(self.width - plot_width(self.width)),
            right: cell.right.min(self.width),
            ..cell
        }
    }
}
