//! The Mercator projection, and the part of it that is on show.

use std::f64::consts::{PI, TAU};

use beaconscope_telemetry::sky::Place;

/// On the map, x runs east and y south, each from 0 to 1 across the world. x may go round again.
pub type Point = [f64; 2];

/// Where the square map ends.
const MAX_LATITUDE_DEG: f64 = 85.051;
const EQUATOR_KM: f64 = 40_075.0;
/// About 10 m to a pixel. APRS gives positions to 18 m.
const MAX_SCALE: f64 = 4e6;
/// A lone station is shown with a country around it.
const MAX_FITTED_SCALE: f64 = 12_000.0;
const MARGIN_PX: f64 = 56.0;

pub fn project(place: &Place) -> Point {
    project_degrees(place.latitude_deg(), place.longitude_deg())
}

pub fn project_degrees(latitude_deg: f64, longitude_deg: f64) -> Point {
    let latitude = latitude_deg
        .clamp(-MAX_LATITUDE_DEG, MAX_LATITUDE_DEG)
        .to_radians();
    [
        longitude_deg / 360.0 + 0.5,
        0.5 - latitude.tan().asinh() / TAU,
    ]
}

/// Latitude and longitude. The longitude goes on past the date line.
pub fn degrees([x, y]: Point) -> (f64, f64) {
    ((PI - TAU * y).sinh().atan().to_degrees(), (x - 0.5) * 360.0)
}

/// Places as a line that takes the short way round between each two.
pub fn unbroken(places: impl IntoIterator<Item = Place>) -> Vec<Point> {
    let mut line = Vec::<Point>::new();
    for [x, y] in places.into_iter().map(|place| project(&place)) {
        line.push([line.last().map_or(x, |last| x - (x - last[0]).round()), y]);
    }
    line
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub centre: Point,
    /// Pixels across the whole world.
    pub scale: f64,
    /// In CSS pixels.
    pub size: [f64; 2],
}

impl View {
    /// The closest view of all `points`, which may lie on both sides of the date line.
    pub fn fitting(points: &[Point], size: [f64; 2]) -> Self {
        let span = |along: &dyn Fn(&Point) -> f64| {
            let (low, high) = (points.iter().map(along))
                .fold((f64::MAX, f64::MIN), |(low, high), at| {
                    (low.min(at), high.max(at))
                });
            if low <= high {
                (low.midpoint(high), high - low)
            } else {
                (0.5, 1.0)
            }
        };
        let (plain, turned) = (
            span(&|point| point[0].rem_euclid(1.0)),
            span(&|point| (point[0] + 0.5).rem_euclid(1.0) + 0.5),
        );
        let (x, y) = (
            if turned.1 < 0.8 * plain.1 {
                turned
            } else {
                plain
            },
            span(&|point| point[1]),
        );
        let room = size.map(|pixels| (pixels - 2.0 * MARGIN_PX).max(1.0));
        let scale = (room[0] / x.1).min(room[1] / y.1).min(MAX_FITTED_SCALE);
        Self {
            centre: [x.0, y.0],
            scale,
            size,
        }
        .confined()
    }

    /// Keeps the world from being narrower than the view, and its ends from leaving the view's.
    pub fn confined(mut self) -> Self {
        self.scale = self.scale.min(MAX_SCALE).max(self.size[0]).max(1.0);
        let half = (self.size[1] / self.scale / 2.0).min(0.5);
        self.centre = [
            self.centre[0].rem_euclid(1.0),
            self.centre[1].clamp(half, 1.0 - half),
        ];
        self
    }

    pub fn panned(mut self, by_px: [f64; 2]) -> Self {
        self.centre = [0, 1].map(|axis| self.centre[axis] - by_px[axis] / self.scale);
        self.confined()
    }

    /// Zooms, and keeps what is at `anchor_px` there.
    pub fn zoomed(self, factor: f64, anchor_px: [f64; 2]) -> Self {
        let (anchor, zoomed) = (
            self.point_at(anchor_px),
            Self {
                scale: self.scale * factor,
                ..self
            }
            .confined(),
        );
        let centre = [0, 1]
            .map(|axis| anchor[axis] - (anchor_px[axis] - self.size[axis] / 2.0) / zoomed.scale);
        Self { centre, ..zoomed }.confined()
    }

    pub fn point_at(&self, pixel: [f64; 2]) -> Point {
        [0, 1].map(|axis| self.centre[axis] + (pixel[axis] - self.size[axis] / 2.0) / self.scale)
    }

    pub fn pixel(&self, [x, y]: Point) -> [f64; 2] {
        [
            (x - self.centre[0]) * self.scale + self.size[0] / 2.0,
            (y - self.centre[1]) * self.scale + self.size[1] / 2.0,
        ]
    }

    /// The pixel of the copy of `point` that is nearest the centre, if it is in view.
    pub fn visible(&self, [x, y]: Point) -> Option<[f64; 2]> {
        let [x, y] = self.pixel([x - (x - self.centre[0]).round(), y]);
        (x >= 0.0 && x <= self.size[0] && y >= 0.0 && y <= self.size[1]).then_some([x, y])
    }

    /// How many worlds to the east the copies of a box lie that are in view.
    pub fn copies(
        &self,
        [west, north, east, south]: [f64; 4],
    ) -> impl Iterator<Item = f64> + use<> {
        let ([left, top], [right, bottom]) = (self.point_at([0.0; 2]), self.point_at(self.size));
        let turns = (left - east).ceil() as i32..=(right - west).floor() as i32;
        turns
            .map(f64::from)
            .filter(move |_| north <= bottom && south >= top)
    }

    /// Such as `JO62qm, 240 km across`.
    pub fn caption(&self) -> String {
        let (north, east) = degrees(self.centre);
        let across_km = EQUATOR_KM * north.to_radians().cos() * self.size[0] / self.scale;
        let locator = Place::new(north, east).map(|place| place.locator());
        format!(
            "{}, {} km across",
            locator.unwrap_or_default(),
            crate::words::grouped(across_km.round() as usize)
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: [f64; 2] = [800.0, 600.0];

    #[test]
    fn it_is_the_mercator_of_web_maps() {
        // Berlin lies in tile 550, 335 at zoom 10.
        assert_eq!(
            project_degrees(52.52, 13.405).map(|at| (at * 1024.0) as u32),
            [550, 335]
        );
        assert!((degrees(project_degrees(-33.9, 18.4)).0 + 33.9).abs() < 1e-9);
    }

    #[test]
    fn stations_across_the_date_line_are_shown_together() {
        let points = [
            project_degrees(-18.0, 178.0),
            project_degrees(-14.0, -172.0),
        ];
        let view = View::fitting(&points, SIZE);
        assert!(view.scale > 10_000.0 && points.iter().all(|point| view.visible(*point).is_some()));
        assert_eq!(View::fitting(&[], SIZE).scale, 800.0);
    }

    #[test]
    fn zooming_keeps_the_anchor_in_its_place() {
        let view = View::fitting(&[project_degrees(40.0, -3.0)], SIZE);
        let [x, y] = view
            .zoomed(3.0, [100.0, 50.0])
            .pixel(view.point_at([100.0, 50.0]));
        assert!((x - 100.0).hypot(y - 50.0) < 1e-6);
    }
}
