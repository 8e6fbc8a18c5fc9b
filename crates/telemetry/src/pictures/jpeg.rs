//! As much of JPEG (ITU-T T.81, annex B) as tells a file's size and where it ends.

pub(super) const START: &[u8] = &[0xFF, 0xD8, 0xFF];
pub(super) const END: &[u8] = &[0xFF, 0xD9];
const START_OF_SCAN: u8 = 0xDA;

#[derive(Default)]
pub(super) struct Header {
    /// Width and height.
    pub size: Option<(u16, u16)>,
    /// Where the first scan's data begins.
    pub scan: Option<usize>,
}

pub(super) fn header(file: &[u8]) -> Header {
    let (mut header, mut at) = (Header::default(), 2);
    while let (None, Some([0xFF, marker, high, low, body @ ..])) = (header.scan, file.get(at..)) {
        at += 2 + usize::from(u16::from_be_bytes([*high, *low]));
        match (*marker, body) {
            (0xC0..=0xC2, &[_, h1, h0, w1, w0, ..]) => {
                header.size = Some((u16::from_be_bytes([w1, w0]), u16::from_be_bytes([h1, h0])));
            }
            (START_OF_SCAN, _) => header.scan = Some(at),
            _ => {}
        }
    }
    header
}

/// The length of a file up to the first end marker after `scan`.
pub(super) fn length(file: &[u8], scan: usize) -> Option<usize> {
    let mut pairs = file.get(scan..)?.windows(END.len());
    Some(scan + pairs.position(|pair| pair == END)? + END.len())
}
