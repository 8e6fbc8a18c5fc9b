//! A packet on a link that the layers do not draw: its bytes on air, its fields and its values.

use std::rc::Rc;

use beaconscope_classroom::{Packet, Received};
use beaconscope_modem::Modulation;
use beaconscope_station::{Dissection, safe_text};
use beaconscope_telemetry::Decoded;
use yew::prelude::*;

use super::constellation::Constellation;
use super::frame_view::use_library;
use super::packet_layers::PacketLayers;
use crate::build::{colour, framing_colour};
use crate::route::{self, Place, use_route};
use crate::ui::{self, Button, CopyButton, Glyph, HexSpan, HexView, Icon, Kind, Panel};

/// Each press makes the burst this much longer.
const BURST_BYTES: usize = 8;

#[derive(PartialEq, Properties)]
pub struct PacketViewProps {
    pub packet: Packet,
}

#[component]
pub fn PacketView(PacketViewProps { packet: sent }: &PacketViewProps) -> Html {
    let (route, changed) = (use_route(), use_state(|| None::<Packet>));
    let is_current =
        |changed: &&Packet| (changed.link(), changed.bytes()) == (sent.link(), sent.bytes());
    let packet = changed.as_ref().filter(is_current).unwrap_or(sent);
    let received = use_memo(packet.clone(), Packet::receive);
    let on_change = |change: fn(&mut Packet, &MouseEvent)| {
        let (packet, changed) = (packet.clone(), changed.setter());
        Callback::from(move |event: MouseEvent| {
            let mut packet = packet.clone();
            change(&mut packet, &event);
            changed.set(Some(packet));
        })
    };
    let on_byte = on_change(|packet, event| {
        let place = event
            .target_unchecked_into::<web_sys::Element>()
            .get_attribute("data-place");
        place
            .and_then(|place| place.parse().ok())
            .into_iter()
            .for_each(|place| packet.toggle(place));
    });
    let in_build = route::frame_link(Place::Build, sent.unpadded(), &sent.link().to_string());
    let here = route::absolute(&route);
    html! {
        <>
            <p class="muted">{ format!("This is {}, rebuilt from the packet by the real encoder.", sent.link().label()) }</p>
            <div class="explore-packet">
                <div class="stack">
                    <PacketLayers packet={packet.clone()} />
                    <Contents packet={sent.clone()} />
                </div>
                <div class="stack">
                    if sent.link().modulation() == Modulation::Bpsk { <Constellation packet={sent.clone()} /> }
                    <Panel title="On air">
                        <div class="row">
                            <Button onclick={on_change(|packet, _| packet.damage_another())}>{ "Damage one more byte" }</Button>
                            <Button onclick={on_change(|packet, _| packet.damage_burst(packet.damaged().len() + BURST_BYTES))}>{ "Damage a burst" }</Button>
                            <Button kind={Kind::Quiet} disabled={packet.damaged().is_empty()} onclick={on_change(|packet, _| packet.mend())}>
                                { "Mend all" }
                            </Button>
                            <span class="control-hint">{ "Or click any byte." }</span>
                        </div>
                        { outcome(&received) }
                        <div class="stack" onclick={on_byte}>{ spans(packet) }</div>
                    </Panel>
                </div>
            </div>
            <div class="row no-print">
                <CopyButton text={here} icon={Icon::Link}>{ "Copy link to this packet" }</CopyButton>
                <a class="button small" href={in_build.href()}><Glyph icon={Icon::Build} />{ "Open in Build" }</a>
            </div>
        </>
    }
}

pub fn outcome(received: &Received) -> Html {
    let (tone, icon) = match received.is_intact {
        true => ("tone-good", Icon::Check),
        false => ("tone-bad", Icon::Warning),
    };
    html! {
        <div class={classes!("explore-outcome", tone)} role="status">
            <strong><Glyph {icon} />{ " " }{ &received.headline }</strong>
            <p>{ &received.detail }</p>
        </div>
    }
}

fn spans(packet: &Packet) -> Html {
    let air: Vec<_> = packet.air().iter().enumerate().collect();
    html! {
        for span in air.chunk_by(|(_, one), (_, next)| one.kind == next.kind) {
            <section class={classes!("explore-span", framing_colour(span[0].1.kind))}>
                <h3>{ span[0].1.kind.label() }</h3>
                <p class="small muted">{ packet.explain(span[0].1.kind) }</p>
                <p class="explore-air">
                    for (place, byte) in span {
                        if packet.damaged().contains(place) {
                            <del data-place={place.to_string()}>{ format!("{:02x}", !byte.value) }</del>
                        } else {
                            <span class="tinted" data-place={place.to_string()}>{ format!("{:02x}", byte.value) }</span>
                        }
                    }
                </p>
            </section>
        }
    }
}

#[component]
fn Contents(PacketViewProps { packet }: &PacketViewProps) -> Html {
    let (library, chosen) = (use_library(), use_state_eq(|| None::<HexSpan>));
    use_effect_with(packet.clone(), {
        let chosen = chosen.setter();
        move |_| chosen.set(None)
    });
    let bytes: Rc<[u8]> = packet.bytes().into();
    let mut parts = Dissection::new(&bytes, Some(packet.link())).parts();
    parts.retain(|part| part.bytes.end <= bytes.len());
    let spans = parts.iter().map(|part| HexSpan {
        range: part.bytes.clone(),
        class: colour(part.kind.into()),
        label: part.name.to_string().into(),
    });
    let telemetry = packet.telemetry(&library);
    html! {
        <Panel title="The packet">
            <HexView bytes={bytes.clone()} spans={spans.chain((*chosen).clone()).collect::<Vec<_>>()} />
            <dl class="facts">
                for part in parts.iter().filter(|part| !part.value.is_empty()) {
                    <dt>{ part.name.to_string() }</dt><dd>{ ui::text(&part.value) }</dd>
                }
            </dl>
            for decoded in &telemetry { { values(decoded, &chosen) } }
            if telemetry.is_empty() { <p class="muted">{ "No format here reads values from it." }</p> }
        </Panel>
    }
}

fn values(decoded: &Decoded, chosen: &UseStateHandle<Option<HexSpan>>) -> Html {
    let row = |field: &beaconscope_telemetry::Field| {
        let span = HexSpan {
            range: decoded.offset + field.bytes.start..decoded.offset + field.bytes.end,
            class: "explore-lit",
            label: field.label().to_owned().into(),
        };
        let (is_chosen, chosen) = (chosen.as_ref() == Some(&span), chosen.setter());
        html! {
            <li>
                <button type="button" aria-pressed={is_chosen.to_string()} onclick={move |_| chosen.set(Some(span.clone()))}>
                    <span>{ ui::text(field.label()) }</span>
                    <b>{ ui::text(&safe_text(field.display().as_bytes())) }</b>
                </button>
            </li>
        }
    };
    html! {
        <>
            <h3>{ ui::text(&decoded.name) }</h3>
            <p class="control-hint">{ ui::text(decoded.error.as_deref().unwrap_or("Choose a value to light its bytes.")) }</p>
            <ul class="explore-values" hidden={decoded.fields.is_empty()}>{ for decoded.fields.iter().map(row) }</ul>
        </>
    }
}
