//! JPEG files that GEOSCAN's and SPUTNIX's satellites send in pieces.

mod jpeg;
mod piece;

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use beaconscope_sky::Sender;

use piece::{Part, Source};

/// With more than this held, the oldest transfers are forgotten.
const MAX_HELD_BYTES: usize = 64 * 1024 * 1024;
/// What a piece or a transfer is taken to cost besides its data.
const OVERHEAD_BYTES: usize = 128;
/// A file may be this many times as long as the data heard, so that a false offset costs little.
const MAX_SPARSENESS: usize = 16;
/// A satellite that goes back to an earlier file is looked for among this many.
const RECALLED_TRANSFERS: usize = 32;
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
    /// All of them, in order.
    pub gaps: Vec<Range<usize>>,
    /// The length of the whole file, if that is known.
    pub length: Option<usize>,
    /// The first and the last packet that brought a piece of it. Those that [`Assembler::push`] took
    /// count from 0.
    pub packets: RangeInclusive<usize>,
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
    packets_taken: usize,
}

#[derive(Clone, Debug)]
struct Transfer {
    satellite: String,
    norad: Option<u32>,
    source: Source,
    /// By offset in the file, or by address in memory.
    pieces: BTreeMap<u32, Piece>,
    length: Option<usize>,
    /// The offsets of the latest rising run of pieces that it already had.
    repeats: Vec<u32>,
}

#[derive(Clone, Debug)]
struct Piece {
    data: Vec<u8>,
    /// The first and the last packet that brought it.
    packets: (usize, usize),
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
                    let source = source.unwrap_or_else(announced);
                    self.place(name, norad, source, at, data);
                }
            }
        }
        self.packets_taken += usize::from(is_part);
        self.forget_oldest();
        is_part
    }

    fn place(&mut self, name: &str, norad: Option<u32>, source: Source, at: u32, data: &[u8]) {
        // Addresses and file numbers are used again, so other bytes mean another picture.
        let is_other = |transfer: &Transfer| transfer.holds(at, data) == Some(false);
        let key = (name.to_owned(), source.clone());
        let current = self
            .current
            .get(&key)
            .and_then(|number| self.transfers.get(number));
        let mut pieces = Vec::new();
        if let Some(current) = current.filter(|current| is_other(current)) {
            let mut earlier = self.transfers.iter().rev().take(RECALLED_TRANSFERS);
            let is_it = |other: &Transfer| {
                (&other.satellite, &other.source) == (&key.0, &key.1)
                    && other.holds(at, data) == Some(true)
            };
            match earlier.find(|(_, other)| is_it(other)) {
                Some((number, _)) => _ = self.current.insert(key, *number),
                None => pieces = current.repeated_before(at),
            }
        }
        let packet = self.packets_taken;
        pieces.push((
            at,
            Piece {
                data: data.into(),
                packets: (packet, packet),
            },
        ));
        let transfer = self.transfer(name, norad, source, is_other);
        let added: usize = pieces
            .into_iter()
            .map(|(at, piece)| transfer.add(at, piece))
            .sum();
        self.held_bytes += added;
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
            repeats: Vec::new(),
        })
    }

    fn forget_oldest(&mut self) {
        while self.held_bytes > MAX_HELD_BYTES
            && let Some((number, oldest)) = self.transfers.pop_first()
        {
            let pieces = oldest
                .pieces
                .values()
                .map(|piece| piece.data.len() + OVERHEAD_BYTES);
            self.held_bytes -= pieces.sum::<usize>() + OVERHEAD_BYTES;
            let key = (oldest.satellite, oldest.source);
            if self.current.get(&key) == Some(&number) {
                self.current.remove(&key);
            }
        }
    }

    /// The pictures so far, oldest first. Files that are not known to be JPEG are left out.
    pub fn pictures(&self) -> Vec<Picture> {
        let mut joined = BTreeMap::new();
        for (number, early) in self
            .transfers
            .iter()
            .filter(|(_, transfer)| transfer.is_unannounced())
        {
            let mut later = self.transfers.range(number + 1..).take(RECALLED_TRANSFERS);
            if let Some((next, announced)) =
                later.find(|(_, other)| other.satellite == early.satellite)
                && let Some(both) = announced.joined(early)
            {
                joined.extend([(*number, None), (*next, Some(both))]);
            }
        }
        let transfers = (self.transfers.iter()).filter_map(|(number, transfer)| {
            joined.get(number).map_or(Some(transfer), Option::as_ref)
        });
        let mut pictures: Vec<_> = transfers.flat_map(Transfer::pictures).collect();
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
    /// Whether it has these bytes there. `None` if it has none.
    fn holds(&self, at: u32, data: &[u8]) -> Option<bool> {
        Some(self.pieces.get(&at)?.data == data)
    }

    /// Returns the memory that it takes.
    fn add(&mut self, at: u32, piece: Piece) -> usize {
        let Some(old) = self.pieces.get_mut(&at) else {
            let bytes = piece.data.len() + OVERHEAD_BYTES;
            self.pieces.insert(at, piece);
            return bytes;
        };
        old.packets.1 = piece.packets.1;
        if self.repeats.last() > Some(&at) {
            self.repeats.clear();
        }
        if self.repeats.last() != Some(&at) {
            self.repeats.push(at);
        }
        0
    }

    /// One camera's pictures begin alike, so the start of a new one is first taken for repeats of this one.
    fn repeated_before(&self, at: u32) -> Vec<(u32, Piece)> {
        let run = self
            .repeats
            .iter()
            .filter(|_| self.repeats.last() < Some(&at));
        let again = |piece: &Piece| Piece {
            data: piece.data.clone(),
            packets: (piece.packets.1, piece.packets.1),
        };
        run.filter_map(|at| Some((*at, again(self.pieces.get(at)?))))
            .collect()
    }

    fn is_unannounced(&self) -> bool {
        matches!(&self.source, Source::Named(name) if name.is_empty())
    }

    /// This announced file with the pieces that came before any announcement, unless they are another's.
    fn joined(&self, early: &Self) -> Option<Self> {
        let length = self.length.or(early.length);
        let fits = |(at, piece): (&u32, &Piece)| {
            self.holds(*at, &piece.data) != Some(false)
                && length.is_none_or(|length| (*at as usize) < length)
        };
        let is_named = matches!(self.source, Source::Named(_)) && !self.is_unannounced();
        let agree =
            early.length.is_none_or(|own| Some(own) == length) && early.pieces.iter().all(fits);
        (is_named && agree).then(|| {
            let mut pieces = early.pieces.clone();
            pieces.extend(self.pieces.clone());
            Self {
                pieces,
                length,
                ..self.clone()
            }
        })
    }

    fn pictures(&self) -> Vec<Picture> {
        let starts = self
            .pieces
            .iter()
            .filter(|(_, piece)| piece.data.starts_with(jpeg::START));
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
            .map(|(at, piece)| ((at - start) as usize, &piece.data));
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
        let packets = self
            .pieces
            .range(start..end)
            .map(|(_, piece)| piece.packets);
        let (first, last) = packets
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or_default();
        Picture {
            name: format!("{}_{}", plain(&self.satellite), plain(label)),
            norad: self.norad,
            missing: gaps.iter().map(ExactSizeIterator::len).sum(),
            first_gap: gaps.first().map(|gap| gap.start),
            pieces: offsets.iter().filter(|at| **at < bytes.len()).count(),
            whole: length.is_some() && gaps.is_empty(),
            size: header.size,
            packets: first..=last,
            length,
            gaps,
            bytes,
        }
    }
}
