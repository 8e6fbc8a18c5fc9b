//! The demodulators' workings, for display.

use super::decoder::{Outcome, PacketDecoder, demodulator};
use super::harvest::Harvest;
use super::watch::MAX_FRAME_BITS;
use super::{SAMPLES_PER_BIT, SoftLevel, Trace};
use crate::Mode;
use crate::receiver::sane;

/// Decodes a clip again, in any packet mode, and shows how `frame` was found in it.
pub fn inspect(samples: &[f32], rate_hz: u32, frame: &[u8]) -> Option<Trace> {
    let audio: Vec<f32> = samples.iter().copied().map(sane).collect();
    Mode::PACKET
        .iter()
        .filter(|mode| mode.check_rate(rate_hz).is_ok())
        .find_map(|&mode| {
            let mut decoder = PacketDecoder::new(mode, rate_hz, true)?.traced();
            let mut outcomes = Vec::new();
            audio
                .chunks(rate_hz as usize)
                .for_each(|second| decoder.push(second, &mut outcomes));
            decoder.finish(&mut outcomes);
            outcomes.into_iter().find_map(|outcome| match outcome {
                Outcome::Traced(trace) if trace.frame.bytes == frame => Some(trace),
                _ => None,
            })
        })
}

/// The levels that the demodulator reads in a clip of one burst, without repair, whether or not they make a frame.
pub fn read_levels(samples: &[f32], rate_hz: u32, mode: Mode) -> Vec<SoftLevel> {
    let (Ok(()), Some(baud)) = (mode.check_rate(rate_hz), mode.baud()) else {
        return Vec::new();
    };
    let samples_per_bit = f64::from(rate_hz) / f64::from(baud);
    let bits = ((samples.len() as f64 / samples_per_bit) as i64).min(2 * MAX_FRAME_BITS);
    let Some(mut demodulator) = demodulator(mode, rate_hz).filter(|_| bits >= 16) else {
        return Vec::new();
    };
    let flush = std::iter::repeat_n(0.0, rate_hz as usize / 10);
    demodulator.push(
        &samples
            .iter()
            .copied()
            .map(sane)
            .chain(flush)
            .collect::<Vec<_>>(),
    );
    let reading = demodulator.study(0..bits, &mut Harvest::new(false));
    let signal = reading.eye(&demodulator.signal(&reading), Trace::POINTS_PER_BIT);
    let instant = |at: f32| {
        (reading.origin as f64 + f64::from(at)) / SAMPLES_PER_BIT as f64 * samples_per_bit
    };
    let levels = reading
        .instants
        .iter()
        .zip(&reading.levels)
        .zip(signal.as_chunks().0);
    levels
        .map(|((&at, &level), &signal)| SoftLevel {
            instant: instant(at),
            soft: signal[Trace::POINTS_PER_BIT / 2],
            level,
            signal,
        })
        .collect()
}
