//! Receives the microphone's samples, by whichever way the browser has.

use beaconscope_station::Mixer;
use gloo::events::EventListener;
use js_sys::{Array, Float32Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{MessageEvent, MessagePort, ReadableStream, ReadableStreamDefaultReader};

use crate::browser::{now_ms, object, property};

#[wasm_bindgen]
extern "C" {
    type AudioData;

    #[wasm_bindgen(method, catch, js_name = copyTo)]
    fn copy_to(this: &AudioData, samples: &mut [f32], options: &JsValue) -> Result<(), JsValue>;

    #[wasm_bindgen(method)]
    fn close(this: &AudioData);
}

pub(super) struct Chunk {
    channels: Vec<Vec<f32>>,
    pub rate_hz: u32,
    /// When its last sample had come, in milliseconds since 1970.
    pub arrived_ms: f64,
}

impl Chunk {
    /// That channel, or a mix of all if none is chosen or there is no such one.
    pub fn mono(mut self, channel: Option<u32>, mixer: &mut Mixer) -> Vec<f32> {
        match channel.and_then(|index| self.channels.get_mut(index as usize)) {
            Some(chosen) => std::mem::take(chosen),
            None => mixer.mix(&self.channels),
        }
    }

    fn from_worklet(message: &JsValue) -> Self {
        let channels = property(message, "channels").unchecked_into::<Array>();
        Self {
            channels: channels
                .iter()
                .map(|samples| samples.unchecked_into::<Float32Array>().to_vec())
                .collect(),
            rate_hz: number(message, "rate") as u32,
            arrived_ms: number(message, "time"),
        }
    }

    fn from_track(data: &AudioData) -> Result<Self, JsValue> {
        let mut channels = Vec::new();
        for index in 0..number(data, "numberOfChannels") as u32 {
            let mut samples = vec![0.0; number(data, "numberOfFrames") as usize];
            let plane = [
                ("planeIndex", &index.into()),
                ("format", &"f32-planar".into()),
            ];
            data.copy_to(&mut samples, &object(&plane))?;
            channels.push(samples);
        }
        Ok(Self {
            channels,
            rate_hz: number(data, "sampleRate") as u32,
            // Its own time stamp counts from a moment that differs between browser versions.
            arrived_ms: now_ms(),
        })
    }
}

fn number(object: &JsValue, name: &str) -> f64 {
    property(object, name).as_f64().unwrap_or_default()
}

/// Delivers chunks until it is dropped.
pub(super) enum Inlet {
    Track(ReadableStreamDefaultReader),
    Worklet { _listener: EventListener },
}

impl Drop for Inlet {
    fn drop(&mut self) {
        if let Self::Track(reader) = self {
            let _ = reader.cancel();
        }
    }
}

impl Inlet {
    pub fn open(source: JsValue, deliver: fn(Chunk)) -> Option<Self> {
        if let Some(port) = source.dyn_ref::<MessagePort>() {
            let _listener = EventListener::new(port, "message", move |event| {
                let message = event.unchecked_ref::<MessageEvent>().data();
                deliver(Chunk::from_worklet(&message));
            });
            port.start();
            return Some(Self::Worklet { _listener });
        }
        let reader = source.dyn_ref::<ReadableStream>()?.get_reader();
        let reader = reader.unchecked_into::<ReadableStreamDefaultReader>();
        spawn_local(read_track(reader.clone(), deliver));
        Some(Self::Track(reader))
    }
}

async fn read_track(reader: ReadableStreamDefaultReader, deliver: fn(Chunk)) {
    while let Ok(next) = JsFuture::from(reader.read()).await
        && property(&next, "done").is_falsy()
    {
        let data = property(&next, "value").unchecked_into::<AudioData>();
        let chunk = Chunk::from_track(&data);
        data.close();
        if let Ok(chunk) = chunk {
            deliver(chunk);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chunk_gives_the_chosen_channel_or_the_mean() {
        let mono = |channel| {
            let chunk = Chunk {
                channels: vec![vec![1.0, -1.0], vec![0.5, -0.5]],
                rate_hz: 48_000,
                arrived_ms: 0.0,
            };
            chunk.mono(channel, &mut Mixer::default())
        };
        assert_eq!(mono(Some(1)), [0.5, -0.5]);
        assert_eq!(mono(None), [0.75, -0.75]);
        assert_eq!(mono(Some(2)), [0.75, -0.75]);
    }
}
