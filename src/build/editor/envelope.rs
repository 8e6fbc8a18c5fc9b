//! The packet's header: AX.25, CSP or none.

use beaconscope_workbench::{CspCrc, CspPart, Edit, HeaderKind, Part, Spot};
use yew::prelude::*;

use crate::build::bench::Bench;
use crate::ui::{Notice, Panel, Segmented, Select, Term, TextField};

pub fn view(bench: &Bench) -> Html {
    let kind = bench.draft.envelope.kind;
    let actions = html! {
        <Segmented label="Header" options={HeaderKind::ALL.map(|kind| kind.label().into()).to_vec()}
            selected={kind as usize} on_select={bench.on(|at: usize| Edit::Header(HeaderKind::ALL[at]))} />
    };
    html! {
        <Panel title="Envelope" {actions}>
            { match kind {
                HeaderKind::Ax25 => ax25(bench),
                HeaderKind::Csp => csp(bench),
                HeaderKind::None => html! {
                    <p class="control-hint">{ "The payload is the whole packet, with any header of its own." }</p>
                },
            } }
        </Panel>
    }
}

fn csp(bench: &Bench) -> Html {
    let csp = &bench.draft.envelope.csp;
    let on_crc = bench.on_change(csp, Edit::Csp, |csp, label: String| {
        csp.crc = CspCrc::ALL
            .into_iter()
            .find(|crc| crc.label() == label)
            .unwrap_or(csp.crc);
    });
    html! {
        <>
            <div class="build-csp">
                for part in CspPart::ALL {
                    <TextField label={part.label()} value={csp.get(part).to_owned()} mono=true error={bench.error(&Spot::Csp(part))}
                        on_input={bench.on_change(csp, Edit::Csp, move |csp, text| csp.set(part, text))} />
                }
                <Select label="CRC-32C" options={CspCrc::ALL.map(|crc| (crc.label().into(), crc.label().into())).to_vec()}
                    value={csp.crc.label()} on_change={on_crc} />
            </div>
            <p class="control-hint">
                { "The CubeSat Space Protocol, version 1. Flags add up: 1 for CRC, 2 for RDP, 4 for XTEA and 8 for HMAC." }
            </p>
        </>
    }
}

fn ax25(bench: &Bench) -> Html {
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
        <>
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
        </>
    }
}
