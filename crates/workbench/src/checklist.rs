//! The rules that a transmission keeps or breaks. A broken one does not stop it from being made.

use beaconscope_modem::Link;
use beaconscope_station::Dissection;
use beaconscope_telemetry::{Carrier, Decoded, Definition, Header};

use crate::HeaderKind;
use crate::problem::sentence;

/// The default largest information field of AX.25, and all that many TNCs take.
pub(crate) const USUAL_MAX_PAYLOAD: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    pub text: String,
    pub kept: bool,
    /// What is wrong, where the rule alone does not tell.
    pub detail: Option<String>,
}

impl Rule {
    fn new(text: impl Into<String>, kept: bool) -> Self {
        Self {
            text: text.into(),
            kept,
            detail: None,
        }
    }

    fn unless(text: impl Into<String>, faults: impl IntoIterator<Item = String>) -> Self {
        let faults: Vec<_> = faults.into_iter().map(|fault| sentence(&fault)).collect();
        let detail = (!faults.is_empty()).then(|| faults.join(" "));
        Self {
            text: text.into(),
            kept: detail.is_none(),
            detail,
        }
    }
}

/// `sent` is `packet` as the link's framing pads it.
pub(crate) fn of_packet(
    packet: &[u8],
    sent: &[u8],
    link: Link,
    kind: HeaderKind,
    format: Option<&Definition>,
    decoded: &[Decoded],
) -> Vec<Rule> {
    let framed = Header::split(sent).filter(|_| kind == HeaderKind::Ax25);
    let is_whole = format.is_some_and(|format| format.carrier() == Carrier::Raw);
    let mut rules = match (format, &framed) {
        (Some(format), None) if kind == HeaderKind::Csp && !is_whole => vec![Rule::unless(
            format!("Listen recognises it as {}", format.name()),
            [
                "that format is for AX.25 payloads. A format of your own can have a CSP header"
                    .into(),
            ],
        )],
        (_, Some((header, payload))) if !is_whole => {
            of_payload(payload, Some(header), format, decoded)
        }
        _ => of_payload(sent, None, format, decoded),
    };
    if sent != packet {
        let padding = format!(
            "{} pads it with zeros from {} to {} bytes",
            link.framing().label(),
            packet.len(),
            sent.len()
        );
        rules.push(Rule::unless(
            "The packet has a length that the framing sends",
            [padding],
        ));
    }
    let is_unlimited = format.is_none_or(|format| format.transmit().max_bytes.is_none());
    if let Some((_, payload)) = framed.filter(|_| is_unlimited) {
        rules.push(Rule::new(
            format!("The payload is at most {USUAL_MAX_PAYLOAD} bytes, which any TNC takes"),
            payload.len() <= USUAL_MAX_PAYLOAD,
        ));
    }
    if kind == HeaderKind::Ax25 {
        rules.push(Rule::unless(
            "The header keeps the rules of AX.25",
            Dissection::new(sent, None).warnings(),
        ));
    }
    rules
}

pub(crate) fn of_payload(
    payload: &[u8],
    header: Option<&Header>,
    format: Option<&Definition>,
    decoded: &[Decoded],
) -> Vec<Rule> {
    let Some(format) = format else {
        return Vec::new();
    };
    let recognised = format!("Listen recognises it as {}", format.name());
    let errors = decoded.iter().filter_map(|decoded| decoded.error.clone());
    let mut rules = vec![Rule::unless(
        recognised,
        format
            .recognise(payload, header)
            .err()
            .into_iter()
            .chain(errors),
    )];
    rules.extend(
        format
            .check(payload, header)
            .into_iter()
            .map(|check| Rule::new(check.rule, check.passed)),
    );
    rules
}
