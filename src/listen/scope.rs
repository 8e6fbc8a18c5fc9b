//! The audio as it comes: waterfall, level, and why nothing is being decoded.

use beaconscope_modem::packet::MissCause;
use beaconscope_modem::{Link, Modulation};
use beaconscope_station::Diagnosis;
use yew::prelude::*;

use super::band::{Band, Following};
use super::incoming::IncomingView;
use super::iq_file::Tuner;
use crate::state::listener::{Source, Status, sentence};
use crate::state::log::View;
use crate::state::{
    Wanted, use_formats, use_listener, use_log, use_settings, use_status, use_watch,
};
use crate::ui::{Button, Help, Icon, Lamp, Marker, Notice, Panel, Term, Tone, Waterfall};
use crate::words;

/// The left end of the level meter.
const METER_FLOOR_DB: f32 = -60.0;
/// A click cannot be more exact, and the Morse decoder follows the rest.
const PIN_STEP_HZ: f32 = 10.0;

#[component]
pub fn Scope() -> Html {
    let (listener, status, settings) = (use_listener(), use_status(), use_settings());
    let morse = settings.mode.is_none_or(|only| only == Wanted::Morse);
    let tones_hz = match settings.mode {
        None => Link::ax25(Modulation::Afsk, 1200).tones_hz(),
        Some(Wanted::Packets(link)) => link.tones_hz(),
        Some(_) => None,
    };
    let marker = |hz, label: &'static str| Marker {
        hz,
        label: label.into(),
    };
    let mut markers = Vec::new();
    if let Some([mark_hz, space_hz]) = tones_hz {
        markers.extend([marker(mark_hz, "mark"), marker(space_hz, "space")]);
    }
    markers.extend(
        status
            .pinned_hz
            .filter(|_| morse)
            .map(|hz| marker(hz, "Morse")),
    );
    let on_pick = morse.then(|| {
        listener.callback(|listener, hz: f32| {
            listener.pin_tone(Some((hz / PIN_STEP_HZ).round() * PIN_STEP_HZ))
        })
    });

    let on_tune = (status.source() == Some(Source::Dongle))
        .then(|| listener.callback(|listener, (hz, _)| listener.tune(hz)));
    let iq_file = status
        .iq_shown
        .clone()
        .and_then(|pass| Some((pass.clone(), listener.iq_file(&pass)?)));
    let is_tnc = status.source() == Some(Source::Tnc);

    let (recording, muted) = (status.recording, status.muted);
    let actions = html! {
        <>
            <Lamp on={status.stream.is_some() && status.outage().is_none()} label={state(&status)} />
            if status.source() == Some(Source::Microphone) {
                <Button small=true icon={Icon::Record} pressed={recording} class="listen-record"
                    onclick={listener.callback(move |listener, _| listener.record(!recording))}>
                    { if recording { "Recording" } else { "Record" } }
                </Button>
            } else if status.stream.is_some() && !status.is_live() && status.dial.is_none() {
                <Button small=true pressed={muted}
                    onclick={listener.callback(move |listener, _| listener.set_muted(!muted))}>
                    { "Mute" }
                </Button>
            }
            // On a phone, the button that started it has been scrolled away.
            if status.stream.is_some() {
                <Button small=true icon={Icon::Stop} label="Stop" class="listen-stop"
                    onclick={listener.callback(|listener, _| listener.stop())} />
            }
        </>
    };
    html! {
        <Panel title="Receiver" class="listen-scope" {actions}>
            if let Some((pass, file)) = iq_file.clone() {
                <Tuner {pass} {file} />
            } else if !is_tnc {
                <div class="listen-face screen">
                    if let Some(dial) = status.dial.clone() {
                        <Band {dial} {on_tune} />
                    } else {
                        <Waterfall feed={listener.waterfall.clone()} {markers} {on_pick} />
                    }
                    <LevelMeter />
                </div>
            }
            if is_tnc {
                <p class="small">{ "The TNC demodulates. Its frames are dated as they arrive." }</p>
            } else if status.dial.is_some() {
                <Following />
            } else if let Some(hz) = status.pinned_hz.filter(|_| iq_file.is_none()) {
                <div class="spread small">
                    { format!("Morse is read at {hz:.0} Hz only.") }
                    <span class="row">
                        <DecodeAgain />
                        <Button small=true icon={Icon::Close}
                            onclick={listener.callback(|listener, _| listener.pin_tone(None))}>
                            { "Unpin" }
                        </Button>
                    </span>
                </div>
            } else if iq_file.is_none() {
                <p class="listen-caption muted small">
                    { "The " }<Term word="waterfall" />{ " shows packets as the tones " }
                    <Term word="mark" />{ " and " }<Term word="space" />{ ". Click a Morse tone to pin it." }
                </p>
            }
            if let Some(mode) = settings.mode.filter(|_| !is_tnc && !listener.is_aimed()) {
                <p class="small">{ format!("Only {} is decoded: see Mode.", mode.label()) }</p>
            }
            <ChosenSatellite />
            <HiddenPass />
            <IncomingView />
            <Advice />
        </Panel>
    }
}

