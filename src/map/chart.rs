//! The map's canvas, and its pointers and keys. Moving it paints the canvas and draws no component.

use std::cell::RefCell;
use std::rc::Rc;

use gloo::events::{EventListener, EventListenerOptions};
use gloo::render::{AnimationFrame, request_animation_frame};
use gloo::utils::window;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlCanvasElement};
use yew::platform::spawn_local;
use yew::prelude::*;

use super::paint::{Colours, PIN_RADIUS_PX, paint};
use super::projection::View;
use super::scene::Scene;
use super::world::{self, World};
use crate::state::use_settings;
use crate::ui::{Button, Icon, Notice, Tone, use_width};

const KEY_STEP_PX: f64 = 80.0;
const ZOOM_STEP: f64 = 2.0;
/// The wheel doubles the scale in this many pixels.
const WHEEL_PX: f64 = 240.0;
/// A press that moves less than this is a click.
const CLICK_PX: f64 = 6.0;

#[derive(Default)]
struct State {
    canvas: NodeRef,
    caption: NodeRef,
    scene: Scene,
    world: Option<Rc<World>>,
    colours: Option<Colours>,
    view: Option<View>,
    /// Until the user moves the map, it keeps every station in view.
    is_moved: bool,
    /// Each pointer that is down, and where.
    pointers: Vec<(i32, [f64; 2])>,
    dragged_px: f64,
    frame: Option<AnimationFrame>,
}

#[derive(Clone, Default)]
struct Handle(Rc<RefCell<State>>);

impl Handle {
    /// Changes the state, and paints at the next frame.
    fn change<R>(&self, change: impl FnOnce(&mut State) -> R) -> R {
        let (mut state, weak) = (self.0.borrow_mut(), Rc::downgrade(&self.0));
        state.frame.get_or_insert_with(|| {
            request_animation_frame(move |_| {
                _ = weak.upgrade().map(|state| state.borrow_mut().paint())
            })
        });
        change(&mut state)
    }

    fn on<E>(&self, act: impl Fn(&mut State, E) + 'static) -> Callback<E> {
        let handle = self.clone();
        Callback::from(move |event| handle.change(|state| act(state, event)))
    }
}

impl State {
    fn paint(&mut self) -> Option<()> {
        self.frame = None;
        let canvas: HtmlCanvasElement = self.canvas.cast()?;
        let size = [canvas.client_width(), canvas.client_height()].map(f64::from);
        let view = match self.view {
            Some(view) if self.is_moved => View { size, ..view }.confined(),
            _ => View::fitting(&self.scene.points(), size),
        };
        self.view = Some(view);
        self.caption.get()?.set_text_content(Some(&view.caption()));
        let colours = self.colours.get_or_insert_with(Colours::read);
        paint(&canvas, view, &self.scene, self.world.as_deref(), colours)
    }

    fn shift(&mut self, shift: impl FnOnce(View) -> View) {
        self.view = self.view.map(shift);
        self.is_moved = true;
    }

    fn zoom(&mut self, factor: f64, anchor_px: Option<[f64; 2]>) {
        self.shift(|view| {
            view.zoomed(
                factor,
                anchor_px.unwrap_or(view.size.map(|pixels| pixels / 2.0)),
            )
        });
    }

    fn show(&mut self, scene: Scene) {
        let is_new_choice = scene.chosen != self.scene.chosen;
        self.scene = scene;
        // On a phone the list is below the map, which may have scrolled away.
        let canvas = self
            .canvas
            .cast::<Element>()
            .filter(|_| is_new_choice && self.scene.chosen.is_some());
        if let Some(canvas) = canvas.filter(|canvas| canvas.get_bounding_client_rect().top() < 0.0)
        {
            crate::browser::reveal(&canvas);
        }
        let chosen = self
            .scene
            .chosen_pin()
            .map(|pin| pin.at)
            .filter(|_| is_new_choice);
        if let Some(centre) =
            chosen.filter(|at| self.view.is_some_and(|view| view.visible(*at).is_none()))
        {
            self.shift(|view| View { centre, ..view });
        }
    }

