//! PNG files, in which received pictures are kept.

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
