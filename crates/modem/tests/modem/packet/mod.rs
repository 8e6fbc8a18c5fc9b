mod hostile;
mod links;
mod measurements;
mod peers;
mod sensitivity;
mod streaming;

use beaconscope_ax25::Frame;
use beaconscope_modem::packet::{HeardFrame, Transmitter};
use beaconscope_modem::{Channel, Event, Mode};

use crate::support::receive;

const RATE_HZ: u32 = 48_000;

fn beacon(info: &[u8]) -> Vec<u8> {
    Frame::ui("N0CALL-7".parse().unwrap(), "CQ".parse().unwrap(), info)
        .to_bytes()
        .unwrap()
}

/// Beacons of 80 random printable characters.
fn beacons(count: usize, seed: u64) -> Vec<Vec<u8>> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count)
        .map(|_| beacon(&[(); 80].map(|()| random.u8(b' '..=b'~'))))
        .collect()
}

/// Each frame as a burst of its own, between silences.
fn bursts(mode: Mode, rate_hz: u32, frames: &[Vec<u8>]) -> Vec<f32> {
    let transmitter = Transmitter::new(mode, rate_hz).unwrap();
    let silence = vec![0.0; rate_hz as usize / 13];
    frames
        .iter()
        .flat_map(|frame| [&silence[..], &transmitter.modulate(frame), &silence].concat())
        .collect()
}

fn through(audio: &[f32], change: impl FnOnce(&mut Channel)) -> Vec<f32> {
    let mut channel = Channel::default();
    change(&mut channel);
    channel.apply(audio, RATE_HZ)
}

fn frames_of(events: Vec<Event>) -> Vec<HeardFrame> {
    let frame = |event| match event {
        Event::Frame(frame) => Some(frame),
        _ => None,
    };
    events.into_iter().filter_map(frame).collect()
}

fn hear(audio: &[f32], rate_hz: u32, modes: &[Mode]) -> Vec<HeardFrame> {
    frames_of(receive(audio, rate_hz, modes, 4096))
}

fn hear_bytes(audio: &[f32], rate_hz: u32, modes: &[Mode]) -> Vec<Vec<u8>> {
    hear(audio, rate_hz, modes)
        .into_iter()
        .map(|frame| frame.bytes)
        .collect()
}
