//! Gives a Kaitai file's raw number a scale and a unit.

use beaconscope_telemetry::Scale;
use beaconscope_workbench::design::parse_number;
use yew::prelude::*;

use super::shown;
use crate::state::use_formats;
use crate::ui::{Button, Icon, Kind, TextField};

#[derive(PartialEq, Properties)]
pub struct ScaleFormProps {
    pub format: AttrValue,
    pub field: AttrValue,
    pub label: AttrValue,
}

/// Scale, offset and unit as typed.
type Typed = [String; 3];

fn read([scale, offset, unit]: &Typed) -> Result<Option<Scale>, String> {
    let number = |text: &str, blank: f64| match text.trim() {
        "" => Ok(blank),
        text => parse_number(text).map_err(|error| format!("{error}.")),
    };
    let (scale, offset, unit) = (number(scale, 1.0)?, number(offset, 0.0)?, unit.trim());
    if scale == 0.0 {
        return Err("The scale must not be 0.".into());
    }
    Ok(((scale, offset, unit) != (1.0, 0.0, "")).then(|| Scale::new(scale, offset, unit)))
}

#[component]
pub fn ScaleForm(
    ScaleFormProps {
        format,
        field,
        label,
    }: &ScaleFormProps,
) -> Html {
    let (formats, typed, error) = (
        use_formats(),
        use_state(|| None::<Typed>),
        use_state(|| None::<String>),
    );
    let Some(definition) = formats.library().get(format).cloned() else {
        return Html::default();
    };
    let present = definition
        .scale(field)
        .map(|it| [it.scale.to_string(), it.offset.to_string(), it.unit.clone()]);
    let set_typed = |next: Option<Typed>| {
        let (typed, error) = (typed.setter(), error.setter());
        move |_| {
            typed.set(next.clone());
            error.set(None);
        }
    };
    let Some(texts) = (*typed).clone() else {
        let verb = if present.is_some() {
            "Change the scale"
        } else {
            "Add a scale"
        };
        return html! {
            <Button small=true kind={Kind::Quiet} class="telemetry-rescale" icon={Icon::Build} label={format!("{verb}: {}", shown(label))}
                onclick={set_typed(Some(present.unwrap_or_default()))} />
        };
    };
    let input = |at: usize, label: &'static str, placeholder: &'static str| {
        let (typed, value, texts) = (typed.setter(), texts[at].clone(), texts.clone());
        let on_input = move |text| {
            let mut texts = texts.clone();
            texts[at] = text;
            typed.set(Some(texts));
        };
        html! { <TextField {label} {placeholder} {value} {on_input} /> }
    };
    let onsubmit = {
        let (texts, field, typed, error) =
            (texts.clone(), field.clone(), typed.setter(), error.setter());
        move |event: SubmitEvent| {
            event.prevent_default();
            let scaled = read(&texts).and_then(|scale| {
                definition
                    .with_scale(&field, scale)
                    .map_err(|error| error.message)
            });
            match scaled.and_then(|scaled| formats.save(scaled.source())) {
                Ok(()) => typed.set(None),
                Err(reason) => error.set(Some(reason)),
            }
        }
    };
    html! {
        <form class="telemetry-scale" aria-label={format!("Scale of {}", shown(label))} {onsubmit}>
            { input(0, "Scale", "1") }{ input(1, "Offset", "0") }{ input(2, "Unit", "") }
            <p class="control-hint">{ "The value is the raw number × scale + offset. Leave all blank for the raw number." }</p>
            if let Some(error) = &*error { <p class="control-error" role="alert">{ shown(error) }</p> }
            <div class="row">
                <button class="button small primary">{ "Save" }</button>
                <Button small=true kind={Kind::Quiet} onclick={set_typed(None)}>{ "Cancel" }</Button>
            </div>
        </form>
    }
}
