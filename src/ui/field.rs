//! Labelled inputs, each with room for a hint and an error.

use web_sys::{HtmlInputElement, HtmlSelectElement, HtmlTextAreaElement};
use yew::prelude::*;

use super::{Glyph, Icon, text, use_id};

fn notes_id(id: &str) -> String {
    format!("{id}-notes")
}

fn notes(id: &str, hint: &Option<AttrValue>, error: &Option<AttrValue>) -> Html {
    html! {
        <div id={notes_id(id)} hidden={hint.is_none() && error.is_none()}>
            if let Some(error) = error {
                <p class="control-error" role="alert"><Glyph icon={Icon::Warning} />{ " " }{ text(error) }</p>
            }
            if let Some(hint) = hint { <p class="control-hint">{ text(hint) }</p> }
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct TextFieldProps {
    pub label: AttrValue,
    pub value: AttrValue,
    pub on_input: Callback<String>,
    #[prop_or_default]
    pub hint: Option<AttrValue>,
    #[prop_or_default]
    pub error: Option<AttrValue>,
    #[prop_or_default]
    pub unit: Option<AttrValue>,
    #[prop_or_default]
    pub placeholder: Option<AttrValue>,
    #[prop_or_default]
    pub mono: bool,
    /// Makes it a text area of this many lines.
    #[prop_or_default]
    pub rows: Option<u32>,
    /// The input's `type`.
    #[prop_or(AttrValue::Static("text"))]
    pub kind: AttrValue,
    #[prop_or_default]
    pub disabled: bool,
    #[prop_or_default]
    pub class: Classes,
}

#[component]
pub fn TextField(props: &TextFieldProps) -> Html {
    let id = use_id();
    let class = classes!(props.mono.then_some("mono"));
    let invalid = props.error.is_some().then_some("true");
    let oninput = props.on_input.reform(|event: InputEvent| {
        match event.target_dyn_into::<HtmlTextAreaElement>() {
            Some(area) => area.value(),
            None => event.target_unchecked_into::<HtmlInputElement>().value(),
        }
    });
    html! {
        <div class={classes!("control", props.class.clone())}>
            <label class="control-name" for={&id}>{ text(&props.label) }</label>
            <div class="control-input">
                if let Some(rows) = props.rows {
                    <textarea id={&id} {class} rows={rows.to_string()} value={&props.value} {oninput}
                        placeholder={props.placeholder.clone()} disabled={props.disabled}
                        spellcheck="false" autocapitalize="off"
                        aria-invalid={invalid} aria-describedby={notes_id(&id)} />
                } else {
                    <input id={&id} {class} type={&props.kind} value={&props.value} {oninput}
                        placeholder={props.placeholder.clone()} disabled={props.disabled}
                        step={(props.kind == "number").then_some("any")}
                        spellcheck="false" autocapitalize="off" autocomplete="off"
                        aria-invalid={invalid} aria-describedby={notes_id(&id)} />
                }
                if let Some(unit) = &props.unit { <span class="muted small">{ text(unit) }</span> }
            </div>
            { notes(&id, &props.hint, &props.error) }
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct NumberFieldProps {
    pub label: AttrValue,
    pub unit: AttrValue,
    pub value: f64,
    pub range: std::ops::RangeInclusive<f64>,
    /// Called on Enter and on leaving the field, so that half a number is never used.
    pub on_change: Callback<f64>,
}

#[component]
pub fn NumberField(props: &NumberFieldProps) -> Html {
    let (typed, refused) = (use_state(|| None::<String>), use_state_eq(|| false));
    let on_input = {
        let typed = typed.setter();
        move |text| typed.set(Some(text))
    };
    let forget = {
        let (typed, refused) = (typed.setter(), refused.setter());
        move || {
            typed.set(None);
            refused.set(false);
        }
    };
    use_effect_with(props.value, {
        let forget = forget.clone();
        move |_| forget()
    });
    let onchange = {
        let (refused, range, on_change) = (
            refused.setter(),
            props.range.clone(),
            props.on_change.clone(),
        );
        move |event: Event| {
            let text = event.target_unchecked_into::<HtmlInputElement>().value();
            match crate::words::number(&text).filter(|number| range.contains(number)) {
                Some(number) => {
                    forget();
                    on_change.emit(number);
                }
                None => refused.set(true),
            }
        }
    };
    let error = refused.then(|| {
        format!(
            "Give a number from {} to {}.",
            props.range.start(),
            props.range.end()
        )
    });
    html! {
        <div {onchange}>
            <TextField label={&props.label} unit={&props.unit} mono=true {on_input} {error}
                value={(*typed).clone().unwrap_or_else(|| props.value.to_string())} />
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct SelectProps {
    pub label: AttrValue,
    /// Each option's value and text.
    pub options: Vec<(AttrValue, AttrValue)>,
    pub value: AttrValue,
    pub on_change: Callback<String>,
    #[prop_or_default]
    pub hint: Option<AttrValue>,
    #[prop_or_default]
    pub error: Option<AttrValue>,
    #[prop_or_default]
    pub disabled: bool,
    #[prop_or_default]
    pub class: Classes,
}

#[component]
pub fn Select(props: &SelectProps) -> Html {
    let id = use_id();
    let select = use_node_ref();
    {
        // Once the user has chosen, a browser ignores the options' `selected` attributes.
        let (select, value) = (select.clone(), props.value.clone());
        use_effect(move || {
            if let Some(select) = select.cast::<HtmlSelectElement>()
                && select.value() != value.as_str()
            {
                select.set_value(&value);
            }
        });
    }
    let onchange = props
        .on_change
        .reform(|event: Event| event.target_unchecked_into::<HtmlSelectElement>().value());
    html! {
        <div class={classes!("control", props.class.clone())}>
            <label class="control-name" for={&id}>{ text(&props.label) }</label>
            <select ref={select} id={&id} {onchange} disabled={props.disabled}
                aria-invalid={props.error.is_some().then_some("true")} aria-describedby={notes_id(&id)}>
                for (value, name) in &props.options {
                    <option {value} selected={*value == props.value}>{ text(name) }</option>
                }
            </select>
            { notes(&id, &props.hint, &props.error) }
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct SliderProps {
    pub label: AttrValue,
    pub min: f64,
    pub max: f64,
    pub step: f64,
    pub value: f64,
    pub on_input: Callback<f64>,
    /// The value in words, with its unit.
    #[prop_or_default]
    pub readout: Option<AttrValue>,
    #[prop_or_default]
    pub hint: Option<AttrValue>,
    #[prop_or_default]
    pub disabled: bool,
    #[prop_or_default]
    pub class: Classes,
}

#[component]
pub fn Slider(props: &SliderProps) -> Html {
    let id = use_id();
    let input = use_node_ref();
    {
        // Set after the limits, or the browser would clamp it to the old ones.
        let (input, value) = (input.clone(), props.value);
        use_effect(move || {
            if let Some(input) = input.cast::<HtmlInputElement>()
                && value.is_finite()
            {
                input.set_value_as_number(value);
            }
        });
    }
    let oninput = props.on_input.reform(|event: InputEvent| {
        event
            .target_unchecked_into::<HtmlInputElement>()
            .value_as_number()
    });
    let readout = props
        .readout
        .clone()
        .unwrap_or_else(|| props.value.to_string().into());
    html! {
        <div class={classes!("control", props.class.clone())}>
            <div class="control-name">
                <label for={&id}>{ text(&props.label) }</label>
                <span class="control-readout" aria-hidden="true">{ &readout }</span>
            </div>
            <input ref={input} id={&id} type="range" {oninput} disabled={props.disabled}
                min={props.min.to_string()} max={props.max.to_string()} step={props.step.to_string()}
                aria-valuetext={readout} aria-describedby={notes_id(&id)} />
            { notes(&id, &props.hint, &None) }
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct CheckboxProps {
    pub label: AttrValue,
    pub checked: bool,
    pub on_change: Callback<bool>,
    #[prop_or_default]
    pub hint: Option<AttrValue>,
    #[prop_or_default]
    pub disabled: bool,
}

#[component]
pub fn Checkbox(props: &CheckboxProps) -> Html {
    let id = use_id();
    let onchange = props
        .on_change
        .reform(|event: Event| event.target_unchecked_into::<HtmlInputElement>().checked());
    html! {
        <div>
            <label class="checkbox">
                <input type="checkbox" checked={props.checked} disabled={props.disabled} {onchange}
                    aria-describedby={notes_id(&id)} />
                { text(&props.label) }
            </label>
            { notes(&id, &props.hint, &None) }
        </div>
    }
}
