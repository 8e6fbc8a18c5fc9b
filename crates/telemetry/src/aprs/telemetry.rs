//! APRS telemetry, and the messages that name and scale it.

use std::ops::Range;
use std::sync::Arc;

use super::FORMAT_ID;
use super::report::{FieldSpec, Report, base_91};
use crate::calibration::clean;
use crate::{Decoded, Field, Value};

const fn analog(name: &'static str, label: &'static str) -> FieldSpec {
    FieldSpec::new(
        name,
        label,
        "Telemetry",
        "An analogue channel, which the station's PARM, UNIT and EQNS messages name and scale.",
    )
    .main()
}

const fn digital(name: &'static str, label: &'static str) -> FieldSpec {
    FieldSpec::new(name, label, "Telemetry", "A digital channel, which the station's PARM, UNIT and BITS messages name and give a sense.").state()
}

const SEQUENCE: FieldSpec = FieldSpec::new(
    "sequence",
    "Sequence number",
    "Telemetry",
    "Counts the station's telemetry reports.",
);
const COMMENT: FieldSpec = FieldSpec::new(
    "comment",
    "Comment",
    "Telemetry",
    "Free text after the channels.",
);
const ANALOG: [FieldSpec; 5] = [
    analog("a1", "A1"),
    analog("a2", "A2"),
    analog("a3", "A3"),
    analog("a4", "A4"),
    analog("a5", "A5"),
];
const DIGITAL: [FieldSpec; 8] = [
    digital("b1", "B1"),
    digital("b2", "B2"),
    digital("b3", "B3"),
    digital("b4", "B4"),
    digital("b5", "B5"),
    digital("b6", "B6"),
    digital("b7", "B7"),
    digital("b8", "B8"),
];

/// These keep memory flat for a receiver that listens for months.
const MAX_STATIONS: usize = 2000;
const MAX_NAME_CHARS: usize = 32;

fn put_count(report: &mut Report, spec: FieldSpec, bytes: Range<usize>, count: Value) {
    let field = report.put(spec, bytes, count);
    field.raw = field.value.clone();
}

fn put_bit(report: &mut Report, spec: FieldSpec, bytes: Range<usize>, set: bool) {
    report.put(spec, bytes, set).raw = u8::from(set).into();
}

/// What follows `T#`: `005,199,000,255,073,123,01101001`. Many stations send fewer channels, or decimals.
pub(super) fn read(report: &mut Report) -> Option<&'static str> {
    if report.eat(b"MIC") {
        report.eat(b",");
    } else {
        channel(report, SEQUENCE)?;
    }
    let channels = ANALOG
        .into_iter()
        .map_while(|spec| channel(report, spec))
        .count();
    if channels == 0 {
        return None;
    }
    if channels == ANALOG.len() && report.follows(b',') {
        bits(report);
    }
    report.eat(b",");
    report.remainder(COMMENT);
    Some("Telemetry")
}

/// Eight bits, which the comment may follow at once, or fewer that end at a comma or a space.
fn bits(report: &mut Report) {
    let rest = report.rest();
    let count = rest
        .iter()
        .take(8)
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    if count < DIGITAL.len() && !matches!(rest.get(count), None | Some(b',' | b' ')) {
        return;
    }
    for (spec, bit) in DIGITAL.into_iter().zip(&rest[..count]) {
        let bytes = report.at..report.at + 1;
        match bit {
            b'0' | b'1' => put_bit(report, spec, bytes, *bit == b'1'),
            _ => report.malformed(spec, bytes),
        }
        report.at += 1;
    }
}

/// A number, or nothing, up to the next comma or the space before a comment.
fn channel(report: &mut Report, spec: FieldSpec) -> Option<()> {
    let parse = |text: &[u8]| number(str::from_utf8(text).ok()?);
    let rest = Some(report.rest()).filter(|rest| !rest.is_empty())?;
    let mut items = rest.split(|byte| *byte == b',');
    let item = items.next()?;
    let blanks = item.len() - item.trim_ascii_start().len();
    let word = item[blanks..].split(|byte| *byte == b' ').next()?;
    let has_comment = blanks + word.len() < item.trim_ascii_end().len();
    let length = if has_comment {
        blanks + word.len()
    } else {
        item.len()
    };
    let bytes = report.at..report.at + length;
    // Text is a damaged channel if more channels follow or it starts like a number; else a comment.
    let is_channel = !has_comment && items.next().and_then(parse).is_some();
    match parse(word) {
        // After a comment's space there are no more channels.
        _ if blanks > 0 && !report.follows(b',') && !report.fields.is_empty() => return None,
        Some(count) => put_count(report, spec, bytes, Value::from_number(count)),
        None if word.is_empty() => {}
        None if report.fields.is_empty() => return None,
        None if is_channel || word[0].is_ascii_digit() => report.malformed(spec, bytes),
        None => return None,
    }
    report.at += length;
    report.eat(b",");
    Some(())
}

fn number(text: &str) -> Option<f64> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
}

