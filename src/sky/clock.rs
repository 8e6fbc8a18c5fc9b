//! Times as someone who waits for a pass reads them: on their own clock, and as a countdown.

use beaconscope_station::Timestamp;
use gloo::timers::callback::Interval;
use js_sys::Date;
use yew::prelude::*;

use crate::{browser, words};

const DAY_S: i64 = 86_400;

/// The present, which draws the component again this often.
#[hook]
pub fn use_now(period_ms: u32) -> Timestamp {
    let redraw = use_force_update();
    use_memo(period_ms, |period_ms| {
        Interval::new(*period_ms, move || redraw.force_update())
    });
    browser::now()
}

pub fn seconds(from: Timestamp, to: Timestamp) -> f64 {
    (to.as_millisecond() - from.as_millisecond()) as f64 / 1000.0
}

pub fn after(time: Timestamp, seconds: f64) -> Timestamp {
    Timestamp::from_millisecond(time.as_millisecond() + (seconds * 1000.0) as i64).unwrap_or(time)
}

/// How far the user's clock is ahead of UTC at that time.
fn offset_min(time: Timestamp) -> i64 {
    -Date::new(&(time.as_millisecond() as f64).into()).get_timezone_offset() as i64
}

/// The time whose UTC is what the user's clock shows.
fn on_wall(time: Timestamp) -> Timestamp {
    after(time, 60.0 * offset_min(time) as f64)
}

/// "UTC", or "UTC+5:30".
pub fn zone(time: Timestamp) -> String {
    let offset = offset_min(time);
    let sign = if offset < 0 { '−' } else { '+' };
    match (offset.abs() / 60, offset.abs() % 60) {
        (0, 0) => "UTC".into(),
        (hours, 0) => format!("UTC{sign}{hours}"),
        (hours, minutes) => format!("UTC{sign}{hours}:{minutes:02}"),
    }
}

/// "21:04", on the user's clock.
pub fn minute(time: Timestamp) -> String {
    on_wall(time).strftime("%H:%M").to_string()
}

pub fn minute_at(time_ms: f64) -> String {
    minute(after(Timestamp::UNIX_EPOCH, time_ms / 1000.0))
}

/// "21:04:30", on the user's clock.
pub fn second(time: Timestamp) -> String {
    on_wall(time).strftime("%H:%M:%S").to_string()
}

/// "Today", "Tomorrow", or "Sunday 3 May".
pub fn day(time: Timestamp, now: Timestamp) -> String {
    let number = |time| on_wall(time).as_second().div_euclid(DAY_S);
    match number(time) - number(now) {
        0 => "Today".into(),
        1 => "Tomorrow".into(),
        _ => on_wall(time).strftime("%A %-d %B").to_string(),
    }
}

/// "5 minutes", "3 hours" or "12 days".
pub fn span(seconds: f64) -> String {
    match (seconds / 60.0).round() as usize {
        minutes @ ..120 => words::count(minutes, "minute", "minutes"),
        minutes @ ..2880 => words::count(minutes / 60, "hour", "hours"),
        minutes => words::count(minutes / 1440, "day", "days"),
    }
}
