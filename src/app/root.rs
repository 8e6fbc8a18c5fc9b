//! The outermost element, which carries the app's state for styles and scripts.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::{document_element, window};
use yew::prelude::*;

use crate::state::{Theme, use_log, use_settings, use_status};

#[derive(PartialEq, Properties)]
pub struct RootProps {
    pub children: Html,
}

#[component]
pub fn Root(props: &RootProps) -> Html {
    let (status, log, settings) = (use_status(), use_log(), use_settings());
    use_effect_with(settings.theme, |theme| {
        let _ = match theme {
            Some(Theme::Light) => document_element().set_attribute("data-theme", "light"),
            Some(Theme::Dark) => document_element().set_attribute("data-theme", "dark"),
            None => document_element().remove_attribute("data-theme"),
        };
    });
    let (loaded, unsaved, frames) = {
        let book = log.book.read();
        let unsaved = book
            .kept()
            .any(|pass| !pass.simulated && book.unsaved.contains(&pass.id));
        (
            book.loaded,
            unsaved,
            book.shown().iter().map(|pass| pass.frames()).sum::<usize>(),
        )
    };
    // Leaving would lose what storage did not take, or the rest of a pass, so the browser asks first.
    use_effect_with(
        unsaved || status.is_live() || status.standing_by,
        |&at_stake| {
            let options = EventListenerOptions::enable_prevent_default();
            let guard = at_stake.then(|| {
                EventListener::new_with_options(
                    &window(),
                    "beforeunload",
                    options,
                    Event::prevent_default,
                )
            });
            move || drop(guard)
        },
    );
    html! {
        <div class="app" data-ready={loaded.then_some("")} data-activity={status.activity()}
            data-frames={frames.to_string()}>
            { props.children.clone() }
        </div>
    }
}
