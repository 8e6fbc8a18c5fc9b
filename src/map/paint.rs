//! Paints a scene on a canvas.

use std::f64::consts::TAU;

use beaconscope_telemetry::sky::Place;
use js_sys::Array;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, Path2d};

use super::projection::{Point, View, degrees, project_degrees};
use super::scene::{Craft, Pin, Scene};
use super::symbols::SPACECRAFT;
use super::world::{UNITS, World};
use crate::browser::css_value;

pub const PIN_RADIUS_PX: f64 = 12.0;
/// With more stations than this in view, each is a dot.
const MOST_SYMBOLS: usize = 250;
const DOT_PX: f64 = 3.0;
/// From this many pixels across the world, the fine coastlines are drawn.
const FINE_SCALE: f64 = 4000.0;
/// The widths of Maidenhead's subsquares, squares and fields, each with the length of its name.
const GRIDS: [(f64, usize); 3] = [(1.0 / 12.0, 6), (2.0, 4), (20.0, 2)];
const LEAST_GRID_PX: f64 = 70.0;
/// About how much of the map its buttons and its caption cover.
const BUTTONS_PX: [f64; 2] = [52.0, 148.0];
const CAPTION_PX: [f64; 2] = [200.0, 28.0];
const TEXT_PX: f64 = 12.0;

/// The design tokens, read once for each theme.
pub struct Colours {
    sea: String,
    land: String,
    coast: String,
    grid: String,
    surface: String,
    text: String,
    muted: String,
    direct: String,
    relayed: String,
    craft: String,
    font: String,
}

impl Colours {
    pub fn read() -> Self {
        Self {
            sea: css_value("--map-sea"),
            land: css_value("--map-land"),
            coast: css_value("--map-coast"),
            grid: css_value("--map-grid"),
            surface: css_value("--surface"),
            text: css_value("--text"),
            muted: css_value("--muted"),
            direct: css_value("--series-2"),
            relayed: css_value("--accent"),
            craft: css_value("--series-3"),
            font: css_value("--font"),
        }
    }

    fn of(&self, pin: &Pin) -> &str {
        if pin.by_satellite {
            &self.relayed
        } else {
            &self.direct
        }
    }
}

struct Painter<'a> {
    pen: CanvasRenderingContext2d,
    view: View,
    colours: &'a Colours,
    /// Device pixels for each CSS pixel.
    density: f64,
    /// The boxes that a label must keep out of: left, top, right and bottom.
    taken: Vec<[f64; 4]>,
}

