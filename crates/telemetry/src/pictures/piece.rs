//! The parts of files that a packet holds. All numbers are little-endian.

use super::jpeg;
use crate::Header;

const SPUTNIX_START: u16 = 0x0C20;
const SPUTNIX_PIECE: u16 = 0x0C24;
const SPUTNIX_LENGTH: u16 = 0x0C2B;
/// GEOSCAN's first piece from memory. Some hold no picture, at the address of one that does.
const GEOSCAN_FIRST: u16 = 0x0901;
const EDELVEIS: u8 = 1;
/// The top byte of the addresses of its pictures. Its logs come in the same kind of packet.
const EDELVEIS_PICTURES: u8 = 11;

/// What tells one of a satellite's files from another.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Numbered(u16),
    Memory { is_high_resolution: bool },
    Named(String),
}

pub(super) enum Part<'a> {
    /// The name of the file whose parts follow.
    Start(String),
    Length(usize),
    Piece {
        /// `None` for the file that was last announced.
        source: Option<Source>,
        at: u32,
        data: &'a [u8],
    },
}

pub(super) fn parts(packet: &[u8]) -> Vec<Part<'_>> {
    match geoscan(packet) {
        Some(part) => vec![part],
        None => Header::split(packet)
            .and_then(|(_, payload)| sputnix(payload))
            .unwrap_or_default(),
    }
}

fn geoscan(packet: &[u8]) -> Option<Part<'_>> {
    let ((64, &[id, 0x00, length, ..]) | (72, &[id, 0x98, length, ..])) = (packet.len(), packet)
    else {
        return None;
    };
    let (source, at, data) = match *packet.get(3..usize::from(length) + 2)? {
        [
            _,
            _,
            0x31,
            0x6F,
            0x6B,
            0x6F,
            a,
            b,
            c,
            d,
            low,
            high,
            ref data @ ..,
        ] => (
            Source::Numbered(u16::from_le_bytes([low, high])),
            [a, b, c, d],
            data,
        ),
        [low, high, a, b, c, ref data @ ..] if id != EDELVEIS || c == EDELVEIS_PICTURES => {
            let is_high_resolution = match u16::from_le_bytes([low, high]) {
                GEOSCAN_FIRST if data.starts_with(jpeg::START) => false,
                0x0905 | 0x0920 | 0x4150 => false,
                0x9820 | 0x411C => true,
                _ => return None,
            };
            (Source::Memory { is_high_resolution }, [a, b, c, 0], data)
        }
        _ => return None,
    };
    let (source, at) = (Some(source), u32::from_le_bytes(at));
    (!data.is_empty()).then_some(Part::Piece { source, at, data })
}

/// `None` unless records fill the payload.
fn sputnix(mut payload: &[u8]) -> Option<Vec<Part<'_>>> {
    let mut parts = Vec::new();
    while let [
        low,
        high,
        _,
        _,
        _,
        _,
        length_low,
        length_high,
        ref rest @ ..,
    ] = *payload
    {
        let (body, rest) =
            rest.split_at_checked(u16::from_le_bytes([length_low, length_high]).into())?;
        parts.extend(match (u16::from_le_bytes([low, high]), body) {
            (SPUTNIX_START, _) => body.get(10..).map(|name| {
                Part::Start(String::from_utf8_lossy(name).trim_end_matches('\0').into())
            }),
            (SPUTNIX_LENGTH, &[a, b, c, d]) => {
                Some(Part::Length(u32::from_le_bytes([a, b, c, d]) as usize))
            }
            (SPUTNIX_PIECE, &[_, a, b, c, d, ref data @ ..]) if !data.is_empty() => {
                Some(Part::Piece {
                    source: None,
                    at: u32::from_le_bytes([a, b, c, d]),
                    data,
                })
            }
            _ => None,
        });
        payload = rest;
    }
    payload.is_empty().then_some(parts)
}
