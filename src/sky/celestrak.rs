//! Fetches the amateur satellites' elements from CelesTrak. Only a button that names the host may lead here.
//!
//! CelesTrak asks for one download per update, which comes every two hours, and for no retry after a refusal.

use gloo::utils::window;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{AbortSignal, RequestCredentials, RequestInit, Response};

use super::clock;
use crate::browser;
use crate::state::stored::Stored;

/// The content security policy in `index.html` allows this address, without its query.
pub const ADDRESS: &str = "https://celestrak.org/NORAD/elements/gp.php?GROUP=amateur&FORMAT=JSON";
const UPDATE_MS: f64 = 2.0 * 3600e3;
const PATIENCE_MS: u32 = 30_000;
/// A refusal with no CORS header looks like a lost connection, so even those are not tried for ever.
const MOST_TRIES: u32 = 3;

/// The requests since CelesTrak's last update, from any tab.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Asked {
    at_ms: f64,
    tries: u32,
    /// That of the answer, if one came.
    status: Option<u16>,
}

impl Stored for Asked {
    const KEY: &str = "beaconscope.celestrak";
    const VERSION: u64 = 1;
    const NAME: &str = "requests for orbits";
    const IS_WORK: bool = false;
}

pub enum Failure {
    /// The last answer is still the newest.
    TooSoon(String),
    Failed(String),
}

/// The elements, as text.
pub async fn fetch() -> Result<String, Failure> {
    let now_ms = browser::now_ms();
    let recent = Asked::load()
        .ok()
        .filter(|asked| (0.0..UPDATE_MS).contains(&(now_ms - asked.at_ms)));
    let mut asked = recent.unwrap_or_default();
    let again = format!(
        "Ask again after {}",
        clock::minute_at(asked.at_ms + UPDATE_MS)
    );
    match asked.status {
        Some(200) => {
            return Err(Failure::TooSoon(format!(
                "celestrak.org changes them only every two hours, and asks not to be asked sooner. {again}"
            )));
        }
        None if asked.tries < MOST_TRIES => {}
        _ => {
            return Err(Failure::Failed(format!(
                "The last request failed, and celestrak.org blocks those who keep trying. {again}"
            )));
        }
    }
    (asked.at_ms, asked.tries) = (
        now_ms,
        asked.tries + u32::from(window().navigator().on_line()),
    );
    // Without storage, the user's own presses are the only limit.
    let _ = asked.store();

    let unreachable = |_| {
        Failure::Failed(
            "celestrak.org could not be reached: this device is offline, or something blocks it"
                .into(),
        )
    };
    let options = RequestInit::new();
    options.set_credentials(RequestCredentials::Omit);
    options.set_signal(Some(&AbortSignal::timeout_with_u32(PATIENCE_MS)));
    let response = JsFuture::from(window().fetch_with_str_and_init(ADDRESS, &options)).await;
    let response: Response = response.map_err(unreachable)?.unchecked_into();
    let body = JsFuture::from(response.text().map_err(unreachable)?)
        .await
        .map_err(unreachable)?;
    asked.status = Some(response.status());
    let _ = asked.store();
    let body = body.as_string().unwrap_or_default();
    match response.status() {
        200 => Ok(body),
        // A refusal gives its reason as plain text.
        status if body.trim().is_empty() || body.contains('<') => Err(Failure::Failed(format!(
            "celestrak.org answered with status {status}"
        ))),
        status => Err(Failure::Failed(format!(
            "celestrak.org answered with status {status}: {:.300}",
            body.trim()
        ))),
    }
}
