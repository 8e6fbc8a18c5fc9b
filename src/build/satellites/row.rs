//! One entry of the timeline.

use beaconscope_ax25::tnc2;
use beaconscope_station::Dissection;
use beaconscope_station::modem::Mode;
use beaconscope_station::sim::{Entry, Event, Signal, Snapshot, Transmission, Uplink};
use beaconscope_station::telemetry::{ByteOrder, Decoded, Library};
use yew::prelude::*;

use crate::route::{self, Place};
use crate::ui::{Badge, Tone};
use crate::{browser, words};

/// A frame's TNC2 line, with a binary payload in hex.
pub fn frame_line(frame: &[u8]) -> String {
    let (header, payload) = frame.split_at(Dissection::new(frame, None).payload_range().start);
    if payload.is_ascii() && !payload.contains(&0) {
        return tnc2::format(frame);
    }
    payload.iter().fold(tnc2::format(header), |line, byte| {
        line + &format!(" {byte:02X}")
    })
}

#[derive(PartialEq, Properties)]
pub struct RowProps {
    pub entry: Entry,
    pub big_endian: bool,
}

#[component]
pub fn Row(RowProps { entry, big_endian }: &RowProps) -> Html {
    let mut library = Library::new();
    if *big_endian {
        library.set_byte_order(ByteOrder::Big);
    }
    let (kind, body) = match &entry.event {
        Event::Sent(transmission) => ("sent", sent(transmission, &library)),
        Event::Received(uplink) => ("received", received(uplink)),
        Event::Set(setting) => (
            "set",
            html! { <p>{ setting.to_string() }<span class="muted">{ " (set by you)" }</span></p> },
        ),
        Event::Changed(change) => ("changed", html! { <p>{ change }</p> }),
        _ => ("changed", Html::default()),
    };
    html! {
        <li data-kind={kind}>
            <span class="satellites-at mono">{ words::duration(entry.at_s) }</span>
            <div class="satellites-entry">{ body }</div>
        </li>
    }
}

fn sent(transmission: &Transmission, library: &Library) -> Html {
    let (mode, content, links) = match &transmission.signal {
        Signal::Packet(packet) => {
            let content = message(
                &library.decode_frame(&packet.frame),
                frame_line(&packet.frame),
            );
            (
                packet.mode.label(),
                content,
                frame_links(&packet.frame, packet.mode),
            )
        }
        Signal::Morse(text) => (
            Mode::Cw.label(),
            message(&library.decode_morse(text), text.clone()),
            Html::default(),
        ),
        Signal::Picture(snapshot) => {
            let picture = html! { <Picture snapshot={snapshot.clone()} label={transmission.title.clone()} /> };
            (snapshot.mode.label(), picture, Html::default())
        }
        _ => Default::default(),
    };
    let notes: Vec<&str> = [&transmission.reason, &transmission.remark]
        .into_iter()
        .filter_map(Option::as_deref)
        .collect();
    html! {
        <>
            <div class="row">
                <strong class="satellites-title">{ &transmission.title }</strong>
                <Badge>{ mode }</Badge>
                <span class="muted">{ format!("{:.1} s on air", transmission.duration_s) }</span>
                { links }
            </div>
            { content }
            if !notes.is_empty() { <p class="muted">{ notes.join(" ") }</p> }
            if let Some(next) = &transmission.next {
                <p class="satellites-why">
                    <strong>{ if next.is_gap { "Then a gap of " } else { "Next in " } }{ next.seconds }{ " s" }</strong>
                    { format!(", because {}.", next.reason) }
                </p>
            }
        </>
    }
}

fn received(uplink: &Uplink) -> Html {
    html! {
        <>
            <div class="row">
                <strong class="satellites-title">{ "Your frame" }</strong>
                if uplink.accepted {
                    <Badge tone={Tone::Good}>{ "accepted" }</Badge>
                } else {
                    <Badge tone={Tone::Warn}>{ "refused" }</Badge>
                }
                { frame_links(&uplink.frame, Mode::Afsk1200) }
            </div>
            <p>{ &uplink.outcome }</p>
            <code>{ frame_line(&uplink.frame) }</code>
        </>
    }
}

/// The main values, above the text that they were read from.
fn message(decoded: &[Decoded], text: String) -> Html {
    let mut values = decoded.iter().flat_map(Decoded::main).peekable();
    html! {
        <>
            if values.peek().is_some() {
                <p class="satellites-values">
                    for field in values {
                        <span><span class="muted">{ field.label() }</span>{ " " }{ field.display() }</span>
                    }
                </p>
            }
            <code>{ text }</code>
        </>
    }
}

fn frame_links(frame: &[u8], mode: Mode) -> Html {
    let href = |place| route::frame_link(place, frame, mode.name()).href();
    html! {
        <span class="satellites-links">
            <a href={href(Place::Explore)}>{ "Explore" }</a>
            <a href={href(Place::Build)}>{ "Edit" }</a>
        </span>
    }
}

#[derive(PartialEq, Properties)]
struct PictureProps {
    snapshot: Snapshot,
    label: AttrValue,
}

#[component]
fn Picture(props: &PictureProps) -> Html {
    let canvas = use_node_ref();
    use_effect_with(
        (canvas.clone(), props.snapshot.clone()),
        |(canvas, snapshot)| {
            if let Ok(picture) = snapshot.picture() {
                browser::canvas::paint(canvas, picture.width() as u32, &picture.to_rgba());
            }
        },
    );
    html! { <canvas ref={canvas} role="img" aria-label={&props.label} /> }
}
