//! A frame as a worksheet to print.

use std::rc::Rc;

use beaconscope_ax25::tnc2;
use beaconscope_classroom::link;
use beaconscope_classroom::worksheet::{Exercise, ascii_table, exercises, omission};
use gloo::utils::window;
use yew::prelude::*;

use super::frame_view::use_library;
use super::picker::Picker;
use super::{WORKSHEET, bad_link, explore_route, picture};
use crate::route::{self, Route, use_route};
use crate::ui::{Button, Checkbox, CopyButton, Icon, Kind, Notice, Tone};

pub(super) const ANSWERS: &str = "answers";
const HANDOUT: &str = "handout";

/// Whether the sheet is a student's copy, with no controls that lead to its answers.
pub(super) fn is_handout(route: &Route) -> bool {
    route.param(HANDOUT).is_some() || route.embed()
}

#[component]
pub fn Worksheet() -> Html {
    let (route, library) = (use_route(), use_library());
    let subject = match link::read(&route.query) {
        Ok(opening) => opening.subject,
        Err(why) => return bad_link(&why),
    };
    let with_answers = route.param(ANSWERS).is_some() && route.param(HANDOUT).is_none();
    let is_handout = is_handout(&route);
    let handout = explore_route(
        &[WORKSHEET],
        link::of_frame(subject.frame(), subject.link()),
    );
    let handout = route::absolute(&handout.with_param(HANDOUT, ""));
    let on_change = move |wanted: bool| {
        let mut route = route.clone().with_param(ANSWERS, "");
        route.query.retain(|(key, _)| wanted || key != ANSWERS);
        route::replace(&route);
    };
    html! {
        <>
            if !is_handout {
                <Picker frame={Rc::from(subject.frame())} sent_on={subject.link()} />
                if let Some(omission) = omission(&subject) {
                    <div class="explore-print no-print"><Notice tone={Tone::Warn}>{ omission }</Notice></div>
                }
            }
            <div class="spread explore-print no-print">
                if !is_handout {
                    <Checkbox label="With answers" checked={with_answers} {on_change} />
                    <CopyButton text={handout} icon={Icon::Link} small=false>{ "Copy link for the class" }</CopyButton>
                }
                <Button kind={Kind::Primary} icon={Icon::Print} onclick={|_| drop(window().print())}>
                    { "Print" }
                </Button>
            </div>
            <article class="explore-sheet" aria-label="Worksheet">
                <header>
                    <h2>{ "Read a radio message by hand" }</h2>
                    if with_answers {
                        <p><strong>{ "Answers" }</strong>{ " for " }<code>{ tnc2::format(subject.frame()) }</code></p>
                    } else {
                        <p class="explore-blank">{ "Name" }</p>
                    }
                </header>
                <ol>{ for exercises(&subject, &library, with_answers).into_iter().map(exercise) }</ol>
                <section>
                    <h3>{ "The ASCII table" }</h3>
                    <ul class="explore-ascii">
                        for (code, character) in ascii_table() {
                            <li>{ code }{ " " }<b>{ if character == ' ' { '␣' } else { character } }</b></li>
                        }
                    </ul>
                </section>
                <footer>{ format!("An AX.25 frame, sent as {}. Made with \
                    Beaconscope.", subject.link().label()) }</footer>
            </article>
        </>
    }
}

fn exercise(exercise: Exercise) -> Html {
    html! {
        <li>
            <h3>{ exercise.title }</h3>
            <p>{ crate::ui::text(&exercise.task) }</p>
            for figure in exercise.figures {
                <div class="scroll-x" role="img" tabindex="0" aria-label={format!("Figure: {}", exercise.title)}>
                    { picture(figure) }
                </div>
            }
            if let Some(given) = exercise.given { <p class="explore-given">{ given }</p> }
            <p class="explore-blank">
                { "Answer" }
                if let Some(answer) = exercise.answer { <strong>{ answer }</strong> }
            </p>
        </li>
    }
}
