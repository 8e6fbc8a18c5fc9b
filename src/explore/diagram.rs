//! The layers on their axis, with the overview above them, under mouse, finger and keys.

use beaconscope_classroom::input::{Gesture, action_of_key};
use beaconscope_classroom::scene::{Medium, Scene, overview, plot_fraction, plot_width};
use beaconscope_classroom::{Action, Spot};
use gloo::events::{EventListener, EventListenerOptions};
use wasm_bindgen::JsCast;
use web_sys::{Element, WheelEvent};
use yew::prelude::*;

use super::live::Live;
use super::picture;
use crate::browser::rem_px;
use crate::ui::use_width;

/// The pictures are drawn for type of this size, and grow with the page's.
const DESIGN_FONT_PX: f64 = 16.0;
/// A large picture is drawn no wider than this, and stretched to fit.
const LARGE_WIDTH_PX: f64 = 800.0;
/// This much scrolling doubles the zoom.
const WHEEL_PX_PER_DOUBLING: f64 = 160.0;
const WHEEL_LINE_PX: f64 = 32.0;

#[derive(PartialEq, Properties)]
pub struct DiagramProps {
    pub live: Live,
    pub may_flip: bool,
    /// Draws larger where there is room, for a view of few layers.
    pub large: bool,
    /// The id of the text that lists the keys.
    pub keys_id: AttrValue,
    pub on_space: Callback<()>,
    pub on_enter: Callback<()>,
}

/// Turns places on the screen into places in a picture.
#[derive(Clone, PartialEq)]
struct Surface {
    node: NodeRef,
    width: f64,
}

impl Surface {
    fn point(&self, event: &MouseEvent) -> (f64, f64) {
        let Some(element) = self.node.cast::<Element>() else {
            return (0.0, 0.0);
        };
        let bounds = element.get_bounding_client_rect();
        let scale = self.width / bounds.width().max(1.0);
        let (x, y) = (f64::from(event.client_x()), f64::from(event.client_y()));
        ((x - bounds.left()) * scale, (y - bounds.top()) * scale)
    }

    fn fraction(&self, event: &MouseEvent) -> f64 {
        plot_fraction(self.width, self.point(event).0)
    }

    fn axis_px(&self, event: &MouseEvent) -> f64 {
        self.fraction(event) * plot_width(self.width)
    }

    fn spot(&self, live: &Live, event: &MouseEvent) -> Option<Spot> {
        let (x, y) = self.point(event);
        Scene::new(live.trace(), live.lens(), live.view(), self.width).spot_at(x, y)
    }

    fn capture(&self, event: &PointerEvent) {
        if let Some(element) = self.node.cast::<Element>() {
            let _ = element.set_pointer_capture(event.pointer_id());
        }
    }
}

/// A plain wheel is left to scroll the page.
fn wheel_action(event: &WheelEvent, surface: &Surface) -> Option<Action> {
    let unit = if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL {
        1.0
    } else {
        WHEEL_LINE_PX
    };
    let (x, y) = (unit * event.delta_x(), unit * event.delta_y());
    if event.ctrl_key() || event.meta_key() {
        Some(Action::Zoom(
            (-y / WHEEL_PX_PER_DOUBLING).exp2(),
            Some(surface.fraction(event)),
        ))
    } else {
        (event.shift_key() || x.abs() > y.abs())
            .then(|| Action::Pan((x + y) / plot_width(surface.width)))
    }
}

