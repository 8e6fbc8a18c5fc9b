//! How a format's payloads go on air.

use crate::Header;

/// What carries a format's payloads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Carrier {
    /// The information field of an AX.25 frame.
    Packet,
    /// Morse text, in which case and the spaces between letters do not count.
    Morse,
    /// A whole packet with no AX.25 header, such as a CSP packet or a FUNcube frame.
    Raw,
}

/// How a format's payloads are sent unless the user says otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transmit {
    /// The sender's callsign, with any SSID.
    pub source: String,
    /// The addressee.
    pub destination: String,
    /// The repeaters.
    pub path: Vec<String>,
    /// The control byte.
    pub control: u8,
    /// The protocol identifier.
    pub pid: u8,
    /// The modem's name for the mode, such as `afsk1200` or `cw`.
    pub mode: String,
    /// Flags before the frame.
    pub preamble_flags: Option<u32>,
    /// Flags after the frame.
    pub tail_flags: Option<u32>,
    /// Time before the frame. If flags are counted too, the rest of it is the transmitter's key-up.
    pub preamble_ms: Option<u32>,
    /// Time after the frame, likewise.
    pub tail_ms: Option<u32>,
    /// The longest payload that may be built.
    pub max_bytes: Option<usize>,
}

impl Transmit {
    /// The header of a frame sent this way.
    pub fn header(&self) -> Header {
        Header {
            path: self.path.clone(),
            control: self.control,
            pid: Some(self.pid),
            ..Header::new(&self.source, &self.destination)
        }
    }
}
