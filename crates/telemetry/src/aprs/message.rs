//! Messages, their acknowledgements, and bulletins.

use super::report::{FieldSpec, Report};

const ADDRESSEE: FieldSpec = FieldSpec::new(
    "addressee",
    "To",
    "Message",
    "The station or bulletin that the message is for.",
)
.main();
const MESSAGE: FieldSpec =
    FieldSpec::new("message", "Message", "Message", "The text of the message.").main();
const MESSAGE_ID: FieldSpec = FieldSpec::new(
    "message_id",
    "Message number",
    "Message",
    "What an acknowledgement quotes.",
);

/// Five characters, or a pair of two with `}` between when it also acknowledges a reply.
const MAX_ID_BYTES: usize = 5;

fn is_id(text: &[u8]) -> bool {
    (1..=MAX_ID_BYTES).contains(&text.len())
        && text
            .iter()
            .all(|byte| byte.is_ascii_alphanumeric() || *byte == b'}')
}

pub(super) fn read(report: &mut Report) -> Option<&'static str> {
    let addressee = report.take_text(9)?.trim();
    report.put_last(ADDRESSEE, 9, addressee);
    if !report.eat(b":") || addressee.is_empty() {
        return None;
    }
    let text = report.rest();
    for (word, kind) in [(b"ack", "Acknowledgement"), (b"rej", "Rejection")] {
        if text
            .strip_prefix(word)
            .is_some_and(|id| is_id(id.trim_ascii_end()))
        {
            report.at += word.len();
            report.remainder(MESSAGE_ID.main());
            return Some(kind);
        }
    }
    let brace = text
        .iter()
        .rposition(|byte| *byte == b'{')
        .filter(|brace| is_id(text[brace + 1..].trim_ascii_end()));
    let body = report.take(brace.unwrap_or(text.len()))?;
    report.put_last(
        MESSAGE,
        body.len(),
        String::from_utf8_lossy(body).into_owned(),
    );
    if report.eat(b"{") {
        report.remainder(MESSAGE_ID);
    }
    Some(match body.get(..5) {
        Some(b"PARM." | b"UNIT." | b"EQNS." | b"BITS.") => "Telemetry definition",
        _ if addressee.starts_with("BLN") => "Bulletin",
        _ => "Message",
    })
}
