//! The result of the draft, which stays in view.

mod audio;
mod details;
mod line;
mod scope;

use std::rc::Rc;

use beaconscope_workbench::{Built, Content, Preview};
use yew::prelude::*;

use super::bench::BenchProps;
use super::dock::Dock;
use crate::route::{Place, frame_link};
use crate::ui::{self, Button, Glyph, Icon, Kind, Notice, Tone};
use audio::use_audio;
pub(crate) use details::{colour, framing_colour};
use scope::Scope;

#[component]
pub fn Outcome(BenchProps { bench }: &BenchProps) -> Html {
    let built = bench.preview.built.as_ref();
    // Half-typed values come and go: the last good result holds its place, so that nothing jumps.
    let last_good = use_mut_ref(|| None::<Rc<Built>>);
    if built.is_some() {
        last_good.replace(built.cloned());
    }
    let audio = use_audio(built);
    let shown = last_good.borrow().clone();
    let summary = html! {
        <>
            <div class="stack build-summary" hidden={built.is_none()}>
                if let Some(shown) = &shown {
                    <line::Line text={shown.line()} />
                    if let Content::Picture(picture, _) = &shown.content {
                        <details::PictureView picture={picture.clone()} />
                    }
                }
            </div>
            if built.is_none() { { problems(&bench.preview) } }
        </>
    };
    let has_warning = built.is_some_and(|built| built.rules.iter().any(|rule| !rule.kept));
    let (icon, verb) = if audio.player.playing() {
        (Icon::Stop, "Stop")
    } else {
        (Icon::Play, "Play")
    };
    let explore = built.and_then(|built| {
        Some(
            frame_link(
                Place::Explore,
                built.frame()?,
                &built.transmission.link()?.to_string(),
            )
            .href(),
        )
    });
    let actions = html! {
        <>
            <Button kind={Kind::Primary} {icon} onclick={&audio.play} disabled={built.is_none()}>{ verb }</Button>
            <Button icon={Icon::Download} onclick={&audio.download} disabled={built.is_none()}>
                <span><span class="build-long">{ "Download " }</span>{ "WAV" }</span>
            </Button>
            if let Some(href) = explore {
                <a class="button build-extra" {href}><Glyph icon={Icon::Layers} />{ "Open in Explore" }</a>
            }
            <span class="muted small" role="status">if audio.is_busy { { "Making the audio…" } }</span>
        </>
    };
    html! {
        <Dock title="Result" {summary} {actions} {has_warning}>
            if let Some(shown) = &shown {
                <div class="stack build-shown" inert={built.is_none()}>
                    <Scope sound={audio.sound.clone()} player={audio.player.clone()} />
                    <details::Details built={shown.clone()} />
                </div>
            }
        </Dock>
    }
}

pub fn problems(preview: &Preview) -> Html {
    html! {
        <Notice tone={Tone::Warn} title="Nothing can be sent yet">
            <ul class="build-problems">
                for (spot, message) in preview.problems.iter() {
                    <li><strong>{ ui::text(&preview.label(spot)) }{ ": " }</strong>{ ui::text(message) }</li>
                }
            </ul>
        </Notice>
    }
}
