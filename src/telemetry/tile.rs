//! One value in large figures, and the mark of a value that is wrong.

use beaconscope_telemetry::{Field, Severity};
use yew::prelude::*;

use super::shown;
use crate::ui::{Glyph, Icon};

pub(super) fn alarm_class(severity: Severity) -> &'static str {
    match severity {
        Severity::Yellow => "alarm-yellow",
        Severity::Red => "alarm-red",
    }
}

fn mark(severity: Severity, words: &str) -> Html {
    html! {
        <span class={classes!("alarm", alarm_class(severity))}><Glyph icon={Icon::Warning} />{ shown(words) }</span>
    }
}

/// Says which limit `field` has crossed. It is empty while there is none.
pub fn alarm(field: &Field) -> Html {
    let marked =
        |limit: beaconscope_telemetry::Limit| mark(limit.severity, &limit.breach(field.unit()));
    field.alarm().map(marked).unwrap_or_default()
}

/// A value outside its range is marked as one beyond a yellow limit is.
pub fn tile(field: &Field, href: Option<AttrValue>, footer: Html) -> Html {
    let (display, unit) = (field.display(), field.unit());
    let number = display.strip_suffix(unit).filter(|_| !unit.is_empty());
    let severity = field.alarm().map(|limit| limit.severity);
    let warning = field.warning.as_ref().filter(|_| severity.is_none());
    let class = severity
        .or(warning.map(|_| Severity::Yellow))
        .map(alarm_class);
    html! {
        <@{if href.is_some() { "a" } else { "div" }} class={classes!("readout", class)} {href}>
            <span class="readout-name">{ shown(field.label()) }</span>
            <span class="readout-value">
                { shown(number.map_or(&display, str::trim_end)) }
                if number.is_some() { <span class="readout-unit">{ " " }{ shown(unit) }</span> }
            </span>
            { alarm(field) }
            if let Some(warning) = warning {
                { mark(Severity::Yellow, warning.strip_prefix(&format!("{display} is ")).unwrap_or(warning)) }
            }
            { footer }
        </@>
    }
}
