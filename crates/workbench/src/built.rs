//! What a draft without mistakes comes to.

use std::ops::Range;
use std::rc::Rc;

use beaconscope_ax25::{FieldKind, FrameView, fcs, kiss, tnc2};
use beaconscope_modem::{cw, sstv};
use beaconscope_telemetry::Decoded;

use crate::bytes::c_array;
use crate::checklist::USUAL_MAX_PAYLOAD;
use crate::{Rule, Transmission, file_name};

#[derive(Clone, Debug, PartialEq)]
pub struct Built {
    pub content: Content,
    pub transmission: Rc<Transmission>,
    /// The telemetry that a receiver reads from it.
    pub decoded: Vec<Decoded>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Packet(Packet),
    Morse(Vec<cw::Symbol>),
    Picture(Rc<sstv::Picture>, sstv::Mode),
}

impl Built {
    pub fn frame(&self) -> Option<&Rc<[u8]>> {
        match &self.content {
            Content::Packet(packet) => Some(&packet.frame),
            _ => None,
        }
    }

    /// The TNC2 line, the Morse text, or the picture's size.
    pub fn line(&self) -> String {
        match &self.content {
            Content::Packet(packet) => tnc2::format(&packet.frame),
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
    Flags,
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

impl From<FieldKind> for SpanKind {
    fn from(kind: FieldKind) -> Self {
        match kind {
            FieldKind::Destination => Self::Destination,
            FieldKind::Source => Self::Source,
            FieldKind::Repeater(_) => Self::Path,
            FieldKind::Control => Self::Control,
            FieldKind::Pid => Self::Pid,
            FieldKind::Info => Self::Payload,
            FieldKind::Fcs => Self::Fcs,
        }
    }
}

impl SpanKind {
    pub fn label(self) -> &'static str {
        match self {
            Self::Flags => "Flags",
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

/// An AX.25 frame, measured and labelled.
#[derive(Clone, Debug, PartialEq)]
pub struct Packet {
    /// Without its FCS.
    pub frame: Rc<[u8]>,
    /// Over [`Packet::with_fcs`]. Telemetry fields follow the payload's own span, and lie within it.
    pub spans: Vec<Span>,
    pub payload_len: usize,
    /// The format's limit, or else the usual one of AX.25.
    pub payload_limit: usize,
}

impl Packet {
    pub(crate) fn new(frame: Rc<[u8]>, decoded: &[Decoded], limit: Option<usize>) -> Self {
        let view = FrameView::new(&frame);
        let payload = view.info_range();
        let mut spans = Vec::new();
        for field in view.fields() {
            let kind = SpanKind::from(field.kind);
            spans.push(Span {
                bytes: field.bytes,
                kind,
                label: kind.label().into(),
            });
            if kind == SpanKind::Payload {
                let fields = decoded.iter().flat_map(|decoded| &decoded.fields);
                let placed = fields.filter(|field| !field.bytes.is_empty()).enumerate();
                spans.extend(placed.map(|(index, field)| Span {
                    bytes: payload.start + field.bytes.start..payload.start + field.bytes.end,
                    kind: SpanKind::Value(index),
                    label: field.label().into(),
                }));
            }
        }
        Self {
            spans,
            payload_len: payload.len(),
            payload_limit: limit.unwrap_or(USUAL_MAX_PAYLOAD),
            frame,
        }
    }

    pub fn fcs(&self) -> u16 {
        fcs::compute(&self.frame)
    }

    pub fn with_fcs(&self) -> Vec<u8> {
        [&self.frame[..], &self.fcs().to_le_bytes()].concat()
    }

    pub fn hex(&self) -> String {
        hex::encode(&self.frame)
    }

    pub fn kiss_hex(&self) -> String {
        hex::encode(kiss::encode_frame(&self.frame))
    }

    pub fn c_array(&self) -> String {
        c_array(&self.frame)
    }
}
