//! The result of a valid draft: its packet, text or picture, and its transmission.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use beaconscope_ax25::{FieldKind, fcs, kiss, tnc2};
use beaconscope_modem::{Link, cw, framing, sstv};
use beaconscope_station::{Dissection, PartKind};
use beaconscope_telemetry::Decoded;

use crate::bytes::{c_array, spaced_hex};
use crate::checklist::USUAL_MAX_PAYLOAD;
use crate::{OnAir, Rule, file_name};

#[derive(Clone, Debug, PartialEq)]
pub struct Built {
    pub content: Content,
    pub transmission: Rc<OnAir>,
    /// The telemetry that a receiver reads from it.
    pub decoded: Vec<Decoded>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Packet(Packet),
    Morse(Vec<cw::Symbol>),
    Picture(Arc<sstv::Picture>, sstv::Mode),
}

impl Built {
    pub fn frame(&self) -> Option<&Rc<[u8]>> {
        match &self.content {
            Content::Packet(packet) => Some(&packet.frame),
            _ => None,
        }
    }

    /// The TNC2 line or the hex, the Morse text, or the picture's size.
    pub fn line(&self) -> String {
        match &self.content {
            Content::Packet(packet) => packet.tnc2().unwrap_or_else(|| spaced_hex(&packet.frame)),
            Content::Morse(symbols) => symbols.iter().map(|symbol| &*symbol.text).collect(),
            Content::Picture(_, mode) => {
                format!("{} × {} pixels", mode.width(), mode.height())
            }
        }
    }

    /// Such as `genesat-1-afsk-1200.wav`.
    pub fn wav_name(&self) -> String {
        let subject = self
            .decoded
            .first()
            .map_or("beacon", |decoded| &decoded.format);
        file_name(
            &format!("{subject} {}", self.transmission.mode_label()),
            "wav",
        )
    }
}

/// What a run of bytes, or of time on air, is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpanKind {
    /// The transmitter is on, and sends nothing.
    Silence,
    Flags,
    /// A part of any framing but HDLC.
    Framing(framing::SpanKind),
    /// Any header but AX.25's.
    Header,
    Destination,
    Source,
    Path,
    Control,
    Pid,
    Payload,
    /// A telemetry field, counted from the payload's first.
    Value(usize),
    Fcs,
}

impl From<PartKind> for SpanKind {
    fn from(kind: PartKind) -> Self {
        match kind {
            PartKind::Ax25(FieldKind::Destination) => Self::Destination,
            PartKind::Ax25(FieldKind::Source) => Self::Source,
            PartKind::Ax25(FieldKind::Repeater(_)) => Self::Path,
            PartKind::Ax25(FieldKind::Control) => Self::Control,
            PartKind::Ax25(FieldKind::Pid) => Self::Pid,
            PartKind::Ax25(FieldKind::Info) | PartKind::Payload => Self::Payload,
            PartKind::Ax25(FieldKind::Fcs) | PartKind::Checksum => Self::Fcs,
            _ => Self::Header,
        }
    }
}

impl SpanKind {
    pub fn label(self) -> &'static str {
        match self {
            Self::Silence => "Silence",
            Self::Flags => "Flags",
            Self::Framing(kind) => kind.label(),
            Self::Header => "Header",
            Self::Destination => "Destination",
            Self::Source => "Source",
            Self::Path => "Path",
            Self::Control => "Control",
            Self::Pid => "PID",
            Self::Payload | Self::Value(_) => "Payload",
            Self::Fcs => "FCS",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    pub bytes: Range<usize>,
    pub kind: SpanKind,
    pub label: String,
}

impl Span {
    /// A packet's parts, and then its telemetry fields.
    fn of_packet(packet: &[u8], link: Link, decoded: &[Decoded]) -> Vec<Self> {
        let parts = Dissection::new(packet, Some(link)).parts().into_iter();
        let is_sent = |bytes: &Range<usize>| bytes.start < packet.len() || link.framing().is_hdlc();
        let mut spans: Vec<_> = parts
            .filter(|part| is_sent(&part.bytes))
            .map(|part| Self {
                kind: part.kind.into(),
                label: part.name.to_string(),
                bytes: part.bytes,
            })
            .collect();
        let fields = decoded
            .iter()
            .flat_map(|decoded| decoded.fields.iter().map(|field| (decoded.offset, field)));
        let placed = fields
            .filter(|(_, field)| !field.bytes.is_empty())
            .enumerate();
        let values = placed.map(|(index, (offset, field))| Self {
            bytes: offset + field.bytes.start..offset + field.bytes.end,
            kind: SpanKind::Value(index),
            label: field.label().into(),
        });
        let before_fcs = spans.partition_point(|span| span.bytes.start < packet.len());
        spans.splice(before_fcs..before_fcs, values);
        spans
    }
}

/// A packet, measured and labelled.
#[derive(Clone, Debug, PartialEq)]
pub struct Packet {
    /// As a receiver gives it: an AX.25 frame has no FCS.
    pub frame: Rc<[u8]>,
    pub link: Link,
    /// Over [`Packet::with_fcs`]. Telemetry fields lie over the parts before them.
    pub spans: Vec<Span>,
    pub payload_len: usize,
    /// The format's limit, or else the usual one of AX.25.
    pub payload_limit: Option<usize>,
}

impl Packet {
    pub(crate) fn new(
        frame: Rc<[u8]>,
        link: Link,
        decoded: &[Decoded],
        payload_len: usize,
        limit: Option<usize>,
    ) -> Self {
        Self {
            spans: Span::of_packet(&frame, link, decoded),
            payload_len,
            payload_limit: limit.or(link.framing().is_hdlc().then_some(USUAL_MAX_PAYLOAD)),
            frame,
            link,
        }
    }

    fn dissect(&self) -> Dissection<'_> {
        Dissection::new(&self.frame, Some(self.link))
    }

    /// Only HDLC sends one.
    pub fn fcs(&self) -> Option<u16> {
        self.link
            .framing()
            .is_hdlc()
            .then(|| fcs::compute(&self.frame))
    }

    pub fn with_fcs(&self) -> Vec<u8> {
        let fcs = self.fcs().into_iter().flat_map(u16::to_le_bytes);
        self.frame.iter().copied().chain(fcs).collect()
    }

    /// The name and value of a CRC that is part of the packet.
    pub fn crc(&self) -> Option<(String, String)> {
        let part = self
            .dissect()
            .parts()
            .into_iter()
            .find(|part| part.kind == PartKind::Checksum)?;
        Some((
            part.name.to_string(),
            format!("0x{}", hex::encode_upper(self.frame.get(part.bytes)?)),
        ))
    }

    /// The TNC2 line, if it is an AX.25 frame.
    pub fn tnc2(&self) -> Option<String> {
        self.dissect().ax25().map(|view| tnc2::format(view.bytes()))
    }

    pub fn hex(&self) -> String {
        hex::encode(&self.frame)
    }

    pub fn kiss_hex(&self) -> String {
        hex::encode(kiss::encode_frame(&self.frame))
    }

    pub fn c_array(&self) -> String {
        c_array(&self.frame, self.fcs())
    }
}