/// A choice that was left behind would explain why another satellite is not heard.
#[component]
fn ChosenSatellite() -> Html {
    let (listener, status, library) = (use_listener(), use_status(), use_formats().library());
    html! {
        if let Some(satellite) = status.satellite.and_then(|norad| library.catalogue().get(norad)) {
            <div class="spread small">
                { format!("Listening for {} only.", words::isolate(&satellite.name)) }
                <Button small=true icon={Icon::Close} onclick={listener.callback(|listener, _| listener.choose_satellite(None))}>
                    { "Any satellite" }
                </Button>
            </div>
        }
    }
}

/// A file that is opened in mid-pass takes the live pass's place in the log.
#[component]
fn HiddenPass() -> Html {
    let (listener, status, log) = (use_listener(), use_status(), use_log());
    let shown = log.book.read().shown();
    let live = status
        .stream
        .as_ref()
        .filter(|_| status.is_live())
        .and_then(|(_, id)| log.pass(id));
    let Some(pass) = live.filter(|live| shown.iter().all(|pass| pass.id != live.id)) else {
        return Html::default();
    };
    let frames = words::count(pass.frames(), "frame", "frames");
    let show =
        listener.callback(move |listener, _| listener.show(View::Passes(vec![pass.id.clone()])));
    html! {
        <div class="spread small">
            { format!("The live pass has {frames}.") }
            <Button small=true onclick={show}>{ "Show it" }</Button>
        </div>
    }
}

/// A file has been decoded by the time that a tone is pinned on its waterfall.
#[component]
fn DecodeAgain() -> Html {
    let (listener, status, log) = (use_listener(), use_status(), use_log());
    let tape = log.showing().and_then(|pass| listener.tape(&pass.id, 0.0));
    html! {
        if let Some(tape) = tape.filter(|_| !status.is_live()) {
            <Button small=true onclick={listener.callback(move |listener, _| listener.decode_again(tape.clone()))}>
                { "Decode again" }
            </Button>
        }
    }
}

fn state(status: &Status) -> &'static str {
    match status.source() {
        Some(Source::Microphone | Source::Dongle | Source::Tnc) => {
            status.outage().unwrap_or("Live")
        }
        Some(Source::Simulation) => "Simulated",
        Some(Source::Playback) => "Playing",
        None => "Idle",
    }
}

#[component]
fn LevelMeter() -> Html {
    let listener = use_listener();
    use_watch(&listener.meter);
    let meter = *listener.meter.read();
    let (peak_db, rms_db) = (
        meter.level.peak_db.clamp(METER_FLOOR_DB, 0.0),
        meter.level.rms_db.clamp(METER_FLOOR_DB, 0.0),
    );
    let percent = |db: f32| 100.0 * (1.0 - db / METER_FLOOR_DB);
    let reading = match meter.is_clipping() {
        true => "Clipping".to_owned(),
        false if peak_db <= METER_FLOOR_DB => "Silent".to_owned(),
        false => format!("{} dB", peak_db.round() as i32),
    };
    html! {
        <div class={classes!("listen-meter", meter.is_clipping().then_some("clipping"))} role="meter" aria-label="Level"
            aria-valuemin={METER_FLOOR_DB.to_string()} aria-valuemax="0" aria-valuenow={format!("{peak_db:.0}")}
            aria-valuetext={reading.clone()}
                style={format!("--rms:{:.0}%;--peak:{:.0}%", percent(rms_db), percent(peak_db))}>
            <span>{ "Level" }</span>
            <span class="listen-meter-bar" />
            <span class="listen-meter-reading">{ reading }</span>
        </div>
    }
}

/// What to try when audio gives nothing, or less than it should.
#[component]
fn Advice() -> Html {
    let (status, log) = (use_status(), use_log());
    let pass = status
        .stream
        .as_ref()
        .and_then(|(_, id)| log.pass(id))
        .or_else(|| log.showing());
    let pass = pass.unwrap_or_default();
    let (missed, fruitful) = (status.missed_in(&pass.id), pass.frames() > 0);
    let finding = status.finding.as_ref().filter(|_| status.input.is_some());
    html! {
        <>
            if let Some(finding) = finding {
                <Notice tone={if finding.diagnosis == Diagnosis::OnlyNoise { Tone::Info } else { Tone::Warn }}
                    title={finding.title.clone()}>
                    { &finding.advice }
                    <div><Help to="radio#when-nothing-decodes" text="More to try" /></div>
                </Notice>
            }
            if let Some(last) = missed.last() {
                <details class="listen-missed small" open={!fruitful}>
                    <summary>{ words::count(missed.len(), "burst", "bursts") }{ " gave no frame" }</summary>
                    <p>{ format!("At {}: {}", words::offset(last.offset_s), sentence(&last.summary)) }</p>
                    if fruitful && finding.is_none() && last.cause != MissCause::NoFraming { <p>{ Diagnosis::TonesButNoFrame.advice() }</p> }
                </details>
            }
        </>
    }
}
