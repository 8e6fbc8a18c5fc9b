//! JPEG files that GEOSCAN's and SPUTNIX's satellites send in pieces.

mod jpeg;
mod piece;

use std::collections::BTreeMap;

use beaconscope_sky::Sender;

use piece::{Part, Source};

/// With more than this held, the oldest transfers are forgotten.
const MAX_HELD_BYTES: usize = 64 * 1024 * 1024;
/// What a piece or a transfer is taken to cost besides its data.
const OVERHEAD_BYTES: usize = 128;
/// A file may be this many times as long as the data heard, so that a false offset costs little.
const MAX_SPARSENESS: usize = 16;
const MAX_NAME_CHARS: usize = 48;

/// A picture, as far as it has been heard.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// A name that is safe for a file, without `.jpg`. No two of an assembler's pictures share one.
    pub name: String,
    /// The NORAD number of its satellite, if that is known.
    pub norad: Option<u32>,
    /// The file up to its last piece heard, with zeros in the gaps. It is right up to the first gap.
    pub bytes: Vec<u8>,
    /// Bytes that are known to be missing.
    pub missing: usize,
    /// Where the first of them is.
    pub first_gap: Option<usize>,
    /// How many different pieces it has.
    pub pieces: usize,
    /// Whether it has all its bytes, from its start to its end.
    pub whole: bool,
    /// Its width and height, once its header has been heard.
    pub size: Option<(u16, u16)>,
}

/// Puts pictures together from packets that come in any order, and any number of times.
#[derive(Clone, Debug, Default)]
pub struct Assembler {
    /// By a number that counts up as they begin.
    transfers: BTreeMap<u64, Transfer>,
    /// The transfer to which each satellite's and source's next piece belongs.
    current: BTreeMap<(String, Source), u64>,
    /// The file that each SPUTNIX satellite last announced.
    announced: BTreeMap<String, String>,
    held_bytes: usize,
}

#[derive(Clone, Debug)]
struct Transfer {
    satellite: String,
    norad: Option<u32>,
    source: Source,
    /// By offset in the file, or by address in memory.
    pieces: BTreeMap<u32, Vec<u8>>,
    length: Option<usize>,
}

impl Assembler {
    /// Takes a packet, and says whether it was a part of a file.
    pub fn push(&mut self, packet: &[u8], sender: &Sender) -> bool {
        let satellites = sender
            .satellite()
            .map_or(sender.candidates(), std::slice::from_ref);
        if satellites.is_empty() || !satellites.iter().all(|satellite| satellite.pictures) {
            return false;
        }
        let name = sender
            .satellite()
            .map_or("unnamed", |satellite| &satellite.name);
        let norad = sender.satellite().map(|satellite| satellite.norad);
        let parts = piece::parts(packet);
        let is_part = !parts.is_empty();
        for part in parts {
            let announced = || Source::Named(self.announced.get(name).cloned().unwrap_or_default());
            match part {
                Part::Start(file) => _ = self.announced.insert(name.into(), file),
                Part::Length(length) => {
                    let is_other =
                        |transfer: &Transfer| transfer.length.is_some_and(|old| old != length);
                    self.transfer(name, norad, announced(), is_other).length = Some(length);
                }
                Part::Piece { source, at, data } => {
                    // Addresses and file numbers are used again, so other bytes mean another picture.
                    let is_other = |transfer: &Transfer| {
                        transfer.pieces.get(&at).is_some_and(|old| old != data)
                    };
                    let transfer =
                        self.transfer(name, norad, source.unwrap_or_else(announced), is_other);
                    if transfer.pieces.insert(at, data.into()).is_none() {
                        self.held_bytes += data.len() + OVERHEAD_BYTES;
                    }
                }
            }
        }
        self.forget_oldest();
        is_part
    }

    fn transfer(
        &mut self,
        satellite: &str,
        norad: Option<u32>,
        source: Source,
        is_other: impl Fn(&Transfer) -> bool,
    ) -> &mut Transfer {
        let next = self
            .transfers
            .last_key_value()
            .map_or(0, |(last, _)| last + 1);
        let number = self
            .current
            .entry((satellite.into(), source.clone()))
            .or_insert(next);
        if self.transfers.get(number).is_none_or(is_other) {
            *number = next;
            self.held_bytes += OVERHEAD_BYTES;
        }
        self.transfers.entry(*number).or_insert_with(|| Transfer {
            satellite: satellite.into(),
            norad,
            source,
            pieces: BTreeMap::new(),
            length: None,
        })
    }

