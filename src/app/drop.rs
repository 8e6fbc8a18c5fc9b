//! Takes files that are dropped anywhere on the page.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::window;
use wasm_bindgen::JsCast;
use web_sys::DataTransfer;
use yew::prelude::*;

use crate::browser;
use crate::route::{self, Place, Route};
use crate::state::use_listener;

/// What is being dragged, if it is files that no part of the page has claimed.
fn claim_files(event: &Event) -> Option<DataTransfer> {
    let transfer = event.dyn_ref::<DragEvent>()?.data_transfer()?;
    let ours = !event.default_prevented() && transfer.types().includes(&"Files".into(), 0);
    ours.then(|| {
        event.prevent_default();
        transfer
    })
}

#[component]
pub fn DropZone() -> Html {
    let listener = use_listener();
    let hovering = use_state_eq(|| false);
    let (over, left, dropped) = (hovering.setter(), hovering.setter(), hovering.setter());
    use_effect_with((), move |()| {
        let options = EventListenerOptions::enable_prevent_default();
        let listeners = [
            EventListener::new_with_options(&window(), "dragover", options, move |event| {
                over.set(claim_files(event).is_some())
            }),
            EventListener::new(&window(), "dragleave", move |event| {
                if event
                    .unchecked_ref::<DragEvent>()
                    .related_target()
                    .is_none()
                {
                    left.set(false);
                }
            }),
            EventListener::new_with_options(&window(), "drop", options, move |event| {
                dropped.set(false);
                if let Some(transfer) = claim_files(event) {
                    route::navigate(&Route::to(Place::Listen));
                    listener.open_files(browser::files(transfer.files()));
                }
            }),
        ];
        move || drop(listeners)
    });
    html! { if *hovering { <div class="app-drop">{ "Drop recordings, logs or formats" }</div> } }
}
