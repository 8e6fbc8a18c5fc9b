//! Web Locks, by which a tab tells the others what it is working on.

use futures::channel::oneshot;
use gloo::utils::window;
use js_sys::{Array, Function, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise, spawn_local};

use super::{call, property};

/// Held until it is dropped or the tab is gone. A page without HTTPS has no locks.
pub(crate) struct Lock {
    _release: oneshot::Sender<()>,
}

fn locks() -> JsValue {
    property(&window().navigator(), "locks")
}

impl Lock {
    pub fn hold(name: &str) -> Self {
        let (_release, released) = oneshot::channel();
        if let Ok(request) = property(&locks(), "request").dyn_into::<Function>() {
            let holding = Closure::once_into_js(move || {
                future_to_promise(async move { Ok(released.await.is_ok().into()) })
            });
            if let Ok(outcome) = request.call2(&locks(), &name.into(), &holding) {
                // A browser that forbids storage refuses locks too.
                spawn_local(async move {
                    _ = JsFuture::from(outcome.unchecked_into::<Promise>()).await
                });
            }
        }
        Self { _release }
    }

    /// The names of the locks that any tab holds.
    pub async fn held() -> Vec<String> {
        let state = call(&locks(), "query", &JsValue::UNDEFINED).await;
        let held = property(&state.unwrap_or_default(), "held");
        (held.dyn_into::<Array>().unwrap_or_default().iter())
            .filter_map(|lock| property(&lock, "name").as_string())
            .collect()
    }
}
