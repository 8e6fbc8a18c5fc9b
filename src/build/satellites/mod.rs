//! Build's tab of simulated satellites.

mod chart;
mod clock;
mod listing;
mod recording;
mod row;
mod state;
mod testbed;
mod timeline;
mod uplink;

use std::rc::Rc;

use beaconscope_station::sim::{Error, Satellite};
use yew::prelude::*;

use crate::browser;
use crate::state::{Shared, use_watch};
use crate::ui::{Notice, Tone};
use testbed::{Action, Testbed};

thread_local! {
    /// Outlives the page, since playing a timeline leads away to Listen.
    static TESTBED: Result<Shared<Testbed>, Error> = Testbed::new(browser::now()).map(Shared::new);
}

/// A callback that applies the action made from its argument.
fn on<T>(testbed: &Shared<Testbed>, action: impl Fn(T) -> Action + 'static) -> Callback<T> {
    let testbed = testbed.clone();
    Callback::from(move |input| {
        let action = action(input);
        testbed.update(|testbed| testbed.apply(action));
    })
}

#[derive(PartialEq, Properties)]
struct TestbedProps {
    testbed: Shared<Testbed>,
}

#[derive(PartialEq, Properties)]
pub struct PanelProps {
    /// The editor's frame, unless it has none or a faulty one.
    pub frame: Option<Rc<[u8]>>,
}

#[component]
pub fn Panel(props: &PanelProps) -> Html {
    match TESTBED.with(Clone::clone) {
        Ok(testbed) => html! { <Simulation {testbed} frame={props.frame.clone()} /> },
        Err(error) => fault(&error.to_string()),
    }
}

#[derive(PartialEq, Properties)]
struct SimulationProps {
    testbed: Shared<Testbed>,
    frame: Option<Rc<[u8]>>,
}

#[component]
fn Simulation(props: &SimulationProps) -> Html {
    use_watch(&props.testbed);
    let testbed = &props.testbed;
    html! {
        <>
            { chooser(testbed) }
            if let Some(text) = &testbed.read().fault { { fault(text) } }
            <clock::Clock testbed={testbed.clone()} />
            <div class="satellites-columns">
                <div class="stack">
                    <state::State testbed={testbed.clone()} />
                    <recording::Recorder testbed={testbed.clone()} />
                </div>
                <div class="stack">
                    <uplink::Sender testbed={testbed.clone()} frame={props.frame.clone()} />
                    <timeline::Timeline testbed={testbed.clone()} />
                </div>
            </div>
        </>
    }
}

fn fault(text: &str) -> Html {
    html! { <Notice tone={Tone::Bad} title="The simulation has stopped">{ text }</Notice> }
}

fn chooser(testbed: &Shared<Testbed>) -> Html {
    let chosen = testbed.read().simulator.satellite();
    html! {
        <fieldset class="satellites-choice">
            <legend class="visually-hidden">{ "Simulated satellite" }</legend>
            for &satellite in Satellite::ALL {
                <label class={classes!((satellite == chosen).then_some("chosen"))}>
                    <input type="radio" name="satellite" checked={satellite == chosen}
                        onchange={on(testbed, move |_| Action::Choose(satellite))} />
                    <strong>{ satellite.label() }</strong>
                    <span class="muted small">{ satellite.summary() }</span>
                </label>
            }
        </fieldset>
    }
}
