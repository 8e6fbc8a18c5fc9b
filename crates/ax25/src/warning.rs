use core::fmt;

use crate::{Address, MIN_FRAME_LEN};

/// A rule of AX.25 that a frame breaks. The frame is still as its sender made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The frame is too short for two addresses and a control byte.
    TooShort,
    /// The frame does not begin with addresses.
    NoAddresses,
    /// The callsigns are plain ASCII, not shifted left by one bit.
    UnshiftedAddresses,
    /// No address carries the bit that ends the address field.
    UnterminatedAddresses,
    /// This callsign is blank, or holds more than capitals and digits.
    InvalidCallsign(Address),
    /// This control byte is not a defined one, or not one that a beacon would mean.
    OddControl(u8),
    /// The frame ends where its protocol identifier should be.
    MissingPid,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooShort => write!(
                f,
                "shorter than the {MIN_FRAME_LEN} bytes of an AX.25 header"
            ),
            Self::NoAddresses => {
                f.write_str("no AX.25 addresses: the whole frame is shown as the payload")
            }
            Self::UnshiftedAddresses => {
                f.write_str("the addresses are plain ASCII, not shifted left by one bit")
            }
            Self::UnterminatedAddresses => {
                f.write_str("no address is marked as the last: two were assumed")
            }
            Self::InvalidCallsign(address) => match address.callsign().as_str() {
                "" => f.write_str("a callsign is blank"),
                callsign => write!(
                    f,
                    "the callsign \"{callsign}\" holds more than capitals and digits"
                ),
            },
            Self::OddControl(byte) => {
                write!(f, "control byte 0x{byte:02x}, where a beacon has 0x03")
            }
            Self::MissingPid => f.write_str("the protocol identifier is missing"),
        }
    }
}
