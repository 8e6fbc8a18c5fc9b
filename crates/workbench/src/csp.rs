//! The header and CRC-32C of a CubeSat Space Protocol packet, as typed.

use beaconscope_modem::framing::csp::{self, Coverage, Header};
use serde::{Deserialize, Serialize};

use crate::problem::{Problems, Spot};

/// One input of the header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CspPart {
    Source,
    SourcePort,
    Destination,
    DestinationPort,
    Priority,
    Flags,
}

impl CspPart {
    pub const ALL: [Self; 6] = [
        Self::Source,
        Self::SourcePort,
        Self::Destination,
        Self::DestinationPort,
        Self::Priority,
        Self::Flags,
    ];

    pub fn label(self) -> &'static str {
        [
            "Source node",
            "Source port",
            "Destination node",
            "Destination port",
            "Priority",
            "Flags",
        ][self as usize]
    }

    pub fn highest(self) -> u8 {
        [31, 63, 31, 63, 3, 255][self as usize]
    }
}

/// Whether a CRC-32C ends the packet, and what it covers. Missions differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CspCrc {
    HeaderAndData,
    Data,
    None,
}

impl CspCrc {
    pub const ALL: [Self; 3] = [Self::HeaderAndData, Self::Data, Self::None];

    pub fn label(self) -> &'static str {
        ["Over header and data", "Over the data alone", "None"][self as usize]
    }

    fn coverage(self) -> Option<Coverage> {
        [Some(Coverage::HeaderAndData), Some(Coverage::Data), None][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Csp {
    /// In the order of [`CspPart::ALL`].
    parts: [String; 6],
    pub crc: CspCrc,
}

impl Default for Csp {
    /// From the on-board computer to the ground's beacon port, as GomSpace's satellites have it.
    fn default() -> Self {
        Self {
            parts: [1, 0, 10, 30, 2, 1].map(|number: u8| number.to_string()),
            crc: CspCrc::HeaderAndData,
        }
    }
}

impl Csp {
    pub fn get(&self, part: CspPart) -> &str {
        &self.parts[part as usize]
    }

    pub fn set(&mut self, part: CspPart, text: String) {
        self.parts[part as usize] = text;
    }

    /// A packet's header and CRC, and the data between them.
    pub(crate) fn of_packet(packet: &[u8]) -> Option<(Self, &[u8])> {
        let (header, coverage) = (Header::read(packet)?, csp::find_crc(packet));
        let parts = [
            header.source,
            header.source_port,
            header.destination,
            header.destination_port,
            header.priority,
            header.flags,
        ];
        let crc = CspCrc::ALL
            .into_iter()
            .find(|crc| crc.coverage() == coverage)?;
        let end = packet.len() - coverage.map_or(0, |_| csp::CRC_LEN);
        Some((
            Self {
                parts: parts.map(|number| number.to_string()),
                crc,
            },
            &packet[csp::HEADER_LEN..end],
        ))
    }

    pub(crate) fn header(&self, problems: &mut Problems) -> Option<Vec<u8>> {
        let [
            source,
            source_port,
            destination,
            destination_port,
            priority,
            flags,
        ] = CspPart::ALL.map(|part| {
            let number = self
                .get(part)
                .trim()
                .parse()
                .ok()
                .filter(|number| *number <= part.highest());
            problems.take(
                Spot::Csp(part),
                number.ok_or_else(|| format!("Give a whole number from 0 to {}", part.highest())),
            )
        });
        let header = Header {
            priority: priority?,
            source: source?,
            destination: destination?,
            destination_port: destination_port?,
            source_port: source_port?,
            flags: flags?,
        };
        Some(header.to_bytes().into())
    }

    /// The bytes that follow `packet`'s header and data.
    pub(crate) fn trailer(&self, packet: &[u8]) -> Vec<u8> {
        self.crc
            .coverage()
            .map_or_else(Vec::new, |coverage| coverage.crc(packet).into())
    }
}