pub fn paint(
    canvas: &HtmlCanvasElement,
    view: View,
    scene: &Scene,
    world: Option<&World>,
    colours: &Colours,
) -> Option<()> {
    let density = gloo::utils::window().device_pixel_ratio();
    let [width, height] = view.size.map(|pixels| (pixels * density).round() as u32);
    if (canvas.width(), canvas.height()) != (width, height) {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    let mut painter = Painter {
        pen: canvas.get_context("2d").ok()??.unchecked_into(),
        view,
        colours,
        density,
        taken: vec![
            [
                view.size[0] - BUTTONS_PX[0],
                0.0,
                view.size[0],
                BUTTONS_PX[1],
            ],
            [
                0.0,
                view.size[1] - CAPTION_PX[1],
                CAPTION_PX[0],
                view.size[1],
            ],
        ],
    };
    painter.ground(world);
    painter.grid();
    if let Some(craft) = &scene.craft {
        painter.orbit(craft);
    }
    painter.stations(scene);
    Some(())
}

impl Painter<'_> {
    /// From here on, a unit is `scale` pixels and the origin is at this pixel.
    fn frame(&self, scale: f64, [x, y]: [f64; 2]) {
        let (scale, density) = (scale * self.density, self.density);
        let _ = self
            .pen
            .set_transform(scale, 0.0, 0.0, scale, x * density, y * density);
    }

    fn stroke_with(&self, colour: &str, width: f64, dashes: &[f64]) {
        self.pen.set_stroke_style_str(colour);
        self.pen.set_line_width(width);
        let _ = self.pen.set_line_dash(
            &dashes
                .iter()
                .map(|length| JsValue::from(*length))
                .collect::<Array>(),
        );
    }

    fn ground(&self, world: Option<&World>) {
        let (pen, view) = (&self.pen, self.view);
        self.frame(1.0, [0.0; 2]);
        pen.set_fill_style_str(&self.colours.sea);
        pen.fill_rect(0.0, 0.0, view.size[0] + 1.0, view.size[1] + 1.0);
        pen.set_line_join("round");
        pen.set_line_cap("round");
        pen.set_text_baseline("middle");
        pen.set_fill_style_str(&self.colours.land);
        // Browsers draw a line of less than one device pixel much faster than a wider one.
        self.stroke_with(
            &self.colours.coast,
            0.95 / self.density * UNITS / view.scale,
            &[],
        );
        let shapes = world.map_or(&[][..], |world| {
            &world.0[usize::from(view.scale > FINE_SCALE)]
        });
        for shape in shapes {
            for turns in view.copies(shape.bounds) {
                self.frame(view.scale / UNITS, view.pixel([turns, 0.0]));
                if shape.is_land {
                    pen.fill_with_path_2d(&shape.path);
                }
                pen.stroke_with_path(&shape.path);
            }
        }
        self.frame(1.0, [0.0; 2]);
    }

    /// The finest Maidenhead grid that leaves room for its names.
    fn grid(&self) {
        let (pen, view) = (&self.pen, self.view);
        let is_roomy =
            |(width_deg, _): &(f64, usize)| width_deg / 360.0 * view.scale > LEAST_GRID_PX;
        let named = GRIDS.into_iter().find(is_roomy);
        let (width_deg, letters) = named.unwrap_or((GRIDS[2].0, 0));
        let ((north, west), (south, east)) = (
            degrees(view.point_at([0.0; 2])),
            degrees(view.point_at(view.size)),
        );
        let lines = |from: f64, to: f64, step: f64| {
            ((from / step).floor() as i32..=(to / step).ceil() as i32)
                .map(move |line| f64::from(line) * step)
        };
        let pixel = |north, east| view.pixel(project_degrees(north, east));
        let (meridians, parallels) = (
            lines(west, east, width_deg),
            lines(south, north, width_deg / 2.0),
        );
        pen.set_fill_style_str(&self.colours.grid);
        meridians
            .clone()
            .for_each(|east| pen.fill_rect(pixel(0.0, east)[0].round(), 0.0, 1.0, view.size[1]));
        parallels
            .clone()
            .for_each(|north| pen.fill_rect(0.0, pixel(north, 0.0)[1].round(), view.size[0], 1.0));
        pen.set_font(&format!("{}px {}", TEXT_PX - 2.0, self.colours.font));
        pen.set_fill_style_str(&self.colours.coast);
        for north in parallels.filter(|_| letters > 0) {
            for east in meridians.clone() {
                let inside = Place::new(
                    north - width_deg / 4.0,
                    (east + width_deg / 2.0 + 180.0).rem_euclid(360.0) - 180.0,
                );
                let ([x, y], name) = (pixel(north, east), inside.map(|place| place.locator()));
                let _ = name.map(|name| pen.fill_text(&name[..letters], x + 4.0, y + 9.0));
            }
        }
    }

    /// Makes the pen's path of each copy of `line` that is in view.
    fn trace(&self, line: &[Point]) {
        let grow = |[west, north, east, south]: [f64; 4], [x, y]: &Point| {
            [west.min(*x), north.min(*y), east.max(*x), south.max(*y)]
        };
        self.pen.begin_path();
        let Some(&[x, y]) = line.first() else { return };
        for turns in self.view.copies(line.iter().fold([x, y, x, y], grow)) {
            for (index, [x, y]) in line.iter().enumerate() {
                let [x, y] = self.view.pixel([x + turns, *y]);
                if index == 0 {
                    self.pen.move_to(x, y)
                } else {
                    self.pen.line_to(x, y)
                }
            }
        }
    }

    fn orbit(&self, craft: &Craft) {
        let (pen, colour) = (&self.pen, &self.colours.craft);
        self.trace(&craft.footprint);
        pen.set_fill_style_str(colour);
        pen.set_global_alpha(0.07);
        pen.fill();
        pen.set_global_alpha(0.7);
        self.trace(craft.footprint_edge());
        self.stroke_with(colour, 1.0, &[]);
        pen.stroke();
        for (track, dashes) in [(&craft.behind, &[][..]), (&craft.ahead, &[5.0, 6.0])] {
            self.trace(track);
            self.stroke_with(colour, 1.5, dashes);
            pen.stroke();
        }
        pen.set_global_alpha(1.0);
    }

    fn stations(&mut self, scene: &Scene) {
        let (view, colours, chosen) = (self.view, self.colours, scene.chosen_pin());
        let mut in_view: Vec<_> = (scene.pins.iter())
            .filter_map(|pin| Some((pin, view.visible(pin.at)?)))
            .collect();
        let is_crowded = in_view.len() > MOST_SYMBOLS;
        let movers = scene
            .pins
            .iter()
            .rev()
            .filter(|pin| !pin.track.is_empty() && !is_crowded);
        let in_reach =
            movers.filter(|pin| pin.track.iter().any(|point| view.visible(*point).is_some()));
        for (pin, width) in in_reach
            .take(MOST_SYMBOLS)
            .map(|pin| (pin, 1.5))
            .chain(chosen.map(|pin| (pin, 3.0)))
        {
            self.trace(&pin.track);
            self.stroke_with(colours.of(pin), width, &[]);
            self.pen.stroke();
        }
        if is_crowded {
            self.dots(&std::mem::take(&mut in_view));
        }
        let home = scene.home.and_then(|home| view.visible(home));
        if let Some(at) = home {
            self.home(at);
        }
        let chosen = chosen.and_then(|pin| Some((pin, view.visible(pin.at)?)));
        for (pin, at) in &in_view {
            self.badge(*at, pin.drawing, colours.of(pin), pin.by_satellite);
        }
        let craft = scene
            .craft
            .as_ref()
            .and_then(|craft| Some((&craft.name, view.visible(craft.at)?)));
        if let Some((_, at)) = craft {
            self.badge(at, SPACECRAFT, &colours.craft, true);
        }
        if let Some((pin, at)) = chosen {
            self.disc(at, PIN_RADIUS_PX + 5.0, &colours.surface, &colours.text);
            self.badge(at, pin.drawing, colours.of(pin), pin.by_satellite);
        }

        self.pen
            .set_font(&format!("600 {TEXT_PX}px {}", colours.font));
        let named = |(pin, at): (&Pin, [f64; 2])| {
            (
                pin.overlay.map_or(pin.name().into(), |overlay| {
                    format!("{} ({overlay})", pin.name())
                }),
                at,
            )
        };
        let first = chosen
            .map(named)
            .into_iter()
            .chain(craft.map(|(name, at)| (name.clone(), at)));
        for (name, at) in first.chain(home.map(|at| ("You".into(), at))) {
            self.label(&name, at, &colours.text, true);
        }
        let others = in_view
            .into_iter()
            .rev()
            .filter(|(pin, _)| Some(&pin.id) != scene.chosen.as_ref());
        for (name, at) in others.map(named) {
            self.label(&name, at, &colours.muted, false);
        }
    }

    /// One dot serves all the stations that it covers. The dots keep to the map as it moves.
    fn dots(&self, pins: &[(&Pin, [f64; 2])]) {
        let [columns, rows] = self.view.size.map(|pixels| (pixels / DOT_PX) as usize + 2);
        let shift = self
            .view
            .pixel([0.0; 2])
            .map(|origin| origin.rem_euclid(DOT_PX).round() - DOT_PX);
        let mut cells = vec![0u8; columns * rows];
        for (pin, [x, y]) in pins {
            let (column, row) = (
                ((x - shift[0]) / DOT_PX) as usize,
                ((y - shift[1]) / DOT_PX) as usize,
            );
            if let Some(cell) = cells.get_mut(row * columns + column) {
                *cell |= 1 + u8::from(pin.by_satellite);
            }
        }
        // One picture with a pixel for each cell costs far less than thousands of rectangles.
        let inks = [&self.colours.direct, &self.colours.relayed].map(|colour| {
            let [_, red, green, blue] = u32::from_str_radix(colour.trim_start_matches('#'), 16)
                .unwrap_or(0)
                .to_be_bytes();
            [red, green, blue, 0xff]
        });
        let mut pixels = vec![[0; 4]; cells.len()];
        for (pixel, cell) in pixels.iter_mut().zip(cells).filter(|(_, cell)| *cell > 0) {
            *pixel = inks[usize::from(cell > 1)];
        }
        let Some(layer) = layer(pixels.as_flattened(), columns as u32) else {
            return;
        };
        let (width, height) = (columns as f64 * DOT_PX, rows as f64 * DOT_PX);
        self.pen.set_image_smoothing_enabled(false);
        let _ = self.pen.draw_image_with_html_canvas_element_and_dw_and_dh(
            &layer, shift[0], shift[1], width, height,
        );
    }

    fn disc(&self, [x, y]: [f64; 2], radius: f64, fill: &str, edge: &str) {
        self.pen.begin_path();
        let _ = self.pen.arc(x, y, radius, 0.0, TAU);
        self.pen.set_fill_style_str(fill);
        self.pen.fill();
        self.stroke_with(edge, 1.5, &[]);
        self.pen.stroke();
    }

    /// A symbol on a disc, which is solid for what came through a satellite.
    fn badge(&mut self, [x, y]: [f64; 2], drawing: &str, colour: &str, is_solid: bool) {
        const SCALE: f64 = 0.7;
        let surface = &*self.colours.surface;
        let (fill, ink) = if is_solid {
            (colour, surface)
        } else {
            (surface, colour)
        };
        self.disc([x, y], PIN_RADIUS_PX, fill, ink);
        self.frame(SCALE, [x - 12.0 * SCALE, y - 12.0 * SCALE]);
        self.pen.set_line_width(2.0);
        let _ = Path2d::new_with_path_string(drawing).map(|path| self.pen.stroke_with_path(&path));
        self.frame(1.0, [0.0; 2]);
        self.taken.push([
            x - PIN_RADIUS_PX,
            y - PIN_RADIUS_PX,
            x + PIN_RADIUS_PX,
            y + PIN_RADIUS_PX,
        ]);
    }

    fn home(&mut self, [x, y]: [f64; 2]) {
        let (text, reach) = (&self.colours.text, PIN_RADIUS_PX + 4.0);
        self.pen.set_fill_style_str(text);
        self.pen.fill_rect(x - reach, y - 0.75, 2.0 * reach, 1.5);
        self.pen.fill_rect(x - 0.75, y - reach, 1.5, 2.0 * reach);
        self.disc([x, y], 6.0, &self.colours.surface, text);
        self.taken.push([x - 8.0, y - 8.0, x + 8.0, y + 8.0]);
    }

    /// Writes a name on the first side of a pin that has room. One that `must` be there is written anyway.
    fn label(&mut self, name: &str, [x, y]: [f64; 2], colour: &str, must: bool) {
        let (name, gap) = (
            crate::ui::text(name),
            PIN_RADIUS_PX + if must { 8.0 } else { 4.0 },
        );
        let (width, half) = (
            self.pen
                .measure_text(&name)
                .map_or(0.0, |text| text.width()),
            TEXT_PX * 0.6,
        );
        let starts = [
            [x + gap, y],
            [x - gap - width, y],
            [x - width / 2.0, y + gap + half],
            [x - width / 2.0, y - gap - half],
        ];
        let boxes = starts.map(|[x, y]| [x, y - half, x + width, y + half]);
        let is_free = |[left, top, right, bottom]: &[f64; 4]| {
            let overlaps = |other: &[f64; 4]| {
                *left < other[2] && other[0] < *right && *top < other[3] && other[1] < *bottom
            };
            *left >= 0.0 && *right <= self.view.size[0] && !self.taken.iter().any(overlaps)
        };
        let Some(place) = boxes.into_iter().find(is_free).or(must.then_some(boxes[0])) else {
            return;
        };
        self.stroke_with(&self.colours.surface, 3.0, &[]);
        self.pen.set_fill_style_str(colour);
        let _ = self.pen.stroke_text(&name, place[0], place[1] + half);
        let _ = self.pen.fill_text(&name, place[0], place[1] + half);
        self.taken.push(place);
    }
}

/// A canvas, off the page, that holds these pixels.
fn layer(rgba: &[u8], width: u32) -> Option<HtmlCanvasElement> {
    thread_local!(static LAYER: Option<HtmlCanvasElement> = gloo::utils::document().create_element("canvas").ok().map(JsCast::unchecked_into));
    let layer = LAYER.with(Clone::clone)?;
    let image =
        web_sys::ImageData::new_with_u8_clamped_array(wasm_bindgen::Clamped(rgba), width).ok()?;
    layer.set_width(width);
    layer.set_height(image.height());
    let pen: CanvasRenderingContext2d = layer.get_context("2d").ok()??.unchecked_into();
    pen.put_image_data(&image, 0.0, 0.0).ok()?;
    Some(layer)
}
