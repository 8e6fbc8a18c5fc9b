//! Sound out of the speakers.

use std::cell::{Cell, OnceCell};

use gloo::events::EventListener;
use gloo::utils::window;
use js_sys::Reflect;
use wasm_bindgen::JsValue;
use web_sys::{
    AudioBufferSourceNode, AudioContext, AudioContextOptions, AudioScheduledSourceNode, GainNode,
};
use yew::Callback;

use super::{error_text, property};

const RECORDING_SESSION: &str = "play-and-record";

/// Says what the page does with sound (Audio Session API). Left unsaid, an iPhone's silent switch mutes it.
pub(super) fn declare_session(recording: bool) {
    let session = property(&window().navigator(), "audioSession");
    let kind = if recording {
        RECORDING_SESSION
    } else {
        "playback"
    };
    let _ = Reflect::set(&session, &"type".into(), &kind.into());
}

/// A session for playback alone would end a live pass.
fn declare_playback() {
    let session = property(&window().navigator(), "audioSession");
    declare_session(property(&session, "type") == RECORDING_SESSION);
}

/// The page's one context for playing. Browsers let it start only inside a click or a key press.
fn speakers() -> Result<AudioContext, JsValue> {
    thread_local!(static CONTEXT: OnceCell<AudioContext> = const { OnceCell::new() });
    declare_playback();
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
fn source(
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

/// Plays a stream that comes in pieces, until it is dropped.
pub(crate) struct Speaker {
    context: AudioContext,
    gain: GainNode,
    rate_hz: u32,
    /// Where the next piece goes, in samples of the context's clock.
    next_sample: Cell<f64>,
}

impl Speaker {
    /// Call it inside a click.
    pub fn open(rate_hz: u32) -> Result<Self, JsValue> {
        declare_playback();
        // At any rate but the stream's own, the pieces would be resampled apart and click at the joins.
        let options = AudioContextOptions::new();
        options.set_sample_rate(rate_hz as f32);
        let context =
            AudioContext::new_with_context_options(&options).or_else(|_| AudioContext::new())?;
        let _ = context.resume();
        let gain = context.create_gain()?;
        gain.connect_with_audio_node(&context.destination())?;
        Ok(Self {
            context,
            gain,
            rate_hz,
            next_sample: Cell::new(0.0),
        })
    }

    pub fn set_muted(&self, muted: bool) {
        /// Modem tones at full level are painful.
        const GAIN: f32 = 0.4;
        self.gain.gain().set_value(if muted { 0.0 } else { GAIN });
    }

    /// Plays `samples` after those before them.
    pub fn queue(&self, samples: &[f32]) -> Result<(), JsValue> {
        const LEAD_S: f64 = 0.03;
        let rate_hz = f64::from(self.rate_hz);
        let start = self
            .next_sample
            .get()
            .max(((self.context.current_time() + LEAD_S) * rate_hz).ceil());
        self.next_sample.set(start + samples.len() as f64);
        let node = source(&self.context, samples, self.rate_hz)?;
        node.connect_with_audio_node(&self.gain)?;
        node.start_with_when(start / rate_hz)
    }
}

impl Drop for Speaker {
    fn drop(&mut self) {
        let _ = self.context.close();
    }
}
