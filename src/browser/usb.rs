//! Asks the user for an RTL-SDR. Only the page can ask; the worker then opens it.

use js_sys::Array;

use super::device::{self, NotChosen};
use super::{call, object, property};

const REALTEK: u16 = 0x0bda;
const PRODUCTS: [u16; 2] = [0x2832, 0x2838];

/// The dongle's serial number. If just one was allowed before, there is no need to ask. Call it inside a click.
pub async fn choose_dongle() -> Result<String, NotChosen> {
    let usb = device::interface("usb")?;
    let dongle = match &device::allowed(&usb, "getDevices").await[..] {
        [only] => only.clone(),
        _ => {
            let filter =
                |id: u16| object(&[("vendorId", &REALTEK.into()), ("productId", &id.into())]);
            let filters: Array = PRODUCTS.into_iter().map(filter).collect();
            call(&usb, "requestDevice", &object(&[("filters", &filters)])).await?
        }
    };
    Ok(property(&dongle, "serialNumber")
        .as_string()
        .unwrap_or_default())
}
