//! The whole draft as text for a URL: the version, a dot, then JSON, deflated, in URL-safe base 64.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use beaconscope_modem::sstv::Picture;
use beaconscope_telemetry::{Definition, Library};
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use crate::design::Design;
use crate::{Draft, PictureChoice};

const VERSION: u32 = 1;
/// Room for two definitions of the largest size, the one in use and the one being designed.
const MAX_JSON_BYTES: usize = 1 << 20;
/// More than the largest SSTV mode carries.
const MAX_PICTURE_BYTES: usize = 4 << 20;
const COMPRESSION_LEVEL: u8 = 6;

/// Why a link cannot be opened or made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LinkError {
    #[error("This link is damaged or was cut short. Ask for it again, and copy all of it.")]
    Damaged,
    #[error(
        "This link is of version {0}, from a newer Beaconscope; this one reads version {VERSION}. \
         Close its tabs and open it again to update."
    )]
    Newer(u32),
    #[error("A link holds at most 1 MB, and this is more.")]
    TooLarge,
    #[error("The format in this link cannot be read: {0}.")]
    Format(String),
}

fn pack(text: &[u8]) -> String {
    let deflated = compress_to_vec_zlib(text, COMPRESSION_LEVEL);
    format!("{VERSION}.{}", URL_SAFE_NO_PAD.encode(deflated))
}

fn unpack(link: &str) -> Result<String, LinkError> {
    let (version, body) = link.trim().split_once('.').ok_or(LinkError::Damaged)?;
    match version.parse() {
        Ok(VERSION) => {}
        Ok(newer) if newer > VERSION => return Err(LinkError::Newer(newer)),
        _ => return Err(LinkError::Damaged),
    }
    // Mail wraps long lines, and a sentence's last mark is often copied along.
    let body: String = body.split_whitespace().collect();
    let body = body.trim_end_matches(['.', ',', ')', '>', '=', '"']);
    let deflated = URL_SAFE_NO_PAD
        .decode(body)
        .map_err(|_| LinkError::Damaged)?;
    let text =
        decompress_to_vec_zlib_with_limit(&deflated, MAX_JSON_BYTES).map_err(
            |error| match error.status {
                TINFLStatus::HasMoreOutput => LinkError::TooLarge,
                _ => LinkError::Damaged,
            },
        )?;
    String::from_utf8(text).map_err(|_| LinkError::Damaged)
}

/// A format alone: its source takes the place of the JSON.
pub fn format_to_link(definition: &Definition) -> String {
    pack(definition.source().as_bytes())
}

pub fn format_from_link(link: &str) -> Result<Definition, LinkError> {
    Definition::parse(&unpack(link)?).map_err(|error| LinkError::Format(error.to_string()))
}

impl Draft {
    /// The link's key in the page's query.
    pub const LINK_KEY: &str = "s";

    /// Everything but the user's own picture. A user's format goes along as its source.
    pub fn to_link(&self, library: &Library) -> Result<String, LinkError> {
        let mut draft = self.clone();
        for message in [&mut draft.packet, &mut draft.morse] {
            message.form.format.pack(library);
        }
        let json = serde_json::to_vec(&draft).map_err(|_| LinkError::Damaged)?;
        if json.len() > MAX_JSON_BYTES {
            return Err(LinkError::TooLarge);
        }
        Ok(pack(&json))
    }

    /// A format that the link brings stays in the draft: the library is only looked at.
    pub fn from_link(link: &str, library: &Library) -> Result<Self, LinkError> {
        let json = unpack(link)?;
        let mut draft: Self = serde_json::from_str(&json).map_err(|_| LinkError::Damaged)?;
        let design_is_in_range = draft.design.as_ref().is_none_or(Design::is_in_range);
        if !(draft.sound.is_in_range() && draft.channel.is_in_range() && design_is_in_range) {
            return Err(LinkError::Damaged);
        }
        for message in [&mut draft.packet, &mut draft.morse] {
            message.form.format.unpack(library);
        }
        Ok(draft)
    }
}

impl PictureChoice {
    /// The user's own picture as text for the tab's storage: the version, the width, and the
    /// pixels, deflated, in base 64.
    pub fn own_to_text(&self) -> Option<String> {
        let picture = self.own.as_ref()?;
        let pixels = URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(picture.rgb(), 1));
        Some(format!("{VERSION}.{}.{pixels}", picture.width()))
    }

    pub fn own_from_text(text: &str) -> Option<Picture> {
        let (width, pixels) = text.strip_prefix(&format!("{VERSION}."))?.split_once('.')?;
        let (width, deflated) = (
            width.parse::<usize>().ok()?,
            URL_SAFE_NO_PAD.decode(pixels).ok()?,
        );
        let rgb = decompress_to_vec_zlib_with_limit(&deflated, MAX_PICTURE_BYTES).ok()?;
        Picture::new(width, (rgb.len() / 3).checked_div(width)?, rgb).ok()
    }
}