    fn forget_oldest(&mut self) {
        while self.held_bytes > MAX_HELD_BYTES
            && let Some((number, oldest)) = self.transfers.pop_first()
        {
            let pieces = oldest
                .pieces
                .values()
                .map(|data| data.len() + OVERHEAD_BYTES);
            self.held_bytes -= pieces.sum::<usize>() + OVERHEAD_BYTES;
            let key = (oldest.satellite, oldest.source);
            if self.current.get(&key) == Some(&number) {
                self.current.remove(&key);
            }
        }
    }

    /// The pictures so far, oldest first. Files that are not known to be JPEG are left out.
    pub fn pictures(&self) -> Vec<Picture> {
        let mut pictures: Vec<_> = self
            .transfers
            .values()
            .flat_map(Transfer::pictures)
            .collect();
        let mut counts = BTreeMap::new();
        for picture in &mut pictures {
            let count = counts.entry(picture.name.to_lowercase()).or_insert(0);
            *count += 1;
            if *count > 1 {
                picture.name += &format!(".{count}");
            }
        }
        pictures
    }
}

impl Transfer {
    fn pictures(&self) -> Vec<Picture> {
        let starts = self
            .pieces
            .iter()
            .filter(|(_, data)| data.starts_with(jpeg::START));
        let starts: Vec<_> = starts.map(|(at, _)| *at).collect();
        let label = match &self.source {
            Source::Memory { .. } => {
                let ends = starts.iter().skip(1).copied().chain([u32::MAX]);
                let picture =
                    |(start, end): (&u32, u32)| self.picture(*start, end, &format!("{start:06x}"));
                return starts.iter().zip(ends).map(picture).collect();
            }
            Source::Numbered(number) => number.to_string(),
            Source::Named(name) => name.clone(),
        };
        let lower = label.to_ascii_lowercase();
        let stem = lower.strip_suffix(".jpg").or(lower.strip_suffix(".jpeg"));
        let is_jpeg = starts.first() == Some(&0) || stem.is_some() && !self.pieces.is_empty();
        let picture = is_jpeg
            .then(|| self.picture(0, u32::MAX, &label[..stem.map_or(label.len(), str::len)]));
        picture.into_iter().collect()
    }

    /// The file whose pieces lie from `start` up to `end`.
    fn picture(&self, start: u32, end: u32, label: &str) -> Picture {
        let pieces = self
            .pieces
            .range(start..end)
            .map(|(at, data)| ((at - start) as usize, data));
        let limit = pieces.clone().map(|(_, data)| data.len()).sum::<usize>() * MAX_SPARSENESS;
        let (mut bytes, mut gaps, mut offsets) = (Vec::new(), Vec::new(), Vec::new());
        for (at, data) in pieces.take_while(|(at, _)| *at <= limit) {
            if at > bytes.len() {
                gaps.push(bytes.len()..at);
            }
            bytes.resize(bytes.len().max(at + data.len()), 0);
            bytes[at..at + data.len()].copy_from_slice(data);
            offsets.push(at);
        }
        let header = jpeg::header(&bytes[..gaps.first().map_or(bytes.len(), |gap| gap.start)]);
        let length = match self.source {
            // Other memory may follow the picture.
            Source::Memory { .. } => header.scan.and_then(|scan| jpeg::length(&bytes, scan)),
            _ => self
                .length
                .or(bytes.ends_with(jpeg::END).then_some(bytes.len())),
        };
        if let Some(length) = length {
            gaps.push(bytes.len()..length);
            gaps.retain(|gap| gap.start < length && !gap.is_empty());
            bytes.truncate(length);
        }
        let plain = |text: &str| {
            let chars = text.chars().take(MAX_NAME_CHARS);
            chars
                .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
                .collect::<String>()
        };
        Picture {
            name: format!("{}_{}", plain(&self.satellite), plain(label)),
            norad: self.norad,
            missing: gaps.iter().map(ExactSizeIterator::len).sum(),
            first_gap: gaps.first().map(|gap| gap.start),
            pieces: offsets.iter().filter(|at| **at < bytes.len()).count(),
            whole: length.is_some() && gaps.is_empty(),
            size: header.size,
            bytes,
        }
    }
}
