//! One coming pass: where it goes, what to dial, and the way to listen.

use beaconscope_telemetry::sky::{Downlink, compass_point};
use yew::prelude::*;

use super::forecast::{Coming, forecast};
use super::watch::{self, watch};
use super::{clock, list, plot};
use crate::state::sky::{self, use_sky};
use crate::state::{use_listener, use_watch};
use crate::ui::{Badge, Button, Icon, Kind, Notice, Select, Tone, text};
use crate::words;

#[derive(PartialEq, Properties)]
pub struct PreviewProps {
    pub coming: Coming,
}

fn describe(downlink: &Downlink) -> String {
    let mode = match downlink.link() {
        Some(link) => link.label(),
        None if downlink.is_sstv() => "SSTV pictures".into(),
        None => format!("{} (not decoded)", downlink.mode),
    };
    format!("{}, {mode}", list::megahertz(downlink))
}

#[component]
pub fn Preview(props: &PreviewProps) -> Html {
    let (listener, sky, now, watch) = (use_listener(), use_sky(), clock::use_now(1000), watch());
    use_watch(&watch);
    use_watch(&forecast());
    let coming = forecast()
        .read()
        .find(&props.coming)
        .unwrap_or(props.coming.clone());
    let Coming {
        satellite,
        orbit,
        place,
        pass,
    } = &coming;
    let is_up = pass.contains(now);
    let look = orbit.look(place, if is_up { now } else { pass.rise });
    let countdown = match () {
        () if !pass.sets => "Stays up".into(),
        () if is_up => format!("Sets in {}", words::duration(clock::seconds(now, pass.set))),
        () if now < pass.rise => format!(
            "Rises in {}",
            words::duration(clock::seconds(now, pass.rise))
        ),
        () => "Has set".into(),
    };
    let downlink = coming.downlink(&sky.home);
    let options = satellite.downlinks.iter().enumerate();
    let options: Vec<_> = options
        .map(|(index, downlink)| (index.to_string().into(), describe(downlink).into()))
        .collect();
    let chosen = satellite
        .downlinks
        .iter()
        .position(|other| Some(other) == downlink);
    let choose = {
        let satellite = satellite.clone();
        move |index: String| {
            let chosen = index
                .parse()
                .ok()
                .and_then(|index: usize| satellite.downlinks.get(index));
            sky::change_home(|home| {
                home.downlinks
                    .retain(|(norad, _)| *norad != satellite.norad);
                home.downlinks
                    .extend(chosen.map(|chosen| (satellite.norad, chosen.clone())));
            });
        }
    };
    let is_awaited = !watch.read().is_unattended && watch.read().next.as_ref() == Some(&coming);
    let (listened, saved) = (coming.clone(), coming.clone());
    let listen = listener.callback(move |listener, _| match is_awaited {
        true => watch::stop_waiting(listener),
        false => watch::begin(listener, Some(listened.clone())),
    });
    let moments = [
        (
            "Rises",
            pass.rises,
            pass.rise,
            compass_point(pass.rise_azimuth_deg).to_owned(),
        ),
        (
            "Peaks",
            pass.sets,
            pass.peak,
            format!(
                "{:.0}° {}",
                pass.peak_elevation_deg,
                compass_point(pass.peak_azimuth_deg)
            ),
        ),
        (
            "Sets",
            pass.sets,
            pass.set,
            compass_point(pass.set_azimuth_deg).to_owned(),
        ),
    ];
    let age = clock::span(orbit.elements().age_days(now) * 86_400.0);
    html! {
        <section class="sky-instrument panel" aria-label="The chosen pass">
            <div class="spread">
                <div class="row"><h2>{ text(&satellite.name) }</h2>{ list::star(&coming, &sky.home) }</div>
                <Badge tone={if is_up { Tone::Good } else { Tone::Info }}>{ countdown }</Badge>
            </div>
            <div class="sky-face">
                <div class="screen">{ plot::plot(orbit, place, pass, &[], look.as_ref().filter(|_| is_up)) }</div>
                <div class="stack">
                    if let Some(look) = &look {
                        { plot::readouts(look, downlink.map(|downlink| downlink.frequency_hz as f64), if is_up { "now" } else { "at the rise" }) }
                    }
                    <dl class="facts">
                        for (name, _, time, direction) in moments.into_iter().filter(|moment| moment.1) {
                            <dt>{ name }</dt>
                            <dd>
                                { format!("{} · {direction}", clock::second(time)) }
                                if clock::zone(time) != "UTC" { <span class="muted">{ format!(" · {}", words::time_of_day(time)) }</span> }
                            </dd>
                        }
                        <dt>{ "Gives" }</dt><dd>{ satellite.gives().to_string() }</dd>
                        <dt>{ "Orbit" }</dt><dd>{ format!("{age} old · NORAD {}", pass.norad) }</dd>
                    </dl>
                </div>
            </div>
            if orbit.elements().is_stale(pass.rise) {
                <Notice tone={Tone::Warn}>{ "From so old an orbit the times may be minutes out. Get newer orbits." }</Notice>
            }
            <div class="sky-tuning">
                if let Some(chosen) = chosen {
                    <Select label="Downlink" {options} value={chosen.to_string()} on_change={choose} />
                } else {
                    <p class="muted small">
                        { "No downlink of this satellite is known, so tune the radio yourself, or " }
                        <a href="#/satellites">{ "add it to the catalogue" }</a>{ "." }
                    </p>
                }
                <crate::listen::InputChoice />
            </div>
            <div class="row">
                <Button kind={Kind::Primary} icon={if is_awaited { Icon::Stop } else { Icon::Wave }} onclick={listen} disabled={now > pass.set}>
                    { if is_awaited { "Cancel listening" } else { "Listen to this pass" } }
                </Button>
                <Button icon={Icon::Download} onclick={move |_| list::save_calendar(&[&saved])}>{ "Add to calendar" }</Button>
            </div>
        </section>
    }
}
