//! Which satellite a packet is from, and the ways to get values from one that has none.

use beaconscope_station::{Description, Record};
use yew::prelude::*;

use crate::listen::log::binary_payload;
use crate::listen::satellites::{self, Picker};
use crate::route::{Place, Route};
use crate::state::{Formats, Listener, PassId};
use crate::ui::{Button, Kind, text};

/// More candidates than this go into a menu.
const MOST_BUTTONS: usize = 4;

/// How the satellite is known, or else the ones that it may be.
pub fn naming(
    listener: &Listener,
    pass: &PassId,
    record: &Record,
    description: &Description,
) -> Html {
    let (sender, pass) = (&description.sender, pass.clone());
    let choose = listener.callback(move |listener, norad| listener.log.set_satellite(&pass, norad));
    if let Some((satellite, basis)) = sender.satellite().zip(sender.basis()) {
        return html! {
            <p class="muted small row">
                { format!("NORAD {} · known {basis}", satellite.norad) }
                if record.satellite.is_some() {
                    <Button small=true kind={Kind::Quiet} onclick={choose.reform(|_| None)}>{ "Undo my choice" }</Button>
                }
            </p>
        };
    }
    let candidates = sender.candidates();
    let likely: Vec<_> = candidates.iter().map(|satellite| satellite.norad).collect();
    match candidates.len() {
        0 if binary_payload(record, description).is_none() || !description.telemetry.is_empty() => {
            Html::default()
        }
        1..=MOST_BUTTONS => html! {
            <div class="row small">
                <span class="muted">{ "It may be from" }</span>
                for satellite in candidates {
                    <Button small=true onclick={{ let norad = satellite.norad; choose.reform(move |_| Some(norad)) }}>
                        { text(&satellite.name) }
                    </Button>
                }
            </div>
        },
        count => html! {
            <Picker label="Who sent it?" none="Not known" {likely} on_change={choose}
                hint={(count > 0).then(|| format!("{count} satellites fit this packet. Your choice holds for the whole pass."))} />
        },
    }
}

/// For a packet that no format reads.
pub fn offers(formats: &Formats, record: &Record, description: &Description) -> Html {
    let Some(packet) = record
        .frame_bytes()
        .filter(|_| description.telemetry.is_empty())
    else {
        return Html::default();
    };
    let mut describe = Route::to(Place::Build)
        .with_segment("formats")
        .with_param("describe", hex::encode(packet));
    if let Some(link) = record.link_given(&description.sender) {
        describe = describe.with_param("mode", link);
    }
    let satellite = description.sender.satellite();
    let fetch =
        satellite.and_then(|satellite| satellites::offer(formats, satellite, Kind::Primary));
    html! {
        <div class="log-offer stack small">
            <span class="muted">{ if fetch.is_some() { "SatNOGS has a format for its values." } else { "No format here reads values from it." } }</span>
            <div class="row">
                { fetch }
                <a class="button small" href={super::with_sender(describe, description).href()}>{ "Describe this packet" }</a>
            </div>
        </div>
    }
}
