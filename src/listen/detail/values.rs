//! A record's telemetry: the main values large, and all of them in a table.

use beaconscope_telemetry::{Decoded, Field};
use yew::prelude::*;

use crate::route;
use crate::ui::{Lamp, Readout, Term, text};
use crate::words::count;

fn plot(decoded: &Decoded, field: &Field) -> Option<AttrValue> {
    field.number().map(|_| {
        route::plot_link(&decoded.format, field.name())
            .with_param("satellite", &decoded.satellite)
            .href()
            .into()
    })
}

fn readout(decoded: &Decoded, field: &Field) -> Html {
    let shown = field.display();
    let (value, unit) = match shown
        .strip_suffix(field.unit())
        .filter(|_| !field.unit().is_empty())
    {
        Some(value) => (value.trim_end(), Some(field.unit().to_owned())),
        None => (shown.as_str(), None),
    };
    html! { <Readout label={field.label().to_owned()} value={value.to_owned()} {unit} href={plot(decoded, field)} /> }
}

fn row(decoded: &Decoded, field: &Field) -> Html {
    let meaning = (!field.help().is_empty()).then(|| field.help().to_owned());
    html! {
        <tr>
            <th scope="row">
                if let Some(meaning) = meaning {
                    <Term word={field.label().to_owned()} {meaning} />
                } else {
                    { text(field.label()) }
                }
            </th>
            <td>
                if let Some(href) = plot(decoded, field) {
                    <a {href} title="Plot it">{ text(&field.display()) }</a>
                } else {
                    { text(&field.display()) }
                }
                for flag in field.flags() { <div><Lamp on={flag.set} label={flag.label} /></div> }
            </td>
            <td class="muted mono">if field.raw != field.value { { text(&field.raw.to_string()) } }</td>
        </tr>
    }
}

pub fn view(decoded: &Decoded) -> Html {
    let has_main = decoded.main().next().is_some();
    html! {
        <div class="log-values stack">
            <p class="label">{ text(&decoded.name) }</p>
            if has_main { <div class="grid">{ for decoded.main().map(|field| readout(decoded, field)) }</div> }
            if !decoded.fields.is_empty() {
                <details open={!has_main}>
                    <summary class="small">{ format!("All {}", count(decoded.fields.len(), "value", "values")) }</summary>
                    <table class="table">
                        <thead><tr><th>{ "Field" }</th><th>{ "Value" }</th><th>{ "Raw" }</th></tr></thead>
                        <tbody>{ for decoded.fields.iter().map(|field| row(decoded, field)) }</tbody>
                    </table>
                </details>
            }
            for note in &decoded.notes { <p class="muted small">{ text(note) }</p> }
        </div>
    }
}
