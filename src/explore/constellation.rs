//! A BPSK packet's constellation, under noise and mistuning.

use beaconscope_classroom::constellation;
use yew::prelude::*;

use super::packet_view::PacketViewProps;
use super::picture;
use crate::ui::{Panel, Slider};

#[component]
pub fn Constellation(PacketViewProps { packet }: &PacketViewProps) -> Html {
    let (snr_db, turn_deg) = (use_state(|| 16.0), use_state(|| 0.0));
    let drawn = use_memo(
        (packet.clone(), *snr_db, *turn_deg),
        |(packet, snr_db, turn_deg)| {
            let constellation = constellation::Constellation::of(packet, *snr_db as f32, *turn_deg);
            let verdict = format!(
                "{} of {} symbols are on the wrong side.",
                constellation.errors(),
                constellation.points.len()
            );
            (AttrValue::from(constellation.draw()), verdict)
        },
    );
    let (set_snr, set_turn) = (snr_db.setter(), turn_deg.setter());
    html! {
        <Panel title="Constellation">
            <p>{ "BPSK sends a 1 as the carrier, and a 0 as the carrier turned half a circle. Each point is one symbol, \
                  as a receiver measures it. Noise blurs the two spots, and mistuning turns them." }</p>
            { picture(drawn.0.clone()) }
            <p role="status"><strong>{ &drawn.1 }</strong></p>
            <Slider label="Signal over noise, for each symbol" min={-4.0} max=30.0 step=1.0 value={*snr_db}
                readout={format!("{} dB", *snr_db)} on_input={move |value| set_snr.set(value)} />
            <Slider label="Mistuning turns the phase by" min=0.0 max=360.0 step=10.0 value={*turn_deg}
                readout={format!("{}°", *turn_deg)} on_input={move |value| set_turn.set(value)}
                hint="Listen's receiver follows the phase, and turns it back." />
        </Panel>
    }
}
