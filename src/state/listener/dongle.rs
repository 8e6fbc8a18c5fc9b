//! Listening with an RTL-SDR, which the worker runs.

use std::cell::RefCell;
use std::ops::RangeInclusive;

use gloo::timers::callback::Interval;
use wasm_bindgen::JsValue;
use yew::platform::spawn_local;

use super::stream::Supply;
use super::{Dial, Listener, Source, trouble, tuning};
use crate::browser::{self, WakeLock, usb};
use crate::decoding::Report;
use crate::decoding::protocol::{DongleSetup, DongleState, Request};
use crate::state::InputKind;

/// What the tuners reach.
pub const TUNABLE_HZ: RangeInclusive<f64> = 24e6..=1766e6;
/// The multiples of 48 kHz at which a dongle loses no samples.
pub const DONGLE_RATES_HZ: [u32; 3] = [240_000, 960_000, 2_400_000];
/// The centre has a spike, and the edges fade. A signal is kept this far from both, as a share of the rate.
const CLEAR_OF_CENTRE: RangeInclusive<f64> = 0.1..=0.38;
/// A prediction for a pass with no set end is renewed this often, and reaches twice as far.
const PREDICTION_INTERVAL_S: u32 = 1800;

pub(super) struct Dongle {
    setup: RefCell<DongleSetup>,
    _awake: WakeLock,
    _predictions: Interval,
}

/// The centre for a frequency: the present one if that suits it, since moving it costs a moment of signal.
fn centre_for(frequency_hz: f64, rate_hz: u32, present_hz: Option<f64>) -> f64 {
    let suits = |centre_hz: &f64| {
        CLEAR_OF_CENTRE.contains(&((frequency_hz - centre_hz).abs() / f64::from(rate_hz)))
    };
    present_hz
        .filter(suits)
        .unwrap_or((frequency_hz + f64::from(rate_hz) / 4.0).round())
}

impl Listener {
    /// The frequency that the dongle is, or would be, tuned to.
    pub fn frequency_hz(&self) -> f64 {
        let aimed_hz = self
            .input
            .aim
            .borrow()
            .as_ref()
            .and_then(|aim| aim.frequency_hz);
        aimed_hz.unwrap_or(self.preferences.settings().radio.frequency_hz)
    }

    pub fn set_bias_tee(&self, on: bool) {
        self.status.update(|status| status.bias_tee = on);
        self.retune_dongle();
    }

    /// A dongle with no serial number is a stranger to the browser once it has been unplugged. Call it inside a click.
    pub fn choose_dongle_again(&self) {
        let listener = self.clone();
        spawn_local(async move {
            match usb::choose_dongle().await {
                Ok(serial) => listener.change_setup(|setup| setup.serial = serial),
                Err(reason) => listener.tell(trouble::not_chosen(InputKind::Dongle, &reason)),
            }
        });
    }

    fn setup(&self, serial: String, centre_hz: Option<f64>) -> DongleSetup {
        let radio = self.preferences.settings().radio.clone();
        DongleSetup {
            serial,
            centre_hz: centre_for(self.frequency_hz(), radio.rate_hz, centre_hz),
            rate_hz: radio.rate_hz,
            gain_db: radio.gain_db,
            ppm: radio.ppm,
            bias_tee: self.status.read().bias_tee,
        }
    }

    fn dial(&self, setup: &DongleSetup) -> Dial {
        let (aim, frequency_hz) = (self.input.aim.borrow(), self.frequency_hz());
        let search = self.preferences.settings().radio.search && aim.is_none();
        let predicted = || {
            let length_s = f64::from(2 * PREDICTION_INTERVAL_S);
            tuning::predict(
                self.status.read().satellite?,
                frequency_hz,
                browser::now(),
                length_s,
            )
        };
        Dial {
            rate_hz: setup.rate_hz,
            centre_hz: Some(setup.centre_hz),
            frequency_hz: (!search).then_some(frequency_hz),
            course: aim
                .as_ref()
                .and_then(|aim| aim.course.clone())
                .or_else(predicted),
        }
    }

    fn open_dongle(&self, setup: DongleSetup, on_state: impl Fn(&Self, DongleState) + 'static) {
        let turn = self.turn.get();
        let on_report = self.callback(move |listener, report| match report {
            _ if listener.turn.get() != turn => {}
            Report::Dongle(DongleState::NoDriver(reason)) => {
                listener.give_up(trouble::no_driver(&reason));
                // A worker never again fetches a module that once failed.
                listener.stream_worker.terminate();
            }
            Report::Dongle(state) => on_state(listener, state),
            _ => {}
        });
        (self.stream_worker).start(&Request::OpenDongle(setup), &JsValue::UNDEFINED, on_report);
    }

