//! A record's telemetry: the main values large, and all of them in a table.

use beaconscope_telemetry::{Decoded, Field};
use yew::prelude::*;

use crate::route;
use crate::telemetry::{alarm, has_plot, tile};
use crate::ui::{HexSpan, Lamp, Term, text};
use crate::words::count;

const COLOURS: [&str; 4] = ["series-2", "series-3", "series-4", "series-7"];

/// A value: the number of its reading, and its own number there.
pub type Place = (usize, usize);

/// The bytes of the main values, and over them those of the value that is pointed at.
pub fn spans(telemetry: &[Decoded], pointed: Option<Place>) -> Vec<HexSpan> {
    let span = |decoded: &Decoded, field: &Field, class| HexSpan {
        range: decoded.offset + field.bytes.start..decoded.offset + field.bytes.end,
        class,
        label: field.label().to_owned().into(),
    };
    let main = telemetry
        .iter()
        .flat_map(|decoded| decoded.main().map(move |field| (decoded, field)));
    let main = main
        .zip(COLOURS.iter().cycle())
        .map(|((decoded, field), class)| span(decoded, field, class));
    let pointed = pointed.and_then(|(reading, field)| {
        let decoded = telemetry.get(reading)?;
        Some(span(decoded, decoded.fields.get(field)?, "field-lit"))
    });
    main.chain(pointed).collect()
}

/// An element that lights its value's bytes when it gets the pointer or the focus. They stay lit, since
/// the hex may be a scroll away.
fn pointing(
    tag: &'static str,
    point: &Callback<Option<Place>>,
    place: Place,
    children: Html,
) -> Html {
    html! {
        <@{tag} class={classes!((tag == "div").then_some("log-pointed"))}
            onmouseenter={point.reform(move |_| Some(place))} onfocusin={point.reform(move |_| Some(place))}>
            { children }
        </@>
    }
}

fn plot(decoded: &Decoded, field: &Field) -> Option<AttrValue> {
    has_plot(decoded, field).then(|| {
        route::plot_link(&decoded.format, field.name())
            .with_param("satellite", &decoded.satellite)
            .href()
            .into()
    })
}

fn row(decoded: &Decoded, field: &Field) -> Html {
    let meaning = (!field.help().is_empty()).then(|| field.help().to_owned());
    html! {
        <>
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
                { " " }{ alarm(field) }
                if field.is_unconfirmed() { <span class="muted">{ " (unconfirmed)" }</span> }
                for flag in field.flags() { <div><Lamp on={flag.set} label={flag.label} /></div> }
            </td>
            <td class="muted mono">if field.raw != field.value { { text(&field.raw.to_string()) } }</td>
        </>
    }
}

pub fn view(reading: usize, decoded: &Decoded, point: &Callback<Option<Place>>) -> Html {
    let readouts = decoded.main().map(|field| {
        let index = decoded
            .fields
            .iter()
            .position(|other| std::ptr::eq(other, field));
        pointing(
            "div",
            point,
            (reading, index.unwrap_or_default()),
            tile(field, plot(decoded, field), Html::default()),
        )
    });
    let rows = decoded
        .fields
        .iter()
        .enumerate()
        .map(|(index, field)| pointing("tr", point, (reading, index), row(decoded, field)));
    let has_main = decoded.main().next().is_some();
    html! {
        <div class="log-values stack">
            <p class="label">{ text(&decoded.name) }</p>
            if has_main { <div class="grid">{ for readouts }</div> }
            if !decoded.fields.is_empty() {
                <details open={!has_main}>
                    <summary class="small">{ format!("All {}", count(decoded.fields.len(), "value", "values")) }</summary>
                    <table class="table">
                        <thead><tr><th>{ "Field" }</th><th>{ "Value" }</th><th>{ "Raw" }</th></tr></thead>
                        <tbody>{ for rows }</tbody>
                    </table>
                </details>
            }
            if decoded.fields.iter().any(Field::is_raw) {
                <p class="muted small">{ "A value with no unit is raw, as it was sent. Its plot can give it a scale and a unit." }</p>
            }
            for note in &decoded.notes { <p class="muted small">{ text(note) }</p> }
        </div>
    }
}
