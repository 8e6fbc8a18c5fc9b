//! Sound as a picture: pitch from left to right, the newest row at the top.

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_station::Rows;
use gloo::render::{AnimationFrame, request_animation_frame};
use web_sys::Element;
use yew::prelude::*;

use crate::browser::{self, canvas};

/// Eight seconds.
const ROWS: usize = 200;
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
    span_hz: Option<f32>,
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
        let rescaled = (picture.span_hz, picture.bins) != (Some(rows.span_hz), rows.bins);
        if rescaled {
            (picture.span_hz, picture.bins) = (Some(rows.span_hz), rows.bins);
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
        self.0.borrow_mut().rgba.fill(0);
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

/// A labelled line at one pitch.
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
    /// Gets the pitch that was clicked.
    #[prop_or_default]
    pub on_pick: Option<Callback<f32>>,
    #[prop_or_default]
    pub class: Classes,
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

    let span_hz = props.feed.0.borrow().span_hz.unwrap_or(IDLE_SPAN_HZ);
    let left = |hz: f32| format!("left:{:.2}%", 100.0 * hz / span_hz);
    let step_khz = (span_hz / 4000.0).ceil() as usize;
    let ticks = (0..(span_hz / 1000.0 - 0.4).ceil() as u32).step_by(step_khz);
    let onclick = props.on_pick.as_ref().map(|on_pick| {
        on_pick.reform(move |event: MouseEvent| {
            let width = event.target_unchecked_into::<Element>().client_width();
            span_hz * event.offset_x() as f32 / width.max(1) as f32
        })
    });
    let class = classes!(
        "waterfall",
        "screen",
        onclick.is_some().then_some("pickable"),
        props.class.clone()
    );
    html! {
        <div {class} role="img" aria-label={format!("Waterfall of the audio, from 0 to {span_hz:.0} Hz")}>
            <canvas ref={canvas} {onclick} />
            for marker in props.markers.iter().filter(|marker| marker.hz < span_hz) {
                <div class="waterfall-marker" style={left(marker.hz)}><span>{ &marker.label }</span></div>
            }
            <div class="waterfall-axis">
                for khz in ticks {
                    <span style={left(khz as f32 * 1000.0)}>{ format!("{khz} kHz") }</span>
                }
            </div>
        </div>
    }
}
