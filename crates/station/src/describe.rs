//! A record as people read it.

use crate::ax25::{Warning, tnc2};
use crate::modem::Link;
use crate::telemetry::sky::{Clues, Sender};
use crate::telemetry::{AprsScaling, Carrier, Decoded, Library, Reading};
use crate::{Content, Dissection, FrameRecord, PayloadRecord, Record, text};

/// What a record says. Its addresses and text are safe to print.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Description {
    /// Who sent a packet: a callsign, or a node such as `CSP 1`.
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
    /// The satellite that sent it, or those that it may be.
    pub sender: Sender,
}

impl Description {
    /// Scales APRS telemetry by its station's earlier messages. Call it on a log's records in order.
    pub fn scale(&mut self, scaling: &mut AprsScaling) {
        for decoded in &mut self.telemetry {
            scaling.apply(decoded);
        }
    }

    /// Each yellow or red limit that a value is beyond, in words.
    pub fn alarms(&self) -> impl Iterator<Item = String> {
        let alarms = self.telemetry.iter().flat_map(Decoded::alarms);
        alarms.map(|(_, words)| words)
    }

    /// The record's own warnings, then those of each format, after its name.
    pub fn all_warnings(&self) -> Vec<String> {
        let of_formats = self.telemetry.iter().flat_map(|decoded| {
            let error = (decoded.error.iter()).filter(|error| !decoded.warnings.contains(error));
            error
                .chain(&decoded.warnings)
                .map(|warning| format!("{}: {warning}", decoded.name))
        });
        self.warnings.iter().cloned().chain(of_formats).collect()
    }
}

/// Bytes as one line that is safe to print, and from which the bytes can be read back.
pub fn safe_text(bytes: &[u8]) -> String {
    tnc2::escape(bytes)
}

impl Record {
    /// Reads the record with the formats in `library`.
    pub fn describe(&self, library: &Library) -> Description {
        let reading = self.read(library);
        let mut description = Description {
            sender: reading.sender,
            telemetry: reading.telemetry,
            ..Description::default()
        };
        match &self.content {
            Content::Frame(frame) => {
                let packet = Dissection::new(&frame.bytes, self.link_given(&description.sender));
                description.source = packet.source();
                description.destination = packet.destination();
                description.path = path(&packet);
                description.text = safe_text(packet.payload());
                description.warnings = packet.warnings();
                // A control byte that the mission's format prescribes is not odd.
                let formats = description
                    .telemetry
                    .iter()
                    .filter_map(|read| library.get(&read.format));
                for usual in formats.map(|format| Warning::OddControl(format.transmit().control)) {
                    description
                        .warnings
                        .retain(|warning| *warning != usual.to_string());
                }
            }
            Content::Payload(payload) => {
                description.text = safe_text(&payload.bytes);
            }
            Content::Morse(morse) => {
                description.text = text::printable(&morse.text);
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

    /// The satellite that sent it, or those that it may be. It reads no telemetry, so it is quick.
    pub fn sender(&self, library: &Library) -> Sender {
        let catalogue = library.catalogue();
        match &self.content {
            Content::Frame(FrameRecord { bytes, .. })
            | Content::Payload(PayloadRecord { bytes }) => catalogue.identify(bytes, self.clues()),
            Content::Morse(morse) => catalogue.identify_morse(&morse.text, self.clues()),
            Content::Picture(_) => catalogue.identify_morse("", self.clues()),
        }
    }

    /// The link by which to [dissect](Dissection::new) the packet. Where a log does not say, the
    /// sender's may: one that never sends AX.25 did not send this as AX.25.
    pub fn link_given(&self, sender: &Sender) -> Option<Link> {
        self.link().or_else(|| {
            let links = sender.satellite()?.links();
            let sends_ax25 = links.iter().any(|link| link.framing().carries_ax25());
            links
                .first()
                .copied()
                .filter(|_| !sends_ax25 && self.mode.is_none())
        })
    }

    fn clues(&self) -> Clues {
        let mut clues = Clues::new(self.link(), self.satellite);
        clues.overhead = self.overhead;
        clues
    }

    fn read(&self, library: &Library) -> Reading {
        match &self.content {
            Content::Frame(frame) => library.read_packet(&frame.bytes, self.clues()),
            Content::Payload(payload) => read_bare(&payload.bytes, self.clues(), library),
            Content::Morse(morse) => library.read_morse(&morse.text, self.clues()),
            Content::Picture(_) => {
                let mut reading = Reading::default();
                reading.sender = self.sender(library);
                reading
            }
        }
    }

    /// Whether this may be an APRS message that scales a station's telemetry. It is quick to ask.
    pub fn sets_aprs_scaling(&self) -> bool {
        let mut parts = self
            .frame_bytes()
            .unwrap_or_default()
            .split(|byte| *byte == b':');
        parts.any(|part| {
            matches!(
                part.get(..5),
                Some(b"PARM." | b"UNIT." | b"EQNS." | b"BITS.")
            )
        })
    }

    /// Its addresses and text in lower case, for a filter. It reads no telemetry, so it is quick.
    pub fn search_text(&self) -> String {
        let text = match &self.content {
            Content::Frame(frame) => {
                let packet = Dissection::new(&frame.bytes, self.link());
                let addresses = packet.source().into_iter().chain(packet.destination());
                let words = addresses
                    .chain(path(&packet))
                    .chain([safe_text(packet.payload())]);
                words.collect::<Vec<_>>().join(" ")
            }
            Content::Payload(payload) => safe_text(&payload.bytes),
            Content::Morse(morse) => format!("morse {}", morse.text),
            Content::Picture(picture) => format!("sstv picture {}", picture.mode),
        };
        text.to_lowercase()
    }
}

fn path(packet: &Dissection) -> Vec<String> {
    tnc2::format_path(&packet.ax25().map(|frame| frame.path()).unwrap_or_default())
}

/// Whether the format reads a whole packet, and not what follows an AX.25 header.
fn is_raw(decoded: &Decoded, library: &Library) -> bool {
    library
        .get(&decoded.format)
        .is_some_and(|format| format.carrier() == Carrier::Raw)
}

/// The values that show some bytes to be a payload. A format of whole packets may take any bytes.
pub(crate) fn decode_bare(payload: &[u8], library: &Library) -> Vec<Decoded> {
    let mut decoded = read_bare(payload, Clues::default(), library).telemetry;
    decoded.retain(|decoded| !is_raw(decoded, library));
    decoded
}

/// A payload with no header may have been copied from a packet or from Morse.
fn read_bare(payload: &[u8], clues: Clues, library: &Library) -> Reading {
    let mut reading = library.read_payload(payload, clues);
    // APRS knows a status or a message by one character, which starts many a line of prose too.
    reading.telemetry.retain(|decoded| {
        library.get(&decoded.format).is_some()
            || decoded.fields.iter().any(|field| field.number().is_some())
    });
    match str::from_utf8(payload) {
        Ok(text) if reading.telemetry.is_empty() => library.read_morse(text, clues),
        _ => reading,
    }
}
