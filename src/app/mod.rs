//! The frame around the pages, and the choice of page.

mod drop;
mod header;
mod root;

use gloo::events::EventListener;
use gloo::utils::{body, document, window};
use web_sys::HtmlElement;
use yew::prelude::*;

use crate::route::{self, Place, Route};
use header::Header;

/// Draws the app in place of the page's loading message.
pub fn start() {
    if let Some(message) = document().get_element_by_id("boot") {
        message.remove();
    }
    yew::Renderer::<App>::with_root(body().into()).render();
}

#[hook]
fn use_address_bar() -> Route {
    let route = use_state_eq(|| route::current(false));
    let set = route.setter();
    use_effect_with(route.embed(), move |&embedded| {
        // A page may have rewritten the address as it was first drawn.
        set.set(route::current(embedded));
        let listener = EventListener::new(&window(), "hashchange", move |_| {
            set.set(route::current(embedded))
        });
        move || drop(listener)
    });
    (*route).clone()
}

#[component]
fn App() -> Html {
    let route = use_address_bar();
    let main = use_node_ref();
    let focus_main = {
        let main = main.clone();
        Callback::from(move |()| {
            if let Some(main) = main.cast::<HtmlElement>() {
                crate::browser::focus(&main);
            }
        })
    };
    let arrived = use_mut_ref(|| false);
    // Listen has a second page, for the satellites.
    let subpage = route.place == Place::Listen && !route.path.is_empty();
    use_effect_with((route.place, subpage), {
        let focus_main = focus_main.clone();
        move |(place, _)| {
            document().set_title(&format!("{} · Beaconscope", place.title()));
            // Like a page load, a change of place starts keyboard and screen reader at the top.
            if arrived.replace(true) {
                focus_main.emit(());
                window().scroll_to_with_x_and_y(0.0, 0.0);
            }
        }
    });

    let page = match route.place {
        Place::Sky => html! { <crate::sky::Page /> },
        Place::Listen => html! { <crate::listen::Page /> },
        Place::Telemetry if route.segment(0) == Some(crate::herald::MAP_SEGMENT) => {
            html! { <crate::map::Page /> }
        }
        Place::Telemetry => html! { <crate::telemetry::Page /> },
        Place::Build => html! { <crate::build::Page /> },
        Place::Explore => html! { <crate::explore::Page /> },
        Place::Manual => html! { <crate::manual::Page /> },
        Place::Demo => html! { <crate::demo::Page /> },
    };
    let bare = route.place == Place::Demo;
    html! {
        <ContextProvider<Route> context={route.clone()}>
            <root::Root>
                if !bare && !route.embed() { <Header place={route.place} on_skip={focus_main} /> }
                <main ref={main} class={classes!("app-main", bare.then_some("bare"))} tabindex="-1">
                    { page }
                </main>
                if !bare { <drop::DropZone /> }
            </root::Root>
        </ContextProvider<Route>>
    }
}
