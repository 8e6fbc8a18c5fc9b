//! The result's measures, checklist and bytes.

use std::rc::Rc;
use std::sync::Arc;

use beaconscope_modem::{cw, framing, sstv};
use beaconscope_workbench::{Built, Content, Packet, Rule, SpanKind};
use yew::prelude::*;

use crate::browser::canvas;
use crate::ui::{self, Badge, CopyButton, Glyph, HexSpan, HexView, Icon, Term, Tone};

/// Neighbours differ in colour, and none has that of the payload around them or the FCS after.
const VALUE_COLOURS: [&str; 5] = ["series-3", "series-4", "series-2", "series-6", "series-7"];

pub(crate) fn framing_colour(kind: framing::SpanKind) -> &'static str {
    match kind {
        framing::SpanKind::Sync => "field-destination",
        framing::SpanKind::Header => "field-control",
        framing::SpanKind::Data | framing::SpanKind::Coded => "field-info",
        framing::SpanKind::Check | framing::SpanKind::Parity => "field-fcs",
        _ => "field-flag",
    }
}

pub fn colour(kind: SpanKind) -> &'static str {
    match kind {
        SpanKind::Silence | SpanKind::Flags => "field-flag",
        SpanKind::Framing(kind) => framing_colour(kind),
        SpanKind::Header => "field-source",
        SpanKind::Destination => "field-destination",
        SpanKind::Source => "field-source",
        SpanKind::Path => "field-path",
        SpanKind::Control => "field-control",
        SpanKind::Pid => "field-pid",
        SpanKind::Payload => "field-info",
        SpanKind::Value(index) => VALUE_COLOURS[index % VALUE_COLOURS.len()],
        SpanKind::Fcs => "field-fcs",
    }
}

#[derive(PartialEq, Properties)]
pub struct DetailsProps {
    pub built: Rc<Built>,
}

#[component]
pub fn Details(DetailsProps { built }: &DetailsProps) -> Html {
    let transmission = &built.transmission;
    html! {
        <>
            <dl class="build-measures">
                if let Content::Packet(packet) = &built.content { { packet_measures(packet) } }
                <div>
                    <dt>{ "Time on air" }</dt>
                    <dd data-testid="on-air">{ format!("{:.2} s", transmission.on_air_s()) }</dd>
                    <dd class="muted">{ transmission.mode_label() }</dd>
                </div>
            </dl>
            if !built.rules.is_empty() { { checklist(&built.rules) } }
            { match &built.content {
                Content::Packet(packet) => bytes(packet),
                Content::Morse(symbols) => dots_and_dashes(symbols),
                Content::Picture(..) => Html::default(),
            } }
        </>
    }
}

fn packet_measures(packet: &Packet) -> Html {
    let (len, limit) = (packet.payload_len, packet.payload_limit);
    let of_limit = limit
        .map(|limit| format!(" of {limit}"))
        .unwrap_or_default();
    html! {
        <>
            <div class={classes!(limit.is_some_and(|limit| len > limit).then_some("over"))}>
                <dt>{ "Payload" }</dt>
                <dd data-testid="length">{ len }<span class="muted">{ of_limit }{ " bytes" }</span></dd>
                if let Some(limit) = limit {
                    <dd><progress value={len.to_string()} max={limit.to_string()} aria-hidden="true" /></dd>
                }
            </div>
            if let Some(fcs) = packet.fcs() {
                <div>
                    <dt><Term word="FCS" /></dt>
                    <dd data-testid="fcs">{ format!("0x{fcs:04X}") }</dd>
                    <dd class="muted">{ format!("sent as {:02x} {:02x}", fcs & 0xFF, fcs >> 8) }</dd>
                </div>
            } else if let Some((name, value)) = packet.crc() {
                <div><dt>{ name }</dt><dd data-testid="crc">{ value }</dd></div>
            }
        </>
    }
}

/// Broken rules are always in sight; kept ones fold away.
fn checklist(rules: &[Rule]) -> Html {
    let (kept, broken): (Vec<_>, Vec<_>) = rules.iter().partition(|rule| rule.kept);
    let item = |rule: &&Rule| {
        let (class, icon, word) = if rule.kept {
            ("tone-good", Icon::Check, "Kept: ")
        } else {
            ("tone-warn", Icon::Warning, "Broken: ")
        };
        html! {
            <li {class}>
                <Glyph {icon} />
                <span>
                    <span class="visually-hidden">{ word }</span>{ ui::text(&rule.text) }
                    if let Some(detail) = &rule.detail { <span class="muted build-rule-detail">{ ui::text(detail) }</span> }
                </span>
            </li>
        }
    };
    html! {
        <div data-testid="checklist">
            <details class="build-more">
                <summary>
                    { "Checklist " }
                    <Badge tone={if broken.is_empty() { Tone::Good } else { Tone::Warn }}>
                        { format!("{} of {} kept", kept.len(), rules.len()) }
                    </Badge>
                </summary>
                <ul class="build-rules">{ for kept.iter().map(item) }</ul>
            </details>
            <ul class="build-rules" hidden={broken.is_empty()}>{ for broken.iter().map(item) }</ul>
        </div>
    }
}

fn bytes(packet: &Packet) -> Html {
    let spans = packet.spans.iter().map(|span| HexSpan {
        range: span.bytes.clone(),
        class: colour(span.kind),
        label: span.label.clone().into(),
    });
    html! {
        <>
            <div class="row small">
                <CopyButton text={packet.hex()}>{ "Copy hex" }</CopyButton>
                <CopyButton text={packet.kiss_hex()}>{ "Copy KISS" }</CopyButton>
                <CopyButton text={packet.c_array()}>{ "Copy C array" }</CopyButton>
                if let Some(text) = packet.tnc2() { <CopyButton {text}>{ "Copy TNC2" }</CopyButton> }
            </div>
            <HexView bytes={Rc::from(packet.with_fcs())} spans={spans.collect::<Vec<_>>()} />
        </>
    }
}

fn dots_and_dashes(symbols: &[cw::Symbol]) -> Html {
    html! {
        <p class="build-morse mono">
            for symbol in symbols {
                <span><b>{ &symbol.text }</b>{ symbol.code.replace('.', "•").replace('-', "–") }</span>
            }
        </p>
    }
}

#[derive(PartialEq, Properties)]
pub struct PictureViewProps {
    pub picture: Arc<sstv::Picture>,
}

#[component]
pub fn PictureView(PictureViewProps { picture }: &PictureViewProps) -> Html {
    let canvas = use_node_ref();
    use_effect_with((canvas.clone(), picture.clone()), |(canvas, picture)| {
        canvas::paint(canvas, picture.width() as u32, &picture.to_rgba());
    });
    html! {
        <canvas ref={canvas} class="build-picture" role="img" aria-label="The picture as it is sent" />
    }
}
