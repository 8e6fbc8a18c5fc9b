//! Tells what an input is from its first bytes.

use crate::ax25::MIN_FRAME_LEN;
use crate::limits::MAX_FRAME_BYTES;
use crate::text::Encoding;
use crate::{Backup, Error, Source, logs};

/// Enough for every signature, and less than the shortest frame, so a live pipe is not held up.
const SIGNATURE_BYTES: usize = 12;
/// How much of what has already arrived is looked at.
const HEAD_BYTES: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Wav,
    Aiff,
    /// Left to Symphonia, under this name.
    Compressed(&'static str),
    Text,
    Backup,
    Kiss,
    Pcap,
    /// The bytes of one packet, as SatNOGS Network saves each.
    Packet,
    /// No signature. It may still be an MP3 that starts in mid-frame.
    Unknown,
}

/// Audio that browsers or ffmpeg may read, by signature.
const OTHER_AUDIO: [(&[u8], &str); 9] = [
    (b"\x1a\x45\xdf\xa3", "in a WebM or Matroska file"),
    (b"caff\0", "in a Core Audio (CAF) file"),
    (b".snd\0", "in a Sun AU file"),
    (b"#!AMR", "AMR"),
    (b"\x30\x26\xb2\x75\x8e\x66", "Windows Media Audio"),
    (b"wvpk", "WavPack"),
    (b"MAC \x96", "Monkey's Audio"),
    (b"TTA1\x01", "True Audio"),
    (b"\x0b\x77", "AC-3"),
];

/// Files that get opened by mistake.
const NOT_AUDIO: [(&[u8], &str); 8] = [
    (
        b"PK\x03\x04",
        "a ZIP archive or an office document; unpack it, or save it as CSV",
    ),
    (b"\x1f\x8b\x08", "compressed with gzip; unpack it first"),
    (b"7z\xbc\xaf", "a 7-Zip archive; unpack it first"),
    (b"\x89PNG", "a PNG picture, not audio or a frame log"),
    (b"\xff\xd8\xff", "a JPEG picture, not audio or a frame log"),
    (b"GIF89a", "a GIF picture, not audio or a frame log"),
    (b"%PDF-", "a PDF document, not audio or a frame log"),
    (b"\x7fELF", "a program, not audio or a frame log"),
];

/// Leaves `source` at the start of the content, past any ID3 tags.
pub(crate) fn sniff(source: &mut Source) -> Result<Kind, Error> {
    let tagged = skip_id3_tags(source)?;
    let head = source.peek(SIGNATURE_BYTES)?;
    let head = &head[..head.len().min(HEAD_BYTES)];
    let starts = |signature: &&(&[u8], &str)| head.starts_with(signature.0);
    if let Some((_, name)) = OTHER_AUDIO.iter().find(starts) {
        let opus = contains(head, b"A_OPUS");
        return Err(Error::UnsupportedCodec(
            if opus { "Opus" } else { name }.to_string(),
        ));
    }
    if let Some((_, what)) = NOT_AUDIO.iter().find(starts) {
        return Err(Error::NotRecognised(format!("the file is {what}")));
    }
    Ok(match head {
        [] if tagged => return Err(Error::malformed("the file is cut short in its ID3 tag")),
        [] => return Err(Error::Empty),
        _ if is_monitor_line(head) && !logs::is_kiss(head) => Kind::Text,
        _ if is_wav(head) => Kind::Wav,
        [b'O', b'g', b'g', b'S', ..] if contains(head, b"OpusHead") => {
            return Err(Error::UnsupportedCodec("Opus".into()));
        }
        [b'O', b'g', b'g', b'S', ..] => Kind::Compressed("Ogg"),
        [b'f', b'L', b'a', b'C', ..] => Kind::Compressed("FLAC"),
        [b'F', b'O', b'R', b'M', _, _, _, _, b'A', b'I', b'F', ..] => Kind::Aiff,
        [_, _, _, _, b'f', b't', b'y', b'p', ..] => Kind::Compressed("MP4"),
        _ if logs::is_pcap(head) => Kind::Pcap,
        _ if Backup::is_backup(head) => Kind::Backup,
        _ if tagged => Kind::Compressed("MP3"),
        _ if Encoding::marked(head).is_some() => Kind::Text,
        _ if logs::is_kiss(head) => Kind::Kiss,
        [0xff, 0xe0..=0xfd, ..] => Kind::Compressed("MP3"),
        _ if is_frame(head) => Kind::Packet,
        _ if is_text(head) => Kind::Text,
        _ => Kind::Unknown,
    })
}

/// A callsign such as RF64AB begins like a WAV file, and a WAV's size may hold a `>`.
fn is_monitor_line(head: &[u8]) -> bool {
    let start = &head[..head.len().min(SIGNATURE_BYTES)];
    let has_form_type = [b"WAVE", b"AIFF", b"AIFC"]
        .iter()
        .any(|form| start.ends_with(*form));
    start.first().is_some_and(u8::is_ascii_alphanumeric)
        && start.contains(&b'>')
        && start.iter().all(is_plain)
        && !has_form_type
}

/// Shifted letters are above ASCII, which tells a frame from text that has only even bytes.
fn is_frame(head: &[u8]) -> bool {
    head.len() <= MAX_FRAME_BYTES && logs::has_header(head) && !head[..MIN_FRAME_LEN].is_ascii()
}

fn is_plain(byte: &u8) -> bool {
    matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r' | 0x1b)
}

pub(crate) fn is_wav(head: &[u8]) -> bool {
    let riff = [b"RIFF", b"RIFX", b"RF64", b"BW64"];
    head.starts_with(b"riff\x2e\x91\xcf\x11")
        || riff.iter().any(|signature| head.starts_with(*signature))
}

/// Logs may hold raw payload bytes, so some control bytes are allowed. Audio has far more.
fn is_text(head: &[u8]) -> bool {
    let plain_start = head
        .split(|byte| !is_plain(byte))
        .next()
        .unwrap_or_default();
    let controls = head.iter().filter(|byte| **byte < b' ' && !is_plain(byte));
    let plain = head.iter().filter(|byte| is_plain(byte)).count();
    Encoding::detect(head).0 != Encoding::Bytes
        || (plain_start.len() >= 8 && plain_start.contains(&b'>') && plain_start.contains(&b':'))
        || (controls.count() * 20 <= head.len() && plain * 2 >= head.len())
}

fn skip_id3_tags(source: &mut Source) -> Result<bool, Error> {
    const HEADER_BYTES: u64 = 10;
    let mut tagged = false;
    while let [b'I', b'D', b'3', 2..=4, _, _, a, b, c, d, ..] = *source.peek(SIGNATURE_BYTES)? {
        let size = [a, b, c, d]
            .iter()
            .fold(0, |size, byte| size << 7 | u64::from(byte & 0x7f));
        source.skip(HEADER_BYTES + size)?;
        tagged = true;
    }
    source.start_here();
    Ok(tagged)
}

pub(crate) fn contains(haystack: &[u8], needle: &[u8]) -> bool {
    haystack
        .windows(needle.len())
        .any(|window| window == needle)
}
