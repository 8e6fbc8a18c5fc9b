//! What a packet holds, and where. Descriptions, exports and views all ask here.

use std::ops::Range;

use crate::ax25::{Address, Control, FieldKind, FrameView, fcs};
use crate::logs::has_header;
use crate::modem::Link;
use crate::modem::framing::csp;

/// GEOSCAN's packets have these lengths, and some put a header of their own before an AX.25 frame.
const GEOSCAN_LENGTHS: [usize; 2] = [64, 72];
const GEOSCAN_PREFIX_LEN: usize = 5;

/// A packet, taken apart.
#[derive(Clone, Copy, Debug)]
pub struct Dissection<'a> {
    bytes: &'a [u8],
    header: Header<'a>,
    /// Whether an FCS followed the packet on air.
    has_fcs: bool,
}

/// What a packet begins with.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Header<'a> {
    /// An AX.25 frame, perhaps a faulty one, which runs to the packet's end.
    Ax25(FrameView<'a>),
    /// A header of the CubeSat Space Protocol.
    Csp(csp::Header),
    /// Nothing that is known here: all is payload.
    None,
}

/// A named run of a packet's bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// What the bytes are for.
    pub kind: PartKind,
    /// The name for people, such as `Repeater 1`.
    pub name: String,
    /// Which bytes they are. AX.25's FCS lies just past the packet's end.
    pub bytes: Range<usize>,
    /// What they say. Empty for a payload.
    pub value: String,
}

/// What a run of a packet's bytes is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PartKind {
    /// A field of an AX.25 frame, its payload and FCS included.
    Ax25(FieldKind),
    /// A CSP header.
    Csp,
    /// A mission's own header, before an AX.25 frame.
    Prefix,
    /// The payload of a packet that is not AX.25.
    Payload,
    /// CSP's CRC-32C.
    Checksum,
}

/// A packet's checksum. It is good, or the packet would have none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checksum {
    /// `FCS` or `CRC-32C`.
    pub name: &'static str,
    /// Its value. The FCS is sent low byte first, and the CRC-32C high byte first.
    pub hex: String,
}

impl<'a> Dissection<'a> {
    /// Takes a packet apart. With no `link` it is AX.25, unless its bytes show otherwise.
    pub fn new(bytes: &'a [u8], link: Option<Link>) -> Self {
        let framing = link.map(Link::framing);
        let is_ax25 = framing.is_none_or(|framing| framing.carries_ax25());
        // Other framings carry an AX.25 frame under a code of their own, and drop its FCS.
        let sends_fcs = framing.is_none_or(|framing| framing.is_hdlc() || framing.name() == "fx25");
        let ax25 = |start: usize| Header::Ax25(FrameView::new(&bytes[start..]));
        let is_frame_at =
            |start: usize| has_header(&bytes[start..]) && has_callsigns(&bytes[start..]);
        let is_csp = match framing {
            Some(framing) => framing.carries_csp(),
            None => !has_header(bytes) && csp::find_crc(bytes).is_some(),
        };
        let (header, has_fcs) = match csp::Header::read(bytes) {
            _ if is_ax25 && (link.is_some() || has_header(bytes)) => (ax25(0), sends_fcs),
            _ if is_frame_at(0) => (ax25(0), false),
            Some(header) if is_csp => (Header::Csp(header), false),
            _ if GEOSCAN_LENGTHS.contains(&bytes.len()) && is_frame_at(GEOSCAN_PREFIX_LEN) => {
                (ax25(GEOSCAN_PREFIX_LEN), false)
            }
            _ if is_ax25 => (ax25(0), FrameView::new(bytes).source().is_some()),
            _ => (Header::None, false),
        };
        Self {
            bytes,
            header,
            has_fcs,
        }
    }

