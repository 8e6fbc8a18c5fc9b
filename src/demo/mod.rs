//! The stand: a simulated pass that runs unattended, and lets a visitor send their name.

mod air;
mod club;
mod gauge;
mod heard;
mod radio;
mod setup;
mod show;
mod sign;
mod visit;
mod visitor;

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_telemetry::Library;
use gloo::events::EventListener;
use gloo::timers::callback::Interval;
use gloo::utils::{document, window};
use yew::prelude::*;

use crate::browser::WakeLock;
use crate::route::{Place, Route, use_route};
use crate::state::{listener::Source, use_formats, use_listener, use_watch};
use crate::ui::{Badge, Button, Icon, Kind, Notice, Tone, Waterfall};
use air::{Air, Programme, TICK_MS};
use radio::Radio;
use setup::{FORMAT, QR, RADIO};

/// `?speed=` hurries the pass by up to this much, to preview it.
const FASTEST: f64 = 100.0;

#[component]
pub fn Page() -> Html {
    let route = use_route();
    let speed = route.param("speed").and_then(|speed| speed.parse().ok());
    let speed = speed
        .filter(|speed| (1.0..=FASTEST).contains(speed))
        .unwrap_or(1.0);
    let redraw = use_force_update();
    let (formats, listener, is_setting_up) = (use_formats(), use_listener(), use_state(|| false));
    let (has_radio, wanted) = (route.param(RADIO).is_some(), route.param(FORMAT));
    let library = formats.library();
    let format = wanted
        .and_then(|id| library.get(id))
        .filter(|format| has_radio || format.can_encode())
        .cloned();
    let is_missing = wanted.is_some() && format.is_none();
    let options = (speed, route.param("sound").is_some(), has_radio, format);
    let air = use_memo(options.clone(), |(speed, keeps_sound, _, format)| {
        let programme = Programme {
            speed: *speed,
            keeps_sound: *keeps_sound,
            // The user's formats must not change the usual show.
            library: if has_radio || format.is_some() {
                library
            } else {
                Library::new().into()
            },
            format: format.clone(),
            radio: has_radio.then(|| Radio::new(listener.clone())),
        };
        RefCell::new(Air::new(
            programme,
            Callback::from(move |()| redraw.force_update()),
        ))
    });
    use_effect_with(options, {
        let air = air.clone();
        move |_| {
            let on_use = ["pointerdown", "keydown", "scroll"].map(|kind| {
                let air = air.clone();
                EventListener::new(&window(), kind, move |_| air.borrow().touch())
            });
            let running = (
                on_use,
                WakeLock::hold(),
                Interval::new(TICK_MS, move || air.borrow_mut().tick()),
            );
            move || drop(running)
        }
    });

    // Through the air, the stand's sounds would reach the station's log.
    use_watch(&listener.status);
    let overheard = matches!(listener.status.read().stream, Some((Source::Microphone, _)));
    air.borrow_mut().set_overheard(overheard);
    let status = listener.status.read().clone();
    let (tone, source) = match (has_radio, status.is_live(), status.outage()) {
        (false, ..) => (Tone::Warn, "Simulated pass"),
        (_, true, None) => (Tone::Good, "Live from the radio"),
        (_, true, Some(outage)) => (Tone::Bad, outage),
        (_, false, _) => (Tone::Bad, "The radio is off"),
    };
    let set_up = |wanted| {
        let is_setting_up = is_setting_up.setter();
        move |_| is_setting_up.set(wanted)
    };

    let (on_sound, on_send) = (
        act(&air, |air, _| air.toggle_sound()),
        act(&air, |air, ()| air.send()),
    );
    let on_name = act(&air, |air, name: String| air.name(&name));
    let on_leave = act(&air, |air, is_leaving| air.ask_to_leave(is_leaving));
    let air = air.borrow();
    let show = air.show();
    html! {
        <div class="demo" data-frames={show.frames.to_string()} data-pictures={show.pictures.to_string()}>
            <header class="demo-head">
                <img src="./icons/icon.svg" alt="" />
                <h1>{ "Hear a satellite" }</h1>
                <Badge {tone}>{ source }</Badge>
                <sign::Countdown />
                <div class="demo-tools">
                    if !has_radio {
                        <Button onclick={on_sound} icon={Icon::Wave} pressed={air.is_audible()} disabled={overheard}>
                            { "Sound" }
                        </Button>
                    } else if !status.is_live() {
                        <Button kind={Kind::Primary} icon={Icon::Microphone} onclick={listener.callback(|listener, _| listener.listen())}>
                            { "Start the radio" }
                        </Button>
                    }
                    if document().fullscreen_enabled() {
                        <Button onclick={|_| toggle_full_screen()} icon={Icon::Expand} label="Full screen" />
                    }
                    if !route.embed() {
                        <Button class="demo-leave" icon={Icon::Settings} label="Set up" onclick={set_up(!*is_setting_up)} />
                        <Button kind={Kind::Quiet} class="demo-leave" onclick={on_leave.reform(|_| true)}>{ "Leave" }</Button>
                    }
                </div>
                if show.visitor.is_leaving {
                    <Notice title="End the show?">
                        <div class="row">
                            <Button kind={Kind::Primary} onclick={on_leave.reform(|_| false)}>{ "Keep it running" }</Button>
                            <a class="button" href={Route::to(Place::Listen).href()}>{ "End it and go to Listen" }</a>
                        </div>
                    </Notice>
                }
                if *is_setting_up { <setup::Setup on_done={set_up(false)} /> }
                if is_missing {
                    <Notice tone={Tone::Warn}>{ "This browser has no such format to send, so the usual satellites are shown." }</Notice>
                }
                if let Some(note) = status.notes.last().filter(|note| has_radio && note.tone == Tone::Bad) {
                    <Notice tone={Tone::Bad} title={note.title.clone()}>{ &note.text }</Notice>
                }
                if overheard && !has_radio {
                    <Notice tone={Tone::Warn}>
                        { "Listen's microphone is on. The stand stays silent, so that nothing of it reaches the log." }
                    </Notice>
                }
                if let Some(trouble) = &show.trouble {
                    <Notice tone={Tone::Bad} title="The stand is starting again">{ trouble }</Notice>
                }
            </header>
            <section class="demo-card demo-sound">
                <h2 class="label">{ "What the radio hears" }</h2>
                <Waterfall feed={if has_radio { &listener.waterfall } else { &air.waterfall }.clone()} />
                <p class="muted">{ "Low notes on the left, high on the right, the newest at the top." }</p>
            </section>
            <heard::Card heard={show.heard.clone()} />
            <section class="demo-gauges" aria-label="Gauges">
                { for show.gauges.iter().map(gauge::Gauge::view) }
            </section>
            if route.param(QR).is_some() { <sign::Code /> }
            { visit::view(&show.visitor, on_name, on_send) }
        </div>
    }
}

fn act<T: 'static>(air: &Rc<RefCell<Air>>, action: fn(&mut Air, T)) -> Callback<T> {
    let air = air.clone();
    Callback::from(move |input| action(&mut air.borrow_mut(), input))
}

fn toggle_full_screen() {
    if document().fullscreen_element().is_some() {
        document().exit_fullscreen();
    } else if let Some(page) = document().document_element() {
        let _ = page.request_fullscreen();
    }
}
