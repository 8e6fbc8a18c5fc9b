//! The user's place and callsign, and the satellites' orbits. They are kept in this browser.

mod overhead;
mod saved;

use std::rc::Rc;

use beaconscope_station::Timestamp;
use beaconscope_telemetry::sky::{Merged, Orbit, Orbits, Place};
pub(super) use overhead::overhead;
pub use saved::Home;
use saved::SavedOrbits;
use serde_json::Value;
use yew::prelude::*;

use super::stored::Stored;
use super::{Shared, upload, use_watch};

/// The keys of a backup's settings.
const HOME: &str = "home";
const ORBITS: &str = "orbits";
const SENT: &str = "sent";

/// What was known when it was taken. Cloning and comparing it are cheap.
#[derive(Clone, Default)]
pub struct Sky {
    pub home: Rc<Home>,
    pub orbits: Rc<Orbits>,
    /// Why something could not be read or stored.
    pub problem: Option<Rc<str>>,
}

impl PartialEq for Sky {
    fn eq(&self, other: &Self) -> bool {
        self.home == other.home
            && Rc::ptr_eq(&self.orbits, &other.orbits)
            && self.problem == other.problem
    }
}

thread_local! {
    static SKY: Shared<Sky> = load();
}

fn load() -> Shared<Sky> {
    let (home, orbits) = (Home::load(), SavedOrbits::load());
    let problem = home.as_ref().err().or(orbits.as_ref().err());
    let problem = problem.map(|problem| problem.as_str().into());
    Home::follow_other_tabs(|home| shared().update(|sky| sky.home = Rc::new(home)));
    SavedOrbits::follow_other_tabs(|saved| {
        shared().update(|sky| sky.orbits = Rc::new(saved.read()))
    });
    Shared::new(Sky {
        home: Rc::new(home.unwrap_or_default()),
        orbits: Rc::new(orbits.unwrap_or_default().read()),
        problem,
    })
}

fn shared() -> Shared<Sky> {
    SKY.with(Shared::clone)
}

pub fn sky() -> Sky {
    shared().read().clone()
}

/// As [`sky`], and draws the component again after a change.
#[hook]
pub fn use_sky() -> Sky {
    use_watch(&shared());
    sky()
}

/// The user's callsign in capitals. It is empty until they give one.
pub fn callsign() -> String {
    sky().home.callsign.trim().to_uppercase()
}

pub fn change_home(change: impl FnOnce(&mut Home)) {
    shared().update(|sky| {
        change(Rc::make_mut(&mut sky.home));
        sky.problem = sky.home.store().err().map(Rc::from);
    });
}

/// Keeps those of `offered` that are newer than the ones at hand.
pub fn add_orbits(offered: &Orbits) -> Merged {
    shared().update(|sky| {
        let mut orbits = Orbits::clone(&sky.orbits);
        let merged = orbits.merge(offered.iter().cloned());
        if merged.added + merged.updated > 0 {
            sky.problem = SavedOrbits::of(&orbits).store().err().map(Rc::from);
            sky.orbits = Rc::new(orbits);
        }
        merged
    })
}

/// The way out when elements with a wrong epoch keep all others from being taken.
pub fn forget_orbits() {
    shared().update(|sky| {
        sky.problem = SavedOrbits::default().store().err().map(Rc::from);
        sky.orbits = Rc::default();
    });
}

impl Sky {
    pub fn place(&self) -> Option<Place> {
        self.home.place
    }

    /// A satellite's orbit, if its elements are near enough to `time` to be trusted.
    pub fn orbit_at(&self, norad: u32, time: Timestamp) -> Option<Orbit> {
        Orbit::new(
            self.orbits
                .get(norad)
                .filter(|elements| !elements.is_stale(time))?,
        )
    }
}

/// Adds the place, the callsign, the orbits and the list of packets sent to a backup's settings.
pub fn back_up(settings: &mut Value) {
    let sky = sky();
    if *sky.home != Home::default() {
        settings[HOME] = sky.home.to_json();
    }
    if let Some(sent) = upload::text() {
        settings[SENT] = sent.into();
    }
    if !sky.orbits.is_empty() {
        settings[ORBITS] = SavedOrbits::of(&sky.orbits).to_json();
    }
}

/// Takes from a backup's settings what this browser lacks. The backup may be another station's.
pub fn restore(settings: &Value) -> Result<(), String> {
    if let Some(sent) = settings[SENT].as_str() {
        upload::remember(upload::parse(sent)?)?;
    }
    if let Some(saved) = settings.get(ORBITS) {
        add_orbits(&SavedOrbits::from_json(&saved.to_string())?.read());
    }
    if let Some(saved) = settings.get(HOME) {
        let saved = Home::from_json(&saved.to_string())?;
        change_home(|home| home.fill_from(saved));
    }
    Ok(())
}
