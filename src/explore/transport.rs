//! Playing the transmission, at full speed, slowed, or a bit at a time.

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_classroom::{Action, Tune};
use gloo::timers::callback::Interval;
use yew::prelude::*;

use super::live::Live;
use crate::browser::{Playback, prefers_reduced_motion};
use crate::ui::{Button, Icon, Kind, Segmented};

/// The slowed speeds. After them comes full speed.
const BITS_PER_S: [f64; 3] = [2.0, 6.0, 30.0];
const FIRST_SPEED: usize = 1;
const STEP_BITS_PER_S: f64 = 4.0;
const FOLLOW_MS: u32 = 16;

/// A sound, and the timer that keeps the selection on it.
type Playing = (Playback, Option<Interval>);

#[derive(Clone)]
pub struct Transport {
    live: Live,
    speed: UseStateHandle<usize>,
    sound: Rc<RefCell<Option<Playing>>>,
    running: UseStateHandle<bool>,
    pub error: UseStateHandle<Option<String>>,
}

#[hook]
pub fn use_transport(live: &Live) -> Transport {
    let transport = Transport {
        live: live.clone(),
        speed: use_state_eq(|| FIRST_SPEED),
        sound: use_mut_ref(|| None),
        running: use_state_eq(|| false),
        error: use_state_eq(|| None),
    };
    let stopper = transport.clone();
    use_effect_with(live.trace_key(), move |_| move || stopper.stop());
    transport
}

impl Transport {
    pub fn is_running(&self) -> bool {
        *self.running
    }

    pub fn toggle(&self) {
        match self.is_running() {
            true => self.stop(),
            false => self.play(*self.speed),
        }
    }

    fn stop(&self) {
        self.sound.take();
        self.running.set(false);
    }

    fn play(&self, speed: usize) {
        let (from, length) = (self.live.selected_span().start, self.live.trace().length());
        match BITS_PER_S.get(speed) {
            Some(&bits_per_s) => {
                self.play_slowly(if from + 1 < length { from } else { 0 }, bits_per_s)
            }
            None => {
                let this = self.clone();
                self.run(
                    Tune::at_full_speed(self.live.trace()),
                    !prefers_reduced_motion(),
                    move || {
                        this.stop();
                        this.live.act(Action::Visit(this.live.selected()));
                    },
                );
            }
        }
    }

    fn play_slowly(&self, from: usize, bits_per_s: f64) {
        let length = self.live.trace().length();
        let tune = Tune::slowed(self.live.trace(), from..length, bits_per_s);
        let (this, next) = (self.clone(), tune.span.end);
        self.run(tune, true, move || match next < length {
            true => this.play_slowly(next, bits_per_s),
            false => this.stop(),
        });
    }

    fn run(&self, mut tune: Tune, follow: bool, on_end: impl Fn() + 'static) {
        let started = self.start(&tune, Callback::from(move |()| on_end()));
        self.running.set(started);
        tune.samples = Vec::new();
        let (live, sound, mut last) = (self.live.clone(), Rc::downgrade(&self.sound), None);
        let tick = move || {
            let position_s = sound
                .upgrade()
                .and_then(|sound| Some(sound.borrow().as_ref()?.0.position_s()));
            let at = tune.bit_at(position_s.unwrap_or_default());
            if last.replace(at) != Some(at) {
                live.act(Action::Sounding(at));
            }
        };
        if let Some((_, timer)) = &mut *self.sound.borrow_mut() {
            *timer = follow.then(|| Interval::new(FOLLOW_MS, tick));
        }
    }

    fn start(&self, tune: &Tune, on_end: Callback<()>) -> bool {
        let playback = Playback::start(&tune.samples, tune.rate_hz, on_end);
        let error = playback.as_ref().err().cloned();
        self.sound
            .replace(playback.ok().map(|playback| (playback, None)));
        self.error.set(error.clone());
        error.is_none()
    }

    fn step(&self, forward: bool) {
        let at = self.live.bit_after_step(forward);
        self.stop();
        self.start(
            &Tune::slowed(self.live.trace(), at..at + 1, STEP_BITS_PER_S),
            Callback::noop(),
        );
        self.live.act(Action::Sounding(at));
    }

    fn on<E: 'static>(&self, handle: fn(&Self, E)) -> Callback<E> {
        let this = self.clone();
        Callback::from(move |event| handle(&this, event))
    }

    pub fn controls(&self) -> Html {
        let slowed = BITS_PER_S.map(|speed| AttrValue::from(format!("{speed} bit/s")));
        let options: Vec<AttrValue> = slowed.into_iter().chain(["Full speed".into()]).collect();
        let on_select = self.on(|this, speed| {
            this.speed.set(speed);
            if this.is_running() {
                this.play(speed);
            }
        });
        let (icon, name) = if self.is_running() {
            (Icon::Pause, "Pause")
        } else {
            (Icon::Play, "Play")
        };
        html! {
            <>
                <div class="row explore-transport">
                    <Button kind={Kind::Primary} {icon} onclick={self.on(|this, _| this.toggle())}>
                        { name }
                    </Button>
                    <Button icon={Icon::Left} label="Step back one bit" onclick={self.on(|this, _| this.step(false))} />
                    <Button icon={Icon::Right} label="Step on one bit" onclick={self.on(|this, _| this.step(true))} />
                </div>
                <Segmented label="Speed" {options} selected={*self.speed} {on_select} />
            </>
        }
    }
}
