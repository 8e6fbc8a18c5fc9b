//! The two things that a forecast needs: the user's place, and the satellites' orbits.

use beaconscope_station::text as file_text;
use beaconscope_telemetry::sky::{Catalogue, MAX_ELEMENTS_BYTES, Orbits, Place};
use gloo::utils::window;
use js_sys::{Function, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::File;
use yew::platform::spawn_local;
use yew::prelude::*;

use super::celestrak::{self, Failure};
use super::clock;
use crate::browser::{self, property};
use crate::state::listener::sentence;
use crate::state::sky::{self, Sky, use_sky};
use crate::state::use_formats;
use crate::ui::{Badge, Button, FileButton, Icon, Kind, Notice, TextField, Tone, text};
use crate::words::count;

/// Of a file with more satellites than this, only those in the catalogue are kept.
const MOST_ORBITS: usize = 1500;
const WARNINGS_SHOWN: usize = 5;

/// What came of asking for orbits.
#[derive(Clone, PartialEq)]
struct Outcome {
    tone: Tone,
    title: String,
    lines: Vec<String>,
    offers_file: bool,
}

impl Outcome {
    fn new(tone: Tone, title: impl Into<String>, line: &str) -> Self {
        Self {
            tone,
            title: title.into(),
            lines: vec![sentence(line)],
            offers_file: false,
        }
    }
}

fn take(name: &str, text: Result<String, String>, catalogue: &Catalogue) -> Outcome {
    let (read, mut lines) = match text
        .and_then(|text| Orbits::parse(&text).map_err(|error| error.to_string()))
    {
        Ok(read) => read,
        Err(problem) => return Outcome::new(Tone::Bad, format!("{name} gave no orbits"), &problem),
    };
    let tone = if lines.is_empty() {
        Tone::Good
    } else {
        Tone::Warn
    };
    if lines.len() > WARNINGS_SHOWN {
        let more = lines.split_off(WARNINGS_SHOWN).len();
        lines.push(format!("{more} more could not be read"));
    }
    let (known, mut kept) = (sky::sky().orbits, Orbits::default());
    let is_wanted = |norad| {
        read.len() <= MOST_ORBITS || catalogue.get(norad).is_some() || known.get(norad).is_some()
    };
    kept.merge(
        read.iter()
            .filter(|elements| is_wanted(elements.norad()))
            .cloned(),
    );
    let merged = sky::add_orbits(&kept);
    let parts = [
        (merged.added, "new"),
        (merged.updated, "brought up to date"),
        (merged.same, "unchanged"),
        (merged.older, "older than yours, which you keep"),
        (
            read.len() - kept.len(),
            "left out of so long a list, as not known to be amateur satellites",
        ),
    ];
    let parts = parts
        .iter()
        .filter(|part| part.0 > 0)
        .map(|(number, what)| format!("{number} {what}"));
    lines.insert(0, parts.collect::<Vec<_>>().join("; "));
    Outcome {
        tone,
        title: format!("{name} gave {}", count(read.len(), "orbit", "orbits")),
        lines: lines.iter().map(|line| sentence(line)).collect(),
        offers_file: false,
    }
}

async fn take_file(file: &File, catalogue: &Catalogue) -> Outcome {
    let bytes = match file.size() > MAX_ELEMENTS_BYTES as f64 {
        true => Err(format!(
            "it is over the limit of {} MB",
            MAX_ELEMENTS_BYTES >> 20
        )),
        false => browser::read_file(file).await,
    };
    take(
        &file.name(),
        bytes.map(|bytes| file_text::decode(&bytes)),
        catalogue,
    )
}

async fn take_download(catalogue: &Catalogue) -> Outcome {
    let outcome = match celestrak::fetch().await {
        Ok(text) => take("celestrak.org", Ok(text), catalogue),
        Err(Failure::TooSoon(reason)) => {
            Outcome::new(Tone::Info, "There are no newer orbits yet", &reason)
        }
        Err(Failure::Failed(reason)) => Outcome::new(Tone::Bad, "No orbits came", &reason),
    };
    Outcome {
        offers_file: outcome.tone == Tone::Bad,
        ..outcome
    }
}

async fn locate() -> Result<Place, String> {
    const DENIED: f64 = 1.0;
    let geolocation = property(&window().navigator(), "geolocation");
    let ask = property(&geolocation, "getCurrentPosition").dyn_into::<Function>();
    let ask = ask.map_err(|_| "This browser cannot tell where it is.")?;
    let options = browser::object(&[("timeout", &30_000.into())]);
    let answer = Promise::new(&mut |resolve, reject| {
        _ = ask.call3(&geolocation, &resolve, &reject, &options)
    });
    let position =
        JsFuture::from(answer)
            .await
            .map_err(|error| match property(&error, "code") == DENIED {
                true => "The browser was not allowed to tell where it is. Type your place instead.",
                false => "The browser could not find where it is. Type your place instead.",
            })?;
    // Rounded to about 100 m, which is all that a pass needs and less than an upload should give away.
    let degrees = |name| {
        (property(&property(&position, "coords"), name)
            .as_f64()
            .unwrap_or(f64::NAN)
            * 1e3)
            .round()
            / 1e3
    };
    Place::new(degrees("latitude"), degrees("longitude"))
        .map_err(|error| sentence(&error.to_string()))
}

/// The median age of the elements, and whether that is too old.
fn age(sky: &Sky) -> Option<(String, bool)> {
    let (mut all, now) = (Vec::from_iter(sky.orbits.iter()), browser::now());
    all.sort_by_key(|elements| elements.epoch());
    let median = all.get(all.len() / 2)?;
    Some((
        clock::span(median.age_days(now) * 86_400.0),
        median.is_stale(now),
    ))
}

#[component]
pub fn Setup() -> Html {
    let (sky, catalogue) = (use_sky(), use_formats().library().catalogue().clone());
    let began_open =
        *use_state(|| sky.place().is_none() || age(&sky).is_none_or(|(_, is_stale)| is_stale));
    let (typed, error) = (
        use_state(AttrValue::default),
        use_state(|| None::<AttrValue>),
    );
    let (outcome, is_asking) = (use_state(|| None::<Outcome>), use_state(|| false));

    let settle = {
        let (typed, error) = (typed.setter(), error.setter());
        Callback::from(move |place: Result<Place, String>| {
            error.set(place.clone().err().map(AttrValue::from));
            if let Ok(place) = place {
                typed.set(AttrValue::default());
                sky::change_home(|home| home.place = Some(place));
            }
        })
    };
    let onsubmit = {
        let typed = (*typed).clone();
        settle.reform(move |event: SubmitEvent| {
            event.prevent_default();
            typed
                .parse::<Place>()
                .map_err(|error| sentence(&error.to_string()))
        })
    };
    let ask_browser = move |_| {
        let settle = settle.clone();
        spawn_local(async move { settle.emit(locate().await) });
    };
    let get = {
        let (outcome, is_asking) = (outcome.setter(), is_asking.clone());
        Callback::from(move |file: Option<File>| {
            let (outcome, is_asking, catalogue) =
                (outcome.clone(), is_asking.clone(), catalogue.clone());
            is_asking.set(true);
            spawn_local(async move {
                outcome.set(Some(match file {
                    Some(file) => take_file(&file, &catalogue).await,
                    None => take_download(&catalogue).await,
                }));
                is_asking.set(false);
            });
        })
    };
    let ondrop = get.filter_reform(|event: DragEvent| {
        let file = browser::files(event.data_transfer()?.files()).pop()?;
        event.prevent_default();
        Some(Some(file))
    });
    let ondrop = move |event| _ = ondrop.emit(event);
    let age = age(&sky);
    let has_future_epoch = sky
        .orbits
        .iter()
        .any(|elements| elements.epoch() > browser::now());
    let orbits = age
        .as_ref()
        .map(|(age, _)| format!("{}, {age} old", count(sky.orbits.len(), "orbit", "orbits")));
    html! {
        <details class="sky-setup panel" open={began_open} {ondrop} ondragover={|event: DragEvent| event.prevent_default()}>
            <summary>
                { "Place and orbits" }
                <span class="muted small">
                    { sky.place().map_or("No place yet".into(), |place| place.locator()) }{ " · " }
                    { orbits.unwrap_or("no orbits yet".into()) }
                </span>
                if age.is_some_and(|(_, is_stale)| is_stale) { <Badge tone={Tone::Warn}>{ "Too old to trust" }</Badge> }
            </summary>
            <div class="columns">
                <form class="stack" {onsubmit}>
                    <TextField label="Your locator or coordinates" value={&*typed} error={(*error).clone()}
                        on_input={{ let typed = typed.setter(); move |text: String| typed.set(text.into()) }}
                        placeholder="JO62qm, or 52.52, 13.40"
                        hint={sky.place().map_or("It stays on this device.".into(), |place| format!("Set to {place}. It stays on this device."))} />
                    <div class="row">
                        <button type="submit" class={classes!("button", sky.place().is_none().then_some("primary"))}>{ "Set my place" }</button>
                        <Button onclick={ask_browser}>{ "Let the browser say" }</Button>
                        if sky.place().is_some() {
                            <Button kind={Kind::Quiet} onclick={|_| sky::change_home(|home| home.place = None)}>{ "Forget my place" }</Button>
                        }
                    </div>
                </form>
                <div class="stack">
                    <p class="muted small">
                        { "Passes are worked out here, from orbital elements that keep for about a week. \
                           Get the amateur satellites' with one press, or open a TLE or OMM file." }
                    </p>
                    <div class="row">
                        <Button kind={if sky.orbits.is_empty() && sky.place().is_some() { Kind::Primary } else { Kind::Plain }}
                            icon={Icon::Download} disabled={*is_asking} onclick={get.reform(|_| None)}>
                            { "Get orbits from celestrak.org" }
                        </Button>
                        <FileButton test_id="open-orbits" on_files={get.reform(|files: Vec<File>| files.into_iter().next())}>
                            { "Open a file of orbits" }
                        </FileButton>
                        if has_future_epoch {
                            <Button kind={Kind::Quiet} onclick={|_| sky::forget_orbits()}>{ "Forget all orbits" }</Button>
                        }
                    </div>
                    if let Some(outcome) = &*outcome {
                        <Notice tone={outcome.tone} title={outcome.title.clone()}>
                            for line in &outcome.lines { <p>{ text(line) }</p> }
                            if outcome.offers_file {
                                <p>
                                    { "You can save " }
                                    <a href={celestrak::ADDRESS} target="_blank" rel="noreferrer">{ "the same file from celestrak.org" }</a>
                                    { ", or any other of TLEs, and open it here." }
                                </p>
                            }
                        </Notice>
                    }
                </div>
            </div>
        </details>
    }
}
