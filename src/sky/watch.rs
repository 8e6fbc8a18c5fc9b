//! Waits for passes, and listens to each from rise to set. It goes on behind the other places.

use beaconscope_station::Timestamp;
use beaconscope_telemetry::sky::{Downlink, Orbit, Pass, Place};
use gloo::timers::callback::Interval;
use gloo::utils::document;

use super::clock::{self, seconds};
use super::forecast::{self, Coming, forecast};
use crate::browser;
use crate::state::listener::{Aim, Course};
use crate::state::log::{Head, Sighting};
use crate::state::sky::{Home, sky};
use crate::state::{Listener, Shared};

/// Listening begins this long before the rise. A hidden tab's timers may fire only once a minute.
const EARLY_S: f64 = 5.0;
const EARLY_WHEN_HIDDEN_S: f64 = 65.0;
/// Unattended, the end of a pass that is shorter than this is not worth tuning for.
const WORTHWHILE_S: f64 = 10.0;
/// The most points in a predicted course. A pass of a quarter of an hour gets one a second.
const COURSE_POINTS: f64 = 900.0;

#[derive(Default)]
pub struct Watch {
    /// Whether it takes one pass after another, and not just one.
    pub is_unattended: bool,
    /// The pass that it began last, until that sets.
    current: Option<Coming>,
    /// The pass that it waits for.
    pub next: Option<Coming>,
    /// The passes that have been begun, and are not to be begun again.
    left: Vec<Coming>,
    timer: Option<Interval>,
}

thread_local! {
    static WATCH: Shared<Watch> = Shared::default();
}

pub fn watch() -> Shared<Watch> {
    WATCH.with(Shared::clone)
}

/// Listens to this pass when it comes, or with `None` to one after another. Call it inside a click.
pub fn begin(listener: &Listener, only: Option<Coming>) {
    let ticking = listener.clone();
    watch().update(|watch| {
        watch.timer = Some(Interval::new(1000, move || tick(&ticking)));
        (watch.is_unattended, watch.next) = (only.is_none(), only.clone());
    });
    match only.filter(|coming| is_due(coming, browser::now())) {
        Some(coming) => listen(listener, coming),
        None => {
            listener.stand_by();
            tick(listener);
        }
    }
}

/// Waits for no more passes. One that is under way is still heard to its end.
pub fn stop_waiting(listener: &Listener) {
    watch().update(|watch| (watch.is_unattended, watch.next) = (false, None));
    listener.stand_down();
}

fn is_due(coming: &Coming, now: Timestamp) -> bool {
    seconds(now, coming.pass.rise)
        < if document().hidden() {
            EARLY_WHEN_HIDDEN_S
        } else {
            EARLY_S
        }
}

fn tick(listener: &Listener) {
    let (now, watch) = (browser::now(), watch());
    if listener.status.read().starting {
        return;
    }
    end_if_over(listener, now);
    forecast::refresh(None);
    let (is_unattended, next) = (watch.read().is_unattended, watch.read().next.clone());
    let next = match is_unattended {
        true => choose(
            &forecast().read().passes,
            &watch.read().left,
            &sky().home,
            now,
        ),
        false => next
            .map(|next| forecast().read().find(&next).unwrap_or(next))
            .filter(|next| now < next.pass.set),
    };
    let status = listener.status.read().clone();
    if !status.standing_by || !is_unattended && next.is_none() {
        if status.standing_by || is_unattended || next.is_some() {
            stop_waiting(listener);
        }
        if watch.read().current.is_none() {
            watch.set(Watch::default());
        }
        return;
    }
    watch.update(|watch| watch.next = next.clone());
    // Unattended, it interrupts no live pass. A pass that was asked for by name comes first.
    if let Some(next) =
        next.filter(|next| is_due(next, now) && !(is_unattended && status.is_live()))
    {
        listen(listener, next);
    }
}

fn end_if_over(listener: &Listener, now: Timestamp) {
    let current = watch().read().current.clone();
    if current.is_none_or(|current| now <= current.pass.set || !current.pass.sets) {
        return;
    }
    watch().update(|watch| watch.current = None);
    // The user may have stopped it, and even begun a pass of their own.
    let stream = listener.status.read().stream.clone();
    let heard = stream.and_then(|(_, id)| listener.log.pass(&id));
    if heard.is_some_and(|heard| heard.live && heard.sighting.is_some()) {
        listener.stop();
    }
}

