//! A burst of damage to one packet, under four codes.

use beaconscope_modem::framing::SpanKind;

use super::{Lab, Shown, choice, slider};
use crate::figure::{Figure, WIDTH};
use crate::{Packet, examples};

pub const CODE: usize = 0;
pub const BYTES: usize = 1;
const LINKS: [&str; 4] = [
    "fsk9600/cc11xx",
    "fsk9600/ax100",
    "fsk9600/ccsds",
    "fsk1250/ao40",
];

pub static LAB: Lab = Lab {
    knobs: &[
        choice(
            "Code",
            &[
                "Checksum only",
                "Reed-Solomon",
                "Two codes",
                "Two codes and an interleaver",
            ],
        ),
        slider("Damaged bytes", [0.0, 50.0, 1.0], ""),
    ],
    run,
};

fn run(settings: &[f64]) -> Shown {
    let link = LINKS[settings[CODE] as usize]
        .parse()
        .expect("the lab's links exist");
    let mut packet =
        Packet::new(examples::kite().frame(), link, None).expect("the example fits any link");
    packet.damage_burst(settings[BYTES] as usize);
    let is_sent = |kind| !matches!(kind, SpanKind::Preamble | SpanKind::Tail);
    let air: Vec<_> = packet
        .air()
        .iter()
        .enumerate()
        .filter(|(_, byte)| is_sent(byte.kind))
        .collect();
    let columns = if air.len() > 200 { 40 } else { 20 };
    let side = WIDTH / columns as f64;
    let mut figure = Figure::new(
        side * air.len().div_ceil(columns) as f64,
        "The bytes on air, with the damaged ones crossed out",
    );
    for (order, (place, byte)) in air.iter().enumerate() {
        let (x, y) = (
            side * (order % columns) as f64,
            side * (order / columns) as f64,
        );
        let class = match byte.kind {
            SpanKind::Data | SpanKind::Coded => "data",
            SpanKind::Parity | SpanKind::Check => "parity",
            _ => "grid",
        };
        figure.rect(class, (x + 1.0, y + 1.0), (side - 2.0, side - 2.0));
        if packet.damaged().contains(place) {
            figure.cross((x + side / 2.0, y + side / 2.0), side * 0.3);
        }
    }
    let of_kind = |kind| air.iter().filter(|(_, byte)| byte.kind == kind).count();
    let parts = [
        (SpanKind::Data, "Message (filled)"),
        (SpanKind::Check, "Checksum (dashed)"),
        (SpanKind::Parity, "Parity (dashed)"),
        (SpanKind::Coded, "Message mixed with parity"),
    ];
    let parts = parts.into_iter().filter(|(kind, _)| of_kind(*kind) > 0);
    Shown {
        figure: figure.finish(),
        facts: parts
            .map(|(kind, name)| (name, format!("{} bytes", of_kind(kind))))
            .collect(),
        outcome: Some(packet.receive()),
        ..Shown::default()
    }
}
