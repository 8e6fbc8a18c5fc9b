//! The APRS map: who was heard, where they are, and what they said.

mod chart;
mod lists;
mod paint;
mod projection;
mod reading;
mod scene;
mod symbols;
mod world;

use std::rc::Rc;

use beaconscope_station::aprs::{Station, Stations};
use gloo::timers::callback::Interval;
use yew::prelude::*;

use crate::herald::{Herald, map_route};
use crate::route::{self, Place, Route, use_route};
use crate::state::sky::{Sky, use_sky};
use crate::state::{use_formats, use_log, use_status};
use crate::ui::{
    Button, Empty, Help, Icon, Kind, PageHead, Panel, Segmented, Select, Tabs, TextField, text,
};
use crate::{browser, words};
use chart::Chart;
use scene::{Craft, Scene};

const ISS: u32 = 25544;
const ALL_PASSES: &str = "all";
/// A list grows by this many rows at a time.
const ROWS: usize = 50;
/// The satellite moves this often.
const TICK_MS: u32 = 3000;

/// The satellite that the chosen or the latest station came through, when it did. While listening, or
/// with no such time, where it is now.
fn craft(
    stations: &Stations,
    chosen: Option<&Station>,
    sky: &Sky,
    is_live: bool,
    name_of: impl Fn(u32) -> Option<String>,
) -> Option<Craft> {
    let relayed = |station: &&Station| station.satellite.is_some();
    let latest = || {
        stations
            .all()
            .iter()
            .filter(relayed)
            .max_by_key(|station| (station.last, station.last_packet))
    };
    let chosen = chosen.filter(relayed);
    let station = chosen.or_else(latest);
    let heard = station
        .and_then(|station| station.last)
        .filter(|_| chosen.is_some() || !is_live);
    let (norad, time) = (
        station.and_then(|station| station.satellite).unwrap_or(ISS),
        heard.unwrap_or_else(browser::now),
    );
    Craft::new(
        name_of(norad)?,
        &sky.orbit_at(norad, time)?,
        time,
        heard.is_some(),
    )
}

fn save(stations: &Stations, as_gpx: bool) {
    let mut file = Vec::new();
    let (written, extension, mime) = match as_gpx {
        true => (stations.write_gpx(&mut file), "gpx", "application/gpx+xml"),
        false => (
            stations.write_geojson(&mut file),
            "geojson",
            "application/geo+json",
        ),
    };
    let latest = stations
        .all()
        .iter()
        .filter_map(|station| station.last)
        .max();
    let stamp = latest
        .map(|time| format!("-{}", words::stamp(time)))
        .unwrap_or_default();
    if written.is_ok() {
        browser::download(&format!("aprs{stamp}.{extension}"), mime, &file);
    }
}

