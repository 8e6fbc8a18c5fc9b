//! The rules that a transmission keeps or breaks. A broken one does not stop it from being made.

use beaconscope_ax25::FrameView;
use beaconscope_telemetry::{Decoded, Definition, Header};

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

pub(crate) fn of_frame(
    frame: &[u8],
    format: Option<&Definition>,
    decoded: &[Decoded],
) -> Vec<Rule> {
    let view = FrameView::new(frame);
    let header = Header::split(frame).map(|(header, _)| header);
    let mut rules = of_payload(view.info(), header.as_ref(), format, decoded);
    if format.is_none_or(|format| format.transmit().max_bytes.is_none()) {
        rules.push(Rule::new(
            format!("The payload is at most {USUAL_MAX_PAYLOAD} bytes, which any TNC takes"),
            view.info().len() <= USUAL_MAX_PAYLOAD,
        ));
    }
    let breaches = view
        .warnings()
        .into_iter()
        .map(|warning| warning.to_string());
    rules.push(Rule::unless(
        "The header keeps the rules of AX.25",
        breaches,
    ));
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
