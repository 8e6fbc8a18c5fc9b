//! Choosing the frame: an example, a typed message, or one that was opened from elsewhere.

use std::rc::Rc;

use beaconscope_classroom::{Draft, DraftError, Layer, Spot, examples, link};
use beaconscope_modem::Link;
use yew::prelude::*;

use super::worksheet::ANSWERS;
use crate::build::link_options;
use crate::route::{self, Route, use_route};
use crate::state::{Shared, use_watch};
use crate::ui::{Select, TextField};

const TYPED: &str = "Your message";
const OPENED: &str = "The frame that you opened";

type Query = Vec<(String, String)>;

/// The frames that the user brought. They stay in the menu while another is on view.
#[derive(Default)]
struct Own {
    draft: Draft,
    /// The latest frame that is neither typed nor an example, and the query that opens it.
    opened: Option<(Rc<[u8]>, Query)>,
}

thread_local!(static OWN: Shared<Own> = Shared::default());

#[derive(PartialEq, Properties)]
pub struct PickerProps {
    pub frame: Rc<[u8]>,
    pub sent_on: Link,
}

#[component]
pub fn Picker(PickerProps { frame, sent_on }: &PickerProps) -> Html {
    let (here, sent_on, own) = (use_route(), *sent_on, OWN.with(Shared::clone));
    use_watch(&own);
    let examples = use_memo((), |()| examples::frames());
    let example = examples.iter().find(|example| *example.1 == **frame);
    let is_example = example.is_some();
    use_effect_with(
        (frame.clone(), here.query.clone()),
        move |(frame, query)| {
            if !is_example {
                OWN.with(|own| own.update(|own| own.remember(frame, query)));
            }
        },
    );
    let at = move |mut query: Query| {
        query.retain(|(key, _)| key != ANSWERS);
        query.extend(here.param(ANSWERS).map(|_| (ANSWERS.into(), String::new())));
        Route {
            query,
            ..here.clone()
        }
    };

    let draft = own.read().draft.clone();
    let drafted = draft.to_frame();
    let is_typed = drafted.as_deref() == Ok(frame);
    let mut menu: Vec<(String, Query)> = Vec::new();
    menu.extend(
        own.read()
            .opened
            .clone()
            .map(|(_, query)| (OPENED.into(), query)),
    );
    if let Ok(typed) = &drafted
        && (is_typed || draft != Draft::default())
    {
        menu.push((TYPED.into(), link::of_frame(typed, sent_on)));
    }
    menu.extend(
        examples
            .iter()
            .map(|(name, frame)| (name.clone(), link::of_frame(frame, sent_on))),
    );
    let is_opened = own
        .read()
        .opened
        .as_ref()
        .is_some_and(|(opened, _)| opened == frame);
    let chosen = match example {
        Some((name, _)) => name,
        None if is_opened => OPENED,
        None => TYPED,
    };
    let options: Vec<(AttrValue, AttrValue)> = menu
        .iter()
        .map(|(name, _)| (name.clone().into(), name.clone().into()))
        .collect();
    let on_frame = {
        let at = at.clone();
        move |chosen: String| {
            if let Some((_, query)) = menu.iter().find(|(name, _)| *name == chosen) {
                route::navigate(&at(query.clone()));
            }
        }
    };
    let on_mode = {
        let (frame, at) = (frame.clone(), at.clone());
        move |name: String| {
            route::navigate(&at(link::of_frame(&frame, name.parse().unwrap_or(sent_on))))
        }
    };
    let edit = |in_message: bool| {
        let (own, at) = (own.clone(), at.clone());
        move |text: String| {
            let draft = own.update(|Own { draft, .. }| {
                *(if in_message {
                    &mut draft.message
                } else {
                    &mut draft.from
                }) = text;
                draft.clone()
            });
            // A sender's name alone is no reason to leave a frame that was opened.
            let Some(frame) = draft.to_frame().ok().filter(|_| in_message || !is_opened) else {
                return;
            };
            // While a message is typed, its newest letter is selected.
            let route = at(match in_message && !draft.message.is_empty() {
                true => link::of_spot(&frame, sent_on, Spot::new(Layer::Bytes, frame.len() - 1)),
                false => link::of_frame(&frame, sent_on),
            });
            if is_opened {
                // Leaves an entry in the history, so that Back returns to the opened frame.
                route::navigate(&route);
            }
            route::replace(&route);
        }
    };
    let (from_error, message_error) = match &drafted {
        Err(DraftError::From(why)) => (Some(AttrValue::from(why.clone())), None),
        Err(DraftError::Message(why)) => (None, Some(AttrValue::from(why.clone()))),
        Ok(_) => (None, None),
    };
    html! {
        <div class="explore-picker no-print">
            <Select label="Frame" {options} value={chosen.to_owned()} on_change={on_frame} />
            <Select label="Mode" options={link_options(sent_on)} value={sent_on.to_string()} on_change={on_mode} />
            <TextField label="Or type a message" placeholder="Hello, space!" value={draft.message}
                error={message_error} on_input={edit(true)} />
            <TextField label="From" placeholder={Draft::NAMELESS} value={draft.from}
                error={from_error} on_input={edit(false)} />
        </div>
    }
}

impl Own {
    /// Takes note of a frame that the address holds. After a reload, this fills the inputs again.
    fn remember(&mut self, frame: &Rc<[u8]>, query: &Query) {
        if self.draft.to_frame().as_deref() == Ok(frame) {
            return;
        }
        match Draft::of_frame(frame).filter(|_| self.draft == Draft::default()) {
            Some(draft) => self.draft = draft,
            None => self.opened = Some((frame.clone(), query.clone())),
        }
    }
}
