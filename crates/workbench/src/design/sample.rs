//! A payload to try a design on.

use beaconscope_ax25::tnc2;
use beaconscope_station::Dissection;
use beaconscope_telemetry::{Carrier, Decoded, Definition, Header};
use serde::{Deserialize, Serialize};

use crate::bytes::{parse_hex, spaced_hex};
use crate::problem::sentence;

/// A payload, or a whole frame, as pasted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Sample {
    /// Blank for the format's own example.
    pub typed: String,
    pub is_text: bool,
    /// It is a whole packet from the log, whose sender's other packets are examples too.
    pub is_received: bool,
}

/// What a definition makes of a sample.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub decoded: Decoded,
    /// The payload that was read, written as the sample is.
    pub payload: String,
    /// The sample was a whole frame, whose header was set aside.
    pub had_header: bool,
    /// Why Listen would not choose this format for it.
    pub unrecognised: Option<String>,
}

impl Sample {
    pub fn read(&self, definition: &Definition) -> Result<Reading, String> {
        let (header, payload) = self.header_and_payload(definition)?;
        let unrecognised = definition.recognise(&payload, header.as_ref()).err();
        Ok(Reading {
            decoded: definition.decode(&payload, header.as_ref()),
            payload: if self.is_text {
                tnc2::escape(&payload)
            } else {
                spaced_hex(&payload)
            },
            had_header: header.is_some(),
            unrecognised: unrecognised
                .filter(|_| !self.typed.trim().is_empty())
                .map(|why| sentence(&why)),
        })
    }

    fn header_and_payload(
        &self,
        definition: &Definition,
    ) -> Result<(Option<Header>, Vec<u8>), String> {
        if self.typed.trim().is_empty() {
            let example = definition.encode(&definition.example());
            return Ok((
                None,
                example
                    .map_err(|error| sentence(&error.to_string()))?
                    .payload,
            ));
        }
        let (bytes, as_frame) = if self.is_text {
            let line = self.typed.trim_end_matches(['\r', '\n']);
            (
                tnc2::unescape(line),
                tnc2::parse(line)
                    .ok()
                    .and_then(|frame| frame.to_bytes().ok()),
            )
        } else {
            let bytes = parse_hex(&self.typed)?;
            (bytes.clone(), Some(bytes))
        };
        let is_framed = |frame: &&[u8]| {
            let Some(view) = Dissection::new(frame, None).ax25() else {
                return false;
            };
            let has_callsign = [view.source(), view.destination()]
                .iter()
                .flatten()
                .any(|a| a.is_valid());
            let seems_framed = has_callsign && definition.recognise(&bytes, None).is_err()
                || view.warnings().is_empty();
            definition.carrier() == Carrier::Packet && (self.is_received || seems_framed)
        };
        Ok(
            match as_frame
                .as_deref()
                .filter(is_framed)
                .and_then(Header::split)
            {
                Some((header, payload)) => (Some(header), payload.to_vec()),
                None => (None, bytes),
            },
        )
    }
}
