//! A link budget, whose signal-to-noise ratio sets the noise that a real packet is sent through.

use std::f64::consts::PI;

use beaconscope_modem::packet::Transmitter;
use beaconscope_modem::{Channel, Event, Link, Receiver, SNR_BANDWIDTH_HZ, Settings};

use super::{Lab, RATE_HZ, Shown, choice, signed, slider};
use crate::figure::{Axes, Figure};
use crate::{Received, examples};

pub const DISTANCE: usize = 0;
pub const ANTENNA: usize = 1;
pub const CODE: usize = 2;
const POWER_DBM: f64 = 20.0;
const WAVELENGTH_M: f64 = 299_792_458.0 / 437.5e6;
/// A tumbling antenna, its polarisation and the cable.
const OTHER_LOSS_DB: f64 = 5.0;
const GAINS_DBI: [f64; 3] = [-5.0, 0.0, 12.0];
/// The noise of a receiver and the town around it, and Boltzmann's constant.
const NOISE_K: f64 = 1000.0;
const BOLTZMANN_J_K: f64 = 1.380_649e-23;
const LINKS: [&str; 2] = ["bpsk1200", "bpsk1200/ao40"];

pub static LAB: Lab = Lab {
    knobs: &[
        slider("Distance", [400.0, 2400.0, 100.0], "km"),
        choice("Your antenna", &["Rubber duck", "Whip", "Yagi"]),
        choice(
            "The satellite sends",
            &["Plain packets", "Error-correcting codes"],
        ),
    ],
    run,
};

fn run(settings: &[f64]) -> Shown {
    // Free-space path loss (H. T. Friis, "A Note on a Simple Transmission Formula", 1946).
    let path_db = 20.0 * (4.0 * PI * settings[DISTANCE] * 1000.0 / WAVELENGTH_M).log10();
    let gain_db = GAINS_DBI[settings[ANTENNA] as usize];
    let signal_dbm = POWER_DBM - path_db - OTHER_LOSS_DB + gain_db;
    let noise_dbm = 10.0 * (BOLTZMANN_J_K * NOISE_K * f64::from(SNR_BANDWIDTH_HZ) * 1000.0).log10();
    let snr_db = signal_dbm - noise_dbm;
    let link = LINKS[settings[CODE] as usize]
        .parse()
        .expect("the lab's links exist");
    let (sound, is_intact) = send(link, snr_db as f32).unwrap_or_default();
    let row = |name, value, unit| (name, format!("{} {unit}", signed(value, 1)));
    Shown {
        figure: draw(signal_dbm, noise_dbm),
        facts: vec![
            row("Transmitter, 100 mW", POWER_DBM, "dBm"),
            row("Spreading out over the distance", -path_db, "dB"),
            row("Tumbling and cables", -OTHER_LOSS_DB, "dB"),
            row("Your antenna", gain_db, "dB"),
            row("Signal at your radio", signal_dbm, "dBm"),
            row("Noise at your radio", noise_dbm, "dBm"),
            row("Signal over noise", snr_db, "dB"),
        ],
        outcome: Some(Received {
            is_intact,
            headline: if is_intact {
                "Packet received"
            } else {
                "Packet lost in the noise"
            }
            .into(),
            detail: format!(
                "It took {:.1} s to send.",
                sound.len() as f32 / RATE_HZ as f32
            ),
        }),
        sound,
        picture: None,
    }
}

/// The noisy sound, and whether the receiver gets the packet out of it.
fn send(link: Link, snr_db: f32) -> Option<(Vec<f32>, bool)> {
    let (kite, transmitter) = (examples::kite(), Transmitter::for_link(link, RATE_HZ).ok()?);
    let mut channel = Channel::default();
    channel.snr_db = Some(snr_db);
    let sound = channel.apply(&transmitter.modulate(kite.frame()), RATE_HZ);
    let mut receiver = Receiver::new(RATE_HZ, &Settings::for_links(&[link], true)).ok()?;
    let is_it = |event: &Event| matches!(event, Event::Frame(heard) if heard.bytes.starts_with(kite.frame()));
    let is_intact = [receiver.push(&sound), receiver.finish()]
        .iter()
        .flatten()
        .any(is_it);
    Some((sound, is_intact))
}

fn draw(signal_dbm: f64, noise_dbm: f64) -> String {
    let mut figure = Figure::new(130.0, "The signal as a bar beside the level of the noise");
    let axes = Axes {
        left: 72.0,
        top: 8.0,
        width: 324.0,
        height: 116.0,
        x: (0.0, 1.0),
        y: (-150.0, -108.0),
    };
    let (floor, noise, signal) = (
        axes.at(0.0, -150.0).1,
        axes.at(0.0, noise_dbm),
        axes.at(0.42, signal_dbm),
    );
    figure.rect("band", noise, (axes.width, floor - noise.1));
    figure.rule(&axes, &[-150.0, -130.0, -110.0], " dBm");
    figure.rect("dot", signal, (50.0, floor - signal.1));
    figure.line("mark", [noise, (noise.0 + axes.width, noise.1)]);
    figure.text("start", (noise.0 + 6.0, floor - 8.0), "noise");
    figure.text("start", (signal.0 + 56.0, floor - 8.0), "signal");
    figure.finish()
}
