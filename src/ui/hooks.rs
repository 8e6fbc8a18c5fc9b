//! Hooks that tie a browser resource to a component's life.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use wasm_bindgen::prelude::*;
use web_sys::{Element, ResizeObserver};
use yew::prelude::*;

use crate::browser::Playback;

/// An element id that no other component has.
#[hook]
pub fn use_id() -> AttrValue {
    thread_local!(static NEXT: Cell<u32> = const { Cell::new(0) });
    let id = use_memo((), |()| {
        AttrValue::from(format!("id{}", NEXT.replace(NEXT.get() + 1)))
    });
    (*id).clone()
}

/// The element's inner width in CSS pixels; 0 until it has been laid out.
#[hook]
pub fn use_width(node: &NodeRef) -> f64 {
    let width = use_state_eq(|| 0.0);
    let set = width.setter();
    use_effect_with(node.clone(), move |node| {
        let watch = node.cast::<Element>().and_then(|element| {
            let measured = element.clone();
            let measure = move || set.set(f64::from(measured.client_width()));
            measure();
            let measure = Closure::<dyn Fn()>::new(measure);
            let observer = ResizeObserver::new(measure.as_ref().unchecked_ref()).ok()?;
            observer.observe(&element);
            Some((observer, measure))
        });
        move || {
            if let Some((observer, _)) = watch {
                observer.disconnect();
            }
        }
    });
    *width
}

/// Plays one sound at a time. Its component is drawn again when the sound starts and ends.
#[derive(Clone)]
pub struct Player {
    playback: Rc<RefCell<Option<Playback>>>,
    redraw: UseForceUpdateHandle,
    was_playing: bool,
}

impl PartialEq for Player {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.playback, &other.playback) && self.was_playing == other.was_playing
    }
}

impl Player {
    /// Call it inside a click. Where the browser has no sound, `playing` stays false.
    pub fn play(&self, samples: &[f32], rate_hz: u32) {
        let player = self.clone();
        let on_end = Callback::from(move |()| player.stop());
        self.playback
            .replace(Playback::start(samples, rate_hz, on_end).ok());
        self.redraw.force_update();
    }

    pub fn stop(&self) {
        if self.playback.take().is_some() {
            self.redraw.force_update();
        }
    }

    pub fn playing(&self) -> bool {
        self.playback.borrow().is_some()
    }

    pub fn position_s(&self) -> f64 {
        self.playback
            .borrow()
            .as_ref()
            .map_or(0.0, Playback::position_s)
    }
}

#[hook]
pub fn use_player() -> Player {
    let playback = use_mut_ref(|| None);
    let redraw = use_force_update();
    let until_unmounted = playback.clone();
    use_effect_with((), move |()| move || drop(until_unmounted.take()));
    let was_playing = playback.borrow().is_some();
    Player {
        playback,
        redraw,
        was_playing,
    }
}
