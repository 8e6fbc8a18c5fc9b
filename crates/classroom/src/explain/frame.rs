//! Sentences for bytes, fields and values.

use beaconscope_ax25::hdlc::{BitRole, Rejection};
use beaconscope_ax25::{Control, FieldKind, tnc2};
use beaconscope_telemetry::{Field, Value};

use crate::anatomy::{Purpose, protocol};
use crate::parts::{Part, PartKind, address};
use crate::reading::End;
use crate::words::{capitalised, count, printable, quoted, shorten, sum_of_places};
use crate::{Layer, Span, Spot, Trace, values};

/// The most characters of a frame's own text that a sentence quotes.
const QUOTE_LEN: usize = 60;

pub(super) fn byte(trace: &Trace, index: usize) -> String {
    let value = trace.reading.bytes[index];
    let meaning = match trace.purpose(index) {
        Purpose::Letter(_) => letter(value),
        Purpose::UnshiftedLetter => format!(
            "0x{value:02X} is {} in ASCII. AX.25 wants it shifted left, but this sender does not do that.",
            printable(value).map_or("no printable character".into(), quoted)
        ),
        Purpose::Ssid(_) => format!(
            "0x{value:02X} ends this address. It holds the SSID, {}, which tells apart stations \
             that share a callsign. Its low bit is {}.",
            value >> 1 & 0x0F,
            match value & 1 {
                1 => "1, which says that no address follows",
                _ => "0, which says that another address follows",
            }
        ),
        Purpose::Control => control(Control(value)),
        Purpose::Pid => pid(value),
        Purpose::Payload => payload_byte(trace, index),
        Purpose::Fcs { high } => format!(
            "0x{value:02X} is the {} half of the FCS, {}. The low half is sent first.",
            if high { "high" } else { "low" },
            trace.content(trace.part_of_byte(index))
        ),
        Purpose::Scrap => format!("These eight bits make 0x{value:02X}, but they are in no frame."),
    };
    let meaning = match trace.span(Spot::new(Layer::Bytes, index)).len() {
        8 => meaning,
        _ => meaning + " On air it has a stuffed zero in it.",
    };
    match trace.sent_byte(index) {
        Some(sent) if sent == value => meaning,
        Some(sent) => format!("{meaning} It is wrong: the sender sent 0x{sent:02X}."),
        None => format!("{meaning} It is out of step: these eight bits were not sent as one byte."),
    }
}

fn letter(byte: u8) -> String {
    let code = byte >> 1;
    let shift = format!("0x{code:02X}, shifted left to 0x{byte:02X}");
    match printable(code) {
        Some(' ') => format!("A space is {shift}. Spaces pad a callsign to six characters."),
        Some(character) => format!(
            "'{character}' is {shift}. That is {byte:08b}, and with the low bit first it travels as {:08b}.",
            byte.reverse_bits()
        ),
        None => format!(
            "This is {shift}. That is no printable character, which breaks the rules for a callsign."
        ),
    }
}

fn control(control: Control) -> String {
    let meaning = match control.name() {
        Some("UI") => "marks a UI frame (unnumbered information): a broadcast to anyone who listens".into(),
        Some("I") if control.0 == 0 => {
            "would be the first numbered frame of a connection. In a beacon, it was just left at zero".into()
        }
        Some("I") => format!("marks a numbered frame within a connection: {control}"),
        Some(_) => format!("marks a frame that manages or tests a link between two stations: {control}"),
        None => "is no kind of frame that AX.25 defines".into(),
    };
    format!("0x{:02X} {meaning}.", control.0)
}

fn pid(value: u8) -> String {
    format!(
        "The protocol identifier says what the payload holds. 0x{value:02X} means {}.",
        protocol(value)
    )
}

fn payload_byte(trace: &Trace, index: usize) -> String {
    let value = trace.reading.bytes[index];
    let reading = match trace.character(index) {
        Some(character) => format!(
            "{} is 0x{value:02X} in ASCII, or {value:08b}. With the low bit first it travels as {:08b}.",
            capitalised(&quoted(character)),
            value.reverse_bits()
        ),
        None if value.count_ones() < 2 => {
            format!("0x{value:02X} is {value:08b}, which is {value}.")
        }
        None => format!(
            "0x{value:02X} is {value:08b}, which is {}.",
            sum_of_places(value)
        ),
    };
    let fields = trace
        .values
        .within(&trace.span(Spot::new(Layer::Bytes, index)));
    let labels: Vec<String> = fields
        .iter()
        .map(|field| format!("“{}”", crate::values::label(field)))
        .collect();
    match fields[..] {
        [] => reading,
        [field] if field.bytes.len() > 1 => {
            format!("{reading} It is part of the value {}.", labels[0])
        }
        [_] => format!("{reading} It holds the value {}.", labels[0]),
        _ => format!("{reading} Its bits are shared by {}.", labels.join(", ")),
    }
}

pub(super) fn part(trace: &Trace, index: usize) -> String {
    let part = &trace.parts[index];
    let bytes = &trace.reading.bytes[part.bytes.clone()];
    let text = match part.kind {
        PartKind::Flag => return flag(trace, part),
        PartKind::Scrap => {
            return "The receiver gathered these bits after a flag, but they make no frame.".into();
        }
        PartKind::Field(FieldKind::Fcs) => return fcs(trace, part),
        PartKind::Field(FieldKind::Control) => control(Control(bytes[0])),
        PartKind::Field(FieldKind::Pid) => pid(bytes[0]),
        PartKind::Field(FieldKind::Info) => payload(trace, bytes),
        PartKind::Field(kind) => station(trace, kind),
    };
    match trace.has_wrong_byte(&part.span) {
        true => text + " It is not what was sent.",
        false => text,
    }
}

