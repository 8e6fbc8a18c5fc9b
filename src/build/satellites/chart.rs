//! The latest orbits as a strip: eclipse, charge, and each transmission.

use std::fmt::Write;

use beaconscope_station::sim::{Entry, Event, ORBIT_S, Sample, Setting};
use yew::prelude::*;

use super::listing::Listing;
use super::testbed::Action;
use super::{TestbedProps, on};
use crate::ui::use_width;
use crate::words;

const SHORTEST_SPAN_S: f64 = 60.0;
const LONGEST_SPAN_S: f64 = 2.0 * ORBIT_S;
const TIME_STEPS_S: [f64; 9] = [
    10.0, 30.0, 60.0, 120.0, 300.0, 600.0, 1200.0, 1800.0, 3600.0,
];
/// Lengths are in CSS pixels, and heights are from the top.
const LABEL_WIDTH: f64 = 84.0;
const MARGIN: f64 = 10.0;
const FULL_Y: f64 = 12.0;
const EMPTY_Y: f64 = 72.0;
const MARKS_Y: f64 = 80.0;
const MARKS_HEIGHT: f64 = 16.0;
const HEIGHT: f64 = 118.0;
const THINNEST_MARK: f64 = 1.5;

/// Where times lie across the strip.
#[derive(Clone, Copy)]
struct Axis {
    from_s: f64,
    span_s: f64,
    width: f64,
}

impl Axis {
    fn new(now_s: f64, width: f64) -> Self {
        let span_s = now_s.clamp(SHORTEST_SPAN_S, LONGEST_SPAN_S);
        Self {
            from_s: (now_s - span_s).max(0.0),
            span_s,
            width: (width - 2.0 * MARGIN).max(1.0),
        }
    }

    fn x(&self, at_s: f64) -> f64 {
        MARGIN + (at_s - self.from_s) / self.span_s * self.width
    }

    fn time_s(&self, x: f64) -> f64 {
        self.from_s + (x - MARGIN).max(0.0) / self.width * self.span_s
    }

    /// Round times whose labels have room.
    fn ticks(&self) -> impl Iterator<Item = f64> {
        let has_room = |step_s: &f64| step_s / self.span_s * self.width >= LABEL_WIDTH;
        let step_s = TIME_STEPS_S
            .into_iter()
            .find(has_room)
            .unwrap_or(LONGEST_SPAN_S);
        let times =
            ((self.from_s / step_s).ceil() as u32..).map(move |step| f64::from(step) * step_s);
        times.take_while(|&at_s| self.x(at_s) + LABEL_WIDTH * 0.6 <= self.width + 2.0 * MARGIN)
    }
}

fn y(charge_percent: f64) -> f64 {
    EMPTY_Y + (FULL_Y - EMPTY_Y) * charge_percent / 100.0
}

fn add_box(path: &mut String, left: f64, right: f64, top: f64, bottom: f64) {
    let _ = write!(path, "M{left:.1} {top}H{right:.1}V{bottom}H{left:.1}z");
}

fn sunlight(samples: &[Sample], now_s: f64, axis: &Axis) -> String {
    let mut path = String::new();
    let mut runs = samples.chunk_by(|a, b| a.sunlit == b.sunlit).peekable();
    while let Some(run) = runs.next() {
        let end_s = runs.peek().map_or(now_s, |next| next[0].at_s);
        if run[0].sunlit {
            add_box(
                &mut path,
                axis.x(run[0].at_s),
                axis.x(end_s),
                FULL_Y,
                EMPTY_Y,
            );
        }
    }
    path
}

fn charge(samples: &[Sample], now_s: f64, axis: &Axis) -> String {
    let mut path = String::new();
    for sample in samples {
        let pen = if path.is_empty() { 'M' } else { 'L' };
        let _ = write!(
            path,
            "{pen}{:.1} {:.1}",
            axis.x(sample.at_s),
            y(sample.charge_percent)
        );
    }
    if !path.is_empty() {
        let _ = write!(path, "H{:.1}", axis.x(now_s));
    }
    path
}

/// The bars of what was sent, and the arrowheads of what was received.
fn marks(entries: &[Entry], axis: &Axis) -> (String, String) {
    let (mut sent, mut received) = (String::new(), String::new());
    for entry in entries {
        let left = axis.x(entry.at_s);
        match &entry.event {
            Event::Sent(transmission) => {
                let right = axis
                    .x(entry.at_s + transmission.duration_s)
                    .max(left + THINNEST_MARK);
                add_box(&mut sent, left, right, MARKS_Y, MARKS_Y + MARKS_HEIGHT);
            }
            Event::Received(_) => {
                _ = write!(
                    received,
                    "M{left:.1} {}l5 9h-10z",
                    MARKS_Y + MARKS_HEIGHT - 7.0
                )
            }
            _ => {}
        }
    }
    (sent, received)
}

#[component]
pub(super) fn Chart(TestbedProps { testbed }: &TestbedProps) -> Html {
    let node = use_node_ref();
    let width = use_width(&node);
    let state = testbed.read();
    let (simulator, now_s) = (&state.simulator, state.simulator.now_s());
    let axis = Axis::new(now_s, width);
    let (samples, entries) = (simulator.history(), simulator.timeline());
    let samples = &samples[samples.partition_point(|sample| sample.at_s < axis.from_s)..];
    let (sent, received) = marks(
        &entries[entries.partition_point(|entry| entry.at_s < axis.from_s)..],
        &axis,
    );
    let has_battery = simulator
        .settings()
        .iter()
        .any(|setting| matches!(setting, Setting::Charge(_)));
    let listing = state.listing;
    let onclick = on(testbed, move |event: MouseEvent| {
        let until_s = Some(axis.time_s(event.offset_x().into())).filter(|&at_s| at_s < now_s);
        Action::List(Listing { until_s, ..listing })
    });
    let mut frame = String::new();
    add_box(&mut frame, MARGIN, MARGIN + axis.width, FULL_Y, EMPTY_Y);
    html! {
        <figure class="satellites-chart screen" ref={node}>
            <svg height={HEIGHT.to_string()} role="img" {onclick}
                aria-label="Sunlight, charge and transmissions over time. The timeline lists the same.">
                <path class="satellites-sunlight" d={sunlight(samples, now_s, &axis)} />
                <path class="satellites-rule" d={frame} />
                for at_s in axis.ticks() {
                    <path class="satellites-rule" d={format!("M{:.1} {FULL_Y}V{}", axis.x(at_s), HEIGHT - 4.0)} />
                    <text x={format!("{:.1}", axis.x(at_s) + 4.0)} y={(HEIGHT - 6.0).to_string()}>
                        { words::duration(at_s) }
                    </text>
                }
                if has_battery { <path class="satellites-charge" d={charge(samples, now_s, &axis)} /> }
                <path class="satellites-sent" d={sent} />
                <path class="satellites-received" d={received.clone()} />
                if let Some(until_s) = listing.until_s {
                    <path class="satellites-cursor" d={format!("M{:.1} 4V{}", axis.x(until_s), MARKS_Y + MARKS_HEIGHT + 4.0)} />
                }
            </svg>
            <figcaption class="row" aria-hidden="true">
                <span class="satellites-sunlight">{ "Sunlight" }</span>
                if has_battery { <span class="satellites-charge">{ "Charge, 0 to 100%" }</span> }
                <span class="satellites-sent">{ "On air" }</span>
                if !received.is_empty() { <span class="satellites-received">{ "Your frames" }</span> }
                <em>{ "Pick a moment to see it in the timeline" }</em>
            </figcaption>
        </figure>
    }
}