    pub(super) fn try_dongle(&self, serial: String) {
        self.open_dongle(self.setup(serial, None), |listener, state| match state {
            DongleState::Streaming(_) => {
                listener.stream_worker.tell(&Request::CloseDongle);
                listener.input_works();
            }
            state => listener.give_up(trouble::dongle(&state, false)),
        });
    }

    pub(super) fn begin_dongle(&self, serial: String) {
        if !TUNABLE_HZ.contains(&self.frequency_hz()) {
            self.tell(trouble::out_of_range(self.frequency_hz()));
            return self.stop();
        }
        let setup = self.setup(serial, None);
        self.open_dongle(setup.clone(), move |listener, state| {
            let name = match &state {
                _ if listener.session.borrow().is_some() => {
                    return listener.on_dongle_state(&state);
                }
                DongleState::Streaming(name) => name,
                // With nobody there to try again, the pass begins and waits for the dongle.
                _ if listener.status.read().standing_by => "RTL-SDR",
                _ => return listener.give_up(trouble::dongle(&state, false)),
            };
            listener.begin_band(setup.clone(), name);
            listener.on_dongle_state(&state);
        });
    }

    fn begin_band(&self, setup: DongleSetup, name: &str) {
        let (dial, rate_hz) = (self.dial(&setup), setup.rate_hz);
        let pass = self.begin_live_pass(format!("{name}, I and Q, {rate_hz} Hz"), None);
        let renew = self.callback(|listener, ()| listener.retune_dongle());
        let dongle = Dongle {
            setup: RefCell::new(setup),
            _awake: WakeLock::hold(),
            _predictions: Interval::new(1000 * PREDICTION_INTERVAL_S, move || renew.emit(())),
        };
        self.status.update(|status| status.dial = Some(dial));
        self.open_stream(Source::Dongle, pass, Supply::Dongle(dongle), rate_hz, 0.0);
        self.input_works();
        // The settings may have changed while it was opened.
        self.retune_dongle();
    }

    fn on_dongle_state(&self, state: &DongleState) {
        let streaming = matches!(state, DongleState::Streaming(_));
        self.set_connected(streaming, || trouble::dongle(state, true));
    }

    /// Opens the dongle in a new worker.
    pub(super) fn reopen_dongle(&self) {
        if let Some(setup) = self.present_setup() {
            self.open_dongle(setup, |listener, state| listener.on_dongle_state(&state));
        }
    }

    fn present_setup(&self) -> Option<DongleSetup> {
        match &self.session.borrow().as_ref()?.supply {
            Supply::Dongle(dongle) => Some(dongle.setup.borrow().clone()),
            _ => None,
        }
    }

    fn change_setup(&self, change: impl FnOnce(&mut DongleSetup)) {
        if let Some(Supply::Dongle(dongle)) = self
            .session
            .borrow()
            .as_ref()
            .map(|session| &session.supply)
        {
            change(&mut dongle.setup.borrow_mut());
            self.stream_worker
                .tell(&Request::SetDongle(dongle.setup.borrow().clone()));
        }
    }

    /// Applies the settings and the aim to a dongle that is streaming.
    pub(super) fn retune_dongle(&self) {
        let Some(before) = self.present_setup() else {
            return;
        };
        let setup = self.setup(before.serial.clone(), Some(before.centre_hz));
        let dial = self.dial(&setup);
        let same_band = (setup.centre_hz, setup.rate_hz) == (before.centre_hz, before.rate_hz);
        self.change_setup(|present| *present = setup);
        if self
            .status
            .update(|status| status.dial.replace(dial.clone()))
            .as_ref()
            == Some(&dial)
        {
            return;
        }
        match same_band {
            true => self.stream_worker.tell(&Request::TurnDial(dial)),
            false => self.connect_worker(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_centre_moves_only_to_keep_the_signal_from_the_spike_and_the_edges() {
        let centre_khz = |khz: f64| centre_for(khz * 1e3, 960_000, Some(437_240e3)) / 1e3;
        assert_eq!([436_900.0, 437_500.0].map(centre_khz), [437_240.0; 2]);
        assert_eq!(
            [437_250.0, 437_700.0].map(centre_khz),
            [437_490.0, 437_940.0]
        );
    }
}