fn station(trace: &Trace, kind: FieldKind) -> String {
    let Some(address) = address(&trace.view(), kind) else {
        return String::new();
    };
    let name = match address.callsign().as_str() {
        "" => "a blank callsign".into(),
        _ => address.to_string(),
    };
    let role = match kind {
        FieldKind::Destination => {
            format!("The frame is addressed to {name}, though anyone may listen.")
        }
        FieldKind::Source => format!("The frame comes from {name}."),
        _ if address.flag() => {
            format!("The repeater {name} is marked as having passed the frame on.")
        }
        _ => format!("The frame names {name} as a repeater, which has not passed it on yet."),
    };
    role + " An address is always 7 bytes: six for the callsign and one for the SSID."
}

fn payload(trace: &Trace, bytes: &[u8]) -> String {
    let size = count(bytes.len(), "byte");
    let text = tnc2::escape(bytes);
    let opening = match (trace.view().control(), text.contains("<0x")) {
        (None, _) => {
            format!("No AX.25 addresses can be read here, so all {size} are shown as payload.")
        }
        (_, true) => format!("The message itself, {size} long."),
        (_, false) => format!(
            "The message itself, {size} long: “{}”.",
            shorten(&text, QUOTE_LEN)
        ),
    };
    let format = match &trace.values.format {
        Some((name, None)) => format!("Its format, {name}, says which bytes hold which values."),
        Some((name, Some(error))) => format!("It looks like {name}, but gives no values: {error}."),
        None => "No telemetry format that Beaconscope knows matches it.".into(),
    };
    format!("{opening} {format}")
}

fn fcs(trace: &Trace, part: &Part) -> String {
    let covered = count(trace.view().bytes().len(), "byte");
    match trace.main_piece().map(|piece| piece.end) {
        Some(End::Rejected(Rejection::BadFcs { received, computed })) => format!(
            "The frame check sequence reads 0x{received:04X}, but the {covered} before it give \
             0x{computed:04X}. They differ, so the receiver throws the frame away."
        ),
        _ => format!(
            "The frame check sequence. The sender worked out {} from the {covered} before it. \
             The receiver does the same calculation and gets the same answer, so it accepts the frame.",
            trace.content(part)
        ),
    }
}

fn flag(trace: &Trace, part: &Part) -> String {
    let sent = &trace.signal.sent[part.span.clone()];
    if sent.iter().any(|bit| bit.role != BitRole::Flag) {
        return "A false flag. These bits happen to read 01111110, so the receiver believes that \
                a frame ends here and another may begin."
            .into();
    }
    // A stuffed zero may stand between a frame's last bit and its closing flag.
    let job = match trace.main_piece().map(|piece| &piece.span) {
        Some(frame) if frame.start == part.span.end => {
            "This one opens the frame. Senders usually send many in a row first, so that the receiver can find \
             the rhythm."
        }
        Some(frame) if (frame.end..frame.end + 2).contains(&part.span.start) => {
            "This one closes the frame, and only now does the receiver know that the last two bytes were the FCS."
        }
        _ => "But damage has left this one with no frame to mark.",
    };
    format!("A flag is 01111110, and nothing else may have six 1s in a row. {job}")
}

pub(super) fn value(trace: &Trace, index: usize) -> (String, String) {
    let run = &trace.values.runs[index];
    let field = &trace.values.fields[run.value];
    let reading = encoding(trace, field, &run.span);
    let doubt = match trace.has_wrong_byte(&run.span) {
        true => "It is not what was sent, and only a checksum can tell.",
        false => "",
    };
    let sentences = [
        &reading,
        field.help(),
        field.warning.as_deref().unwrap_or_default(),
        doubt,
    ];
    let sentences = sentences.into_iter().filter(|text| !text.is_empty());
    let sentences: Vec<String> = sentences
        .map(|text| capitalised(text.trim_end_matches('.')) + ".")
        .collect();
    (crate::values::label(field), sentences.join(" "))
}

/// How a value is written in the payload.
fn encoding(trace: &Trace, field: &Field, span: &Span) -> String {
    let shown = shorten(&values::shown(field), QUOTE_LEN);
    let raw = shorten(&tnc2::escape(field.raw.to_string().as_bytes()), QUOTE_LEN);
    let size = match field.bits.len() {
        bits if bits % 8 == 0 => count(bits / 8, "byte"),
        bits => count(bits, "bit"),
    };
    let characters: Option<String> = trace
        .cells(Layer::Bytes, span)
        .map(|byte| trace.character(byte))
        .collect();
    let is_scaled = shown.split(' ').next() != Some(&raw);
    match (
        &field.raw,
        characters.filter(|text| text.len() * 8 == field.bits.len()),
    ) {
        (Value::Text(_) | Value::Bytes(_), _) if raw == shown => {
            format!("“{shown}”, sent in {size}.")
        }
        (_, Some(text)) if is_scaled && text != raw => {
            format!(
                "It is sent as the text “{text}”, which stands for {raw}, and that means {shown}."
            )
        }
        (_, Some(text)) => format!("It is sent as the text “{text}”, and that means {shown}."),
        _ if is_scaled => format!("It is sent as {raw}, in {size}, and that means {shown}."),
        _ => format!("{shown}, sent as a plain number in {size}."),
    }
}
