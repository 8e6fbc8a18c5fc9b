//! Samples of fixed size, converted to `f32`.

/// How one sample is stored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sample {
    U8,
    I8,
    U16,
    I16,
    I24,
    U32,
    I32,
    I64,
    F32,
    F64,
    ALaw,
    MuLaw,
}

impl Sample {
    pub fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::I8 | Self::ALaw | Self::MuLaw => 1,
            Self::U16 | Self::I16 => 2,
            Self::I24 => 3,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::I64 | Self::F64 => 8,
        }
    }

    pub fn name(self) -> String {
        match self {
            Self::ALaw => "A-law".into(),
            Self::MuLaw => "µ-law".into(),
            Self::F32 | Self::F64 => format!("{}-bit float", self.bytes() * 8),
            _ => format!("{}-bit PCM", self.bytes() * 8),
        }
    }

    /// Replaces `planes` with the channels of the interleaved `bytes`.
    pub fn convert(self, bytes: &[u8], big_endian: bool, planes: &mut [Vec<f32>]) {
        const I16_SCALE: f32 = 1.0 / (1u32 << 15) as f32;
        const I32_SCALE: f32 = 1.0 / (1u32 << 31) as f32;
        const I64_SCALE: f32 = 1.0 / (1u64 << 63) as f32;
        let input = Interleaved {
            bytes,
            big_endian,
            planes,
        };
        match self {
            Self::U8 => input.split(|[byte]| (f32::from(byte) - 128.0) / 128.0),
            Self::I8 => input.split(|[byte]| f32::from(byte as i8) / 128.0),
            Self::U16 => {
                input.split(|bytes| f32::from(u16::from_le_bytes(bytes)) * I16_SCALE - 1.0)
            }
            Self::U32 => input.split(|bytes| u32::from_le_bytes(bytes) as f32 * I32_SCALE - 1.0),
            Self::I16 => input.split(|bytes| f32::from(i16::from_le_bytes(bytes)) * I16_SCALE),
            Self::I24 => {
                input.split(|[a, b, c]| i32::from_le_bytes([0, a, b, c]) as f32 * I32_SCALE);
            }
            Self::I32 => input.split(|bytes| i32::from_le_bytes(bytes) as f32 * I32_SCALE),
            Self::I64 => input.split(|bytes| i64::from_le_bytes(bytes) as f32 * I64_SCALE),
            Self::F32 => input.split(|bytes| tame(f32::from_le_bytes(bytes))),
            Self::F64 => input.split(|bytes| tame(f64::from_le_bytes(bytes) as f32)),
            Self::ALaw => input.split(|[byte]| f32::from(a_law(byte)) * I16_SCALE),
            Self::MuLaw => input.split(|[byte]| f32::from(mu_law(byte)) * I16_SCALE),
        }
    }
}

struct Interleaved<'a> {
    bytes: &'a [u8],
    big_endian: bool,
    planes: &'a mut [Vec<f32>],
}

impl Interleaved<'_> {
    fn split<const N: usize>(self, from_little_endian: impl Fn([u8; N]) -> f32) {
        let samples = self.bytes.as_chunks::<N>().0;
        let channels = self.planes.len();
        for (channel, plane) in self.planes.iter_mut().enumerate() {
            let frames = samples.chunks_exact(channels).map(|frame| frame[channel]);
            plane.clear();
            if self.big_endian {
                plane.extend(frames.map(|mut sample| {
                    sample.reverse();
                    from_little_endian(sample)
                }));
            } else if channels == 1 {
                // The usual case has a loop of its own, which the compiler vectorises.
                plane.extend(samples.iter().map(|sample| from_little_endian(*sample)));
            } else {
                plane.extend(frames.map(&from_little_endian));
            }
        }
    }
}

/// Silences a float that is not audio. One NaN would stay in a recursive filter for good.
pub(super) fn tame(sample: f32) -> f32 {
    /// Some programs write floats on the scale of 16-bit integers.
    const LARGEST: f32 = 65_536.0;
    if sample.abs() <= LARGEST { sample } else { 0.0 }
}

/// ITU-T G.711: a sign, a 3-bit exponent and a 4-bit mantissa, with even bits inverted.
fn a_law(byte: u8) -> i16 {
    let byte = byte ^ 0x55;
    let mantissa = i16::from(byte & 0x0f) << 4;
    let magnitude = match byte >> 4 & 7 {
        0 => mantissa + 8,
        exponent => (mantissa + 0x108) << (exponent - 1),
    };
    if byte & 0x80 == 0 {
        -magnitude
    } else {
        magnitude
    }
}

/// ITU-T G.711: as A-law, but biased, and with every bit inverted.
fn mu_law(byte: u8) -> i16 {
    const BIAS: i16 = 0x84;
    let byte = !byte;
    let magnitude = (((i16::from(byte & 0x0f) << 3) + BIAS) << (byte >> 4 & 7)) - BIAS;
    if byte & 0x80 == 0 {
        magnitude
    } else {
        -magnitude
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn g711_ends_match_the_standard() {
        assert_eq!(
            [0xd5, 0x55, 0xaa, 0x2a].map(a_law),
            [8, -8, 32_256, -32_256]
        );
        assert_eq!(
            [0xff, 0xfe, 0x80, 0x00].map(mu_law),
            [0, 8, 32_124, -32_124]
        );
    }

    #[test]
    fn floats_that_are_not_audio_become_silence() {
        assert_eq!(
            [f32::NAN, f32::INFINITY, -1e30, -0.5].map(tame),
            [0.0, 0.0, 0.0, -0.5]
        );
    }
}
