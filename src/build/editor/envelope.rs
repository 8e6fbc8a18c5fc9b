//! Addresses, control and PID.

use beaconscope_workbench::{Edit, Part, Spot};
use yew::prelude::*;

use crate::build::bench::Bench;
use crate::ui::{Notice, Panel, Term, TextField};

pub fn view(bench: &Bench) -> Html {
    let envelope = &bench.draft.envelope;
    let control = envelope.control();
    let has_pid = control.is_none_or(|control| control.has_pid());
    let input = |part: Part, hint: Option<String>| {
        html! {
            <TextField label={part.label()} value={envelope.get(part).to_owned()} mono=true
                class={classes!( (part == Part::Path).then_some("build-path"))}
                on_input={bench.on(move |text| Edit::Envelope(part, text))} disabled={part == Part::Pid && !has_pid}
                error={bench.error(&Spot::Envelope(part))} hint={hint.map(AttrValue::from)} />
        }
    };
    let (path, control_text) = (envelope.get(Part::Path), envelope.get(Part::Control));
    let pid = if has_pid {
        envelope.get(Part::Pid)
    } else {
        "none"
    };
    let rest = format!(
        "{} · {control_text} · {pid}",
        if path.is_empty() { "none" } else { path }
    );
    html! {
        <Panel title="Envelope">
            if envelope.is_headerless() {
                <Notice>{ "This frame came with no AX.25 header. Fill in the callsigns to give it one." }</Notice>
            }
            <div class="build-addresses">
                for part in [Part::Source, Part::SourceSsid, Part::Destination, Part::DestinationSsid] {
                    { input(part, None) }
                }
            </div>
            <details class="build-more">
                <summary>{ "Path, control and PID " }<span class="muted mono">{ rest }</span></summary>
                <div class="build-addresses">
                    { input(Part::Path, Some("Such as CX1SAT,WIDE2-1. A * marks the last one used.".into())) }
                    { input(Part::Control, control.map(|control| format!("Hex: {control}"))) }
                    { input(Part::Pid, Some(if has_pid { "Hex" } else { "Not sent" }.into())) }
                </div>
                <p class="control-hint">
                    { "An " }<Term word="SSID" />{ " tells stations of one " }<Term word="callsign" />
                    { " apart, the path names each " }<Term word="digipeater" />
                    { ", and a beacon has control 03 and " }<Term word="PID" />{ " F0." }
                </p>
            </details>
        </Panel>
    }
}
