//! A sample payload, decoded by the format as it is typed.

use beaconscope_station::safe_text;
use beaconscope_telemetry::{Decoded, Definition};
use beaconscope_workbench::Edit;
use beaconscope_workbench::design::{Design, Reading};
use yew::prelude::*;

use crate::build::bench::Bench;
use crate::ui::{self, Notice, Panel, Segmented, TextField, Tone};

pub fn view(bench: &Bench, design: &Design, definition: Option<&Definition>) -> Html {
    let sample = &design.sample;
    let result = definition.map(|definition| sample.read(definition));
    let reading = result.as_ref().and_then(|result| result.as_ref().ok());
    let error = result.as_ref().and_then(|result| result.as_ref().err());
    let on_select = bench.on_change(design, Edit::Design, |design, index: usize| {
        design.sample.is_text = index == 1
    });
    let actions = html! {
        <Segmented label="The sample is" options={vec!["Hex".into(), "Text".into()]}
            selected={usize::from(sample.is_text)} {on_select} />
    };
    html! {
        <Panel title="Try it" {actions}>
            <TextField label="Sample payload" rows=2 mono=true value={sample.typed.clone()}
                placeholder={reading.map(|reading| AttrValue::from(reading.payload.clone()))}
                on_input={bench.on_change(design, Edit::Design, |design, text| design.sample.typed = text)}
                error={error.cloned().map(AttrValue::from)}
                hint="Paste a real payload or a whole frame. While this is blank, the example is decoded." />
            if let Some(reading) = reading { { values(reading) } }
        </Panel>
    }
}

fn values(reading: &Reading) -> Html {
    let decoded = &reading.decoded;

    html! {
        <>
            if let Some(reason) = reading.unrecognised.as_ref().filter(|_| decoded.error.is_none()) {
                <Notice tone={Tone::Warn} title="Listen would not choose this format">{ ui::text(reason) }</Notice>
            }
            for fault in decoded.error.iter().chain(&decoded.warnings) { <Notice tone={Tone::Warn}>{ ui::text(fault) }</Notice> }
            if reading.had_header { <p class="control-hint">{ "Read as a whole frame: its header is set aside." }</p> }
            if !decoded.fields.is_empty() { { values_table(decoded, "The sample, decoded") } }
        </>
    }
}

pub fn values_table(decoded: &Decoded, label: &'static str) -> Html {
    let safe = |text: String| safe_text(text.as_bytes());
    html! {
        <table class="table build-reading" aria-label={label}>
            <thead><tr><th>{ "Field" }</th><th>{ "Value" }</th><th>{ "Raw" }</th></tr></thead>
            <tbody>
                for field in &decoded.fields {
                    <tr>
                        <th scope="row">{ ui::text(field.label()) }</th>
                        <td>{ ui::text(&safe(field.display())) }{ crate::telemetry::alarm(field) }</td>
                        <td class="mono muted">{ safe(field.raw.to_string()) }</td>
                    </tr>
                }
            </tbody>
        </table>
    }
}
