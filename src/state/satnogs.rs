//! Fetches SatNOGS's telemetry formats from GitLab. Only a button that names the host may lead here.

use beaconscope_telemetry::MAX_KAITAI_BYTES;
use gloo::utils::window;
use serde::Deserialize;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{AbortSignal, Blob, RequestCredentials, RequestInit, Response};

use crate::browser::{self, property};

/// The content security policy in `index.html` allows this address and no other.
const REPOSITORY: &str = "https://gitlab.com/api/v4/projects/librespacefoundation%2Fsatnogs%2Fsatnogs-decoders/repository";
/// The same files, for people.
pub const FOLDER_PAGE: &str =
    "https://gitlab.com/librespacefoundation/satnogs/satnogs-decoders/-/tree/master/ksy";
const PATIENCE_MS: u32 = 30_000;
const NAMES_PER_PAGE: usize = 100;
/// Ten times what the list needs.
const MOST_PAGES: usize = 20;

#[derive(Debug, PartialEq)]
enum Failure {
    Missing,
    Other(String),
}

impl From<JsValue> for Failure {
    fn from(exception: JsValue) -> Self {
        Self::Other(if property(&exception, "name") == "TimeoutError" {
            format!(
                "gitlab.com did not answer within {} seconds",
                PATIENCE_MS / 1000
            )
        } else {
            "gitlab.com could not be reached: this device is offline, or something blocks it".into()
        })
    }
}

impl Failure {
    fn words(self, thing: &str) -> String {
        match self {
            Self::Missing => format!("gitlab.com has no {thing}"),
            Self::Other(reason) => reason,
        }
    }
}

/// The body, and the `X-Next-Page` header.
async fn get(path: &str) -> Result<(Vec<u8>, Option<String>), Failure> {
    let options = RequestInit::new();
    options.set_credentials(RequestCredentials::Omit);
    options.set_signal(Some(&AbortSignal::timeout_with_u32(PATIENCE_MS)));
    let request = window().fetch_with_str_and_init(&format!("{REPOSITORY}/{path}"), &options);
    let response: Response = JsFuture::from(request).await?.unchecked_into();
    match response.status() {
        200 => {}
        404 => return Err(Failure::Missing),
        429 => {
            return Err(Failure::Other(
                "gitlab.com has had too many requests: try again in a minute".into(),
            ));
        }
        status => {
            return Err(Failure::Other(format!(
                "gitlab.com answered with status {status}"
            )));
        }
    }
    let body: Blob = JsFuture::from(response.blob()?).await?.unchecked_into();
    // One byte over the limit is enough for a reader to refuse it.
    let body = browser::read_part(&body, 0, MAX_KAITAI_BYTES as u64 + 1)
        .await
        .map_err(Failure::Other)?;
    Ok((body, response.headers().get("X-Next-Page")?))
}

/// The names of the formats, without `.ksy`.
pub async fn names() -> Result<Vec<String>, String> {
    #[derive(Deserialize)]
    struct File {
        name: String,
    }
    let mut names = Vec::new();
    for page in 1..=MOST_PAGES {
        let path = format!("tree?path=ksy&per_page={NAMES_PER_PAGE}&page={page}");
        let (body, next) = get(&path)
            .await
            .map_err(|failure| failure.words("such list"))?;
        let files: Vec<File> = serde_json::from_slice(&body)
            .map_err(|_| "gitlab.com's answer is not a list of files")?;
        names.extend(
            files
                .iter()
                .filter_map(|file| file.name.strip_suffix(".ksy"))
                .map(str::to_owned),
        );
        if next.map_or(files.len() < NAMES_PER_PAGE, |next| next.is_empty()) {
            break;
        }
    }
    Ok(names)
}

/// A format's file may be named with other punctuation than its id.
pub fn is_same_name(one: &str, other: &str) -> bool {
    let letters = |name: &str| name.to_lowercase().replace(['_', '-'], "");
    letters(one) == letters(other)
}

/// The format of this name.
pub async fn format(name: &str) -> Result<Vec<u8>, String> {
    let file = async |name: &str| {
        get(&format!(
            "files/ksy%2F{}.ksy/raw?ref=master",
            js_sys::encode_uri_component(name)
        ))
        .await
    };
    let mut answer = file(name).await;
    if answer == Err(Failure::Missing)
        && let Some(listed) = names()
            .await?
            .iter()
            .find(|listed| *listed != name && is_same_name(listed, name))
    {
        answer = file(listed).await;
    }
    answer
        .map(|(body, _)| body)
        .map_err(|failure| failure.words(&format!("{name}.ksy")))
}
