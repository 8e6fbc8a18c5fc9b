//! Simulated beacons in a format of the club's choosing.

use std::iter::repeat_n;

use beaconscope_ax25::{Control, Frame};
use beaconscope_modem::packet::Transmitter;
use beaconscope_modem::{Link, Modulation, Transmission, cw};
use beaconscope_telemetry::{Carrier, Definition, Kind};

const BEACONS: u64 = 8;
const PAUSE_S: usize = 2;
/// Measurements swing about their examples by this share.
const SWING: f64 = 0.06;
/// A link too fast for the stand's sample rate is sent at this baud, in its own framing.
const SLOWED_BAUD: u32 = 4800;

/// The link that `format` is sent on here. A Morse format has none.
pub fn link(format: &Definition, rate_hz: u32) -> Option<Link> {
    let link: Link = format.transmit().mode.parse().ok()?;
    let slowed = Link::new(Modulation::Fsk, SLOWED_BAUD, link.framing());
    Some(if Transmitter::for_link(link, rate_hz).is_ok() {
        link
    } else {
        slowed
    })
}

/// Some beacons with pauses between them, in short chunks. They go on from beacon number `first`.
pub fn pass(
    format: &Definition,
    first: u64,
    rate_hz: u32,
) -> Result<impl Iterator<Item = Vec<f32>> + use<>, String> {
    let beacons =
        (first * BEACONS..(first + 1) * BEACONS).map(|number| beacon(format, number, rate_hz));
    let beacons = beacons.collect::<Result<Vec<_>, _>>()?;
    let pause = repeat_n(0.0, PAUSE_S * rate_hz as usize);
    let mut samples = beacons
        .into_iter()
        .flat_map(move |beacon| beacon.samples().chain(pause.clone()));
    let chunk = move || {
        Some(Vec::from_iter(samples.by_ref().take(rate_hz as usize / 20)))
            .filter(|chunk| !chunk.is_empty())
    };
    Ok(std::iter::from_fn(chunk))
}

fn payload(format: &Definition, number: u64) -> Result<Vec<u8>, String> {
    let example = format.example();
    let mut values = example.clone();
    for (place, field) in format.form(&example).into_iter().enumerate() {
        if let (Kind::Number { min, max, step }, Some(usual)) =
            (&field.kind, field.example.as_f64())
            && !(field.unit.is_empty() || field.decides)
        {
            let swing = usual * SWING * (0.5 * number as f64 + place as f64).sin();
            let swing = step.map_or(swing, |step| (swing / step).round() * step);
            values.set(&field.name, (usual + swing).max(*min).min(*max));
        }
    }
    // A rule of the format may forbid what the swing gave.
    let encoded = format.encode(&values).or_else(|_| format.encode(&example));
    Ok(encoded.map_err(|error| error.to_string())?.payload)
}

fn beacon(format: &Definition, number: u64, rate_hz: u32) -> Result<Transmission, String> {
    fn words(error: impl ToString) -> String {
        error.to_string()
    }
    let (mut packet, transmit) = (payload(format, number)?, format.transmit());
    let Some(link) = link(format, rate_hz) else {
        return Transmission::morse(
            &String::from_utf8_lossy(&packet),
            cw::Keying::default(),
            rate_hz,
        )
        .map_err(words);
    };
    if format.carrier() == Carrier::Packet {
        let (source, destination) = (
            transmit.source.parse().map_err(words)?,
            transmit.destination.parse().map_err(words)?,
        );
        let frame = Frame {
            control: Control(transmit.control),
            pid: Some(transmit.pid),
            ..Frame::ui(source, destination, packet)
        };
        packet = frame.to_bytes().map_err(words)?;
    }
    Transmission::packet(
        Transmitter::for_link(link, rate_hz).map_err(words)?,
        &packet,
    )
    .map_err(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_format_can_be_sent_and_its_measurements_move() {
        for format in beaconscope_telemetry::builtins() {
            assert_eq!(beacon(format, 0, 24_000).err(), None, "{}", format.id());
        }
        let gomx = beaconscope_telemetry::builtin("gomx-3").unwrap();
        assert_ne!(payload(gomx, 0), payload(gomx, 1));
    }
}
