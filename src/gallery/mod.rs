//! The gallery: every picture that was received, to look at and to save.

mod album;
mod save;

use std::rc::Rc;

use album::{Item, use_album};
use beaconscope_telemetry::pictures::Picture;
use gloo::file::{Blob, ObjectUrl};
use yew::platform::spawn_local;
use yew::prelude::*;

use crate::listen::SatellitePicker;
use crate::route::{self, Place, Route};
use crate::state::listener::sentence;
use crate::state::log::View;
use crate::state::sky::{callsign, change_home, use_sky};
use crate::state::{PassId, use_listener};
use crate::ui::{
    Badge, Button, Checkbox, Empty, Glyph, Help, Icon, Kind, Notice, PageHead, Panel, TextField,
    Tone, text,
};
use crate::words::{self, count};

pub const SEGMENT: &str = "gallery";
const SHOWN_AT_ONCE: usize = 48;
/// A log of many passes may hold hundreds of photographs.
const LATEST_IN_DETAIL: usize = 6;

pub fn link() -> Html {
    let href = Route::to(Place::Listen).with_segment(SEGMENT).href();
    html! { <a class="help small" {href}><Glyph icon={Icon::Picture} />{ "Gallery" }</a> }
}

#[hook]
fn use_url(item: &Rc<Item>) -> String {
    let url = use_memo(item.clone(), |item| {
        let (bytes, mime, _) = item.file();
        ObjectUrl::from(Blob::new_with_options(bytes, Some(mime)))
    });
    url.to_string()
}

/// The file from left to right, lit where it has come. An end that is not known stays open.
fn pieces_bar(photograph: &Picture) -> Html {
    let heard = photograph.bytes.len();
    let length = photograph.length.unwrap_or(heard + heard / 8).max(1) as f64;
    let x = |at: usize| 1000.0 * at as f64 / length;
    // Even one piece of a large file must be wide enough to see.
    let gap = |gap: &std::ops::Range<usize>| {
        format!(
            "M{:.1} 0h{:.1}v9H{0:.1}z",
            x(gap.start),
            x(gap.len()).max(4.0)
        )
    };
    let label = match photograph.gaps.len() {
        _ if photograph.whole => "No piece is missing".into(),
        0 => "The pieces at the end are missing".into(),
        gaps => format!("Pieces are missing in {}", count(gaps, "place", "places")),
    };
    html! {
        <svg class="gallery-bar" viewBox="0 0 1000 9" preserveAspectRatio="none" role="img" aria-label={label}>
            <path class="gallery-heard" d={format!("M0 0H{:.1}v9H0z", x(heard))} />
            <path class="gallery-gap" d={photograph.gaps.iter().map(gap).collect::<String>()} />
        </svg>
    }
}

#[component]
pub fn Page() -> Html {
    let ((items, complete), sky) = (use_album(), use_sky());
    let (with_caption, shown) = (use_state(|| false), use_state(|| SHOWN_AT_ONCE));
    let (busy, outcome) = (use_state(|| false), use_state(|| None::<String>));
    let save = {
        let (with_caption, busy, outcome) = (*with_caption, busy.setter(), outcome.setter());
        let items = items.clone();
        Callback::from(move |only: Option<Rc<Item>>| {
            let (items, busy, outcome) = (items.clone(), busy.clone(), outcome.clone());
            busy.set(only.is_none());
            spawn_local(async move {
                let callsign = with_caption.then(callsign);
                let saved = match only {
                    Some(item) => Ok(save::one(&item, callsign.as_deref()).await),
                    None => save::all(&items, callsign.as_deref()).await,
                };
                busy.set(false);
                outcome.set(match saved {
                    Ok(0) => None,
                    Ok(bare) => Some(format!(
                        "{} too damaged to be drawn, and saved with no caption.",
                        count(bare, "picture was", "pictures were")
                    )),
                    Err(error) => Some(format!(
                        "Nothing was saved. {}",
                        sentence(&error.to_string())
                    )),
                });
            });
        })
    };
    let (set_caption, more) = (with_caption.setter(), shown.clone());
    html! {
        <>
            <PageHead title="Gallery" lead="Every picture in your log: SSTV, and photographs that came in packets.">
                <Help to="morse-and-sstv#the-gallery" />
                <a class="button" href={Route::to(Place::Listen).href()}><Glyph icon={Icon::Left} />{ "Back to Listen" }</a>
            </PageHead>
            if items.is_empty() {
                <Panel>
                    <Empty icon={Icon::Picture} title={if complete { "No picture yet" } else { "Looking through the log…" }}>
                        { "The ISS sends SSTV on event weekends, at 145.800 or 437.550 MHz. Listen to a pass, or open a recording of one." }
                    </Empty>
                </Panel>
            } else {
                <Panel class="gallery-saving">
                    <Checkbox label="Save with a caption" checked={*with_caption} on_change={move |on| set_caption.set(on)}
                        hint="Your callsign, the satellite, the mode and UTC, below the picture." />
                    if *with_caption {
                        <TextField label="Your callsign" mono=true value={sky.home.callsign.clone()}
                            on_input={|typed: String| change_home(|home| home.callsign = typed)} />
                    }
                    <Button kind={Kind::Primary} icon={Icon::Download} disabled={*busy || !complete} onclick={save.reform(|_| None)}>
                        { format!("Save all ({})", items.len()) }
                    </Button>
                </Panel>
                if let Some(outcome) = &*outcome { <div class="toast"><Notice tone={Tone::Warn}>{ outcome }</Notice></div> }
                <ul class="gallery">
                    for item in items.iter().take(*shown) {
                        <Card key={item.key()} item={item.clone()} on_save={save.reform(Some)} />
                    }
                </ul>
                if items.len() > *shown {
                    <div class="row"><Button onclick={move |_| more.set(*more + SHOWN_AT_ONCE)}>{ "Show more" }</Button></div>
                }
            }
        </>
    }
}

