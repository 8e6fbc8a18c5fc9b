//! Sound or a radio band as a picture: frequency from left to right, the newest row at the top.

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_station::Rows;
use gloo::render::{AnimationFrame, request_animation_frame};
use web_sys::Element;
use yew::prelude::*;

use crate::browser::{self, canvas};
use crate::words::frequency;

/// Eight seconds.
pub const ROWS: usize = 200;
const IDLE_SPAN_HZ: f32 = 4000.0;
/// With reduced motion the picture steps instead of flowing.
const STEP_INTERVAL_MS: f64 = 2000.0;
/// From silence to the loudest. Each is brighter than the last, so hue carries nothing alone.
const SHADES: [[f32; 3]; 6] = [
    [5.0, 11.0, 18.0],
    [14.0, 42.0, 78.0],
    [16.0, 110.0, 138.0],
    [70.0, 200.0, 180.0],
    [250.0, 215.0, 110.0],
    [255.0, 252.0, 240.0],
];

fn colour(level: u8) -> [u8; 4] {
    let place = f32::from(level) / 256.0 * (SHADES.len() - 1) as f32;
    let (low, high) = (SHADES[place as usize], SHADES[place as usize + 1]);
    let mix = |part: usize| (low[part] + (high[part] - low[part]) * place.fract()) as u8;
    [mix(0), mix(1), mix(2), u8::MAX]
}

/// The picture, which is kept while no [`Waterfall`] shows it.
#[derive(Clone, Default)]
pub struct WaterfallFeed(Rc<RefCell<Picture>>);

#[derive(Default)]
struct Picture {
    /// The lowest frequency and the width.
    axis_hz: Option<(f64, f32)>,
    bins: usize,
    rgba: Vec<u8>,
    canvas: NodeRef,
    on_span: Callback<()>,
    next_draw: Option<AnimationFrame>,
    drawn_ms: f64,
}

impl PartialEq for WaterfallFeed {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl WaterfallFeed {
    pub fn push(&self, rows: &Rows) {
        if rows.bins == 0 {
            return;
        }
        let mut picture = self.0.borrow_mut();
        let scale = (Some((rows.from_hz, rows.span_hz)), rows.bins);
        let rescaled = (picture.axis_hz, picture.bins) != scale;
        if rescaled {
            (picture.axis_hz, picture.bins) = scale;
            picture.rgba = vec![0; ROWS * rows.bins * 4];
        }
        let newest = rows.data.chunks_exact(rows.bins).rev().take(ROWS);
        let fresh: Vec<u8> = newest.flatten().flat_map(|&level| colour(level)).collect();
        let kept = picture.rgba.len() - fresh.len();
        picture.rgba.copy_within(..kept, fresh.len());
        picture.rgba[..fresh.len()].copy_from_slice(&fresh);

        let resting = browser::now_ms() - picture.drawn_ms < STEP_INTERVAL_MS
            && browser::prefers_reduced_motion();
        let on_span = picture.on_span.clone();
        drop(picture);
        if !resting {
            self.draw_soon();
        }
        if rescaled {
            on_span.emit(());
        }
    }

    /// Shows these rows alone, stretched to the full height if they are few.
    pub fn fill(&self, rows: &Rows) {
        let lines: Vec<_> = rows.data.chunks_exact(rows.bins.max(1)).collect();
        let mut stretched = rows.clone();
        stretched.data = (0..ROWS)
            .filter_map(|row| lines.get(row * lines.len() / ROWS).copied())
            .flatten()
            .copied()
            .collect();
        self.push(&stretched);
    }

    pub fn clear(&self) {
        let mut picture = self.0.borrow_mut();
        picture.rgba.fill(0);
        // An empty waterfall is taken for audio's, so a band's axis must not linger.
        picture.axis_hz.take_if(|(from_hz, _)| *from_hz != 0.0);
        let on_span = picture.on_span.clone();
        drop(picture);
        on_span.emit(());
        self.draw_soon();
    }

