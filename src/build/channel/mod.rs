//! The channel's sliders, with the real decoder listening.

mod monitor;
mod path;
mod plot;
mod receiver;
mod sweep;

use beaconscope_workbench::{Edit, Knob, Signal};
use yew::prelude::*;

use super::bench::{Bench, BenchProps};
use super::dock::Dock;
use super::link::LinkPicker;
use super::outcome;
use crate::state::use_settings;
use crate::ui::{Button, Kind, Panel, Slider};
use path::Path;

#[component]
pub fn Channel(BenchProps { bench }: &BenchProps) -> Html {
    let (channel, repair) = (bench.draft.channel, use_settings().repair);
    let path = bench
        .preview
        .built
        .as_ref()
        .map(|built| Path::new(built, channel, repair));
    let next_seed =
        bench.on(move |_| Edit::Channel(channel.with_seed(channel.seed.wrapping_add(1))));
    let actions = html! {
        <Button small=true kind={Kind::Quiet} onclick={bench.on(|_| Edit::Channel(Default::default()))}>
            { "Reset" }
        </Button>
    };
    html! {
        <>
            <div class="stack">
                if bench.draft.signal == Signal::Packet {
                    <Panel title="Sent on"><LinkPicker bench={bench.clone()} /></Panel>
                }
                <Panel title="On the way down" {actions}>
                    <div class="build-fields build-knobs">
                        { for Knob::ALL.map(|knob| slider(bench, knob)) }
                    </div>
                    <div class="row">
                        <Button small=true onclick={next_seed}>
                            { "Next seed" }
                        </Button>
                        <span class="control-hint">
                            { format!("Seed {}. The same seed always gives the same noise and fades.", channel.seed) }
                        </span>
                    </div>
                </Panel>
                if let Some(path) = &path { <sweep::SweepPanel path={path.clone()} /> }
            </div>
            if let Some(path) = path {
                <receiver::Receiver {path} />
            } else {
                <Dock title="The decoder hears" summary={outcome::problems(&bench.preview)} actions={Html::default()}>
                    <p class="control-hint">{ "Mend this in the editor, and the channel has something to carry." }</p>
                </Dock>
            }
        </>
    }
}

fn slider(bench: &Bench, knob: Knob) -> Html {
    let channel = bench.draft.channel;
    let (range, value) = (knob.range(), channel.get(knob));
    html! {
        <Slider label={knob.label()} min={*range.start()} max={*range.end()} step={knob.step()} {value}
            readout={knob.readout(value)} hint={knob.help()}
            on_input={bench.on(move |value| Edit::Channel(channel.with(knob, value)))} />
    }
}
