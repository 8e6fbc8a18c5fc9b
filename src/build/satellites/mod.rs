//! Build's tab of simulated satellites.

mod chart;
mod clock;
mod desk;
mod listing;
mod recording;
mod row;
mod state;
mod timeline;
mod uplink;

use std::rc::Rc;

use beaconscope_station::sim::{Error, Satellite};
use yew::prelude::*;

use crate::browser;
use crate::state::{Shared, use_watch};
use crate::ui::{Notice, Tone};
use desk::{Action, Desk};

thread_local! {
    /// Outlives the page, since playing a timeline leads away to Listen.
    static DESK: Result<Shared<Desk>, Error> = Desk::new(browser::now()).map(Shared::new);
}

/// A callback that applies the action made from its argument.
fn on<T>(desk: &Shared<Desk>, action: impl Fn(T) -> Action + 'static) -> Callback<T> {
    let desk = desk.clone();
    Callback::from(move |input| {
        let action = action(input);
        desk.update(|desk| desk.apply(action));
    })
}

#[derive(PartialEq, Properties)]
struct DeskProps {
    desk: Shared<Desk>,
}

#[derive(PartialEq, Properties)]
pub struct PanelProps {
    /// The editor's frame, unless it has none or a faulty one.
    pub frame: Option<Rc<[u8]>>,
}

#[component]
pub fn Panel(props: &PanelProps) -> Html {
    match DESK.with(Clone::clone) {
        Ok(desk) => html! { <Simulation {desk} frame={props.frame.clone()} /> },
        Err(error) => fault(&error.to_string()),
    }
}

#[derive(PartialEq, Properties)]
struct SimulationProps {
    desk: Shared<Desk>,
    frame: Option<Rc<[u8]>>,
}

#[component]
fn Simulation(props: &SimulationProps) -> Html {
    use_watch(&props.desk);
    let desk = &props.desk;
    html! {
        <>
            { chooser(desk) }
            if let Some(text) = &desk.read().fault { { fault(text) } }
            <clock::Clock desk={desk.clone()} />
            <div class="satellites-columns">
                <div class="stack">
                    <state::State desk={desk.clone()} />
                    <recording::Recorder desk={desk.clone()} />
                </div>
                <div class="stack">
                    <uplink::Sender desk={desk.clone()} frame={props.frame.clone()} />
                    <timeline::Timeline desk={desk.clone()} />
                </div>
            </div>
        </>
    }
}

fn fault(text: &str) -> Html {
    html! { <Notice tone={Tone::Bad} title="The simulation has stopped">{ text }</Notice> }
}

fn chooser(desk: &Shared<Desk>) -> Html {
    let chosen = desk.read().simulator.satellite();
    html! {
        <fieldset class="satellites-choice">
            <legend class="visually-hidden">{ "Simulated satellite" }</legend>
            for &satellite in Satellite::ALL {
                <label class={classes!((satellite == chosen).then_some("chosen"))}>
                    <input type="radio" name="satellite" checked={satellite == chosen}
                        onchange={on(desk, move |_| Action::Choose(satellite))} />
                    <strong>{ satellite.label() }</strong>
                    <span class="muted small">{ satellite.summary() }</span>
                </label>
            }
        </fieldset>
    }
}
