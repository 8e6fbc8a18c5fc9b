//! The coming passes, as a list to pick from.

use std::collections::BTreeSet;

use beaconscope_station::Timestamp;
use beaconscope_telemetry::sky::{self as orbits, Downlink};
use yew::prelude::*;

use super::forecast::{Coming, forecast, min_elevation_deg};
use super::{clock, plot};
use crate::browser;
use crate::state::sky::{self, Home, use_sky};
use crate::state::{use_formats, use_watch};
use crate::ui::{Badge, Button, Icon, Kind, Panel, Segmented, Select, TextField, Tone, text};
use crate::words::{self, count};

const ROWS_AT_ONCE: usize = 12;
/// A calendar with more events than this is a nuisance to whoever imports it.
const MOST_EVENTS: usize = 200;
const KINDS: [&str; 3] = ["All", "Decodable", "Favourites"];

#[derive(PartialEq, Properties)]
pub struct ListProps {
    pub selected: Option<Coming>,
    pub on_select: Callback<Coming>,
}

pub fn megahertz(downlink: &Downlink) -> String {
    format!("{:.3} MHz", downlink.frequency_hz as f64 / 1e6)
}

pub fn save_calendar(passes: &[&Coming]) {
    let Some(first) = passes.first() else {
        return;
    };
    let events: Vec<_> = passes
        .iter()
        .map(|coming| (&*coming.satellite, &coming.pass))
        .collect();
    let file = orbits::calendar(&events, &first.place, browser::now());
    browser::download(
        &format!("passes_{}.ics", words::stamp(first.pass.rise)),
        "text/calendar",
        file.as_bytes(),
    );
}

pub fn star(coming: &Coming, home: &Home) -> Html {
    let norad = coming.pass.norad;
    let is_favourite = home.favourites.contains(&norad);
    let toggle = move |_| {
        sky::change_home(|home| {
            home.favourites.retain(|other| *other != norad);
            home.favourites.extend((!is_favourite).then_some(norad));
        });
    };
    html! {
        <Button class="sky-star" kind={Kind::Quiet} icon={Icon::Star} pressed={is_favourite} onclick={toggle}
            label={format!("Favourite: {}", text(&coming.satellite.name))} />
    }
}

