//! The microphone or line input: finding it, opening it, and what the browser says of it.

use std::cell::RefCell;
use std::rc::Rc;

use gloo::events::EventListener;
use gloo::utils::window;
use js_sys::Array;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    MediaDeviceInfo, MediaDeviceKind, MediaDevices, MediaStream, MediaStreamTrack,
    MediaStreamTrackState,
};
use yew::Callback;

use super::tap::Tap;
use super::{error_text, object, property};

/// Stands in until the first samples tell the true one.
const USUAL_RATE_HZ: u32 = 48_000;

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

/// What can happen to an open device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    MutedOrUnmuted,
    Unplugged,
}

pub struct Microphone {
    tap: RefCell<Tap>,
    track: RefCell<Option<Track>>,
}

struct Track {
    track: MediaStreamTrack,
    _listeners: [EventListener; 3],
}

impl Drop for Track {
    fn drop(&mut self) {
        self.track.stop();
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
        let tap = media_devices().and_then(|_| Ok(Tap::prepare()?));
        async {
            Ok(Rc::new(Self {
                tap: RefCell::new(tap?.await?),
                track: RefCell::new(None),
            }))
        }
    }

    /// The rate at which the samples of this input will come.
    pub fn rate_hz(&self, input: &Input) -> u32 {
        let converted_to = self.tap.borrow().rate_hz();
        converted_to.or(input.rate_hz).unwrap_or(USUAL_RATE_HZ)
    }

    /// Something to hand to a worker, from which it gets the samples from now on.
    pub fn outlet(&self) -> Result<JsValue, Refusal> {
        match &*self.track.borrow() {
            Some(Track { track, .. })
                if !track.muted() && track.ready_state() == MediaStreamTrackState::Live =>
            {
                Ok(self.tap.borrow_mut().open(track)?)
            }
            // Such a track gives zeros, which should be a gap and not silence.
            _ => Ok(JsValue::UNDEFINED),
        }
    }

    /// Opens the device with this id, or the system's choice if it is empty.
    pub async fn connect(
        &self,
        device: &str,
        on_change: Callback<Change>,
    ) -> Result<Input, Refusal> {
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
        let report = |event, change| {
            let on_change = on_change.clone();
            EventListener::new(&track, event, move |_| on_change.emit(change))
        };
        let _listeners = [
            report("mute", Change::MutedOrUnmuted),
            report("unmute", Change::MutedOrUnmuted),
            report("ended", Change::Unplugged),
        ];
        let input = describe(&track);
        self.track.replace(Some(Track { track, _listeners }));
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
