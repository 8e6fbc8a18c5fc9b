//! Choosing the frame: an example, or a message typed on the spot.

use std::rc::Rc;

use beaconscope_classroom::{Draft, DraftError, Layer, Spot, examples, link};
use beaconscope_modem::Mode;
use yew::prelude::*;

use super::worksheet::ANSWERS;
use crate::route::{self, Route, use_route};
use crate::ui::{Select, TextField};

#[derive(PartialEq, Properties)]
pub struct PickerProps {
    pub frame: Rc<[u8]>,
    pub mode: Mode,
}

#[component]
pub fn Picker(PickerProps { frame, mode }: &PickerProps) -> Html {
    let (here, mode) = (use_route(), *mode);
    let examples = use_memo((), |()| examples::frames());
    let draft = use_state(Draft::default);
    let drafted = draft.to_frame();
    let at = move |query| {
        let route = Route {
            query,
            ..here.clone()
        };
        match here.param(ANSWERS) {
            Some(_) => route.with_param(ANSWERS, ""),
            None => route,
        }
    };

    let mut options: Vec<(AttrValue, AttrValue)> = Vec::new();
    let example = examples.iter().find(|example| *example.1 == **frame);
    if example.is_none() {
        let typed = drafted.as_deref() == Ok(frame);
        options.push((
            "".into(),
            if typed {
                "Your message"
            } else {
                "The frame that you opened"
            }
            .into(),
        ));
    }
    options.extend(
        examples
            .iter()
            .map(|(name, _)| (name.clone().into(), name.clone().into())),
    );
    let on_example = {
        let (examples, draft, at) = (examples.clone(), draft.clone(), at.clone());
        move |chosen: String| {
            if let Some((_, frame)) = examples.iter().find(|example| example.0 == chosen) {
                draft.set(Draft::default());
                route::navigate(&at(link::of_frame(frame, mode)));
            }
        }
    };
    let modes: Vec<(AttrValue, AttrValue)> = Mode::PACKET
        .iter()
        .map(|m| (m.name().into(), m.label().into()))
        .collect();
    let on_mode = {
        let (frame, at) = (frame.clone(), at.clone());
        move |name: String| {
            route::navigate(&at(link::of_frame(&frame, name.parse().unwrap_or(mode))))
        }
    };
    // While a message is typed, its newest letter is the one that is followed.
    let edit = |in_message: bool| {
        let (draft, at) = (draft.clone(), at.clone());
        move |text: String| {
            let mut next = (*draft).clone();
            *(if in_message {
                &mut next.message
            } else {
                &mut next.from
            }) = text;
            if let Ok(frame) = next.to_frame() {
                route::replace(&at(match in_message && !next.message.is_empty() {
                    true => link::of_spot(&frame, mode, Spot::new(Layer::Bytes, frame.len() - 1)),
                    false => link::of_frame(&frame, mode),
                }));
            }
            draft.set(next);
        }
    };
    let (from_error, message_error) = match &drafted {
        Err(DraftError::From(why)) => (Some(AttrValue::from(why.clone())), None),
        Err(DraftError::Message(why)) => (None, Some(AttrValue::from(why.clone()))),
        Ok(_) => (None, None),
    };
    html! {
        <div class="explore-picker no-print">
            <Select label="Frame" {options} value={example.map(|e| e.0.clone()).unwrap_or_default()}
                on_change={on_example} />
            <Select label="Mode" options={modes} value={mode.name()} on_change={on_mode} />
            <TextField label="Or type a message" placeholder="Hello, space!" value={draft.message.clone()}
                error={message_error} on_input={edit(true)} />
            <TextField label="From" placeholder={Draft::NAMELESS} value={draft.from.clone()}
                error={from_error} on_input={edit(false)} />
        </div>
    }
}