#[derive(PartialEq, Properties)]
struct CardProps {
    item: Rc<Item>,
    on_save: Callback<Rc<Item>>,
}

#[component]
fn Card(CardProps { item, on_save }: &CardProps) -> Html {
    let (listener, url, large) = (use_listener(), use_url(item), use_state(|| false));
    let name = item.satellite.as_deref().unwrap_or("Satellite not known");
    let (toggled, saved, heard, pass) = (
        large.clone(),
        item.clone(),
        item.heard.clone(),
        item.heard.pass.clone(),
    );
    let show_in_log = listener.callback(move |listener, _| {
        listener.show(View::Passes(vec![heard.pass.clone()]));
        listener.pick(&heard.pass, heard.entry.id);
        route::navigate(&Route::to(Place::Listen));
    });
    html! {
        <li class={classes!("gallery-card", "panel", large.then_some("large"))}>
            <button type="button" class="gallery-thumbnail screen" aria-expanded={large.to_string()} onclick={move |_| toggled.set(!*toggled)}>
                if item.is_drawable() {
                    <img src={url} loading="lazy" alt={format!("{name}, {}", item.mode())} />
                } else {
                    { "Its first pieces are missing, so it cannot be drawn yet." }
                }
            </button>
            { item.photograph.as_ref().map(pieces_bar) }
            <div class="spread">
                <div class="small">
                    <h2>{ text(name) }{ " " }if item.simulated { <Badge>{ "simulated" }</Badge> }</h2>
                    <p>{ text(&item.mode()) }</p>
                    <p>{ item.time().map_or("Time not known".into(), words::utc) }</p>
                    <p class="muted">{ item.state() }</p>
                </div>
                <Button small=true icon={Icon::Download} onclick={on_save.reform(move |_| saved.clone())}>{ "Save" }</Button>
            </div>
            if *large {
                <div class="gallery-more row">
                    // SSTV does not name its sender.
                    if item.photograph.is_none() {
                        <SatellitePicker label="Its pass was heard from" none="Not known" value={item.heard.entry.record.satellite}
                            on_change={listener.callback(move |listener, norad| listener.log.set_satellite(&pass, norad))} />
                    }
                    <Button onclick={show_in_log}>{ "Show in the log" }</Button>
                </div>
            }
        </li>
    }
}

#[derive(PartialEq, Properties)]
pub struct PhotographsProps {
    pub pass: PassId,
}

/// The photographs that a pass has added to, as far as all passes have brought them.
#[component]
pub fn Photographs(props: &PhotographsProps) -> Html {
    let (items, _) = use_album();
    let own = items
        .into_iter()
        .filter(|item| item.photograph.is_some() && item.is_of(&props.pass));
    own.take(LATEST_IN_DETAIL)
        .map(|item| html! { <Photograph {item} /> })
        .collect()
}

#[derive(PartialEq, Properties)]
struct PhotographProps {
    item: Rc<Item>,
}

#[component]
fn Photograph(PhotographProps { item }: &PhotographProps) -> Html {
    let url = use_url(item);
    html! {
        <>
            if item.is_drawable() { <img class="listen-picture screen" src={url.clone()} alt="The received picture" /> }
            { item.photograph.as_ref().map(pieces_bar) }
            <div class="spread">
                <span class="muted small">{ item.state() }</span>
                { link() }
                <a class="button small" href={url} download={format!("{}.jpg", item.stem())}>
                    <Glyph icon={Icon::Download} />{ "Save as JPEG" }
                </a>
            </div>
        </>
    }
}
