//! The result as one line, with its latest change marked. A phone shows just that stretch of it.

use beaconscope_workbench::split_at_change;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct LineProps {
    pub text: AttrValue,
}

#[component]
pub fn Line(LineProps { text }: &LineProps) -> Html {
    let previous = use_mut_ref(|| text.clone()).replace(text.clone());
    let [before, changed, after] = split_at_change(&previous, text);
    html! {
        <p class="screen build-line" data-testid="line">
            <span>{ before }</span><mark>{ changed }</mark><span>{ after }</span>
        </p>
    }
}
