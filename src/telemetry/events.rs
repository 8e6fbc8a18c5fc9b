//! What happened to a satellite: limits crossed, restarts and silences.

use std::collections::BTreeMap;

use beaconscope_telemetry::{Definition, Library, Limit, Severity};
use yew::prelude::*;

use super::axis::Clock;
use super::chart::{Series, clock_of};
use super::history::{Channel, Satellite};
use super::shown;
use super::tile::alarm_class;
use crate::ui::{Glyph, Icon, Notice, Panel, Tone};
use crate::words;

/// A silence this many periods long has lost a beacon, however the times are rounded.
const SILENCE_IN_PERIODS: f64 = 1.5;
/// With no stated period, one is taken from at least this many intervals that agree.
const LEAST_INTERVALS: usize = 4;
/// Packets closer than this are one burst.
const BURST_S: f64 = 1.5;
const MAX_LISTED: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Crossed(Severity),
    Recovered,
    Restart,
    Silence,
}

struct Event {
    /// Its place on the clock.
    x: f64,
    kind: Kind,
    text: String,
}

pub struct Events {
    clock: Clock,
    /// The newest `MAX_LISTED`, newest first.
    listed: Vec<Event>,
    total: usize,
    period_s: Option<f64>,
}

impl Events {
    pub fn new(satellite: &Satellite, library: &Library) -> Self {
        let clock = clock_of(&satellite.stamps);
        let intervals = intervals(satellite, clock);
        let stated = satellite
            .channels
            .iter()
            .filter_map(|channel| library.get(&channel.format).and_then(Definition::period_s));
        let period_s = stated.reduce(f64::max).or_else(|| usual(&intervals));
        let mut events = Vec::new();
        for (end, length_s) in intervals {
            if let Some(period_s) = period_s.filter(|period_s| is_silence(length_s, *period_s)) {
                let (length, period) = (spell(length_s), spell(period_s));
                events.push(Event {
                    x: end,
                    kind: Kind::Silence,
                    text: format!("Heard again after {length}. A beacon is due every {period}."),
                });
            }
        }
        // A restart that several fields show is one event.
        let mut restarts = BTreeMap::new();
        let is_watched = |Channel { latest, .. }: &&Channel| {
            !latest.limits().is_empty() || latest.restart_sign().is_some()
        };
        for channel in satellite.channels.iter().filter(is_watched) {
            let series = Series::new(channel, &satellite.stamps, clock);
            add_crossings(&series, &mut events);
            add_restarts(&series, &mut restarts);
        }
        events.extend(restarts.into_values());
        events.sort_by(|a, b| a.x.total_cmp(&b.x));
        Self {
            clock,
            total: events.len(),
            listed: events.into_iter().rev().take(MAX_LISTED).collect(),
            period_s,
        }
    }

    /// A notice, if a beacon that is being listened to has been silent for `silent_s` and is overdue.
    pub fn overdue(&self, silent_s: f64) -> Html {
        let period_s = self
            .period_s
            .filter(|period_s| is_silence(silent_s, *period_s));
        html! {
            if let Some(period_s) = period_s {
                <Notice tone={Tone::Warn} title="The beacon is overdue">{ format!("It is due every {}.", spell(period_s)) }</Notice>
            }
        }
    }

    pub fn view(&self) -> Html {
        if self.listed.is_empty() {
            return Html::default();
        }
        let entry = |event: &Event| {
            let (icon, title, class) = match event.kind {
                Kind::Crossed(Severity::Red) => (Icon::Warning, "Red", alarm_class(Severity::Red)),
                Kind::Crossed(yellow) => (Icon::Warning, "Yellow", alarm_class(yellow)),
                Kind::Recovered => (Icon::Check, "Normal", "alarm-over"),
                Kind::Restart => (Icon::Undo, "Restart", ""),
                Kind::Silence => (Icon::Pause, "Silence", ""),
            };
            html! {
                <li>
                    <strong class={classes!("alarm", class)}><Glyph {icon} />{ title }</strong>
                    <span class="small muted">{ self.clock.moment(event.x) }</span>
                    <span>{ shown(&event.text) }</span>
                </li>
            }
        };
        html! {
            <Panel title="Events">
                <ol class="telemetry-events" tabindex="0" aria-label="Events, newest first">{ for self.listed.iter().map(entry) }</ol>
                if self.total > MAX_LISTED {
                    <p class="small muted">{ format!("These are the newest {MAX_LISTED} of {}.", words::grouped(self.total)) }</p>
                }
            </Panel>
        }
    }
}

fn is_silence(length_s: f64, period_s: f64) -> bool {
    length_s > period_s * SILENCE_IN_PERIODS && length_s > BURST_S
}

