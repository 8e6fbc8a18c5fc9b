//! Sending frames to the satellite: ready-made ones, and the editor's.

use beaconscope_station::modem::Mode;
use beaconscope_station::sim::{Request, Satellite, Setting};
use yew::prelude::*;

use super::row::frame_line;
use super::testbed::Action;
use super::{SimulationProps, on};
use crate::route::{self, Place, Route};
use crate::ui::{Button, Icon, Panel};

#[component]
pub(super) fn Sender(SimulationProps { testbed, frame }: &SimulationProps) -> Html {
    let state = testbed.read();
    let simulator = &state.simulator;
    let is_big_endian = simulator.settings().contains(&Setting::BigEndian(true));
    let requests = use_memo((simulator.satellite(), is_big_endian), |_| {
        simulator.requests().unwrap_or_default()
    });
    let Some(example) = requests.get(1) else {
        return Html::default();
    };
    let (editor, invitation) = match simulator.satellite() {
        Satellite::SmartQsoIcd => (
            Route::to(Place::Build).with_param("format", "smart-qso-command"),
            "Make any command",
        ),
        _ => (
            route::frame_link(Place::Build, &example.frame, Mode::Afsk1200.name()),
            "Write your own greeting",
        ),
    };
    let send = |frame: &[u8]| {
        let frame = frame.to_vec();
        on(testbed, move |_| Action::Send(frame.clone()))
    };
    let button = |request: &Request| {
        html! { <Button small=true disabled={state.has_ended()} onclick={send(&request.frame)}>{ request.label }</Button> }
    };
    html! {
        <Panel title="Send to the satellite">
            <div class="satellites-requests">
                for group in requests.chunk_by(|a, b| a.group == b.group) {
                    <span class="muted small" aria-hidden="true">{ group[0].group }</span>
                    <div class="row" role="group" aria-label={group[0].group}>{ for group.iter().map(button) }</div>
                }
                <span class="muted small">{ "Editor" }</span>
                <div class="row">
                    <Button small=true icon={Icon::Satellite} disabled={frame.is_none() || state.has_ended()}
                        onclick={send(frame.as_deref().unwrap_or_default())}>{ "Send the editor's frame" }</Button>
                    <a class="small" href={editor.href()}>{ invitation }</a>
                    <span class="satellites-editor-frame muted small">
                        if let Some(frame) = frame {
                            <code>{ frame_line(frame) }</code>
                        } else {
                            { "The editor holds no valid packet at the moment." }
                        }
                    </span>
                </div>
            </div>
            <p class="satellites-answer small" role="status">
                if let Some(answer) = &state.answer {
                    <span class={classes!("tinted", if answer.accepted { "tone-good" } else { "tone-warn" })}>
                        { &answer.outcome }
                    </span>
                }
            </p>
        </Panel>
    }
}
