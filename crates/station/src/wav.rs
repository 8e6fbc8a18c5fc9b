//! Writing 16-bit WAV, whole or in pieces.

const SAMPLE_BYTES: u16 = 2;
/// What the RIFF size counts of the header.
const HEADER_REST_BYTES: u32 = 36;
/// Spelt by the lowest bits of 64 samples in a row. It is the first 64 bits of the fraction of √2.
const MARK: u64 = 0x6a09_e667_f3bc_c908;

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

/// As [`pcm16`], for audio that was made here and never heard on air. The lowest bits of the 64
/// samples after any silence carry a mark, which sets [`Record::built`](crate::Record::built) and so
/// keeps its packets out of shared databases. The mark survives any lossless copy.
pub fn pcm16_marked(samples: &[f32]) -> Vec<u8> {
    let mut bytes = pcm16(samples);
    let sound = (bytes.as_chunks_mut::<2>().0.iter_mut()).skip_while(|sample| **sample == [0, 0]);
    for ([low, _], bit) in sound.skip(1).zip((0..u64::BITS).rev()) {
        *low = *low & !1 | (MARK >> bit) as u8 & 1;
    }
    bytes
}

/// Looks for the mark of [`pcm16_marked`].
#[derive(Default)]
pub(crate) struct MarkFinder {
    /// The lowest bits of the last samples. It keeps the mark once that is found.
    bits: u64,
}

impl MarkFinder {
    pub fn push(&mut self, samples: &[f32]) {
        for sample in samples {
            if self.is_found() {
                return;
            }
            self.bits = self.bits << 1 | u64::from((sample * 32_768.0) as i32 & 1 == 1);
        }
    }

    pub fn is_found(&self) -> bool {
        self.bits == MARK
    }
}
