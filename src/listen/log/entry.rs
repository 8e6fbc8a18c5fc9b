//! One row of the list: who, then the main values and any warning, then the text.

use std::rc::Rc;

use beaconscope_station::{Content, Description, Record};
use yew::prelude::*;

use super::{Reader, binary_payload, warnings};
use crate::listen::incoming::morse_text;
use crate::state::Entry;
use crate::ui::{Badge, Glyph, Icon, Tone, dotted};
use crate::words;

/// Each lights one more bar. The first is about where frames begin to be lost.
const BAR_THRESHOLDS_DB: [f32; 4] = [f32::MIN, 6.0, 12.0, 20.0];

#[derive(Properties)]
pub struct EntryProps {
    pub entry: Rc<Entry>,
    pub reader: Reader,
}

impl PartialEq for EntryProps {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.entry, &other.entry) && self.reader == other.reader
    }
}

/// Source, destination and path, or what kind of thing it is if it has none.
pub fn addresses(record: &Record, description: &Description) -> Html {
    let named = |address: &Option<String>| {
        address
            .clone()
            .filter(|name| !name.trim().is_empty())
            .unwrap_or("(blank)".into())
    };
    match record.content {
        Content::Frame(_) => html! {
            <>
                <span class="log-address field-source">{ named(&description.source) }</span>
                <span class="muted">{ " → " }</span>
                <span class="log-address field-destination">{ named(&description.destination) }</span>
                if !description.path.is_empty() {
                    <span class="muted">{ " via " }</span>
                    <span class="log-address field-path">{ description.path.join(",") }</span>
                }
            </>
        },
        Content::Morse(_) => html! { <strong>{ "Morse" }</strong> },
        Content::Picture(_) => html! { <strong>{ "Picture" }</strong> },
        _ => html! { <strong>{ "Payload" }</strong> },
    }
}

pub fn signal_bars(snr_db: f32) -> Html {
    html! {
        <span class="log-signal" title="Signal-to-noise ratio">
            <span class="log-bars" aria-hidden="true">
                for threshold_db in BAR_THRESHOLDS_DB { <i class={classes!((snr_db >= threshold_db).then_some("lit"))} /> }
            </span>
            { format!("{} dB", snr_db.round() as i32) }
        </span>
    }
}

#[component]
pub fn EntryView(props: &EntryProps) -> Html {
    let record = &props.entry.record;
    let description = props.reader.describe(record);
    let warnings = warnings(&description);
    let values: Vec<_> = description
        .telemetry
        .iter()
        .flat_map(|decoded| decoded.main())
        .collect();
    let time = match (record.time, record.offset_s) {
        (Some(time), _) => {
            html! { <time datetime={time.to_string()} title={words::utc(time)}>{ words::time_of_day(time) }</time> }
        }
        (None, Some(offset_s)) => {
            html! { <span title="From the start of the audio">{ format!("+{}", words::offset(offset_s)) }</span> }
        }
        (None, None) => html! { <span>{ format!("#{}", props.entry.id + 1) }</span> },
    };
    html! {
        <>
            <div class="log-entry-head">
                <span class="log-who">{ addresses(record, &description) }</span>
                if record.is_repaired() { <Badge tone={Tone::Warn}>{ "repaired" }</Badge> }
                if let (Some(mode), Content::Frame(_)) = (record.mode, &record.content) { <span class="log-mode">{ mode.label() }</span> }
                if let Some(snr_db) = record.snr_db() { { signal_bars(snr_db) } }
                <span class="log-time">{ time }</span>
            </div>
            if !description.telemetry.is_empty() || !warnings.is_empty() {
                <div class="log-entry-values">
                    if let Some(warning) = warnings.first() {
                        <span class="log-warning" title={warnings.join("\n")}>
                            <Glyph icon={Icon::Warning} />{ " " }{ warning }
                        </span>
                    }
                    <span>
                        if let Some(decoded) = description.telemetry.first().filter(|_| values.is_empty()) {
                            <span class="muted">{ &decoded.name }</span>
                        }
                        for field in values {
                            <span class="log-value">
                                <span class="muted">{ field.label() }</span>{ " " }<b>{ field.display() }</b>{ " " }
                            </span>
                        }
                    </span>
                </div>
            }
            <div class="log-entry-text">
                if let Content::Morse(morse) = &record.content {
                    { morse_text(morse) }
                } else if let Some(payload) = binary_payload(record) {
                    { format!("{} bytes of binary data ", payload.len()) }
                    <span class="muted">{ dotted(payload) }</span>
                } else {
                    { &description.text }
                }
            </div>
        </>
    }
}
