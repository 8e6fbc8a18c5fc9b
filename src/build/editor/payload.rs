//! The payload as a form, as text or as hex.

use beaconscope_telemetry::{Carrier, Definition};
use beaconscope_workbench::design::Design;
use beaconscope_workbench::{Edit, Entry, Format, Signal, Spot};
use yew::prelude::*;

use super::form;
use crate::build::Tab;
use crate::build::bench::Bench;
use crate::build::formats::{SharedFormat, values_table};
use crate::ui::{self, Button, Checkbox, Icon, Panel, Segmented, Select, TextField};

const ENTRIES: [(Entry, &str); 3] = [
    (Entry::Form, "Form"),
    (Entry::Text, "Text"),
    (Entry::Hex, "Hex"),
];
/// Menu values that no format's id can be.
const DESIGN: &str = " design";
const SHARED: &str = " shared";

pub fn view(bench: &Bench, on_saved: &Callback<Definition>) -> Html {
    let (message, is_morse) = (bench.draft.message(), bench.draft.signal == Signal::Morse);
    let entries = &ENTRIES[..if is_morse { 2 } else { 3 }];
    let actions = html! {
        <Segmented label="Enter the payload as" selected={message.entry as usize}
            options={entries.iter().map(|&(_, name)| name.into()).collect::<Vec<_>>()}
            on_select={bench.on(|at: usize| Edit::Entry(ENTRIES[at].0))} />
    };
    let error = bench.error(&Spot::Payload);
    let text_hint = if is_morse {
        "Letters, digits and punctuation. Write a prosign like <SK>."
    } else {
        "Sent as UTF-8. Write any other byte like <0x0d>."
    };
    let body = match message.entry {
        Entry::Form => html! {
            <>
                { format_menu(bench) }
                if let (Format::Shared(_), Some(format)) = (&message.form.format, &bench.preview.format) {
                    <SharedFormat bench={bench.clone()} definition={format.clone()} {on_saved} />
                }
                { form::view(bench) }
                if let Some(error) = error { <p class="control-error" role="alert">{ error }</p> }
                { assumptions(bench) }
            </>
        },
        Entry::Text => html! {
            <TextField key="text" label="Payload text" rows=5 mono=true value={message.text.clone()}
                on_input={bench.on(Edit::Text)} {error} hint={text_hint} />
        },
        Entry::Hex => html! {
            <TextField key="hex" label="Payload bytes" rows=7 mono=true value={message.hex.clone()}
                on_input={bench.on(Edit::Hex)} {error} hint="Two hex digits a byte, with or without spaces." />
        },
    };
    html! {
        <Panel title="Payload" {actions}>
            { body }
            if message.entry != Entry::Form { { reading(bench) } }
        </Panel>
    }
}

/// What typed bytes mean to a receiver.
fn reading(bench: &Bench) -> Html {
    let decoded = bench.preview.built.iter().flat_map(|built| &built.decoded);
    html! {
        for decoded in decoded.filter(|decoded| !decoded.fields.is_empty()) {
            <div class="build-group">
                <h3>{ ui::text(&format!("Listen reads this as {}", decoded.name)) }</h3>
                { values_table(decoded, "The payload, decoded") }
            </div>
        }
    }
}

fn format_menu(bench: &Bench) -> Html {
    let (draft, format) = (&bench.draft, bench.preview.format.as_ref());
    let is_morse = draft.signal == Signal::Morse;
    let definitions = bench.library.definitions().filter(|definition| {
        definition.can_encode() && (definition.carrier() == Carrier::Morse) == is_morse
    });
    let mut options: Vec<(AttrValue, AttrValue)> = definitions
        .map(|definition| {
            (
                definition.id().to_owned().into(),
                definition.name().to_owned().into(),
            )
        })
        .collect();
    if draft.design.is_some() {
        options.push((DESIGN.into(), "The format being designed".into()));
    }
    let value = match &draft.message().form.format {
        Format::Library(id) => id.as_str(),
        Format::Design => DESIGN,
        Format::Shared(_) => SHARED,
    };
    if options.iter().all(|(other, _)| other != value) {
        let name = format.map_or(value, |format| format.name());
        options.push((
            value.to_owned().into(),
            format!("{name} (not saved)").into(),
        ));
    }
    let on_change = bench.on(|value: String| {
        Edit::Format(if value == DESIGN {
            Format::Design
        } else {
            Format::Library(value)
        })
    });
    let new_format = {
        let bench = bench.clone();
        move |_| {
            let unfinished = bench.draft.design.is_some();
            bench.apply(if unfinished {
                Edit::Format(Format::Design)
            } else {
                Edit::OpenDesign(Design::default())
            });
            Tab::Formats.open();
        }
    };
    html! {
        <div class="build-format-menu">
            <Select label="Format" {options} value={value.to_owned()} {on_change} error={bench.error(&Spot::Format)} />
            if draft.design.is_some() {
                <Button icon={Icon::Build} onclick={new_format}>{ "Go on designing" }</Button>
            } else {
                <Button icon={Icon::Plus} onclick={new_format}>{ "New format" }</Button>
            }
            if let Some(format) = format.filter(|format| !format.description().is_empty()) {
                <p class="control-hint">{ ui::text(format.description()) }</p>
            }
        </div>
    }
}

fn assumptions(bench: &Bench) -> Html {
    let Some(format) = &bench.preview.format else {
        return Html::default();
    };
    html! {
        <>
            if format.byte_order_is_assumed() {
                <Checkbox label="Send the high byte first" checked={bench.draft.message().form.big_endian}
                    on_change={bench.on(Edit::BigEndian)} hint="The mission's documents leave the byte order open." />
            }
            if !format.assumptions().is_empty() {
                <details class="build-more">
                    <summary>{ "What this format assumes" }</summary>
                    <ul class="build-notes small muted">
                        for assumption in format.assumptions() { <li>{ ui::text(assumption) }</li> }
                    </ul>
                </details>
            }
        </>
    }
}
