//! Buttons: plain, for copying, and for choosing files.

use gloo::timers::future::TimeoutFuture;
use web_sys::{File, HtmlInputElement};
use yew::platform::spawn_local;
use yew::prelude::*;

use super::{Glyph, Icon};
use crate::browser;

const COPY_FEEDBACK_MS: u32 = 1800;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Plain,
    Primary,
    Quiet,
    Danger,
}

#[derive(PartialEq, Properties)]
pub struct ButtonProps {
    pub onclick: Callback<MouseEvent>,
    #[prop_or_default]
    pub kind: Kind,
    #[prop_or_default]
    pub icon: Option<Icon>,
    #[prop_or_default]
    pub small: bool,
    #[prop_or_default]
    pub disabled: bool,
    /// Makes it a switch.
    #[prop_or_default]
    pub pressed: Option<bool>,
    /// The name of a button that shows only an icon.
    #[prop_or_default]
    pub label: Option<AttrValue>,
    #[prop_or_default]
    pub class: Classes,
    #[prop_or_default]
    pub children: Html,
}

#[component]
pub fn Button(props: &ButtonProps) -> Html {
    let kind = match props.kind {
        Kind::Plain => None,
        Kind::Primary => Some("primary"),
        Kind::Quiet => Some("quiet"),
        Kind::Danger => Some("danger"),
    };
    let class = classes!(
        "button",
        kind,
        props.small.then_some("small"),
        (props.children == Html::default()).then_some("icon-only"),
        props.class.clone(),
    );
    html! {
        <button type="button" {class} onclick={&props.onclick} disabled={props.disabled}
            aria-pressed={props.pressed.map(|pressed| pressed.to_string())}
            aria-label={props.label.clone()} title={props.label.clone()}>
            if let Some(icon) = props.icon { <Glyph {icon} /> }
            { props.children.clone() }
        </button>
    }
}

#[derive(PartialEq, Properties)]
pub struct CopyButtonProps {
    pub text: AttrValue,
    #[prop_or(Icon::Copy)]
    pub icon: Icon,
    #[prop_or(true)]
    pub small: bool,
    #[prop_or_default]
    pub disabled: bool,
    pub children: Html,
}

#[component]
pub fn CopyButton(props: &CopyButtonProps) -> Html {
    let copied = use_state(|| None);
    let onclick = {
        let (copied, text) = (copied.setter(), props.text.clone());
        move |_| {
            let (copied, text) = (copied.clone(), text.clone());
            spawn_local(async move {
                let done = browser::copy_text(&text).await;
                copied.set(Some(done));
                if done {
                    TimeoutFuture::new(COPY_FEEDBACK_MS).await;
                    copied.set(None);
                }
            });
        }
    };
    let icon = match *copied {
        None => props.icon,
        Some(true) => Icon::Check,
        Some(false) => Icon::Warning,
    };
    html! {
        <>
            <Button {onclick} {icon} small={props.small} disabled={props.disabled}>
                { props.children.clone() }
            </Button>
            if *copied == Some(false) {
                <label class="copy-by-hand control" role="status">
                    <span class="control-hint">{ "The browser would not copy. Copy it from here:" }</span>
                    <input class="mono" readonly=true value={&props.text}
                        onfocus={|event: FocusEvent| event.target_unchecked_into::<HtmlInputElement>().select()} />
                </label>
            }
            <span class="visually-hidden" aria-live="polite">
                if *copied == Some(true) { { "Copied" } }
            </span>
        </>
    }
}

#[derive(PartialEq, Properties)]
pub struct FileButtonProps {
    pub on_files: Callback<Vec<File>>,
    #[prop_or_default]
    pub accept: Option<AttrValue>,
    #[prop_or_default]
    pub multiple: bool,
    #[prop_or_default]
    pub kind: Kind,
    #[prop_or(Icon::File)]
    pub icon: Icon,
    #[prop_or_default]
    pub small: bool,
    /// The `data-testid` of the hidden input.
    #[prop_or_default]
    pub test_id: Option<AttrValue>,
    pub children: Html,
}

#[component]
pub fn FileButton(props: &FileButtonProps) -> Html {
    let input = use_node_ref();
    let onclick = {
        let input = input.clone();
        move |_| {
            if let Some(input) = input.cast::<HtmlInputElement>() {
                input.click();
            }
        }
    };
    let on_files = props.on_files.clone();
    let onchange = move |event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        let files = browser::files(input.files());
        // Otherwise choosing the same file again would be no change.
        input.set_value("");
        if !files.is_empty() {
            on_files.emit(files);
        }
    };
    html! {
        <>
            <Button {onclick} kind={props.kind} icon={props.icon} small={props.small}>
                { props.children.clone() }
            </Button>
            <input ref={input} type="file" hidden=true {onchange} accept={props.accept.clone()}
                multiple={props.multiple} data-testid={props.test_id.clone()} />
        </>
    }
}
