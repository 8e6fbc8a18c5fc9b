//! Sound out of the speakers.

use std::cell::OnceCell;

use gloo::events::EventListener;
use wasm_bindgen::JsValue;
use web_sys::{AudioBufferSourceNode, AudioContext, AudioScheduledSourceNode};
use yew::Callback;

use super::error_text;

/// The page's one context for playing. Browsers let it start only inside a click or a key press.
pub(crate) fn speakers() -> Result<AudioContext, JsValue> {
    thread_local!(static CONTEXT: OnceCell<AudioContext> = const { OnceCell::new() });
    let context = match CONTEXT.with(|cell| cell.get().cloned()) {
        Some(context) => context,
        None => {
            let context = AudioContext::new()?;
            CONTEXT.with(|cell| cell.get_or_init(|| context).clone())
        }
    };
    let _ = context.resume();
    Ok(context)
}

/// A node that will play `samples` once it is connected and started.
pub(crate) fn source(
    context: &AudioContext,
    samples: &[f32],
    rate_hz: u32,
) -> Result<AudioBufferSourceNode, JsValue> {
    let buffer = context.create_buffer(1, samples.len() as u32, rate_hz as f32)?;
    buffer.copy_to_channel(samples, 0)?;
    let node = context.create_buffer_source()?;
    node.set_buffer(Some(&buffer));
    Ok(node)
}

/// A sound that plays until it ends or this is dropped.
pub struct Playback {
    context: AudioContext,
    node: AudioBufferSourceNode,
    started_s: f64,
    duration_s: f64,
    _ended: EventListener,
}

impl Playback {
    pub fn start(samples: &[f32], rate_hz: u32, on_end: Callback<()>) -> Result<Self, String> {
        let start = || {
            let context = speakers()?;
            let node = source(&context, samples, rate_hz)?;
            node.connect_with_audio_node(&context.destination())?;
            node.start()?;
            Ok(Self {
                started_s: context.current_time(),
                duration_s: samples.len() as f64 / f64::from(rate_hz),
                _ended: EventListener::once(&node, "ended", move |_| on_end.emit(())),
                context,
                node,
            })
        };
        start().map_err(|error: JsValue| {
            format!("The sound could not be played: {}", error_text(&error))
        })
    }

    pub fn position_s(&self) -> f64 {
        (self.context.current_time() - self.started_s).min(self.duration_s)
    }
}

impl Drop for Playback {
    fn drop(&mut self) {
        let _ = AudioScheduledSourceNode::stop(&self.node);
    }
}
