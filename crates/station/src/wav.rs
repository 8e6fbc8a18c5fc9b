//! Writing 16-bit WAV, whole or in pieces.

const SAMPLE_BYTES: u16 = 2;
/// What the RIFF size counts of the header.
const HEADER_REST_BYTES: u32 = 36;

/// A whole mono file.
pub fn encode(samples: &[f32], rate_hz: u32) -> Vec<u8> {
    [header(samples.len() as u64, rate_hz), pcm16(samples)].concat()
}

/// The start of a mono file, to be followed by [`pcm16`] of this many `samples`.
///
/// Over 4 GB the sizes are marked as unknown, which readers take as "up to the end".
pub fn header(samples: u64, rate_hz: u32) -> Vec<u8> {
    header_with_channels(samples, rate_hz, 1)
}

/// As [`header`], for interleaved channels with this many `samples` in each.
pub fn header_with_channels(samples: u64, rate_hz: u32, channels: u16) -> Vec<u8> {
    const FORMAT_BYTES: u32 = 16;
    const PCM: u16 = 1;
    let block_bytes = SAMPLE_BYTES.saturating_mul(channels);
    let data_bytes = u32::try_from(samples.saturating_mul(block_bytes.into())).unwrap_or(u32::MAX);
    let parts: [&[u8]; 12] = [
        b"RIFF",
        &data_bytes.saturating_add(HEADER_REST_BYTES).to_le_bytes(),
        b"WAVEfmt ",
        &FORMAT_BYTES.to_le_bytes(),
        &PCM.to_le_bytes(),
        &channels.to_le_bytes(),
        &rate_hz.to_le_bytes(),
        &rate_hz.saturating_mul(block_bytes.into()).to_le_bytes(),
        &block_bytes.to_le_bytes(),
        &(SAMPLE_BYTES * 8).to_le_bytes(),
        b"data",
        &data_bytes.to_le_bytes(),
    ];
    parts.concat()
}

/// Samples as little-endian 16-bit integers. Those beyond full scale are clipped.
pub fn pcm16(samples: &[f32]) -> Vec<u8> {
    let to_bytes = |sample: &f32| ((sample * 32_768.0).round() as i16).to_le_bytes();
    samples.iter().flat_map(to_bytes).collect()
}
