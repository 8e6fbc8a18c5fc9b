use alloc::string::{String, ToString};
use core::fmt::{self, Write};
use core::str::FromStr;

const CALLSIGN_LEN: usize = 6;
const MAX_SSID: u8 = 15;
const FLAG_BIT: u8 = 0x80;
const RESERVED_BITS: u8 = 0x60;
pub(crate) const LAST_BIT: u8 = 0x01;

/// A callsign with its SSID and its C or H bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    characters: [u8; CALLSIGN_LEN],
    /// The seventh byte as on air, less the bit that ends the address field.
    ssid_byte: u8,
}

/// Why text is not an address.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AddressError {
    /// There is no callsign.
    #[error("the callsign is empty")]
    Empty,
    /// The callsign has this many characters.
    #[error("a callsign has at most 6 characters, and this one has {0}")]
    TooLong(usize),
    /// The callsign holds this character.
    #[error("a callsign holds only letters and digits, not {0:?}")]
    Character(char),
    /// This stands where the SSID should.
    #[error("the SSID is a number from 0 to 15, not {0:?}")]
    Ssid(String),
}

impl Address {
    /// The bytes of one address on air.
    pub const LEN: usize = CALLSIGN_LEN + 1;

    /// An address of up to six letters and digits, in either case, and an SSID up to 15.
    pub fn new(callsign: &str, ssid: u8) -> Result<Self, AddressError> {
        if let Some(bad) = callsign.chars().find(|c| !c.is_ascii_alphanumeric()) {
            return Err(AddressError::Character(bad));
        }
        if callsign.is_empty() {
            return Err(AddressError::Empty);
        }
        Self::from_characters(callsign.to_ascii_uppercase().as_bytes(), ssid)
    }

    /// Like [`Address::new`], but for any characters that a real station might have sent.
    pub(crate) fn from_characters(callsign: &[u8], ssid: u8) -> Result<Self, AddressError> {
        if let Some(&bad) = callsign.iter().find(|byte| !byte.is_ascii()) {
            return Err(AddressError::Character(char::from(bad)));
        }
        if ssid > MAX_SSID {
            return Err(AddressError::Ssid(ssid.to_string()));
        }
        let mut characters = [b' '; CALLSIGN_LEN];
        characters
            .get_mut(..callsign.len())
            .ok_or(AddressError::TooLong(callsign.len()))?
            .copy_from_slice(callsign);
        let ssid_byte = RESERVED_BITS | ssid << 1;
        Ok(Self {
            characters,
            ssid_byte,
        })
    }

    /// Reads an address as it is on air, whatever it holds.
    pub fn from_bytes(bytes: [u8; Self::LEN]) -> Self {
        let mut address = Self::from_unshifted(bytes);
        address.characters = address.characters.map(|byte| byte >> 1);
        address
    }

    pub(crate) fn from_unshifted([characters @ .., ssid_byte]: [u8; Self::LEN]) -> Self {
        let ssid_byte = ssid_byte & !LAST_BIT;
        Self {
            characters,
            ssid_byte,
        }
    }

    /// The address as it is on air. `last` marks the end of the address field.
    pub fn to_bytes(self, last: bool) -> [u8; Self::LEN] {
        let mut bytes = [self.ssid_byte | u8::from(last); Self::LEN];
        bytes[..CALLSIGN_LEN].copy_from_slice(&self.characters.map(|byte| byte << 1));
        bytes
    }

    /// The callsign without padding or SSID. An unprintable character reads like `<0x00>`.
    pub fn callsign(&self) -> String {
        let mut text = String::new();
        for &byte in self.trimmed() {
            // Characters that separate the parts of a TNC2 line must not pass for separators.
            if (b' '..=b'~').contains(&byte) && !b"<>,:*-#[".contains(&byte) {
                text.push(char::from(byte));
            } else {
                let _ = write!(text, "<0x{byte:02x}>");
            }
        }
        text
    }

    /// The secondary station identifier, 0 to 15.
    pub fn ssid(&self) -> u8 {
        self.ssid_byte >> 1 & MAX_SSID
    }

    /// The C (command) bit of a source or destination, or the H (has been repeated) bit of a repeater.
    pub fn flag(&self) -> bool {
        self.ssid_byte & FLAG_BIT != 0
    }

    /// This address with its C or H bit set or cleared.
    #[must_use]
    pub fn with_flag(mut self, flag: bool) -> Self {
        self.ssid_byte = self.ssid_byte & !FLAG_BIT | if flag { FLAG_BIT } else { 0 };
        self
    }

    /// Whether the callsign is one to six capitals and digits, as the standard demands.
    pub fn is_valid(&self) -> bool {
        let callsign = self.trimmed();
        !callsign.is_empty() && callsign.iter().copied().all(is_callsign_character)
    }

    /// Whether both name one station, whatever their flags.
    pub fn same_station(&self, other: &Self) -> bool {
        self.characters == other.characters && self.ssid() == other.ssid()
    }

    fn trimmed(&self) -> &[u8] {
        let padding = self
            .characters
            .iter()
            .rev()
            .take_while(|&&byte| byte == b' ');
        &self.characters[..CALLSIGN_LEN - padding.count()]
    }
}

pub(crate) fn is_callsign_character(byte: u8) -> bool {
    byte.is_ascii_uppercase() || byte.is_ascii_digit()
}

pub(crate) fn split_ssid(text: &str) -> Result<(&str, u8), AddressError> {
    let Some((callsign, ssid)) = text.split_once('-') else {
        return Ok((text, 0));
    };
    let number = ssid.parse().map_err(|_| AddressError::Ssid(ssid.into()))?;
    Ok((callsign, number))
}

impl FromStr for Address {
    type Err = AddressError;

    /// Reads `N0CALL` or `N0CALL-7`.
    fn from_str(text: &str) -> Result<Self, AddressError> {
        let (callsign, ssid) = split_ssid(text.trim())?;
        Self::new(callsign, ssid)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = self.callsign();
        if self.ssid() != 0 {
            write!(text, "-{}", self.ssid())?;
        }
        f.pad(&text)
    }
}
