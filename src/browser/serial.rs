//! A serial port that can only be read, since a TNC transmits whatever frame is written to it.

use js_sys::{JSON, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{ReadableStream, ReadableStreamDefaultReader};

use super::device::{self, NotChosen};
use super::{call, error_text, object, property};

/// The browser's default of 255 bytes would overflow while the page draws.
const BUFFER_BYTES: u32 = 1 << 16;

#[wasm_bindgen]
extern "C" {
    #[derive(Clone)]
    pub type Port;

    #[wasm_bindgen(method, js_name = getInfo)]
    fn info(this: &Port) -> JsValue;

    #[wasm_bindgen(method, getter)]
    fn readable(this: &Port) -> Option<ReadableStream>;
}

impl Port {
    /// Call it inside a click.
    pub async fn choose() -> Result<Self, NotChosen> {
        let port = call(&device::interface("serial")?, "requestPort", &object(&[])).await?;
        Ok(port.unchecked_into())
    }

    /// This port if it is plugged in. A USB port comes back as a new one, known only by its make.
    pub async fn find_again(&self) -> Option<Self> {
        let ports = device::allowed(&device::interface("serial").ok()?, "getPorts").await;
        if ports.contains(self) {
            return Some(self.clone());
        }
        let make = |port: &Self| JSON::stringify(&port.info()).ok();
        let is_usb = property(&self.info(), "usbVendorId").is_truthy();
        let mut alike = (ports.into_iter().map(Self::unchecked_from_js))
            .filter(|port| is_usb && make(port) == make(self));
        alike.next().filter(|_| alike.next().is_none())
    }

    /// With eight data bits, no parity and one stop bit.
    pub async fn open(&self, baud: u32) -> Result<(), String> {
        let options = object(&[
            ("baudRate", &baud.into()),
            ("bufferSize", &BUFFER_BYTES.into()),
        ]);
        call(self, "open", &options)
            .await
            .map(drop)
            .map_err(|error| error_text(&error))
    }

    /// `None` once the port is gone. After a lesser error, such as a wrong stop bit, there is a new one.
    pub fn reader(&self) -> Option<Reader> {
        Some(Reader(self.readable()?.get_reader().unchecked_into()))
    }

    pub fn is_readable(&self) -> bool {
        self.readable().is_some()
    }

    pub async fn close(&self) {
        let _ = call(self, "close", &JsValue::UNDEFINED).await;
    }
}

#[derive(Clone)]
pub struct Reader(ReadableStreamDefaultReader);

impl Reader {
    /// The next bytes, or none at the end. Either end unlocks the port.
    pub async fn read(&self) -> Result<Option<Vec<u8>>, String> {
        let next = JsFuture::from(self.0.read()).await;
        let bytes = next.map(|next| property(&next, "value").dyn_ref().map(Uint8Array::to_vec));
        if !matches!(bytes, Ok(Some(_))) {
            self.0.release_lock();
        }
        bytes.map_err(|error| error_text(&error))
    }

    /// Ends a read that is waiting.
    pub fn cancel(&self) {
        let cancelled = JsFuture::from(self.0.cancel());
        wasm_bindgen_futures::spawn_local(async { _ = cancelled.await });
    }
}
