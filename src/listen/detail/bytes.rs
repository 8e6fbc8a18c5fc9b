//! A packet in hex, coloured by its parts.

use std::rc::Rc;

use beaconscope_ax25::FieldKind;
use beaconscope_station::{Content, Description, Dissection, PartKind, Record};
use yew::prelude::*;

use crate::listen::log::dissect;
use crate::ui::{HexSpan, HexView};

fn class(kind: PartKind) -> &'static str {
    match kind {
        PartKind::Ax25(FieldKind::Destination) => "field-destination",
        PartKind::Ax25(FieldKind::Source) | PartKind::Csp => "field-source",
        PartKind::Ax25(FieldKind::Repeater(_)) | PartKind::Prefix => "field-path",
        PartKind::Ax25(FieldKind::Control) => "field-control",
        PartKind::Ax25(FieldKind::Pid) => "field-pid",
        PartKind::Ax25(FieldKind::Fcs) | PartKind::Checksum => "field-fcs",
        _ => "field-info",
    }
}

fn parts(packet: &Dissection) -> impl Iterator<Item = HexSpan> {
    packet.parts().into_iter().map(|part| HexSpan {
        class: class(part.kind),
        label: part.name.into(),
        range: part.bytes,
    })
}

/// The record's bytes, with `values` drawn over its parts. An AX.25 frame is followed by its FCS.
pub fn view(record: &Record, description: &Description, values: Vec<HexSpan>) -> Html {
    let packet = dissect(record, description);
    let bytes = match (&packet, &record.content) {
        (Some(packet), _) => packet.bytes_with_fcs(),
        (_, Content::Payload(payload)) => payload.bytes.clone(),
        _ => return Html::default(),
    };
    let spans: Vec<_> = packet.iter().flat_map(parts).chain(values).collect();
    html! { <HexView bytes={Rc::<[u8]>::from(bytes)} {spans} /> }
}
