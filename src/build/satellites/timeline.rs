//! What happened and why, newest first.

use beaconscope_station::sim::Setting;
use yew::prelude::*;

use super::listing::Listing;
use super::row::Row;
use super::testbed::Action;
use super::{TestbedProps, on};
use crate::ui::{Button, Checkbox, Empty, Icon, Kind, Panel};
use crate::words;

#[component]
pub(super) fn Timeline(TestbedProps { testbed }: &TestbedProps) -> Html {
    let state = testbed.read();
    let (entries, listing) = (state.simulator.timeline(), state.listing);
    let big_endian = state
        .simulator
        .settings()
        .contains(&Setting::BigEndian(true));
    let places = listing.select(entries);
    let earlier = places.len().saturating_sub(listing.rows);
    let list = |listing| on(testbed, move |_| Action::List(listing));
    let actions = html! {
        <>
            if let Some(until_s) = listing.until_s {
                <Button small=true icon={Icon::Close} onclick={list(Listing { until_s: None, ..listing })}>
                    { format!("Up to {}", words::duration(until_s)) }
                </Button>
            }
            <Checkbox label="Only changes" checked={listing.only_changes}
                on_change={on(testbed, move |only_changes| Action::List(Listing { only_changes, ..listing }))} />
        </>
    };
    html! {
        <Panel title="Timeline" {actions}>
            if entries.is_empty() {
                <Empty icon={Icon::Satellite} title="Nothing sent yet">
                    <p>{ "Set the state that the satellite starts in, then run the clock or skip ahead." }</p>
                </Empty>
            } else {
                <ol class="satellites-timeline">
                    for &index in places[earlier..].iter().rev() {
                        <Row key={index} entry={entries[index].clone()} {big_endian} />
                    }
                </ol>
            }
            if earlier > 0 {
                <Button kind={Kind::Quiet} small=true onclick={list(Listing { rows: 3 * listing.rows, ..listing })}>
                    { format!("Show earlier entries ({} more)", words::grouped(earlier)) }
                </Button>
            }
        </Panel>
    }
}
