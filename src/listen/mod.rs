//! The Listen page: start a pass, watch it, and read what it brought.

mod band;
mod controls;
mod detail;
mod incoming;
mod input;
mod iq_file;
mod keeping;
mod log;
mod notes;
mod satellites;
mod scope;
mod start;

pub use incoming::picture_mode;
pub use input::InputChoice;
pub use notes::Notes;
pub(crate) use satellites::Picker as SatellitePicker;
use yew::prelude::*;

use crate::route::use_route;
use crate::state::use_listener;

#[component]
pub fn Page() -> Html {
    let listener = use_listener();
    use_effect_with((), move |()| {
        listener.warm_up();
        listener.list_devices();
    });
    let route = use_route();
    if route.segment(0) == Some(satellites::SEGMENT) {
        return html! { <satellites::Satellites /> };
    }
    if route.segment(0) == Some(crate::gallery::SEGMENT) {
        return html! { <crate::gallery::Page /> };
    }
    html! {
        <>
            <crate::build::Arrival />
            <start::Start />
            <Notes />
            <crate::herald::Herald />
            <div class="listen-desk">
                <scope::Scope />
                <log::LogAndDetail />
                <div class="listen-side stack">
                    <controls::Controls />
                    <keeping::Keeping />
                </div>
            </div>
            <log::Aftermath />
        </>
    }
}
