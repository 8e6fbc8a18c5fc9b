//! The form in which a satellite is added or corrected.

use beaconscope_modem::Link;
use beaconscope_telemetry::sky::{Downlink, Satellite};
use yew::prelude::*;

use crate::state::listener::sentence;
use crate::state::use_formats;
use crate::ui::{Button, Notice, Panel, TextField, Tone, text};

/// A satellite as it is typed.
#[derive(Clone, Debug, Default, PartialEq)]
struct Typed {
    name: String,
    norad: String,
    callsigns: String,
    downlinks: String,
    satnogs: String,
}

/// "437.5 fsk9600/ax100", in MHz.
pub fn downlink_line(downlink: &Downlink) -> String {
    format!("{} {}", downlink.frequency_hz as f64 / 1e6, downlink.mode)
}

fn read_downlink(line: &str, known: &[Downlink]) -> Result<Downlink, String> {
    let (frequency, mode) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let megahertz = frequency
        .replace(',', ".")
        .parse::<f64>()
        .ok()
        .filter(|megahertz| (1.0..1e5).contains(megahertz));
    let megahertz = megahertz.ok_or(format!(
        "the downlink “{line}” does not start with a frequency in MHz"
    ))?;
    let mode = mode.trim().trim_start_matches("MHz").trim();
    // The catalogue has words for the modes that no link names.
    if !["cw", "sstv"].contains(&mode) && known.iter().all(|downlink| downlink.mode != mode) {
        mode.parse::<Link>()
            .map_err(|error| format!("the downlink “{line}”: {error}"))?;
    }
    Ok(Downlink::new((megahertz * 1e6).round() as u64, mode))
}

impl Typed {
    fn of(satellite: &Satellite) -> Self {
        Self {
            name: satellite.name.clone(),
            norad: satellite.norad.to_string(),
            callsigns: satellite.callsigns.join(", "),
            downlinks: satellite
                .downlinks
                .iter()
                .map(downlink_line)
                .collect::<Vec<_>>()
                .join("\n"),
            satnogs: satellite.satnogs.clone().unwrap_or_default(),
        }
    }

    /// `original` gives whatever the form has no field for.
    fn read(&self, original: Option<&Satellite>) -> Result<Satellite, String> {
        let norad = self
            .norad
            .trim()
            .parse()
            .map_err(|_| "the NORAD number must be a whole number, such as 39444")?;
        let mut satellite = original
            .cloned()
            .unwrap_or_else(|| Satellite::new("", norad));
        satellite.name = self.name.trim().into();
        satellite.callsigns = self
            .callsigns
            .split(',')
            .map(str::trim)
            .filter(|call| !call.is_empty())
            .map(str::to_uppercase)
            .collect();
        let lines = self
            .downlinks
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty());
        satellite.downlinks = lines
            .map(|line| read_downlink(line, &satellite.downlinks))
            .collect::<Result<_, _>>()?;
        satellite.satnogs = Some(self.satnogs.trim().trim_end_matches(".ksy").to_owned())
            .filter(|name| !name.is_empty());
        Ok(satellite)
    }
}

#[derive(PartialEq, Properties)]
pub struct FormProps {
    /// The satellite to correct. `None` adds one.
    pub norad: Option<u32>,
    /// Gets the satellite's name if it was saved.
    pub on_close: Callback<Option<String>>,
}

#[component]
pub fn Form(props: &FormProps) -> Html {
    let formats = use_formats();
    let original = props
        .norad
        .and_then(|norad| formats.library().catalogue().get(norad).cloned());
    let typed = use_state(|| original.as_deref().map(Typed::of).unwrap_or_default());
    let problem = use_state(|| None::<String>);
    let input = |field: fn(&mut Typed) -> &mut String| {
        let typed = typed.clone();
        Callback::from(move |text| {
            let mut changed = (*typed).clone();
            *field(&mut changed) = text;
            typed.set(changed);
        })
    };
    let onsubmit = {
        let (typed, problem, on_close) = (typed.clone(), problem.setter(), props.on_close.clone());
        move |event: SubmitEvent| {
            event.prevent_default();
            let saved = typed.read(original.as_deref()).and_then(|satellite| {
                if let Some(other) = formats
                    .library()
                    .catalogue()
                    .get(satellite.norad)
                    .filter(|_| original.is_none())
                {
                    return Err(format!(
                        "{} is the number of {}: correct that satellite instead",
                        other.norad, other.name
                    ));
                }
                formats.correct(|corrections| {
                    corrections
                        .set(satellite)
                        .map_err(|error| error.to_string())
                })
            });
            match saved {
                Ok(()) => on_close.emit(Some(typed.name.trim().into())),
                Err(reason) => problem.set(Some(reason)),
            }
        }
    };
    html! {
        <Panel title={if props.norad.is_some() { "Correct a satellite" } else { "Add a satellite" }}>
            <form class="stack" {onsubmit}>
                <div class="grid">
                    <TextField label="Name" value={typed.name.clone()} on_input={input(|typed| &mut typed.name)} />
                    <TextField label="NORAD number" value={typed.norad.clone()} on_input={input(|typed| &mut typed.norad)}
                        mono=true disabled={props.norad.is_some()} hint="Before it has one, make one up from 90000 to 99999." />
                </div>
                <TextField label="Callsigns" value={typed.callsigns.clone()} on_input={input(|typed| &mut typed.callsigns)}
                    mono=true hint="With commas between them. A frame from one of these is named after this satellite." />
                <TextField label="Downlinks" value={typed.downlinks.clone()} on_input={input(|typed| &mut typed.downlinks)}
                    mono=true rows=3 placeholder="437.5 fsk9600/ax100" hint="One a line: the frequency in MHz, then the link." />
                <TextField label="Its file at SatNOGS" value={typed.satnogs.clone()} on_input={input(|typed| &mut typed.satnogs)}
                    mono=true unit=".ksy" />
                if let Some(problem) = &*problem { <Notice tone={Tone::Bad}>{ text(&sentence(problem)) }</Notice> }
                <div class="row">
                    <button type="submit" class="button primary">{ "Save" }</button>
                    <Button onclick={props.on_close.reform(|_| None)}>{ "Cancel" }</Button>
                </div>
            </form>
        </Panel>
    }
}

#[cfg(test)]
mod tests {
    use beaconscope_telemetry::sky::Catalogue;

    use super::*;

    #[test]
    fn every_satellite_comes_through_the_form_unchanged() {
        for satellite in Catalogue::builtin().satellites() {
            assert_eq!(
                Typed::of(satellite).read(Some(satellite)).as_ref(),
                Ok(&**satellite)
            );
        }
    }

    #[test]
    fn a_downlink_needs_megahertz_and_a_link() {
        assert_eq!(
            read_downlink("437,505 MHz fsk9600", &[]),
            Ok(Downlink::new(437_505_000, "fsk9600"))
        );
        for line in [
            "fsk9600",
            "437500000 fsk9600",
            "NaN cw",
            "437.5",
            "437.5 smoke",
        ] {
            assert!(read_downlink(line, &[]).unwrap_err().contains(line));
        }
    }
}
