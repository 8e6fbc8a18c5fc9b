//! The timeline as sound: played into Listen, or saved as one WAV.

use std::cell::Cell;
use std::rc::Rc;

use beaconscope_station::sim::Audio;
use beaconscope_station::wav;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::JsValue;
use web_sys::Blob;
use yew::platform::spawn_local;
use yew::prelude::*;

use super::testbed::{Action, Recording, Testbed};
use super::{TestbedProps, on};
use crate::browser::{self, Pacer};
use crate::state::{Shared, Simulation, use_listener};
use crate::ui::{Button, Icon, Kind, Notice, Panel, Select, Term, Tone};
use crate::words;

const WAV_TYPE: &str = "audio/wav";
const BYTES_PER_SAMPLE: f64 = 2.0;
/// Browsers on phones give up on larger downloads.
const LARGEST_WAV_MB: f64 = 500.0;
/// Six seconds of audio, or so.
const CHUNKS_PER_PIECE: usize = 64;

const PARTS: &[(Option<u32>, &str)] = &[
    (None, "Whole timeline"),
    (Some(1), "Last minute"),
    (Some(3), "Last 3 minutes"),
    (Some(10), "Last 10 minutes"),
    (Some(60), "Last hour"),
];
const PAUSES: &[(bool, &str)] = &[(false, "Cut short"), (true, "As on the clock")];
const NOISES: &[(Option<i8>, &str)] = &[
    (None, "None"),
    (Some(25), "SNR 25 dB"),
    (Some(12), "SNR 12 dB"),
    (Some(6), "SNR 6 dB"),
];
const RATES: &[(u32, &str)] = &[
    (11_025, "11025 Hz"),
    (22_050, "22050 Hz"),
    (44_100, "44100 Hz"),
    (48_000, "48000 Hz"),
];

#[derive(Clone, PartialEq)]
enum Saving {
    Idle,
    /// The share that is done.
    Busy(f64),
    Failed,
}

#[component]
pub(super) fn Recorder(TestbedProps { testbed }: &TestbedProps) -> Html {
    let listener = use_listener();
    let saving = use_state(|| Saving::Idle);
    let cancelled = use_memo((), |()| Cell::new(false));
    let state = testbed.read();
    let (satellite, recording) = (state.simulator.satellite(), state.recording);
    let count = state
        .recorded()
        .iter()
        .filter(|entry| entry.transmission().is_some())
        .count();
    let duration_s = state.audio().map_or(0.0, |audio| audio.duration_s());
    let size_mb = duration_s * f64::from(recording.rate_hz) * BYTES_PER_SAMPLE / 1e6;

    let play = |speed: f64| {
        let (testbed, listener) = (testbed.clone(), listener.clone());
        move |_| {
            testbed.update(|testbed| testbed.apply(Action::Run(false)));
            let Ok(audio) = testbed.read().audio() else {
                return;
            };
            let title = format!("{} (simulated)", satellite.label());
            listener.simulate(Simulation {
                title,
                rate_hz: audio.rate_hz(),
                audio: Box::new(audio),
                speed,
            });
        }
    };
    let save = {
        let (testbed, saving, cancelled) = (testbed.clone(), saving.setter(), cancelled.clone());
        move |_| {
            let Ok(audio) = testbed.read().audio() else {
                return;
            };
            cancelled.set(false);
            saving.set(Saving::Busy(0.0));
            spawn_local(save(
                audio,
                format!("{}-simulated.wav", satellite.name()),
                saving.clone(),
                cancelled.clone(),
            ));
        }
    };
    html! {
        <Panel title="Audio">
            <div class="satellites-settings">
                { menu(testbed, "Part", PARTS, recording.last_minutes, move |last_minutes| Recording { last_minutes, ..recording }) }
                { menu(testbed, "Pauses", PAUSES, recording.real_pauses, move |real_pauses| Recording { real_pauses, ..recording }) }
                { menu(testbed, "Noise", NOISES, recording.snr_db, move |snr_db| Recording { snr_db, ..recording }) }
                { menu(testbed, "Sample rate", RATES, recording.rate_hz, move |rate_hz| Recording { rate_hz, ..recording }) }
            </div>
            <p class="satellites-length small">
                { words::count(count, "transmission", "transmissions") }
                { format!(", {} of audio, {size_mb:.1} MB as WAV.", words::duration(duration_s.round())) }
            </p>
            <div class="row">
                <Button kind={Kind::Primary} icon={Icon::Play} disabled={count == 0} onclick={play(1.0)}>
                    { "Play into Listen" }
                </Button>
                <Button disabled={count == 0} onclick={play(f64::INFINITY)}>{ "Decode at full speed" }</Button>
                if let Saving::Busy(_) = *saving {
                    <Button icon={Icon::Close} onclick={move |_| cancelled.set(true)}>{ "Cancel the WAV" }</Button>
                } else {
                    <Button icon={Icon::Download} disabled={count == 0 || size_mb > LARGEST_WAV_MB} onclick={save}>
                        { "Download WAV" }
                    </Button>
                }
            </div>
            if let Saving::Busy(done) = *saving {
                <progress value={done.to_string()} aria-label="Making the WAV" />
            } else if *saving == Saving::Failed || size_mb > LARGEST_WAV_MB {
                <Notice tone={Tone::Warn}>
                    if size_mb > LARGEST_WAV_MB {
                        { format!("A WAV has at most {LARGEST_WAV_MB} MB. ") }
                    } else {
                        { "The browser had no room for the WAV. " }
                    }
                    { "Take a shorter part, cut the pauses, or lower the sample rate." }
                </Notice>
            }
            <p class="muted small">
                { "Putting this on air needs a licence and your own " }<Term word="callsign" />{ "." }
            </p>
        </Panel>
    }
}

