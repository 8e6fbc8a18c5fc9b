//! Describing a received packet: a table that starts from it, and names its bytes one run at a time.

use std::ops::Range;

use beaconscope_ax25::tnc2;
use beaconscope_modem::Link;
use beaconscope_modem::framing::csp;
use beaconscope_station::{Dissection, Header, Record};
use beaconscope_telemetry::Library;
use beaconscope_telemetry::sky::Clues;

use super::{Body, Column, Design, FieldType, Sample, Table, TableField, cells};
use crate::HeaderKind;
use crate::bytes::{parse_hex, spaced_hex};

/// Tells one sender's packets from another's.
#[derive(PartialEq)]
enum Sender {
    Ax25(Option<String>),
    Csp { node: u8, port: u8 },
    Link(Option<Link>),
}

impl Sender {
    fn of(packet: &[u8], link: Option<Link>) -> Self {
        match Dissection::new(packet, link).header() {
            Header::Ax25(view) if view.source().is_some() => {
                Self::Ax25(view.source().map(|source| source.to_string()))
            }
            Header::Csp(header) => Self::Csp {
                node: header.source,
                port: header.destination_port,
            },
            _ => Self::Link(link),
        }
    }
}

/// Up to `most` different packets among `records` from the sender of `packet`. Those of its length
/// come first, since they most likely share its layout.
pub fn same_sender<'a>(
    packet: &[u8],
    link: Option<Link>,
    records: impl Iterator<Item = &'a Record>,
    most: usize,
) -> Vec<Vec<u8>> {
    let sender = Sender::of(packet, link);
    let (mut alike, mut others) = (Vec::<Vec<u8>>::new(), Vec::new());
    for record in records {
        let Some(bytes) = record.frame_bytes().filter(|bytes| *bytes != packet) else {
            continue;
        };
        let found = if bytes.len() == packet.len() {
            &mut alike
        } else {
            &mut others
        };
        if found.len() < most
            && Sender::of(bytes, record.link().or(link)) == sender
            && !found.iter().any(|other| other == bytes)
        {
            found.push(bytes.into());
        }
        if alike.len() == most {
            break;
        }
    }
    alike.into_iter().chain(others).take(most).collect()
}

impl Design {
    /// A format that takes `packet` and reads nothing from it yet.
    pub fn describing(
        packet: &[u8],
        link: Option<Link>,
        norad: Option<u32>,
        library: &Library,
    ) -> Self {
        let sender = library.read_packet(packet, Clues::new(link, norad)).sender;
        let source = Dissection::new(packet, link)
            .ax25()
            .and_then(|view| view.source());
        let header = match HeaderKind::of_packet(packet, link) {
            HeaderKind::Ax25 if source.is_none() => HeaderKind::None,
            kind => kind,
        };
        let callsign = source
            .filter(|source| source.is_valid() && header == HeaderKind::Ax25)
            .map(|source| source.to_string());
        let name = sender
            .satellite()
            .map(|satellite| satellite.name.clone())
            .or(callsign.clone());
        let mut table = Table {
            name: format!("{} beacon", name.as_deref().unwrap_or("My satellite")),
            header,
            // Most satellites that use CSP do, like its header.
            big_endian: header == HeaderKind::Csp,
            link: link.map(|link| link.to_string()).unwrap_or_default(),
            norad: sender
                .satellite()
                .map(|satellite| satellite.norad.to_string())
                .unwrap_or_default(),
            fields: vec![padding(None)],
            ..Table::default()
        };
        if let Some(callsign) = callsign {
            table.callsign = callsign;
        } else {
            let len = table.payload(packet).len();
            table.length = if header == HeaderKind::Ax25 {
                len
            } else {
                packet.len()
            }
            .to_string();
            table.fields = vec![padding(
                Some(len).filter(|len| (1..=cells::MAX_SIZE).contains(len)),
            )];
        }
        Self {
            body: Body::Table(table),
            sample: Sample {
                typed: spaced_hex(packet),
                is_text: false,
                is_received: true,
            },
            replaces: None,
        }
    }

    /// The received packet that is being described.
    pub fn packet(&self) -> Option<Vec<u8>> {
        parse_hex(&self.sample.typed)
            .ok()
            .filter(|_| self.sample.is_received && !self.sample.is_text)
    }
}

