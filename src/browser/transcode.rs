//! Audio that only the browser can read, such as Opus, turned into WAV.

use beaconscope_station::wav;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{AudioBuffer, Blob, OfflineAudioContext};

use super::{Pacer, blob};

/// Opus always decodes to this rate, so nothing is resampled.
const RATE_HZ: u32 = 48_000;
const SAMPLES_PER_PIECE: u32 = 1 << 18;

/// The browser holds all the decoded audio at once, so this is for files that cannot be streamed.
pub(crate) async fn to_wav(file: &Blob) -> Result<Blob, JsValue> {
    let bytes = JsFuture::from(file.array_buffer()).await?;
    let context = OfflineAudioContext::new_with_number_of_channels_and_length_and_sample_rate(
        1,
        1,
        RATE_HZ as f32,
    )?;
    let audio: AudioBuffer = JsFuture::from(context.decode_audio_data(bytes.unchecked_ref())?)
        .await?
        .unchecked_into();

    let channels = audio.number_of_channels() as usize;
    let header = wav::header_with_channels(audio.length().into(), RATE_HZ, channels as u16);
    let parts = Array::of1(&Uint8Array::from(&header[..]));
    let mut pacer = Pacer::default();
    for first in (0..audio.length()).step_by(SAMPLES_PER_PIECE as usize) {
        let mut plane = vec![0.0; SAMPLES_PER_PIECE.min(audio.length() - first) as usize];
        let mut interleaved = vec![0.0; plane.len() * channels];
        for channel in 0..channels {
            audio.copy_from_channel_with_start_in_channel(&mut plane, channel as i32, first)?;
            for (slot, sample) in interleaved[channel..]
                .iter_mut()
                .step_by(channels)
                .zip(&plane)
            {
                *slot = *sample;
            }
        }
        parts.push(
            &blob(
                &Array::of1(&Uint8Array::from(&wav::pcm16(&interleaved)[..])),
                "",
            )?
            .into(),
        );
        pacer.breathe().await;
    }
    blob(&parts, "audio/wav")
}
