//! The browser's services, behind plain Rust functions.

pub(crate) mod audio;
pub mod canvas;
pub(crate) mod device;
mod file_writer;
mod lock;
pub mod microphone;
mod page;
pub(crate) mod serial;
mod tap;
pub(crate) mod transcode;
pub(crate) mod usb;
mod wake_lock;

use std::sync::Once;

pub use audio::Playback;
pub use file_writer::FileWriter;
use gloo::timers::callback::Timeout;
use gloo::timers::future::TimeoutFuture;
use gloo::utils::{document, document_element, window};
use jiff::Timestamp;
use js_sys::{Array, Function, Promise, Reflect, Uint8Array};
pub(crate) use lock::Lock;
pub use page::{copy_text, focus, reveal};
pub use wake_lock::WakeLock;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, BlobPropertyBag, File, FileList, HtmlAnchorElement, Response, Url};

/// Long enough for the user to answer a "Save as" dialogue.
const DOWNLOAD_LIFETIME_MS: u32 = 60_000;

/// Offers `bytes` as a file to save.
pub fn download(name: &str, mime: &str, bytes: &[u8]) {
    if let Ok(blob) = blob(&Array::of1(&Uint8Array::from(bytes)), mime) {
        download_blob(name, &blob);
    }
}

pub(crate) fn blob(parts: &Array, mime: &str) -> Result<Blob, JsValue> {
    let options = BlobPropertyBag::new();
    options.set_type(mime);
    Blob::new_with_blob_sequence_and_options(parts, &options)
}

pub fn download_blob(name: &str, blob: &Blob) {
    let (Ok(url), Ok(link)) = (
        Url::create_object_url_with_blob(blob),
        document().create_element("a"),
    ) else {
        return;
    };
    let link: HtmlAnchorElement = link.unchecked_into();
    link.set_href(&url);
    link.set_download(name);
    link.click();
    Timeout::new(DOWNLOAD_LIFETIME_MS, move || {
        _ = Url::revoke_object_url(&url)
    })
    .forget();
}

/// Asks the browser, once, not to throw away what is stored when it is short of space.
pub(crate) fn persist_storage() {
    static ASKED: Once = Once::new();
    ASKED.call_once(|| {
        wasm_bindgen_futures::spawn_local(async {
            _ = call(
                &window().navigator().storage(),
                "persist",
                &JsValue::UNDEFINED,
            )
            .await
        })
    });
}

pub async fn read_file(file: &File) -> Result<Vec<u8>, String> {
    let bytes = read_part(file, 0, file.size() as u64).await;
    bytes.map_err(|reason| format!("{} could not be read: {reason}", file.name()))
}

/// At most `length` bytes from `start` on.
pub(crate) async fn read_part(file: &Blob, start: u64, length: u64) -> Result<Vec<u8>, String> {
    let read = async {
        JsFuture::from(
            file.slice_with_f64_and_f64(start as f64, (start + length) as f64)?
                .array_buffer(),
        )
        .await
    };
    read.await
        .map(|buffer| Uint8Array::new(&buffer).to_vec())
        .map_err(|error| error_text(&error))
}

pub(crate) fn files(list: Option<FileList>) -> Vec<File> {
    list.map_or_else(Vec::new, |list| {
        (0..list.length()).filter_map(|at| list.get(at)).collect()
    })
}

/// Where this build keeps the file of that name.
pub(crate) fn asset_url(name: &str) -> String {
    let meta = document()
        .query_selector("meta[name=assets]")
        .ok()
        .flatten();
    meta.and_then(|meta| meta.get_attribute("content"))
        .unwrap_or_default()
        + name
}

/// Fetches one of this build's files.
pub(crate) async fn fetch_asset(name: &str) -> Result<Vec<u8>, String> {
    let fetch = async {
        let response = JsFuture::from(window().fetch_with_str(&asset_url(name))).await?;
        let response: Response = response.unchecked_into();
        if !response.ok() {
            return Err(format!("the host answered with status {}", response.status()).into());
        }
        JsFuture::from(response.array_buffer()?).await
    };
    let body = fetch.await.map_err(|error| error_text(&error))?;
    Ok(Uint8Array::new(&body).to_vec())
}

