//! A pass of an imaginary satellite on a real orbit, and the Doppler shift of its signal.

use std::f64::consts::TAU;

use beaconscope_station::Timestamp;
use beaconscope_telemetry::sky::{Elements, Look, Orbit, Place};

use super::{Lab, RATE_HZ, Shown, choice, signed, slider};
use crate::Received;
use crate::figure::{Axes, Figure};

pub const TIME: usize = 0;
pub const TUNING: usize = 1;
pub const BAND: usize = 2;
pub const MISS: usize = 3;
const FREQUENCIES_HZ: [f64; 2] = [145.9e6, 437.5e6];
const HEIGHT_KM: f64 = 500.0;
/// The lab's clock runs this long, in these steps, and the satellite is nearest half way.
const DURATION_S: f64 = 720.0;
const STEP_S: f64 = 5.0;
/// A sideband receiver plays the frequency that it is tuned to as this tone, and passes so much on either side.
const TONE_HZ: f64 = 1500.0;
const HALF_PASSBAND_HZ: f64 = 1200.0;

pub static LAB: Lab = Lab {
    knobs: &[
        slider("Time", [0.0, DURATION_S, STEP_S], "s"),
        slider("Tune the radio", [-12.0, 12.0, 0.25], "kHz"),
        choice("Frequency", &["145.9 MHz", "437.5 MHz"]),
        slider(
            "The satellite passes to your east by",
            [100.0, 2300.0, 100.0],
            "km",
        ),
    ],
    run,
};

/// Where the satellite is at each step of the clock.
fn looks(settings: &[f64]) -> Vec<Look> {
    let home = Place::new(0.0, 0.0).expect("that is on Earth");
    let [start, middle] = [0.0, DURATION_S / 2.0]
        .map(|s| Timestamp::from_second(1_767_225_600 + s as i64).unwrap_or_default());
    let elements = Elements::invented(
        "KITE-1",
        99_999,
        &home.toward(90.0, settings[MISS]),
        middle,
        HEIGHT_KM,
    );
    let orbit = Orbit::new(&elements).expect("the orbit is above the ground");
    orbit
        .looks(&home, start, STEP_S)
        .take((DURATION_S / STEP_S) as usize + 1)
        .collect()
}

fn now(settings: &[f64]) -> usize {
    (settings[TIME] / STEP_S) as usize
}

/// How fast the satellite is moving away.
pub fn range_rate_km_s(settings: &[f64]) -> f64 {
    looks(settings)[now(settings)].range_rate_km_s
}

pub fn minutes_up(settings: &[f64]) -> f64 {
    looks(settings)
        .iter()
        .filter(|look| look.elevation_deg > 0.0)
        .count() as f64
        * STEP_S
        / 60.0
}

fn run(settings: &[f64]) -> Shown {
    let (looks, frequency_hz) = (looks(settings), FREQUENCIES_HZ[settings[BAND] as usize]);
    let look = &looks[now(settings)];
    let (shift_hz, is_up) = (look.doppler_hz(frequency_hz), look.elevation_deg > 0.0);
    let error_hz = shift_hz - 1000.0 * settings[TUNING];
    let is_heard = is_up && error_hz.abs() <= HALF_PASSBAND_HZ;
    let (headline, detail) = match (is_up, is_heard) {
        (false, _) => ("Silence", "The satellite is below the horizon.".into()),
        (_, true) => (
            "You hear the satellite",
            format!("Its carrier is a tone of {:.0} Hz.", TONE_HZ + error_hz),
        ),
        _ => (
            "Silence",
            "The signal is outside the shaded band that the radio is tuned to.".into(),
        ),
    };
    let tone = |at: u32| {
        (0.3 * (TAU * (TONE_HZ + error_hz) * f64::from(at) / f64::from(RATE_HZ)).sin()) as f32
    };
    let direction = if look.range_rate_km_s < 0.0 {
        "nearer"
    } else {
        "further"
    };
    Shown {
        figure: draw(&looks, frequency_hz, settings),
        facts: vec![
            (
                "Elevation",
                format!("{:.0}°", look.elevation_deg).replace('-', "−"),
            ),
            (
                "Distance",
                format!(
                    "{:.0} km, and {:.1} km {direction} each second",
                    look.range_km,
                    look.range_rate_km_s.abs()
                ),
            ),
            (
                "Doppler shift",
                format!("{} kHz", signed(shift_hz / 1000.0, 1)),
            ),
            (
                "Above the horizon for",
                format!("{:.1} minutes", minutes_up(settings)),
            ),
        ],
        outcome: Some(Received {
            is_intact: is_heard,
            headline: headline.into(),
            detail,
        }),
        sound: if is_heard {
            (0..RATE_HZ).map(tone).collect()
        } else {
            Vec::new()
        },
        picture: None,
    }
}

fn draw(looks: &[Look], frequency_hz: f64, settings: &[f64]) -> String {
    let mut figure = Figure::new(
        190.0,
        "The path across the sky, and the Doppler shift over time",
    );
    let (centre, radius) = ((66.0, 92.0), 62.0);
    let in_sky = |look: &Look| {
        let ((sin, cos), reach) = (
            look.azimuth_deg.to_radians().sin_cos(),
            radius * (1.0 - look.elevation_deg / 90.0),
        );
        (centre.0 + reach * sin, centre.1 - reach * cos)
    };
    for share in [1.0, 2.0 / 3.0, 1.0 / 3.0] {
        figure.circle("grid", centre, radius * share);
    }
    figure.text("middle", (centre.0, centre.1 - radius - 9.0), "north");
    figure.text("middle", (centre.0, 182.0), "your sky");

    let axes = Axes {
        left: 190.0,
        top: 8.0,
        width: 206.0,
        height: 160.0,
        x: (0.0, DURATION_S),
        y: (-13.0, 13.0),
    };
    let edge = |side: f64| axes.at(0.0, settings[TUNING] + side * HALF_PASSBAND_HZ / 1000.0);
    figure.rect("band", edge(1.0), (axes.width, edge(-1.0).1 - edge(1.0).1));
    figure.rule(&axes, &[-10.0, -5.0, 0.0, 5.0, 10.0], " kHz");
    figure.text(
        "middle",
        (axes.left + axes.width / 2.0, 182.0),
        "shift, over 12 minutes",
    );
    let on_curve = |(step, look): (usize, &Look)| {
        axes.at(step as f64 * STEP_S, look.doppler_hz(frequency_hz) / 1000.0)
    };
    let up = || {
        looks
            .iter()
            .enumerate()
            .filter(|(_, look)| look.elevation_deg > 0.0)
    };
    figure.line("trace", up().map(|(_, look)| in_sky(look)));
    figure.line("trace", up().map(on_curve));
    figure.line(
        "mark",
        [
            axes.at(settings[TIME], -13.0),
            axes.at(settings[TIME], 13.0),
        ],
    );
    for (step, look) in up().filter(|(step, _)| *step == now(settings)) {
        figure.circle("dot", in_sky(look), 5.0);
        figure.circle("dot", on_curve((step, look)), 5.0);
    }
    figure.finish()
}
