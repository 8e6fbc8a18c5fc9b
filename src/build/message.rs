//! A message about the page as a whole.

use beaconscope_telemetry::{Definition, Library};
use gloo::timers::callback::Timeout;
use yew::prelude::*;

use crate::ui::{Notice, Tone};

/// Long enough to read a sentence twice.
const SUCCESS_MS: u32 = 6000;

#[derive(Clone, PartialEq)]
pub struct Message {
    pub tone: Tone,
    pub text: String,
    /// A link that the browser would not copy.
    pub link: Option<String>,
}

impl Message {
    pub fn of_saving(saved: &Definition, library: &Library) -> Self {
        let name = crate::ui::text(saved.name());
        let overlaps: Vec<_> = library
            .overlaps(saved)
            .iter()
            .map(ToString::to_string)
            .collect();
        match overlaps.is_empty() {
            true => Self::new(
                Tone::Good,
                format!("{name} is saved in this browser, and Listen decodes it."),
            ),
            false => Self::new(
                Tone::Warn,
                format!("{name} is saved. {}", overlaps.join(" ")),
            ),
        }
    }

    pub fn new(tone: Tone, text: impl ToString) -> Self {
        Self {
            tone,
            text: text.to_string(),
            link: None,
        }
    }
}

#[derive(PartialEq, Properties)]
pub struct ToastProps {
    pub message: Message,
    pub on_dismiss: Callback<()>,
}

/// It floats over the page. A message of success goes by itself. Anything else stays until it is dismissed.
#[component]
pub fn Toast(
    ToastProps {
        message,
        on_dismiss,
    }: &ToastProps,
) -> Html {
    let (is_good, dismiss) = (message.tone == Tone::Good, on_dismiss.clone());
    use_effect_with(message.clone(), move |_| {
        let timer = is_good.then(|| Timeout::new(SUCCESS_MS, move || dismiss.emit(())));
        move || drop(timer)
    });
    html! {
        <div class={classes!("toast", is_good.then_some("build-toast"))}>
            <Notice tone={message.tone} on_dismiss={(!is_good).then(|| on_dismiss.clone())}>
                { crate::ui::text(&message.text) }
                if let Some(link) = &message.link { <code class="code build-link">{ link }</code> }
            </Notice>
        </div>
    }
}