    fn pixel_of(&self, event: &MouseEvent) -> [f64; 2] {
        let corner = self
            .canvas
            .cast::<Element>()
            .map(|canvas| canvas.get_bounding_client_rect());
        let (left, top) = corner.map_or((0.0, 0.0), |corner| (corner.left(), corner.top()));
        [
            f64::from(event.client_x()) - left,
            f64::from(event.client_y()) - top,
        ]
    }

    fn press(&mut self, event: PointerEvent) {
        if event.button() != 0 {
            return;
        }
        let _ = self
            .canvas
            .cast::<Element>()
            .map(|canvas| canvas.set_pointer_capture(event.pointer_id()));
        // A second finger makes it no click.
        self.dragged_px = if self.pointers.is_empty() {
            0.0
        } else {
            CLICK_PX
        };
        self.pointers
            .push((event.pointer_id(), self.pixel_of(&event)));
    }

    /// One pointer drags the map, and two pinch it.
    fn drag(&mut self, event: &PointerEvent) {
        let to = self.pixel_of(event);
        let is_this = |(id, _): &(i32, [f64; 2])| *id == event.pointer_id();
        let other = self
            .pointers
            .iter()
            .find(|pointer| !is_this(pointer))
            .map(|(_, at)| *at);
        let Some((_, at)) = self.pointers.iter_mut().find(|pointer| is_this(pointer)) else {
            return;
        };
        let from = std::mem::replace(at, to);
        self.dragged_px += distance(from, to);
        let share = if other.is_some() { 0.5 } else { 1.0 };
        self.shift(|view| view.panned([0, 1].map(|axis| share * (to[axis] - from[axis]))));
        if let Some(other) = other {
            let factor = distance(to, other).max(1.0) / distance(from, other).max(1.0);
            self.zoom(
                factor,
                Some([0, 1].map(|axis| to[axis].midpoint(other[axis]))),
            );
        }
    }

    /// Whether the pointer was down.
    fn release(&mut self, event: &PointerEvent) -> bool {
        let before = self.pointers.len();
        self.pointers.retain(|(id, _)| *id != event.pointer_id());
        self.pointers.len() < before
    }

    /// The id of the station at a pixel. Of several in one place, each click gives the next.
    fn station_at(&self, pixel: [f64; 2]) -> Option<String> {
        let view = self.view?;
        let away = |at| view.visible(at).map_or(f64::MAX, |at| distance(at, pixel));
        let nearest = self
            .scene
            .pins
            .iter()
            .map(|pin| away(pin.at))
            .fold(f64::MAX, f64::min);
        let reach = (nearest + 1.0).min(1.5 * PIN_RADIUS_PX);
        let near: Vec<_> = self
            .scene
            .pins
            .iter()
            .filter(|pin| away(pin.at) <= reach)
            .collect();
        let chosen = near
            .iter()
            .position(|pin| Some(&pin.id) == self.scene.chosen.as_ref());
        let next = chosen.and_then(|chosen| near.get(chosen + 1));
        Some(next.or(near.first())?.id.clone())
    }

    fn key(&mut self, event: KeyboardEvent) {
        let mut pan =
            |x: f64, y: f64| self.shift(|view| view.panned([x * KEY_STEP_PX, y * KEY_STEP_PX]));
        match &*event.key() {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() => return,
            "ArrowLeft" => pan(1.0, 0.0),
            "ArrowRight" => pan(-1.0, 0.0),
            "ArrowUp" => pan(0.0, 1.0),
            "ArrowDown" => pan(0.0, -1.0),
            "+" | "=" => self.zoom(ZOOM_STEP, None),
            "-" => self.zoom(1.0 / ZOOM_STEP, None),
            "Home" | "0" => self.is_moved = false,
            _ => return,
        }
        event.prevent_default();
    }

    fn wheel(&mut self, event: &WheelEvent) {
        // Firefox may count in lines, and a touchpad's pinch comes as small steps with Ctrl.
        let gain = if event.delta_mode() > 0 {
            30.0
        } else if event.ctrl_key() {
            4.0
        } else {
            1.0
        };
        let doublings = (-event.delta_y() * gain / WHEEL_PX).clamp(-1.0, 1.0);
        self.zoom(doublings.exp2(), Some(self.pixel_of(event)));
        event.prevent_default();
    }
}

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