#[component]
pub fn List(props: &ListProps) -> Html {
    let (sky, formats, now, forecast) =
        (use_sky(), use_formats(), clock::use_now(5000), forecast());
    use_watch(&forecast);
    let (word, kind, rows) = (
        use_state(AttrValue::default),
        use_state(|| 0),
        use_state(|| ROWS_AT_ONCE),
    );
    let found = use_memo(((*word).clone(), formats.revision()), |(word, _)| {
        BTreeSet::from_iter(
            formats
                .library()
                .catalogue()
                .search(word)
                .iter()
                .map(|satellite| satellite.norad),
        )
    });
    let (all, home, lower) = (
        forecast.read().passes.clone(),
        sky.home.clone(),
        word.trim().to_lowercase(),
    );
    let listed: Vec<_> = (0..all.len())
        .filter(|index| {
            let coming @ Coming {
                satellite, pass, ..
            } = &all[*index];
            let is_found = || {
                lower.is_empty()
                    || found.contains(&pass.norad)
                    || lower.parse() == Ok(pass.norad)
                    || satellite.name.to_lowercase().contains(&lower)
            };
            let is_of_kind = || match *kind {
                1 => satellite.gives().packets,
                2 => home.favourites.contains(&pass.norad),
                _ => true,
            };
            pass.set > now && coming.is_high_enough(&home) && is_of_kind() && is_found()
        })
        .collect();
    let total = listed.len();
    let heading = |index: usize| match all[index].pass.rise {
        rise if rise <= now => "Up now".into(),
        rise => clock::day(rise, now),
    };
    let mut last_heading = String::new();
    let items = listed.iter().take(*rows).map(|index| {
        let is_new = std::mem::replace(&mut last_heading, heading(*index)) != last_heading;
        let coming = &all[*index];
        html! {
            <li key={format!("{}-{}", coming.pass.norad, coming.pass.rise.as_second())}>
                if is_new { <h3 class="label">{ last_heading.clone() }</h3> }
                { row(coming, props, &home, now) }
            </li>
        }
    });
    let items: Html = items.collect();
    let save = move |_| save_calendar(&Vec::from_iter(listed.iter().map(|index| &all[*index])));
    let heights = [0, 5, 10, 20, 30, 45, 60].map(|degrees| {
        (
            degrees.to_string().into(),
            format!("{degrees}° high").into(),
        )
    });
    let (is_busy, fallen) = (forecast.read().is_busy, forecast.read().fallen);
    html! {
        <Panel title="Coming passes" class="sky-list" actions={html! {
            <Segmented label="Satellites to list" options={KINDS.map(AttrValue::from).to_vec()} selected={*kind}
                on_select={{ let kind = kind.setter(); move |index| kind.set(index) }} />
        }}>
            <div class="sky-filters">
                <TextField label="Find a satellite" kind="search" placeholder="Name or link" value={&*word}
                    on_input={{ let word = word.setter(); move |text: String| word.set(text.into()) }} />
                <Select label="At least" options={heights.to_vec()} value={min_elevation_deg(&home).to_string()}
                    on_change={|degrees: String| sky::change_home(|home| home.min_elevation_deg = degrees.parse().ok())} />
            </div>
            <ul class="sky-passes" aria-busy={is_busy.to_string()}>{ items }</ul>
            <div class="spread">
                <p class="muted small">
                    if is_busy && total == 0 {
                        { "Working out the passes…" }
                    } else if total == 0 && *kind == 2 && home.favourites.is_empty() {
                        { "No favourites yet. Press the star beside a pass." }
                    } else {
                        { format!("{} in two days. Times are {}.", count(total, "pass", "passes"), clock::zone(now)) }
                    }
                    if fallen > 0 { { format!(" {} decayed, or too old to use.", count(fallen, "orbit has", "orbits have")) } }
                </p>
                <div class="row">
                    if total > *rows {
                        <Button small=true onclick={move |_| rows.set(*rows * 3)}>{ "Show more" }</Button>
                    }
                    if (1..=MOST_EVENTS).contains(&total) {
                        <Button small=true icon={Icon::Download} onclick={save}>{ "All to a calendar" }</Button>
                    }
                </div>
            </div>
        </Panel>
    }
}

fn row(coming: &Coming, props: &ListProps, home: &Home, now: Timestamp) -> Html {
    let Coming {
        satellite, pass, ..
    } = coming;
    let gives = satellite.gives();
    let badges = [
        (gives.packets, "packets"),
        (
            gives.packets && (gives.values || gives.values_from_satnogs),
            "values",
        ),
        (gives.pictures, "pictures"),
    ];
    let length = match pass.sets {
        true if pass.rise <= now => format!(
            "{:.0} min left",
            (clock::seconds(now, pass.set) / 60.0).ceil()
        ),
        true => format!("{:.0} min", (pass.duration_s() / 60.0).max(1.0)),
        false => "stays up".into(),
    };
    let picked = coming.clone();
    html! {
        <div class="sky-row">
            <button type="button" aria-pressed={(props.selected.as_ref() == Some(coming)).to_string()}
                onclick={props.on_select.reform(move |_| picked.clone())}>
                <span class="sky-when">
                    <strong>{ if pass.rises { clock::minute(pass.rise) } else { "Now".into() } }</strong>
                    <span class="muted">{ length }</span>
                </span>
                <strong>{ text(&satellite.name) }</strong>
                <span class="sky-gives">
                    <span class="muted">{ coming.downlink(home).map_or("No downlink known".into(), megahertz) }</span>
                    for (_, what) in badges.into_iter().filter(|badge| badge.0) { <Badge>{ what }</Badge> }
                    if coming.orbit.elements().is_stale(pass.rise) { <Badge tone={Tone::Warn}>{ "old orbit" }</Badge> }
                </span>
                <span class="sky-height">
                    <strong>{ format!("{:.0}°", pass.peak_elevation_deg) }</strong>
                    <span class="muted">{ plot::direction(pass) }</span>
                </span>
                { plot::thumbnail(pass) }
            </button>
            { star(coming, home) }
        </div>
    }
}
