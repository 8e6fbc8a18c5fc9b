//! AX.25 frames as AFSK or direct FSK.

mod afsk;
mod fsk;
mod heard;
mod transmitter;

pub use heard::{HeardFrame, MissedBurst, Quality, Trace};
pub use transmitter::Transmitter;

/// Bell 202's tone for a high level.
pub const MARK_HZ: f32 = 1200.0;
/// Bell 202's tone for a low level.
pub const SPACE_HZ: f32 = 2200.0;

/// Decodes a clip again, in any packet mode, and shows how `frame` was found in it.
pub fn inspect(_samples: &[f32], _rate_hz: u32, _frame: &[u8]) -> Option<Trace> {
    None
}
