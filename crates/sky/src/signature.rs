//! Marks in a packet by which its satellite is known, where a callsign does not tell.

use serde::{Deserialize, Serialize};

use crate::identify::Addresses;

const MAX_PACKET_BYTES: usize = 65_536;

/// All that it gives must hold.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Signature {
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    destination: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    length: Option<usize>,
    /// The byte of the packet at which `text` or `hex` stands.
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hex: Option<Hex>,
    /// Big-endian bit fields: first bit, width, lowest value, highest value.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    bits: Vec<(usize, u8, u32, u32)>,
    /// It is too weak to count unless the packet came over one of the satellite's links.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    needs_link: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
struct Hex(Vec<u8>);

impl TryFrom<String> for Hex {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let bytes = hex::decode(text.replace(' ', ""));
        bytes.map(Self).or(Err("write hex bytes like \"1A CF\""))
    }
}

impl From<Hex> for String {
    fn from(bytes: Hex) -> Self {
        hex::encode_upper(bytes.0)
    }
}

impl Signature {
    pub fn needs_link(&self) -> bool {
        self.needs_link
    }

    fn literals(&self) -> impl Iterator<Item = &[u8]> {
        let text = self.text.iter().map(String::as_bytes);
        text.chain(self.hex.iter().map(|hex| hex.0.as_slice()))
    }

    pub fn check(&self) -> Result<(), String> {
        let is_addressed = self.source.is_some() || self.destination.is_some();
        if !is_addressed && self.bits.is_empty() && self.literals().all(<[u8]>::is_empty) {
            return Err(
                "a signature needs `source`, `destination`, `text`, `hex` or `bits`".into(),
            );
        }
        let bit_fields = self.bits.iter().map(|field| field.0 / 8);
        if bit_fields
            .chain(self.at)
            .chain(self.length)
            .any(|byte| byte > MAX_PACKET_BYTES)
        {
            return Err(format!(
                "a signature lies beyond {MAX_PACKET_BYTES} bytes, which no packet has"
            ));
        }
        match self.bits.iter().all(|field| (1..=32).contains(&field.1)) {
            true => Ok(()),
            false => Err("each of a signature's `bits` is 1 to 32 bits wide".into()),
        }
    }

    pub fn fits(&self, packet: &[u8], addresses: &Addresses) -> bool {
        let rest = packet.get(self.at.unwrap_or(0)..).unwrap_or_default();
        let is_in_range = |&(at, width, min, max): &(usize, u8, u32, u32)| {
            bit_field(packet, at, width).is_some_and(|value| (min..=max).contains(&value))
        };
        let is = |wanted: &Option<String>, got: &str| {
            wanted
                .as_ref()
                .is_none_or(|wanted| wanted.eq_ignore_ascii_case(got))
        };
        // A few bits would be found in many an AX.25 header.
        let may_be_framed =
            self.source.is_some() || self.destination.is_some() || self.text.is_some();
        self.length.is_none_or(|length| length == packet.len())
            && self.literals().all(|literal| rest.starts_with(literal))
            && (may_be_framed || !addresses.are_valid)
            && is(&self.source, &addresses.source.0)
            && is(&self.destination, &addresses.destination)
            && self.bits.iter().all(is_in_range)
    }
}

fn bit_field(packet: &[u8], at: usize, width: u8) -> Option<u32> {
    (at..at.checked_add(width.into())?).try_fold(0, |value, bit| {
        Some(value << 1 | u32::from(packet.get(bit / 8)? >> (7 - bit % 8) & 1))
    })
}
