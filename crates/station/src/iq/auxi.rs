//! The `auxi` chunk that SDR programs add to a WAV file.

use super::Facts;
use crate::serial::number;
use crate::{text, time};

/// HDSDR, SDR# and SDRuno write a structure, and SDR Console writes XML in UTF-16.
pub(super) fn facts(chunk: &[u8]) -> Facts {
    let facts = match chunk {
        [b'<', 0, ..] | [0xff, 0xfe, ..] | [b'<', b'?' | b'A'..=b'Z', ..] => xml(chunk),
        _ => structure(chunk).unwrap_or_default(),
    };
    Facts {
        is_iq: facts.centre_hz.map(|_| true),
        ..facts
    }
}

/// Two Windows `SYSTEMTIME`s, for start and stop, and then the centre. It names no time zone; the
/// programs that write it put the same time in the name, marked as UTC.
fn structure(chunk: &[u8]) -> Option<Facts> {
    let centre_hz = number(chunk.get(32..36)?, false);
    let field = |place: usize| number(&chunk[2 * place..][..2], false);
    // The third field is the day of the week.
    let fields = [0, 1, 3, 4, 5, 6].map(field);
    let is_sane = (1990..2200).contains(&fields[0]) && fields[1..].iter().all(|one| *one < 64);
    let start = time::utc(fields.map(|one| one as i16)).filter(|_| is_sane);
    Some(Facts {
        centre_hz: Some(centre_hz as f64),
        start: start.and_then(|start| time::after(start, field(7).min(999) as f64 / 1000.0)),
        ..Facts::default()
    })
}

fn xml(chunk: &[u8]) -> Facts {
    // What is wanted is ASCII, which UTF-16 pads with zeros.
    let ascii = chunk
        .iter()
        .copied()
        .filter(|byte| (1..0x80).contains(byte));
    let xml = text::decode(&ascii.collect::<Vec<_>>());
    let attribute = |name: &str| {
        let (_, rest) = xml.split_once(&format!("{name}="))?;
        rest.split(['"', '\'']).nth(1)
    };
    let day_first = || {
        let clock = attribute("CurrentTimeUTC")?.replace(['/', '.'], "-");
        time::starting("d-o-y h:m:s", 19, &clock)
    };
    Facts {
        centre_hz: attribute("RadioCenterFreq").and_then(|hz| hz.parse().ok()),
        start: attribute("UTCSeconds")
            .and_then(time::read)
            .or_else(day_first),
        ..Facts::default()
    }
}
