//! A record as people read it.

use crate::ax25::{FrameView, tnc2};
use crate::telemetry::{AprsScaling, Decoded, Library};
use crate::{Content, Record, text};

/// What a record says. Its addresses and text are safe to print.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Description {
    /// Who sent a frame.
    pub source: Option<String>,
    /// Whom a frame is for.
    pub destination: Option<String>,
    /// A frame's repeaters. The last one used has a `*`.
    pub path: Vec<String>,
    /// The payload or the Morse text, with unprintable bytes written like `<0x0d>`, or a
    /// picture's mode and size.
    pub text: String,
    /// The rules of AX.25 that a frame breaks. Each of `telemetry` has its own warnings.
    pub warnings: Vec<String>,
    /// The values, by each format that recognises the payload.
    pub telemetry: Vec<Decoded>,
    /// Where a picture was saved. Whoever saves it sets this, and exports then mention it.
    pub image_path: Option<String>,
    /// The file that the record came from, for a caller that reads several to set.
    pub file: Option<String>,
}

impl Description {
    /// Scales APRS telemetry by its station's earlier messages. Call it on a log's records in order.
    pub fn scale(&mut self, scaling: &mut AprsScaling) {
        for decoded in &mut self.telemetry {
            scaling.apply(decoded);
        }
    }
}

/// Bytes as one line that is safe to print, and from which the bytes can be read back.
pub fn safe_text(bytes: &[u8]) -> String {
    tnc2::escape(bytes)
}

impl Record {
    /// Reads the record with the formats in `library`.
    pub fn describe(&self, library: &Library) -> Description {
        let mut description = Description::default();
        match &self.content {
            Content::Frame(frame) => {
                let view = FrameView::new(&frame.bytes);
                description.source = view.source().map(|address| address.to_string());
                description.destination = view.destination().map(|address| address.to_string());
                description.path = tnc2::format_path(&view.path());
                description.text = safe_text(view.info());
                description.warnings = view.warnings().iter().map(ToString::to_string).collect();
                description.telemetry = library.decode_frame(&frame.bytes);
            }
            Content::Payload(payload) => {
                description.text = safe_text(&payload.bytes);
                description.telemetry = decode_bare(&payload.bytes, library);
            }
            Content::Morse(morse) => {
                description.text = text::printable(&morse.text);
                description.telemetry = library.decode_morse(&morse.text);
            }
            Content::Picture(picture) => {
                let (mode, width, height) = (&picture.mode, picture.width, picture.height);
                let mode = mode
                    .parse::<crate::modem::sstv::Mode>()
                    .map_or(mode.as_str(), |mode| mode.label());
                description.text = text::printable(&format!("{mode} picture, {width} × {height}"));
                if picture.lines < height {
                    let lines = picture.lines;
                    description
                        .warnings
                        .push(format!("only {lines} of {height} lines were received"));
                }
            }
        }
        description
    }
}

/// A payload with no header may have been copied from a packet or from Morse.
pub(crate) fn decode_bare(payload: &[u8], library: &Library) -> Vec<Decoded> {
    let mut decoded = library.decode_payload(payload, None);
    // APRS knows a status or a message by one character, which starts many a line of prose too.
    decoded.retain(|decoded| {
        library.get(&decoded.format).is_some()
            || decoded.fields.iter().any(|field| field.number().is_some())
    });
    match str::from_utf8(payload) {
        Ok(text) if decoded.is_empty() => library.decode_morse(text),
        _ => decoded,
    }
}
