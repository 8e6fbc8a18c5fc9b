//! The cells of the fields layer: flags, the frame's fields, and scraps of a broken frame.

use std::ops::Range;

use beaconscope_ax25::{Address, FieldKind, FrameView, fcs, tnc2};

use crate::Span;
use crate::reading::{Piece, Reading};
use crate::words::count;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PartKind {
    Flag,
    Field(FieldKind),
    /// Bits between flags that are not the frame.
    Scrap,
}

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) kind: PartKind,
    pub(crate) span: Span,
    /// Which of the reading's bytes it holds.
    pub(crate) bytes: Range<usize>,
}

impl PartKind {
    pub(crate) fn name(self) -> String {
        match self {
            Self::Flag => "Flag",
            Self::Scrap => "Scrap",
            Self::Field(FieldKind::Destination) => "Destination",
            Self::Field(FieldKind::Source) => "Source",
            Self::Field(FieldKind::Repeater(place)) => return format!("Repeater {}", place + 1),
            Self::Field(FieldKind::Control) => "Control",
            Self::Field(FieldKind::Pid) => "PID",
            Self::Field(FieldKind::Info) => "Payload",
            Self::Field(FieldKind::Fcs) => "FCS",
        }
        .into()
    }
}

/// The bytes of `piece` that would be the frame: all but the FCS, if it has one.
pub(crate) fn frame_bytes(piece: &Piece) -> Range<usize> {
    let fcs_len = if piece.end.has_fcs() { fcs::LEN } else { 0 };
    piece.bytes.start..piece.bytes.end - fcs_len
}

/// Every part in order. The piece at index `main` is read as the frame.
pub(crate) fn parts(reading: &Reading, main: Option<usize>) -> Vec<Part> {
    let flag = |span: &Span| Part {
        kind: PartKind::Flag,
        span: span.clone(),
        bytes: 0..0,
    };
    let mut parts: Vec<Part> = reading.flags.iter().map(flag).collect();
    for (index, piece) in reading.pieces.iter().enumerate() {
        if Some(index) != main {
            parts.push(Part {
                kind: PartKind::Scrap,
                span: piece.span.clone(),
                bytes: piece.bytes.clone(),
            });
            continue;
        }
        let fields = FrameView::new(&reading.bytes[frame_bytes(piece)]).fields();
        for field in fields {
            if field.kind != FieldKind::Fcs || piece.end.has_fcs() {
                let first = piece.bytes.start;
                let bytes = first + field.bytes.start..first + field.bytes.end;
                parts.push(Part {
                    kind: PartKind::Field(field.kind),
                    span: reading.span_of_bytes(bytes.clone()),
                    bytes,
                });
            }
        }
    }
    parts.sort_by_cached_key(|part| part.span.start as u64);
    parts
}

/// The address in this field, if it is one.
pub(crate) fn address(view: &FrameView, kind: FieldKind) -> Option<Address> {
    match kind {
        FieldKind::Destination => view.destination(),
        FieldKind::Source => view.source(),
        FieldKind::Repeater(place) => view.path().get(place).copied(),
        _ => None,
    }
}

/// What a part holds, in a few characters: "KITE-1", "UI", "0x1A2B".
pub(crate) fn content(part: &Part, view: &FrameView, bytes: &[u8]) -> String {
    match (part.kind, bytes) {
        (PartKind::Flag, _) => "0x7E".into(),
        (PartKind::Field(FieldKind::Control), _) => {
            view.control().map(|c| c.to_string()).unwrap_or_default()
        }
        (PartKind::Field(FieldKind::Pid), [pid]) => format!("0x{pid:02X}"),
        (PartKind::Field(FieldKind::Fcs), [low, high]) => format!("0x{high:02X}{low:02X}"),
        (PartKind::Field(FieldKind::Info), _) if !tnc2::escape(bytes).contains("<0x") => {
            tnc2::escape(bytes)
        }
        (PartKind::Field(FieldKind::Info) | PartKind::Scrap, _) => count(bytes.len(), "byte"),
        (PartKind::Field(kind), _) => {
            address(view, kind).map_or_else(String::new, |a| a.to_string())
        }
    }
}
