//! A received packet beside the others from its sender. Dragging over its bytes names them.

use std::ops::Range;

use beaconscope_station::safe_text;
use beaconscope_telemetry::Definition;
use beaconscope_workbench::SpanKind;
use beaconscope_workbench::design::{Column, FieldType, Table, same_sender};
use gloo::utils::document;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use crate::browser;
use crate::build::outcome::colour;
use crate::state::use_log;
use crate::ui::{self, Notice, Panel, TextField, Tone};

const MOST_OTHERS: usize = 3;
/// The log is searched this far back each time that it grows.
const MOST_SEARCHED: usize = 20_000;

#[derive(PartialEq, Properties)]
pub struct BytesProps {
    pub table: Table,
    pub packet: Vec<u8>,
    pub definition: Option<Definition>,
    pub on_change: Callback<Table>,
}

/// The first and the last byte as typed or dragged, and the name to give them.
#[derive(Clone, Default, PartialEq)]
struct Selection {
    first: String,
    last: String,
    name: String,
    error: Option<String>,
}

impl Selection {
    fn bytes(&self) -> Option<Range<usize>> {
        let first: u16 = self.first.trim().parse().ok()?;
        let last = match self.last.trim() {
            "" => first,
            last => last.parse().ok()?,
        };
        Some(usize::from(first.min(last))..usize::from(first.max(last)) + 1)
    }
}

/// A finger's events all go to the cell that it first touched, so the cell is found by its place.
fn byte_under(event: &PointerEvent) -> Option<usize> {
    let element =
        document().element_from_point(event.client_x() as f32, event.client_y() as f32)?;
    element
        .closest("[data-byte]")
        .ok()??
        .get_attribute("data-byte")?
        .parse()
        .ok()
}

#[component]
pub fn Bytes(
    BytesProps {
        table,
        packet,
        definition,
        on_change,
    }: &BytesProps,
) -> Html {
    let log = use_log();
    let packets = use_memo(
        (packet.clone(), table.link.clone(), log.revision()),
        |(packet, link, _)| {
            let passes = log.passes();
            let entries = passes
                .iter()
                .rev()
                .flat_map(|pass| pass.entries().iter().rev());
            let records = entries.map(|entry| &entry.record).take(MOST_SEARCHED);
            [
                vec![packet.clone()],
                same_sender(packet, link.parse().ok(), records, MOST_OTHERS),
            ]
            .concat()
        },
    );
    let payloads: Vec<&[u8]> = packets.iter().map(|packet| table.payload(packet)).collect();
    let (selection, anchor, form) = (
        use_state_eq(Selection::default),
        use_mut_ref(|| None),
        use_node_ref(),
    );

    let drag = |is_press: bool| {
        let (selection, anchor) = (selection.clone(), anchor.clone());
        move |event: PointerEvent| {
            let Some(byte) = byte_under(&event).filter(|_| event.buttons() == 1) else {
                return;
            };
            if is_press {
                anchor.replace(Some(byte));
            }
            if let Some(from) = *anchor.borrow() {
                let [first, last] = [byte.min(from), byte.max(from)].map(|byte| byte.to_string());
                selection.set(Selection {
                    first,
                    last,
                    name: selection.name.clone(),
                    error: None,
                });
            }
        }
    };
    let on_release = {
        let form = form.clone();
        let anchor = anchor.clone();
        move |_| {
            let input = form
                .cast::<Element>()
                .and_then(|form| form.query_selector("input").ok()?);
            if let Some(input) = anchor.take().and(input) {
                browser::focus(input.unchecked_ref::<HtmlElement>());
            }
        }
    };
    let onsubmit = {
        let (selection, table, payload, on_change) = (
            selection.clone(),
            table.clone(),
            payloads[0].to_vec(),
            on_change.clone(),
        );
        move |event: SubmitEvent| {
            event.prevent_default();
            let mut table = table.clone();
            let bytes = selection
                .bytes()
                .ok_or_else(|| "Drag over some bytes, or type their numbers.".to_owned());
            match bytes.and_then(|bytes| table.name_bytes(&payload, bytes, &selection.name)) {
                Ok(()) => {
                    on_change.emit(table);
                    selection.set(Selection::default());
                }
                Err(error) => selection.set(Selection {
                    error: Some(error),
                    ..(*selection).clone()
                }),
            }
        }
    };
    let input = |label: &'static str, part: fn(&mut Selection) -> &mut String| {
        let (selection, value) = (selection.clone(), part(&mut (*selection).clone()).clone());
        let on_input = move |text| {
            let mut next = (*selection).clone();
            *part(&mut next) = text;
            selection.set(next);
        };
        html! { <TextField {label} {value} {on_input} /> }
    };
    let lead = match packets.len() - 1 {
        0 => "Drag over bytes to name them. More packets from this sender will appear here as they are heard.".into(),
        others => format!(
            "Drag over bytes to name them. Under each byte is the same one in {} from this sender, in bold where it differs.",
            crate::words::count(others, "other packet", "other packets")
        ),
    };
    html! {
        <Panel title="Describe this packet">
            <p class="control-hint">{ lead }</p>
            <div class="build-bytes" role="group" aria-label="The payload's bytes" tabindex="0"
                onpointerdown={drag(true)} onpointermove={drag(false)} onpointerup={on_release}>
                { cells(table, &payloads, selection.bytes().unwrap_or_default()) }
            </div>
            <form ref={form} class="build-naming" {onsubmit}>
                { input("Name for these bytes", |selection| &mut selection.name) }
                { input("First byte", |selection| &mut selection.first) }
                { input("Last byte", |selection| &mut selection.last) }
                <button class="button primary">{ "Name them" }</button>
            </form>
            if let Some(error) = &selection.error { <Notice tone={Tone::Warn}>{ error }</Notice> }
            if let Some(definition) = definition { { readings(definition, &packets) } }
        </Panel>
    }
}

