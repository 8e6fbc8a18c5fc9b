//! A file of I and Q: asking what it holds, and tuning in its band.

use std::rc::Rc;

use beaconscope_station::iq::IqFormat;
use yew::prelude::*;

use super::band::Band;
use super::controls::option;
use crate::state::listener::{Dial, IqFile, IqQuestion};
use crate::state::{PassId, use_listener};
use crate::ui::{Button, Help, Icon, Select, TextField};
use crate::words::{self, frequency};

const CENTRE_WANTED: &str = "Give the frequency in MHz, such as 437.5.";

/// A frequency typed in MHz.
fn centre_hz(text: &str) -> Option<f64> {
    let mhz = words::number(text).filter(|mhz| (1.0..100_000.0).contains(mhz))?;
    Some((mhz * 1e6).round())
}

/// A rate as programs write it: `2400000`, `2,400,000`, `2.4M` or `250 kHz`.
fn rate_hz(text: &str) -> Option<u32> {
    let text = text.to_lowercase().replace(' ', "");
    let text = ["hz", "sps", "s/s"]
        .iter()
        .fold(&*text, |text, unit| text.trim_end_matches(unit));
    let hz = match text.split_at_checked(text.len().checked_sub(1)?)? {
        (number, "m") => words::number(number)? * 1e6,
        (number, "k") => words::number(number)? * 1e3,
        _ => words::number(&text.replace(',', ""))?,
    };
    (8e3..=10e6).contains(&hz).then_some(hz.round() as u32)
}

fn typing(state: &UseStateHandle<String>) -> Callback<String> {
    let state = state.setter();
    Callback::from(move |text| state.set(text))
}

#[derive(PartialEq, Properties)]
pub struct QuestionProps {
    pub question: IqQuestion,
}

#[component]
pub fn Question(QuestionProps { question }: &QuestionProps) -> Html {
    let (format, rate, centre) = (
        use_state(|| IqFormat::Cu8.name().to_owned()),
        use_state(String::new),
        use_state(String::new),
    );
    let tried = use_state(|| false);
    let (rate_hz, centre_hz) = (rate_hz(&rate), centre_hz(&centre));
    let bad_centre = centre_hz.is_none() && !centre.trim().is_empty();
    let onsubmit = {
        let (question, format, tried) =
            (question.clone(), IqFormat::named(&format), tried.setter());
        use_listener().callback(move |listener, event: SubmitEvent| {
            event.prevent_default();
            match format.zip(rate_hz).filter(|_| !bad_centre) {
                Some((format, rate_hz)) => listener.answer(&question, format, rate_hz, centre_hz),
                None => tried.set(true),
            }
        })
    };
    let form = html! {
        <form class="listen-more stack" {onsubmit}>
            <div class="grid">
                if question.needs_format {
                    <Select label="Samples" value={(*format).clone()} on_change={typing(&format)}
                        options={IqFormat::ALL.iter().map(|format| option(format.name(), format.label())).collect::<Vec<_>>()} />
                }
                <TextField label="Sample rate" unit="Hz" mono=true placeholder="2.4M" value={(*rate).clone()} on_input={typing(&rate)}
                    error={(*tried && rate_hz.is_none()).then_some("Give a rate from 8k to 10M, such as 250000 or 2.4M.")} />
                <TextField label="Centre frequency" unit="MHz" mono=true value={(*centre).clone()} on_input={typing(&centre)}
                    hint="Leave it empty if you do not know." error={(*tried && bad_centre).then_some(CENTRE_WANTED)} />
            </div>
            <div class="row">
                <button type="submit" class="button small primary">{ "Decode it" }</button>
                <Help to="files#iq-recordings" text="IQ recordings" />
            </div>
        </form>
    };
    match question.is_iq {
        true => html! { <div class="listen-question">{ form }</div> },
        false => {
            html! { <details class="listen-question"><summary>{ "It is an IQ recording with no header" }</summary>{ form }</details> }
        }
    }
}

#[derive(PartialEq, Properties)]
pub struct TunerProps {
    pub pass: PassId,
    pub file: Rc<IqFile>,
}

/// The whole recording's waterfall. A click decodes again at once; keys move the mark, and Enter decodes.
#[component]
pub fn Tuner(TunerProps { pass, file }: &TunerProps) -> Html {
    let listener = use_listener();
    let (marked, centre, tried) = (
        use_state(|| None::<(PassId, f64)>),
        use_state(String::new),
        use_state(|| false),
    );
    let marked_hz = marked
        .as_ref()
        .filter(|(of, _)| of == pass)
        .map(|(_, hz)| *hz);
    let dial = Dial {
        frequency_hz: marked_hz.or(file.dial.frequency_hz),
        ..file.dial.clone()
    };
    let (id, mark) = (pass.clone(), marked.setter());
    let on_tune = listener.callback(move |listener, (hz, settled)| match settled {
        true => listener.tune_file(&id, Some(hz)),
        false => mark.set(Some((id.clone(), hz))),
    });
    let id = pass.clone();
    let search = listener.callback(move |listener, _| listener.tune_file(&id, None));
    let (id, typed_hz, set_tried) = (pass.clone(), centre_hz(&centre), tried.setter());
    let onsubmit = listener.callback(move |listener, event: SubmitEvent| {
        event.prevent_default();
        set_tried.set(typed_hz.is_none());
        typed_hz.inspect(|hz| listener.centre_file(&id, *hz));
    });
    let state = match (marked_hz, file.dial.frequency_hz, &file.dial.course) {
        (Some(hz), ..) => format!("Press Enter to decode at {}.", frequency(hz)),
        (_, None, _) => "The whole band is searched. Click a signal to decode only there.".into(),
        (_, Some(hz), None) => format!("Tuned to {}.", frequency(hz)),
        (_, Some(hz), Some(_)) => format!(
            "Tuned to {}, plus the predicted Doppler shift.",
            frequency(hz)
        ),
    };
    let undated = listener
        .log
        .pass(pass)
        .is_some_and(|pass| pass.start.is_none());
    html! {
        <>
            <div class="listen-face screen"><Band {dial} on_tune={Some(on_tune)} /></div>
            <p class="small"><span class="muted">{ "The whole recording, with its end at the top. " }</span>{ state }</p>
            if let Some(local) = file.info.local_start.as_ref().filter(|_| undated) {
                <p class="small">{ format!("Its name says {local}, by a local clock. Give the start in UTC under Details.") }</p>
            }
            if file.info.centre_hz.is_none() {
                <form {onsubmit}>
                    <TextField label="Centre frequency" unit="MHz" mono=true value={(*centre).clone()} on_input={typing(&centre)}
                        hint="The file does not say. Enter decodes again, in real frequencies." error={tried.then_some(CENTRE_WANTED)} />
                </form>
            }
            <div class="row">
                if file.dial.frequency_hz.is_some() {
                    <Button small=true icon={Icon::Search} onclick={search}>{ "Search the whole band" }</Button>
                }
                <Help to="radio#iq-recordings" />
            </div>
        </>
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_is_read_as_programs_write_it() {
        for text in [
            "2400000",
            " 2,400,000 ",
            "2 400 000 Hz",
            "2.4M",
            "2,4 MS/s",
            "2400k",
            "2.4e6",
            "2.4 Msps",
        ] {
            assert_eq!(rate_hz(text), Some(2_400_000), "{text}");
        }
        for text in ["", "k", "2.4", "-48000", "nan", "11M", "2é"] {
            assert_eq!(rate_hz(text), None, "{text}");
        }
    }
}
