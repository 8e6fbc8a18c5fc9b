//! The Rust end of `www/dongle.js`, which runs an RTL-SDR and is fetched when one is first wanted.

use std::cell::RefCell;

use js_sys::{Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};

use super::{Reporter, with_band};
use crate::browser::{error_text, property};
use crate::decoding::protocol::{DongleSetup, DongleState, Report};

const MODULE: &str = "./on-demand/rtl-sdr/dongle.js";

#[wasm_bindgen]
extern "C" {
    type Module;

    fn import(path: &str) -> Promise;

    #[wasm_bindgen(method)]
    fn open(this: &Module, setup: &str, on_block: &JsValue, on_state: &JsValue) -> Handle;

    type Handle;

    #[wasm_bindgen(method)]
    fn set(this: &Handle, setup: &str);

    #[wasm_bindgen(method)]
    fn close(this: &Handle);
}

/// One USB read.
pub(super) struct Block {
    /// I and Q in turn, unsigned.
    pub bytes: Vec<u8>,
    pub centre_hz: f64,
    pub rate_hz: u32,
    /// Whether samples before it are known to be missing.
    pub follows_break: bool,
    pub reads_in_flight: usize,
}

type Callback = Closure<dyn Fn(JsValue)>;

struct Dongle {
    to: Reporter,
    setup: String,
    /// With the callbacks that it calls. `None` while the module is being fetched.
    running: Option<(Handle, [Callback; 2])>,
}

thread_local! {
    static DONGLE: RefCell<Option<Dongle>> = const { RefCell::new(None) };
}

pub(super) fn open(to: Reporter, setup: &DongleSetup) {
    close();
    DONGLE.set(Some(Dongle {
        to,
        setup: String::new(),
        running: None,
    }));
    set(setup);
    spawn_local(async move {
        let module = JsFuture::from(import(MODULE)).await;
        DONGLE.with_borrow_mut(|dongle| {
            let Some(dongle) = dongle.as_mut().filter(|dongle| dongle.to == to) else {
                return;
            };
            match module {
                Ok(module) => dongle.start(module.unchecked_ref()),
                Err(error) => to.send(Report::Dongle(DongleState::NoDriver(error_text(&error)))),
            }
        });
    });
}

impl Dongle {
    fn start(&mut self, module: &Module) {
        let to = self.to;
        let on_block = Closure::new(|block: JsValue| {
            let number = |name| property(&block, name).as_f64().unwrap_or_default();
            let block = Block {
                bytes: Uint8Array::new(&property(&block, "data")).to_vec(),
                centre_hz: number("centre_hz"),
                rate_hz: number("rate_hz") as u32,
                follows_break: property(&block, "follows_break").is_truthy(),
                reads_in_flight: number("reads_in_flight") as usize,
            };
            with_band(|band| band.capture(block));
        });
        let on_state = Closure::new(move |json: JsValue| {
            if let Ok(state) = serde_json::from_str(&json.as_string().unwrap_or_default()) {
                to.send(Report::Dongle(state));
            }
        });
        let handle = module.open(&self.setup, on_block.as_ref(), on_state.as_ref());
        self.running = Some((handle, [on_block, on_state]));
    }
}

pub(super) fn set(setup: &DongleSetup) {
    DONGLE.with_borrow_mut(|dongle| {
        if let Some(dongle) = dongle {
            dongle.setup = serde_json::to_string(setup).unwrap_or_default();
            (dongle.running.iter()).for_each(|(handle, _)| handle.set(&dongle.setup));
        }
    });
}

pub(super) fn close() {
    if let Some(dongle) = DONGLE.take() {
        dongle.running.iter().for_each(|(handle, _)| handle.close());
        dongle.to.end(Ok(()));
    }
}
