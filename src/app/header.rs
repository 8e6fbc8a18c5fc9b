//! The name, the four places, and what is going on.

use yew::prelude::*;

use crate::route::{Place, Route};
use crate::ui::{Button, Glyph, Icon};

const PLACES: [(Place, Icon); 4] = [
    (Place::Listen, Icon::Wave),
    (Place::Telemetry, Icon::Plot),
    (Place::Build, Icon::Build),
    (Place::Explore, Icon::Layers),
];

#[derive(PartialEq, Properties)]
pub struct HeaderProps {
    pub place: Place,
    pub on_skip: Callback<()>,
}

#[component]
pub fn Header(props: &HeaderProps) -> Html {
    html! {
        <header class="app-header">
            <Button class="app-skip" onclick={props.on_skip.reform(|_| ())}>{ "Skip to content" }</Button>
            <a class="app-brand" href="#/"><img src="./icons/icon.svg" alt="" />{ "Beaconscope" }</a>
            <nav class="app-nav" aria-label="Places">
                for (place, icon) in PLACES {
                    <a href={Route::to(place).href()} aria-current={(place == props.place).then_some("page")}>
                        <Glyph {icon} />{ place.title() }
                    </a>
                }
            </nav>
        </header>
    }
}
