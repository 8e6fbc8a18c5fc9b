//! The waterfall of a band of I and Q, on which a click or a key tunes.

use yew::prelude::*;

use crate::state::listener::{Dial, Source};
use crate::state::{use_listener, use_watch};
use crate::ui::{Marker, Waterfall};
use crate::words::frequency;

/// A click is no more exact than this, and the decoder finds the signal from there.
const CLICK_STEP_HZ: f64 = 1000.0;
const KEY_STEP_HZ: f64 = 5000.0;

#[derive(PartialEq, Properties)]
pub struct BandProps {
    pub dial: Dial,
    /// Gets a frequency before its Doppler shift, and whether the user has settled on it.
    pub on_tune: Option<Callback<(f64, bool)>>,
}

#[component]
pub fn Band(props: &BandProps) -> Html {
    let (listener, dial) = (use_listener(), &props.dial);
    use_watch(&listener.carriers);
    let pass = listener
        .status
        .read()
        .stream
        .as_ref()
        .and_then(|(_, id)| listener.log.pass(id));
    let shift_hz =
        dial.shift_hz(pass.and_then(|pass| pass.time_at(listener.meter.read().position_s)));
    let marker = |hz: f64, label: String| Marker {
        hz: hz as f32,
        label: label.into(),
    };
    let mut markers: Vec<_> = listener
        .carriers
        .read()
        .iter()
        .map(|hz| marker(*hz, String::new()))
        .collect();
    markers.extend(
        dial.frequency_hz
            .map(|hz| marker(hz + shift_hz, frequency(hz + shift_hz))),
    );

    let Some(on_tune) = props.on_tune.clone() else {
        return html! { <Waterfall feed={listener.waterfall.clone()} {markers} /> };
    };
    let on_pick = on_tune.reform(move |hz: f32| {
        (
            ((f64::from(hz) - shift_hz) / CLICK_STEP_HZ).round() * CLICK_STEP_HZ,
            true,
        )
    });
    let (low_hz, high_hz) = dial.band_hz().into_inner();
    let tuned_hz = dial.frequency_hz.unwrap_or(low_hz.midpoint(high_hz));
    let onkeydown = move |event: KeyboardEvent| {
        let steps = match event.key().as_str() {
            _ if event.alt_key() || event.ctrl_key() || event.meta_key() => return,
            "ArrowLeft" | "ArrowDown" => -1.0,
            "ArrowRight" | "ArrowUp" => 1.0,
            "PageDown" => -10.0,
            "PageUp" => 10.0,
            "Enter" => 0.0,
            _ => return,
        };
        event.prevent_default();
        on_tune.emit((
            (tuned_hz + steps * KEY_STEP_HZ).clamp(low_hz, high_hz),
            steps == 0.0,
        ));
    };
    html! {
        <div class="listen-band" role="slider" tabindex="0" aria-label="Tuning" {onkeydown}
            aria-valuemin={low_hz.to_string()} aria-valuemax={high_hz.to_string()} aria-valuenow={tuned_hz.to_string()}
            aria-valuetext={dial.frequency_hz.map_or("The whole band".into(), frequency)}>
            <Waterfall feed={listener.waterfall.clone()} {markers} on_pick={Some(on_pick)} />
        </div>
    }
}

/// What a stream's decoder is doing in its band, in words.
#[component]
pub fn Following() -> Html {
    let listener = use_listener();
    use_watch(&listener.carriers);
    let status = listener.status.read();
    let Some(dial) = &status.dial else {
        return Html::default();
    };
    let mut carriers: Vec<_> = listener
        .carriers
        .read()
        .iter()
        .map(|hz| frequency(*hz))
        .collect();
    carriers.dedup();
    let tuned = match (dial.frequency_hz, &dial.course) {
        (None, _) => "Searching the whole band.".into(),
        (Some(hz), Some(_)) => format!(
            "Tuned to {}, plus the predicted Doppler shift.",
            frequency(hz)
        ),
        (Some(hz), None) => format!("Tuned to {}.", frequency(hz)),
    };
    let is_dongle = status.source() == Some(Source::Dongle);
    html! {
        <p class="listen-following small">
            { tuned }{ " " }
            if is_dongle && listener.meter.read().is_clipping() {
                <strong>{ "The dongle is overloaded: lower its gain." }</strong>
            } else if carriers.is_empty() {
                <span class="muted">{ "No signal now." }if is_dongle { { " Click one to tune to it." } }</span>
            } else {
                { format!("Following {}.", carriers.join(", ")) }
            }
        </p>
    }
}
