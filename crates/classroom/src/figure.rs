//! Small SVG figures. Their colours come from the page's `figure-` classes, and their text is never a user's.

use std::fmt::Write;

/// Every figure is this wide, so that its text is legible on a phone.
pub(crate) const WIDTH: f64 = 400.0;

pub(crate) struct Figure(String);

/// A rectangle in a figure, and the values at its edges.
pub(crate) struct Axes {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
    pub x: (f64, f64),
    pub y: (f64, f64),
}

impl Axes {
    pub fn at(&self, x: f64, y: f64) -> (f64, f64) {
        let share =
            |value: f64, (low, high): (f64, f64)| ((value - low) / (high - low)).clamp(0.0, 1.0);
        (
            self.left + self.width * share(x, self.x),
            self.top + self.height * (1.0 - share(y, self.y)),
        )
    }
}

impl Figure {
    pub fn new(height: f64, description: &str) -> Self {
        Self(format!(
            r#"<svg class="figure" viewBox="0 0 {WIDTH} {height:.0}" role="img" aria-label="{description}">"#
        ))
    }

    pub fn line(&mut self, class: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        let points: String = points
            .into_iter()
            .map(|(x, y)| format!("{x:.1},{y:.1} "))
            .collect();
        _ = write!(
            self.0,
            r#"<polyline class="figure-{class}" points="{points}"/>"#
        );
    }

    pub fn circle(&mut self, class: &str, (x, y): (f64, f64), radius: f64) {
        _ = write!(
            self.0,
            r#"<circle class="figure-{class}" cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"/>"#
        );
    }

    pub fn rect(&mut self, class: &str, (x, y): (f64, f64), (width, height): (f64, f64)) {
        _ = write!(
            self.0,
            r#"<rect class="figure-{class}" x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}"/>"#
        );
    }

    pub fn cross(&mut self, (x, y): (f64, f64), reach: f64) {
        for slope in [reach, -reach] {
            self.line("wrong", [(x - reach, y - slope), (x + reach, y + slope)]);
        }
    }

    /// `anchor` is `start`, `middle` or `end`.
    pub fn text(&mut self, anchor: &str, (x, y): (f64, f64), text: &str) {
        _ = write!(
            self.0,
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#
        );
    }

    /// Rules `axes` at each of `ticks` up its side, and labels them.
    pub fn rule(&mut self, axes: &Axes, ticks: &[f64], unit: &str) {
        for tick in ticks {
            let (x, y) = axes.at(axes.x.0, *tick);
            self.line("grid", [(x, y), (x + axes.width, y)]);
            self.text(
                "end",
                (x - 4.0, y),
                &format!("{tick}{unit}").replace('-', "−"),
            );
        }
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>"
    }
}