/// The present time.
pub fn now() -> Timestamp {
    Timestamp::from_millisecond(now_ms() as i64).unwrap_or_default()
}

/// Milliseconds since 1970.
pub fn now_ms() -> f64 {
    js_sys::Date::now()
}

pub(crate) fn media_matches(query: &str) -> bool {
    window()
        .match_media(query)
        .ok()
        .flatten()
        .is_some_and(|list| list.matches())
}

pub fn prefers_reduced_motion() -> bool {
    media_matches("(prefers-reduced-motion: reduce)")
}

/// A design token's present value, such as `--accent`, for drawing on a canvas.
pub fn css_value(name: &str) -> String {
    let style = window()
        .get_computed_style(&document_element())
        .ok()
        .flatten();
    let value = style.and_then(|style| style.get_property_value(name).ok());
    value.unwrap_or_default().trim().to_owned()
}

/// The length of one `rem`.
pub fn rem_px() -> f64 {
    css_value("font-size")
        .trim_end_matches("px")
        .parse()
        .unwrap_or(16.0)
}

/// A property of a JavaScript value; `undefined` if it has none.
pub(crate) fn property(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}

/// Calls an asynchronous method that some browsers lack.
pub(crate) async fn call(
    object: &JsValue,
    method: &str,
    argument: &JsValue,
) -> Result<JsValue, JsValue> {
    let result = property(object, method)
        .dyn_into::<Function>()?
        .call1(object, argument)?;
    JsFuture::from(result.dyn_into::<Promise>()?).await
}

/// Marks a moment in the browser's performance timeline, where the benchmark reads it.
pub(crate) fn mark(name: &str) {
    let _ = window()
        .performance()
        .map(|performance| performance.mark(name));
}

/// A JavaScript object with these properties.
pub(crate) fn object(properties: &[(&str, &JsValue)]) -> js_sys::Object {
    let object = js_sys::Object::new();
    for (name, value) in properties {
        let _ = Reflect::set(&object, &(*name).into(), value);
    }
    object
}

/// What a JavaScript exception says.
pub(crate) fn error_text(error: &JsValue) -> String {
    [
        property(error, "message"),
        property(error, "name"),
        error.clone(),
    ]
    .iter()
    .filter_map(JsValue::as_string)
    .find(|text| !text.is_empty())
    .unwrap_or_else(|| "the browser gave no reason".to_owned())
}

/// Lets long work share the page's thread with drawing and input.
pub struct Pacer {
    since_ms: f64,
}

impl Default for Pacer {
    fn default() -> Self {
        Self { since_ms: now_ms() }
    }
}

impl Pacer {
    /// Gives way, if the work has run for long. A hidden page has no need, and its timers are slow.
    /// True if it did.
    pub async fn breathe(&mut self) -> bool {
        const SLICE_MS: f64 = 25.0;
        let due = now_ms() - self.since_ms > SLICE_MS && !document().hidden();
        if due {
            TimeoutFuture::new(0).await;
            self.since_ms = now_ms();
        }
        due
    }
}

/// Small texts that outlive a reload of this tab. Losing one does no harm.
pub mod tab {
    use super::window;

    pub fn get(key: &str) -> Option<String> {
        window().session_storage().ok()??.get_item(key).ok()?
    }

    pub fn set(key: &str, value: &str) {
        if let Ok(Some(storage)) = window().session_storage() {
            let _ = storage.set_item(key, value);
        }
    }
}

/// Small texts that outlive the page.
pub mod local {
    use super::{error_text, window};

    pub fn get(key: &str) -> Option<String> {
        window().local_storage().ok()??.get_item(key).ok()?
    }

    pub fn set(key: &str, value: &str) -> Result<(), String> {
        let storage = window()
            .local_storage()
            .map_err(|error| error_text(&error))?;
        let storage = storage.ok_or("this browser has no storage")?;
        storage
            .set_item(key, value)
            .map_err(|error| error_text(&error))
    }
}
