//! The boxes that a page is divided into.

use yew::prelude::*;

use super::{Glyph, Icon, text, use_id};

#[derive(PartialEq, Properties)]
pub struct PageHeadProps {
    pub title: AttrValue,
    #[prop_or_default]
    pub lead: Option<AttrValue>,
    /// Actions on the whole page.
    #[prop_or_default]
    pub children: Html,
}

#[component]
pub fn PageHead(props: &PageHeadProps) -> Html {
    html! {
        <div class="page-head">
            <div>
                <h1>{ text(&props.title) }</h1>
                if let Some(lead) = &props.lead { <p>{ lead }</p> }
            </div>
            <div class="row">{ props.children.clone() }</div>
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct PanelProps {
    #[prop_or_default]
    pub title: Option<AttrValue>,
    #[prop_or_default]
    pub actions: Option<Html>,
    #[prop_or_default]
    pub class: Classes,
    #[prop_or_default]
    pub children: Html,
}

#[component]
pub fn Panel(props: &PanelProps) -> Html {
    let id = use_id();
    html! {
        <section class={classes!("panel", props.class.clone())}
            aria-labelledby={props.title.is_some().then(|| id.clone())}>
            if props.title.is_some() || props.actions.is_some() {
                <div class="panel-head spread">
                    if let Some(title) = &props.title { <h2 class="label" {id}>{ text(title) }</h2> }
                    if let Some(actions) = &props.actions { <div class="row">{ actions.clone() }</div> }
                </div>
            }
            { props.children.clone() }
        </section>
    }
}

#[derive(PartialEq, Properties)]
pub struct EmptyProps {
    pub icon: Icon,
    pub title: AttrValue,
    #[prop_or_default]
    pub children: Html,
}

/// Says why there is nothing here yet, and what to do about it.
#[component]
pub fn Empty(props: &EmptyProps) -> Html {
    html! {
        <div class="empty">
            <Glyph icon={props.icon} />
            <strong>{ &props.title }</strong>
            { props.children.clone() }
        </div>
    }
}
