//! What this is, and the ways to begin.

use yew::prelude::*;

use crate::route::{Place, Route};
use crate::state::listener::Source;
use crate::state::{InputKind, Listener, use_listener, use_log, use_settings, use_status};
use crate::ui::{Button, FileButton, Icon, Kind, Panel, TextField};

#[component]
pub fn Start() -> Html {
    let (listener, status, log) = (use_listener(), use_status(), use_log());
    let pasting = use_state(|| false);
    let welcome = log.showing().is_none();
    let toggle_paste = {
        let pasting = pasting.clone();
        move |_| pasting.set(!*pasting)
    };
    let act = |action: fn(&Listener)| listener.callback(move |listener, _| action(listener));
    let (live, simulating) = (
        status.is_live(),
        status.source() == Some(Source::Simulation),
    );
    let input_icon = match use_settings().radio.input {
        InputKind::Audio => Icon::Microphone,
        _ => Icon::Plug,
    };
    // A button that starts something is the one that stops it, so the keyboard's focus stays put.
    let (listen_icon, listen_text, listen) = match live {
        true => (Icon::Stop, "Stop listening", act(Listener::stop)),
        false => (input_icon, "Listen", act(Listener::listen)),
    };
    let (demo_icon, demo_text, demo) = match simulating {
        true => (Icon::Stop, "Stop the simulation", act(Listener::stop)),
        false => (
            Icon::Satellite,
            "Play a demo pass",
            act(Listener::play_demo),
        ),
    };
    html! {
        <>
            <div class={classes!("listen-start", welcome.then_some("welcome"))}>
                <div>
                    <h1>{ "Hear what satellites are saying" }</h1>
                    <p class="muted">
                        { "Beaconscope turns the sound of an amateur satellite into packets, telemetry, Morse \
                           and pictures, and no audio leaves your device. " }
                        <a href={Route::to(Place::Sky).href()}>{ "What is overhead?" }</a>
                    </p>
                </div>
                <div class="listen-ways row">
                    <Button kind={Kind::Primary} icon={listen_icon} onclick={listen}>{ listen_text }</Button>
                    <FileButton multiple=true test_id="open-file" on_files={listener.callback(Listener::open_files)}>
                        { "Open a file" }
                    </FileButton>
                    <Button icon={demo_icon} onclick={demo} disabled={live}>{ demo_text }</Button>
                    <Button kind={Kind::Quiet} icon={Icon::Copy} pressed={*pasting} onclick={toggle_paste}>
                        { "Paste text" }
                    </Button>
                </div>
                if welcome { <Orbit /> }
            </div>
            if *pasting { <Paste /> }
        </>
    }
}

/// A satellite over the horizon, with its beacon on the way down.
#[component]
fn Orbit() -> Html {
    html! {
        <svg class="listen-orbit" viewBox="0 0 400 200" aria-hidden="true">
            <path class="listen-orbit-track" d="M20 176C80 -14 320 -14 380 176" />
            <path class="listen-orbit-ground" d="M0 190Q200 156 400 190" />
            <path class="listen-orbit-ground" d="M200 173v-20m-9 -11l18 20m-18 -6l7 -6m2 13l7 -6" />
            <g transform="translate(283 55) rotate(40)">
                <path class="listen-orbit-craft"
                    d="M-9 -9h18v18h-18zM-43 -7h28v14h-28zM15 -7h28v14h-28zM-29 -7v14M29 -7v14M-15 0h6M9 0h6M0 9v9" />
                <path class="listen-orbit-wave" d="M-9 28q9 7 18 0" />
                <path class="listen-orbit-wave" d="M-17 43q17 12 34 0" />
                <path class="listen-orbit-wave" d="M-25 58q25 17 50 0" />
                <path class="listen-orbit-wave" d="M-33 73q33 22 66 0" />
            </g>
        </svg>
    }
}

#[component]
fn Paste() -> Html {
    let listener = use_listener();
    let text = use_state(AttrValue::default);
    let on_input = {
        let text = text.setter();
        move |typed: String| text.set(typed.into())
    };
    let decode = {
        let text = (*text).clone();
        move |_| listener.open_text(&text)
    };
    html! {
        <Panel>
            <TextField label="Frames or payloads, one a line" value={&*text} {on_input} rows=4 mono=true
                placeholder="N0CALL>CQ:Hello from orbit"
                hint="TNC2 lines, frames in hex, lines of a SatNOGS export, or a satellite's bare payload." />
            <div class="row">
                <Button kind={Kind::Primary} onclick={decode} disabled={text.trim().is_empty()}>{ "Decode" }</Button>
            </div>
        </Panel>
    }
}
