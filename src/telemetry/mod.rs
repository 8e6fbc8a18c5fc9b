//! The Telemetry page: each satellite's latest values, and plots of them over time.

mod axis;
mod chart;
mod choice;
mod draw;
mod events;
mod frame;
mod history;
mod menu;
mod plot;
mod scale;
mod scan;
mod tile;
mod values;
mod view;

use std::rc::Rc;

use beaconscope_station::Timestamp;
use beaconscope_telemetry::Library;
use gloo::timers::callback::Interval;
use yew::prelude::*;

use crate::browser::now_ms;
use crate::route::{self, Place, Route, use_route};
use crate::state::{use_formats, use_listener, use_log, use_status};
use crate::ui::{Badge, Button, Empty, Help, Icon, Kind, Notice, PageHead, Panel, Segmented, Tone};
use chart::Chart;
use choice::{Choice, passes_route, wants_all_passes};
use events::Events;
pub use history::has_plot;
use history::{History, Satellite};
use menu::Menu;
use plot::Plot;
use scan::use_scan;
pub use tile::{alarm, tile};
use values::Values;

const AGE_INTERVAL_MS: u32 = 1000;

/// Text from a frame, a format or a file's name, as it is safe to show.
fn shown(text: &str) -> String {
    crate::ui::text(&beaconscope_station::text::printable(text))
}

#[component]
pub fn Page() -> Html {
    let (route, log, redraw) = (use_route(), use_log(), use_force_update());
    let all_passes = wants_all_passes(&route);
    let (scan, library) = (use_scan(all_passes), use_formats().library());
    use_effect_with((), move |()| {
        let ageing = Interval::new(AGE_INTERVAL_MS, move || redraw.force_update());
        move || drop(ageing)
    });
    let scan = scan.borrow();
    let (history, is_read) = (&scan.history, scan.progress.is_none());
    let choice = use_memo((scan.revision, route.clone()), |_| {
        Choice::from_route(&route, history)
    });
    let choice = (*choice).clone();
    let search = use_state(String::new);
    let menu = use_memo(
        (scan.revision, choice.clone(), (*search).clone()),
        |(_, choice, search)| {
            choice
                .as_ref()
                .map(|choice| Menu::new(history, choice, search))
        },
    );
    // A long log is plotted once, when it has all been read.
    let chart = use_memo(
        (is_read.then_some(scan.revision), choice.clone()),
        |(_, choice)| {
            let choice = choice
                .as_ref()
                .filter(|choice| is_read && !choice.channels.is_empty())?;
            Some(Rc::new(Chart::new(
                &history.satellites[choice.satellite],
                &choice.channels,
            )))
        },
    );
    let events = use_memo(
        (
            is_read.then_some(scan.revision),
            choice.as_ref().map(|choice| choice.satellite),
        ),
        |(_, place)| {
            Some(Events::new(
                &history.satellites[place.filter(|_| is_read)?],
                &library,
            ))
        },
    );
    let status = use_status();
    let live_pass = status
        .stream
        .as_ref()
        .filter(|_| status.is_live())
        .and_then(|(_, id)| log.pass(id));
    let live_since = live_pass.and_then(|pass| pass.time_at(0.0));

    let on_show = log.book.read().shown();
    let has_others = log.passes().len() > on_show.len();
    let lead = match &on_show[..] {
        _ if all_passes => "Every pass in the log.".into(),
        [] => "What each satellite says of itself, now and over time.".into(),
        [pass] => format!("From {}.", shown(&pass.title)),
        passes => format!("From the {} passes on show in Listen.", passes.len()),
    };
    html! {
        <>
            <PageHead title="Telemetry" {lead}>
                if has_others || all_passes {
                    <Segmented label="Passes" options={vec!["This pass".into(), "All passes".into()]}
                        selected={usize::from(all_passes)} on_select={|index| route::replace(&passes_route(index == 1))} />
                }
                <a class="button small" href={crate::herald::map_route().href()}>{ "APRS map" }</a>
                <Help to="formats#the-telemetry-page" />
            </PageHead>
            if let Some(share) = scan.progress {
                <progress aria-label="Reading the log" value={share.to_string()} />
            }
            if is_read { { without_format(history) } }
            if let (Some(choice), Some(menu)) = (&choice, &*menu) {
                { menu.view(&search, satellite(&history.satellites[choice.satellite], choice, (*chart).clone(), (*events).as_ref(), live_since, &library)) }
            } else if is_read && log.book.read().loaded {
                <Nothing has_plain_aprs={history.has_plain_aprs} has_frames={on_show.iter().any(|pass| pass.frames() > 0)} look_further={has_others && !all_passes} />
            }
        </>
    }
}

