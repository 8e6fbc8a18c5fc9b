//! What Symphonia does not tell of an MP4 file (ISO/IEC 14496-12).

use std::io;
use std::ops::Range;

use crate::Source;
use crate::serial::number;

/// What we need is among the first few boxes at each level.
const BOXES_LOOKED_AT: usize = 32;
/// AAC encoders prime with one to three packets.
const MAX_PRIMING_SAMPLES: u64 = 8192;

#[derive(Clone, Copy, Default)]
pub(super) struct Outline {
    /// Where the file would end, if it is cut within its audio.
    pub length: u64,
    /// Samples that the encoder put before the recording's first.
    pub priming: u64,
}

/// Leaves `source` at its start.
pub(super) fn outline(source: &mut Source) -> io::Result<Outline> {
    let file = 0..source.length().unwrap_or(0);
    let audio = boxes(source, &file, b"mdat")?;
    let mut priming = None;
    for index in boxes(source, &file, b"moov")? {
        priming = edit_list_start(source, &index)?.or(itunes_priming(source, &index)?);
    }
    source.go_to(0)?;
    Ok(Outline {
        length: audio.first().map_or(0, |audio| audio.end).max(file.end),
        priming: priming
            .filter(|samples| *samples <= MAX_PRIMING_SAMPLES)
            .unwrap_or(0),
    })
}

/// The contents of the boxes called `name` within `parent`.
fn boxes(source: &mut Source, parent: &Range<u64>, name: &[u8; 4]) -> io::Result<Vec<Range<u64>>> {
    let (mut found, mut start) = (Vec::new(), parent.start);
    for _ in 0..BOXES_LOOKED_AT {
        source.go_to(start)?;
        let Some(header) = source.array::<8>()?.filter(|_| start < parent.end) else {
            break;
        };
        let size = match number(&header[..4], true) {
            1 => source.array::<8>()?.map_or(0, |size| number(&size, true)),
            size => size,
        };
        if size < 8 {
            break;
        }
        start = start.saturating_add(size);
        if header.ends_with(name) {
            found.push(source.position()..start);
        }
    }
    Ok(found)
}

/// The first bytes of the first box at `path` below `parent`. Empty if there is none.
fn contents(source: &mut Source, parent: &Range<u64>, path: &[&[u8; 4]]) -> io::Result<Vec<u8>> {
    const MAX_BYTES: u64 = 16 * 1024;
    let mut place = parent.clone();
    for name in path {
        place = boxes(source, &place, name)?
            .into_iter()
            .next()
            .unwrap_or_default();
    }
    source.go_to(place.start)?;
    let length = place.end.saturating_sub(place.start).min(MAX_BYTES) as usize;
    Ok(source.peek(length)?.iter().take(length).copied().collect())
}

/// Where the sound track's edit list begins to play it.
fn edit_list_start(source: &mut Source, index: &Range<u64>) -> io::Result<Option<u64>> {
    for track in boxes(source, index, b"trak")? {
        if contents(source, &track, &[b"mdia", b"hdlr"])?.get(8..12) == Some(b"soun") {
            let list = contents(source, &track, &[b"edts", b"elst"])?;
            let width = if list.first() == Some(&1) { 8 } else { 4 };
            let entries = list
                .get(8..)
                .unwrap_or_default()
                .chunks_exact(2 * width + 4);
            // An empty edit has a start of -1.
            let mut starts = entries.map(|entry| &entry[width..2 * width]);
            return Ok(starts
                .find(|start| start[0] < 0x80)
                .map(|start| number(start, true)));
        }
    }
    Ok(None)
}

/// Apple's encoder says it in a tag instead: `iTunSMPB` is ` 00000000 00000840 …`.
fn itunes_priming(source: &mut Source, index: &Range<u64>) -> io::Result<Option<u64>> {
    let tags = contents(source, index, &[b"udta"])?;
    let tags = String::from_utf8_lossy(&tags);
    let value = tags
        .split_once("iTunSMPB")
        .and_then(|(_, rest)| rest.split_once(" 00000000 "));
    Ok(value.and_then(|(_, rest)| u64::from_str_radix(rest.get(..8)?, 16).ok()))
}
