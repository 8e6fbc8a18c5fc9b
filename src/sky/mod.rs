//! The Sky page: what is coming over, listening to it, and what it brought.

mod celestrak;
mod clock;
mod demo;
mod forecast;
mod list;
mod plot;
mod preview;
mod setup;
mod summary;
mod upload;
mod watch;

use forecast::{Coming, forecast};
pub use summary::Summary;
use watch::watch;
use web_sys::Element;
use yew::prelude::*;

use crate::browser;
use crate::state::sky::{Home, use_sky};
use crate::state::{
    Listener, Log, PassId, use_formats, use_listener, use_log, use_status, use_watch,
};
use crate::ui::{Badge, Button, Empty, Help, Icon, Notice, PageHead, Panel, Tone, text};
use crate::words::{self, count};

const HEARD_SHOWN: usize = 12;
/// Below this width the instrument stands above the list, as `sky.css` has it.
const ONE_COLUMN: &str = "(max-width: 63.99rem)";

#[derive(PartialEq, Properties)]
pub struct PassProps {
    pub pass: PassId,
}

/// What the instrument shows.
#[derive(Clone, PartialEq)]
enum Shown {
    Coming(Coming),
    Heard(PassId),
}

#[component]
pub fn Page() -> Html {
    let (listener, status, log, sky) = (use_listener(), use_status(), use_log(), use_sky());
    let (catalogue, now) = (
        use_formats().library().catalogue().clone(),
        clock::use_now(5000),
    );
    let (forecast, watch) = (forecast(), watch());
    use_watch(&forecast);
    use_watch(&watch);
    use_effect(move || forecast::refresh(Some(&catalogue)));
    let warming = listener.clone();
    use_effect_with((), move |()| warming.list_devices());

    let (picked, instrument) = (use_state(|| None), use_node_ref());
    let pick = {
        let (picked, instrument) = (picked.setter(), instrument.clone());
        Callback::from(move |shown| {
            picked.set(Some(shown));
            if let Some(element) = instrument
                .cast::<Element>()
                .filter(|_| browser::media_matches(ONE_COLUMN))
            {
                browser::reveal(&element);
            }
        })
    };
    let running = status.stream.as_ref().map(|(_, id)| id.clone());
    let running = running.filter(|id| log.pass(id).is_some_and(|pass| pass.sighting.is_some()));
    use_effect_with(running.clone(), {
        let pick = pick.clone();
        move |running| {
            running
                .iter()
                .for_each(|id| pick.emit(Shown::Heard(id.clone())))
        }
    });
    let is_ready = sky.place().is_some() && !sky.orbits.is_empty();
    let kept = (*picked).clone().and_then(|shown| match shown {
        Shown::Coming(_) if !is_ready => None,
        Shown::Coming(coming) => forecast.read().find(&coming).map(Shown::Coming),
        Shown::Heard(id) => log
            .pass(&id)
            .filter(|pass| pass.deleted.is_none())
            .map(|_| Shown::Heard(id)),
    });
    let shown = kept.or_else(|| {
        let awaited = watch.read().next.clone();
        awaited
            .or_else(|| most_promising(&forecast.read().passes, &sky.home, now))
            .filter(|_| is_ready)
            .map(Shown::Coming)
    });
    let selected = match &shown {
        Some(Shown::Coming(coming)) => Some(coming.clone()),
        _ => None,
    };
    let is_unattended = watch.read().is_unattended;
    let wait = listener.callback(move |listener, _| match is_unattended {
        true => watch::stop_waiting(listener),
        false => watch::begin(listener, None),
    });
    html! {
        <>
            <PageHead title="Sky" lead="What is coming over, where to point, and what to dial.">
                <Button small=true icon={Icon::Play} disabled={status.is_live() || running.is_some()}
                    onclick={listener.callback(|listener, _| demo::play(listener))}>
                    { "Simulate a pass" }
                </Button>
                if is_ready {
                    <Button small=true icon={Icon::Moon} pressed={is_unattended} onclick={wait}>{ "Listen unattended" }</Button>
                }
                <Help to="sky" />
            </PageHead>
            <crate::listen::Notes />
            if let Some(problem) = &sky.problem { <Notice tone={Tone::Warn}>{ problem.to_string() }</Notice> }
            { waiting(&listener, &sky.home, now) }
            <setup::Setup />
            <div class={classes!("sky-desk", is_ready.then_some("ready"))}>
                <div class="sky-side" ref={instrument}>
                    { match &shown {
                        Some(Shown::Coming(coming)) => html! { <preview::Preview coming={coming.clone()} /> },
                        Some(Shown::Heard(id)) => html! { <Summary pass={id.clone()} /> },
                        None if is_ready => Html::default(),
                        None => html! {
                            <Empty icon={Icon::Satellite} title="Tonight's passes will be here">
                                { "Give your place and get the orbits. With no radio, “Simulate a pass” shows the whole way through one." }
                            </Empty>
                        },
                    } }
                </div>
                <div class="sky-lists stack">
                    if is_ready { <list::List {selected} on_select={pick.reform(Shown::Coming)} /> }
                    { heard(&log, shown.as_ref(), &pick) }
                </div>
            </div>
        </>
    }
}

