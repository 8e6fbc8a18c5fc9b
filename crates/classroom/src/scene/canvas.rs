//! Shapes and text gathered into SVG, in few elements so that it can be redrawn on every frame.

use std::fmt::Write;

use super::{Ink, Medium, Rect};

/// The width of a character as a share of the type's size, in the widest of the usual faces.
const ADVANCE: f64 = 0.62;
const CORNER_PX: f64 = 4.0;
/// From the middle of a digit down to its baseline, as a share of the type's size.
const MIDDLE_TO_BASELINE: f64 = 0.35;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pen {
    /// A fill of this opacity.
    Fill(f32),
    /// A line of this width and opacity.
    Line(f32, f32),
    Dashed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Type {
    size: f64,
    ink: Ink,
    mono: bool,
    bold: bool,
    anchor: &'static str,
}

impl Type {
    pub(super) fn sans(size: f64, ink: Ink) -> Self {
        Self {
            size,
            ink,
            mono: false,
            bold: false,
            anchor: "middle",
        }
    }

    pub(super) fn mono(size: f64, ink: Ink) -> Self {
        Self {
            mono: true,
            ..Self::sans(size, ink)
        }
    }

    pub(super) fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    pub(super) fn left_aligned(self) -> Self {
        Self {
            anchor: "start",
            ..self
        }
    }

    /// How many characters fit in `width`.
    pub(super) fn room(self, width: f64) -> usize {
        let advance = if self.bold && !self.mono {
            1.1 * ADVANCE
        } else {
            ADVANCE
        };
        (width / (advance * self.size)) as usize
    }

    fn attributes(self, medium: Medium) -> String {
        let family = match (medium, self.mono) {
            (Medium::Screen, true) => "var(--mono)",
            (Medium::Screen, false) => "var(--font)",
            (Medium::Paper, true) => "Consolas, Menlo, monospace",
            (Medium::Paper, false) => "Arial, Helvetica, sans-serif",
        };
        let paint = themed(
            medium,
            &[("fill", &self.ink.css(medium)), ("font-family", family)],
        );
        let weight = if self.bold {
            r#" font-weight="bold""#
        } else {
            ""
        };
        format!(
            r#"{paint} font-size="{:.1}" text-anchor="{}"{weight}"#,
            self.size, self.anchor
        )
    }
}

/// Single characters on one line, each at its own place.
struct GlyphRun {
    face: Type,
    y: f64,
    places: String,
    characters: String,
}

pub(super) struct Canvas {
    pub(super) medium: Medium,
    paths: Vec<(Ink, Pen, String)>,
    glyphs: Vec<GlyphRun>,
    texts: String,
}

impl Canvas {
    pub(super) fn new(medium: Medium) -> Self {
        Self {
            medium,
            paths: Vec::new(),
            glyphs: Vec::new(),
            texts: String::new(),
        }
    }

    /// Adds a command such as `M` or `L`, with its points, to the one path of this ink and pen.
    pub(super) fn trace(&mut self, ink: Ink, pen: Pen, command: char, points: &[(f64, f64)]) {
        let found = self
            .paths
            .iter()
            .position(|path| path.0 == ink && path.1 == pen);
        let index = found.unwrap_or_else(|| {
            self.paths.push((ink, pen, String::new()));
            self.paths.len() - 1
        });
        let path = &mut self.paths[index].2;
        path.push(command);
        for &(x, y) in points {
            push_tenths(path, x);
            push_tenths(path, y);
        }
    }

    /// Straight lines through `points`.
    pub(super) fn line(&mut self, ink: Ink, pen: Pen, points: &[(f64, f64)]) {
        self.trace(ink, pen, 'M', points);
    }

    /// A rectangle, with round corners if it is big enough to show them.
    pub(super) fn rect(&mut self, ink: Ink, pen: Pen, rect: Rect) {
        let Rect {
            left,
            right,
            top,
            bottom,
        } = rect;
        if rect.width() < 3.0 * CORNER_PX {
            self.line(
                ink,
                pen,
                &[(left, top), (right, top), (right, bottom), (left, bottom)],
            );
        } else {
            let r = CORNER_PX.min((bottom - top) / 2.0);
            self.trace(ink, pen, 'M', &[(left + r, top)]);
            for [from, corner, to] in [
                [(right - r, top), (right, top), (right, top + r)],
                [(right, bottom - r), (right, bottom), (right - r, bottom)],
                [(left + r, bottom), (left, bottom), (left, bottom - r)],
                [(left, top + r), (left, top), (left + r, top)],
            ] {
                self.trace(ink, pen, 'L', &[from]);
                self.trace(ink, pen, 'Q', &[corner, to]);
            }
        }
        self.trace(ink, pen, 'Z', &[]);
    }

    /// A filled circle: a line of no length with round ends.
    pub(super) fn dot(&mut self, ink: Ink, diameter: f32, at: (f64, f64)) {
        self.line(ink, Pen::Line(diameter, 1.0), &[at, (at.0 + 0.1, at.1)]);
    }

    /// Text whose middle is at the height `y`.
    pub(super) fn text(&mut self, face: Type, x: f64, y: f64, text: &str) {
        let y = y + MIDDLE_TO_BASELINE * face.size;
        // Slide programs ignore a list of places, so on paper each digit is an element.
        if self.medium == Medium::Screen
            && matches!(text.as_bytes(), [c] if c.is_ascii_alphanumeric())
        {
            return self.glyph(face, x, y, text);
        }
        let attributes = face.attributes(self.medium);
        let _ = write!(
            self.texts,
            r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#,
            escape(text)
        );
    }

    fn glyph(&mut self, face: Type, x: f64, y: f64, character: &str) {
        let found = self
            .glyphs
            .iter()
            .position(|run| run.face == face && run.y == y);
        let index = found.unwrap_or_else(|| {
            self.glyphs.push(GlyphRun {
                face,
                y,
                places: String::new(),
                characters: String::new(),
            });
            self.glyphs.len() - 1
        });
        push_tenths(&mut self.glyphs[index].places, x);
        self.glyphs[index].characters += character;
    }

    /// Writes the first of `choices` that fits across `rect`, if any does.
    pub(super) fn label(&mut self, face: Type, rect: Rect, y: f64, choices: &[&str]) -> bool {
        let room = face.room(rect.width() - 2.0);
        let choice = choices.iter().find(|text| text.chars().count() <= room);
        if let Some(text) = choice {
            self.text(face, rect.centre(), y, text);
        }
        choice.is_some()
    }

    /// Fills, then lines, then text.
    pub(super) fn markup(mut self) -> String {
        let mut svg = String::new();
        self.paths
            .sort_by_cached_key(|(_, pen, _)| u64::from(!matches!(pen, Pen::Fill(_))));
        for (ink, pen, path) in &self.paths {
            let (property, rest) = match pen {
                Pen::Fill(opacity) => ("fill", format!(r#"fill-opacity="{opacity}""#)),
                Pen::Line(width, opacity) => (
                    "stroke",
                    format!(r#"fill="none" stroke-width="{width}" stroke-opacity="{opacity}""#),
                ),
                Pen::Dashed => (
                    "stroke",
                    r#"fill="none" stroke-width="1.2" stroke-dasharray="3 3""#.into(),
                ),
            };
            let paint = themed(self.medium, &[(property, &ink.css(self.medium))]);
            let _ = write!(svg, r#"<path {paint} {rest} d="{path}"/>"#);
        }
        for GlyphRun {
            face,
            y,
            places,
            characters,
        } in &self.glyphs
        {
            let (places, attributes) = (places.trim_end(), face.attributes(self.medium));
            let _ = write!(
                svg,
                r#"<text x="{places}" y="{y:.1}" {attributes}>{characters}</text>"#
            );
        }
        svg + &self.texts
    }
}

/// The page's tokens work only in a style. Slide programs read attributes best.
pub(super) fn themed(medium: Medium, properties: &[(&str, &str)]) -> String {
    let written = properties.iter().map(|(name, value)| match medium {
        Medium::Screen => format!("{name}:{value};"),
        Medium::Paper => format!(r#"{name}="{value}" "#),
    });
    let written: String = written.collect();
    match medium {
        Medium::Screen => format!(r#"style="{written}""#),
        Medium::Paper => written.trim_end().into(),
    }
}

/// A whole picture. On the page it fills its box, and its meaning is given in words beside it.
pub(super) fn document(medium: Medium, width: f64, height: f64, body: &str) -> String {
    let particular = match medium {
        Medium::Screen => r#"aria-hidden="true""#.into(),
        Medium::Paper => {
            format!(r#"xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}""#)
        }
    };
    format!(
        r#"<svg {particular} viewBox="0 0 {width:.1} {height:.1}" stroke-linecap="round" stroke-linejoin="round">{body}</svg>"#
    )
}

/// Several times faster than formatting a float, and a frame has thousands.
fn push_tenths(text: &mut String, number: f64) {
    let tenths = (number * 10.0).round() as i32;
    let (sign, size) = (if tenths < 0 { "-" } else { "" }, tenths.unsigned_abs());
    let _ = write!(text, "{sign}{}.{} ", size / 10, size % 10);
}

/// A frame's text stays text. XML allows no control characters at all.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}
