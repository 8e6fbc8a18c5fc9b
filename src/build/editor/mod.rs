//! The controls that say what is sent.

mod envelope;
mod field;
mod form;
mod payload;
mod picture;
mod sound;

use beaconscope_telemetry::Definition;
use beaconscope_workbench::{Edit, Signal};
use yew::prelude::*;

use super::bench::Bench;
use crate::ui::Segmented;

const SIGNALS: [(Signal, &str); 3] = [
    (Signal::Packet, "Packet"),
    (Signal::Morse, "Morse"),
    (Signal::Picture, "SSTV picture"),
];

#[derive(PartialEq, Properties)]
pub struct EditorProps {
    pub bench: Bench,
    /// Takes a format that was saved.
    pub on_saved: Callback<Definition>,
}

#[component]
pub fn Editor(props: &EditorProps) -> Html {
    let (bench, signal) = (&props.bench, props.bench.draft.signal);
    html! {
        <>
            <Segmented label="What to send" options={SIGNALS.map(|(_, name)| name.into()).to_vec()}
                selected={signal as usize} on_select={bench.on(|at: usize| Edit::Signal(SIGNALS[at].0))} />
            if signal == Signal::Packet { { envelope::view(bench) } }
            if signal == Signal::Picture {
                <picture::PicturePanel bench={bench.clone()} />
            } else {
                { payload::view(bench, &props.on_saved) }
            }
            { sound::view(bench) }
        </>
    }
}
