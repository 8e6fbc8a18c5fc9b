//! The choice of input, and the settings of a dongle or a TNC.

use yew::prelude::*;

use super::controls::{option, setter};
use crate::state::listener::{DONGLE_RATES_HZ, TUNABLE_HZ};
use crate::state::{InputKind, use_listener, use_settings, use_status};
use crate::ui::{Button, Checkbox, Help, Notice, NumberField, Select, Tone};
use crate::words::megahertz;

/// These stand in the menu beside the ids of audio devices.
const RADIOS: [(InputKind, &str, &str); 2] = [
    (InputKind::Dongle, "radio:dongle", "RTL-SDR dongle (USB)"),
    (InputKind::Tnc, "radio:tnc", "KISS TNC (serial port)"),
];
/// The driver sets the gain in steps of this size.
const GAIN_STEP_DB: f32 = 3.5;
const GAIN_STEPS: u8 = 14;
/// The worst dongles are about half as far off.
const MOST_PPM: f64 = 250.0;
const SERIAL_BAUDS: [u32; 8] = [1200, 2400, 4800, 9600, 19_200, 38_400, 57_600, 115_200];

#[component]
pub fn InputChoice() -> Html {
    html! { <><InputMenu /><InputSettings /></> }
}

#[component]
pub fn InputMenu() -> Html {
    let (listener, status, settings) = (use_listener(), use_status(), use_settings());
    // Chromium lists the system's choice as a device of its own.
    let named = status.devices.iter().filter(|device| !device.is_alias());
    let mut options = vec![option("", "System default")];
    options.extend(named.map(|device| option(device.id.clone(), device.label.clone())));
    options.extend(RADIOS.map(|(_, id, label)| option(id, label)));
    let radio = RADIOS
        .iter()
        .find(|(kind, ..)| *kind == settings.radio.input);
    let chosen = radio.map_or(&*settings.device, |(_, id, _)| id);
    let value = options
        .iter()
        .map(|(id, _)| id.clone())
        .find(|id| id == chosen);
    let hint = (status.devices.is_empty() && radio.is_none())
        .then_some("Others are listed once you have allowed the microphone.");
    let on_change = listener.callback(|listener, chosen: String| {
        match RADIOS.iter().find(|(_, id, _)| *id == chosen) {
            Some((kind, ..)) => listener.choose_input(*kind),
            None => {
                listener.choose_device(chosen);
                listener.choose_input(InputKind::Audio);
            }
        }
    });
    html! { <Select label="Input device" {options} value={value.unwrap_or_default()} {hint} {on_change} /> }
}

#[component]
pub fn InputSettings() -> Html {
    let (listener, status, settings) = (use_listener(), use_status(), use_settings());
    let radio = &settings.radio;
    let number = |value: u32, text: String| option(value.to_string(), text);
    if radio.input == InputKind::Audio {
        return Html::default();
    }
    if radio.input == InputKind::Tnc {
        return html! {
            <div class="listen-radio stack">
                <Select label="Serial speed" value={radio.serial_baud.to_string()}
                    options={SERIAL_BAUDS.map(|baud| number(baud, format!("{baud} baud"))).to_vec()}
                    hint="The cable's speed, not the radio's. Nothing is ever sent to the TNC."
                    on_change={setter(&settings, |settings, baud: String| settings.radio.serial_baud = baud.parse().unwrap_or_default())} />
                <Help to="radio#a-kiss-tnc" text="Using a TNC" />
            </div>
        };
    }

    let mut gains = vec![option("", "Automatic")];
    let gains_db = (0..=GAIN_STEPS).map(|step| f32::from(step) * GAIN_STEP_DB);
    gains.extend(gains_db.map(|db| option(db.to_string(), format!("{db} dB"))));
    let mut downlinks_hz = listener.downlinks_hz(status.satellite);
    downlinks_hz.retain(|hz| TUNABLE_HZ.contains(hz));
    html! {
        <div class="listen-radio stack">
            <div class="grid">
                <NumberField label="Frequency" unit="MHz" value={listener.frequency_hz() / 1e6}
                    range={TUNABLE_HZ.start() / 1e6..=TUNABLE_HZ.end() / 1e6}
                    on_change={listener.callback(|listener, mhz: f64| listener.tune((mhz * 1e6).round()))} />
                <Select label="Gain" options={gains} value={radio.gain_db.map(|db| db.to_string()).unwrap_or_default()}
                    on_change={setter(&settings, |settings, db: String| settings.radio.gain_db = db.parse().ok())} />
                <Select label="Bandwidth" value={radio.rate_hz.to_string()}
                    options={DONGLE_RATES_HZ.map(|hz| number(hz, format!("{} kHz", hz / 1000))).to_vec()}
                    on_change={setter(&settings, |settings, hz: String| settings.radio.rate_hz = hz.parse().unwrap_or_default())} />
                <NumberField label="Correction" unit="ppm" value={radio.ppm} range={-MOST_PPM..=MOST_PPM}
                    on_change={setter(&settings, |settings, ppm| settings.radio.ppm = ppm)} />
            </div>
            if downlinks_hz.len() > 1 {
                <div class="row" role="group" aria-label="Downlinks">
                    for hz in downlinks_hz {
                        <Button small=true pressed={hz == listener.frequency_hz()} onclick={listener.callback(move |listener, _| listener.tune(hz))}>
                            { megahertz(hz) }
                        </Button>
                    }
                </div>
            }
            <Checkbox label="Decode every signal in the band" checked={radio.search}
                on_change={setter(&settings, |settings, on| settings.radio.search = on)} />
            <Checkbox label="Bias tee" checked={status.bias_tee} on_change={listener.callback(|listener, on| listener.set_bias_tee(on))}
                hint="Puts 4.5 V on the antenna socket, for an amplifier. It can damage the dongle, or whatever else is connected." />
            if status.bias_tee {
                <Notice tone={Tone::Warn} title="The antenna socket is powered while listening">
                    { "Connect only an amplifier that is made for that. Many antennas are a short circuit for DC." }
                </Notice>
            }
            <Help to="radio#an-rtl-sdr-dongle" text="Using a dongle" />
        </div>
    }
}
