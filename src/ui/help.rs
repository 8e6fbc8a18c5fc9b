//! A link from a place to the part of the manual that explains it.

use yew::prelude::*;

use super::{Glyph, Icon};
use crate::route::{Place, Route};

#[derive(PartialEq, Properties)]
pub struct HelpProps {
    /// A page of `docs/` and perhaps a heading's anchor, as in `radio#a-radio`. The build checks it.
    pub to: &'static str,
    #[prop_or("Manual")]
    pub text: &'static str,
}

#[component]
pub fn Help(props: &HelpProps) -> Html {
    let route = (props.to.split('#')).fold(Route::to(Place::Manual), Route::with_segment);
    html! { <a class="help small no-print" href={route.href()}><Glyph icon={Icon::Book} />{ props.text }</a> }
}