/// The satellites that were heard and gave no values.
fn without_format(history: &History) -> Html {
    let entry = |(name, packets): (&String, &usize)| {
        format!(
            "{} ({})",
            shown(name),
            crate::words::count(*packets, "packet", "packets")
        )
    };
    let has_none = |(name, _): &(&String, &usize)| !history.has_values_of(name);
    let entries: Vec<_> = history
        .without_format
        .iter()
        .filter(has_none)
        .map(entry)
        .collect();
    html! {
        if !entries.is_empty() {
            <Notice title={format!("Heard, but no format here reads it: {}", entries.join(", "))}>
                { "Open one of its packets in " }<a href={Route::to(Place::Listen).href()}>{ "Listen" }</a>
                { " to get its format or to describe it." }
            </Notice>
        }
    }
}

fn satellite(
    satellite: &Satellite,
    choice: &Choice,
    chart: Option<Rc<Chart>>,
    events: Option<&Events>,
    live_since: Option<Timestamp>,
    library: &Library,
) -> Html {
    // There are events once the log has been read.
    let is_read = events.is_some();
    let now_s = now_ms() / 1000.0;
    let packets = |count: usize| crate::words::count(count, "packet", "packets");
    let removals: Vec<_> = choice
        .channels
        .iter()
        .map(|place| choice.toggled(satellite, *place))
        .collect();
    let on_remove = move |index: usize| removals.get(index).into_iter().for_each(route::replace);
    let values = Values {
        satellite,
        choice,
        library,
        now_s,
    };
    let has_numbers = satellite
        .channels
        .iter()
        .any(|channel| !channel.numbers.is_empty());
    html! {
        <>
            <h2 class="telemetry-title">
                { shown(&satellite.name) }
                if let Some(norad) = satellite.norad { <span class="muted small">{ format!(" NORAD {norad}") }</span> }
            </h2>
            if let Some(latest) = satellite.stamps.get(satellite.latest) {
                <p class="row muted">
                    if satellite.simulated { <Badge>{ "simulated" }</Badge> }
                    { format!("{}. Latest: {}.", packets(satellite.stamps.len()), axis::age(*latest, satellite.latest, now_s)) }
                </p>
                if let Some((events, utc)) = events.zip(latest.utc).filter(|(_, utc)| live_since.is_some_and(|since| since <= *utc)) {
                    { events.overdue(now_s - utc.as_second() as f64) }
                }
            }
            if satellite.unreadable > 0 {
                <Notice tone={Tone::Warn} title={format!("{} gave no values", packets(satellite.unreadable))}>
                    { shown(&satellite.last_error) }
                </Notice>
            }
            { values.headline() }
            <div class={classes!("telemetry-layout", has_numbers.then_some("with-plot"))}>
                if has_numbers {
                    <div class="telemetry-side">
                        if let Some(chart) = chart {
                            // Another satellite or clock starts with the whole of its own time in view.
                            <Plot key={format!("{} {:?} {}", chart.title, chart.clock, choice.all_passes)} chart={chart.clone()} {on_remove} />
                        } else {
                            <Panel title="Plot">
                                <Empty icon={Icon::Plot} title={if is_read { "Pick a value to plot it" } else { "Reading the log" }} />
                            </Panel>
                        }
                        if let Some(events) = events { { events.view() } }
                    </div>
                }
                { values.view() }
            </div>
        </>
    }
}

#[derive(PartialEq, Properties)]
struct NothingProps {
    has_frames: bool,
    has_plain_aprs: bool,
    /// There are passes besides those on show.
    look_further: bool,
}

#[component]
fn Nothing(props: &NothingProps) -> Html {
    let listener = use_listener();
    let (title, advice) = match props.has_frames {
        true if props.has_plain_aprs => (
            "These stations sent no measurements",
            "An APRS station's values appear here when it sends telemetry or weather. Positions and messages are on the APRS map.",
        ),
        true => (
            "No format knows these frames",
            "Describe your satellite's payload in Build, and the frames already heard turn into values.",
        ),
        false => (
            "No telemetry yet",
            "Values appear here as beacons are heard: FUNcube, GEOSCAN, SPUTNIX and other satellites, APRS, or a format of your own.",
        ),
    };
    html! {
        <Panel>
            <Empty icon={Icon::Satellite} {title}>
                <p>{ advice }</p>
                <div class="row telemetry-next">
                    <Button kind={Kind::Primary} icon={Icon::Play} onclick={move |_| listener.play_demo()}>{ "Play a demo pass" }</Button>
                    <a class="button" href={Route::to(Place::Listen).href()}>{ "Listen or open a file" }</a>
                    <a class="button" href={Route::to(Place::Build).with_segment("formats").href()}>{ "Define a format" }</a>
                    if props.look_further { <a class="button" href={passes_route(true).href()}>{ "Look in all passes" }</a> }
                </div>
            </Empty>
        </Panel>
    }
}