#[component]
pub fn Diagram(props: &DiagramProps) -> Html {
    let live = &props.live;
    let node = use_node_ref();
    let css_px = use_width(&node);
    let width = *use_memo((css_px, props.large), |&(css_px, large)| {
        let width = css_px * DESIGN_FONT_PX / rem_px();
        if large {
            width.min(LARGE_WIDTH_PX)
        } else {
            width
        }
        .round()
    });
    let surface = Surface {
        node: node.clone(),
        width,
    };
    let act = live.with(|action| action);
    use_effect_with(surface.clone(), move |surface| {
        if surface.width > 0.0 {
            act.emit(Action::Resize(plot_width(surface.width)));
        }
        // Yew's own wheel listener is passive, and could not stop the browser from zooming.
        let (options, surface) = (
            EventListenerOptions::enable_prevent_default(),
            surface.clone(),
        );
        let listener = surface.node.get().map(|node| {
            EventListener::new_with_options(&node, "wheel", options, move |event| {
                if let Some(action) = wheel_action(event.unchecked_ref(), &surface) {
                    event.prevent_default();
                    act.emit(action);
                }
            })
        });
        move || drop(listener)
    });

    let scene = Scene::new(live.trace(), live.lens(), live.view(), width);
    let layers = use_memo(
        (live.trace_key(), live.lens().clone(), live.view(), width),
        |_| (width > 0.0).then(|| AttrValue::from(scene.layers(Medium::Screen))),
    );
    let gesture = use_mut_ref(Gesture::default);
    let pointer = |handle: fn(&Live, &Surface, &mut Gesture, &PointerEvent)| {
        let (live, surface, gesture) = (live.clone(), surface.clone(), gesture.clone());
        move |event: PointerEvent| handle(&live, &surface, &mut gesture.borrow_mut(), &event)
    };
    let ondblclick = {
        let (live, surface) = (live.clone(), surface.clone());
        move |event: MouseEvent| {
            if let Some(spot) = surface.spot(&live, &event) {
                live.act(Action::Frame(spot));
            }
        }
    };
    html! {
        <>
            <Overview live={live.clone()} {width} />
            <div ref={node} class="explore-diagram" tabindex="0" role="application"
                aria-label="Layers" aria-describedby={&props.keys_id}
                onpointerdown={pointer(press)} onpointermove={pointer(point_or_drag)}
                onpointerup={pointer(release)} onpointercancel={pointer(cancel)}
                onpointerleave={live.on(Action::Hover(None))} onkeydown={keys(props)} {ondblclick}>
                if let Some(layers) = &*layers {
                    <div>{ picture(layers) }</div>
                    <div class="explore-lights">{ picture(scene.highlight(live.pointed())) }</div>
                }
            </div>
        </>
    }
}

fn press(_: &Live, surface: &Surface, gesture: &mut Gesture, event: &PointerEvent) {
    if event.button() == 0 {
        surface.capture(event);
        gesture.press(event.pointer_id(), surface.axis_px(event));
    }
}

fn point_or_drag(live: &Live, surface: &Surface, gesture: &mut Gesture, event: &PointerEvent) {
    if gesture.is_held() {
        if let Some(action) = gesture.drag(
            event.pointer_id(),
            surface.axis_px(event),
            plot_width(surface.width),
        ) {
            live.act(action);
        }
        return;
    }
    let spot = surface.spot(live, event);
    if spot.unwrap_or(live.selected()) != live.pointed() {
        live.act(Action::Hover(spot));
    }
}

fn release(live: &Live, surface: &Surface, gesture: &mut Gesture, event: &PointerEvent) {
    if gesture.release(event.pointer_id())
        && let Some(spot) = surface.spot(live, event)
    {
        live.act(Action::Pick(spot));
    }
}

fn cancel(_: &Live, _: &Surface, gesture: &mut Gesture, event: &PointerEvent) {
    gesture.release(event.pointer_id());
}

fn keys(props: &DiagramProps) -> Callback<KeyboardEvent> {
    let (live, may_flip) = (props.live.clone(), props.may_flip);
    let (on_space, on_enter) = (props.on_space.clone(), props.on_enter.clone());
    Callback::from(move |event: KeyboardEvent| {
        let with_command = event.ctrl_key() || event.meta_key();
        match (event.key().as_str(), action_of_key(&event.key(), may_flip)) {
            ("z", _) if with_command && may_flip => live.act(Action::Undo),
            _ if with_command || event.alt_key() => return,
            (" ", _) => on_space.emit(()),
            ("Enter", _) => on_enter.emit(()),
            (_, Some(action)) => live.act(action),
            (_, None) => return,
        }
        event.prevent_default();
    })
}

#[derive(PartialEq, Properties)]
struct OverviewProps {
    live: Live,
    width: f64,
}

#[component]
fn Overview(OverviewProps { live, width }: &OverviewProps) -> Html {
    let surface = Surface {
        node: use_node_ref(),
        width: *width,
    };
    let centre = {
        let (live, surface) = (live.clone(), surface.clone());
        Callback::from(move |event: PointerEvent| {
            if event.buttons() == 1 {
                surface.capture(&event);
                live.act(Action::Centre(surface.fraction(&event)));
            }
        })
    };
    html! {
        <div ref={surface.node} class="explore-overview" onpointerdown={&centre} onpointermove={&centre}>
            if *width > 0.0 { { picture(overview(live, *width)) } }
        </div>
    }
}
