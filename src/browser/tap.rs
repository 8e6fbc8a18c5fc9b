//! Leads a track's samples to a worker, without crossing the page's thread.

use gloo::events::EventListener;
use gloo::utils::document;
use js_sys::Array;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    AudioContext, AudioWorkletNode, MediaStream, MediaStreamAudioSourceNode, MediaStreamTrack,
    MessageChannel,
};

use super::{asset_url, object, property};

/// How many chunks, mostly of 10 ms, may wait for a busy worker before the oldest is lost.
const WAITING_CHUNKS: u32 = 3000;

#[wasm_bindgen]
extern "C" {
    type MediaStreamTrackProcessor;

    #[wasm_bindgen(constructor, catch)]
    fn new(options: &JsValue) -> Result<MediaStreamTrackProcessor, JsValue>;
}

pub(super) enum Tap {
    /// The samples as the device gave them. Only some browsers offer this.
    Direct,
    /// Web Audio runs on the speakers' clock, and pads a late microphone with zeros, which break a frame.
    Worklet(Worklet),
}

pub(super) struct Worklet {
    context: AudioContext,
    node: AudioWorkletNode,
    source: Option<MediaStreamAudioSourceNode>,
    _resumers: [EventListener; 3],
}

impl Drop for Worklet {
    fn drop(&mut self) {
        let _ = self.context.close();
    }
}

impl Tap {
    /// Call it inside a click, and await it after.
    pub fn prepare() -> Result<impl Future<Output = Result<Self, JsValue>>, JsValue> {
        // Longer buffers cost some ten milliseconds, and leave a busy machine more time to fill them.
        let options = object(&[("latencyHint", &"playback".into())]);
        let context = AudioContext::new_with_context_options(options.unchecked_ref())?;
        // The interface may exist and yet take only video.
        let trial = context.create_media_stream_destination()?.stream();
        let direct = read_directly(&trial.get_audio_tracks().get(0)).is_ok();
        let _ = if direct {
            context.close()
        } else {
            context.resume()
        };
        Ok(async move {
            if direct {
                return Ok(Self::Direct);
            }
            Ok(Self::Worklet(Worklet::load(context).await?))
        })
    }

    /// The rate that every device is converted to, if they are.
    pub fn rate_hz(&self) -> Option<u32> {
        match self {
            Self::Direct => None,
            Self::Worklet(worklet) => Some(worklet.context.sample_rate() as u32),
        }
    }

    /// What a worker needs to hear the track: a stream of `AudioData`, or the worklet's port.
    pub fn open(&mut self, track: &MediaStreamTrack) -> Result<JsValue, JsValue> {
        match self {
            Self::Direct => read_directly(track),
            Self::Worklet(worklet) => worklet.open(track),
        }
    }
}

fn read_directly(track: &JsValue) -> Result<JsValue, JsValue> {
    let options = object(&[("track", track), ("maxBufferSize", &WAITING_CHUNKS.into())]);
    let processor = MediaStreamTrackProcessor::new(&options)?;
    Ok(property(&processor, "readable"))
}

impl Worklet {
    async fn load(context: AudioContext) -> Result<Self, JsValue> {
        let module = asset_url("capture-worklet.js");
        JsFuture::from(context.audio_worklet()?.add_module(&module)?).await?;
        let node = AudioWorkletNode::new(&context, "capture")?;
        // It makes no sound, but some browsers run only what leads to the speakers.
        node.connect_with_audio_node(&context.destination())?;
        // Phones suspend the context for a call, and may want a touch to resume it.
        let resume_on = |target: &web_sys::EventTarget, event: &'static str| {
            let context = context.clone();
            EventListener::new(target, event, move |_| _ = context.resume())
        };
        let _resumers = [
            resume_on(&context, "statechange"),
            resume_on(&document(), "visibilitychange"),
            resume_on(&document(), "click"),
        ];
        Ok(Self {
            context,
            node,
            source: None,
            _resumers,
        })
    }

    fn open(&mut self, track: &MediaStreamTrack) -> Result<JsValue, JsValue> {
        let stream = MediaStream::new_with_tracks(&Array::of1(track))?;
        let source = self.context.create_media_stream_source(&stream)?;
        source.connect_with_audio_node(&self.node)?;
        if let Some(earlier) = self.source.replace(source) {
            earlier.disconnect()?;
        }
        let channel = MessageChannel::new()?;
        let port = channel.port1();
        self.node
            .port()?
            .post_message_with_transferable(&port, &Array::of1(&port))?;
        Ok(channel.port2().into())
    }
}
