//! Any frame in the live view, with every tool.

use std::rc::Rc;

use beaconscope_classroom::lessons::Tool;
use beaconscope_classroom::link::{self, View};
use beaconscope_classroom::{Draft, Opening, Session, examples, scene};
use beaconscope_telemetry::Library;
use yew::prelude::*;

use super::breaking::BreakIt;
use super::live::{Live, Same, use_live};
use super::packet_view::PacketView;
use super::picker::Picker;
use super::stage::Stage;
use super::{bad_link, close_up, explore_route};
use crate::browser;
use crate::route::{self, Place, use_route};
use crate::state::{use_clip, use_formats};
use crate::ui::{Button, CopyButton, Glyph, Icon, Notice};

const TOOLS: &[Tool] = &[Tool::Flips, Tool::Stuffing, Tool::Noise];

/// The user's formats, and the example's.
#[hook]
pub fn use_library() -> Rc<Library> {
    let formats = use_formats();
    use_memo(formats.revision(), |_| {
        examples::with_kite(&formats.library())
    })
}

#[component]
pub fn FrameView() -> Html {
    let route = use_route();
    let opened = use_memo(route.query, |query| {
        let (frame, sent_on, body) = match link::view(query)? {
            View::Layers(opening) => (
                Rc::from(opening.subject.frame()),
                opening.subject.link(),
                html! { <Opened opening={Same(Rc::new(opening))} /> },
            ),
            View::Bytes(packet) => (
                Rc::from(packet.unpadded()),
                packet.link(),
                html! { <PacketView {packet} /> },
            ),
        };
        Ok::<_, String>(html! { <><Picker {frame} {sent_on} />{ body }</> })
    });
    match &*opened {
        Ok(view) => view.clone(),
        Err(why) => bad_link(why),
    }
}

#[derive(PartialEq, Properties)]
struct OpenedProps {
    opening: Same<Opening>,
}

#[component]
fn Opened(
    OpenedProps {
        opening: Same(opening),
    }: &OpenedProps,
) -> Html {
    let (library, subject) = (use_library(), &opening.subject);
    let clip = use_clip(subject.frame());
    let start = use_memo(
        (
            Same(opening.clone()),
            clip.clone().map(Same),
            Same(library.clone()),
        ),
        |_| {
            let heard = clip
                .as_ref()
                .map(|clip| subject.heard_in(&clip.samples, clip.rate_hz));
            let not_found = matches!(heard, Some(None));
            let heard = heard
                .flatten()
                .filter(|heard| heard.mode() == subject.mode());
            let opening = Opening {
                subject: heard.unwrap_or_else(|| subject.clone()),
                ..(**opening).clone()
            };
            (Session::new(opening, library), not_found)
        },
    );
    let live = use_live(|| start.0.clone());
    {
        let live = live.clone();
        use_effect_with(Same(start.clone()), move |start| {
            live.replace(start.0.0.clone())
        });
    }
    let is_made_here = use_memo(Same(opening.clone()), |_| {
        let frame = subject.frame();
        Draft::of_frame(frame).is_some()
            || examples::frames()
                .iter()
                .any(|(_, example)| example == frame)
    });
    let audio = match (
        live.trace().subject().is_received(),
        live.trace().is_recorded(),
    ) {
        (true, true) => Some(
            "This is the sound as it was received, with the receiver's measurement of every bit.",
        ),
        (true, false) => Some(
            "The damage is done to a clean copy of the sound. Mend it to see the received sound again.",
        ),
        _ if start.1 => Some(
            "The frame could not be found again in its audio, so its sound is rebuilt from its bytes.",
        ),
        _ if subject.has_received_tones() => Some(
            "A link holds no audio. This is a clean copy of the received sound, with the same tones.",
        ),
        _ if *is_made_here => None,
        _ => Some(
            "This sound is rebuilt from the frame's bytes. On air the two tones may have been swapped, \
             which gives the same bits.",
        ),
    };
    html! {
        <>
            if let Some(audio) = audio { <Notice>{ audio }</Notice> }
            <div class="explore-bench">
                <Stage live={live.clone()} may_flip=true />
                <div class="stack explore-side">
                    <BreakIt live={live.clone()} tools={TOOLS} with_steps=true />
                    { close_up::tabs(&live) }
                    { close_up::eye(&live) }
                </div>
                <div class="stack explore-below">
                    { close_up::trail_panel(&live) }
                    { ways_out(&live) }
                </div>
            </div>
        </>
    }
}

fn ways_out(live: &Live) -> Html {
    let subject = live.trace().subject();
    let in_build = route::frame_link(Place::Build, subject.frame(), &subject.link().to_string());
    let here = route::absolute(&explore_route(&[], link::of_session(live)));
    html! {
        <div class="row no-print">
            { save_button(live) }
            <CopyButton text={here} icon={Icon::Link}>{ "Copy link to this view" }</CopyButton>
            <a class="button small" href={in_build.href()}><Glyph icon={Icon::Build} />{ "Open in Build" }</a>
        </div>
    }
}

pub fn save_button(live: &Live) -> Html {
    let live = live.clone();
    let onclick =
        move |_| browser::download("frame.svg", "image/svg+xml", scene::slide(&live).as_bytes());
    html! { <Button small=true icon={Icon::Download} {onclick}>{ "Save as SVG" }</Button> }
}