/// The next pass of a favourite, or else of a satellite that can be decoded, or else of any.
fn most_promising(
    passes: &[Coming],
    home: &Home,
    now: beaconscope_station::Timestamp,
) -> Option<Coming> {
    let ahead = || {
        passes
            .iter()
            .filter(|coming| coming.pass.set > now && coming.is_high_enough(home))
    };
    let favourite = ahead().find(|coming| home.favourites.contains(&coming.pass.norad));
    let decodable = || ahead().find(|coming| coming.satellite.gives().packets);
    favourite
        .or_else(decodable)
        .or_else(|| ahead().next())
        .cloned()
}

fn waiting(listener: &Listener, home: &Home, now: beaconscope_station::Timestamp) -> Html {
    let watch = watch();
    let watch = watch.read();
    if watch.next.is_none() && !watch.is_unattended {
        return Html::default();
    }
    let title = match &watch.next {
        Some(next) => format!(
            "Waiting for {}: {} at {}",
            next.satellite.name,
            clock::day(next.pass.rise, now),
            clock::minute(next.pass.rise)
        ),
        None => "Waiting, with no pass in sight".into(),
    };
    let scope = match (watch.is_unattended, home.favourites.is_empty()) {
        (false, _) => "Listening starts by itself as it rises, and stops as it sets.",
        (true, false) => "Each pass of a favourite is heard, and goes into the log.",
        (true, true) => {
            "With no favourites, any satellite that can be decoded is heard, and each pass goes into the log."
        }
    };
    html! {
        <Notice {title}>
            { scope }{ " Keep this page open and the computer awake. Only a dongle is tuned for you." }
            <div class="row">
                <Button small=true icon={Icon::Stop} onclick={listener.callback(|listener, _| watch::stop_waiting(listener))}>{ "Stop waiting" }</Button>
            </div>
        </Notice>
    }
}

/// The latest passes that were listened to from here.
fn heard(log: &Log, shown: Option<&Shown>, pick: &Callback<Shown>) -> Html {
    let passes = log
        .passes()
        .into_iter()
        .rev()
        .filter(|pass| pass.sighting.is_some());
    let rows = passes.take(HEARD_SHOWN).map(|pass| {
        let this = Shown::Heard(pass.id.clone());
        html! {
            <li class="sky-row" key={pass.id.0.clone()}>
                <button type="button" aria-pressed={(shown == Some(&this)).to_string()} onclick={pick.reform(move |_| this.clone())}>
                    <span>
                        <strong>{ text(&pass.title) }</strong>
                        <span class="muted">{ words::utc(pass.start.unwrap_or(pass.created)) }</span>
                    </span>
                    <Badge tone={if pass.frames() > 0 { Tone::Good } else { Tone::Info }}>{ count(pass.frames(), "packet", "packets") }</Badge>
                </button>
            </li>
        }
    });
    let rows: Vec<_> = rows.collect();
    html! { if !rows.is_empty() { <Panel title="Heard" class="sky-heard"><ul class="sky-passes">{ rows }</ul></Panel> } }
}
