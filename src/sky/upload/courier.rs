//! Posts reports one by one, and sees that none goes twice.

use beaconscope_station::sids::{CONTENT_TYPE, Observer, Report, Sent, Server};
use futures::channel::oneshot;
use gloo::utils::window;
use js_sys::{Function, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise};
use web_sys::Worker;

use crate::browser::{self, property};
use crate::state::upload;

const LOCK: &str = "beaconscope.upload";

/// The worker of `sids-worker.js`.
struct Courier(Worker);

impl Drop for Courier {
    fn drop(&mut self) {
        self.0.terminate();
    }
}

impl Courier {
    /// Whether the server gave any answer.
    async fn ask(&self, server: &Server, form: Option<String>) -> bool {
        let answer = Promise::new(&mut |resolve, reject| {
            self.0.set_onmessage(Some(&resolve));
            self.0.set_onerror(Some(&reject));
        });
        let request = browser::object(&[
            ("url", &server.url().into()),
            ("type", &CONTENT_TYPE.into()),
            ("form", &form.into()),
        ]);
        self.0.post_message(&request).is_ok()
            && JsFuture::from(answer)
                .await
                .is_ok_and(|message| property(&message, "data").is_truthy())
    }
}

/// Waits until no other tab is uploading. This one has its turn until the result is dropped.
async fn turn() -> oneshot::Sender<()> {
    let ((grant, granted), (release, released)) = (oneshot::channel(), oneshot::channel());
    let locks = property(&window().navigator(), "locks");
    // A page without HTTPS has no locks, and relies on the stored list alone.
    if let Ok(request) = property(&locks, "request").dyn_into::<Function>() {
        let holding = Closure::once_into_js(move || {
            let _ = grant.send(());
            future_to_promise(async move { Ok(released.await.is_ok().into()) })
        });
        if request.call2(&locks, &LOCK.into(), &holding).is_ok() {
            let _ = granted.await;
        }
    }
    release
}

/// Sends those of `reports` that have not gone yet. `on_sent` is called after each, and says whether to go on.
pub async fn send(
    reports: &[Report],
    server: &Server,
    observer: &Observer,
    mut on_sent: impl FnMut() -> bool,
) -> Result<(), String> {
    // A browser that forbids storage refuses locks too, and the turn would never come.
    upload::remember(Sent::default())?;
    let _turn = turn().await;
    let worker = Worker::new(&browser::asset_url("sids-worker.js"));
    let (courier, host) = (
        Courier(worker.map_err(|error| browser::error_text(&error))?),
        server.host(),
    );
    // A post that fails may have arrived all the same, so find out first whether any can.
    if !courier.ask(server, None).await {
        return Err(format!(
            "{host} could not be reached: this device is offline, the address is wrong, or something blocks it"
        ));
    }
    for report in reports {
        if upload::load()?.contains(server, report) {
            continue;
        }
        // Remembered first, so that closing the page can lose a packet but never repeat one.
        let mut one = Sent::default();
        one.insert(server, report);
        upload::remember(one)?;
        if !courier.ask(server, Some(report.form(observer))).await {
            return Err(format!(
                "{host} stopped answering. The packet under way may have arrived, so it is not sent again"
            ));
        }
        if !on_sent() {
            break;
        }
    }
    Ok(())
}
