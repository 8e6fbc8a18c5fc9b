//! What the map shows, already projected, so that painting it again costs little.

use std::rc::Rc;

use beaconscope_station::Timestamp;
use beaconscope_station::aprs::{Route, Station, Stations};
use beaconscope_telemetry::sky::Orbit;
use jiff::SignedDuration;

use super::projection::{Point, project, unbroken};
use super::symbols;

/// The most points of a track that are drawn. A longer one is thinned evenly.
const TRACK_POINTS: usize = 500;
const FOOTPRINT_POINTS: u32 = 120;
const ORBIT_POINTS: u32 = 180;

#[derive(Clone, Default)]
pub struct Scene {
    pub pins: Rc<Vec<Pin>>,
    /// The chosen station's id.
    pub chosen: Option<String>,
    pub home: Option<Point>,
    pub craft: Option<Rc<Craft>>,
}

impl PartialEq for Scene {
    fn eq(&self, other: &Self) -> bool {
        let craft = |scene: &Self| scene.craft.as_ref().map(Rc::as_ptr);
        Rc::ptr_eq(&self.pins, &other.pins)
            && (&self.chosen, self.home, craft(self)) == (&other.chosen, other.home, craft(other))
    }
}

impl Scene {
    pub fn chosen_pin(&self) -> Option<&Pin> {
        let chosen = self.chosen.as_ref()?;
        self.pins.iter().find(|pin| pin.id == *chosen)
    }

    /// What "Show all" keeps in view.
    pub fn points(&self) -> Vec<Point> {
        let stations = self
            .pins
            .iter()
            .flat_map(|pin| pin.track.iter().chain([&pin.at]));
        let craft = self.craft.as_ref().filter(|craft| craft.is_heard);
        stations
            .copied()
            .chain(self.home)
            .chain(
                craft
                    .into_iter()
                    .flat_map(|craft| craft.footprint.iter().copied()),
            )
            .collect()
    }
}

pub struct Pin {
    pub id: String,
    pub at: Point,
    pub drawing: &'static str,
    pub overlay: Option<char>,
    pub by_satellite: bool,
    /// Empty if it has not moved.
    pub track: Vec<Point>,
}

impl Pin {
    pub fn name(&self) -> &str {
        self.id.strip_prefix(';').unwrap_or(&self.id)
    }
}

pub fn by_satellite(station: &Station) -> bool {
    (station.routes.iter()).any(|(route, _)| matches!(route, Route::Satellite(_)))
}

pub fn pins(stations: &Stations) -> Vec<Pin> {
    let pin = |station: &Station| {
        let fixes = if station.track.len() > 1 {
            &station.track[..]
        } else {
            &[]
        };
        let thinned = fixes.iter().rev().step_by(fixes.len() / TRACK_POINTS + 1);
        Some(Pin {
            at: project(&station.place()?),
            id: station.id(),
            drawing: symbols::drawing(station.symbol),
            overlay: station.symbol.and_then(|symbol| symbol.overlay()),
            by_satellite: by_satellite(station),
            track: unbroken(thinned.map(|fix| fix.place)),
        })
    };
    stations.all().iter().filter_map(pin).collect()
}

/// A satellite at one moment.
pub struct Craft {
    pub name: String,
    pub time: Timestamp,
    /// Whether that is when it was heard, and not simply now.
    pub is_heard: bool,
    pub at: Point,
    pub footprint: Vec<Point>,
    /// Half an orbit behind it, and half an orbit ahead.
    pub behind: Vec<Point>,
    pub ahead: Vec<Point>,
}

impl Craft {
    /// The footprint without the corners that close it round a pole.
    pub fn footprint_edge(&self) -> &[Point] {
        &self.footprint[..=FOOTPRINT_POINTS as usize]
    }

    pub fn new(name: String, orbit: &Orbit, time: Timestamp, is_heard: bool) -> Option<Self> {
        let below = orbit.sub_point(time)?;
        let half = SignedDuration::from_secs(orbit.elements().period_s() as i64 / 2);
        let track = |to| unbroken(orbit.ground_track(time, to, ORBIT_POINTS / 2));
        let mut edge = below.footprint(FOOTPRINT_POINTS);
        edge.extend(edge.first().copied());
        let mut footprint = unbroken(edge);
        // An edge that goes once round the world has a pole inside it.
        let (first, last) = (footprint.first()?[0], footprint.last()?[0]);
        if (first - last).abs() > 0.5 {
            let pole = if below.place.latitude_deg() > 0.0 {
                0.0
            } else {
                1.0
            };
            footprint.extend([[last, pole], [first, pole]]);
        }
        Some(Self {
            name,
            time,
            is_heard,
            at: project(&below.place),
            footprint,
            behind: track(time.checked_sub(half).ok()?),
            ahead: track(time.checked_add(half).ok()?),
        })
    }
}