#[component]
pub fn Page() -> Html {
    let (route, log, sky, library) = (use_route(), use_log(), use_sky(), use_formats().library());
    let (is_live, redraw) = (use_status().is_live(), use_force_update());
    let all_passes = route.param(ALL_PASSES).is_some();
    let on_show = log.book.read().shown();
    let has_others = log.passes().len() > on_show.len();
    let shared = reading::use_reading(if all_passes { log.passes() } else { on_show });
    let reading = shared.borrow();
    let (stations, revision, home) = (&reading.stations, reading.revision, sky.place());

    let (chosen_id, search) = (use_state_eq(|| None::<String>), use_state_eq(String::new));
    let (order, tab, rows) = (
        use_state_eq(|| 0),
        use_state_eq(|| 0),
        use_state_eq(|| ROWS),
    );
    let chosen = chosen_id.as_deref().and_then(|id| stations.get(id));
    let pins = use_memo(revision, |_| scene::pins(stations));
    let messages = use_memo(revision, |_| stations.messages());
    let arranged = use_memo((revision, (*search).clone(), *order, home), |_| {
        lists::arranged(stations.all(), &search, *order, home)
    });
    let name_of = |norad| Some(library.catalogue().get(norad)?.name.clone());
    let craft = craft(stations, chosen, &sky, is_live, name_of).map(Rc::new);
    use_effect_with(
        craft.as_ref().is_some_and(|craft| !craft.is_heard),
        move |moves| {
            let ticking = moves.then(|| Interval::new(TICK_MS, move || redraw.force_update()));
            move || drop(ticking)
        },
    );

    let save = |as_gpx| {
        let shared = shared.clone();
        move |_| save(&shared.borrow().stations, as_gpx)
    };
    let on_passes = |index| {
        route::replace(&if index == 1 {
            map_route().with_param(ALL_PASSES, "")
        } else {
            map_route()
        })
    };
    let lead = match stations.all().len() {
        0 => "The APRS stations that you hear, direct or through a satellite.".into(),
        heard => format!(
            "{} heard, {} with a position.",
            words::count(heard, "station", "stations"),
            words::grouped(pins.len())
        ),
    };
    let head = html! {
        <PageHead title="APRS map" {lead}>
            if has_others || all_passes {
                <Segmented label="Passes" options={vec!["This pass".into(), "All passes".into()]} selected={usize::from(all_passes)} on_select={on_passes} />
            }
            <Button small=true icon={Icon::Download} disabled={pins.is_empty()} onclick={save(true)}>{ "GPX" }</Button>
            <Button small=true icon={Icon::Download} disabled={pins.is_empty()} onclick={save(false)}>{ "GeoJSON" }</Button>
            <Help to="map" />
        </PageHead>
    };

    let on_choose = {
        let chosen_id = chosen_id.setter();
        Callback::from(move |id| chosen_id.set(id))
    };
    let scene = Scene {
        pins,
        chosen: chosen.map(Station::id),
        home: home.as_ref().map(projection::project),
        craft,
    };
    let wanted = search.trim().to_uppercase();
    let found: Vec<_> = (messages.iter().rev())
        .filter(|one| {
            *tab == 1
                && [Some(&one.from), Some(&one.to), one.text.as_ref()]
                    .iter()
                    .flatten()
                    .any(|text| text.to_uppercase().contains(&wanted))
        })
        .collect();
    let (total, items): (usize, Html) = match *tab {
        0 => {
            let row = |place: &usize| {
                lists::station(
                    &stations.all()[*place],
                    home,
                    chosen_id.as_deref(),
                    &on_choose,
                )
            };
            (
                arranged.len(),
                arranged.iter().take(*rows).map(row).collect(),
            )
        }
        _ => (
            found.len(),
            found
                .iter()
                .take(*rows)
                .map(|one| lists::message(one))
                .collect(),
        ),
    };
    let tabs = vec![
        "Stations".into(),
        format!("Messages ({})", words::grouped(messages.len())).into(),
    ];
    let orders = lists::ORDERS
        .iter()
        .enumerate()
        .filter(|(index, _)| *index != 1 || home.is_some());
    let orders: Vec<_> = orders
        .map(|(index, name)| (index.to_string().into(), (*name).into()))
        .collect();
    let (set_search, set_order, set_tab) = (search.setter(), order.setter(), tab.setter());
    let (set_rows, more_rows) = (rows.setter(), *rows + ROWS);
    html! {
        <>
            { head }
            <Herald on_map=true />
            if reading.is_busy { <progress aria-label="Reading the log" /> }
            <div class="map-desk">
                <div class="map-main">
                    <Chart scene={scene.clone()} on_choose={&on_choose} />
                    { legend(&scene) }
                </div>
                <div class="map-side">
                    if let Some(station) = chosen {
                        <Panel title={station.name.clone()} class="map-chosen"
                            actions={html! { <Button kind={Kind::Quiet} small=true icon={Icon::Close} label="Close" onclick={on_choose.reform(|_| None)} /> }}>
                            { lists::facts(station, home) }
                        </Panel>
                    }
                    <Panel class="map-lists">
                        if stations.all().is_empty() && !reading.is_busy { { nothing() } } else {
                            <Tabs label="Lists" options={tabs} selected={*tab} on_select={move |index| set_tab.set(index)}>
                                <div class="map-filter">
                                    <TextField label="Find" kind="search" value={(*search).clone()} on_input={move |words| set_search.set(words)} />
                                    if *tab == 0 {
                                        <Select label="Order" options={orders} value={order.to_string()}
                                            on_change={move |index: String| set_order.set(index.parse().unwrap_or(0))} />
                                    }
                                </div>
                                <ul class="map-list">{ items }</ul>
                                if total == 0 { <p class="muted small">{ if wanted.is_empty() { "None has been heard." } else { "None matches." } }</p> }
                                if total > *rows {
                                    <Button small=true onclick={move |_| set_rows.set(more_rows)}>{ format!("Show more of {}", words::grouped(total)) }</Button>
                                }
                            </Tabs>
                        }
                    </Panel>
                </div>
            </div>
        </>
    }
}

fn legend(scene: &Scene) -> Html {
    let sky = |words: &'static str| html! { <a href={Route::to(Place::Sky).href()}>{ words }</a> };
    html! {
        <ul class="map-legend small muted">
            <li class="relayed">{ "Through a satellite" }</li>
            <li class="direct">{ "Direct, or through the ground" }</li>
            if let Some(craft) = &scene.craft {
                <li class="craft">{ text(&craft.name) }{ if craft.is_heard { format!(" at {}", words::utc(craft.time)) } else { " now".into() } }</li>
            } else {
                <li>{ sky("Get orbits") }{ " to see the satellite" }</li>
            }
            if scene.home.is_none() { <li>{ sky("Set your place") }{ " to see distances" }</li> }
            <li class="map-credit">{ "Made with Natural Earth" }</li>
        </ul>
    }
}

fn nothing() -> Html {
    html! {
        <Empty icon={Icon::Satellite} title="No APRS stations yet">
            <p>{ "The ISS repeats APRS on 145.825 MHz, in FM. Stations appear here as they are heard, or when you open a recording or a log." }</p>
            <a class="button" href={Route::to(Place::Listen).href()}>{ "Listen or open a file" }</a>
        </Empty>
    }
}
