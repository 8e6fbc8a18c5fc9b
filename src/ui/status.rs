//! Small things that report a state or a value.

use yew::prelude::*;

use super::{Button, Glyph, Icon, Kind, text};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tone {
    #[default]
    Info,
    Good,
    Warn,
    Bad,
}

impl Tone {
    fn class(self) -> &'static str {
        match self {
            Self::Info => "tone-info",
            Self::Good => "tone-good",
            Self::Warn => "tone-warn",
            Self::Bad => "tone-bad",
        }
    }
}

#[derive(PartialEq, Properties)]
pub struct NoticeProps {
    #[prop_or_default]
    pub tone: Tone,
    #[prop_or_default]
    pub title: Option<AttrValue>,
    #[prop_or_default]
    pub on_dismiss: Option<Callback<()>>,
    #[prop_or_default]
    pub children: Html,
}

#[component]
pub fn Notice(props: &NoticeProps) -> Html {
    let icon = match props.tone {
        Tone::Info => Icon::Info,
        Tone::Good => Icon::Check,
        Tone::Warn | Tone::Bad => Icon::Warning,
    };
    let role = if props.tone == Tone::Bad {
        "alert"
    } else {
        "status"
    };
    html! {
        <div class={classes!("notice", props.tone.class())} {role}>
            <Glyph {icon} />
            <div class="notice-body">
                if let Some(title) = &props.title { <strong class="notice-title">{ text(title) }</strong> }
                { props.children.clone() }
            </div>
            if let Some(dismiss) = &props.on_dismiss {
                <Button kind={Kind::Quiet} small=true icon={Icon::Close} label="Dismiss"
                    onclick={dismiss.reform(|_| ())} />
            }
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct BadgeProps {
    #[prop_or_default]
    pub tone: Tone,
    pub children: Html,
}

#[component]
pub fn Badge(props: &BadgeProps) -> Html {
    html! { <span class={classes!("badge", props.tone.class())}>{ props.children.clone() }</span> }
}

#[derive(PartialEq, Properties)]
pub struct LampProps {
    pub on: bool,
    pub label: AttrValue,
}

/// A state that is on (a filled lamp) or off (a ring).
#[component]
pub fn Lamp(props: &LampProps) -> Html {
    html! {
        <span class={classes!("lamp", props.on.then_some("on"))}>
            { text(&props.label) }
            <span class="visually-hidden">{ if props.on { ": on" } else { ": off" } }</span>
        </span>
    }
}

#[derive(PartialEq, Properties)]
pub struct ReadoutProps {
    pub label: AttrValue,
    pub value: AttrValue,
    #[prop_or_default]
    pub unit: Option<AttrValue>,
    #[prop_or_default]
    pub href: Option<AttrValue>,
}

/// One value in large figures.
#[component]
pub fn Readout(props: &ReadoutProps) -> Html {
    html! {
        <@{if props.href.is_some() { "a" } else { "div" }} class="readout" href={props.href.clone()}>
            <span class="readout-name">{ text(&props.label) }</span>
            <span class="readout-value">
                { text(&props.value) }
                if let Some(unit) = &props.unit { <span class="readout-unit">{ " " }{ text(unit) }</span> }
            </span>
        </@>
    }
}
