//! The live view: its controls, the layers, and the sentence about what is pointed at.

use beaconscope_classroom::input::ZOOM_STEP;
use beaconscope_classroom::{Action, explain};
use yew::prelude::*;

use super::diagram::Diagram;
use super::jargon::with_terms;
use super::live::Live;
use super::transport::use_transport;
use crate::ui::{Button, Icon, Notice, Panel, Tone, use_id};

#[derive(PartialEq, Properties)]
pub struct StageProps {
    pub live: Live,
    /// Whether the keys that do damage work.
    pub may_flip: bool,
    #[prop_or_default]
    pub large: bool,
    #[prop_or_default]
    pub on_enter: Callback<()>,
}

#[component]
pub fn Stage(
    StageProps {
        live,
        may_flip,
        large,
        on_enter,
    }: &StageProps,
) -> Html {
    let transport = use_transport(live);
    let keys_id = use_id();
    let said = explain(live.trace(), live.pointed(), live.lens());
    let on_space = {
        let transport = transport.clone();
        move |()| transport.toggle()
    };
    let zoom = |factor| live.on(Action::Zoom(factor, None));
    html! {
        <Panel class="explore-stage">
            <div class="explore-toolbar">
                { transport.controls() }
                <div class="row explore-zoom">
                    <Button icon={Icon::Minus} label="Zoom out" onclick={zoom(1.0 / ZOOM_STEP)} />
                    <Button icon={Icon::Plus} label="Zoom in" onclick={zoom(ZOOM_STEP)} />
                    <Button icon={Icon::Expand} label="Show the whole frame" onclick={live.on(Action::ShowAll)} />
                </div>
            </div>
            if let Some(error) = &*transport.error { <Notice tone={Tone::Warn}>{ error }</Notice> }
            if transport.is_running() && !live.trace().has_tones() {
                <p class="muted small">
                    { "This mode has no tones. When it is slowed, a low note stands for a pulse up and a high \
                        note for a pulse down." }
                </p>
            }
            <Diagram live={live.clone()} {may_flip} {large} keys_id={&keys_id} {on_space} {on_enter} />
            <div class="explore-sentence" aria-atomic="true"
                aria-live={if transport.is_running() { "off" } else { "polite" }}>
                <strong>{ said.title }</strong>
                <p>{ with_terms(&said.text) }</p>
            </div>
            <p class="explore-keys muted" id={keys_id}>
                <span class="explore-for-touch">{ "Tap anything. Drag to move, pinch to zoom." }</span>
                <span class="explore-for-keys">
                    <span>{ "Point at anything. Drag to move, " }<kbd>{ "Ctrl" }</kbd>{ " + wheel to zoom." }</span>
                    { key_help(&["←", "→", "↑", "↓"], "select") }
                    { key_help(&["+", "−", "0"], "zoom") }
                    { key_help(&["Space"], "play") }
                    if *may_flip {
                        { key_help(&["T"], &format!("flip {}", live.trace().symbol())) }
                        { key_help(&["B"], "flip bit") }
                        { key_help(&["U"], "undo") }
                    }
                </span>
            </p>
        </Panel>
    }
}

fn key_help(keys: &[&str], effect: &str) -> Html {
    html! {
        <span>
            for key in keys { <kbd>{ *key }</kbd>{ " " } }
            { effect }
        </span>
    }
}
