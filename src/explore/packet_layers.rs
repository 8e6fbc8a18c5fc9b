//! A packet's way to the air, one step of its framing at a time.

use beaconscope_classroom::packet_layers::{Cell, Stage, stages};
use yew::prelude::*;

use super::packet_view::PacketViewProps;
use crate::build::framing_colour;
use crate::ui::{Panel, Slider};

#[component]
pub fn PacketLayers(PacketViewProps { packet }: &PacketViewProps) -> Html {
    let (chosen, followed) = (use_state(|| 1), use_state(|| 0));
    let last_byte = packet.bytes().len().saturating_sub(1);
    let byte = last_byte.min(*followed);
    let stages = use_memo((packet.clone(), byte), |(packet, byte)| {
        stages(packet, *byte)
    });
    let place = stages.len().saturating_sub(1).min(*chosen);
    let Some(stage) = stages.get(place) else {
        return Html::default();
    };
    let step = |(at, stage): (usize, &Stage)| {
        let chosen = chosen.setter();
        html! {
            <li>
                <button type="button" class="button small" aria-pressed={(at == place).to_string()} onclick={move |_| chosen.set(at)}>
                    { stage.title }
                </button>
            </li>
        }
    };
    html! {
        <Panel title="Layer by layer">
            <ol class="explore-chain" aria-label="Steps, from the packet to the air">{ for stages.iter().enumerate().map(step) }</ol>
            <p>{ stage.purpose }</p>
            <Slider label="Follow byte" min=1.0 max={last_byte as f64 + 1.0} step=1.0 value={byte as f64 + 1.0}
                readout={(byte + 1).to_string()} on_input={move |number: f64| followed.set(number as usize - 1)}
                hint="It is outlined. A byte is struck out if any of its bits is sent in one that you damaged on air." />
            if let Some(before) = place.checked_sub(1) { { bytes("Before", &stages[before]) } }
            { bytes(if place == 0 { "The packet" } else { "After" }, stage) }
        </Panel>
    }
}

fn bytes(title: &'static str, stage: &Stage) -> Html {
    let cell = |cell: &Cell| {
        let class = classes!(
            "tinted",
            framing_colour(cell.kind),
            cell.is_followed.then_some("followed")
        );
        html! { <@{if cell.is_damaged { "del" } else { "span" }} {class}>{ format!("{:02x}", cell.value) }</@> }
    };
    let mut kinds = Vec::new();
    for cell in &stage.cells {
        kinds.extend((!kinds.contains(&cell.kind)).then_some(cell.kind));
    }
    html! {
        <div class="explore-layer" role="group" aria-label={title}>
            <p class="small"><strong>{ title }</strong>{ ": " }{ &stage.summary }</p>
            <p class="row small">for kind in kinds { <span class={classes!("tinted", framing_colour(kind))}>{ kind.label() }</span> }</p>
            <p class="explore-bytes">{ for stage.cells.iter().map(cell) }</p>
        </div>
    }
}
