//! How SSTV sends one row of a picture, and how the rows add up.

use std::f64::consts::TAU;

use beaconscope_modem::sstv::{self, Mode, Picture, Transmitter};
use beaconscope_modem::{Channel, Event, Receiver, Settings};

use super::{Lab, RATE_HZ, Shown, slider};
use crate::figure::{Axes, Figure};

pub const SECONDS: usize = 0;
pub const NOISE: usize = 1;
/// Martin 1's header, and one of its rows: a sync pulse, and then green, blue and red.
const HEADER_S: f64 = 0.91;
const ROW_S: f64 = 0.446_446;
/// The pitch is measured over this many samples.
const WINDOW: usize = 12;
/// The noise knob counts down from this signal-to-noise ratio.
const CLEAN_DB: f64 = 40.0;

pub static ROW: Lab = Lab {
    knobs: &[
        slider("Red", [0.0, 100.0, 10.0], "%"),
        slider("Green", [0.0, 100.0, 10.0], "%"),
        slider("Blue", [0.0, 100.0, 10.0], "%"),
    ],
    run: row,
};

pub static PICTURE: Lab = Lab {
    knobs: &[
        slider("Listen for", [2.0, 38.0, 1.0], "s"),
        slider("Noise", [0.0, 36.0, 4.0], "dB"),
    ],
    run: picture,
};

fn sound(picture: &Picture, mode: Mode, seconds: f64) -> Vec<f32> {
    let samples = Transmitter::new(picture, mode, RATE_HZ)
        .into_iter()
        .flatten();
    samples
        .take((seconds * f64::from(RATE_HZ)) as usize)
        .collect()
}

/// In a steady tone, a sample's neighbours add up to itself times twice the cosine of the phase step.
fn pitch_hz(window: &[f32]) -> f64 {
    let sums = |(cross, power), three: &[f32]| {
        (
            cross + three[1] * (three[0] + three[2]),
            power + 2.0 * three[1] * three[1],
        )
    };
    let (cross, power): (f32, f32) = window.windows(3).fold((0.0, 0.0), sums);
    f64::from(cross / power).clamp(-1.0, 1.0).acos() * f64::from(RATE_HZ) / TAU
}

fn row(settings: &[f64]) -> Shown {
    let (mode, pixel) = (
        Mode::MARTIN_1,
        Vec::from_iter(
            settings
                .iter()
                .map(|percent| (percent * 2.55).round() as u8),
        ),
    );
    let flat = |height| {
        Picture::new(mode.width(), height, pixel.repeat(mode.width() * height))
            .expect("the pixels fill it")
    };
    let sound = sound(&flat(mode.height()), mode, HEADER_S + 6.0 * ROW_S)
        .split_off((HEADER_S * f64::from(RATE_HZ)) as usize);
    let pitches: Vec<_> = sound[..(ROW_S * f64::from(RATE_HZ)) as usize]
        .chunks_exact(WINDOW)
        .map(pitch_hz)
        .collect();
    let mut figure = Figure::new(170.0, "The pitch of the sound during one row");
    let axes = Axes {
        left: 62.0,
        top: 8.0,
        width: 334.0,
        height: 138.0,
        x: (0.0, pitches.len() as f64),
        y: (1100.0, 2400.0),
    };
    figure.rule(&axes, &[1200.0, 1500.0, 1900.0, 2300.0], " Hz");
    figure.line(
        "trace",
        pitches
            .iter()
            .enumerate()
            .map(|(at, hz)| axes.at(at as f64, *hz)),
    );
    figure.text(
        "middle",
        (axes.left + axes.width / 2.0, 160.0),
        "one row: 0.45 seconds",
    );
    let thirds = ["First third", "Second third", "Last third"]
        .into_iter()
        .zip([1, 3, 5]);
    Shown {
        figure: figure.finish(),
        picture: Some(flat(24)),
        facts: thirds
            .map(|(name, sixth)| {
                (
                    name,
                    format!("{:.0} Hz", pitches[pitches.len() * sixth / 6]),
                )
            })
            .collect(),
        outcome: None,
        sound,
    }
}

fn picture(settings: &[f64]) -> Shown {
    let mode: Mode = "robot36".parse().expect("that mode exists");
    let mut channel = Channel::default();
    channel.snr_db = Some((CLEAN_DB - settings[NOISE]) as f32);
    let sound = channel.apply(
        &sound(&Picture::test_card("KITE-1"), mode, settings[SECONDS]),
        RATE_HZ,
    );
    let receiver = Receiver::new(
        RATE_HZ,
        &Settings::new(&[beaconscope_modem::Mode::Sstv], false),
    );
    let events = receiver
        .into_iter()
        .flat_map(|mut receiver| [receiver.push(&sound), receiver.finish()]);
    let reception = events.flatten().find_map(|event| match event {
        Event::Sstv(sstv::Event::Finished(reception)) => Some(reception),
        _ => None,
    });
    let rows = reception.as_ref().map_or(0, |reception| reception.rows);
    let black = || {
        Picture::new(
            mode.width(),
            mode.height(),
            vec![0; 3 * mode.width() * mode.height()],
        )
        .ok()
    };
    Shown {
        picture: reception.map(|reception| reception.picture).or_else(black),
        facts: vec![("Rows drawn", format!("{rows} of {}", mode.height()))],
        sound,
        ..Shown::default()
    }
}
