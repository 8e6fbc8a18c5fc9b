//! What the Build page's address can ask for.

use beaconscope_ax25::{MAX_FRAME_LEN, MIN_FRAME_LEN};
use beaconscope_modem::Link;
use beaconscope_telemetry::Library;

use crate::bytes::parse_hex;
use crate::design::Design;
use crate::{Draft, Edit, Format};

/// The edits that open a shared draft (`s`), a frame (`frame`, `mode`), a new format for a packet
/// (`describe`, `mode`, `satellite`), or a format's form
/// (`format`, and `set.NAME` for its values).
pub fn edits_for_query(query: &[(String, String)], library: &Library) -> Result<Vec<Edit>, String> {
    let get = |wanted: &str| {
        query
            .iter()
            .find(|(key, _)| key == wanted)
            .map(|(_, value)| value.clone())
    };
    if let Some(link) = get(Draft::LINK_KEY) {
        let draft = Draft::from_link(&link, library).map_err(|error| error.to_string())?;
        Ok(vec![Edit::Replace(draft.into())])
    } else if let Some(hex) = get("frame") {
        let (packet, link) = packet(&hex, get("mode"))?;
        Ok(vec![Edit::Frame(packet, link)])
    } else if let Some(hex) = get("describe") {
        let (packet, link) = packet(&hex, get("mode"))?;
        let norad = get("satellite").and_then(|number| number.parse().ok());
        Ok(vec![Edit::OpenDesign(Design::describing(
            &packet, link, norad, library,
        ))])
    } else if let Some(id) = get("format") {
        library.get(&id).ok_or_else(|| {
            format!("The link asks for the format {id:?}, which is not in this browser.")
        })?;
        let value = |(key, text): &(String, String)| {
            Some(Edit::Value(key.strip_prefix("set.")?.into(), text.clone()))
        };
        Ok([Edit::Format(Format::Library(id))]
            .into_iter()
            .chain(query.iter().filter_map(value))
            .collect())
    } else {
        Ok(Vec::new())
    }
}

fn packet(hex: &str, mode: Option<String>) -> Result<(Vec<u8>, Option<Link>), String> {
    let packet =
        parse_hex(hex).map_err(|error| format!("The link's frame cannot be read. {error}"))?;
    // A log that names no mode gives an empty one.
    let link = mode.and_then(|text| text.parse::<Link>().ok());
    let is_hdlc = link.is_none_or(|link| link.framing().is_hdlc());
    let (len, least) = (packet.len(), if is_hdlc { MIN_FRAME_LEN } else { 1 });
    if !(least..=MAX_FRAME_LEN).contains(&len) {
        return Err(format!(
            "The link holds {len} bytes, and a frame has {least} to {MAX_FRAME_LEN}."
        ));
    }
    Ok((packet, link))
}