    /// The whole packet.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// What it begins with.
    pub fn header(&self) -> Header<'a> {
        self.header
    }

    /// The AX.25 frame that it is, or holds.
    pub fn ax25(&self) -> Option<FrameView<'a>> {
        match self.header {
            Header::Ax25(frame) => Some(frame),
            _ => None,
        }
    }

    /// Whether it is an AX.25 frame and nothing more.
    pub fn is_ax25(&self) -> bool {
        self.ax25().is_some() && self.prefix_len() == 0
    }

    /// Who sent it: a callsign, or a node such as `CSP 1`.
    pub fn source(&self) -> Option<String> {
        match self.header {
            Header::Ax25(frame) => frame.source().map(|address| address.to_string()),
            Header::Csp(header) => Some(format!("CSP {}", header.source)),
            Header::None => None,
        }
    }

    /// Whom it is for.
    pub fn destination(&self) -> Option<String> {
        match self.header {
            Header::Ax25(frame) => frame.destination().map(|address| address.to_string()),
            Header::Csp(header) => Some(format!("CSP {}", header.destination)),
            Header::None => None,
        }
    }

    /// What lies between any header and any checksum.
    pub fn payload(&self) -> &'a [u8] {
        &self.bytes[self.payload_range()]
    }

    /// Where the payload lies.
    pub fn payload_range(&self) -> Range<usize> {
        let end = self.bytes.len();
        match self.header {
            Header::Ax25(frame) => end - frame.info().len()..end,
            Header::Csp(_) => csp::HEADER_LEN..end - self.crc().map_or(0, |_| csp::CRC_LEN),
            Header::None => 0..end,
        }
    }

    /// Whether so little of the payload is text that it is better shown as hex.
    pub fn is_binary(&self) -> bool {
        const FEWEST_UNPRINTABLE: usize = 8;
        let payload = self.payload();
        let unprintable = match str::from_utf8(payload) {
            Ok(text) => text.chars().filter(|letter| letter.is_control()).count(),
            Err(_) => (payload.iter().filter(|byte| !(b' '..=b'~').contains(*byte))).count(),
        };
        unprintable >= FEWEST_UNPRINTABLE.max(payload.len() / 3)
    }

    /// The FCS of an AX.25 frame, or the CRC-32C that ends a CSP packet.
    pub fn checksum(&self) -> Option<Checksum> {
        let (name, hex) = match self.crc() {
            Some(_) => (
                "CRC-32C",
                hex::encode(&self.bytes[self.payload_range().end..]),
            ),
            None if self.has_fcs => ("FCS", format!("{:04x}", fcs::compute(self.bytes))),
            None => return None,
        };
        Some(Checksum { name, hex })
    }

    /// The bytes over which [`parts`](Self::parts) lie: the packet, and any FCS.
    pub fn bytes_with_fcs(&self) -> Vec<u8> {
        let sent = self.has_fcs.then(|| fcs::compute(self.bytes).to_le_bytes());
        self.bytes
            .iter()
            .copied()
            .chain(sent.into_iter().flatten())
            .collect()
    }

    /// Every part that has any bytes, in order.
    pub fn parts(&self) -> Vec<Part> {
        let part = |kind, name: &str, bytes, value| Part {
            kind,
            name: name.into(),
            bytes,
            value,
        };
        let (payload, prefix_len) = (self.payload_range(), self.prefix_len());
        let checksum = self
            .checksum()
            .map(|checksum| checksum.hex)
            .unwrap_or_default();
        let mut parts = Vec::new();
        match self.header {
            Header::Ax25(frame) => {
                let prefix = hex::encode(&self.bytes[..prefix_len]);
                parts.push(part(
                    PartKind::Prefix,
                    "Mission's header",
                    0..prefix_len,
                    prefix,
                ));
                for field in frame.fields() {
                    let (name, value) = match field.kind {
                        FieldKind::Fcs if !self.has_fcs => continue,
                        FieldKind::Fcs => ("FCS".into(), checksum.clone()),
                        kind => ax25_field(frame, kind),
                    };
                    let bytes = prefix_len + field.bytes.start..prefix_len + field.bytes.end;
                    parts.push(part(PartKind::Ax25(field.kind), &name, bytes, value));
                }
            }
            Header::Csp(header) => parts.extend([
                part(
                    PartKind::Csp,
                    "CSP header",
                    0..payload.start,
                    csp_words(header),
                ),
                part(PartKind::Payload, "Payload", payload.clone(), String::new()),
                part(
                    PartKind::Checksum,
                    "CRC-32C",
                    payload.end..self.bytes.len(),
                    checksum,
                ),
            ]),
            Header::None => parts.push(part(PartKind::Payload, "Payload", payload, String::new())),
        }
        parts.retain(|part| !part.bytes.is_empty());
        parts
    }

    /// The rules of its protocol that it breaks.
    pub fn warnings(&self) -> Vec<String> {
        let warnings = self
            .ax25()
            .map(|frame| frame.warnings())
            .unwrap_or_default();
        warnings.iter().map(ToString::to_string).collect()
    }

    /// The packet with another payload, and a CRC-32C to match if it has one.
    pub fn with_payload(&self, payload: &[u8]) -> Vec<u8> {
        let Range { start, end } = self.payload_range();
        self.resealed([&self.bytes[..start], payload, &self.bytes[end..]].concat())
    }

    /// An edited copy of the packet, with its CRC-32C made good again if it has one.
    pub(crate) fn resealed(&self, mut edited: Vec<u8>) -> Vec<u8> {
        if let Some(coverage) = self.crc() {
            edited.truncate(edited.len().saturating_sub(csp::CRC_LEN));
            edited.extend(coverage.crc(&edited));
        }
        edited
    }

    fn crc(&self) -> Option<csp::Coverage> {
        matches!(self.header, Header::Csp(_)).then(|| csp::find_crc(self.bytes))?
    }

    fn prefix_len(&self) -> usize {
        self.ax25()
            .map_or(0, |frame| self.bytes.len() - frame.bytes().len())
    }
}

