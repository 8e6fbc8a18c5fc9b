//! The sky from above, with north at the top and the zenith in the middle.

use std::fmt::Write;

use beaconscope_station::Timestamp;
use beaconscope_telemetry::sky::{Look, Orbit, Pass, Place, compass_point};
use yew::prelude::*;

use super::clock;
use crate::ui::Readout;

const TRACK_STEPS: u32 = 96;
/// The horizon's radius. `sky.css` sizes strokes and letters to suit.
const RADIUS: f64 = 100.0;

fn polar(azimuth_deg: f64, radius: f64) -> (f64, f64) {
    let (sin, cos) = azimuth_deg.to_radians().sin_cos();
    (radius * sin, -radius * cos)
}

fn point(azimuth_deg: f64, elevation_deg: f64) -> (f64, f64) {
    polar(azimuth_deg, RADIUS * (1.0 - elevation_deg.max(0.0) / 90.0))
}

/// A path through these points. With `pen` as `M` it only visits them.
fn path(points: impl IntoIterator<Item = (f64, f64)>, pen: &str) -> String {
    let mut path = String::new();
    for (x, y) in points {
        let _ = write!(
            path,
            "{}{x:.1} {y:.1}",
            if path.is_empty() { "M" } else { pen }
        );
    }
    path
}

fn of(look: &Look) -> (f64, f64) {
    point(look.azimuth_deg, look.elevation_deg)
}

/// A pass in a few strokes, for a row of a list.
pub fn thumbnail(pass: &Pass) -> Html {
    let (rise, set) = (
        point(pass.rise_azimuth_deg, 0.0),
        point(pass.set_azimuth_deg, 0.0),
    );
    let peak = point(pass.peak_azimuth_deg, pass.peak_elevation_deg);
    // The control point that takes a quadratic curve through the peak.
    let bend = |peak: f64, rise: f64, set: f64| 2.0 * peak - (rise + set) / 2.0;
    let (x, y) = (bend(peak.0, rise.0, set.0), bend(peak.1, rise.1, set.1));
    let curve = match pass.rises && pass.sets {
        true => format!(
            "{}Q{x:.0} {y:.0} {:.0} {:.0}",
            path([rise], ""),
            set.0,
            set.1
        ),
        false => path([peak], "") + "h0",
    };
    html! {
        <svg class="sky-thumbnail" viewBox="-112 -112 224 224" aria-hidden="true">
            <circle r="100" /><path d={curve} />
        </svg>
    }
}

/// "NNW to SE".
pub fn direction(pass: &Pass) -> String {
    match pass.rises && pass.sets {
        true => format!(
            "{} to {}",
            compass_point(pass.rise_azimuth_deg),
            compass_point(pass.set_azimuth_deg)
        ),
        false => compass_point(pass.peak_azimuth_deg).into(),
    }
}

/// A pass, with a dot for each packet heard, and the satellite if it is up.
pub fn plot(
    orbit: &Orbit,
    place: &Place,
    pass: &Pass,
    packets: &[Look],
    now: Option<&Look>,
) -> Html {
    let step_s = pass.duration_s() / f64::from(TRACK_STEPS);
    let looks = orbit
        .looks(place, pass.rise, step_s)
        .take(TRACK_STEPS as usize + 1);
    let track: Vec<_> = looks.map(|look| of(&look)).collect();
    let arrow = track
        .last_chunk()
        .filter(|_| pass.sets)
        .map(|[(from_x, from_y), (x, y)]| {
            format!(
                "translate({x:.1} {y:.1}) rotate({:.0})",
                (y - from_y).atan2(x - from_x).to_degrees()
            )
        });
    let ticks = (0..36).map(|tick| {
        let (azimuth, length) = (
            10.0 * f64::from(tick),
            if tick % 3 == 0 { 5.0 } else { 2.5 },
        );
        path(
            [polar(azimuth, RADIUS), polar(azimuth, RADIUS + length)],
            "L",
        )
    });
    // Each label stands inside the horizon, beside its end of the track.
    let label = |azimuth_deg: f64, time: Timestamp| {
        let (x, y) = polar(azimuth_deg, RADIUS - 11.0);
        // Near east or west only the inner side has room. Elsewhere it keeps clear of the track.
        let is_left = match x.abs() > 55.0 {
            true => x > 0.0,
            false => track
                .get(track.len() / 2)
                .is_some_and(|middle| middle.0 > x),
        };
        html! {
            <text class="sky-plot-time" x={format!("{:.0}", x + if is_left { -6.0 } else { 6.0 })} y={format!("{y:.0}")}
                text-anchor={if is_left { "end" } else { "start" }}>{ clock::minute(time) }</text>
        }
    };
    let mut name = format!(
        "Sky plot: {}, {:.0}° high",
        direction(pass),
        pass.peak_elevation_deg
    );
    if !packets.is_empty() {
        name += ", with a dot for each packet";
    }
    html! {
        <svg class="sky-plot" viewBox="-122 -122 244 244" role="img" aria-label={name}>
            <circle class="sky-plot-dome" r="100" />
            <path class="sky-plot-grid" d="M-100 0H100M0 -100V100M0 -66.7a66.7 66.7 0 1 0 .01 0M0 -33.3a33.3 33.3 0 1 0 .01 0" />
            <path class="sky-plot-ticks" d={ticks.collect::<String>()} />
            for (name, x, y) in [("N", "0", "-113"), ("E", "113", "0"), ("S", "0", "114"), ("W", "-114", "0")] {
                <text class="sky-plot-point" {x} {y}>{ name }</text>
            }
            for (name, x) in [("30°", "-64"), ("60°", "-31")] { <text class="sky-plot-ring" {x} y="-5">{ name }</text> }
            <path class="sky-plot-track" d={path(track.iter().copied(), "L")} />
            if let Some(transform) = arrow { <path class="sky-plot-arrow" d="M1 0L-7 -3.5V3.5z" {transform} /> }
            if !packets.is_empty() { <path class="sky-plot-packets" d={path(packets.iter().map(of), "h0M") + "h0"} /> }
            if pass.rises { { label(pass.rise_azimuth_deg, pass.rise) } }
            if pass.sets { { label(pass.set_azimuth_deg, pass.set) } }
            if let Some((x, y)) = now.filter(|look| look.elevation_deg > 0.0).map(of) {
                <g class="sky-plot-satellite" transform={format!("translate({x:.1} {y:.1})")}><circle r="8" /><circle r="3" /></g>
            }
        </svg>
    }
}

/// Where to point and what to dial.
pub fn readouts(look: &Look, frequency_hz: Option<f64>, when: &str) -> Html {
    html! {
        <div class="sky-readouts">
            if let Some(frequency_hz) = frequency_hz {
                <div class="sky-dial">
                    <Readout label={format!("Dial {when}")} unit="MHz"
                        value={format!("{:.4}", (frequency_hz + look.doppler_hz(frequency_hz)) / 1e6)} />
                    <Readout label="Doppler" unit="kHz" value={format!("{:+.1}", look.doppler_hz(frequency_hz) / 1e3).replace('-', "−")} />
                </div>
            }
            <Readout label="Azimuth" value={format!("{:.0}°", look.azimuth_deg)} unit={compass_point(look.azimuth_deg)} />
            <Readout label="Elevation" value={format!("{:.0}°", look.elevation_deg.round() + 0.0)} />
            <Readout label="Range" value={crate::words::grouped(look.range_km as usize)} unit="km" />
        </div>
    }
}
