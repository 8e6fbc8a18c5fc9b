//! The frame of a result: a column that stays beside the controls, or on a phone a sheet below them.

use yew::prelude::*;

use crate::ui::{Glyph, Icon, use_id};

#[derive(PartialEq, Properties)]
pub struct DockProps {
    pub title: AttrValue,
    /// What a phone always shows.
    pub summary: Html,
    pub actions: Html,
    /// The details hold something that the user should see.
    #[prop_or_default]
    pub has_warning: bool,
    /// What a phone shows on request.
    pub children: Html,
}

#[component]
pub fn Dock(props: &DockProps) -> Html {
    let (open, id) = (use_state(|| false), use_id());
    let toggle = {
        let open = open.clone();
        move |_| open.set(!*open)
    };
    html! {
        <section class={classes!("panel", "build-dock", open.then_some("open"))} aria-labelledby={&id}>
            <h2 class="label" id={&id}>{ &props.title }</h2>
            { props.summary.clone() }
            <div class="row build-actions">
                { props.actions.clone() }
                <button type="button" class="button quiet build-dock-toggle" onclick={toggle}
                    aria-expanded={open.to_string()}>
                    if props.has_warning { <span class="build-warning"><Glyph icon={Icon::Warning} /></span> }
                    { "Details" }<Glyph icon={Icon::Right} />
                </button>
            </div>
            <div class="stack build-dock-details">{ props.children.clone() }</div>
        </section>
    }
}
