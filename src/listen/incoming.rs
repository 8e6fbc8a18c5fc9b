//! Morse as it is keyed, and a picture as it is painted.

use beaconscope_modem::sstv;
use beaconscope_station::Morse;
use yew::prelude::*;

use crate::browser::canvas;
use crate::state::{use_listener, use_watch};

/// Morse text, with the letters that may be wrong marked.
pub fn morse_text(morse: &Morse) -> Html {
    let letters: Vec<_> = morse
        .text
        .chars()
        .enumerate()
        .map(|(at, letter)| (morse.doubtful.contains(&at), letter))
        .collect();
    let run = |run: &[(bool, char)]| {
        let text = crate::ui::text(&run.iter().map(|(_, letter)| letter).collect::<String>());
        html! { if run[0].0 { <mark class="listen-doubtful" title="Doubtful">{ text }</mark> } else { { text } } }
    };
    letters.chunk_by(|a, b| a.0 == b.0).map(run).collect()
}

pub fn picture_mode(name: &str) -> String {
    name.parse::<sstv::Mode>()
        .map_or(name, |mode| mode.label())
        .to_owned()
}

#[component]
pub fn IncomingView() -> Html {
    let listener = use_listener();
    use_watch(&listener.incoming);
    let canvas = use_node_ref();
    use_effect({
        let (incoming, canvas) = (listener.incoming.clone(), canvas.clone());
        move || {
            _ = incoming
                .read()
                .picture
                .as_ref()
                .map(|picture| canvas::paint(&canvas, picture.width, &picture.rgba))
        }
    });
    let incoming = listener.incoming.read();
    html! {
        <>
            if let Some(morse) = &incoming.morse {
                <div class="listen-incoming">
                    <p class="label">{ format!("Morse · {:.0} WPM · {:.0} Hz", morse.wpm, morse.tone_hz) }</p>
                    <p class="listen-keying code"><span>{ morse_text(morse) }</span></p>
                </div>
            }
            if let Some(picture) = &incoming.picture {
                <div class="listen-incoming">
                    <p class="label">
                        { format!("{} · line {} of {}", picture_mode(&picture.mode), picture.lines, picture.height) }
                    </p>
                    <canvas ref={canvas} class="listen-picture screen" role="img" aria-label="The picture so far" />
                </div>
            }
        </>
    }
}
