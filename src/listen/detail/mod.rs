//! All about one entry: meaning first, then text, then signal and bytes.

mod bytes;
mod facts;
mod origin;
mod picture;
mod values;

use std::rc::Rc;

use beaconscope_modem::Mode;
use beaconscope_station::{Content, Description, Record};
use beaconscope_telemetry::sky::Sender;
use yew::prelude::*;

use super::incoming::morse_text;
use super::log::{Reader, binary_payload, sender};
use crate::route::{self, Place, Route};
use crate::state::listener::sentence;
use crate::state::{Entry, PassId, use_formats, use_listener};
use crate::ui::{Badge, Button, CopyButton, Glyph, Icon, Notice, Panel, Term, Tone, text};

#[derive(Properties)]
pub struct DetailProps {
    pub entry: Option<(PassId, Rc<Entry>)>,
    /// Otherwise it follows the latest.
    pub picked: bool,
    pub reader: Reader,
}

impl PartialEq for DetailProps {
    fn eq(&self, other: &Self) -> bool {
        let identity = |props: &Self| {
            (
                props.entry.as_ref().map(|(_, entry)| Rc::as_ptr(entry)),
                props.picked,
            )
        };
        identity(self) == identity(other) && self.reader == other.reader
    }
}

#[component]
pub fn Detail(props: &DetailProps) -> Html {
    let (listener, formats) = (use_listener(), use_formats());
    let pointed = use_state_eq(|| None);
    let Some((pass, entry)) = &props.entry else {
        return html! { <Panel title="From sound to meaning" class="log-detail">{ introduction() }</Panel> };
    };
    let record = &entry.record;
    let description = props.reader.describe(record);
    // What is being read must not be replaced by the next frame.
    let (id, pass_id) = (entry.id, pass.clone());
    let onfocusin =
        listener.callback(move |listener, _| listener.log.pick(Some((pass_id.clone(), id))));
    let set_pointed = pointed.setter();
    let point = Callback::from(move |place| set_pointed.set(place));
    let actions = props.picked.then(|| html! {
        <Button small=true icon={Icon::Up} onclick={listener.callback(|listener, _| listener.log.pick(None))}>
            { "Follow the latest" }
        </Button>
    });
    html! {
        <Panel title={if props.picked { "Picked" } else { "Latest" }} class="log-detail" {actions}>
            <div class="log-detail-body stack" {onfocusin}>
                <div class="log-detail-head row">
                    <h3>{ sender(record, &description) }</h3>
                    if record.simulated || listener.log.pass(pass).is_some_and(|pass| pass.simulated) { <Badge>{ "simulated" }</Badge> }
                    if record.is_repaired() { <Badge tone={Tone::Warn}><Term word="repaired" /></Badge> }
                    if record.is_doubtful() { <Badge tone={Tone::Bad}><Term word="doubtful" /></Badge> }
                </div>
                { origin::naming(&listener, pass, record, &description) }
                if may_send_photographs(&description.sender) {
                    <crate::gallery::Photographs pass={pass.clone()} />
                }
                { contents(entry, &description, &point, origin::offers(&formats, record, &description)) }
                { bytes::view(record, &description, values::spans(&description.telemetry, *pointed)) }
            </div>
        </Panel>
    }
}

/// Whether the satellite, or each that it may be, sends pictures in pieces.
fn may_send_photographs(sender: &Sender) -> bool {
    let satellites = sender
        .satellite()
        .map_or(sender.candidates(), std::slice::from_ref);
    !satellites.is_empty() && satellites.iter().all(|satellite| satellite.pictures)
}

fn contents(
    entry: &Rc<Entry>,
    description: &Description,
    point: &Callback<Option<values::Place>>,
    offers: Html,
) -> Html {
    let (record, warnings) = (&entry.record, description.all_warnings());
    html! {
        <>
            if !warnings.is_empty() {
                <Notice tone={Tone::Warn}>for warning in &warnings { <p>{ text(&sentence(warning)) }</p> }</Notice>
            }
            { for description.telemetry.iter().enumerate().map(|(index, decoded)| values::view(index, decoded, point)) }
            { match &record.content {
                Content::Picture(_) => html! { <picture::PictureView entry={entry.clone()} /> },
                Content::Morse(morse) => html! {
                    <>
                        <p class="code">{ morse_text(morse) }</p>
                        if !morse.doubtful.is_empty() { <p class="muted small">{ "Underlined letters are doubtful." }</p> }
                    </>
                },
                _ if description.text.is_empty() => html! { <p class="muted small">{ "It has no payload." }</p> },
                _ if binary_payload(record, description).is_some() => html! {
                    <details>
                        <summary class="small">{ "The binary payload as text" }</summary>
                        <p class="code">{ text(&description.text) }</p>
                    </details>
                },
                _ => html! { <p class="code">{ text(&description.text) }</p> },
            } }
            { offers }
            if let Some(frame) = record.frame_bytes() { { onward(frame, record, description) } }
            <dl class="facts">{ facts::view(record, description) }</dl>
        </>
    }
}

/// The address with the record's satellite, which its bytes may not tell.
fn with_sender(route: Route, description: &Description) -> Route {
    match description.sender.satellite() {
        Some(satellite) => route.with_param("satellite", satellite.norad),
        None => route,
    }
}

fn onward(frame: &[u8], record: &Record, description: &Description) -> Html {
    let mode = record
        .link_given(&description.sender)
        .map_or(Mode::Afsk1200.name().into(), |link| link.to_string());
    let link = |place| with_sender(route::frame_link(place, frame, &mode), description).href();
    html! {
        <div class="row">
            <a class="button small" href={link(Place::Explore)}><Glyph icon={Icon::Layers} />{ "Open in Explore" }</a>
            <a class="button small" href={link(Place::Build)}><Glyph icon={Icon::Build} />{ "Open in Build" }</a>
            <CopyButton text={hex::encode(frame)}>{ "Copy hex" }</CopyButton>
        </div>
    }
}

fn introduction() -> Html {
    html! {
        <ol class="log-steps">
            <li>
                <strong>{ "Sound" }</strong>
                { "A radio, a recording or the demo brings a satellite's " }<Term word="beacon" />{ " as two quick tones." }
            </li>
            <li>
                <strong>{ "Frames" }</strong>
                { "The tones are bits, and the bits are an " }<Term word="AX.25" />{ " " }<Term word="frame" />
                { ": who sent it, and what they said." }
            </li>
            <li>
                <strong>{ "Meaning" }</strong>
                { "Inside is " }<Term word="telemetry" />
                { ", such as the battery's voltage. It shows here, and leads on to its plot." }
            </li>
        </ol>
    }
}
