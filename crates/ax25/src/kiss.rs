//! KISS, the framing that TNCs speak to computers.

use alloc::vec::Vec;

use crate::MAX_FRAME_LEN;

/// The byte that separates packets.
pub const FEND: u8 = 0xC0;
const FESC: u8 = 0xDB;
const TFEND: u8 = 0xDC;
const TFESC: u8 = 0xDD;
const DATA_COMMAND: u8 = 0x00;
const TIMESTAMP_COMMAND: u8 = 0x09;

/// One KISS packet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Packet {
    /// An AX.25 frame without its FCS, from any port.
    Frame(Vec<u8>),
    /// The time of the next frame in Unix milliseconds, as gr-satellites writes it.
    Timestamp(u64),
    /// Any other command byte, and its data.
    Other(u8, Vec<u8>),
}

/// Why a packet was dropped. The packets after it are read as usual.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An escape byte is followed by this, which it cannot stand before.
    #[error("a KISS escape is followed by 0x{0:02x}")]
    BadEscape(u8),
    /// The packet is longer than any frame.
    #[error("a KISS packet is over the limit of {MAX_FRAME_LEN} bytes")]
    TooLong,
}

/// A frame (without FCS) as a packet for port 0.
pub fn encode_frame(frame: &[u8]) -> Vec<u8> {
    encode(DATA_COMMAND, frame)
}

/// The packet that gives the next frame its time.
pub fn encode_timestamp(unix_ms: u64) -> Vec<u8> {
    encode(TIMESTAMP_COMMAND, &unix_ms.to_be_bytes())
}

fn encode(command: u8, data: &[u8]) -> Vec<u8> {
    let mut packet = alloc::vec![FEND, command];
    for &byte in data {
        match byte {
            FEND => packet.extend([FESC, TFEND]),
            FESC => packet.extend([FESC, TFESC]),
            _ => packet.push(byte),
        }
    }
    packet.push(FEND);
    packet
}

/// Finds packets in a stream of bytes, in bounded memory.
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    packet: Vec<u8>,
    escaped: bool,
    fault: Option<Error>,
}

impl Decoder {
    /// A decoder at the start of a packet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the next byte, and returns the packet that it ends.
    pub fn push(&mut self, byte: u8) -> Option<Result<Packet, Error>> {
        let escaped = core::mem::take(&mut self.escaped);
        match (escaped, byte) {
            (true, TFEND) => self.keep(FEND),
            (true, TFESC) => self.keep(FESC),
            (true, _) => self.fault = Some(Error::BadEscape(byte)),
            (false, FESC) => self.escaped = true,
            (false, FEND) => {}
            (false, _) => self.keep(byte),
        }
        if byte == FEND { self.close() } else { None }
    }

    /// Whether a packet has begun and not ended, as at the end of a file that was cut short.
    pub fn is_inside_packet(&self) -> bool {
        !self.packet.is_empty() || self.escaped
    }

    fn keep(&mut self, byte: u8) {
        if self.packet.len() > MAX_FRAME_LEN {
            self.fault = Some(Error::TooLong);
        } else {
            self.packet.push(byte);
        }
    }

    fn close(&mut self) -> Option<Result<Packet, Error>> {
        let Self { packet, fault, .. } = core::mem::take(self);
        if let Some(fault) = fault {
            return Some(Err(fault));
        }
        let (&command, data) = packet.split_first()?;
        Some(Ok(match (command & 0x0F, data.try_into()) {
            (DATA_COMMAND, _) => Packet::Frame(data.to_vec()),
            (TIMESTAMP_COMMAND, Ok(time)) => Packet::Timestamp(u64::from_be_bytes(time)),
            _ => Packet::Other(command, data.to_vec()),
        }))
    }
}
