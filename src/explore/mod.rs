//! Explore: one frame followed from its sound to its meaning. The logic is in `beaconscope_classroom`.

mod breaking;
mod close_up;
mod constellation;
mod course;
mod diagram;
mod frame_view;
mod jargon;
mod lab;
mod lesson;
mod live;
mod packet_layers;
mod packet_view;
mod picker;
mod stage;
mod transport;
mod worksheet;

use std::collections::BTreeSet;

use yew::prelude::*;

use crate::route::{Place, Route, use_route};
use crate::state::{Shared, use_watch};
use crate::ui::{Notice, PageHead, Tone};

const LESSONS: &str = "lessons";
const WORKSHEET: &str = "worksheet";

/// The finished steps, by lesson and step. A school's computer is shared, so a reload clears them.
type Done = BTreeSet<(usize, usize)>;

thread_local!(static DONE: Shared<Done> = Shared::default());

#[component]
pub fn Page() -> Html {
    let route = use_route();
    let done = DONE.with(Shared::clone);
    use_watch(&done);
    let on_done =
        Callback::from(|step| DONE.with(|done| _ = done.update(|done| done.insert(step))));
    let section = route
        .segment(0)
        .filter(|name| [LESSONS, WORKSHEET].contains(name));
    html! {
        <>
            <div class="no-print">
                <PageHead title="Explore" lead="Follow one letter from a sound to its meaning.">
                    if !(section == Some(WORKSHEET) && worksheet::is_handout(&route)) { { sections(&route, section) } }
                </PageHead>
            </div>
            {
                match section {
                    Some(LESSONS) => html! { <course::Course done={done.read().clone()} {on_done} /> },
                    Some(_) => html! { <worksheet::Worksheet /> },
                    None => html! { <frame_view::FrameView /> },
                }
            }
        </>
    }
}

/// The frame goes along from one section to the next.
fn sections(route: &Route, current: Option<&str>) -> Html {
    let mut query = route.query.clone();
    query.retain(|(key, _)| ["frame", "mode", "satellite"].contains(&key.as_str()));
    let link = |(section, name): (Option<&str>, &str)| {
        let href = explore_route(section.as_slice(), query.clone()).href();
        html! { <a {href} aria-current={(section == current).then_some("page")}>{ name }</a> }
    };
    let all = [
        (None, "Layers"),
        (Some(LESSONS), "Lessons"),
        (Some(WORKSHEET), "Worksheet"),
    ];
    html! { <nav class="explore-sections" aria-label="Explore">{ for all.map(link) }</nav> }
}

fn explore_route(path: &[&str], query: Vec<(String, String)>) -> Route {
    Route {
        place: Place::Explore,
        path: path.iter().map(ToString::to_string).collect(),
        query,
    }
}

fn bad_link(why: &str) -> Html {
    html! {
        <Notice tone={Tone::Bad} title="This link cannot be opened">
            { crate::ui::text(why) }{ " " }
            <a href={Route::to(Place::Explore).href()}>{ "Start from the example." }</a>
        </Notice>
    }
}

/// A picture from `beaconscope_classroom`, which escapes all the text that it draws.
fn picture(svg: impl Into<AttrValue>) -> Html {
    Html::from_html_unchecked(svg.into())
}