fn padding(size: Option<usize>) -> TableField {
    TableField::new(
        FieldType::Padding,
        &[(
            Column::Size,
            &size.map(|size| size.to_string()).unwrap_or_default(),
        )],
    )
}

impl Table {
    /// The part of `packet` that follows its header.
    pub fn payload<'a>(&self, packet: &'a [u8]) -> &'a [u8] {
        let start = match self.header {
            HeaderKind::Ax25 => Dissection::new(packet, None).payload_range().start,
            HeaderKind::Csp => csp::HEADER_LEN,
            HeaderKind::None => 0,
        };
        packet.get(start..).unwrap_or_default()
    }

    /// Each field's bytes in a payload of `len`.
    pub fn extents(&self, len: usize) -> Vec<Range<usize>> {
        let mut bit = 8 * tnc2::unescape(&self.prefix).len();
        let extent = |field: &TableField| {
            let size = cells::size(field).ok().map(|size| size as usize);
            if !matches!(field.kind, FieldType::Flag | FieldType::Bits) {
                bit = bit.next_multiple_of(8);
            }
            let start = bit / 8;
            bit += match field.kind {
                FieldType::Flag => 1,
                FieldType::Bits => size.unwrap_or_default(),
                FieldType::U8 | FieldType::I8 | FieldType::Bool => 8,
                FieldType::U16 | FieldType::I16 => 16,
                FieldType::U24 => 24,
                FieldType::U32 | FieldType::I32 | FieldType::F32 | FieldType::Time => 32,
                FieldType::Text | FieldType::Padding | FieldType::Bytes => {
                    8 * size.unwrap_or(len.saturating_sub(start))
                }
            };
            start..bit.div_ceil(8)
        };
        self.fields.iter().map(extent).collect()
    }

    /// Makes a field of some unused `bytes` of `payload`. Its type is a guess from their number and content.
    pub fn name_bytes(
        &mut self,
        payload: &[u8],
        bytes: Range<usize>,
        name: &str,
    ) -> Result<(), String> {
        let run = payload.get(bytes.clone()).filter(|run| !run.is_empty());
        let run = run.ok_or_else(|| {
            format!(
                "The payload has bytes 0 to {}.",
                payload.len().saturating_sub(1)
            )
        })?;
        if self.fields.len() + 3 > Self::MAX_FIELDS {
            return Err(format!(
                "The table holds {} fields. Go on in TOML.",
                Self::MAX_FIELDS
            ));
        }
        let mut extents = self.extents(payload.len());
        let end = extents
            .last()
            .map_or(tnc2::unescape(&self.prefix).len(), |last| last.end);
        let mut fields = self.fields.clone();
        if end < bytes.end {
            fields.push(padding(None));
            extents.push(end..payload.len());
        }
        let is_room = |(field, extent): (&TableField, &Range<usize>)| {
            field.kind == FieldType::Padding
                && extent.start <= bytes.start
                && bytes.end <= extent.end
        };
        let row = fields.iter().zip(&extents).position(is_room);
        let row = row.ok_or("Some of these bytes are named already. Change that field in the table, or make it unused bytes.")?;
        let kind = match run.len() {
            4.. if run.iter().all(|byte| (b' '..=b'~').contains(byte)) => FieldType::Text,
            1 => FieldType::U8,
            2 => FieldType::U16,
            3 => FieldType::U24,
            4 => FieldType::U32,
            _ => FieldType::Bytes,
        };
        let name = match name.trim() {
            "" => &format!("Byte {}", bytes.start),
            name => name,
        };
        let size = if kind.has(Column::Size) {
            run.len().to_string()
        } else {
            String::new()
        };
        let named = TableField::new(kind, &[(Column::Name, name), (Column::Size, &size)]);
        let gap = |len: usize| (len > 0).then(|| padding(Some(len)));
        let after = match fields[row].get(Column::Size).trim() {
            "" => Some(padding(None)),
            _ => gap(extents[row].end - bytes.end),
        };
        fields.splice(
            row..=row,
            gap(bytes.start - extents[row].start)
                .into_iter()
                .chain([named])
                .chain(after),
        );
        self.fields = fields;
        Ok(())
    }
}
