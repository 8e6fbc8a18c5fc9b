//! A box in a picture, in px.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rect {
    pub(super) left: f64,
    pub(super) right: f64,
    pub(super) top: f64,
    pub(super) bottom: f64,
}

impl Rect {
    pub(super) fn width(self) -> f64 {
        self.right - self.left
    }

    pub(super) fn centre(self) -> f64 {
        self.left.midpoint(self.right)
    }

    /// The height that is `share` of the way down.
    pub(super) fn y(self, share: f64) -> f64 {
        self.top + share * (self.bottom - self.top)
    }

    /// Smaller by `x` at each side and by `y` above and below.
    pub(super) fn inset(self, x: f64, y: f64) -> Self {
        Self {
            left: self.left + x,
            right: self.right - x,
            top: self.top + y,
            bottom: self.bottom - y,
        }
    }

    /// Widened about its centre, if need be, so that it can be seen.
    pub(super) fn at_least(self, width: f64) -> Self {
        self.inset(((self.width() - width) / 2.0).min(0.0), 0.0)
    }

    /// The band between two shares of the way down.
    pub(super) fn band(self, from: f64, to: f64) -> Self {
        Self {
            top: self.y(from),
            bottom: self.y(to),
            ..self
        }
    }
}
