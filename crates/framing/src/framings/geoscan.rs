//! GEOSCAN: a CC11xx packet of a fixed size, which nothing announces.

use super::ax100::SYNC;
use super::{Payload, Row, Synchronisation, cc11xx};
use crate::Modulation::Fsk;
use crate::encoded::Encoder;
use crate::sync::SyncWord;
use crate::{Error, SpanKind};

pub(super) const ROW: Row = Row {
    name: "geoscan",
    label: "GEOSCAN",
    payload: Payload::Bytes,
    options: &[],
    common: &[(Fsk, 9600)],
    idle: 0xAA,
    encode,
    synchronisation: Synchronisation::Words {
        words: |_| {
            SIZES
                .map(|size| SyncWord::new(SYNC.into(), 32).variant(size))
                .to_vec()
        },
        decode: |burst| cc11xx::checked(burst, burst.variant),
    },
};

/// Edelveis and StratoSat-TK1 send the first size, and the later satellites the second.
const SIZES: [usize; 2] = [64, 72];

fn encode(packet: &[u8], out: &mut Encoder) -> Result<(), Error> {
    out.require(1..=SIZES[1], "up to 64 or 72")?;
    let packet = out.padded(SIZES[usize::from(packet.len() > SIZES[0])]);
    out.bytes(SpanKind::Sync, &SYNC.to_be_bytes());
    let sent = cc11xx::whitened(&packet, out);
    out.block(&sent, packet.len(), SpanKind::Check);
    Ok(())
}
