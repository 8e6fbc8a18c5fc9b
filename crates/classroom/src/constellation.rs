//! A BPSK packet's symbols as points of phase and amplitude, after noise and mistuning.

use std::f64::consts::TAU;

use beaconscope_modem::packet::Transmitter;
use beaconscope_modem::{Channel, Link, Modulation, SNR_BANDWIDTH_HZ};

use crate::Packet;
use crate::figure::{Axes, Figure, WIDTH};

/// The picture is the same at any baud, so every packet is sent at this one.
const BAUD: u32 = 1200;
const SAMPLES_PER_SYMBOL: usize = 10;
const RATE_HZ: u32 = BAUD * SAMPLES_PER_SYMBOL as u32;
/// Symbols on either side of its own that a pulse reaches.
const REACH: usize = 5;
const MOST_SYMBOLS: usize = 400;

/// What a receiver with a matched filter, and no way to follow the carrier, measures.
#[derive(Clone, Debug, PartialEq)]
pub struct Constellation {
    /// For each symbol, what was sent, and its in-phase and quadrature parts. Those of a clean one are ±1 and 0.
    pub points: Vec<(bool, f64, f64)>,
}

impl Constellation {
    /// `snr_db` is a symbol's energy over the noise's density. Mistuning turns the phase by `turn_deg` in all.
    pub fn of(packet: &Packet, snr_db: f32, turn_deg: f64) -> Self {
        let on_air = packet
            .layers()
            .last()
            .into_iter()
            .flat_map(|layer| &layer.bits);
        let sent: Vec<bool> = on_air
            .map(|bit| bit.value)
            .take(MOST_SYMBOLS + 2 * REACH)
            .collect();
        let transmitter = Transmitter::for_link(Link::ax25(Modulation::Bpsk, BAUD), RATE_HZ);
        let mut transmitter = transmitter.expect("ten samples hold a symbol");
        // Low enough that the channel never has to turn the noise down.
        transmitter.level = 0.02;
        let mut channel = Channel::default();
        channel.snr_db = Some(snr_db + 10.0 * (BAUD as f32 / SNR_BANDWIDTH_HZ).log10());
        let audio = channel.apply(&transmitter.modulate_levels(&sent), RATE_HZ);
        let pulse = pulse(transmitter.clone());
        let energy = pulse.iter().map(|sample| sample * sample).sum::<f64>() / 2.0;
        let step = TAU * transmitter.carrier_hz / f64::from(RATE_HZ)
            - turn_deg.to_radians() / audio.len() as f64;
        let point = |(window, symbol): (&[f32], usize)| {
            let samples = window.iter().zip(&pulse).zip(symbol * SAMPLES_PER_SYMBOL..);
            let (i, q) = samples.fold((0.0, 0.0), |(i, q), ((sample, weight), at)| {
                let ((sin, cos), weighted) =
                    ((step * at as f64).sin_cos(), f64::from(*sample) * weight);
                (i + weighted * cos, q - weighted * sin)
            });
            (sent[symbol + REACH], i / energy, q / energy)
        };
        let windows = audio.windows(pulse.len()).step_by(SAMPLES_PER_SYMBOL);
        Self {
            points: windows.zip(0..).map(point).collect(),
        }
    }

    /// How many points lie on the wrong side.
    pub fn errors(&self) -> usize {
        self.points
            .iter()
            .filter(|(sent, i, _)| *sent != (*i > 0.0))
            .count()
    }

    /// The points as SVG: a dot for a 1, a ring for a 0, and a cross for one on the wrong side.
    pub fn draw(&self) -> String {
        let mut figure = Figure::new(
            250.0,
            "The constellation: ones gather on the right, and zeros on the left",
        );
        let axes = Axes {
            left: 0.0,
            top: 0.0,
            width: WIDTH,
            height: 250.0,
            x: (-2.6, 2.6),
            y: (-1.625, 1.625),
        };
        figure.circle("grid", axes.at(0.0, 0.0), WIDTH / 5.2);
        figure.line("grid", [axes.at(-9.0, 0.0), axes.at(9.0, 0.0)]);
        figure.line("mark", [axes.at(0.0, -9.0), axes.at(0.0, 9.0)]);
        for &(sent, i, q) in &self.points {
            match sent == (i > 0.0) {
                true => figure.circle(if sent { "dot" } else { "ring" }, axes.at(i, q), 2.0),
                false => figure.cross(axes.at(i, q), 3.0),
            }
        }
        figure.text("start", (4.0, 10.0), "read as 0");
        figure.text("end", (WIDTH - 4.0, 10.0), "read as 1");
        figure.text("end", (WIDTH - 4.0, 116.0), "I");
        figure.text("start", (WIDTH / 2.0 + 5.0, 10.0), "Q");
        figure.finish()
    }
}

/// The shape of one symbol, taken from the transmitter itself with its carrier stopped.
fn pulse(mut transmitter: Transmitter) -> Vec<f64> {
    transmitter.carrier_hz = 0.0;
    let [with, without] = [true, false].map(|middle| {
        transmitter.modulate_levels(&Vec::from_iter(
            (0..=2 * REACH).map(|at| at == REACH && middle),
        ))
    });
    with.iter()
        .zip(without)
        .map(|(with, without)| f64::from(with - without) / 2.0)
        .collect()
}
