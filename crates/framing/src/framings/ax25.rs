//! AX.25 2.2 in HDLC with NRZI, plain or scrambled (J. Miller G3RUH, "9600 Baud Packet Radio Modem Design").

use beaconscope_ax25::hdlc::{self, BitRole, FLAG};

use super::{Payload, Row, Synchronisation};
use crate::Modulation::{Afsk, Bpsk, Fsk};
use crate::encoded::Encoder;
use crate::line::LineCode;
use crate::{Error, SpanKind};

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
    let mut kind = SpanKind::Data;
    for bit in hdlc::encode(frame, 0, 0) {
        if bit.role == BitRole::Data(8 * frame.len()) {
            kind = SpanKind::Check;
        }
        out.bits(kind, [bit.value]);
    }
    Ok(())
}
