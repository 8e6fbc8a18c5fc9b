//! A pass's audio from end to end, with what was heard in it, and the place that is playing.

use std::fmt::Write;

use web_sys::Element;
use yew::prelude::*;

use crate::decoding::Outline;
use crate::state::listener::Source;
use crate::state::{Listener, Pass, PassId, use_listener, use_log, use_status, use_watch};
use crate::ui::{Badge, Button, Icon};
use crate::words;

/// The drawing's width in its own units.
const WIDTH: f64 = 1000.0;
const KEY_STEP_S: f64 = 5.0;

#[derive(PartialEq, Properties)]
pub struct TimelineProps {
    pub pass: PassId,
    /// The entry whose detail is showing.
    pub current: Option<u32>,
}

/// The envelope, with its loudest peak filling the height.
fn envelope(outlines: &[Outline], scale: f64) -> String {
    let loudest = outlines
        .iter()
        .flat_map(|outline| &outline.peaks)
        .max()
        .map_or(1, |&peak| peak.max(1));
    let mut path = String::new();
    for outline in outlines.iter().filter(|outline| !outline.peaks.is_empty()) {
        let step_s = (outline.to_s - outline.from_s) / (outline.peaks.len().max(2) - 1) as f64;
        let edge = |sign: f64| {
            outline.peaks.iter().enumerate().map(move |(index, &peak)| {
                (
                    (outline.from_s + index as f64 * step_s) * scale,
                    42.0 + sign * (1.0 + 32.0 * f64::from(peak) / f64::from(loudest)),
                )
            })
        };
        path.push('M');
        for (x, y) in edge(-1.0).chain(edge(1.0).rev()) {
            let _ = write!(path, "{} {} ", x as i32, y as i32);
        }
        path.push('z');
    }
    path
}

/// A bar under each of these spans. They come in order, and those on the same place are drawn once.
fn bars(spans: impl Iterator<Item = (f64, f64)>, scale: f64) -> String {
    let mut places: Vec<_> = spans
        .map(|(from_s, to_s)| ((from_s * scale) as i32, (to_s * scale) as i32))
        .collect();
    places.dedup();
    places
        .iter()
        .map(|(from, to)| {
            format!(
                "M{from} 84H{}v10H{from}z",
                (*to).max(from.saturating_add(3))
            )
        })
        .collect()
}

fn span(class: &'static str, from_s: f64, to_s: f64, scale: f64) -> Html {
    let (x, width) = (from_s * scale, ((to_s - from_s) * scale).max(2.0));
    html! { <rect {class} x={x.to_string()} width={width.to_string()} height="100" /> }
}

/// Goes to a place in the audio, or where that is not at hand, to the entry nearest to it.
fn go_to(listener: &Listener, pass: &Pass, offset_s: f64) {
    let offset_s = offset_s.clamp(0.0, pass.duration_s);
    let distance_s = |from_s: Option<f64>, to_s: Option<f64>| {
        Some((from_s? - offset_s).max(offset_s - to_s?).max(0.0))
    };
    let entries = pass.entries().iter().filter_map(|entry| {
        Some((
            distance_s(entry.record.offset_s, entry.record.end_s)?,
            entry.id,
        ))
    });
    let playing = listener.status.read().source_of(&pass.id) == Some(Source::Playback);
    if let Some((_, entry)) = entries
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|_| !playing)
    {
        listener.log.pick(Some((pass.id.clone(), entry)));
    }
    listener.seek(&pass.id, offset_s);
}

