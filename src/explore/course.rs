//! The list of lessons, and the way to each step.

use beaconscope_classroom::lessons::LESSONS;
use yew::prelude::*;

use super::lesson::LessonStep;
use super::{Done, explore_route};
use crate::route::{Route, use_route};
use crate::ui::{Badge, Help, Notice, Tone};

#[derive(PartialEq, Properties)]
pub struct CourseProps {
    pub done: Done,
    pub on_done: Callback<(usize, usize)>,
}

pub fn list_route() -> Route {
    explore_route(&[super::LESSONS], Vec::new())
}

pub fn step_route(lesson: usize, step: usize) -> Route {
    list_route()
        .with_segment(LESSONS[lesson].id)
        .with_segment(step + 1)
}

fn find(id: &str, number: Option<&str>) -> Option<(usize, usize)> {
    let lesson = LESSONS.iter().position(|lesson| lesson.id == id)?;
    let step = number
        .unwrap_or("1")
        .parse::<usize>()
        .ok()?
        .checked_sub(1)?;
    (step < LESSONS[lesson].steps.len()).then_some((lesson, step))
}

#[component]
pub fn Course(CourseProps { done, on_done }: &CourseProps) -> Html {
    let route = use_route();
    let wanted = route.segment(1).map(|id| find(id, route.segment(2)));
    if let Some(Some((lesson, step))) = wanted {
        return html! {
            <><LessonStep key={format!("{lesson}/{step}")} {lesson} {step} done={done.clone()} {on_done} /></>
        };
    }
    html! {
        <>
            if wanted.is_some() {
                <Notice tone={Tone::Warn}>{ "That link names no lesson or step. Here are all of them." }</Notice>
            }
            <ol class="explore-course">{ for (0..LESSONS.len()).map(|lesson| card(lesson, done)) }</ol>
            <p><Help to="teaching#lessons" text="Notes for teachers" /></p>
        </>
    }
}

fn card(index: usize, done: &Done) -> Html {
    let lesson = &LESSONS[index];
    let mut to_do = (0..lesson.steps.len())
        .filter(|&step| !done.contains(&(index, step)))
        .peekable();
    let href = step_route(index, to_do.peek().copied().unwrap_or_default()).href();
    let (left, all) = (to_do.count(), lesson.steps.len());
    html! {
        <li class={format!("series-{}", index % 8 + 1)}>
            <a class="panel" {href}>
                <span class="explore-emblem tinted" aria-hidden="true">{ lesson.emblem }</span>
                <h2>{ format!("{}. {}", index + 1, lesson.title) }</h2>
                <p>{ lesson.summary }</p>
                if left == 0 {
                    <Badge tone={Tone::Good}>{ "Done" }</Badge>
                } else if left == all {
                    <span class="small muted">{ format!("{all} steps") }</span>
                } else {
                    <span class="small muted">{ format!("{} of {all} steps done", all - left) }</span>
                }
            </a>
        </li>
    }
}
