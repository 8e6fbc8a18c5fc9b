//! Jargon that explains itself on hover, focus or touch.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::{body, document_element, window};
use web_sys::Element;
use yew::prelude::*;

use super::{glossary, use_id};

#[derive(PartialEq, Properties)]
pub struct TermProps {
    pub word: AttrValue,
    /// For a word that the glossary lacks.
    #[prop_or_default]
    pub meaning: Option<AttrValue>,
    /// What is shown, if not the word itself.
    #[prop_or_default]
    pub children: Html,
}

/// CSS that puts the tip next to the word, on the side with more room, and inside the window.
fn placement(word: &Element) -> String {
    let word = word.get_bounding_client_rect();
    let height = f64::from(document_element().client_height());
    let side = if word.top() > height / 2.0 {
        format!("bottom:{}px", height - word.top() + 6.0)
    } else {
        format!("top:{}px", word.bottom() + 6.0)
    };
    format!(
        "{side};left:max(0.5rem,min({}px,100vw - 20.5rem))",
        word.left()
    )
}

#[component]
pub fn Term(props: &TermProps) -> Html {
    let id = use_id();
    let word = use_node_ref();
    let tip = use_state_eq(|| None::<String>);
    let show = {
        let (tip, word) = (tip.setter(), word.clone());
        Callback::from(move |()| tip.set(word.cast().as_ref().map(placement)))
    };
    let hide = {
        let tip = tip.setter();
        Callback::from(move |()| tip.set(None))
    };
    use_effect_with(tip.is_some(), {
        let show = show.clone();
        move |&open| {
            let capture = EventListenerOptions::run_in_capture_phase();
            let follow = open.then(|| {
                EventListener::new_with_options(&window(), "scroll", capture, move |_| {
                    show.emit(())
                })
            });
            move || drop(follow)
        }
    });

    let text = if props.children == Html::default() {
        html! { { super::text(&props.word) } }
    } else {
        props.children.clone()
    };
    let from_glossary = || glossary::meaning(&props.word).map(AttrValue::Static);
    let Some(meaning) = props.meaning.clone().or_else(from_glossary) else {
        return text;
    };
    let onkeydown =
        hide.filter_reform(|event: KeyboardEvent| (event.key() == "Escape").then_some(()));
    let onkeydown = move |event| _ = onkeydown.emit(event);
    html! {
        <span ref={word} class="term" tabindex="0" aria-describedby={tip.is_some().then(|| id.clone())}
            onmouseenter={show.reform(|_| ())} onfocus={show.reform(|_| ())}
            onmouseleave={hide.reform(|_| ())} onblur={hide.reform(|_| ())} {onkeydown}>
            { text }
            if let Some(style) = (*tip).clone() {
                { create_portal(
                    html! { <div {id} class="term-tip" role="tooltip" {style}>{ super::text(&meaning) }</div> },
                    body().into(),
                ) }
            }
        </span>
    }
}
