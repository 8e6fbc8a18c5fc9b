//! The name, the five places, and what is going on.

use yew::prelude::*;

use crate::browser;
use crate::route::{Place, Route};
use crate::state::listener::Source;
use crate::state::{Theme, use_log, use_settings, use_status};
use crate::ui::{Badge, Button, Glyph, Icon, Kind, Tone};

const PLACES: [(Place, Icon); 5] = [
    (Place::Sky, Icon::Satellite),
    (Place::Listen, Icon::Wave),
    (Place::Telemetry, Icon::Plot),
    (Place::Build, Icon::Build),
    (Place::Explore, Icon::Layers),
];

#[derive(PartialEq, Properties)]
pub struct HeaderProps {
    pub place: Place,
    pub on_skip: Callback<()>,
}

#[component]
pub fn Header(props: &HeaderProps) -> Html {
    html! {
        <header class="app-header">
            <Button class="app-skip" onclick={props.on_skip.reform(|_| ())}>{ "Skip to content" }</Button>
            <a class="app-brand" href="#/"><img src="./icons/icon.svg" alt="" />{ "Beaconscope" }</a>
            <nav class="app-nav" aria-label="Places">
                for (place, icon) in PLACES {
                    <a href={Route::to(place).href()} aria-current={(place == props.place).then_some("page")}>
                        <Glyph {icon} />{ place.title() }
                    </a>
                }
            </nav>
            <div class="app-tools">
                if props.place != Place::Listen { <Activity /> }
                <a class="app-stand button quiet" href={Route::to(Place::Demo).href()} aria-label="Stand"
                    title="A full-screen demo for an outreach stand">
                    <Glyph icon={Icon::Expand} /><span>{ "Stand" }</span>
                </a>
                <a class="app-manual button quiet" href={Route::to(Place::Manual).href()} aria-label="Manual"
                    title="Manual" aria-current={(props.place == Place::Manual).then_some("page")}>
                    <Glyph icon={Icon::Book} /><span>{ "Manual" }</span>
                </a>
                <ThemeSwitch />
            </div>
        </header>
    }
}

/// Listening goes on behind the other pages, and this says how it is going.
#[component]
fn Activity() -> Html {
    let (status, log) = (use_status(), use_log());
    let (tone, doing) = match status.source() {
        Some(_) if status.outage().is_some() => (Tone::Bad, status.outage().unwrap_or_default()),
        Some(_) if log.book.read().trouble.is_some() => (Tone::Bad, "Not saving"),
        Some(Source::Microphone | Source::Dongle | Source::Tnc) => (Tone::Good, "Live"),
        Some(Source::Simulation) => (Tone::Info, "Simulated"),
        Some(Source::Playback) => (Tone::Info, "Playing"),
        None if status.file.is_some() => (Tone::Info, "Decoding"),
        None => return Html::default(),
    };
    let pass = status
        .stream
        .as_ref()
        .and_then(|(_, id)| log.pass(id))
        .or_else(|| log.showing());
    let frames = crate::words::count(pass.map_or(0, |pass| pass.frames()), "frame", "frames");
    html! { <a href="#/"><Badge {tone}>{ format!("{doing} · {frames}") }</Badge></a> }
}

#[component]
fn ThemeSwitch() -> Html {
    let settings = use_settings();
    let onclick = move |_| {
        let system = if browser::media_matches("(prefers-color-scheme: dark)") {
            Theme::Dark
        } else {
            Theme::Light
        };
        // Switching back to the system's look is following the system again.
        settings.change(|settings| {
            let other = if settings.theme.unwrap_or(system) == Theme::Dark {
                Theme::Light
            } else {
                Theme::Dark
            };
            settings.theme = (other != system).then_some(other);
        });
    };
    html! { <Button kind={Kind::Quiet} icon={Icon::Contrast} label="Switch between light and dark" {onclick} /> }
}