/// Finds `|ss1122|`, pairs of base-91 characters, in the rest of a comment, and says where it is.
pub(super) fn in_comment(report: &mut Report) -> Option<Range<usize>> {
    let text = report.rest();
    let bars: Vec<_> = (0..text.len()).filter(|at| text[*at] == b'|').collect();
    let (open, close, counts) = bars.windows(2).rev().find_map(|bars| {
        let inside = Some(&text[bars[0] + 1..bars[1]])
            .filter(|inside| matches!(inside.len(), 4 | 6 | 8 | 10 | 12 | 14))?;
        Some((
            bars[0],
            bars[1],
            inside.chunks(2).map(base_91).collect::<Option<Vec<_>>>()?,
        ))
    })?;
    let first = report.at + open + 1;
    let pair = |index: usize| first + index * 2..first + index * 2 + 2;
    for (index, (spec, count)) in [SEQUENCE]
        .into_iter()
        .chain(ANALOG)
        .zip(&counts)
        .enumerate()
    {
        put_count(report, spec, pair(index), (*count).into());
    }
    if let Some(bits) = counts.get(6) {
        for (bit, spec) in DIGITAL.into_iter().enumerate() {
            put_bit(report, spec, pair(6), bits >> bit & 1 == 1);
        }
    }
    Some(open..close + 1)
}

/// Remembers each APRS station's PARM, UNIT, EQNS and BITS messages, and applies them to its telemetry.
///
/// ```
/// use beaconscope_telemetry::{AprsScaling, Header, Library};
///
/// let (library, mut scaling) = (Library::new(), AprsScaling::default());
/// let header = Header::new("N0CALL", "APRS");
/// let mut last = None;
/// for payload in [":N0CALL   :UNIT.V", ":N0CALL   :EQNS.0,0.05,0", "T#001,156"] {
///     for mut decoded in library.decode_payload(payload.as_bytes(), Some(&header)) {
///         scaling.apply(&mut decoded);
///         last = decoded.field("a1").map(|field| field.display());
///     }
/// }
/// assert_eq!(last.unwrap(), "7.8 V");
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AprsScaling {
    /// The one heard from last comes last.
    stations: Vec<Station>,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Station {
    callsign: String,
    names: Vec<String>,
    units: Vec<String>,
    /// Three for each analogue channel: of the square, of the count, and the constant.
    coefficients: Vec<Option<f64>>,
    /// The state in which each digital channel's label holds.
    senses: Vec<bool>,
    project: String,
}

impl AprsScaling {
    /// Learns from `decoded` or scales it. Call it on everything decoded, in the order heard.
    pub fn apply(&mut self, decoded: &mut Decoded) {
        if decoded.format != FORMAT_ID {
            return;
        }
        let text = |name| decoded.field(name)?.value.as_str();
        if let (Some(addressee), Some(message)) = (text("addressee"), text("message")) {
            self.learn(addressee, message);
        } else if let Some(station) = self
            .place_of(&decoded.satellite)
            .map(|place| &self.stations[place])
        {
            decoded
                .fields
                .iter_mut()
                .for_each(|field| station.scale(field));
        }
    }

    fn learn(&mut self, addressee: &str, message: &str) {
        let Some((kind @ ("PARM" | "UNIT" | "EQNS" | "BITS"), list)) = message.split_once('.')
        else {
            return;
        };
        let mut station = self
            .place_of(addressee)
            .map(|place| self.stations.remove(place))
            .unwrap_or_default();
        station.callsign = addressee.into();
        let short = |text: &str| text.trim().chars().take(MAX_NAME_CHARS).collect::<String>();
        let words = || {
            list.split(',')
                .take(ANALOG.len() + DIGITAL.len())
                .map(short)
                .collect()
        };
        match kind {
            "PARM" => station.names = words(),
            "UNIT" => station.units = words(),
            "EQNS" => {
                station.coefficients = list.split(',').take(ANALOG.len() * 3).map(number).collect()
            }
            _ => {
                station.senses = list
                    .bytes()
                    .take(DIGITAL.len())
                    .take_while(u8::is_ascii_digit)
                    .map(|bit| bit == b'1')
                    .collect();
                station.project = short(list[station.senses.len()..].trim_start_matches(','));
            }
        }
        self.stations.push(station);
        if self.stations.len() > MAX_STATIONS {
            self.stations.remove(0);
        }
    }

    fn place_of(&self, callsign: &str) -> Option<usize> {
        self.stations
            .iter()
            .rposition(|station| station.callsign.eq_ignore_ascii_case(callsign))
    }
}

impl Station {
    fn scale(&self, field: &mut Field) {
        let (channel, is_analog) = match field.name().as_bytes() {
            [b'a', digit @ b'1'..=b'5'] => (usize::from(digit - b'1'), true),
            [b'b', digit @ b'1'..=b'8'] => (usize::from(digit - b'1'), false),
            _ => return,
        };
        let place = if is_analog {
            channel
        } else {
            ANALOG.len() + channel
        };
        let word = |words: &[String]| words.get(place).filter(|word| !word.is_empty()).cloned();
        let count = field.raw.as_f64().unwrap_or(0.0);
        let info = Arc::make_mut(&mut field.info);
        info.label = word(&self.names).unwrap_or_else(|| info.name.to_uppercase());
        if !self.project.is_empty() {
            info.group.clone_from(&self.project);
        }
        if is_analog {
            info.unit = word(&self.units).unwrap_or_default();
            if let Some([Some(a), Some(b), Some(c)]) =
                self.coefficients.get(channel * 3..channel * 3 + 3)
            {
                field.value = Value::Float(clean(a * count * count + b * count + c));
            }
        } else {
            if let Some(state) = word(&self.units) {
                info.label = format!("{} {state}", info.label);
            }
            field.value =
                Value::Bool((count == 1.0) == self.senses.get(channel).copied().unwrap_or(true));
        }
        field.number = field.value.as_f64();
    }
}
