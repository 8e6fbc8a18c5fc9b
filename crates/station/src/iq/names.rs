//! What SDR programs put in the names of their recordings.

use super::Facts;
use crate::time::{self, file_name};

pub(super) fn facts(path: &str) -> Facts {
    let name = file_name(path);
    let stem = name.rsplit_once('.').map_or(&*name, |(stem, _)| stem);
    let words: Vec<_> = stem.split(['_', ' ', '-', ',']).collect();
    let with_unit = |units: &[(&str, f64)]| -> Vec<f64> {
        let in_hz = |word: &&str| {
            let read = |(unit, hz): &(&str, f64)| Some(number(word.strip_suffix(unit)?)? * hz);
            units.iter().find_map(read)
        };
        words.iter().filter_map(in_hz).collect()
    };
    let frequencies = with_unit(&[("HZ", 1.0), ("KHZ", 1e3), ("MHZ", 1e6), ("GHZ", 1e9)]);
    let rates = with_unit(&[("SPS", 1.0), ("KSPS", 1e3), ("MSPS", 1e6)]);
    // As rtl_433 names them: `g001_433.92M_250k.cu8`. No satellite sends below 10 MHz.
    let (bare_frequencies, bare_rates): (Vec<_>, Vec<_>) =
        (with_unit(&[("K", 1e3), ("M", 1e6)]).into_iter()).partition(|hz| *hz > 10e6);
    // `gqrx_20230503_073856_437500000_1800000_fc.raw`
    let gqrx = |place: usize| {
        let start = words.iter().position(|word| *word == "GQRX")?;
        number(words.get(start + place)?)
    };
    let rate_hz = (gqrx(4).or(satnogs_rate(&name)))
        .or(rates.first().copied())
        .or(bare_rates.last().copied());
    let local_start = local_start(stem);
    let start = time::start_from_name(path);
    let is_iq = match words[..] {
        // SDR# and HDSDR, then SDR++.
        _ if words.contains(&"AF") || words[0] == "AUDIO" => Some(false),
        [.., frequency, "IQ" | "RF"] if frequency.ends_with("HZ") => Some(true),
        ["BASEBAND", frequency, ..] if frequency.ends_with("HZ") => Some(true),
        ["SDRUNO", .., frequency] => Some(frequency.ends_with("KHZ")),
        // SDR Console, then SatDump.
        _ if !frequencies.is_empty() && (local_start.is_some() || !rates.is_empty()) => Some(true),
        _ => None,
    };
    Facts {
        is_iq,
        rate_hz: rate_hz.map(|hz| hz.round() as u32),
        centre_hz: (gqrx(3).or(frequencies.first().copied())).or(bare_frequencies.first().copied()),
        start,
        local_start,
    }
}

/// Digits with at most one point: no sign, exponent or `inf`.
fn number(text: &str) -> Option<f64> {
    let is_plain = text
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.');
    text.parse().ok().filter(|_| is_plain)
}

/// The rate in `IQ_1848305_57600.RAW`.
pub(super) fn satnogs_rate(name: &str) -> Option<f64> {
    let (observation, rate) = (name.strip_prefix("IQ_")?.strip_suffix(".RAW")?).split_once('_')?;
    number(observation).and(number(rate))
}

/// SDR Console's `03-May-2023 093856.123 437.500MHz`, or SDR++'s `baseband_437500000Hz_09-38-56_03-05-2023`.
fn local_start(stem: &str) -> Option<String> {
    let sdr_plus_plus = || {
        let (_, clock) = stem.strip_prefix("BASEBAND_")?.split_once("HZ_")?;
        time::starting("h-m-s_d-o-y", 19, clock)
    };
    let sdr_console = time::starting("d-n-y hms", 18, stem).filter(|_| stem[18..].starts_with('.'));
    sdr_console.or_else(sdr_plus_plus).map(time::to_second)
}
