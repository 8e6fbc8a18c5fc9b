//! Break it: the ways to damage a transmission, and what then became of the frame.

use beaconscope_classroom::lessons::Tool;
use beaconscope_classroom::{Action, Consequence, Diagnosis, Outcome, SNR_RANGE_DB};
use yew::prelude::*;

use super::jargon::with_terms;
use super::live::Live;
use crate::ui::{Button, Checkbox, Glyph, Icon, Kind, Panel, Slider};

#[derive(PartialEq, Properties)]
pub struct BreakItProps {
    pub live: Live,
    pub tools: &'static [Tool],
    /// False where telling why the frame was lost would answer a lesson's question.
    pub with_steps: bool,
}

#[component]
pub fn BreakIt(
    BreakItProps {
        live,
        tools,
        with_steps,
    }: &BreakItProps,
) -> Html {
    let diagnosis = use_memo(live.trace_key(), |trace| Diagnosis::of(&trace.0));
    let (trace, damage) = (live.trace(), live.trace().damage());
    let actions = html! {
        <>
            <Button kind={Kind::Quiet} small=true icon={Icon::Undo} disabled={!live.can_undo()}
                onclick={live.on(Action::Undo)}>{ "Undo" }</Button>
            <Button kind={Kind::Quiet} small=true disabled={damage.is_none()}
                onclick={live.on(Action::Mend)}>{ "Mend all" }</Button>
        </>
    };
    let (tone, icon) = match diagnosis.outcome {
        Outcome::Delivered => ("tone-good", Icon::Check),
        _ => ("tone-bad", Icon::Warning),
    };
    let which = if live.selected_span().len() == 1 {
        "this"
    } else {
        "a"
    };
    let flip = |what: &str| format!("Flip {which} {what}");
    html! {
        <Panel title="Break it" {actions} class="explore-break">
            if tools.contains(&Tool::Flips) {
                <div class="explore-flips">
                    <Button onclick={live.on(Action::FlipTone)}>{ flip(trace.symbol()) }</Button>
                    <Button onclick={live.on(Action::FlipBit)}>{ flip("bit") }</Button>
                </div>
            }
            if tools.contains(&Tool::Stuffing) {
                <Checkbox label="The sender stuffs zeros" checked={!damage.stuffing_off}
                    on_change={live.with(Action::Stuffing)} />
            }
            if tools.contains(&Tool::Noise) { { noise_slider(live) } }
            <div class={classes!("explore-outcome", tone)} role="status">
                <strong><Glyph {icon} />{ " " }{ with_terms(diagnosis.outcome.headline()) }</strong>
                if *with_steps && diagnosis.steps.len() > 1 {
                    <ol>{ for diagnosis.steps.iter().map(|step| consequence(live, step)) }</ol>
                }
            </div>
        </Panel>
    }
}

/// More noise is to the right. The far left is none at all.
fn noise_slider(live: &Live) -> Html {
    let snr_db = live.trace().damage().snr_db;
    let clean = f64::from(*SNR_RANGE_DB.end()) + 1.0;
    let readout = snr_db.map_or("none".into(), |db| {
        format!("signal-to-noise {db} dB").replace(" -", " −")
    });
    let on_input =
        live.with(move |noise: f64| Action::Noise((noise > 0.0).then_some((clean - noise) as i8)));
    html! {
        <Slider label="Noise" min=0.0 max={clean - f64::from(*SNR_RANGE_DB.start())} step=1.0
            value={snr_db.map_or(0.0, |db| clean - f64::from(db))} {readout} {on_input} />
    }
}

fn consequence(live: &Live, step: &Consequence) -> Html {
    html! {
        <li>
            { &step.text }{ " " }
            if let Some(spot) = step.spot.filter(|spot| live.lens().layers.contains(&spot.layer)) {
                <button type="button" class="explore-show" onclick={live.on(Action::Visit(spot))}>{ "Show me" }</button>
            }
        </li>
    }
}
