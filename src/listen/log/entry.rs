//! One row of the list: who, then the main values and any warning, then the text.

use std::rc::Rc;

use beaconscope_station::{Content, Description, Dissection, Record};
use beaconscope_telemetry::Severity;
use yew::prelude::*;

use super::Reader;
use crate::listen::incoming::morse_text;
use crate::state::Entry;
use crate::ui::{Badge, Glyph, Icon, Tone, dotted, text};
use crate::words;

/// Each lights one more bar. The first is about where frames begin to be lost.
const BAR_THRESHOLDS_DB: [f32; 4] = [f32::MIN, 6.0, 12.0, 20.0];

#[derive(Properties)]
pub struct EntryProps {
    pub entry: Rc<Entry>,
    pub reader: Reader,
    pub dated: bool,
}

impl PartialEq for EntryProps {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.entry, &other.entry)
            && (&self.reader, self.dated) == (&other.reader, other.dated)
    }
}

/// The satellite, then source, destination and path, or what kind of thing it is if it has none.
pub fn sender(record: &Record, description: &Description) -> Html {
    let named = |address: &Option<String>| {
        address
            .as_deref()
            .filter(|name| !name.trim().is_empty())
            .map(text)
    };
    let (source, destination) = (named(&description.source), named(&description.destination));
    let or_blank = |name: Option<String>| name.unwrap_or("(blank)".into());
    let satellite = description.sender.satellite();
    let kind = |kind: &'static str| html! { <span class={if satellite.is_some() { "muted" } else { "log-name" }}>{ kind }</span> };
    let rest = match record.content {
        Content::Frame(_) if source.is_some() || destination.is_some() => html! {
            <>
                <span class="log-address field-source">{ or_blank(source) }</span>
                <span class="muted">{ " → " }</span>
                <span class="log-address field-destination">{ or_blank(destination) }</span>
                if !description.path.is_empty() {
                    <span class="muted">{ " via " }</span>
                    <span class="log-address field-path">{ text(&description.path.join(",")) }</span>
                }
            </>
        },
        Content::Frame(_) if satellite.is_some() => Html::default(),
        Content::Frame(_) => kind("Packet"),
        Content::Morse(_) => kind("Morse"),
        Content::Picture(_) => kind("Picture"),
        _ => kind("Payload"),
    };
    html! {
        <>
            if let Some(satellite) = satellite { <span class="log-name">{ text(&satellite.name) }</span>{ " " } }
            { rest }
        </>
    }
}

/// A packet's payload, if so little of it is text that its escapes would be a wall of noise.
pub fn binary_payload<'a>(record: &'a Record, description: &Description) -> Option<&'a [u8]> {
    dissect(record, description)
        .filter(Dissection::is_binary)
        .map(|packet| packet.payload())
}

/// A record's packet. Where a log does not give its link, its sender may.
pub fn dissect<'a>(record: &'a Record, description: &Description) -> Option<Dissection<'a>> {
    Some(Dissection::new(
        record.frame_bytes()?,
        record.link_given(&description.sender),
    ))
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
    let warnings = description.all_warnings();
    let values: Vec<_> = description
        .telemetry
        .iter()
        .flat_map(|decoded| decoded.main())
        .collect();
    let alarms = description
        .telemetry
        .iter()
        .flat_map(|decoded| decoded.alarms());
    let alarm = alarms.max_by_key(|(severity, _)| *severity == Severity::Red);
    let time = match (record.time, record.offset_s) {
        (Some(time), _) => {
            let shown = if props.dated {
                words::date_time(time, 0) + "Z"
            } else {
                words::time_of_day(time)
            };
            html! { <time datetime={time.to_string()} title={words::utc(time)}>{ shown }</time> }
        }
        (None, Some(offset_s)) => {
            html! { <span title="From the start of the audio">{ format!("+{}", words::offset(offset_s)) }</span> }
        }
        (None, None) => html! { <span>{ format!("#{}", props.entry.id + 1) }</span> },
    };
    html! {
        <>
            <div class="log-entry-head">
                <span class="log-who">{ sender(record, &description) }</span>
                if record.is_repaired() { <Badge tone={Tone::Warn}>{ "repaired" }</Badge> }
                if record.is_doubtful() { <Badge tone={Tone::Bad}>{ "doubtful" }</Badge> }
                if let Some((severity, text)) = alarm {
                    <span title={text}>
                        if severity == Severity::Red { <Badge tone={Tone::Bad}>{ "red limit" }</Badge> }
                        else { <Badge tone={Tone::Warn}>{ "yellow limit" }</Badge> }
                    </span>
                }
                if let Some(link) = record.link() { <span class="log-mode">{ link.label() }</span> }
                if let Some(snr_db) = record.snr_db() { { signal_bars(snr_db) } }
                <span class="log-time">{ time }</span>
            </div>
            if !description.telemetry.is_empty() || !warnings.is_empty() {
                <div class="log-entry-values">
                    if let Some(warning) = warnings.first() {
                        <span class="log-warning" title={warnings.join("\n")}>
                            <Glyph icon={Icon::Warning} />{ " " }{ text(warning) }
                        </span>
                    }
                    <span class="log-readings">
                        if let Some(decoded) = description.telemetry.first().filter(|_| values.is_empty()) {
                            <span class="muted">{ text(&decoded.name) }</span>
                        }
                        for field in values {
                            <span class="log-value">
                                <span class="muted">{ text(field.label()) }</span>{ " " }<b>{ text(&field.display()) }</b>{ " " }
                            </span>
                        }
                    </span>
                </div>
            }
            <div class="log-entry-text">
                if let Content::Morse(morse) = &record.content {
                    { morse_text(morse) }
                } else if let Some(payload) = binary_payload(record, &description) {
                    { format!("{} bytes of binary data ", payload.len()) }
                    <span class="log-dotted muted">{ dotted(payload) }</span>
                } else {
                    { text(&description.text) }
                }
            </div>
        </>
    }
}
