//! One step of a lesson, beside the live view that it is about.

use beaconscope_classroom::lessons::{LESSONS, Question, Reading, Step, Tool, Typed};
use beaconscope_classroom::{Action, Session, examples};
use beaconscope_telemetry::Library;
use web_sys::HtmlElement;
use yew::prelude::*;

use super::breaking::BreakIt;
use super::course::{list_route, step_route};
use super::frame_view::save_button;
use super::lab;
use super::live::{Live, use_live};
use super::stage::Stage;
use super::{Done, close_up};
use crate::ui::{CopyButton, Glyph, Icon, Notice, Panel, TextField, Tone, use_id, use_player};
use crate::{browser, route};

#[derive(PartialEq, Properties)]
pub struct LessonStepProps {
    pub lesson: usize,
    pub step: usize,
    pub done: Done,
    pub on_done: Callback<(usize, usize)>,
}

/// Takes the keyboard to `node` whenever `wanted` turns true.
#[hook]
fn use_focus(wanted: bool) -> NodeRef {
    let node = use_node_ref();
    use_effect_with((node.clone(), wanted), |(node, wanted)| {
        if let Some(element) = node.cast::<HtmlElement>().filter(|_| *wanted) {
            browser::focus(&element);
            // In a frame, focusing scrolls nothing.
            if element.get_bounding_client_rect().top() < 0.0 {
                browser::reveal(&element);
            }
        }
    });
    node
}

#[component]
pub fn LessonStep(props: &LessonStepProps) -> Html {
    let (lesson, place) = (&LESSONS[props.lesson], (props.lesson, props.step));
    let step = &lesson.steps[props.step];
    let live = use_live(|| {
        // The user's own formats must not change a lesson's answers.
        let library = examples::with_kite(&Library::new());
        Session::new(step.opening(&library), library.into())
    });
    let settings = use_state(|| {
        step.experiment
            .as_ref()
            .map_or(&[][..], |it| it.start)
            .to_vec()
    });
    let shown = use_memo((*settings).clone(), |settings| {
        step.experiment.as_ref().map(|it| it.lab.run(settings))
    });
    let player = use_player();
    let answer = use_state(String::new);
    let verdict = use_state(|| None::<Result<&str, String>>);
    let passed = matches!(*verdict, Some(Ok(_)));
    let (heading, onward) = (use_focus(true), use_focus(passed));

    let check = {
        let (live, answer, verdict) = (live.clone(), answer.clone(), verdict.clone());
        let (on_done, settings, shown) = (props.on_done.clone(), settings.clone(), shown.clone());
        Callback::from(move |()| {
            if passed {
                return;
            }
            let judged = match &*shown {
                Some(shown) => step.check_lab(&settings, shown, &answer),
                None => step.check(&live, &answer),
            };
            if judged.is_ok() {
                live.act(Action::Uncover);
                on_done.emit(place);
            }
            verdict.set(Some(judged));
        })
    };
    let onsubmit = check.reform(|event: SubmitEvent| event.prevent_default());
    let (next_href, next_name) = next(place);
    let task_id = use_id();
    html! {
        <div class="explore-bench explore-lesson">
            <div class="stack explore-side">
                <Panel class="explore-task">
                    <div class="spread">
                        <span class="label">{ format!("Lesson {} of {}", props.lesson + 1, LESSONS.len()) }</span>
                        { progress(props) }
                    </div>
                    <h2 ref={heading} tabindex="-1">
                        { lesson.title }
                        <span class="visually-hidden">{ format!(", step {}", props.step + 1) }</span>
                    </h2>
                    <p>{ step.text }</p>
                    <p id={&task_id}><strong>{ step.task }</strong></p>
                </Panel>
                <form class="panel explore-answer" {onsubmit}>
                    if let Some(asked) = &step.question {
                        <fieldset class="stack" disabled={passed} aria-labelledby={task_id}>
                            { question(asked, &answer) }
                        </fieldset>
                    }
                    if !passed { <button type="submit" class="button primary">{ "Check" }</button> }
                    <div class="explore-verdict" aria-live="polite">
                        if let Some(Err(hint)) = &*verdict { <Notice tone={Tone::Warn} title="Not \
                            yet">{ hint }</Notice> }
                        if let Some(Ok(conclusion)) = *verdict {
                            <Notice tone={Tone::Good} title="Right!">{ conclusion }</Notice>
                        }
                    </div>
                    if passed {
                        <a ref={onward} class="button primary" href={next_href}>
                            { next_name }<Glyph icon={Icon::Right} />
                        </a>
                    }
                </form>
            </div>
            if let Some((experiment, shown)) = step.experiment.as_ref().zip((*shown).as_ref()) {
                { lab::view(experiment, &settings, shown, &player) }
            } else {
                <Stage live={live.clone()} may_flip={step.tools.contains(&Tool::Flips)}
                    large={step.tools.is_empty()} on_enter={check} />
            }
            <div class="stack explore-below">
                <div class="explore-tools">{ tools(step, &live, passed) }</div>
                <div class="row explore-links no-print">
                    if shown.is_none() { { save_button(&live) } }
                    <CopyButton text={route::absolute(&step_route(place.0, place.1))} icon={Icon::Link}>
                        { "Copy link to this step" }
                    </CopyButton>
                </div>
            </div>
        </div>
    }
}

