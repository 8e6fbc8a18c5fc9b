//! A pass of the log against its orbit: where in the sky its packets came from, and their latest values.

use std::sync::Arc;

use beaconscope_station::{Record, Timestamp};
use beaconscope_telemetry::sky::{self as orbits, Basis, Look, Orbit, Place, Satellite};
use beaconscope_telemetry::{Decoded, Field, Library};
use yew::prelude::*;

use super::upload::Upload;
use super::{PassProps, clock, plot};
use crate::route::{self, Route};
use crate::state::log::View;
use crate::state::sky::{Sky, use_sky};
use crate::state::{Pass, use_formats, use_listener, use_log, use_status};
use crate::ui::{Badge, Button, Icon, Readout, Tone, text};
use crate::words::{self, count};

const BAND_DEG: f64 = 10.0;
const BANDS: usize = 9;
const MOST_VALUES: usize = 6;
/// Values are sought among this many of the latest packets.
const RECENT: usize = 20;
/// How long before its rise a pass may have been begun.
const EARLY_S: f64 = 120.0;

/// The satellite's way across the sky during a pass of the log.
struct Flight {
    satellite: Arc<Satellite>,
    orbit: Orbit,
    place: Place,
    pass: orbits::Pass,
}

impl Flight {
    /// By the orbit that was kept with the pass, or else by today's, for the first satellite that it names.
    fn of(pass: &Pass, sky: &Sky, library: &Library) -> Option<Self> {
        let (orbit, place, from) = match &pass.sighting {
            Some(sighting) if pass.simulated => (sighting.orbit()?, sighting.place, pass.start?),
            Some(sighting) => (sighting.orbit()?, sighting.place, pass.created),
            None if !pass.may_be_own() => return None,
            None => {
                let named = |record: &Record| {
                    Some((record.time?, record.sender(library).satellite()?.norad))
                };
                let (time, norad) = pass.records().find_map(named)?;
                (sky.orbit_at(norad, time)?, sky.place()?, time)
            }
        };
        let pass = *orbit
            .passes(&place, from, clock::after(from, EARLY_S))
            .first()?;
        Some(Self {
            satellite: library.catalogue().satellite_of(orbit.elements()),
            orbit,
            place,
            pass,
        })
    }

    /// Whether a record is a packet that may be this satellite's.
    fn sent(&self, record: &Record, library: &Library) -> bool {
        record.frame_bytes().is_some()
            && !record.is_doubtful()
            && record
                .sender(library)
                .satellite()
                .is_none_or(|sender| sender.norad == self.pass.norad)
    }
}

struct Heard {
    flight: Flight,
    /// Where the satellite stood at each of its packets.
    looks: Vec<Look>,
    /// The latest readings, newest first.
    values: Vec<Decoded>,
}

impl Heard {
    fn of(pass: &Pass, sky: &Sky, library: &Library) -> Option<Self> {
        let flight = Flight::of(pass, sky, library)?;
        let own: Vec<_> = pass
            .records()
            .filter(|record| flight.sent(record, library))
            .collect();
        let looks = own
            .iter()
            .filter_map(|record| flight.orbit.look(&flight.place, record.time?));
        // A degree below the horizon is within refraction and the elements' error.
        let looks = looks.filter(|look| look.elevation_deg > -1.0).collect();
        let readings = own
            .iter()
            .rev()
            .take(RECENT)
            .map(|record| record.describe(library))
            // What a satellite repeats are another station's values.
            .filter(|description| description.sender.basis() != Some(Basis::Repeater))
            .flat_map(|description| description.telemetry);
        let values = readings.collect();
        Some(Self {
            flight,
            looks,
            values,
        })
    }

    fn sentence(&self, is_running: bool) -> String {
        let elevations = || self.looks.iter().map(|look| look.elevation_deg.max(0.0));
        let (lowest, highest) = (
            elevations().fold(90.0, f64::min),
            elevations().fold(0.0, f64::max),
        );
        let peak = format!(
            "The pass peaks at {:.0}°.",
            self.flight.pass.peak_elevation_deg
        );
        match self.looks.len() {
            0 if is_running => format!("No packet yet. {peak}"),
            0 => format!("No packet was heard. {peak}"),
            number if lowest.round() == highest.round() => format!(
                "{}, at {lowest:.0}° above the horizon. {peak}",
                count(number, "packet", "packets")
            ),
            number => format!(
                "{}, from {lowest:.0}° to {highest:.0}° above the horizon. {peak}",
                count(number, "packet", "packets")
            ),
        }
    }

    fn bars(&self) -> Html {
        let band = |elevation_deg: f64| ((elevation_deg / BAND_DEG) as usize).min(BANDS - 1);
        let mut counts = [0usize; BANDS];
        self.looks
            .iter()
            .for_each(|look| counts[band(look.elevation_deg)] += 1);
        let (most, top) = (
            counts.into_iter().max().unwrap_or(0).max(1),
            band(self.flight.pass.peak_elevation_deg),
        );
        html! {
            <figure class="sky-bars">
                <figcaption class="label">{ "Packets by elevation" }</figcaption>
                <ol>
                    for (index, number) in counts.into_iter().enumerate().take(top + 1) {
                        <li style={format!("--part: {:.3}", number as f64 / most as f64)}>
                            <span class="muted">{ format!("{}°", index * BAND_DEG as usize) }</span>
                            <span class="sky-bar" />
                            <strong>{ number }</strong>
                        </li>
                    }
                </ol>
            </figure>
        }
    }
}

