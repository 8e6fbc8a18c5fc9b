//! The simulated satellites.

use std::rc::Rc;

use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct PanelProps {
    /// The editor's frame, without its FCS.
    pub frame: Option<Rc<[u8]>>,
}

#[component]
pub fn Panel(_: &PanelProps) -> Html {
    Html::default()
}
