//! What to listen for, and with which input.

use yew::prelude::*;

use super::input::{InputMenu, InputSettings};
use super::satellites::{self, Picker};
use crate::state::listener::{PINNABLE_HZ, sentence};
use crate::state::{
    Listener, Settings, SettingsHandle, Wanted, use_listener, use_settings, use_status,
};
use crate::ui::{Checkbox, Help, Panel, Select, Slider, TextField};

/// Where Morse is usually tuned to.
const USUAL_TONE_HZ: f32 = 800.0;

pub(super) fn setter<T: 'static>(
    settings: &SettingsHandle,
    set: fn(&mut Settings, T),
) -> Callback<T> {
    let settings = settings.clone();
    Callback::from(move |value| settings.change(|settings| set(settings, value)))
}

pub(super) fn option(
    value: impl Into<AttrValue>,
    text: impl Into<AttrValue>,
) -> (AttrValue, AttrValue) {
    (value.into(), text.into())
}

#[component]
pub fn Controls() -> Html {
    let (listener, status, settings) = (use_listener(), use_status(), use_settings());
    let choose_satellite = use_memo((), |()| listener.callback(Listener::choose_satellite));
    let mut modes = vec![option("auto", "Auto: all at once")];
    let typed = settings
        .mode
        .filter(|mode| Wanted::common().all(|common| common != *mode));
    modes.extend(
        typed
            .into_iter()
            .chain(Wanted::common())
            .map(|mode| option(String::from(mode), mode.label())),
    );

    let channels = vec![
        option("", "Both, mixed"),
        option("0", "Left"),
        option("1", "Right"),
    ];
    html! {
        <Panel title="Settings" class="listen-controls"
            actions={html! {
                <><a class="small" href={satellites::route().href()}>{ "All satellites" }</a><Help to="radio" text="Connecting a radio" /></>
            }}>
            <div class="listen-choices grid">
                <Picker label="Satellite" none="Any: name it from its packets" value={status.satellite}
                    on_change={(*choose_satellite).clone()} />
                <Select label="Mode" options={modes} value={settings.mode.map_or("auto".into(), String::from)}
                    on_change={setter(&settings, |settings, name: String| settings.mode = name.try_into().ok())} />
                <InputMenu />
            </div>
            <InputSettings />
            <Checkbox label="Repair damaged frames" checked={settings.repair}
                on_change={setter(&settings, |settings, on| settings.repair = on)} />
            <details>
                <summary class="small">{ "More settings" }</summary>
                <div class="listen-more stack">
                    <Select label="Input channel" options={channels}
                        value={settings.channel.map(|channel| channel.to_string()).unwrap_or_default()}
                        on_change={setter(&settings, |settings, channel: String| settings.channel = channel.parse().ok())} />
                    <OtherLink />
                    <Checkbox label="Show doubtful frames" checked={settings.doubtful}
                        hint="They may be wrong, and stay out of counts, plots and exports."
                        on_change={setter(&settings, |settings, on| settings.doubtful = on)} />
                    <Checkbox label="Read Morse at one tone only" checked={status.pinned_hz.is_some()}
                        on_change={listener.callback(|listener, on: bool| listener.pin_tone(on.then_some(USUAL_TONE_HZ)))} />
                    if let Some(hz) = status.pinned_hz {
                        <Slider label="Morse tone" value={f64::from(hz)} readout={format!("{hz:.0} Hz")} step=10.0
                            min={f64::from(*PINNABLE_HZ.start())} max={f64::from(*PINNABLE_HZ.end())}
                            on_input={listener.callback(|listener, hz: f64| listener.pin_tone(Some(hz as f32)))} />
                    }
                    <Checkbox label="Read SMART-QSO packets as big-endian" checked={settings.big_endian}
                        hint="Their documents give no byte order, and little-endian is assumed."
                        on_change={setter(&settings, |settings, on| settings.big_endian = on)} />
                </div>
            </details>
        </Panel>
    }
}

/// A link that the menu lacks, by its name.
#[component]
fn OtherLink() -> Html {
    let (settings, typed, error) = (
        use_settings(),
        use_state(AttrValue::default),
        use_state(|| None::<AttrValue>),
    );
    let on_input = {
        let (typed, error) = (typed.setter(), error.setter());
        move |text: String| {
            typed.set(text.into());
            error.set(None);
        }
    };
    let onsubmit = {
        let (typed, error) = (typed.trim().to_owned(), error.setter());
        move |event: SubmitEvent| {
            event.prevent_default();
            match Wanted::try_from(typed.clone()) {
                Ok(wanted) => settings.change(|settings| settings.mode = Some(wanted)),
                Err(problem) => error.set(Some(sentence(&problem).into())),
            }
        }
    };
    html! {
        <form {onsubmit}>
            <TextField label="Another link" mono=true placeholder="fsk2400/ax100" value={&*typed} {on_input}
                error={(*error).clone()} hint="Modulation, baud and framing. Enter chooses it." />
        </form>
    }
}
