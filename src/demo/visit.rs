//! Where a visitor types a name, and follows it from letters to sound and back.

use web_sys::{Element, HtmlInputElement};
use yew::prelude::*;

use super::visitor::{LONGEST_NAME, Stage, Visitor};
use crate::ui::{Glyph, Icon, Waveform};

/// A hundredth of a second: few enough cycles to tell the two tones apart.
const GLIMPSE_SAMPLES: usize = 240;

pub fn view(visitor: &Visitor, on_name: Callback<String>, on_send: Callback<()>) -> Html {
    let name = visitor.name.clone();
    let oninput = on_name.reform(move |event: InputEvent| {
        // The browser's undo history holds the names of earlier visitors.
        if event.input_type().starts_with("history") {
            return name.clone();
        }
        event.target_unchecked_into::<HtmlInputElement>().value()
    });
    let onsubmit = on_send.reform(|event: SubmitEvent| {
        event.prevent_default();
        // On a phone, the steps that follow lie below the screen.
        if let Some(card) = event.target_unchecked_into::<Element>().parent_element() {
            crate::browser::reveal(&card);
        }
    });
    let (letters, sound) = match &visitor.sent {
        Some((name, sound)) => {
            let glimpse: Vec<f32> = sound
                .iter()
                .skip(sound.len() * 3 / 4)
                .take(GLIMPSE_SAMPLES)
                .copied()
                .collect();
            (
                letters(name),
                html! { <Waveform samples={std::rc::Rc::<[f32]>::from(glimpse)} label="A hundredth of a second of your packet" /> },
            )
        }
        None => (
            hint("Each letter gets a number."),
            hint("Two tones spell them, 1200 bits a second."),
        ),
    };
    html! {
        <section class="demo-card demo-visit">
            <form {onsubmit}>
                <h2><label for="demo-name">{ "Send your name like a satellite" }</label></h2>
                <input id="demo-name" value={visitor.name.clone()} {oninput} maxlength={LONGEST_NAME.to_string()}
                    placeholder="Your name" autocomplete="off" spellcheck="false" enterkeyhint="send" />
                <button class="button primary" disabled={!visitor.can_send()}>
                    <Glyph icon={Icon::Satellite} />{ "Send" }
                </button>
                <p class="muted">{ "Press Listen on a second device nearby, and it hears you too." }</p>
            </form>
            <ol class="demo-steps">
                <li><h3 class="label">{ "1 · As numbers" }</h3>{ letters }</li>
                <li><h3 class="label">{ "2 · As sound" }</h3>{ sound }</li>
                <li>
                    <h3 class="label">{ "3 · Decoded" }</h3>
                    <div role="status">{ outcome(&visitor.stage) }</div>
                </li>
            </ol>
        </section>
    }
}

fn hint(text: &'static str) -> Html {
    html! { <p class="muted">{ text }</p> }
}

fn letters(name: &str) -> Html {
    let bytes = |letter: char| {
        letter
            .to_string()
            .bytes()
            .map(|byte| byte.to_string())
            .collect::<Vec<_>>()
            .join(" ")
    };
    html! {
        <p class="demo-letters">
            for letter in name.chars() {
                <span><b>{ if letter == ' ' { '␣' } else { letter } }</b>{ bytes(letter) }</span>
            }
        </p>
    }
}

fn outcome(stage: &Stage) -> Html {
    match stage {
        Stage::Waiting => hint("The decoder reads your name out of the sound."),
        Stage::Sending => html! { <p class="demo-greeting muted">{ "On the air…" }</p> },
        Stage::Heard(text) => {
            html! { <p class="demo-greeting demo-arrived">{ crate::ui::text(text) }</p> }
        }
        Stage::Unheard => hint("The decoder did not hear it. Send it again."),
    }
}
