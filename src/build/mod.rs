//! The Build page. Its state and rules are in `beaconscope_workbench`.

mod address;
mod arrival;
mod autosave;
mod bench;
mod channel;
mod dock;
mod editor;
mod formats;
mod handover;
mod job;
mod link;
mod message;
mod outcome;
mod satellites;

use beaconscope_telemetry::Definition;
use beaconscope_workbench::{Draft, Edit, Signal};
use gloo::utils::{body, document};
use wasm_bindgen::JsCast;
use yew::platform::spawn_local;
use yew::prelude::*;

use crate::browser;
use crate::route::{self, Place, Route, use_route};
use crate::ui::{Button, Icon, Kind, PageHead, Tabs, Tone};
pub(crate) use arrival::Arrival;
use bench::{Bench, use_bench};
pub(crate) use link::link_options;
use message::{Message, Toast};
pub(crate) use outcome::{colour, framing_colour};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tab {
    Editor,
    Formats,
    Channel,
    Satellites,
}

impl Tab {
    const ALL: [Self; 4] = [Self::Editor, Self::Formats, Self::Channel, Self::Satellites];

    fn title(self) -> &'static str {
        match self {
            Self::Editor => "Editor",
            Self::Formats => "Formats",
            Self::Channel => "Channel",
            Self::Satellites => "Satellites",
        }
    }

    fn of(route: &Route) -> Self {
        let is_named = |tab: &Self| {
            route
                .segment(0)
                .is_some_and(|s| s.eq_ignore_ascii_case(tab.title()))
        };
        Self::ALL.into_iter().find(is_named).unwrap_or(Self::Editor)
    }

    fn route(self) -> Route {
        match self {
            Self::Editor => Route::to(Place::Build),
            _ => Route::to(Place::Build).with_segment(self.title().to_lowercase()),
        }
    }

    /// Leaves no entry in the history, where it would hold an older draft.
    fn open(self) {
        route::replace(&self.route());
    }
}

#[component]
pub fn Page() -> Html {
    match use_route().segment(0) {
        Some(handover::SEGMENT) => html! { <handover::Handover /> },
        _ => html! { <Workbench /> },
    }
}

#[component]
fn Workbench() -> Html {
    let (bench, tab) = (use_bench(), Tab::of(&use_route()));
    let message = use_state(|| None::<Message>);
    let announce = {
        let message = message.setter();
        Callback::from(move |latest| message.set(latest))
    };
    address::use_address(
        &bench,
        announce.reform(|error| Some(Message::new(Tone::Bad, error))),
    );
    // Once opened, the simulators keep running while a command is made for them in the editor.
    let has_satellites = use_mut_ref(|| false);
    *has_satellites.borrow_mut() |= tab == Tab::Satellites;

    use_focus_on_tab(tab);

    let lead = "Make a beacon and hear it. Transmitting needs a licence and your own callsign.";
    let on_select = announce.reform(|index: usize| {
        Tab::ALL[index].open();
        None
    });
    // Reported at the next drawing, whose library is the one that saving left.
    let saved = use_state(|| None::<Definition>);
    let on_saved = {
        let saved = saved.setter();
        Callback::from(move |definition| saved.set(Some(definition)))
    };
    use_effect_with((*saved).clone(), {
        let (announce, library) = (announce.clone(), bench.library.clone());
        move |definition| {
            if let Some(definition) = definition {
                announce.emit(Some(Message::of_saving(definition, &library)));
                saved.set(None);
            }
        }
    });
    let frame = bench
        .preview
        .built
        .as_ref()
        .and_then(|built| built.frame().cloned());
    html! {
        <div class="stack build">
            <PageHead title="Build" {lead}>{ page_actions(&bench, tab, &announce) }</PageHead>
            if let Some(message) = &*message {
                <Toast message={message.clone()} on_dismiss={announce.reform(|()| None)} />
            }
            <Tabs label="Parts of Build" selected={tab as usize} {on_select}
                options={Tab::ALL.map(|tab| tab.title().into()).to_vec()}>
                <div class="build-columns" hidden={tab == Tab::Satellites}>
                    if tab == Tab::Channel {
                        <channel::Channel bench={bench.clone()} />
                    } else if tab != Tab::Satellites {
                        <div class="stack">
                            if tab == Tab::Editor {
                                <editor::Editor bench={bench.clone()} {on_saved} />
                            } else {
                                <formats::Formats bench={bench.clone()} {on_saved} />
                            }
                        </div>
                        <outcome::Outcome bench={bench.clone()} />
                    }
                </div>
                if *has_satellites.borrow() {
                    <div class="stack" hidden={tab != Tab::Satellites}><satellites::Panel {frame} /></div>
                }
            </Tabs>
        </div>
    }
}

/// A button that leads to another tab goes away with its own, and would take the focus along.
#[hook]
fn use_focus_on_tab(tab: Tab) {
    let has_arrived = use_mut_ref(|| false);
    use_effect_with(tab, move |_| {
        let is_lost = document().active_element() == Some(body().into());
        if has_arrived.replace(true)
            && is_lost
            && let Ok(Some(tab)) = document().query_selector(".build [aria-selected=true]")
        {
            browser::focus(tab.unchecked_ref());
        }
    });
}

fn page_actions(bench: &Bench, tab: Tab, announce: &Callback<Option<Message>>) -> Html {
    let undo = {
        let bench = bench.clone();
        move |_| bench.undo()
    };
    let library = bench.library.clone();
    let start_over = bench.on(move |_| Edit::Replace(Draft::example(&library).into()));
    let copy_link = {
        let (bench, announce) = (bench.clone(), announce.clone());
        move |_| {
            let (bench, announce) = (bench.clone(), announce.clone());
            spawn_local(async move { announce.emit(Some(copy_link(&bench, tab).await)) });
        }
    };
    html! {
        if tab != Tab::Satellites {
            <Button kind={Kind::Quiet} small=true icon={Icon::Undo} onclick={undo} disabled={!bench.can_undo}>
                <span class="build-long">{ "Undo" }</span>
            </Button>
            <Button kind={Kind::Quiet} small=true onclick={start_over}>{ "Start over" }</Button>
            <Button small=true icon={Icon::Link} onclick={copy_link}>
                <span class="build-short"><span class="build-long">{ "Copy " }</span>{ "link" }</span>
            </Button>
        }
    }
}

async fn copy_link(bench: &Bench, tab: Tab) -> Message {
    let link = match address::share(bench, tab) {
        Ok(route) => route::absolute(&route),
        Err(error) => return Message::new(Tone::Bad, error),
    };
    if !browser::copy_text(&link).await {
        let message = Message::new(
            Tone::Warn,
            "The browser would not copy the link, so here it is.",
        );
        Message {
            link: Some(link),
            ..message
        }
    } else if bench.draft.signal == Signal::Picture && bench.draft.picture.own.is_some() {
        Message::new(
            Tone::Warn,
            "Link copied. Your picture is not in it: it opens on the test card.",
        )
    } else {
        Message::new(
            Tone::Good,
            "Link copied. It holds all that is set here, your own format included.",
        )
    }
}
