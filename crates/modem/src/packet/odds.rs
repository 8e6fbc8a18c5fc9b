//! When to believe a good FCS.
//!
//! A damaged frame passes the FCS once in 32,768 tries. So a try counts only if the soft values
//! gave it far better odds than that before the FCS was looked at. Odds are kept as surprise: the
//! negative natural log of a chance.

use beaconscope_ax25::FrameView;

use super::reading::Doubt;

/// The limit for sound addresses and plain text, which errors seldom leave well formed.
pub(super) const MOST_MENDED_SURPRISE: f32 = 8.0;
/// Binary data shows no errors, so its chance must be one in 400.
const BINARY_SURPRISE: f32 = 6.0;
/// Odd addresses, or text with a few stray bytes, are just what a wrong repair looks like.
const SUSPECT_SURPRISE: f32 = 3.0;
const STRAY_BYTES: usize = 5;
/// A frame as read is a single try. Sound addresses rule out noise, so only the hopeless is refused.
const AS_READ_SURPRISE: f32 = 25.0;
/// Without sound addresses, the soft values alone must rule out noise.
const AS_READ_SUSPECT_SURPRISE: f32 = 10.0;

/// The surprise if none of the doubts is true.
pub(super) fn surprise(doubts: &[Doubt]) -> f32 {
    let odds = doubts
        .iter()
        .map(|doubt| f64::from(1.0 + (-doubt.cost).exp()));
    odds.product::<f64>().ln() as f32
}

/// The most surprise that a frame may carry when nothing was inverted.
pub(super) fn limit_as_read(frame: &[u8]) -> f32 {
    if FrameView::new(frame).warnings().is_empty() {
        AS_READ_SURPRISE
    } else {
        AS_READ_SUSPECT_SURPRISE
    }
}

/// The most surprise that a mended frame may carry.
pub(super) fn limit_mended(frame: &[u8]) -> f32 {
    let view = FrameView::new(frame);
    let not_text = view
        .info()
        .iter()
        .filter(|byte| !matches!(byte, b' '..=b'~' | b'\r' | b'\n'));
    match (view.warnings().is_empty(), not_text.count()) {
        (true, 0) => MOST_MENDED_SURPRISE,
        (false, _) | (true, 1..=STRAY_BYTES) => SUSPECT_SURPRISE,
        (true, _) => BINARY_SURPRISE,
    }
}
