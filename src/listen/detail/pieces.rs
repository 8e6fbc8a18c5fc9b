//! The pictures that a pass brought in pieces, a packet at a time.

use beaconscope_telemetry::pictures::{Assembler, Picture};
use beaconscope_telemetry::sky::Sender;
use gloo::file::{Blob, ObjectUrl};
use yew::prelude::*;

use crate::state::{PassId, use_formats, use_log};
use crate::ui::{Glyph, Icon};
use crate::words::count;

/// A log of many passes may hold hundreds.
const LATEST_SHOWN: usize = 6;

/// Whether the satellite, or each that it may be, sends pictures in pieces.
pub fn may_send(sender: &Sender) -> bool {
    let satellites = sender
        .satellite()
        .map_or(sender.candidates(), std::slice::from_ref);
    !satellites.is_empty() && satellites.iter().all(|satellite| satellite.pictures)
}

#[derive(Default)]
struct Progress {
    /// The pass, and the revisions of the log and the formats, that this was assembled from.
    basis: (PassId, u64, u64),
    assembler: Assembler,
    entries_seen: usize,
    pictures: Vec<(Picture, ObjectUrl)>,
}

#[derive(PartialEq, Properties)]
pub struct AssembledProps {
    pub pass: PassId,
}

#[component]
pub fn Assembled(props: &AssembledProps) -> Html {
    let (log, formats, progress) = (use_log(), use_formats(), use_mut_ref(Progress::default));
    let (pass, library) = (log.pass(&props.pass).unwrap_or_default(), formats.library());
    let mut progress = progress.borrow_mut();
    let basis = (props.pass.clone(), log.epoch(), formats.revision());
    if progress.basis != basis {
        *progress = Progress {
            basis,
            ..Progress::default()
        };
    }
    let mut grew = false;
    for entry in pass.entries().iter().skip(progress.entries_seen) {
        if let Some(packet) = entry
            .record
            .frame_bytes()
            .filter(|_| !entry.record.is_doubtful())
        {
            grew |= progress
                .assembler
                .push(packet, &entry.record.sender(&library));
        }
    }
    progress.entries_seen = pass.entries().len();
    if grew {
        let latest = progress
            .assembler
            .pictures()
            .into_iter()
            .rev()
            .take(LATEST_SHOWN);
        let with_url = |picture: Picture| {
            let url = Blob::new_with_options(&picture.bytes[..], Some("image/jpeg")).into();
            (picture, url)
        };
        progress.pictures = latest.map(with_url).collect();
    }
    progress
        .pictures
        .iter()
        .map(|(picture, url)| view(picture, url))
        .collect()
}

fn view(picture: &Picture, url: &ObjectUrl) -> Html {
    let state = match picture.missing {
        _ if picture.whole => "whole".into(),
        0 => "not to its end".into(),
        missing => count(missing, "byte", "bytes") + " missing",
    };
    let caption = format!(
        "A picture from {}, {state}",
        count(picture.pieces, "packet", "packets")
    );
    html! {
        <>
            // Without its first pieces a JPEG has no size, and cannot be drawn.
            if picture.size.is_some() { <img class="listen-picture screen" src={url.to_string()} alt="The received picture" /> }
            <div class="spread">
                <span class="muted small">{ caption }</span>
                <a class="button small" href={url.to_string()} download={format!("{}.jpg", picture.name)}>
                    <Glyph icon={Icon::Download} />{ "Save as JPEG" }
                </a>
            </div>
        </>
    }
}