    fn draw_soon(&self) {
        let weak = Rc::downgrade(&self.0);
        let draw = move |_| {
            let Some(picture) = weak.upgrade() else {
                return;
            };
            let mut picture = picture.borrow_mut();
            picture.next_draw = None;
            picture.drawn_ms = browser::now_ms();
            canvas::paint(&picture.canvas, picture.bins as u32, &picture.rgba);
        };
        self.0
            .borrow_mut()
            .next_draw
            .get_or_insert_with(|| request_animation_frame(draw));
    }
}

/// A labelled line at one frequency, or with no label a small mark.
#[derive(Clone, Debug, PartialEq)]
pub struct Marker {
    pub hz: f32,
    pub label: AttrValue,
}

#[derive(PartialEq, Properties)]
pub struct WaterfallProps {
    pub feed: WaterfallFeed,
    #[prop_or_default]
    pub markers: Vec<Marker>,
    /// Gets the frequency that was clicked.
    #[prop_or_default]
    pub on_pick: Option<Callback<f32>>,
    #[prop_or_default]
    pub class: Classes,
}

/// Round frequencies along the axis, as many as fit a phone, with their labels.
fn ticks(from_hz: f64, span_hz: f64) -> Vec<(f64, String)> {
    let is_radio = from_hz >= 1e6;
    let room = if from_hz == 0.0 { 0.1 } else { 0.2 };
    let steps_hz =
        (3..8).flat_map(|power| [1.0, 2.0, 2.5, 5.0].map(|digit| digit * 10f64.powi(power)));
    let step_hz = steps_hz
        .filter(|step_hz| step_hz % 1e3 == 0.0)
        .find(|step_hz| span_hz / step_hz <= 4.0)
        .unwrap_or(span_hz);
    let first = (from_hz / step_hz).ceil() as i64;
    let all_hz = (first..).map(|step| step as f64 * step_hz);
    let label = |hz: f64| match is_radio {
        true => (hz / 1e6).to_string(),
        false => format!("{} kHz", hz / 1e3),
    };
    all_hz
        .take_while(|hz| *hz < from_hz + span_hz * (1.0 - room))
        .map(|hz| (hz, label(hz)))
        .collect()
}

#[component]
pub fn Waterfall(props: &WaterfallProps) -> Html {
    let canvas = use_node_ref();
    let redraw = use_force_update();
    use_effect_with(props.feed.clone(), {
        let canvas = canvas.clone();
        move |feed| {
            let mut picture = feed.0.borrow_mut();
            picture.canvas = canvas;
            picture.on_span = Callback::from(move |()| redraw.force_update());
            drop(picture);
            feed.draw_soon();
        }
    });

    let (from_hz, span_hz) = props.feed.0.borrow().axis_hz.unwrap_or((0.0, IDLE_SPAN_HZ));
    let (span_hz, to_hz) = (f64::from(span_hz), from_hz + f64::from(span_hz));
    let left = |hz: f64| format!("left:{:.2}%", 100.0 * (hz - from_hz) / span_hz);
    let onclick = props.on_pick.as_ref().map(|on_pick| {
        on_pick.reform(move |event: MouseEvent| {
            let width = event.target_unchecked_into::<Element>().client_width();
            (from_hz + span_hz * f64::from(event.offset_x()) / f64::from(width.max(1))) as f32
        })
    });
    let label = match from_hz == 0.0 {
        true => format!("Waterfall of the audio, from 0 to {span_hz:.0} Hz"),
        false => format!(
            "Waterfall of the band, from {} to {}",
            frequency(from_hz),
            frequency(to_hz)
        ),
    };
    let class = classes!(
        "waterfall",
        "screen",
        onclick.is_some().then_some("pickable"),
        props.class.clone()
    );
    html! {
        <div {class} role="img" aria-label={label}>
            <canvas ref={canvas} {onclick} />
            for marker in props.markers.iter().filter(|marker| (from_hz..to_hz).contains(&marker.hz.into())) {
                <div class={classes!("waterfall-marker", marker.label.is_empty().then_some("tick"))} style={left(marker.hz.into())}>
                    if !marker.label.is_empty() { <span>{ &marker.label }</span> }
                </div>
            }
            if from_hz >= 1e6 { <span class="waterfall-unit">{ "MHz" }</span> }
            <div class="waterfall-axis">
                for (hz, label) in ticks(from_hz, span_hz) {
                    <span style={left(hz)}>{ label }</span>
                }
            </div>
        </div>
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_axis_has_round_frequencies() {
        let labels = |from_hz, span_hz| {
            ticks(from_hz, span_hz)
                .into_iter()
                .map(|(_, label)| label)
                .collect::<Vec<_>>()
        };
        assert_eq!(labels(0.0, 4000.0), ["0 kHz", "1 kHz", "2 kHz", "3 kHz"]);
        assert_eq!(labels(436_760e3, 960e3), ["437", "437.25", "437.5"]);
        assert_eq!(labels(-24e3, 48e3), ["-20 kHz", "0 kHz"]);
    }
}