/// A format's main values, or if it marks none, its first numbers.
fn headlines(decoded: &Decoded) -> Vec<&Field> {
    let has_main = decoded.main().next().is_some();
    let is_headline = |field: &&Field| {
        if has_main {
            field.is_main()
        } else {
            field.number().is_some()
        }
    };
    decoded
        .fields
        .iter()
        .filter(is_headline)
        .take(MOST_VALUES)
        .collect()
}

/// Beacons take turns with their fields, so each value keeps its place until a newer one comes.
fn values(newest_first: &[Decoded]) -> Html {
    let mut tiles: Vec<(&Decoded, &Field)> = Vec::new();
    for decoded in newest_first {
        for field in headlines(decoded) {
            if tiles
                .iter()
                .all(|(_, other)| other.label() != field.label())
            {
                let key =
                    |(_, field): &(&Decoded, &Field)| (field.bytes.start, field.label().to_owned());
                let place = tiles.partition_point(|tile| key(tile) < key(&(decoded, field)));
                tiles.insert(place, (decoded, field));
            }
        }
    }
    tiles.truncate(MOST_VALUES);
    html! {
        if !tiles.is_empty() {
            <div class="sky-values" role="group" aria-label="Latest values">
                for (decoded, field) in tiles {
                    <Readout label={field.label().to_owned()} value={field.display()}
                        href={route::plot_link(&decoded.format, field.name()).with_param("satellite", &decoded.satellite).href()} />
                }
            </div>
        }
    }
}

#[component]
pub fn Summary(props: &PassProps) -> Html {
    let (listener, status, log, sky, formats) = (
        use_listener(),
        use_status(),
        use_log(),
        use_sky(),
        use_formats(),
    );
    let pass = log.pass(&props.pass).unwrap_or_default();
    let is_running =
        status.source_of(&props.pass).is_some() && log.book.read().open.contains(&props.pass);
    let clock_time = clock::use_now(if !is_running {
        3_600_000
    } else if pass.simulated {
        200
    } else {
        1000
    });
    let changes = (
        pass.entries().len(),
        pass.start,
        log.epoch(),
        formats.revision(),
    );
    let heard = use_memo((props.pass.clone(), sky.clone(), changes), |_| {
        Heard::of(&pass, &sky, &formats.library())
    });
    let now: Option<Timestamp> = match pass.simulated {
        true => pass.time_at(listener.meter.read().position_s),
        false => Some(clock_time),
    };
    let stop = listener.callback(|listener, _| listener.stop());
    let show = {
        let id = props.pass.clone();
        listener.callback(move |listener, _| {
            listener.log.show(View::Passes(vec![id.clone()]));
            route::navigate(&Route::default());
        })
    };
    let is_on_sky = route::use_route().place == route::Place::Sky;
    html! {
        <section class="sky-instrument sky-summary panel" aria-label="Summary of the pass">
            if let Some(heard @ Heard { flight, .. }) = &*heard {
                <div class="spread">
                    <h2>{ text(&flight.satellite.name) }</h2>
                    <div class="row">
                        if pass.simulated { <Badge tone={Tone::Warn}>{ "Simulated" }</Badge> }
                        if let Some(now) = now.filter(|_| is_running && flight.pass.sets) {
                            <Badge tone={Tone::Good}>{ format!("Listening · sets in {}", words::duration(clock::seconds(now, flight.pass.set))) }</Badge>
                        } else {
                            <span class="muted small">{ words::utc(pass.start.unwrap_or(pass.created)) }</span>
                        }
                    </div>
                </div>
                { face(heard, &pass, now.filter(|_| is_running)) }
                if is_on_sky { { values(&heard.values) } }
            }
            if is_on_sky {
                <div class="row">
                    if is_running {
                        <Button icon={Icon::Stop} onclick={stop}>{ if pass.simulated { "Stop the simulation" } else { "Stop listening" } }</Button>
                    }
                    <Button icon={Icon::Right} onclick={show}>{ "See its packets" }</Button>
                    if is_running && pass.simulated {
                        <span class="muted small">{ format!("An invented orbit, at {} times its speed.", super::demo::SPEED) }</span>
                    }
                </div>
            }
            if pass.frames() > 0 { <Upload pass={props.pass.clone()} /> }
        </section>
    }
}

fn face(heard: &Heard, pass: &Pass, now: Option<Timestamp>) -> Html {
    let Flight {
        orbit,
        place,
        pass: way,
        ..
    } = &heard.flight;
    let look = now.and_then(|now| orbit.look(place, now));
    let frequency_hz = pass
        .sighting
        .as_ref()
        .and_then(|sighting| sighting.frequency_hz);
    html! {
        <div class="sky-face">
            <div class="screen">{ plot::plot(orbit, place, way, &heard.looks, look.as_ref()) }</div>
            <div class="stack">
                if let Some(look) = &look { { plot::readouts(look, frequency_hz, "now") } }
                <p class="sky-verdict">{ heard.sentence(now.is_some()) }</p>
                if !heard.looks.is_empty() { { heard.bars() } }
            </div>
        </div>
    }
}