/// Blank or zero-filled addresses are common in AX.25, and no evidence that bytes are AX.25.
fn has_callsigns(bytes: &[u8]) -> bool {
    let frame = FrameView::new(bytes);
    [frame.source(), frame.destination()]
        .iter()
        .flatten()
        .any(Address::is_valid)
}

fn ax25_field(frame: FrameView, kind: FieldKind) -> (String, String) {
    let call = |address: Option<Address>| address.map(|address| address.to_string());
    let (name, value) = match kind {
        FieldKind::Destination => ("Destination".into(), call(frame.destination())),
        FieldKind::Source => ("Source".into(), call(frame.source())),
        FieldKind::Repeater(index) => (
            format!("Repeater {}", index + 1),
            call(frame.path().get(index).copied()),
        ),
        FieldKind::Control => (
            "Control".into(),
            frame.control().as_ref().map(Control::to_string),
        ),
        FieldKind::Pid => ("PID".into(), frame.pid().map(|pid| format!("0x{pid:02x}"))),
        FieldKind::Info | FieldKind::Fcs => ("Payload".into(), None),
    };
    (name, value.unwrap_or_default())
}

/// The names of the flags that are set.
pub(crate) fn csp_flags(header: csp::Header) -> Vec<&'static str> {
    let set = csp::Header::FLAGS
        .iter()
        .filter(|(bit, _)| header.flags & bit != 0);
    set.map(|(_, name)| *name).collect()
}

/// `node 1 port 0 to node 10 port 30, priority 2, CRC`.
fn csp_words(header: csp::Header) -> String {
    let csp::Header {
        source,
        source_port,
        destination,
        destination_port,
        priority,
        ..
    } = header;
    let route = format!(
        "node {source} port {source_port} to node {destination} port {destination_port}, priority {priority}"
    );
    [&[route.as_str()][..], &csp_flags(header)]
        .concat()
        .join(", ")
}
