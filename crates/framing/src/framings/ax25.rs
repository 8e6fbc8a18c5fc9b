//! AX.25 2.2 in HDLC with NRZI, plain or scrambled (J. Miller G3RUH, "9600 Baud Packet Radio Modem Design").

use beaconscope_ax25::fcs;
use beaconscope_ax25::hdlc::{self, BitRole, FLAG};

use super::{Payload, Row, Synchronisation};
use crate::Modulation::{Afsk, Bpsk, Fsk};
use crate::encoded::Encoder;
use crate::line::LineCode;
use crate::{Error, LayerBit, SpanKind, Step, bits};

pub(super) const PLAIN: Row = Row {
    name: "ax25",
    label: "AX.25",
    payload: Payload::Ax25,
    options: &[],
    common: &[(Afsk, 1200), (Afsk, 300), (Fsk, 1200), (Bpsk, 1200)],
    idle: FLAG,
    encode: |frame, out| encode(frame, LineCode::Nrzi, out),
    synchronisation: Synchronisation::Flags(LineCode::Nrzi),
};

pub(super) const G3RUH: Row = Row {
    name: "g3ruh",
    label: "AX.25 G3RUH",
    common: &[
        (Fsk, 1200),
        (Fsk, 2400),
        (Fsk, 4800),
        (Fsk, 9600),
        (Fsk, 19_200),
        (Bpsk, 1200),
        (Bpsk, 9600),
    ],
    encode: |frame, out| encode(frame, LineCode::NrziG3ruh, out),
    synchronisation: Synchronisation::Flags(LineCode::NrziG3ruh),
    ..PLAIN
};

fn encode(frame: &[u8], line: LineCode, out: &mut Encoder) -> Result<(), Error> {
    out.line = line;
    let (stuffed, mut kind) = (hdlc::encode(frame, 0, 0), SpanKind::Data);
    let mut kinds = Vec::new();
    for bit in &stuffed {
        if bit.role == BitRole::Data(8 * frame.len()) {
            kind = SpanKind::Check;
        }
        out.bits(kind, [bit.value]);
        kinds.push(kind);
    }
    show_hdlc(
        frame,
        stuffed
            .iter()
            .zip(kinds)
            .map(|(bit, kind)| (bit.value, bit.role, kind)),
        out,
    );
    Ok(())
}

/// Shows a frame with its FCS, and then as `stuffed`.
pub(super) fn show_hdlc(
    frame: &[u8],
    stuffed: impl Iterator<Item = (bool, BitRole, SpanKind)>,
    out: &mut Encoder,
) {
    let fcs = fcs::compute(frame).to_le_bytes();
    out.show_in_place(
        Step::Checksum,
        bits::of(frame).chain(bits::of(&fcs)),
        SpanKind::Check,
    );
    let bit = |(value, role, kind)| match role {
        // Layers have the highest bit of a byte first.
        BitRole::Data(at) => LayerBit::new(value, kind, Some(at ^ 7)),
        _ => LayerBit::new(value, kind, None),
    };
    out.show(Step::Stuffing, |_| stuffed.map(bit).collect());
}