/// Of the favourites, or with none of all that can be decoded: the highest that is up, or else the first to rise.
fn choose(passes: &[Coming], left: &[Coming], home: &Home, now: Timestamp) -> Option<Coming> {
    let mut wanted = passes.iter().filter(|coming| {
        let is_wanted = || match home.favourites.is_empty() {
            true => coming.satellite.gives().packets,
            false => home.favourites.contains(&coming.pass.norad),
        };
        coming.pass.sets
            && seconds(now, coming.pass.set) > WORTHWHILE_S
            && coming.is_high_enough(home)
            && !left.contains(coming)
            && is_wanted()
    });
    let up = wanted
        .clone()
        .take_while(|coming| seconds(now, coming.pass.rise) < EARLY_S);
    let highest = up.max_by(|a, b| {
        a.pass
            .peak_elevation_deg
            .total_cmp(&b.pass.peak_elevation_deg)
    });
    highest.or_else(|| wanted.next()).cloned()
}

fn listen(listener: &Listener, coming: Coming) {
    let home = sky().home;
    let mut aim = aim(
        &coming.orbit,
        coming.place,
        &coming.pass,
        coming.downlink(&home),
    );
    aim.head.title = format!("{} pass", coming.satellite.name);
    aim.head.satellite = Some(coming.pass.norad);
    watch().update(|watch| {
        watch.left.retain(|left| left.pass.set > browser::now());
        watch.left.push(coming.clone());
        (watch.current, watch.next) = (Some(coming), None);
    });
    listener.listen_for(aim);
}

/// What the receiver needs to follow a pass, and the log to draw it afterwards.
pub fn aim(orbit: &Orbit, place: Place, pass: &Pass, downlink: Option<&Downlink>) -> Aim {
    let frequency_hz = downlink.map(|downlink| downlink.frequency_hz as f64);
    let (from, length_s) = (
        clock::after(pass.rise, -EARLY_S),
        pass.duration_s() + 2.0 * EARLY_S,
    );
    let step_s = (length_s / COURSE_POINTS).max(1.0);
    let course = frequency_hz.map(|frequency_hz| {
        let looks = orbit
            .looks(&place, from, step_s)
            .take((length_s / step_s) as usize + 1);
        Course {
            from,
            step_s,
            shifts_hz: looks.map(|look| look.doppler_hz(frequency_hz)).collect(),
        }
    });
    let sighting = Sighting::new(place, orbit.elements(), frequency_hz);
    Aim {
        head: Head {
            sighting: Some(sighting),
            ..Head::default()
        },
        link: downlink.and_then(Downlink::link),
        frequency_hz,
        course,
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use beaconscope_telemetry::sky::{Catalogue, Elements};

    use super::*;

    #[test]
    fn of_passes_that_overlap_the_highest_wanted_one_is_next() {
        let (place, noon) = (
            "JO62".parse::<Place>().unwrap(),
            "2026-03-01T12:00Z".parse().unwrap(),
        );
        // A low pass, a high one that nothing decodes, a middling one, and a later one.
        let passes = [
            (25544, 0.0, 900.0),
            (5, 60.0, 0.0),
            (39444, 120.0, 400.0),
            (53385, 1800.0, 0.0),
        ];
        let passes = passes.map(|(norad, peak_s, aside_km)| {
            let peak = clock::after(noon, peak_s);
            let elements =
                Elements::invented("", norad, &place.toward(90.0, aside_km), peak, 500.0);
            let orbit = Rc::new(Orbit::new(&elements).unwrap());
            let pass = orbit.passes(&place, peak, peak)[0];
            Coming {
                satellite: Catalogue::builtin().satellite_of(&elements),
                orbit,
                place,
                pass,
            }
        });
        let next = |left: &[Coming], favourites: &[u32], at_s| {
            let home = Home {
                favourites: favourites.into(),
                ..Home::default()
            };
            choose(&passes, left, &home, clock::after(noon, at_s)).map(|coming| coming.pass.norad)
        };
        assert_eq!(next(&[], &[], -900.0), Some(25544));
        assert_eq!(next(&[], &[], 0.0), Some(39444));
        assert_eq!(next(&passes[2..3], &[], 0.0), Some(25544));
        assert_eq!(next(&[], &[53385], 0.0), Some(53385));
        assert_eq!(next(&[], &[25544], 900.0), None);
    }
}
