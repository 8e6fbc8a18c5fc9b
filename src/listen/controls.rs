//! What to listen for, and with which input.

use beaconscope_modem::Mode;
use yew::prelude::*;

use crate::state::listener::PINNABLE_HZ;
use crate::state::{Listener, Settings, SettingsHandle, use_listener, use_settings, use_status};
use crate::ui::{Checkbox, Panel, Select, Slider};

/// Where Morse is usually tuned to.
const USUAL_TONE_HZ: f32 = 800.0;

fn setter<T: 'static>(settings: &SettingsHandle, set: fn(&mut Settings, T)) -> Callback<T> {
    let settings = settings.clone();
    Callback::from(move |value| settings.change(|settings| set(settings, value)))
}

fn option(value: impl Into<AttrValue>, text: impl Into<AttrValue>) -> (AttrValue, AttrValue) {
    (value.into(), text.into())
}

#[component]
pub fn Controls() -> Html {
    let (listener, status, settings) = (use_listener(), use_status(), use_settings());
    let mut modes = vec![option("auto", "Auto: all at once")];
    modes.extend(
        Mode::ALL
            .iter()
            .map(|mode| option(mode.name(), mode.label())),
    );

    // Chromium lists the system's choice as a device of its own.
    let named = status.devices.iter().filter(|device| !device.is_alias());
    let mut devices = vec![option("", "System default")];
    devices.extend(named.map(|device| option(device.id.clone(), device.label.clone())));
    let device = devices
        .iter()
        .map(|(id, _)| id.clone())
        .find(|id| *id == settings.device)
        .unwrap_or_default();
    let device_hint = status
        .devices
        .is_empty()
        .then_some("Others are listed once you have allowed the microphone.");

    let channels = vec![
        option("", "Both, mixed"),
        option("0", "Left"),
        option("1", "Right"),
    ];
    html! {
        <Panel title="Settings" class="listen-controls">
            <div class="listen-choices grid">
                <Select label="Mode" options={modes} value={settings.mode.map_or("auto", Mode::name)}
                    on_change={setter(&settings, |settings, name: String| settings.mode = name.parse().ok())} />
                <Select label="Input device" options={devices} value={device} hint={device_hint}
                    on_change={listener.callback(Listener::choose_device)} />
            </div>
            <Checkbox label="Repair damaged frames" checked={settings.repair}
                on_change={setter(&settings, |settings, on| settings.repair = on)} />
            <details>
                <summary class="small">{ "More settings" }</summary>
                <div class="listen-more stack">
                    <Select label="Input channel" options={channels}
                        value={settings.channel.map(|channel| channel.to_string()).unwrap_or_default()}
                        on_change={setter(&settings, |settings, channel: String| settings.channel = channel.parse().ok())} />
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
