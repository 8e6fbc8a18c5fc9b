//! Listening to the microphone, through unplugging and changes of device.

use std::rc::Rc;

use gloo::events::EventListener;
use gloo::timers::callback::Interval;
use gloo::timers::future::TimeoutFuture;
use yew::platform::spawn_local;

use super::note::{INPUT_QUALITY, MICROPHONE, STALLED};
use super::stream::Supply;
use super::{Listener, Note, Source};
use crate::browser::WakeLock;
use crate::browser::microphone::{self, Change, Input, Microphone, Refusal};
use crate::decoding::protocol::Request;

/// Not every browser announces a device's return, so it is looked for.
const SEARCH_INTERVAL_MS: u32 = 1000;
/// An input that has given no audio at this many checks, a second apart, has stalled.
const STALLED_CHECKS: u32 = 3;

pub(super) struct Capture {
    pub microphone: Rc<Microphone>,
    _awake: WakeLock,
    _on_devices: Option<EventListener>,
    _stall_watch: Interval,
}

impl Listener {
    pub(super) async fn begin_microphone(&self, microphone: Rc<Microphone>) {
        if let Some(input) = self.open_or_give_up(&microphone).await {
            self.begin_live(microphone, input);
            self.input_works();
        }
    }

    pub(super) async fn try_microphone(&self, microphone: &Microphone) {
        if self.open_or_give_up(microphone).await.is_some() {
            self.input_works();
        }
    }

    async fn open_or_give_up(&self, microphone: &Microphone) -> Option<Input> {
        let turn = self.turn.get();
        let opened = self.open_saved_device(microphone).await;
        let opened = (self.turn.get() == turn).then_some(opened)?;
        opened
            .map_err(|refusal| self.give_up(Note::refusal(&refusal)))
            .ok()
    }

    async fn open_device(&self, microphone: &Microphone, device: &str) -> Result<Input, Refusal> {
        microphone
            .connect(
                device,
                self.callback(|listener, change| {
                    listener.hand_over_microphone();
                    if change == Change::Unplugged {
                        listener.on_unplugged();
                    }
                }),
            )
            .await
    }

    async fn open_saved_device(&self, microphone: &Microphone) -> Result<Input, Refusal> {
        let saved = self.preferences.settings().device.clone();
        match self.open_device(microphone, &saved).await {
            Err(Refusal::NoDevice) if !saved.is_empty() => {
                let input = self.open_device(microphone, "").await?;
                self.tell(Note::other_input(&input.device.label));
                Ok(input)
            }
            opened => opened,
        }
    }

    fn begin_live(&self, microphone: Rc<Microphone>, input: Input) {
        let rate_hz = microphone.rate_hz(&input);
        let audio = format!("{}, {rate_hz} Hz", input.device.label);
        let pass = self.begin_live_pass(audio, None);
        let list_devices = self.callback(|listener, ()| listener.list_devices());
        let _on_devices = microphone::media_devices().ok().map(|devices| {
            EventListener::new(&devices, "devicechange", move |_| list_devices.emit(()))
        });
        let capture = Capture {
            microphone,
            _awake: WakeLock::hold(),
            _on_devices,
            _stall_watch: self.watch_for_stalls(),
        };
        self.open_stream(
            Source::Microphone,
            pass,
            Supply::Microphone(capture),
            rate_hz,
            0.0,
        );
        self.use_input(input);
    }

    /// A frozen `AudioContext`, or a track that the system has muted, just stops giving samples.
    fn watch_for_stalls(&self) -> Interval {
        let (listener, mut seen_s, mut checks) = (self.clone(), 0.0, 0);
        Interval::new(1000, move || {
            let position_s = listener.meter.read().position_s;
            let still = std::mem::replace(&mut seen_s, position_s) == position_s;
            let expected = listener.status.read().input.is_some();
            checks = if still && expected { checks + 1 } else { 0 };
            let stalled = checks >= STALLED_CHECKS;
            if stalled != listener.status.read().stalled {
                listener.status.update(|status| {
                    status.stalled = stalled;
                    if stalled {
                        status.tell(Note::stalled());
                    } else {
                        status.dismiss(STALLED);
                    }
                });
            }
        })
    }