fn spell(seconds: f64) -> String {
    match seconds {
        ..10.0 => format!("{} s", (seconds * 10.0).round() / 10.0),
        ..120.0 => format!("{seconds:.0} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.0} h", seconds / 3600.0),
    }
}

/// The end and the length of each wait for a packet. Nobody was listening between two passes.
fn intervals(satellite: &Satellite, clock: Clock) -> Vec<(f64, f64)> {
    let stamps = satellite.stamps.iter().filter(|_| clock != Clock::Count);
    let mut times: Vec<_> = stamps
        .filter_map(|stamp| Some((stamp.pass, stamp.on(clock, 0)?)))
        .collect();
    times.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let pairs = times.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    pairs
        .map(|pair| (pair[1].1, pair[1].1 - pair[0].1))
        .collect()
}

/// The median interval, if most are within a tenth of it or a second.
fn usual(intervals: &[(f64, f64)]) -> Option<f64> {
    let lengths = intervals.iter().map(|(_, length_s)| *length_s);
    let mut lengths: Vec<_> = lengths.filter(|length_s| *length_s > BURST_S).collect();
    lengths.sort_unstable_by(f64::total_cmp);
    let median = *lengths.get(lengths.len().saturating_sub(1) / 2)?;
    let agrees = |length_s: &&f64| (**length_s - median).abs() <= (median / 10.0).max(1.0);
    let agreeing = lengths.iter().filter(agrees).count();
    (agreeing >= LEAST_INTERVALS && agreeing * 2 > lengths.len()).then_some(median)
}

fn add_crossings(series: &Series, events: &mut Vec<Event>) {
    let (field, mut state) = (&series.field, None);
    for point in &series.points {
        let crossed = Limit::crossed(field.limits(), point.y);
        if std::mem::replace(&mut state, crossed) != crossed {
            let (kind, place) = match crossed {
                Some(limit) => (Kind::Crossed(limit.severity), limit.breach(field.unit())),
                None => (Kind::Recovered, "within its limits again".into()),
            };
            let text = format!("{}: {} is {place}.", field.label(), series.display(point.y));
            events.push(Event {
                x: point.x,
                kind,
                text,
            });
        }
    }
}

fn add_restarts(series: &Series, restarts: &mut BTreeMap<u32, Event>) -> Option<()> {
    let sign = series.field.restart_sign()?;
    for pair in series.points.windows(2) {
        if sign.shows_restart(pair[0].y, pair[1].y) {
            let [before, after] = [pair[0].y, pair[1].y].map(|y| series.display(y));
            let event = restarts.entry(pair[1].packet).or_insert(Event {
                x: pair[1].x,
                kind: Kind::Restart,
                text: String::new(),
            });
            let space = if event.text.is_empty() { "" } else { " " };
            event.text += &format!(
                "{space}{} went from {before} to {after}.",
                series.field.label()
            );
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::super::history::History;
    use super::super::history::tests::hear;
    use super::*;

    /// The events of these lines, oldest first.
    fn events(lines: &[(i64, &str)]) -> Vec<(f64, Kind)> {
        let mut history = History::default();
        hear(&mut history, lines);
        let events = Events::new(&history.satellites[0], &Library::new());
        events
            .listed
            .iter()
            .rev()
            .map(|event| (event.x, event.kind))
            .collect()
    }

    #[test]
    fn events_follow_the_clock_whatever_the_order_of_the_log() {
        let beacons = [
            (0, "SOC=30%,UP=500s,RC=3"),
            (60, "SOC=25%,UP=560s,RC=3"),
            (120, "SOC=24%"),
            (180, "SOC=23%"),
            (240, "SOC=19%"),
            (360, "SOC=40%,UP=20s,RC=4"),
        ];
        let lines =
            beacons.map(|(second, keys)| (second, format!("KK6XXX>CQ:KK6XXX  00010000{keys}|")));
        let newest_first: Vec<_> = lines
            .iter()
            .rev()
            .map(|(second, line)| (*second, &**line))
            .collect();
        assert_eq!(
            events(&newest_first),
            [
                (120.0, Kind::Crossed(Severity::Yellow)),
                (240.0, Kind::Crossed(Severity::Red)),
                (360.0, Kind::Silence),
                (360.0, Kind::Recovered),
                (360.0, Kind::Restart),
            ]
        );
    }

    #[test]
    fn a_period_that_is_not_stated_is_taken_only_from_a_regular_beacon() {
        let at = |seconds: &[i64]| {
            let lines: Vec<_> = seconds
                .iter()
                .map(|second| (*second, "N0CALL>APRS:T#001,100"))
                .collect();
            events(&lines)
        };
        assert_eq!(
            at(&[0, 0, 10, 10, 21, 30, 40, 60, 70]),
            [(60.0, Kind::Silence)]
        );
        assert_eq!(at(&[0, 7, 40, 55, 300, 303, 420]), []);
    }
}