#[component]
pub fn Timeline(props: &TimelineProps) -> Html {
    let (listener, status, log) = (use_listener(), use_status(), use_log());
    let pass = log.pass(&props.pass).unwrap_or_default();
    let scale = WIDTH / pass.duration_s.max(f64::EPSILON);
    let shape = (
        props.pass.clone(),
        pass.entries().len(),
        pass.duration_s,
        pass.outlines.last().map(|outline| outline.to_s),
    );
    let paths = use_memo(shape, |_| {
        let heard = bars(
            pass.records()
                .filter_map(|record| record.offset_s.zip(record.end_s)),
            scale,
        );
        (
            AttrValue::from(envelope(&pass.outlines, scale)),
            AttrValue::from(heard),
        )
    });

    let source = status.source_of(&props.pass);
    let cursor_s = status
        .cursor
        .as_ref()
        .filter(|(id, _)| *id == props.pass)
        .map_or(0.0, |(_, at_s)| *at_s);
    let playing = source == Some(Source::Playback);
    let position_s = move |listener: &Listener| {
        if playing {
            listener.meter.read().position_s
        } else {
            cursor_s
        }
    };
    let (for_click, for_key, id) = (pass.clone(), pass.clone(), props.pass.clone());
    let onclick = listener.callback(move |listener, event: MouseEvent| {
        let width = event
            .target_unchecked_into::<Element>()
            .client_width()
            .max(1);
        go_to(
            listener,
            &for_click,
            for_click.duration_s * event.offset_x() as f64 / f64::from(width),
        );
    });
    let onkeydown = listener.callback(move |listener, event: KeyboardEvent| {
        let step_s = KEY_STEP_S.min(for_key.duration_s / 10.0);
        let offset_s = match event.key().as_str() {
            "ArrowLeft" | "ArrowDown" => position_s(listener) - step_s,
            "ArrowRight" | "ArrowUp" => position_s(listener) + step_s,
            "Home" => 0.0,
            "End" => for_key.duration_s,
            _ => return,
        };
        event.prevent_default();
        go_to(listener, &for_key, offset_s);
    });
    let toggle = listener.callback(move |listener, _| {
        if playing {
            listener.stop()
        } else {
            listener.play(&id, cursor_s)
        }
    });
    let playable = listener
        .tape(&props.pass, cursor_s)
        .is_some_and(|tape| tape.is_audio())
        && !status.is_live();
    let current = props.current.and_then(|id| pass.entries().get(id as usize));
    let missed = status
        .missed_in(&props.pass)
        .iter()
        .map(|burst| (burst.offset_s, burst.end_s));
    html! {
        <div class="log-timeline">
            if pass.duration_s > 0.0 {
                if playable {
                    <Button icon={if playing { Icon::Pause } else { Icon::Play }} onclick={toggle}
                        label={if playing { "Pause" } else { "Play the audio" }} />
                }
                <div class="log-track screen" role="slider" tabindex="0" aria-label="Place in the audio" {onclick} {onkeydown}
                    aria-valuemin="0" aria-valuemax={format!("{:.1}", pass.duration_s)}
                    aria-valuenow={format!("{:.1}", position_s(&listener))}
                        aria-valuetext={words::offset(position_s(&listener))}>
                    <svg viewBox={format!("0 0 {WIDTH} 100")} preserveAspectRatio="none" aria-hidden="true">
                        if let Some((from_s, to_s)) = current.and_then(|entry| entry.record.offset_s.zip(entry.record.end_s)) {
                            { span("log-track-current", from_s, to_s, scale) }
                        }
                        <path class="log-track-audio" d={&paths.0} />
                        for gap in &pass.gaps {
                            { span("log-track-gap", gap.offset_s, gap.offset_s + gap.length_s, scale) }
                        }
                        <path class="log-track-missed" d={bars(missed, scale)} />
                        <path class="log-track-heard" d={&paths.1} />
                        if playing { <Playhead {scale} /> } else if playable { { playhead(cursor_s * scale) } }
                    </svg>
                </div>
            }
            <p class="log-tally muted small">
                if pass.simulated { <Badge>{ "simulated" }</Badge> }
                if log.book.read().shown().len() > 1 { { format!("{}: ", words::isolate(&pass.title)) } }
                { tally(&pass, log.book.read().open.contains(&props.pass)) }
            </p>
        </div>
    }
}

fn tally(pass: &Pass, open: bool) -> String {
    let parts = [
        Some(super::pass_contents(pass)),
        (pass.duration_s > 0.0)
            .then(|| format!("{} of audio", words::duration(pass.duration_s.round()))),
        pass.start
            .map(|start| format!("from {}", words::utc(start))),
        (!pass.unreadable.is_empty())
            .then(|| words::count(pass.unreadable.len(), "entry", "entries") + " unreadable"),
        (pass.unfinished && !open).then(|| "not decoded to the end".to_owned()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

fn playhead(x: f64) -> Html {
    html! { <path class="log-track-playhead" d={format!("M{x:.1} 0v100")} /> }
}

#[derive(PartialEq, Properties)]
struct PlayheadProps {
    scale: f64,
}

#[component]
fn Playhead(props: &PlayheadProps) -> Html {
    let listener = use_listener();
    use_watch(&listener.meter);
    playhead(listener.meter.read().position_s * props.scale)
}
