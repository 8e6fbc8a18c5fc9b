//! Handing a format over: a link for listeners, a table to print, and files for other programs.

use beaconscope_telemetry::{Carrier, Definition, OutlineRow};
use beaconscope_workbench::format_to_link;
use gloo::utils::window;
use yew::prelude::*;

use super::Tab;
use super::formats::export;
use crate::browser;
use crate::route::{self, Place, Route, use_route};
use crate::state::use_formats;
use crate::ui::{Button, CopyButton, Help, Icon, Kind, Notice, PageHead, Panel, Tone, text};

pub(super) const SEGMENT: &str = "handover";
/// The key of Listen's query that brings a format.
pub(super) const FORMAT_KEY: &str = "format";

pub(super) fn route_to(id: &str) -> Route {
    Route::to(Place::Build)
        .with_segment(SEGMENT)
        .with_segment(id)
}

#[component]
pub fn Handover() -> Html {
    let (route, library) = (use_route(), use_formats().library());
    let definition = route.segment(1).and_then(|id| library.get(id)).cloned();
    let exports = use_memo(definition.clone(), |definition| {
        definition
            .as_ref()
            .map(|definition| (format_to_link(definition), definition.to_ksy()))
    });
    let back = html! { <a class="button small" href={Tab::Formats.route().href()}>{ "Back to formats" }</a> };
    let (Some(definition), Some((link, ksy))) = (definition, (*exports).clone()) else {
        return html! {
            <>
                <PageHead title="Hand over">{ back }</PageHead>
                <Notice tone={Tone::Bad} title="This browser has no such format">
                    { "Ask its owner for the link for listeners, which holds the format itself." }
                </Notice>
            </>
        };
    };
    let link = route::absolute(&Route::to(Place::Listen).with_param(FORMAT_KEY, link));
    let own = definition.clone();
    html! {
        <div class="stack">
            <div class="stack no-print">
                <PageHead title="Hand over" lead="Give this format to listeners, to your team, and to SatNOGS.">
                    <Help to="building#handing-a-format-over" />{ back }
                </PageHead>
                <div class="handover-ways">
                    <Panel title="For listeners">
                        <p>{ "The link holds the whole format, and opens Listen ready for its satellite." }</p>
                        <div class="row">
                            <CopyButton text={link} icon={Icon::Link} small=false>{ "Copy link for listeners" }</CopyButton>
                        </div>
                    </Panel>
                    <Panel title="For your team">
                        <p>{ "Its file is what the command takes, and the table is for whoever writes the flight code." }</p>
                        <div class="row">
                            if !definition.is_kaitai() {
                                <Button kind={Kind::Primary} icon={Icon::Print} onclick={|_| drop(window().print())}>{ "Print the table" }</Button>
                            }
                            <Button icon={Icon::Download} onclick={move |_| export(own.id(), own.source())}>{ "Download its file" }</Button>
                        </div>
                    </Panel>
                    <Panel title="For SatNOGS">
                        {
                            match ksy {
                                Ok(ksy) => html! {
                                    <>
                                        if !ksy.left_out.is_empty() {
                                            <p>{ "What a Kaitai Struct file cannot carry:" }</p>
                                            <ul class="small">for line in &ksy.left_out { <li>{ text(line) }</li> }</ul>
                                        }
                                        <div class="row">
                                            <Button icon={Icon::Download}
                                                onclick={move |_| browser::download(&ksy.file_name, "application/yaml", ksy.text.as_bytes())}>
                                                { "Download .ksy" }
                                            </Button>
                                        </div>
                                    </>
                                },
                                Err(reason) => html! { <p>{ text(&format!("There can be no Kaitai Struct file: {reason}.")) }</p> },
                            }
                        }
                    </Panel>
                </div>
            </div>
            if !definition.is_kaitai() { { sheet(&definition) } }
        </div>
    }
}

fn sheet(definition: &Definition) -> Html {
    let transmit = definition.transmit();
    let (origin, envelope) = match definition.carrier() {
        Carrier::Packet => (
            "the first byte after the AX.25 header",
            format!(
                "AX.25 from {} to {}, on {}",
                transmit.source, transmit.destination, transmit.mode
            ),
        ),
        Carrier::Morse => ("the first letter, and leave out spaces", "Morse".into()),
        _ => (
            "the packet's first byte",
            format!("Packets with no AX.25 header, on {}", transmit.mode),
        ),
    };
    let period = definition
        .period_s()
        .map(|period_s| format!(", every {period_s} s"));
    html! {
        <article class="panel handover-sheet">
            <h2>{ text(definition.name()) }</h2>
            if !definition.description().is_empty() { <p>{ text(definition.description()) }</p> }
            <p class="small muted">
                { text(&format!("{envelope}{}. Offsets count bytes from 0 at {origin}.", period.unwrap_or_default())) }
                { " 6.3 is three bits into byte 6, and +2 counts from the start of a record. LE is low byte first, and BE high byte first." }
            </p>
            <div class="scroll-x" tabindex="0" role="region" aria-label="Layout">
                <table class="table">
                    <thead><tr>for title in ["Offset", "Size", "Field", "Type", "Scale", "Unit", "Remarks"] { <th>{ title }</th> }</tr></thead>
                    <tbody>{ for definition.outline().iter().map(row) }</tbody>
                </table>
            </div>
            if !definition.assumptions().is_empty() {
                <h3>{ "Assumptions" }</h3>
                <ul class="small">for line in definition.assumptions() { <li>{ text(line) }</li> }</ul>
            }
        </article>
    }
}

fn row(row: &OutlineRow) -> Html {
    let indent = format!("--depth: {}", row.depth);
    html! {
        <tr class={classes!(row.is_heading.then_some("handover-heading"))}>
            <td class="mono">{ text(&row.offset) }</td>
            <td>{ text(&row.size) }</td>
            <td class="handover-field" style={indent} colspan={row.is_heading.then_some("4")}>
                { text(&row.label) }
                if !row.name.is_empty() { <code class="muted">{ &row.name }</code> }
            </td>
            if !row.is_heading { for cell in [&row.kind, &row.scale, &row.unit] { <td>{ text(cell) }</td> } }
            <td class="muted">{ text(&row.remarks) }</td>
        </tr>
    }
}
