//! Begins live passes on whichever input is chosen, and keeps that input between them.

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_modem::Link;
use yew::platform::spawn_local;

use super::{Course, Listener, Note, trouble};
use crate::browser::microphone::Microphone;
use crate::browser::serial::Port;
use crate::browser::{WakeLock, usb};
use crate::state::log::Head;
use crate::state::{InputKind, PassId};

/// What one pass is to hear. It holds until that pass ends, in place of the settings.
#[derive(Clone, Debug, Default)]
pub struct Aim {
    /// Its title and satellite, and whatever else is known of it beforehand.
    pub head: Head,
    /// `None` is all the satellite's links.
    pub link: Option<Link>,
    pub frequency_hz: Option<f64>,
    pub course: Option<Course>,
}

/// An input that the user has allowed.
#[derive(Clone)]
enum Granted {
    Microphone(Rc<Microphone>),
    /// By its serial number.
    Dongle(String),
    Tnc(Port),
}

#[derive(Default)]
pub(super) struct Input {
    pub aim: RefCell<Option<Aim>>,
    granted: RefCell<Option<(InputKind, Granted)>>,
    /// Held from the moment that standing by is asked for.
    standby: RefCell<Option<WakeLock>>,
}

impl Listener {
    /// Starts a pass. Call it inside a click.
    pub fn listen(&self) {
        self.start(None);
    }

    /// Starts a pass for one satellite. Call it inside a click, or while standing by.
    pub fn listen_for(&self, aim: Aim) {
        self.start(Some(aim));
    }

    fn start(&self, aim: Option<Aim>) {
        self.end_stream();
        // Nobody may have seen what was said about the pass before.
        if !self.status.read().standing_by {
            self.clear_slate();
        }
        self.take_aim(aim);
        self.obtain(async |listener, granted| match granted {
            Granted::Microphone(microphone) => listener.begin_microphone(microphone).await,
            Granted::Dongle(serial) => listener.begin_dongle(serial),
            Granted::Tnc(port) => listener.begin_tnc(port).await,
        });
    }

    pub fn is_aimed(&self) -> bool {
        self.input.aim.borrow().is_some()
    }

    /// Starts the pass that was refused, with the same aim.
    pub fn listen_again(&self) {
        let aim = self.input.aim.take();
        self.start(aim);
    }

    pub(super) fn take_aim(&self, aim: Option<Aim>) {
        if let Some(aim) = &aim {
            self.status
                .update(|status| status.satellite = aim.head.satellite);
        }
        self.input.aim.replace(aim);
    }

    /// Asks for the input, tries it, and keeps it until [`Self::stand_down`]. Call it inside a click.
    pub fn stand_by(&self) {
        self.input.standby.replace(Some(WakeLock::hold()));
        if self.status.read().is_live() {
            return self
                .status
                .update(|status| status.standing_by |= !status.starting);
        }
        self.end_stream();
        self.obtain(async |listener, granted| match granted {
            Granted::Microphone(microphone) => listener.try_microphone(&microphone).await,
            Granted::Dongle(serial) => listener.try_dongle(serial),
            Granted::Tnc(port) => listener.try_tnc(&port).await,
        });
    }

    /// A pass that is under way goes on.
    pub fn stand_down(&self) {
        self.status.update(|status| status.standing_by = false);
        self.input.standby.take();
        if self.session.borrow().is_none() {
            self.stop();
        }
    }

    /// Ends the stream. What was under way, such as half a picture, still reaches the log.
    pub fn stop(&self) {
        self.end_stream();
        if !self.status.read().standing_by {
            self.input.standby.take();
        }
    }

    /// Forgets the aim, and lets go of an input that is not to be kept.
    pub(super) fn release_input(&self) {
        if self.input.aim.take().is_some() {
            self.status.update(|status| status.satellite = None);
        }
        if !self.status.read().standing_by {
            self.input.granted.take();
        }
    }

    /// Changes the kind of input. A pass cannot change its kind, so another begins. Call it inside a click.
    pub fn choose_input(&self, kind: InputKind) {
        if self.preferences.settings().radio.input == kind {
            return;
        }
        let (live, standing_by) = (self.status.read().is_live(), self.status.read().standing_by);
        let aim = self.input.aim.borrow().clone();
        (self.preferences.settings()).change(|settings| settings.radio.input = kind);
        self.status.update(|status| status.dismiss(trouble::RADIO));
        if live {
            self.start(aim);
        } else if standing_by {
            self.stand_by();
        }
    }

    /// Passes on the input that is kept, or else asks the user for one.
    fn obtain(&self, then: impl AsyncFnOnce(&Self, Granted) + 'static) {
        self.status.update(|status| status.starting = true);
        let (listener, turn) = (self.clone(), self.turn.get());
        let kind = self.preferences.settings().radio.input;
        let kept = self
            .input
            .granted
            .borrow()
            .clone()
            .filter(|(of, _)| *of == kind);
        // Some browsers allow audio only to code that runs in the click itself.
        let microphone = (kind == InputKind::Audio && kept.is_none()).then(Microphone::prepare);
        spawn_local(async move {
            let not_chosen = |reason| trouble::not_chosen(kind, &reason);
            let granted = match (kept, microphone) {
                (Some((_, kept)), _) => Ok(kept),
                (_, Some(microphone)) => (microphone.await.map(Granted::Microphone))
                    .map_err(|refusal| Note::refusal(&refusal)),
                _ if kind == InputKind::Tnc => {
                    Port::choose().await.map(Granted::Tnc).map_err(not_chosen)
                }
                _ => usb::choose_dongle()
                    .await
                    .map(Granted::Dongle)
                    .map_err(not_chosen),
            };
            match granted {
                _ if listener.turn.get() != turn => {}
                Ok(granted) => {
                    listener
                        .input
                        .granted
                        .replace(Some((kind, granted.clone())));
                    then(&listener, granted).await;
                }
                Err(note) => listener.give_up(note),
            }
        });
    }

    /// Notes that the input has proved to work.
    pub(super) fn input_works(&self) {
        let standing_by = self.input.standby.borrow().is_some();
        self.status
            .update(|status| (status.starting, status.standing_by) = (false, standing_by));
    }

    /// Stops, and says why. The aim is kept for another try.
    pub(super) fn give_up(&self, note: Note) {
        let aim = self.input.aim.borrow().clone();
        self.stop();
        self.take_aim(aim);
        self.tell(note);
    }

    /// Begins a live pass in the log. `input` says what it is heard with.
    pub(super) fn begin_live_pass(&self, input: String, start: Option<jiff::Timestamp>) -> PassId {
        let mut head =
            (self.input.aim.borrow().as_ref()).map_or_else(Head::default, |aim| aim.head.clone());
        if head.title.is_empty() {
            head.title = "Live pass".into();
        }
        (head.live, head.audio, head.start) = (true, input, start);
        head.satellite = self.status.read().satellite;
        self.log.begin(head, false)
    }
}
