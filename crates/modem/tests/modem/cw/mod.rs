//! Morse. What is received here was keyed apart from the crate's transmitter and its alphabet.

mod hearing;
mod keyer;
mod moving;
mod other_sounds;
mod reports;
mod sending;

use beaconscope_modem::cw::{self, Message};
use beaconscope_modem::{Event, Mode};

use crate::support::receive;

const RATE_HZ: u32 = 8000;

pub fn finished(events: Vec<Event>) -> Vec<Message> {
    let message = |event| match event {
        Event::Cw(cw::Event::Finished(message)) => Some(message),
        _ => None,
    };
    events.into_iter().filter_map(message).collect()
}

fn messages(audio: &[f32]) -> Vec<Message> {
    finished(receive(audio, RATE_HZ, &[Mode::Cw], 4096))
}

fn texts(audio: &[f32]) -> Vec<String> {
    messages(audio)
        .into_iter()
        .map(|message| message.text)
        .collect()
}
