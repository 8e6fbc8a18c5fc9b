//! The simulation's clock, and the buttons that move it.

use std::mem;

use beaconscope_station::sim::{ORBIT_S, Simulator};
use gloo::timers::callback::Interval;
use yew::prelude::*;

use super::chart::Chart;
use super::testbed::{Action, SPEEDS};
use super::{TestbedProps, on};
use crate::ui::{Badge, Button, Icon, Kind, Panel, Segmented};
use crate::{browser, words};

const TICK_MS: u32 = 200;

#[component]
pub(super) fn Clock(TestbedProps { testbed }: &TestbedProps) -> Html {
    let state = testbed.read();
    let (running, ended) = (state.running, state.has_ended());
    let tick = on(testbed, Action::Tick);
    use_effect_with(running, move |running| {
        let mut last_ms = browser::now_ms();
        let ticking = running.then(|| {
            Interval::new(TICK_MS, move || {
                let before_ms = mem::replace(&mut last_ms, browser::now_ms());
                tick.emit((last_ms - before_ms) / 1000.0);
            })
        });
        move || drop(ticking)
    });

    let simulator = &state.simulator;
    let skip = |label: &'static str, seconds: f64| {
        html! { <Button small=true disabled={ended} onclick={on(testbed, move |_| Action::Skip(seconds))}>{ label }</Button> }
    };
    html! {
        <Panel title="Clock" class="satellites-clock" actions={html! { <Badge>{ "simulated" }</Badge> }}>
            <div class="spread">
                <div>
                    <div class="satellites-time" role="timer" aria-label="Simulated time">
                        { words::duration(simulator.now_s()) }
                    </div>
                    <p class="muted small">{ outlook(simulator, ended) }</p>
                </div>
                <div class="row">
                    <Button kind={Kind::Primary} icon={if running { Icon::Pause } else { Icon::Play }}
                        disabled={ended} onclick={on(testbed, move |_| Action::Run(!running))}>
                        { if running { "Pause" } else { "Run" } }
                    </Button>
                    <Segmented label="Speed of the clock"
                        options={SPEEDS.map(|speed| format!("×{speed}").into()).to_vec()}
                        selected={SPEEDS.iter().position(|&speed| speed == state.speed).unwrap_or(0)}
                        on_select={on(testbed, |index: usize| Action::Speed(SPEEDS[index]))} />
                    <div class="row">
                        <Button small=true disabled={ended || simulator.upcoming().is_none()}
                            onclick={on(testbed, |_| Action::Next)}>{ "Next transmission" }</Button>
                        { skip("+1 min", 60.0) }
                        { skip("+10 min", 600.0) }
                        { skip("+1 orbit", ORBIT_S) }
                        <Button small=true kind={Kind::Quiet} icon={Icon::Undo}
                            onclick={on(testbed, |_| Action::Restart(browser::now()))}>{ "Back to zero" }</Button>
                    </div>
                </div>
            </div>
            <Chart testbed={testbed.clone()} />
        </Panel>
    }
}

fn outlook(simulator: &Simulator, ended: bool) -> String {
    match simulator.upcoming() {
        _ if ended => "A day has passed. Go back to zero to run again.".into(),
        Some(next) => format!(
            "{} in {:.0} s",
            next.title,
            (next.at_s - simulator.now_s()).max(0.0).ceil()
        ),
        None => "Silent: the transmitter is off".into(),
    }
}
