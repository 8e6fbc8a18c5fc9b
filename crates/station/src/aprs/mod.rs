//! The APRS stations in a log: where they were, how they were heard, and their messages.
//!
//! ```
//! use beaconscope_station::{aprs::Stations, read_text, telemetry::Library};
//!
//! let library = Library::new();
//! let log = read_text("N0CALL>CQ,RS0ISS*:=4903.50N/07201.75W-", &library)?;
//! let mut stations = Stations::default();
//! stations.add(&log.records[0], &library);
//! let station = stations.get("N0CALL").unwrap();
//! assert_eq!(station.place().unwrap().locator(), "FN39xb");
//! assert_eq!(station.routes[0].0.to_string(), "via ISS");
//! # Ok::<(), beaconscope_station::Error>(())
//! ```

mod export;
mod messages;
mod route;
mod symbol;

use std::collections::BTreeMap;

pub use messages::{Answer, Message};
pub use route::{Route, echo, is_aprs};
pub use symbol::Symbol;

use crate::ax25::FrameView;
use crate::telemetry::sky::{Basis, Place};
use crate::telemetry::{Decoded, Library};
use crate::text::printable;
use crate::{Record, Timestamp};
use messages::Messages;

const FORMAT: &str = "aprs";
const METRES_PER_FOOT: f64 = 0.3048;

/// Everyone who has sent APRS, or any packet through a satellite.
#[derive(Clone, Debug, Default)]
pub struct Stations {
    list: Vec<Station>,
    /// Each one's place in `list`, by its [`id`](Station::id).
    by_id: BTreeMap<String, usize>,
    messages: Messages,
    packets: u64,
}

/// A station, or an object whose place a station reports. Its texts are safe to print.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Station {
    /// Its callsign, or an object's name.
    pub name: String,
    /// Who reported it, if it is an object.
    pub owner: Option<String>,
    /// Whether it is an object that has been withdrawn.
    pub is_withdrawn: bool,
    /// Its latest symbol.
    pub symbol: Option<Symbol>,
    /// Its latest comment or status.
    pub comment: String,
    /// Where it has been, oldest first.
    pub track: Vec<Fix>,
    /// Each way by which it was heard, with the number of packets.
    pub routes: Vec<(Route, u32)>,
    /// When it was first heard, if its packets are dated.
    pub first: Option<Timestamp>,
    /// When it was last heard.
    pub last: Option<Timestamp>,
    /// The number of its last packet among all that were added. It orders undated stations.
    pub last_packet: u64,
    /// The NORAD number of the satellite that it is, or that last repeated it.
    pub satellite: Option<u32>,
    /// Whether any of its packets was simulated.
    pub simulated: bool,
}

/// A position report.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fix {
    /// Where.
    pub place: Place,
    /// When it was heard.
    pub time: Option<Timestamp>,
    /// Its height above the sea.
    pub altitude_m: Option<f64>,
}

impl Stations {
    /// Takes in a record, if it is a station's. Dated records may come in any order.
    pub fn add(&mut self, record: &Record, library: &Library) {
        let Some(frame) = route::trusted_frame(record) else {
            return;
        };
        let description = record.describe(library);
        let report = (description.telemetry.iter()).find(|read| read.format == FORMAT);
        let relay = route::relay(&description.sender);
        let (Some(source), true) = (&description.source, report.is_some() || relay.is_some())
        else {
            return;
        };
        // Inside a third-party packet, the sender is another than the frame's.
        let name = report.map_or(source.clone(), |report| printable(&report.satellite));
        let gateway = report.and_then(|report| text(report, "relayed_by"));
        let route = Route::of(&FrameView::new(frame), relay, gateway);
        let sender = &description.sender;
        let in_orbit = sender
            .satellite()
            .filter(|_| matches!(sender.basis(), Some(Basis::Callsign | Basis::Repeater)));
        self.packets += 1;

        let object = report.and_then(|report| text(report, "object"));
        let subjects = [
            Some((name.clone(), None)),
            object.clone().map(|object| (object, Some(name.clone()))),
        ];
        for (subject, owner) in subjects.into_iter().flatten() {
            let is_described = owner.is_some() == object.is_some();
            let packets = self.packets;
            let station = self.entry(subject, owner);
            let is_latest = station.hear(record, &route, packets);
            station.satellite = in_orbit
                .map(|one| one.norad)
                .filter(|_| is_latest)
                .or(station.satellite);
            match report {
                Some(report) if is_described => station.describe(report, record.time, is_latest),
                None if is_latest => station.comment.clone_from(&description.text),
                _ => {}
            }
        }
        if let Some(report) = report {
            self.messages.add(name, report, record.time, self.packets);
        }
    }

