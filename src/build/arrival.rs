//! The other end of a handover: Listen takes the format that its address holds.

use beaconscope_modem::Link;
use beaconscope_telemetry::Definition;
use beaconscope_workbench::format_from_link;
use yew::prelude::*;

use super::formats::use_saver;
use super::handover::FORMAT_KEY;
use crate::route::{self, use_route};
use crate::state::{Wanted, use_formats, use_listener, use_settings};
use crate::ui::{Button, Icon, Notice, Tone, text};

/// What the link changed, so that it can be taken back.
#[derive(Clone, PartialEq)]
struct Arrived {
    definition: Definition,
    mode_before: Option<Wanted>,
}

#[component]
pub fn Arrival() -> Html {
    let (here, formats, settings, listener) =
        (use_route(), use_formats(), use_settings(), use_listener());
    let (outcome, is_new) = (
        use_state(|| None::<Result<Arrived, String>>),
        use_state(|| false),
    );
    let saver = use_saver({
        let (outcome, settings) = (outcome.setter(), settings.clone());
        let (listener, library) = (listener.clone(), formats.library());
        Callback::from(move |definition: Definition| {
            let mode_before = settings.mode;
            let (mut norads, mode) = (library.satellites_of(&definition), mode_for(&definition));
            norads.retain(|norad| library.catalogue().get(*norad).is_some());
            listener.choose_satellite(norads.first().copied().filter(|_| norads.len() == 1));
            settings.change(|settings| settings.mode = mode);
            outcome.set(Some(Ok(Arrived {
                definition,
                mode_before,
            })));
        })
    });
    use_effect_with(here, {
        let (saver, outcome, is_new, library) = (
            saver.clone(),
            outcome.setter(),
            is_new.setter(),
            formats.library(),
        );
        move |here| {
            let Some(link) = here.param(FORMAT_KEY) else {
                return;
            };
            match format_from_link(link) {
                Ok(definition) => {
                    let known = library.get(definition.id());
                    is_new.set(known.is_none());
                    match known.is_some_and(|known| known.source() == definition.source()) {
                        true => saver.announce(definition),
                        false => saver.save(vec![definition]),
                    }
                }
                Err(error) => outcome.set(Some(Err(error.to_string()))),
            }
            // A reload must not bring back a format that was removed.
            let mut here = here.clone();
            here.query.retain(|(key, _)| key != FORMAT_KEY);
            route::replace(&here);
        }
    });
    let on_dismiss = {
        let outcome = outcome.setter();
        Callback::from(move |()| outcome.set(None))
    };
    let notice = match (*outcome).clone() {
        None => Html::default(),
        Some(Err(reason)) => {
            html! { <Notice tone={Tone::Bad} title="The link's format cannot be opened" {on_dismiss}>{ text(&reason) }</Notice> }
        }
        Some(Ok(Arrived {
            definition,
            mode_before,
        })) => {
            let overlaps: String = formats
                .library()
                .overlaps(&definition)
                .iter()
                .map(|overlap| format!(" {overlap}"))
                .collect();
            let mode = settings.mode.map_or("Auto".into(), Wanted::label);
            let title = format!("Ready for {}", definition.satellite());
            let words = format!(
                "The format {} is in this browser, and Listen is set to {mode}. \
                Listen to your radio or open a recording.{overlaps}",
                text(definition.name())
            );
            let undo = on_dismiss.reform(move |_| {
                formats.remove(definition.id());
                listener.choose_satellite(None);
                settings.change(|settings| settings.mode = mode_before);
            });
            html! {
                <Notice tone={Tone::Good} {title} {on_dismiss}>
                    { words }
                    if *is_new { <div class="row"><Button small=true icon={Icon::Undo} onclick={undo}>{ "Remove the format" }</Button></div> }
                </Notice>
            }
        }
    };
    html! { <>{ saver.view() }{ notice }</> }
}

/// Auto, unless the format's link is one that Auto does not try.
fn mode_for(definition: &Definition) -> Option<Wanted> {
    let link: Link = definition.transmit().mode.parse().ok()?;
    Link::common()
        .all(|usual| usual != link)
        .then_some(Wanted::Packets(link))
}
