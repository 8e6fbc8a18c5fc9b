//! What is refused, so that no input can take unbounded time or memory.

use std::ops::RangeInclusive;

use crate::Error;

/// The sample rates that can be decoded and written.
pub const RATES_HZ: RangeInclusive<u32> = crate::modem::SAMPLE_RATES_HZ;
/// The sample rates of IQ that can be decoded.
pub const IQ_RATES_HZ: RangeInclusive<u32> = 8_000..=10_000_000;
/// The most channels in an audio file.
pub const MAX_CHANNELS: usize = 64;
/// The longest frame, without its FCS.
pub const MAX_FRAME_BYTES: usize = crate::ax25::MAX_FRAME_LEN;
/// The longest line in a text log.
pub const MAX_LINE_BYTES: usize = 64 * 1024;
/// The longest line of JSON. It may hold thousands of values, or in a backup a picture.
pub const MAX_JSON_LINE_BYTES: usize = 8 << 20;

/// Refuses a sample rate outside [`RATES_HZ`].
pub fn check_rate(rate_hz: u32) -> Result<(), Error> {
    if RATES_HZ.contains(&rate_hz) {
        Ok(())
    } else {
        Err(Error::SampleRate(rate_hz))
    }
}

/// Refuses a sample rate outside [`IQ_RATES_HZ`].
pub fn check_iq_rate(rate_hz: u32) -> Result<(), Error> {
    if IQ_RATES_HZ.contains(&rate_hz) {
        return Ok(());
    }
    Err(Error::OverLimit(format!(
        "the sample rate is {rate_hz} Hz, but only IQ of {} to {} Hz can be used",
        IQ_RATES_HZ.start(),
        IQ_RATES_HZ.end()
    )))
}

pub(crate) fn check_channels(channels: usize) -> Result<(), Error> {
    match channels {
        0 => Err(Error::malformed(
            "the header says that there are 0 channels",
        )),
        1..=MAX_CHANNELS => Ok(()),
        _ => Err(Error::OverLimit(format!(
            "the header claims {channels} channels, over the limit of {MAX_CHANNELS}"
        ))),
    }
}

pub(crate) fn check_frame(length: usize) -> Result<(), String> {
    match length {
        0 => Err("the frame is empty".into()),
        1..=MAX_FRAME_BYTES => Ok(()),
        _ => Err(format!(
            "the frame has {length} bytes, over the limit of {MAX_FRAME_BYTES}"
        )),
    }
}