    fn entry(&mut self, name: String, owner: Option<String>) -> &mut Station {
        let station = Station {
            name,
            owner,
            ..Station::default()
        };
        let place = *self.by_id.entry(station.id()).or_insert(self.list.len());
        if place == self.list.len() {
            self.list.push(station);
        }
        &mut self.list[place]
    }

    /// All of them, in the order in which they were first added.
    pub fn all(&self) -> &[Station] {
        &self.list
    }

    /// The one with this [`id`](Station::id).
    pub fn get(&self, id: &str) -> Option<&Station> {
        self.list.get(*self.by_id.get(id)?)
    }

    /// The messages and bulletins, oldest first, each once and with its answer.
    pub fn messages(&self) -> Vec<Message> {
        self.messages.paired()
    }
}

impl Station {
    /// What tells it from the others: its name, after a `;` if it is an object.
    pub fn id(&self) -> String {
        format!("{}{}", self.owner.as_ref().map_or("", |_| ";"), self.name)
    }

    /// Where it was last, unless it is withdrawn.
    pub fn place(&self) -> Option<Place> {
        Some(self.track.last().filter(|_| !self.is_withdrawn)?.place)
    }

    /// How often it was heard.
    pub fn packets(&self) -> u32 {
        self.routes.iter().map(|(_, packets)| packets).sum()
    }

    /// Its routes in words, such as `direct, via ISS`.
    pub fn routes_text(&self) -> String {
        let routes: Vec<_> = self
            .routes
            .iter()
            .map(|(route, _)| route.to_string())
            .collect();
        routes.join(", ")
    }

    /// Counts a packet, and says whether it is the latest.
    fn hear(&mut self, record: &Record, route: &Route, number: u64) -> bool {
        match self.routes.iter_mut().find(|(known, _)| known == route) {
            Some((_, packets)) => *packets += 1,
            None => self.routes.push((route.clone(), 1)),
        }
        self.simulated |= record.simulated;
        self.last_packet = number;
        self.first = self.first.into_iter().chain(record.time).min();
        self.last = self.last.max(record.time);
        record.time.is_none() || record.time == self.last
    }

    fn describe(&mut self, report: &Decoded, time: Option<Timestamp>, is_latest: bool) {
        let number = |name| report.field(name)?.number();
        // A tracker with no fix sends zeros.
        let degrees = number("latitude")
            .zip(number("longitude"))
            .filter(|degrees| *degrees != (0.0, 0.0));
        if let Some(place) = degrees.and_then(|(north, east)| Place::new(north, east).ok()) {
            let altitude_m = number("altitude").map(|feet| feet * METRES_PER_FOOT);
            self.add_fix(Fix {
                place,
                time,
                altitude_m,
            });
        }
        let symbol = report
            .field("symbol")
            .and_then(|symbol| Symbol::read(&symbol.value.to_string()));
        self.symbol = if is_latest {
            symbol.or(self.symbol)
        } else {
            self.symbol.or(symbol)
        };
        let comment = text(report, "comment").or_else(|| text(report, "status"));
        if let Some(comment) = comment.filter(|_| is_latest || self.comment.is_empty()) {
            self.comment = comment;
        }
        if let Some(alive) = report.field("alive").filter(|_| is_latest) {
            self.is_withdrawn = alive.value == false.into();
        }
    }

    /// A station that stays where it is keeps one fix there, the latest.
    fn add_fix(&mut self, fix: Fix) {
        let at = match fix.time {
            Some(_) => self.track.partition_point(|known| known.time <= fix.time),
            None => self.track.len(),
        };
        let is_same = |known: &Fix| known.place == fix.place;
        match at
            .checked_sub(1)
            .filter(|before| is_same(&self.track[*before]))
        {
            Some(before) => {
                self.track[before] = Fix {
                    time: fix.time.or(self.track[before].time),
                    ..fix
                }
            }
            None if self.track.get(at).is_some_and(is_same) => {}
            None => self.track.insert(at, fix),
        }
    }
}

fn text(report: &Decoded, name: &str) -> Option<String> {
    Some(printable(report.field(name)?.value.to_string().trim()))
}