fn next((lesson, step): (usize, usize)) -> (String, String) {
    if step + 1 < LESSONS[lesson].steps.len() {
        return (step_route(lesson, step + 1).href(), "Next step".into());
    }
    match LESSONS.get(lesson + 1) {
        Some(next) => (
            step_route(lesson + 1, 0).href(),
            format!("Next lesson: {}", next.title),
        ),
        None => (list_route().href(), "Back to the lessons".into()),
    }
}

fn progress(props: &LessonStepProps) -> Html {
    let link = |step: usize| {
        let done = props.done.contains(&(props.lesson, step));
        html! {
            <a href={step_route(props.lesson, step).href()} class={classes!(done.then_some("done"))}
                aria-label={format!("Step {}{}", step + 1, if done { ", done" } else { "" })}
                aria-current={(step == props.step).then_some("step")}>
                if done { <Glyph icon={Icon::Check} /> } else { { step + 1 } }
            </a>
        }
    };
    let steps = 0..LESSONS[props.lesson].steps.len();
    html! { <nav class="explore-progress" aria-label="Steps">{ for steps.map(link) }</nav> }
}

fn question(asked: &Question, answer: &UseStateHandle<String>) -> Html {
    let set = answer.setter();
    match asked {
        Question::Typed(Typed { label, .. }) | Question::Reading(Reading { label, .. }) => html! {
            <TextField label={*label} mono=true value={(**answer).clone()} on_input={move |text| set.set(text)} />
        },
        Question::Choice(choices) => {
            let option = |text: &'static str| {
                let set = set.clone();
                html! {
                    <label class="explore-choice">
                        <input type="radio" name="answer" checked={**answer == text}
                            onchange={move |_| set.set(text.into())} />
                        { text }
                    </label>
                }
            };
            choices.iter().map(|choice| option(choice.text)).collect()
        }
    }
}

fn tools(step: &Step, live: &Live, passed: bool) -> Html {
    let has = |tool| step.tools.contains(&tool);
    html! {
        <>
            if has(Tool::Flips) || has(Tool::Stuffing) || has(Tool::Noise) {
                <BreakIt live={live.clone()} tools={step.tools} with_steps={passed || step.question.is_none()} />
            }
            if has(Tool::Byte) { <Panel title="Inside the byte">{ close_up::byte(live) }</Panel> }
            if has(Tool::Register) { <Panel title="FCS register">{ close_up::register(live) }</Panel> }
            if has(Tool::Eye) { { close_up::eye(live) } }
        </>
    }
}
