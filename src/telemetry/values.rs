//! A satellite's latest values, in their groups.

use beaconscope_telemetry::{Definition, Field, Library, Severity, Value};
use yew::prelude::*;

use super::axis::age;
use super::chart::extremes;
use super::choice::Choice;
use super::history::{Channel, Satellite, key};
use super::scale::ScaleForm;
use super::shown;
use super::tile::{alarm, tile};
use crate::route;
use crate::ui::{Glyph, Icon, Lamp};

/// A value longer than this gets a line of its own.
const MAX_INLINE_CHARS: usize = 22;
const MAX_HEADLINES: usize = 6;
const MAX_HEADLINE_CHARS: usize = 15;

pub struct Values<'a> {
    pub satellite: &'a Satellite,
    pub choice: &'a Choice,
    pub library: &'a Library,
    pub now_s: f64,
}

/// `places` by their `heading`, in the order in which each heading first comes.
fn grouped<'a>(
    places: impl Iterator<Item = usize>,
    heading: impl Fn(usize) -> &'a str,
) -> Vec<(&'a str, Vec<usize>)> {
    let mut groups: Vec<(&str, Vec<usize>)> = Vec::new();
    for place in places {
        match groups
            .iter_mut()
            .find(|(other, _)| *other == heading(place))
        {
            Some((_, group)) => group.push(place),
            None => groups.push((heading(place), vec![place])),
        }
    }
    groups
}

fn value(field: &Field) -> Html {
    let (text, flags) = (shown(&field.display()), field.flags());
    match field.value {
        Value::Integer(raw) if !flags.is_empty() => html! {
            <>
                <span class="telemetry-value mono">{ format!("0x{raw:02X}") }</span>
                <span class="telemetry-lamps">
                    for flag in flags { <Lamp on={flag.set} label={flag.label} /> }
                </span>
            </>
        },
        Value::Bool(on) => {
            html! { <span class="telemetry-value"><Lamp {on} label={text} /></span> }
        }
        _ => {
            let is_long = text.chars().count() > MAX_INLINE_CHARS;
            let is_state = field.is_state() && field.warning.is_none();
            html! { <span class={classes!("telemetry-value", is_long.then_some("long"), is_state.then_some("state"))}>{ text }if field.is_raw() { <span class="telemetry-raw">{ " raw" }</span> }</span> }
        }
    }
}

fn range(channel: &Channel) -> Html {
    let range = channel
        .extremes
        .and_then(|span| extremes(&channel.latest, span));
    html! { if let Some(range) = range { <span class="telemetry-range">{ shown(&range) }</span> } }
}

impl Values<'_> {
    pub fn view(&self) -> Html {
        let channels = &self.satellite.channels;
        let formats = grouped(0..channels.len(), |place| &channels[place].format_name);
        html! {
            <div class="stack telemetry-values">
                for (name, places) in formats {
                    <section class="stack" aria-label={name.to_owned()}>
                        <h3>{ shown(name) }</h3>
                        <div class="telemetry-groups">
                            for (heading, places) in grouped(places.into_iter(), |place| channels[place].latest.group()) {
                                { self.group(heading, &places) }
                            }
                        </div>
                    </section>
                }
            </div>
        }
    }

    /// In large figures: the values beyond a limit, and the main values heard last.
    pub fn headline(&self) -> Html {
        let channels = &self.satellite.channels;
        let newest_first =
            self.satellite.ranked(&|Channel {
                                        latest: field,
                                        heard,
                                        is_main,
                                        ..
                                    }| {
                let is_headline = *is_main && field.display().chars().count() <= MAX_HEADLINE_CHARS;
                let alarm_rank = field
                    .alarm()
                    .map(|limit| i64::MIN + i64::from(limit.severity != Severity::Red));
                alarm_rank.or(is_headline.then(|| -self.satellite.recency(*heard)))
            });
        let mut places: Vec<usize> = Vec::new();
        for place in newest_first {
            let is_repeat = places
                .iter()
                .any(|other| channels[*other].latest.label() == channels[place].latest.label());
            if places.len() < MAX_HEADLINES && !is_repeat {
                // In the format's order, or values that take turns would change places with every beacon.
                places.insert(places.partition_point(|other| *other < place), place);
            }
        }
        let headlines = places.into_iter().map(|place| &channels[place]);
        html! {
            <div class="telemetry-headline">
                for channel in headlines {
                    { tile(&channel.latest, None, range(channel)) }
                }
            </div>
        }
    }

    fn age(&self, packet: usize) -> String {
        age(self.satellite.stamps[packet], packet, self.now_s)
    }

    fn group(&self, heading: &str, places: &[usize]) -> Html {
        let packets = places
            .iter()
            .map(|place| self.satellite.channels[*place].heard);
        let newest = packets
            .max_by_key(|packet| self.satellite.recency(*packet))
            .unwrap_or(0);
        let group_age = self.age(newest);
        html! {
            <div class="panel telemetry-group">
                <div class="spread">
                    <h4 class="label">{ if heading.is_empty() { "Values".into() } else { shown(heading) } }</h4>
                    <span class="small muted">{ &group_age }</span>
                </div>
                <ul>{ for places.iter().map(|place| self.row(*place, &group_age)) }</ul>
            </div>
        }
    }

    fn row(&self, place: usize, group_age: &str) -> Html {
        let Channel {
            latest: field,
            heard,
            numbers,
            format,
            ..
        } = &self.satellite.channels[place];
        let is_kaitai = self.library.get(format).is_some_and(Definition::is_kaitai);
        let has_scale = self
            .library
            .get(format)
            .is_some_and(|it| it.scale(field.name()).is_some());
        let age = self.age(*heard);
        let series = self
            .choice
            .channels
            .iter()
            .position(|plotted| *plotted == place);
        let content = html! {
            <>
                <span class="telemetry-name">
                    if !numbers.is_empty() { <Glyph icon={if series.is_some() { Icon::Check } else { Icon::Plot }} /> }
                    { shown(field.label()) }
                    if field.is_unconfirmed() { <span class="telemetry-age">{ " unconfirmed" }</span> }
                    if age != group_age { <span class="telemetry-age">{ " " }{ age }</span> }
                </span>
                { value(field) }
                { alarm(field) }
                if is_kaitai && !field.help().is_empty() { <span class="telemetry-doc">{ shown(field.help()) }</span> }
                if let Some(warning) = &field.warning {
                    <span class="telemetry-warning"><Glyph icon={Icon::Warning} />{ shown(warning) }</span>
                }
            </>
        };
        let title = Some(shown(field.help())).filter(|help| !help.is_empty());
        if numbers.is_empty() {
            return html! { <li><div class="telemetry-row" {title}>{ content }</div></li> };
        }
        let toggled = self.choice.toggled(self.satellite, place);
        html! {
            <li>
                <button type="button" class={classes!("telemetry-row", series.map(|index| format!("series-{}", index + 1)))}
                    aria-pressed={series.is_some().to_string()} {title} onclick={move |_| route::replace(&toggled)}>
                    { content }
                </button>
                if field.is_raw() || has_scale {
                    <ScaleForm key={key(format, field.name())} format={format.clone()} field={field.name().to_owned()} label={field.label().to_owned()} />
                }
            </li>
        }
    }
}
