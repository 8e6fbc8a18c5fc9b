//! Keeps the screen on.

use std::cell::RefCell;
use std::rc::Rc;

use gloo::events::EventListener;
use gloo::utils::{document, window};
use wasm_bindgen::JsValue;
use yew::platform::spawn_local;

use super::{call, property};

/// Keeps the screen on until it is dropped, where the browser allows that.
pub struct WakeLock {
    _renewal: EventListener,
}

struct Sentinel(JsValue);

impl Drop for Sentinel {
    fn drop(&mut self) {
        let sentinel = std::mem::take(&mut self.0);
        spawn_local(async move { _ = call(&sentinel, "release", &JsValue::UNDEFINED).await });
    }
}

impl WakeLock {
    pub fn hold() -> Self {
        let held = Rc::new(RefCell::new(None));
        let request = move || {
            let held = held.clone();
            spawn_local(async move {
                let locks = property(&window().navigator(), "wakeLock");
                if let Ok(sentinel) = call(&locks, "request", &"screen".into()).await {
                    held.replace(Some(Sentinel(sentinel)));
                }
            });
        };
        request();
        // The browser takes the lock away whenever the page is hidden.
        Self {
            _renewal: EventListener::new(&document(), "visibilitychange", move |_| request()),
        }
    }
}
