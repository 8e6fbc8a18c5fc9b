//! What happened and why, newest first.

use beaconscope_ax25::tnc2;
use beaconscope_station::modem::Mode;
use beaconscope_station::sim::{Entry, Event, Signal, Snapshot, Transmission, Uplink};
use beaconscope_station::telemetry::{Decoded, Library};
use yew::prelude::*;

use super::desk::Action;
use super::{DeskProps, on};
use crate::route::{self, Place};
use crate::state::use_formats;
use crate::ui::{Badge, Button, Empty, Icon, Kind, Panel, Tone};
use crate::{browser, words};

#[component]
pub(super) fn Timeline(DeskProps { desk }: &DeskProps) -> Html {
    let state = desk.read();
    let entries = state.simulator.timeline();
    let earlier = entries.len().saturating_sub(state.rows);
    html! {
        <Panel title="Timeline" actions={html! { <span class="muted small">{ "Newest first" }</span> }}>
            if entries.is_empty() {
                <Empty icon={Icon::Satellite} title="Nothing sent yet">
                    <p>{ "Set the state that the satellite starts in, then run the clock or skip ahead." }</p>
                </Empty>
            } else {
                <ol class="satellites-timeline">
                    for (index, entry) in entries.iter().enumerate().skip(earlier).rev() {
                        <Row key={index} entry={entry.clone()} />
                    }
                </ol>
            }
            if earlier > 0 {
                <Button kind={Kind::Quiet} small=true onclick={on(desk, |_| Action::ShowMore)}>
                    { format!("Show earlier entries ({} more)", words::grouped(earlier)) }
                </Button>
            }
        </Panel>
    }
}

#[derive(PartialEq, Properties)]
struct RowProps {
    entry: Entry,
}

#[component]
fn Row(RowProps { entry }: &RowProps) -> Html {
    let library = use_formats().library();
    let (kind, body) = match &entry.event {
        Event::Sent(transmission) => ("sent", sent(transmission, &library)),
        Event::Received(uplink) => ("received", received(uplink)),
        Event::Set(setting) => (
            "set",
            html! { <p>{ "You set " }<strong>{ setting.to_string() }</strong></p> },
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
                tnc2::format(&packet.frame),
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
                    <strong>{ format!("Next in {} s", next.seconds) }</strong>{ format!(", because {}.", next.reason) }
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
            <code>{ tnc2::format(&uplink.frame) }</code>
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