fn cells(table: &Table, payloads: &[&[u8]], selected: Range<usize>) -> Html {
    let extents = table.extents(payloads[0].len());
    let named = table
        .fields
        .iter()
        .zip(&extents)
        .filter(|(field, _)| field.kind != FieldType::Padding);
    let named: Vec<_> = named.enumerate().collect();
    let cell = |(at, byte): (usize, &u8)| {
        let field = named.iter().find(|(_, (_, extent))| extent.contains(&at));
        let class = classes!(
            field.map(|(index, _)| classes!("tinted", colour(SpanKind::Value(*index)))),
            selected.contains(&at).then_some("selected"),
        );
        html! {
            <div {class} data-byte={at.to_string()} title={field.map(|(_, (field, _))| ui::text(field.get(Column::Name)))}>
                <small>{ at }</small>
                <span>{ format!("{byte:02x}") }</span>
                for other in payloads[1..].iter().map(|payload| payload.get(at)) {
                    <span class={if other == Some(byte) { "muted" } else { "differs" }}>
                        { other.map_or("–".into(), |other| format!("{other:02x}")) }
                    </span>
                }
            </div>
        }
    };
    payloads[0].iter().enumerate().map(cell).collect()
}

/// Each field's value in each packet.
fn readings(definition: &Definition, packets: &[Vec<u8>]) -> Html {
    let decoded: Vec<_> = packets
        .iter()
        .map(|packet| definition.decode_packet(packet))
        .collect();
    let fields: Vec<_> = decoded[0]
        .fields
        .iter()
        .filter(|field| !field.is_framing() && !field.name().starts_with("csp."))
        .collect();
    html! {
        if let Some(error) = &decoded[0].error {
            <Notice tone={Tone::Warn} title="The format does not read this packet">{ ui::text(error) }</Notice>
        } else if !fields.is_empty() {
            <div class="scroll-x" role="group" aria-label="Values" tabindex="0">
                <table class="table" aria-label="The packets, decoded">
                    <thead>
                        <tr>
                            <th>{ "Field" }</th><th>{ "This packet" }</th>
                            for number in 1..packets.len() { <th>{ format!("Other {number}") }</th> }
                        </tr>
                    </thead>
                    <tbody>
                        for field in fields {
                            <tr>
                                <th scope="row">{ ui::text(field.label()) }</th>
                                for value in decoded.iter().map(|decoded| decoded.field(field.name())) {
                                    <td>{ value.map_or("–".into(), |value| ui::text(&safe_text(value.display().as_bytes()))) }</td>
                                }
                            </tr>
                        }
                    </tbody>
                </table>
            </div>
        }
    }
}
