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

use super::audio::declare_session;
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
    /// Shared by the entries of one piece of hardware.
    pub group: String,
}

impl Device {
    /// Whether it stands for whichever device the system has chosen, as Chromium's first entries do.
    pub fn is_alias(&self) -> bool {
        matches!(self.id.as_str(), "default" | "communications")
    }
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
    /// The devices that must be plugged in for this input to be there: its own, or all that
    /// were present if the browser does not say which one its alias stands for.
    pub hardware: Vec<Device>,
}

impl Input {
    fn identify(&mut self, mut devices: Vec<Device>) {
        devices.retain(|device| !device.is_alias());
        let opened = &self.device;
        let find = |is_it: &dyn Fn(&Device) -> bool| devices.iter().find(|device| is_it(device));
        // An alias is labelled like "Default - USB Audio".
        let own = find(&|device| device.id == opened.id)
            .or_else(|| find(&|device| opened.label.ends_with(&format!(" - {}", device.label))))
            .or_else(|| find(&|device| !device.group.is_empty() && device.group == opened.group));
        self.hardware = match own {
            Some(own) => vec![own.clone()],
            None if opened.is_alias() => devices,
            None => vec![opened.clone()],
        };
    }

    /// The device's own name, where that is known.
    pub fn name(&self) -> &str {
        match &self.hardware[..] {
            [own] => &own.label,
            _ => &self.device.label,
        }
    }

    /// Whether this is an alias whose device is no longer among `devices`.
    pub fn was_replaced(&self, devices: &[Device]) -> bool {
        self.device.is_alias() && self.hardware.len() == 1 && self.find_in(devices).is_none()
    }

    /// The id by which to open this input again, if it is among `devices`.
    pub fn find_in<'a>(&'a self, devices: &'a [Device]) -> Option<&'a str> {
        // A device can come back under a new id.
        let listed = |wanted: &Device| {
            let mut real = devices.iter().filter(|device| !device.is_alias());
            real.find(|device| device.id == wanted.id || device.label == wanted.label)
        };
        match &self.hardware[..] {
            [own] => listed(own).map(|device| device.id.as_str()),
            all => (!devices.is_empty() && all.iter().all(|device| listed(device).is_some()))
                .then_some(&self.device.id),
        }
    }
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
            group: info.group_id(),
        })
        .collect()
}

impl Drop for Microphone {
    fn drop(&mut self) {
        declare_session(false);
    }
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
        declare_session(true);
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
        let mut input = describe(&track);
        let track = Track { track, _listeners };
        input.identify(devices().await);
        self.track.replace(Some(track));
        Ok(input)
    }

    /// Lets go of the device.
    pub fn disconnect(&self) {
        self.track.take();
    }
}

fn describe(track: &MediaStreamTrack) -> Input {
    let settings = track.get_settings();
    let number = |key| {
        property(&settings, key)
            .as_f64()
            .map(|number| number as u32)
    };
    let text = |key| property(&settings, key).as_string().unwrap_or_default();
    let processing = VOICE_PROCESSING
        .iter()
        .filter(|(key, _)| property(&settings, key).is_truthy());
    Input {
        device: Device {
            id: text("deviceId"),
            label: track.label(),
            group: text("groupId"),
        },
        rate_hz: number("sampleRate"),
        channels: number("channelCount").unwrap_or(1),
        processing: processing.map(|(_, name)| *name).collect(),
        hardware: Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn device(id: &str, label: &str, group: &str) -> Device {
        Device {
            id: id.into(),
            label: label.into(),
            group: group.into(),
        }
    }

    #[test]
    fn the_default_input_is_back_only_when_its_own_hardware_is() {
        let (laptop, radio) = (device("1", "Laptop", "a"), device("2", "USB Audio", "b"));
        for (label, group, reopened) in [
            ("Default - USB Audio", "", "3"),
            ("Default", "b", "3"),
            ("Default", "c", "default"),
        ] {
            let alias = device("default", label, group);
            let mut input = Input {
                device: alias.clone(),
                ..Input::default()
            };
            input.identify(vec![alias.clone(), laptop.clone(), radio.clone()]);
            let mut devices = vec![alias, laptop.clone()];
            assert_eq!(input.find_in(&devices), None, "{label} {group}");
            devices.push(device("3", "USB Audio", "d"));
            assert_eq!(input.find_in(&devices), Some(reopened), "{label} {group}");
        }
    }
}
