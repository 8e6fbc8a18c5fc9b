//! The latest packet, Morse text or picture, in large type.

use yew::prelude::*;

use super::show::Heard;
use crate::browser::canvas;
use crate::ui;

#[derive(PartialEq, Properties)]
pub struct CardProps {
    pub heard: Heard,
}

#[component]
pub fn Card(props: &CardProps) -> Html {
    let picture = use_node_ref();
    use_effect({
        let (heard, picture) = (props.heard.clone(), picture.clone());
        move || {
            if let Heard::Picture { width, rgba, .. } = heard {
                canvas::paint(&picture, width, &rgba.borrow());
            }
        }
    });
    let (title, body) = match &props.heard {
        Heard::Nothing => (
            "What it means",
            html! { <p class="demo-sender muted">{ "Listening…" }</p> },
        ),
        Heard::Picture { .. } => (
            "What it means: a picture",
            html! { <canvas ref={picture} class="screen" role="img" aria-label="The picture so far" /> },
        ),
        Heard::Message {
            sender,
            is_morse,
            text,
            values,
        } => (
            if *is_morse {
                "What it means: Morse code"
            } else {
                "What it means: a data packet"
            },
            html! {
                <>
                    <p class="demo-sender">{ if sender.is_empty() { "Long and short beeps".into() } else { ui::text(sender) } }</p>
                    <dl class="demo-values">
                        for (label, value) in values {
                            <div><dt>{ ui::text(label) }</dt><dd>{ ui::text(value) }</dd></div>
                        }
                    </dl>
                    <p class={classes!("demo-text", is_morse.then_some("demo-morse"))}><span>{ ui::text(text) }</span></p>
                </>
            },
        ),
    };
    html! {
        <section class="demo-card demo-heard">
            <h2 class="label">{ title }</h2>
            { body }
        </section>
    }
}
