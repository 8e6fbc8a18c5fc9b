//! The header and CRC-32C of the CubeSat Space Protocol, version 1.

use crc::{CRC_32_ISCSI, Crc};

/// The bytes of the header.
pub const HEADER_LEN: usize = 4;
/// The bytes of the CRC-32C.
pub const CRC_LEN: usize = 4;

static CRC_32C: Crc<u32> = Crc::<u32>::new(&CRC_32_ISCSI);

/// The first four bytes of a packet. Fields are cut to their widths when they are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Header {
    /// From 0, the most urgent, to 3.
    pub priority: u8,
    /// The sending node, up to 31.
    pub source: u8,
    /// The receiving node, up to 31.
    pub destination: u8,
    /// Up to 63.
    pub destination_port: u8,
    /// Up to 63.
    pub source_port: u8,
    /// The bits of [`Header::FLAGS`].
    pub flags: u8,
}

impl Header {
    /// Each flag's bit and name.
    pub const FLAGS: &[(u8, &str)] = &[
        (0x10, "fragment"),
        (0x08, "HMAC"),
        (0x04, "XTEA"),
        (0x02, "RDP"),
        (0x01, "CRC"),
    ];

    /// The header of a packet that is long enough to have one.
    pub fn read(packet: &[u8]) -> Option<Self> {
        let word = u32::from_be_bytes(*packet.first_chunk()?);
        let field = |shift: u32, bits: u32| (word >> shift & ((1 << bits) - 1)) as u8;
        Some(Self {
            priority: field(30, 2),
            source: field(25, 5),
            destination: field(20, 5),
            destination_port: field(14, 6),
            source_port: field(8, 6),
            flags: field(0, 8),
        })
    }

    /// The header as it is sent.
    pub fn to_bytes(self) -> [u8; HEADER_LEN] {
        let fields = [
            (self.priority, 2),
            (self.source, 5),
            (self.destination, 5),
            (self.destination_port, 6),
            (self.source_port, 6),
            (self.flags, 8),
        ];
        let append = |word: u32, (value, bits): (u8, u32)| {
            word << bits | u32::from(value) & ((1 << bits) - 1)
        };
        fields.into_iter().fold(0, append).to_be_bytes()
    }
}

/// What a packet's CRC-32C covers. Missions differ, and the header's flag is no guide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// The header and the data.
    HeaderAndData,
    /// The data alone.
    Data,
}

impl Coverage {
    /// The bytes to append to a packet that has its header and data.
    pub fn crc(self, packet: &[u8]) -> [u8; CRC_LEN] {
        let skipped = match self {
            Self::HeaderAndData => 0,
            Self::Data => HEADER_LEN.min(packet.len()),
        };
        CRC_32C.checksum(&packet[skipped..]).to_be_bytes()
    }
}

/// What the packet's last four bytes are the CRC-32C of, if they are one.
pub fn find_crc(packet: &[u8]) -> Option<Coverage> {
    let (rest, sent) = packet.split_last_chunk()?;
    // The CRC of no data is zero, which four bytes of padding would pass for.
    [
        (Coverage::HeaderAndData, HEADER_LEN),
        (Coverage::Data, HEADER_LEN + 1),
    ]
    .into_iter()
    .find(|(coverage, least)| rest.len() >= *least && coverage.crc(rest) == *sent)
    .map(|(coverage, _)| coverage)
}
