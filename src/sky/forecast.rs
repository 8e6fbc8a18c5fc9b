//! The next two days' passes of every satellite, computed in slices between the page's other work.

use std::rc::Rc;
use std::sync::Arc;

use beaconscope_station::Timestamp;
use beaconscope_telemetry::sky::{Catalogue, Downlink, Orbit, Orbits, Pass, Place, Satellite};
use yew::platform::spawn_local;

use super::clock;
use crate::browser::{self, Pacer};
use crate::state::Shared;
use crate::state::sky::{Home, sky};

const SPAN_S: f64 = 48.0 * 3600.0;
/// After this long the forecast is made again, so that it still reaches two days ahead.
const KEPT_S: f64 = 1800.0;
const DEFAULT_MIN_ELEVATION_DEG: u8 = 10;

/// A pass that has not ended.
#[derive(Clone)]
pub struct Coming {
    pub satellite: Arc<Satellite>,
    pub orbit: Rc<Orbit>,
    pub place: Place,
    pub pass: Pass,
}

/// The same pass, even when newer elements have moved it a little.
impl PartialEq for Coming {
    fn eq(&self, other: &Self) -> bool {
        self.pass.norad == other.pass.norad
            && self.pass.rise <= other.pass.set
            && other.pass.rise <= self.pass.set
    }
}

impl Coming {
    /// The downlink that the user last chose for this satellite, or else the first that can be decoded.
    pub fn downlink(&self, home: &Home) -> Option<&Downlink> {
        let downlinks = &self.satellite.downlinks;
        let chosen = home
            .downlinks
            .iter()
            .find(|(norad, _)| *norad == self.pass.norad);
        let chosen =
            chosen.and_then(|(_, chosen)| downlinks.iter().find(|downlink| *downlink == chosen));
        chosen
            .or(downlinks.iter().find(|downlink| downlink.link().is_some()))
            .or(downlinks.first())
    }

    pub fn is_high_enough(&self, home: &Home) -> bool {
        self.pass.peak_elevation_deg >= min_elevation_deg(home).into()
    }
}

pub fn min_elevation_deg(home: &Home) -> u8 {
    home.min_elevation_deg.unwrap_or(DEFAULT_MIN_ELEVATION_DEG)
}

#[derive(Clone)]
struct Basis {
    place: Place,
    orbits: Rc<Orbits>,
    catalogue: Catalogue,
    from: Timestamp,
}

#[derive(Default)]
pub struct Forecast {
    /// By their rise.
    pub passes: Rc<Vec<Coming>>,
    pub is_busy: bool,
    /// How many satellites their elements have as decayed.
    pub fallen: usize,
    basis: Option<Basis>,
}

thread_local! {
    static FORECAST: Shared<Forecast> = Shared::default();
}

pub fn forecast() -> Shared<Forecast> {
    FORECAST.with(Shared::clone)
}

impl Forecast {
    /// The present form of a pass that was kept from an earlier forecast.
    pub fn find(&self, coming: &Coming) -> Option<Coming> {
        self.passes.iter().find(|other| *other == coming).cloned()
    }
}

/// Begins a new forecast if what the last was made from has changed. `None` keeps its catalogue.
pub fn refresh(catalogue: Option<&Catalogue>) {
    let (sky, forecast, from) = (sky(), forecast(), browser::now());
    let old = forecast.read().basis.clone();
    let catalogue = catalogue
        .or(old.as_ref().map(|old| &old.catalogue))
        .cloned();
    let (Some(place), Some(catalogue)) = (sky.place(), catalogue) else {
        if old.is_some() {
            forecast.set(Forecast::default());
        }
        return;
    };
    let is_current = old.is_some_and(|old| {
        old.place == place
            && Rc::ptr_eq(&old.orbits, &sky.orbits)
            && old.catalogue == catalogue
            && (0.0..KEPT_S).contains(&clock::seconds(old.from, from))
    });
    if !is_current {
        let basis = Basis {
            place,
            orbits: sky.orbits,
            catalogue,
            from,
        };
        forecast
            .update(|forecast| (forecast.basis, forecast.is_busy) = (Some(basis.clone()), true));
        spawn_local(compute(basis, forecast.revision()));
    }
}

async fn compute(
    Basis {
        place,
        orbits,
        catalogue,
        from,
    }: Basis,
    revision: u64,
) {
    browser::mark("forecast-start");
    let (mut passes, mut fallen, mut pacer) = (Vec::new(), 0, Pacer::default());
    for elements in orbits.iter() {
        if pacer.breathe().await && forecast().revision() != revision {
            return;
        }
        let Some(orbit) = Orbit::new(elements).filter(|orbit| orbit.sub_point(from).is_some())
        else {
            fallen += 1;
            continue;
        };
        let (satellite, orbit) = (catalogue.satellite_of(elements), Rc::new(orbit));
        for pass in orbit.passes(&place, from, clock::after(from, SPAN_S + KEPT_S)) {
            passes.push(Coming {
                satellite: satellite.clone(),
                orbit: orbit.clone(),
                place,
                pass,
            });
        }
    }
    passes.sort_by_key(|coming| coming.pass.rise);
    if forecast().revision() == revision {
        forecast().update(|forecast| {
            (forecast.passes, forecast.fallen, forecast.is_busy) = (Rc::new(passes), fallen, false)
        });
        browser::mark("forecast-end");
    }
}
