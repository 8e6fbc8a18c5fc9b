//! RGB to brightness and colour differences, and back: BT.601 over the full range, as in JPEG.

const RED_SHARE: f32 = 0.299;
const BLUE_SHARE: f32 = 0.114;
const GREEN_SHARE: f32 = 1.0 - RED_SHARE - BLUE_SHARE;
const RED_SPAN: f32 = 2.0 * (1.0 - RED_SHARE);
const BLUE_SPAN: f32 = 2.0 * (1.0 - BLUE_SHARE);
/// The colour difference of a grey.
pub(super) const NEUTRAL: f32 = 128.0;

/// Luma, red difference and blue difference.
pub(super) fn from_rgb(rgb: [u8; 3]) -> [f32; 3] {
    let [red, green, blue] = rgb.map(f32::from);
    let luma = RED_SHARE * red + GREEN_SHARE * green + BLUE_SHARE * blue;
    [
        luma,
        NEUTRAL + (red - luma) / RED_SPAN,
        NEUTRAL + (blue - luma) / BLUE_SPAN,
    ]
}

pub(super) fn to_rgb([luma, red_difference, blue_difference]: [f32; 3]) -> [f32; 3] {
    let red = luma + RED_SPAN * (red_difference - NEUTRAL);
    let blue = luma + BLUE_SPAN * (blue_difference - NEUTRAL);
    [
        red,
        (luma - RED_SHARE * red - BLUE_SHARE * blue) / GREEN_SHARE,
        blue,
    ]
}
