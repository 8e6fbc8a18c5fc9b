//! A lesson's experiment: its knobs, and what they give.

use beaconscope_classroom::labs::{Knob, RATE_HZ, Shown};
use beaconscope_classroom::lessons::Experiment;
use beaconscope_modem::sstv::Picture;
use yew::prelude::*;

use super::packet_view::outcome;
use super::picture;
use crate::browser::canvas;
use crate::ui::{Button, Icon, Panel, Player, Select, Slider};

pub fn view(
    experiment: &Experiment,
    settings: &UseStateHandle<Vec<f64>>,
    shown: &Shown,
    player: &Player,
) -> Html {
    let on_play = {
        let (player, sound) = (player.clone(), shown.sound.clone());
        move |_| {
            if player.playing() {
                player.stop()
            } else {
                player.play(&sound, RATE_HZ)
            }
        }
    };
    html! {
        <Panel class="explore-stage explore-lab">
            <div class="stack">
                if !shown.figure.is_empty() { { picture(shown.figure.clone()) } }
                if let Some(picture) = &shown.picture { <Painted picture={picture.clone()} /> }
            </div>
            <div class="stack">
                for place in experiment.knobs { { knob(&experiment.lab.knobs[*place], *place, settings) } }
                if let Some(received) = &shown.outcome { { outcome(received) } }
                <dl class="facts">for (name, value) in &shown.facts { <dt>{ *name }</dt><dd>{ value }</dd> }</dl>
                if !shown.sound.is_empty() {
                    <div class="row">
                        <Button icon={if player.playing() { Icon::Stop } else { Icon::Play }} onclick={on_play}>
                            { if player.playing() { "Stop" } else { "Play" } }
                        </Button>
                    </div>
                }
            </div>
        </Panel>
    }
}

fn knob(knob: &Knob, place: usize, settings: &UseStateHandle<Vec<f64>>) -> Html {
    let (value, settings) = (settings[place], settings.clone());
    let on_input = Callback::from(move |value: f64| {
        let mut changed = (*settings).clone();
        changed[place] = value;
        settings.set(changed);
    });
    match *knob {
        Knob::Slider {
            label,
            range: [min, max, step],
            unit,
        } => html! {
            <Slider {label} {min} {max} {step} {value} {on_input} readout={format!("{value} {unit}")} />
        },
        Knob::Choice { label, options } => {
            let options: Vec<_> = options
                .iter()
                .enumerate()
                .map(|(at, option)| (at.to_string().into(), (*option).into()))
                .collect();
            html! { <Select {label} {options} value={value.to_string()} on_change={on_input.reform(|at: String| at.parse().unwrap_or(0.0))} /> }
        }
    }
}

#[derive(PartialEq, Properties)]
struct PaintedProps {
    picture: Picture,
}

#[component]
fn Painted(PaintedProps { picture }: &PaintedProps) -> Html {
    let (node, width, rgba) = (use_node_ref(), picture.width() as u32, picture.to_rgba());
    let painted = node.clone();
    use_effect(move || _ = canvas::paint(&painted, width, &rgba));
    html! { <canvas ref={node} role="img" aria-label="The picture" /> }
}
