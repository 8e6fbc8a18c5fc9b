//! The input for one telemetry field, with the value that will really be sent.

use beaconscope_telemetry::Kind;
use beaconscope_workbench::Row;
use yew::prelude::*;

use crate::ui::{self, Checkbox, Glyph, Icon, Select, Slider, TextField};

/// Text longer than this gets a box of several lines.
const SHORT_TEXT_BYTES: usize = 32;

#[derive(PartialEq, Properties)]
pub struct FieldInputProps {
    pub row: Row,
    pub error: Option<AttrValue>,
    pub on_input: Callback<String>,
}

pub fn is_wide(row: &Row) -> bool {
    match row.field.kind {
        Kind::Text { max_bytes } | Kind::Bytes { max_bytes } => {
            max_bytes.is_none_or(|most| most > SHORT_TEXT_BYTES)
        }
        Kind::Flags { .. } => true,
        _ => false,
    }
}

#[component]
pub fn FieldInput(props: &FieldInputProps) -> Html {
    let FieldInputProps {
        row,
        error,
        on_input,
    } = props;
    let label = AttrValue::from(row.field.label.clone());
    let text_box = |rows: Option<u32>| {
        let unit = (!row.field.unit.is_empty()).then(|| AttrValue::from(row.field.unit.clone()));
        html! {
            <TextField label={&label} value={row.text().to_owned()} {on_input} {error} {unit} {rows} mono=true />
        }
    };
    let loose_error = html! {
        if let Some(error) = error { <p class="control-error" role="alert">{ error }</p> }
    };
    let input = match &row.field.kind {
        Kind::Number { .. } => html! { <>{ text_box(None) }{ slider(row, on_input) }</> },
        Kind::Choice { .. } => {
            let (entries, value) = row.choices();
            let options: Vec<_> = entries
                .into_iter()
                .map(|(raw, label)| (raw.into(), label.into()))
                .collect();
            html! { <Select label={&label} {options} {value} on_change={on_input} {error} /> }
        }
        Kind::Bool => html! {
            <>
                <Checkbox label={&label} checked={row.is_ticked()}
                    on_change={on_input.reform(|on: bool| on.to_string())} />
                { loose_error }
            </>
        },
        Kind::Flags { bits, .. } => {
            html! { <>{ text_box(None) }{ tick_boxes(row, bits, on_input) }</> }
        }
        _ => text_box(is_wide(row).then_some(3)),
    };
    let class = classes!(
        "build-field",
        row.track().map(|_| "sliding"),
        is_wide(row).then_some("wide"),
    );
    html! {
        <div {class} data-name={row.field.name.clone()}>
            { input }
            if let Some(warning) = row.sent.as_ref().and_then(|sent| sent.warning.as_ref()) {
                <p class="build-warning"><Glyph icon={Icon::Warning} />{ " " }{ ui::text(warning) }</p>
            }
            <p class="control-hint">
                if let Some(note) = row.note() {
                    <span class={classes!("build-sent", row.is_changed().then_some("changed"))}>{ ui::text(&note) }</span>
                    { " " }
                }
                { ui::text(&row.field.help) }
            </p>
        </div>
    }
}

fn slider(row: &Row, on_input: &Callback<String>) -> Html {
    let Some(track) = row.track() else {
        return Html::default();
    };
    html! {
        <Slider class="build-bare" label={format!("{}, slider", row.field.label)}
            min={track.min} max={track.max} step={track.step} value={row.number().unwrap_or(f64::NAN)}
            readout={format!("{} {}", row.text(), row.field.unit)}
            on_input={on_input.reform(move |position| track.text(position))} />
    }
}

fn tick_boxes(row: &Row, bits: &[(u32, String)], on_input: &Callback<String>) -> Html {
    let tick_box = |&(bit, ref label): &(u32, String)| {
        let texts = [row.with_bit(bit, false), row.with_bit(bit, true)];
        html! {
            <Checkbox label={label.clone()} checked={row.bit(bit)}
                on_change={on_input.reform(move |set: bool| texts[usize::from(set)].clone())} />
        }
    };
    html! {
        <div class="build-bits" role="group" aria-label={format!("Bits of {}", row.field.label)}>
            { for bits.iter().map(tick_box) }
        </div>
    }
}
