//! The satellites that Beaconscope knows, at `#/satellites`: look one up, correct it, or add one.

mod form;
mod picker;
mod satnogs;

use beaconscope_telemetry::sky::{Catalogue, Satellite};
pub(crate) use picker::Picker;
use satnogs::FetchFormat;
use yew::prelude::*;

use crate::browser;
use crate::route::{Place, Route};
use crate::state::{Formats, Listener, use_formats, use_listener};
use crate::ui::{Badge, Button, Glyph, Icon, Kind, PageHead, Panel, TextField, text};
use crate::words::count;

pub const SEGMENT: &str = "satellites";
/// More would be scrolled through, not read.
const LISTED: usize = 20;

pub fn route() -> Route {
    Route::to(Place::Listen).with_segment(SEGMENT)
}

/// The format to offer for a satellite: SatNOGS's, if it has none yet.
pub(super) fn offer(formats: &Formats, satellite: &Satellite, kind: Kind) -> Option<Html> {
    let name = satellite.satnogs.clone()?;
    let lacking = formats.library().formats_of(satellite.norad).is_empty();
    lacking.then(
        || html! { <FetchFormat key={satellite.norad} {name} norad={satellite.norad} {kind} /> },
    )
}

#[component]
pub fn Satellites() -> Html {
    let (listener, formats) = (use_listener(), use_formats());
    let (search, editing) = (
        use_state(AttrValue::default),
        use_state(|| None::<Option<u32>>),
    );
    let side = use_node_ref();
    use_effect_with((*editing, side.clone()), |(editing, side)| {
        if let Some(side) = side.cast().filter(|_| editing.is_some()) {
            browser::reveal(&side);
        }
    });
    let library = formats.library();
    let own: Vec<_> = formats
        .corrections()
        .unwrap_or_default()
        .satellites()
        .iter()
        .map(|satellite| satellite.norad)
        .collect();
    let mut found = library.catalogue().search(search.trim());
    if search.trim().is_empty() {
        found.sort_by_key(|satellite| !own.contains(&satellite.norad));
    }
    let (set_search, set_editing) = (search.setter(), editing.setter());
    let edit = Callback::from(move |norad| set_editing.set(Some(norad)));
    let on_close = {
        let (search, editing) = (search.setter(), editing.setter());
        move |saved: Option<String>| {
            editing.set(None);
            saved.into_iter().for_each(|name| search.set(name.into()));
        }
    };
    html! {
        <>
            <PageHead title="Satellites" lead="What Beaconscope can give for each, and how it knows them. Your changes stay in this browser.">
                <a class="button" href="#/"><Glyph icon={Icon::Left} />{ "Back to Listen" }</a>
                <Button icon={Icon::Plus} onclick={edit.reform(|_| None)}>{ "Add a satellite" }</Button>
            </PageHead>
            <super::notes::Notes />
            <div class="columns">
                <Panel>
                    <TextField label="Search" kind="search" placeholder="Name, NORAD number or callsign" value={&*search}
                        on_input={move |typed: String| set_search.set(typed.into())} />
                    <p class="muted small" role="status">
                        { count(found.len(), "satellite", "satellites") }
                        if found.len() > LISTED { { format!(", of which the first {LISTED} are listed") } }
                    </p>
                    <ul class="listen-satellites">
                        for satellite in found.iter().take(LISTED) {
                            { item(&listener, &formats, satellite, own.contains(&satellite.norad), &edit) }
                        }
                    </ul>
                    <p class="muted small">{ library.catalogue().credit() }</p>
                </Panel>
                <div ref={side} class="stack">
                    if let Some(norad) = *editing { <form::Form key={format!("{norad:?}")} {norad} {on_close} /> }
                    <satnogs::Browse />
                </div>
            </div>
        </>
    }
}

fn item(
    listener: &Listener,
    formats: &Formats,
    satellite: &Satellite,
    own: bool,
    edit: &Callback<Option<u32>>,
) -> Html {
    let norad = satellite.norad;
    let built_in = Catalogue::builtin().get(norad).is_some();
    let remove = listener.callback(move |listener, _| listener.forget_satellite(norad));
    let library = formats.library();
    let read_by: Vec<_> = library
        .formats_of(norad)
        .iter()
        .map(|format| text(format.name()))
        .collect();
    let downlinks = satellite.downlinks.iter().map(|downlink| {
        let mode = downlink
            .link()
            .map_or(downlink.mode.clone(), |link| link.label());
        format!("{:.3} MHz, {mode}", downlink.frequency_hz as f64 / 1e6)
    });
    let facts = [
        ("Gives", vec![satellite.gives().to_string()]),
        ("Read by", read_by),
        (
            "Callsigns",
            Vec::from_iter(
                (!satellite.callsigns.is_empty()).then(|| satellite.callsigns.join(", ")),
            ),
        ),
        ("Downlinks", downlinks.collect()),
    ];
    html! {
        <li key={norad} class="stack">
            <div class="row">
                <h2>{ text(&satellite.name) }</h2>
                <span class="muted small">{ format!("NORAD {norad}") }</span>
                if own { <Badge>{ if built_in { "corrected" } else { "yours" } }</Badge> }
            </div>
            <dl class="facts">
                for (name, lines) in facts.iter().filter(|(_, lines)| !lines.is_empty()) {
                    <dt>{ *name }</dt><dd>for line in lines { <div>{ text(line) }</div> }</dd>
                }
            </dl>
            <div class="row">
                <Button small=true onclick={edit.reform(move |_| Some(norad))}>{ "Correct" }</Button>
                if own {
                    <Button small=true kind={Kind::Danger} onclick={remove}>
                        { if built_in { "Drop my changes" } else { "Remove" } }
                    </Button>
                }
                { offer(formats, satellite, Kind::Plain) }
            </div>
        </li>
    }
}