    /// Leads the open device to the worker, after either has changed.
    pub(super) fn hand_over_microphone(&self) {
        match self.microphone().map(|microphone| microphone.outlet()) {
            Some(Ok(outlet)) => self.stream_worker.capture(&outlet),
            Some(Err(refusal)) => self.tell(Note::refusal(&refusal)),
            None => {}
        }
    }

    fn use_input(&self, input: Input) {
        self.status.update(|status| status.input = Some(input));
        self.judge_input();
        self.list_devices();
    }

    pub(super) fn judge_input(&self) {
        let Some(input) = self.status.read().input.clone() else {
            return;
        };
        match Note::input_quality(&input, &self.receiver()) {
            Some(note) => self.tell(note),
            None => self.status.update(|status| status.dismiss(INPUT_QUALITY)),
        }
    }

    pub fn list_devices(&self) {
        let listener = self.clone();
        spawn_local(async move {
            let devices = microphone::devices().await;
            // A track on the default input may move to another device without ending.
            let gone = listener.status.update(|status| {
                status.devices = devices;
                (status.input.as_ref()).is_some_and(|input| input.was_replaced(&status.devices))
            });
            if gone {
                listener.on_unplugged();
            }
        });
    }

    fn microphone(&self) -> Option<Rc<Microphone>> {
        match &self.session.borrow().as_ref()?.supply {
            Supply::Microphone(capture) => Some(capture.microphone.clone()),
            _ => None,
        }
    }

    /// Remembers the device, and changes to it without ending the pass.
    pub fn choose_device(&self, device: String) {
        self.preferences
            .settings()
            .change(|settings| settings.device = device.clone());
        let Some(microphone) = self.microphone() else {
            return;
        };
        let (listener, turn) = (self.clone(), self.turn.get());
        spawn_local(async move {
            match listener.open_device(&microphone, &device).await {
                _ if listener.turn.get() != turn => {}
                Ok(input) => {
                    listener.status.update(|status| status.dismiss(MICROPHONE));
                    listener.hand_over_microphone();
                    listener.use_input(input);
                }
                Err(refusal) => listener.tell(Note {
                    remedies: Vec::new(),
                    ..Note::refusal(&refusal)
                }),
            }
        });
    }

    fn on_unplugged(&self) {
        let Some(input) = self.status.update(|status| status.input.take()) else {
            return;
        };
        self.microphone()
            .inspect(|microphone| microphone.disconnect());
        self.hand_over_microphone();
        self.tell(Note::unplugged(input.name()));
        let (listener, turn) = (self.clone(), self.turn.get());
        spawn_local(async move {
            let waiting = || listener.turn.get() == turn && listener.status.read().input.is_none();
            while waiting() {
                TimeoutFuture::new(SEARCH_INTERVAL_MS).await;
                let devices = microphone::devices().await;
                let (Some(found), Some(microphone), true) =
                    (input.find_in(&devices), listener.microphone(), waiting())
                else {
                    continue;
                };
                match listener.open_device(&microphone, found).await {
                    _ if !waiting() => {}
                    Ok(input) => {
                        listener.tell(Note::plugged_in(input.name()));
                        listener.hand_over_microphone();
                        listener.use_input(input);
                    }
                    Err(Refusal::Denied) => listener.give_up(Note::refusal(&Refusal::Denied)),
                    Err(_) => {}
                }
            }
        });
    }

    /// Starts or stops keeping the live audio.
    pub fn record(&self, on: bool) {
        self.status.update(|status| status.recording = on);
        self.stream_worker.tell(&Request::Record(on));
    }
}