#[derive(PartialEq, Properties)]
pub struct ChartProps {
    pub scene: Scene,
    /// Gets a station's id, or `None` for a click beside all.
    pub on_choose: Callback<Option<String>>,
}

#[component]
pub fn Chart(ChartProps { scene, on_choose }: &ChartProps) -> Html {
    let handle = Handle(use_mut_ref(State::default));
    let (canvas, caption) = (
        handle.0.borrow().canvas.clone(),
        handle.0.borrow().caption.clone(),
    );
    let (failure, attempts) = (use_state(|| None), use_state(|| 0));
    let looks = (use_width(&canvas), use_settings().theme);
    use_effect_with(scene.clone(), {
        let handle = handle.clone();
        move |scene| handle.change(|state| state.show(scene.clone()))
    });
    use_effect_with(*attempts, {
        let (handle, failure) = (handle.clone(), failure.setter());
        move |_| {
            spawn_local(async move {
                let world = world::load().await;
                failure.set(world.as_ref().err().cloned());
                handle.change(|state| state.world = world.ok());
            });
        }
    });
    let restyle = handle.on(|state, ()| state.colours = None);
    let wheel = handle.on(|state, event: WheelEvent| state.wheel(&event));
    use_effect_with(looks, {
        let canvas = canvas.clone();
        move |_| {
            restyle.emit(());
            let on_resize = restyle.clone();
            let resizing = EventListener::new(&window(), "resize", move |_| on_resize.emit(()));
            let scheme = window()
                .match_media("(prefers-color-scheme: dark)")
                .ok()
                .flatten();
            let scheme = scheme
                .map(|scheme| EventListener::new(&scheme, "change", move |_| restyle.emit(())));
            // Yew's own wheel listener is passive, and could not keep the page from scrolling.
            let active = EventListenerOptions::enable_prevent_default();
            let on_wheel = move |event: &Event| wheel.emit(event.clone().unchecked_into());
            let wheel = canvas
                .get()
                .map(|canvas| EventListener::new_with_options(&canvas, "wheel", active, on_wheel));
            move || drop((resizing, scheme, wheel))
        }
    });

    let onpointermove = {
        let handle = handle.clone();
        move |event: PointerEvent| {
            if !handle.0.borrow().pointers.is_empty() {
                handle.change(|state| state.drag(&event));
            }
        }
    };
    let onpointerup = {
        let (handle, on_choose) = (handle.clone(), on_choose.clone());
        move |event: PointerEvent| {
            let clicked = handle.change(|state| {
                let is_click = state.release(&event) && state.dragged_px < CLICK_PX;
                is_click.then(|| state.station_at(state.pixel_of(&event)))
            });
            clicked.into_iter().for_each(|id| on_choose.emit(id));
        }
    };
    let label = "Map. Arrow keys move it, plus and minus zoom, and Home shows all stations.";
    html! {
        <>
            if let Some(reason) = &*failure {
                <Notice tone={Tone::Warn} title="The coastlines could not be fetched">
                    { format!("They need the network once, and are then kept on this device. The cause: {reason}.") }
                    <div class="row"><Button small=true onclick={move |_| attempts.set(*attempts + 1)}>{ "Try again" }</Button></div>
                </Notice>
            }
            <div class="map-chart">
                <canvas ref={canvas} tabindex="0" role="application" aria-label={label} {onpointermove} {onpointerup}
                    onpointerdown={handle.on(State::press)} onkeydown={handle.on(State::key)}
                    onpointercancel={handle.on(|state, event| _ = state.release(&event))}
                    ondblclick={handle.on(|state, event| state.zoom(ZOOM_STEP, Some(state.pixel_of(&event))))} />
                <div class="map-buttons">
                    <Button icon={Icon::Plus} label="Zoom in" onclick={handle.on(|state, _| state.zoom(ZOOM_STEP, None))} />
                    <Button icon={Icon::Minus} label="Zoom out" onclick={handle.on(|state, _| state.zoom(1.0 / ZOOM_STEP, None))} />
                    <Button icon={Icon::Expand} label="Show all" onclick={handle.on(|state, _| state.is_moved = false)} />
                </div>
                <span ref={caption} class="map-caption mono" />
            </div>
        </>
    }
}
