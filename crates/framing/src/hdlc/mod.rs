//! Framings that lie between HDLC flags: finding the flags, and reading and repairing the frames.

mod frames;
mod misses;
mod search;
mod sliced;
mod tracker;

use beaconscope_ax25::{MIN_FRAME_LEN, fcs};

pub(crate) use frames::deframe;
pub(crate) use search::FlagSearch;

const FLAG_BITS: usize = 8;
const MIN_FRAME_BITS: usize = 8 * (MIN_FRAME_LEN + fcs::LEN);

/// Six ones in a row, which no frame holds.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Marker {
    /// The bit after the six.
    last: usize,
    /// Whether that bit is a zero, and ends a flag.
    is_flag: bool,
}

fn markers(bits: &[bool]) -> Vec<Marker> {
    let mut markers = Vec::new();
    let mut recent = u8::MAX;
    for (last, &bit) in bits.iter().enumerate() {
        recent = recent << 1 | u8::from(bit);
        if recent & 0xFE == 0x7E {
            markers.push(Marker {
                last,
                is_flag: !bit,
            });
        }
    }
    markers
}
