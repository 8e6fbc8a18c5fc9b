//! The Demo page.

use yew::prelude::*;

#[component]
pub fn Page() -> Html {
    html! { <crate::ui::PageHead title="Demo" /> }
}