fn menu<T: Copy + PartialEq>(
    testbed: &Shared<Testbed>,
    label: &'static str,
    choices: &'static [(T, &'static str)],
    value: T,
    with: impl Fn(T) -> Recording + 'static,
) -> Html {
    let options: Vec<(AttrValue, AttrValue)> = choices
        .iter()
        .map(|&(_, name)| (name.into(), name.into()))
        .collect();
    let name = choices
        .iter()
        .find(|choice| choice.0 == value)
        .map_or("", |choice| choice.1);
    let on_change = on(testbed, move |name: String| {
        Action::Record(with(
            choices
                .iter()
                .find(|choice| choice.1 == name)
                .map_or(value, |choice| choice.0),
        ))
    });
    html! { <Select {label} {options} value={name} {on_change} /> }
}

async fn save(
    audio: Audio,
    name: String,
    saving: UseStateSetter<Saving>,
    cancelled: Rc<Cell<bool>>,
) {
    let file = make_wav(audio, |done| {
        saving.set(Saving::Busy(done));
        !cancelled.get()
    });
    let file = file.await;
    if let Ok(Some(file)) = &file {
        browser::download_blob(&name, file);
    }
    saving.set(if file.is_ok() {
        Saving::Idle
    } else {
        Saving::Failed
    });
}

/// Hands the browser a piece at a time, so that the page's own memory stays small. `go_on` is told
/// the share that is done, and may stop the work.
async fn make_wav(mut audio: Audio, go_on: impl Fn(f64) -> bool) -> Result<Option<Blob>, JsValue> {
    let total = audio.sample_count();
    let header = Uint8Array::from(&wav::header(total, audio.rate_hz())[..]);
    let (parts, mut made, mut pacer) = (Array::of1(&header), 0, Pacer::default());
    while made < total {
        let samples = audio
            .by_ref()
            .take(CHUNKS_PER_PIECE)
            .collect::<Vec<_>>()
            .concat();
        made += samples.len() as u64;
        let piece = Array::of1(&Uint8Array::from(&wav::pcm16_marked(&samples)[..]));
        parts.push(&browser::blob(&piece, WAV_TYPE)?.into());
        pacer.breathe().await;
        if !go_on(made as f64 / total as f64) {
            return Ok(None);
        }
    }
    browser::blob(&parts, WAV_TYPE).map(Some)
}
