//! What WebUSB and Web Serial have in common.

use gloo::utils::window;
use js_sys::Array;
use wasm_bindgen::prelude::*;

use super::{call, error_text, property};

/// Why the user has chosen no device.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NotChosen {
    Insecure,
    /// The browser lacks the interface.
    Unsupported,
    /// The chooser was closed, perhaps because it was empty.
    Cancelled,
    Other(String),
}

impl From<JsValue> for NotChosen {
    fn from(exception: JsValue) -> Self {
        match property(&exception, "name") == "NotFoundError" {
            true => Self::Cancelled,
            false => Self::Other(error_text(&exception)),
        }
    }
}

/// `navigator.usb` or `navigator.serial`.
pub(super) fn interface(name: &str) -> Result<JsValue, NotChosen> {
    match property(&window().navigator(), name) {
        _ if !window().is_secure_context() => Err(NotChosen::Insecure),
        missing if missing.is_undefined() => Err(NotChosen::Unsupported),
        interface => Ok(interface),
    }
}

/// The devices that are plugged in and that the user has allowed before.
pub(super) async fn allowed(interface: &JsValue, method: &str) -> Vec<JsValue> {
    let list = call(interface, method, &JsValue::UNDEFINED).await;
    list.map_or(Vec::new(), |list| Array::from(&list).to_vec())
}
