//! The part of a chart in view and the cursor on it, as pointer and keys move them.

use super::axis::Span;
use super::chart::Chart;

/// A shorter drag, as a share of the width, is a click.
const LEAST_DRAG: f64 = 0.02;
/// In seconds or packets.
const NARROWEST: f64 = 2.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct View {
    /// `None` shows everything, and follows new readings.
    pub zoom: Option<Span>,
    /// The moment of the reading under the cursor.
    pub cursor: Option<f64>,
    /// Where a drag began and where it is now, as shares of the width.
    pub drag: Option<(f64, f64)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    /// These carry a share of the width.
    Press(f64),
    Point(f64),
    Release,
    Leave,
    Step {
        forward: bool,
    },
    Jump {
        to_end: bool,
    },
    /// Multiplies the width in view.
    Zoom(f64),
    ShowAll,
}

impl Action {
    pub fn for_key(key: &str) -> Option<Self> {
        Some(match key {
            "ArrowRight" | "ArrowLeft" => Self::Step {
                forward: key == "ArrowRight",
            },
            "Home" | "End" => Self::Jump {
                to_end: key == "End",
            },
            "+" | "=" => Self::Zoom(0.5),
            "-" => Self::Zoom(2.0),
            "Escape" | "0" => Self::ShowAll,
            _ => return None,
        })
    }
}

impl View {
    pub fn span(self, chart: &Chart) -> Span {
        self.zoom.unwrap_or_else(|| chart.span())
    }

    pub fn after(mut self, action: Action, chart: &Chart) -> Self {
        let (span, whole) = (self.span(chart), chart.span());
        match action {
            Action::Press(share) | Action::Point(share) => {
                let from = if matches!(action, Action::Press(_)) {
                    Some(share)
                } else {
                    self.drag.map(|(from, _)| from)
                };
                self.drag = from.map(|from| (from, share));
                self.cursor = chart
                    .snap(span.at(share))
                    .filter(|x| (span.min..=span.max).contains(x));
            }
            Action::Release => {
                if let Some((from, to)) = self
                    .drag
                    .take()
                    .filter(|(from, to)| (from - to).abs() > LEAST_DRAG)
                {
                    self.zoom = around(
                        span.at((from + to) / 2.0),
                        (from - to).abs() * span.width(),
                        whole,
                    );
                    self.cursor = None;
                }
            }
            Action::Leave => (self.cursor, self.drag) = (None, None),
            Action::Step { forward } => {
                let from = self
                    .cursor
                    .unwrap_or(if forward { span.min } else { span.max });
                self.show(chart.step(from, forward).or(self.cursor), span, whole);
            }
            Action::Jump { to_end } => self.show(
                chart.snap(if to_end { whole.max } else { whole.min }),
                span,
                whole,
            ),
            Action::Zoom(factor) => {
                self.zoom = around(
                    self.cursor.unwrap_or(span.at(0.5)),
                    span.width() * factor,
                    whole,
                )
            }
            Action::ShowAll => self.zoom = None,
        }
        self
    }

    /// Moves the cursor, and the view with it if it would leave.
    fn show(&mut self, cursor: Option<f64>, span: Span, whole: Span) {
        self.cursor = cursor;
        if let Some(x) = cursor.filter(|x| !(span.min..=span.max).contains(x)) {
            self.zoom = around(x, span.width(), whole);
        }
    }
}

/// A view of `width` as nearly centred on `middle` as `whole` allows.
fn around(middle: f64, width: f64, whole: Span) -> Option<Span> {
    let width = width.max(NARROWEST);
    let min = (middle - width / 2.0).min(whole.max - width).max(whole.min);
    (width < whole.width()).then_some(Span {
        min,
        max: min + width,
    })
}

#[cfg(test)]
mod tests {
    use super::super::history::History;
    use super::super::history::tests::hear;
    use super::*;

    #[test]
    fn dragging_zooms_and_the_view_follows_the_cursor() {
        let mut history = History::default();
        hear(
            &mut history,
            &[0, 100, 200, 1000].map(|second| (second, "N0CALL>APRS:T#001,100")),
        );
        let chart = Chart::new(
            &history.satellites[0],
            &[history.satellites[0].find("aprs:a1").unwrap()],
        );
        let after = |actions: &[Action]| {
            actions
                .iter()
                .fold(View::default(), |view, action| view.after(*action, &chart))
        };

        assert_eq!(
            after(&[Action::Press(0.1), Action::Release]),
            View {
                cursor: Some(100.0),
                ..View::default()
            }
        );
        let zoom = [Action::Press(0.25), Action::Point(0.0), Action::Release];
        assert_eq!(
            after(&zoom).zoom,
            Some(Span {
                min: -20.0,
                max: 240.0
            })
        );
        let at_end = after(&zoom).after(Action::Jump { to_end: true }, &chart);
        assert_eq!(
            (at_end.cursor, at_end.zoom),
            (
                Some(1000.0),
                Some(Span {
                    min: 760.0,
                    max: 1020.0
                })
            )
        );
        assert_eq!(at_end.after(Action::Zoom(8.0), &chart).zoom, None);
    }
}
