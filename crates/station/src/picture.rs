//! PNG files, in which received pictures are kept.

use std::io::Cursor;

use crate::Error;

/// The largest SSTV modes have half a million pixels.
const MAX_PIXELS: u64 = 16 << 20;

/// A picture as rows of red, green and blue bytes, from the top left.
#[derive(Clone, Debug, PartialEq)]
pub struct Rgb {
    /// Pixels in a row.
    pub width: u32,
    /// Rows.
    pub height: u32,
    /// Three bytes for each pixel.
    pub pixels: Vec<u8>,
}

/// Makes a PNG file. Pixels that `rgb` lacks are black, and there is always at least one.
pub fn encode_png(width: u32, height: u32, rgb: &[u8]) -> Vec<u8> {
    let (width, height) = (width.max(1), height.max(1));
    let mut pixels = rgb.to_vec();
    pixels.resize(width as usize * height as usize * 3, 0);
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    (encoder.write_header())
        .and_then(|mut writer| writer.write_image_data(&pixels))
        .expect("the size fits the pixels, and memory takes any write");
    file
}

/// Reads a PNG file of any colour type. Transparency is ignored.
pub fn decode_png(file: &[u8]) -> Result<Rgb, Error> {
    let unreadable = |error| Error::Malformed(format!("the PNG picture cannot be read ({error})"));
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(unreadable)?;
    let (width, height) = reader.info().size();
    let fits = u64::from(width) * u64::from(height) <= MAX_PIXELS;
    let size = reader
        .output_buffer_size()
        .filter(|_| fits)
        .ok_or_else(|| {
            Error::OverLimit(format!(
                "the picture claims an absurd size: {width} by {height} pixels"
            ))
        })?;
    let mut buffer = vec![0; size];
    let frame = reader.next_frame(&mut buffer).map_err(unreadable)?;
    let pixels = buffer[..frame.buffer_size()].chunks_exact(frame.color_type.samples());
    let pixels = pixels.flat_map(|pixel| match *pixel {
        [red, green, blue, ..] => [red, green, blue],
        _ => [pixel[0]; 3],
    });
    Ok(Rgb {
        width: frame.width,
        height: frame.height,
        pixels: pixels.collect(),
    })
}
