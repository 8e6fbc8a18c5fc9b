//! Work that shares the page's thread without holding it.

use beaconscope_station::wav;
use futures::future::abortable;
use yew::platform::spawn_local;
use yew::prelude::*;

use crate::browser::{self, Pacer};

const CHUNK_SAMPLES: usize = 4096;

/// Runs a future, and drops it when `inputs` change or the component goes.
#[hook]
pub fn use_job<Inputs, Job, Start>(inputs: Inputs, start: Start)
where
    Inputs: Clone + PartialEq + 'static,
    Job: Future + 'static,
    Start: FnOnce(Inputs) -> Job + 'static,
{
    use_effect_with(inputs, |inputs| {
        let (job, handle) = abortable(start(inputs.clone()));
        spawn_local(async { _ = job.await });
        move || handle.abort()
    });
}

pub async fn gather(mut samples: impl Iterator<Item = f32>) -> Vec<f32> {
    let (mut audio, mut pacer) = (Vec::new(), Pacer::default());
    while let Some(first) = samples.next() {
        audio.push(first);
        audio.extend(samples.by_ref().take(CHUNK_SAMPLES));
        pacer.breathe().await;
    }
    audio
}

pub async fn download_wav(name: &str, samples: &[f32], rate_hz: u32) {
    let (mut bytes, mut pacer) = (wav::header(samples.len() as u64, rate_hz), Pacer::default());
    bytes.reserve(2 * samples.len());
    for chunk in samples.chunks(CHUNK_SAMPLES) {
        bytes.extend(wav::pcm16_marked(chunk));
        pacer.breathe().await;
    }
    browser::download(name, "audio/wav", &bytes);
}
