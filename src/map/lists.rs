//! The lists beside the map: stations, messages, and the facts of one station.

use std::cmp::Reverse;

use beaconscope_station::Timestamp;
use beaconscope_station::aprs::{Answer, Message, Station};
use beaconscope_telemetry::sky::{Place, compass_point};
use yew::prelude::*;

use super::{scene, symbols};
use crate::ui::{Badge, Tone, text};
use crate::words::{count, date_time, grouped};

pub const ORDERS: [&str; 4] = ["Latest", "Farthest", "Most heard", "Name"];

/// The places in `stations` of those that match, in the order of that number in [`ORDERS`].
pub fn arranged(
    stations: &[Station],
    search: &str,
    order: usize,
    home: Option<Place>,
) -> Vec<usize> {
    let search = search.trim().to_uppercase();
    let matches = |station: &Station| {
        search.is_empty()
            || [&station.name, &station.comment]
                .iter()
                .any(|text| text.to_uppercase().contains(&search))
    };
    let rank = |station: &Station| match order {
        0 => station.last.map_or(0, Timestamp::as_millisecond),
        1 => (home.zip(station.place()))
            .map_or(-1, |(home, place)| (home.distance_km(&place) * 1e3) as i64),
        2 => station.packets().into(),
        _ => 0,
    };
    let found = stations
        .iter()
        .enumerate()
        .filter(|(_, station)| matches(station));
    let mut ranked: Vec<_> = found
        .map(|(place, station)| {
            (
                Reverse(rank(station)),
                if order == 3 { &*station.name } else { "" },
                Reverse(station.last_packet),
                place,
            )
        })
        .collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(.., place)| place).collect()
}

fn when(time: Option<Timestamp>) -> Option<String> {
    time.map(|time| date_time(time, 0) + "Z")
}

fn how_far(station: &Station, home: Option<Place>) -> Option<String> {
    let (home, place) = home.zip(station.place())?;
    let kilometres = grouped(home.distance_km(&place).round() as usize);
    Some(format!(
        "{kilometres} km {}",
        compass_point(home.bearing_deg(&place))
    ))
}

fn symbol(station: &Station) -> Html {
    html! {
        <svg class={classes!("map-symbol", scene::by_satellite(station).then_some("relayed"))} viewBox="-5 -5 34 34" aria-hidden="true">
            <path d={symbols::drawing(station.symbol)} />
        </svg>
    }
}

pub fn station(
    station: &Station,
    home: Option<Place>,
    chosen: Option<&str>,
    on_choose: &Callback<Option<String>>,
) -> Html {
    let id = station.id();
    let is_chosen = chosen == Some(&*id);
    let place = how_far(station, home).or(station.place().map(|place| place.locator()));
    let heard = [
        Some(count(station.packets() as usize, "packet", "packets")),
        Some(station.routes_text()),
        when(station.last),
    ];
    html! {
        <li key={&*id}>
            <button type="button" class="map-station" aria-pressed={is_chosen.to_string()}
                onclick={on_choose.reform({ let id = id.clone(); move |_| (!is_chosen).then(|| id.clone()) })}>
                { symbol(station) }
                <strong class="mono">{ text(&station.name) }</strong>
                <span class="small">{ place.unwrap_or_else(|| "no position".into()) }</span>
                <span class="small muted">{ text(&Vec::from_iter(heard.into_iter().flatten()).join(" · ")) }</span>
            </button>
        </li>
    }
}

pub fn facts(station: &Station, home: Option<Place>) -> Html {
    let fix = station.track.last();
    let routes: Vec<_> = (station.routes.iter())
        .map(|(route, packets)| format!("{packets} {route}"))
        .collect();
    let shows = |symbol: beaconscope_station::aprs::Symbol| {
        format!(
            "{} {}",
            symbol.name().unwrap_or("Other"),
            String::from_iter(symbol.characters())
        )
    };
    let facts = [
        (
            "Says",
            Some(station.comment.clone()).filter(|comment| !comment.is_empty()),
        ),
        ("Object of", station.owner.clone()),
        (
            if station.is_withdrawn {
                "Withdrawn at"
            } else {
                "Place"
            },
            fix.map(|fix| format!("{}, {}", fix.place.locator(), fix.place)),
        ),
        ("From you", how_far(station, home)),
        (
            "Altitude",
            fix.and_then(|fix| fix.altitude_m)
                .map(|metres| format!("{metres:.0} m")),
        ),
        (
            "Track",
            (station.track.len() > 1).then(|| count(station.track.len(), "position", "positions")),
        ),
        ("Symbol", station.symbol.map(shows)),
        ("Packets", Some(routes.join(", "))),
        (
            "First heard",
            when(station.first).filter(|_| station.first != station.last),
        ),
        ("Last heard", when(station.last)),
    ];
    let row = |(name, value): (&str, Option<String>)| {
        Some(html! { <><dt>{ name }</dt><dd>{ text(&value?) }</dd></> })
    };
    html! {
        <>
            if station.simulated { <p><Badge>{ "simulated" }</Badge></p> }
            <dl class="facts">{ for facts.into_iter().filter_map(row) }</dl>
        </>
    }
}

pub fn message(message: &Message) -> Html {
    let (tone, answer) = match message.answer {
        Some(Answer::Acknowledged) => (Tone::Good, "acknowledged"),
        Some(_) => (Tone::Bad, "rejected"),
        None => (Tone::Warn, "no answer heard"),
    };
    let notes = [
        when(message.time),
        message
            .number
            .as_ref()
            .map(|number| format!("number {number}")),
        (message.copies > 1).then(|| format!("heard {} times", message.copies)),
    ];
    html! {
        <li class="map-message">
            <div class="spread">
                <strong class="mono">{ text(&message.from) }{ " → " }{ text(&message.to) }</strong>
                if message.number.is_some() { <Badge {tone}>{ answer }</Badge> }
            </div>
            if let Some(words) = &message.text { <p>{ text(words) }</p> } else { <p class="muted">{ "Only the answer was heard." }</p> }
            <p class="small muted">{ Vec::from_iter(notes.into_iter().flatten()).join(" · ") }</p>
        </li>
    }
}
