//! The waveform close up, over a strip that shows where the time on air goes.

use std::rc::Rc;

use gloo::timers::callback::Interval;
use yew::prelude::*;

use super::audio::Sound;
use super::details::colour;
use crate::browser;
use crate::ui::{Player, Slider, Waveform};

const FOLLOW_MS: u32 = 50;

#[derive(PartialEq, Properties)]
pub struct ScopeProps {
    pub sound: Option<Sound>,
    pub player: Player,
}

#[component]
pub fn Scope(props: &ScopeProps) -> Html {
    let chosen = use_state(|| None::<f64>);
    let redraw = use_force_update();
    let follows = props.player.playing() && !browser::prefers_reduced_motion();
    use_effect_with(follows, |&follows| {
        let ticks = follows.then(|| Interval::new(FOLLOW_MS, move || redraw.force_update()));
        move || drop(ticks)
    });
    let stretches = use_memo(props.sound.clone(), |sound| {
        sound.as_ref().map(|it| it.transmission.stretches())
    });
    let (
        Some(Sound {
            transmission,
            samples,
        }),
        Some(stretches),
    ) = (&props.sound, &*stretches)
    else {
        return html! { <div class="build-scope"><div class="waveform screen" /></div> };
    };

    let (rate, on_air_s) = (f64::from(transmission.rate_hz()), transmission.on_air_s());
    let silence_s = (samples.len() as f64 / rate - on_air_s) / 2.0;
    let at_s = match *chosen {
        _ if follows => (props.player.position_s() - silence_s).clamp(0.0, on_air_s),
        Some(share) => share * on_air_s,
        None => transmission.content_start_s(),
    };
    let span_s = transmission.close_up_s().min(on_air_s);
    let first = ((silence_s + at_s.min(on_air_s - span_s)) * rate) as usize;
    let close_up: Rc<[f32]> = samples
        .iter()
        .skip(first)
        .take((span_s * rate) as usize)
        .copied()
        .collect();
    let span = if span_s < 1.0 {
        format!("{:.1} ms", span_s * 1000.0)
    } else {
        format!("{span_s:.1} s")
    };
    let place = format!("{} at {at_s:.2} s", transmission.part_at(stretches, at_s));
    html! {
        <div class="build-scope">
            <Waveform samples={close_up} label={format!("The waveform: {span} of it")} />
            <span class="build-scope-caption" aria-hidden="true">{ format!("{place} · {span} shown") }</span>
            <div class="build-strip" aria-hidden="true">
                for stretch in stretches {
                    <span class={colour(stretch.kind)} style={format!("flex-grow: {}", 1000.0 * stretch.length_s)} />
                }
            </div>
            <Slider class="build-bare" label="Place in the waveform" min=0.0 max=1.0 step=0.002
                value={at_s / on_air_s} readout={place} on_input={move |share| chosen.set(Some(share))} />
        </div>
    }
}
