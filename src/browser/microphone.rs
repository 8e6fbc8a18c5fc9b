//! The microphone or line input, with its samples sent to a port.

use std::cell::RefCell;
use std::rc::Rc;

use gloo::events::EventListener;
use gloo::utils::{document, window};
use js_sys::Array;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    AudioContext, AudioWorkletNode, MediaDeviceInfo, MediaDeviceKind, MediaDevices, MediaStream,
    MediaStreamAudioSourceNode, MediaStreamTrack, MessageChannel, MessagePort,
};
use yew::Callback;

use super::{asset_url, error_text, object, property};

/// Each of these takes steady tones for noise, and removes them.
const VOICE_PROCESSING: [(&str, &str); 3] = [
    ("echoCancellation", "echo cancellation"),
    ("noiseSuppression", "noise suppression"),
    ("autoGainControl", "automatic gain"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    Insecure,
    Denied,
    NoDevice,
    Busy,
    Other(String),
}

impl From<JsValue> for Refusal {
    fn from(exception: JsValue) -> Self {
        match property(&exception, "name").as_string().as_deref() {
            Some("NotAllowedError" | "SecurityError") => Self::Denied,
            Some("NotFoundError" | "OverconstrainedError") => Self::NoDevice,
            Some("NotReadableError") => Self::Busy,
            _ => Self::Other(error_text(&exception)),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Device {
    pub id: String,
    pub label: String,
}

/// What the browser really gave.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Input {
    pub device: Device,
    /// The device's own rate, which may be lower than the one that it is resampled to.
    pub rate_hz: Option<u32>,
    pub channels: u32,
    /// The voice processing that could not be switched off.
    pub processing: Vec<&'static str>,
}

pub struct Microphone {
    context: AudioContext,
    node: AudioWorkletNode,
    track: RefCell<Option<Track>>,
    _resumers: [EventListener; 3],
}

struct Track {
    track: MediaStreamTrack,
    source: MediaStreamAudioSourceNode,
    _listeners: [EventListener; 3],
}

impl Drop for Track {
    fn drop(&mut self) {
        let _ = self.source.disconnect();
        self.track.stop();
    }
}

impl Drop for Microphone {
    fn drop(&mut self) {
        let _ = self.context.close();
    }
}

pub fn media_devices() -> Result<MediaDevices, Refusal> {
    let devices = window().navigator().media_devices()?;
    if window().is_secure_context() && !devices.is_undefined() {
        Ok(devices)
    } else {
        Err(Refusal::Insecure)
    }
}

/// The audio inputs. Their names are known only once the user has allowed one.
pub async fn devices() -> Vec<Device> {
    let list =
        async { Ok::<_, Refusal>(JsFuture::from(media_devices()?.enumerate_devices()?).await?) };
    let list = list
        .await
        .map_or_else(|_| Array::new(), JsValue::unchecked_into);
    let inputs = list.iter().map(JsValue::unchecked_into::<MediaDeviceInfo>);
    inputs
        .filter(|info| info.kind() == MediaDeviceKind::Audioinput && !info.device_id().is_empty())
        .map(|info| Device {
            id: info.device_id(),
            label: info.label(),
        })
        .collect()
}

impl Microphone {
    /// Call it inside a click, and await it after. No device is open until [`Self::connect`].
    pub fn prepare() -> impl Future<Output = Result<Rc<Self>, Refusal>> {
        // Longer buffers cost some ten milliseconds, and leave a busy machine more time to fill them.
        let options = object(&[("latencyHint", &"playback".into())]);
        let context = media_devices().and_then(|_| {
            Ok(AudioContext::new_with_context_options(
                options.unchecked_ref(),
            )?)
        });
        if let Ok(context) = &context {
            let _ = context.resume();
        }
        async {
            let context = context?;
            JsFuture::from(
                context
                    .audio_worklet()?
                    .add_module(&asset_url("capture-worklet.js"))?,
            )
            .await?;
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
            Ok(Rc::new(Self {
                context,
                node,
                track: RefCell::new(None),
                _resumers,
            }))
        }
    }

    pub fn rate_hz(&self) -> u32 {
        self.context.sample_rate() as u32
    }

    /// A port that gets the samples from now on, instead of any earlier one.
    pub fn port(&self) -> Result<MessagePort, JsValue> {
        let channel = MessageChannel::new()?;
        let (message, transfer) = (
            object(&[("worker", &channel.port1())]),
            Array::of1(&channel.port1()),
        );
        self.node
            .port()?
            .post_message_with_transferable(&message, &transfer)?;
        Ok(channel.port2())
    }

    /// `None` mixes all channels.
    pub fn choose_channel(&self, channel: Option<u32>) {
        let channel = channel.map_or(JsValue::NULL, JsValue::from);
        let _ = self
            .node
            .port()
            .and_then(|port| port.post_message(&object(&[("channel", &channel)])));
    }

    /// Opens the device with this id, or the system's choice if it is empty.
    pub async fn connect(&self, device: &str, on_lost: Callback<()>) -> Result<Input, Refusal> {
        let (off, stereo) = (JsValue::FALSE, object(&[("ideal", &2.into())]));
        let exact = object(&[("exact", &device.into())]);
        let mut audio: Vec<_> = VOICE_PROCESSING
            .iter()
            .map(|(key, _)| (*key, &off))
            .collect();
        audio.push(("channelCount", &stereo));
        if !device.is_empty() {
            audio.push(("deviceId", &exact));
        }
        let constraints = object(&[("audio", &object(&audio))]);
        let request =
            media_devices()?.get_user_media_with_constraints(constraints.unchecked_ref())?;
        let stream: MediaStream = JsFuture::from(request).await?.unchecked_into();
        let track: MediaStreamTrack = stream
            .get_audio_tracks()
            .get(0)
            .dyn_into()
            .map_err(|_| Refusal::NoDevice)?;
        let source = self
            .context
            .create_media_stream_source(&stream)
            .inspect_err(|_| track.stop())?;
        source.connect_with_audio_node(&self.node)?;

        // A muted track gives zeros. Unplugging it makes them a gap instead of silence.
        let (muted, unmuted, ended, node) = (
            source.clone(),
            source.clone(),
            source.clone(),
            self.node.clone(),
        );
        let _listeners = [
            EventListener::new(&track, "mute", move |_| _ = muted.disconnect()),
            EventListener::new(&track, "unmute", move |_| {
                _ = unmuted.connect_with_audio_node(&node)
            }),
            EventListener::new(&track, "ended", move |_| {
                let _ = ended.disconnect();
                on_lost.emit(());
            }),
        ];
        let input = describe(&track);
        self.track.replace(Some(Track {
            track,
            source,
            _listeners,
        }));
        Ok(input)
    }
}

fn describe(track: &MediaStreamTrack) -> Input {
    let settings = track.get_settings();
    let number = |key| {
        property(&settings, key)
            .as_f64()
            .map(|number| number as u32)
    };
    let id = property(&settings, "deviceId")
        .as_string()
        .unwrap_or_default();
    let processing = VOICE_PROCESSING
        .iter()
        .filter(|(key, _)| property(&settings, key).is_truthy());
    Input {
        device: Device {
            id,
            label: track.label(),
        },
        rate_hz: number("sampleRate"),
        channels: number("channelCount").unwrap_or(1),
        processing: processing.map(|(_, name)| *name).collect(),
    }
}
