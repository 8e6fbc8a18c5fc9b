//! Pixels, and fitting them to a mode.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Error;

/// A picture in 8-bit RGB, of at least one pixel.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Picture {
    width: usize,
    height: usize,
    #[serde(serialize_with = "as_bytes")]
    rgb: Vec<u8>,
}

/// Formats that have a type for bytes store it far more compactly than a list of numbers.
fn as_bytes<S: serde::Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytes)
}

#[derive(Deserialize)]
struct Unchecked {
    width: usize,
    height: usize,
    rgb: Vec<u8>,
}

impl TryFrom<Unchecked> for Picture {
    type Error = Error;

    fn try_from(parts: Unchecked) -> Result<Self, Error> {
        Self::new(parts.width, parts.height, parts.rgb)
    }
}

impl Picture {
    /// Takes three bytes a pixel, row by row from the top.
    ///
    /// # Errors
    /// When the bytes do not fill the size exactly, or there are none.
    pub fn new(width: usize, height: usize, rgb: Vec<u8>) -> Result<Self, Error> {
        check_size(width, height, 3, rgb.len())?;
        Ok(Self { width, height, rgb })
    }

    /// Takes four bytes a pixel, as a canvas has them. What is transparent lies on white.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn from_rgba(width: usize, height: usize, rgba: &[u8]) -> Result<Self, Error> {
        check_size(width, height, 4, rgba.len())?;
        Ok(Self::from_fn(width, height, |x, y| {
            let pixel = &rgba[4 * (y * width + x)..];
            std::array::from_fn(|c| {
                255 - (u16::from(255 - pixel[c]) * u16::from(pixel[3]) / 255) as u8
            })
        }))
    }

    pub(super) fn from_rows(width: usize, rgb: Vec<u8>) -> Self {
        Self {
            width,
            height: rgb.len() / (3 * width),
            rgb,
        }
    }

    pub(super) fn from_fn(
        width: usize,
        height: usize,
        colour: impl Fn(usize, usize) -> [u8; 3],
    ) -> Self {
        let rgb = (0..width * height)
            .flat_map(|i| colour(i % width, i / width))
            .collect();
        Self { width, height, rgb }
    }

    /// Pixels in a row.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// Three bytes a pixel, row by row from the top.
    pub fn rgb(&self) -> &[u8] {
        &self.rgb
    }

    /// Four bytes a pixel, opaque, as a canvas takes them.
    pub fn to_rgba(&self) -> Vec<u8> {
        self.rgb
            .chunks_exact(3)
            .flat_map(|p| [p[0], p[1], p[2], 255])
            .collect()
    }

    pub(super) fn pixel(&self, x: usize, y: usize) -> [u8; 3] {
        std::array::from_fn(|c| self.rgb[3 * (y * self.width + x) + c])
    }

    /// The picture as `mode` sends it: scaled to fit whole, in its own proportions, on black.
    pub fn fitted(&self, mode: super::Mode) -> Self {
        let (width, height) = (mode.width(), mode.height());
        let shrink = f64::max(
            self.width as f64 / width as f64,
            self.height as f64 / height as f64,
        );
        let (columns, rows) = (
            taps(self.width, width, shrink),
            taps(self.height, height, shrink),
        );
        Self::from_fn(width, height, |x, y| {
            let mut sum = [0.0; 3];
            for &(row, row_weight) in &rows[y] {
                for &(column, weight) in &columns[x] {
                    for (total, level) in sum.iter_mut().zip(self.pixel(column, row)) {
                        *total += f64::from(level) * weight * row_weight;
                    }
                }
            }
            sum.map(|level| level.round() as u8)
        })
    }
}

/// For each of `to` pixels, the ones among `from` that it averages, with weights. Margins have none.
fn taps(from: usize, to: usize, shrink: f64) -> Vec<Vec<(usize, f64)>> {
    let used = ((from as f64 / shrink).round() as usize).clamp(1, to);
    let step = from as f64 / used as f64;
    let reach = step.max(1.0) / 2.0;
    let mut taps = vec![Vec::new(); to];
    for (i, taps) in taps.iter_mut().skip((to - used) / 2).take(used).enumerate() {
        let centre = (i as f64 + 0.5) * step;
        let (left, right) = ((centre - reach).max(0.0), (centre + reach).min(from as f64));
        taps.extend((left as usize..right.ceil() as usize).map(|source| {
            let overlap = right.min(source as f64 + 1.0) - left.max(source as f64);
            (source, overlap / (right - left))
        }));
    }
    taps
}

fn check_size(width: usize, height: usize, depth: usize, bytes: usize) -> Result<(), Error> {
    let needed = width
        .checked_mul(height)
        .and_then(|pixels| pixels.checked_mul(depth));
    if bytes > 0 && needed == Some(bytes) {
        Ok(())
    } else {
        Err(Error::Size {
            width,
            height,
            bytes,
        })
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Picture({} by {})", self.width, self.height)
    }
}
