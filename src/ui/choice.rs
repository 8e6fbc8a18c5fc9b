//! One choice out of a few, made by pointer or arrow keys.

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use super::use_id;

#[derive(PartialEq, Properties)]
pub struct ChoiceProps {
    pub label: AttrValue,
    pub options: Vec<AttrValue>,
    pub selected: usize,
    pub on_select: Callback<usize>,
    /// The selected tab's content.
    #[prop_or_default]
    pub children: Html,
}

fn option_after_key(key: &str, index: usize, count: usize) -> Option<usize> {
    match key {
        "ArrowRight" | "ArrowDown" => Some((index + 1) % count),
        "ArrowLeft" | "ArrowUp" => Some((index + count - 1) % count),
        "Home" => Some(0),
        "End" => Some(count - 1),
        _ => None,
    }
}

fn options(props: &ChoiceProps, role: &'static str, id: &str) -> Html {
    let count = props.options.len();
    let tab_stop = if props.selected < count {
        props.selected
    } else {
        0
    };
    let option = |(index, text): (usize, &AttrValue)| {
        let on_select = props.on_select.clone();
        let onkeydown = move |event: KeyboardEvent| {
            let Some(next) = option_after_key(&event.key(), index, count) else {
                return;
            };
            event.prevent_default();
            let group = event.target_unchecked_into::<Element>().parent_node();
            if let Some(button) = group.and_then(|group| group.child_nodes().item(next as u32)) {
                let _ = button.unchecked_into::<HtmlElement>().focus();
            }
            on_select.emit(next);
        };
        let chosen = if index == props.selected {
            "true"
        } else {
            "false"
        };
        html! {
            <button type="button" {role} id={format!("{id}-{index}")} {onkeydown}
                aria-selected={(role == "tab").then_some(chosen)}
                aria-checked={(role == "radio").then_some(chosen)}
                tabindex={if index == tab_stop { "0" } else { "-1" }}
                onclick={props.on_select.reform(move |_| index)}>
                { text }
            </button>
        }
    };
    props.options.iter().enumerate().map(option).collect()
}

#[component]
pub fn Tabs(props: &ChoiceProps) -> Html {
    let id = use_id();
    html! {
        <div class="tabs stack">
            <div class="tab-list" role="tablist" aria-label={&props.label}>{ options(props, "tab", &id) }</div>
            <div class="stack" role="tabpanel" aria-labelledby={format!("{id}-{}", props.selected)}>
                { props.children.clone() }
            </div>
        </div>
    }
}

#[component]
pub fn Segmented(props: &ChoiceProps) -> Html {
    let id = use_id();
    html! {
        <div class="segmented" role="radiogroup" aria-label={&props.label}>{ options(props, "radio", &id) }</div>
    }
}
