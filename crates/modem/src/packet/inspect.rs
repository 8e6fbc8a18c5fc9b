//! The demodulators' workings, for display.

use beaconscope_framing::Outcome;

use super::decoder::PacketDecoder;
use super::demodulator::demodulator;
use super::reading::Reading;
use super::{SoftLevel, Trace, bpsk};
use crate::mode::check_rate;
use crate::receiver::sane;
use crate::{Event, Link, Mode, Receiver, Settings};

/// Twice the longest frame.
const MAX_SYMBOLS: i64 = 42_000;

/// Decodes a clip again, in any packet mode, and shows how `frame` was found in it.
pub fn inspect(samples: &[f32], rate_hz: u32, frame: &[u8]) -> Option<Trace> {
    let mut links = Mode::PACKET.iter().filter_map(|mode| mode.link());
    links.find_map(|link| inspect_link(samples, rate_hz, link, frame))
}

/// The same for a packet on any link.
pub fn inspect_link(samples: &[f32], rate_hz: u32, link: Link, packet: &[u8]) -> Option<Trace> {
    check_rate(link, rate_hz).ok()?;
    let links = Settings::for_links(&[link], true).chosen_links();
    let mut decoder =
        PacketDecoder::new(&links, rate_hz, carrier_hz(samples, rate_hz, link), true, 0);
    let audio: Vec<f32> = samples.iter().copied().map(sane).collect();
    let mut seconds = audio.chunks(rate_hz as usize).map(Some).chain([None]);
    seconds.find_map(|second| {
        let outcomes = match second {
            Some(second) => decoder.push(second),
            None => decoder.finish(),
        };
        outcomes.into_iter().find_map(|outcome| match outcome {
            Outcome::Packet(found) if found.bytes == packet => Some(decoder.trace(found)),
            _ => None,
        })
    })
}

/// The levels that the demodulator reads in a clip of one burst, without repair, whether or not they make a frame.
pub fn read_levels(samples: &[f32], rate_hz: u32, mode: Mode) -> Vec<SoftLevel> {
    mode.link()
        .map_or_else(Vec::new, |link| read_link_levels(samples, rate_hz, link))
}

/// The same on any link.
pub fn read_link_levels(samples: &[f32], rate_hz: u32, link: Link) -> Vec<SoftLevel> {
    let samples_per_bit = f64::from(rate_hz) / f64::from(link.baud());
    let bits = ((samples.len() as f64 / samples_per_bit) as i64).min(MAX_SYMBOLS);
    if check_rate(link, rate_hz).is_err() || bits < 16 {
        return Vec::new();
    }
    let mut demodulator = demodulator(link, rate_hz, carrier_hz(samples, rate_hz, link));
    let flush = (demodulator.delay() + 32) as f64 * samples_per_bit + f64::from(rate_hz / 10);
    let flushed = samples
        .iter()
        .copied()
        .map(sane)
        .chain(std::iter::repeat_n(0.0, flush as usize));
    demodulator.push(&flushed.collect::<Vec<_>>());
    let reading =
        Reading::of(&demodulator.demodulate(0..bits, !link.framing().is_hdlc(), &mut |_| false));
    let signal = reading.eye(&demodulator.signal(&reading), Trace::POINTS_PER_BIT);
    let levels = reading
        .times()
        .zip(&reading.levels)
        .zip(signal.as_chunks().0);
    levels
        .map(|((time, &level), &signal)| SoftLevel {
            instant: time * samples_per_bit,
            soft: signal[Trace::POINTS_PER_BIT / 2],
            level,
            signal,
        })
        .collect()
}

/// Where a receiver finds the carrier of BPSK, or else where it usually is.
fn carrier_hz(samples: &[f32], rate_hz: u32, link: Link) -> f32 {
    let found = || {
        let mut receiver = Receiver::new(rate_hz, &Settings::for_links(&[link], true)).ok()?;
        [receiver.push(samples), receiver.finish()]
            .concat()
            .iter()
            .find_map(|event| match event {
                Event::Frame(frame) => frame.quality.carrier_hz,
                Event::Missed(miss) => miss.quality.carrier_hz,
                _ => None,
            })
    };
    let found = (link.modulation() == crate::Modulation::Bpsk)
        .then(found)
        .flatten();
    found.unwrap_or(bpsk::usual_carrier_hz(link.baud(), rate_hz) as f32)
}
