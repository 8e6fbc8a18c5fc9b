//! The plot, with its read-out and its ways of saving.

use std::io::{self, Write};
use std::rc::Rc;

use gloo::events::EventListener;
use gloo::render::request_animation_frame;
use gloo::utils::{document, window};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, Element, HtmlCanvasElement};
use yew::platform::spawn_local;
use yew::prelude::*;

use super::axis::Span;
use super::chart::{Chart, extremes};
use super::draw::paint;
use super::frame::Frame;
use super::view::{Action, View};
use crate::browser::{self, FileWriter, Pacer};
use crate::state::use_settings;
use crate::ui::{Button, Icon, Notice, Panel, Tone, use_width};

const TEXT_REM: f64 = 0.75;
/// A saved picture is this wide at twice the density, which suits a slide or a report.
const PICTURE: (f64, f64) = (1000.0, 2.0);

#[derive(Properties)]
pub struct PlotProps {
    pub chart: Rc<Chart>,
    /// Takes off the series at this place.
    pub on_remove: Callback<usize>,
}

impl PartialEq for PlotProps {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.chart, &other.chart)
    }
}

fn file_name(chart: &Chart, extension: &str) -> String {
    let words = chart
        .title
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    format!(
        "{}-telemetry.{extension}",
        words.collect::<Vec<_>>().join("-").to_lowercase()
    )
}

fn save_png(chart: &Chart, span: Span) -> Option<()> {
    let canvas: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
    let frame = Frame::new(chart, PICTURE.0, 14.0, true);
    paint(&canvas, chart, span, frame, PICTURE.1)?;
    let name = file_name(chart, "png");
    let save = Closure::once_into_js(move |blob: Option<Blob>| {
        blob.inspect(|blob| browser::download_blob(&name, blob))
            .is_some()
    });
    canvas.to_blob(save.unchecked_ref()).ok()
}

async fn save_csv(chart: &Chart, span: Span) -> io::Result<()> {
    let (mut file, mut pacer) = (FileWriter::default(), Pacer::default());
    // Without the byte-order mark, Excel garbles the degree sign.
    file.write_all("\u{feff}".as_bytes())?;
    for line in chart.csv(span) {
        file.write_all(line.as_bytes())?;
        pacer.breathe().await;
    }
    file.download(&file_name(chart, "csv"), "text/csv").await
}

/// Paints whenever the chart, the view, the size or the colours change.
#[hook]
fn use_painting(canvas: &NodeRef, chart: &Rc<Chart>, span: Span, frame: Frame) {
    let theme = use_settings().theme;
    let (canvas, chart) = (canvas.clone(), chart.clone());
    use_effect_with((Rc::as_ptr(&chart), span, frame, theme), move |_| {
        let repaint = move || {
            if let Some(canvas) = canvas.cast().filter(|_| frame.width > 0.0) {
                paint(&canvas, &chart, span, frame, window().device_pixel_ratio());
            }
        };
        let on_scheme = repaint.clone();
        let scheme = window()
            .match_media("(prefers-color-scheme: dark)")
            .ok()
            .flatten();
        let watching =
            scheme.map(|scheme| EventListener::new(&scheme, "change", move |_| on_scheme()));
        // By the next frame, a new theme's colours are in force.
        let pending = request_animation_frame(move |_| repaint());
        move || drop((pending, watching))
    });
}

fn readout(chart: &Chart, x: f64, share: f64, left_px: f64) -> Html {
    let rows = chart.series.iter().enumerate().map(|(index, series)| {
        let value = series
            .reading_at(x)
            .map_or("no reading".into(), |point| series.display(point.y));
        html! {
            <div class={format!("series-{}", index + 1)}>
                <dt>{ super::shown(series.field.label()) }</dt>
                <dd>{ super::shown(&value) }</dd>
            </div>
        }
    });
    html! {
        <>
            <div class="telemetry-cursor" style={format!("left: {left_px:.0}px")} />
            <div class={classes!("telemetry-readout", (share > 0.5).then_some("before"))} style={format!("--at: {left_px:.0}px")}>
                <strong>{ chart.clock.moment(x) }</strong>
                <dl>{ for rows }</dl>
            </div>
        </>
    }
}

#[component]
pub fn Plot(PlotProps { chart, on_remove }: &PlotProps) -> Html {
    let (area, canvas) = (use_node_ref(), use_node_ref());
    let width = use_width(&area);
    let text = *use_memo(width, |_| browser::rem_px() * TEXT_REM);
    let (view, redraw) = (use_mut_ref(View::default), use_force_update());
    let shown = *view.borrow();
    let span = shown.span(chart);
    let frame = Frame::new(chart, width, text, false);
    use_painting(&canvas, chart, span, frame);

    let act = {
        let chart = chart.clone();
        Callback::from(move |action| {
            let next = view.borrow().after(action, &chart);
            if view.replace(next) != next {
                redraw.force_update();
            }
        })
    };
    let pointer = |action: fn(f64) -> Action| {
        let area = area.clone();
        act.reform(move |event: PointerEvent| {
            let left = area
                .cast::<Element>()
                .map_or(0.0, |area| area.get_bounding_client_rect().left());
            action(
                ((event.client_x() as f64 - left - frame.left()) / frame.inner_width())
                    .clamp(0.0, 1.0),
            )
        })
    };
    let onkeydown = act.filter_reform(|event: KeyboardEvent| {
        let action = Action::for_key(&event.key())
            .filter(|_| !event.ctrl_key() && !event.meta_key() && !event.alt_key());
        action.inspect(|_| event.prevent_default())
    });
    let onkeydown = move |event| _ = onkeydown.emit(event);
    // A finger that lifts has not left: its read-out stays.
    let on_leave =
        act.reform(
            |event: PointerEvent| match (event.pointer_type().as_str(), event.buttons()) {
                ("mouse", 0) => Action::Leave,
                _ => Action::Release,
            },
        );
    let on_png = {
        let chart = chart.clone();
        move |_| _ = save_png(&chart, span)
    };
    let failure = use_state(|| None);
    let on_csv = {
        let (chart, failure) = (chart.clone(), failure.setter());
        move |_| {
            let (chart, failure) = (chart.clone(), failure.clone());
            spawn_local(async move {
                failure.set(
                    save_csv(&chart, span)
                        .await
                        .err()
                        .map(|error| error.to_string()),
                )
            });
        }
    };

    let actions = html! {
        <>
            if shown.zoom.is_some() {
                <Button small=true icon={Icon::Undo} onclick={act.reform(|_| Action::ShowAll)}>{ "Show all" }</Button>
            }
            <Button small=true icon={Icon::Download} onclick={on_png}>{ "Save PNG" }</Button>
            <Button small=true icon={Icon::Download} onclick={on_csv}>{ "Save CSV" }</Button>
        </>
    };
    let chips = chart.series.iter().enumerate().map(|(index, series)| {
        let label = super::shown(series.field.label());
        html! {
            <Button small=true icon={Icon::Close} class={classes!(format!("series-{}", index + 1))}
                label={format!("Take {label} off the plot")} onclick={on_remove.reform(move |_| index)}>{ label }</Button>
        }
    });
    let ranges = chart.series.iter().filter_map(|series| {
        let numbers = series.within(span, 0).iter().map(|point| point.y);
        let range = extremes(&series.field, Span::of(numbers))?;
        Some(html! { <li>{ super::shown(series.field.label()) }{ ": " }{ super::shown(&range) }</li> })
    });
    let points: usize = chart
        .series
        .iter()
        .map(|series| series.within(span, 0).len())
        .sum();
    let description = format!(
        "Plot of {points} readings. Arrow keys step through them, plus and minus zoom, and Escape shows all."
    );
    html! {
        <Panel title="Plot" {actions} class="telemetry-plot">
            if let Some(reason) = &*failure { <Notice tone={Tone::Bad} title="The CSV was not saved">{ reason }</Notice> }
            <div ref={area.clone()} class="telemetry-area" tabindex="0" role="application" aria-label={description}
                onpointerdown={pointer(Action::Press)} onpointermove={pointer(Action::Point)}
                onpointerup={act.reform(|_| Action::Release)} onpointerleave={on_leave}
                onpointercancel={act.reform(|_| Action::Leave)} onblur={act.reform(|_| Action::Leave)}
                ondblclick={act.reform(|_| Action::ShowAll)} {onkeydown}>
                <canvas ref={canvas} aria-hidden="true" style={format!("height: {}px", frame.height())} />
                if let Some((from, to)) = shown.drag {
                    <div class="telemetry-drag" style={format!(
                        "left: {:.0}px; width: {:.0}px", frame.x(span, span.at(from.min(to))), (from - to).abs() * frame.inner_width()
                    )} />
                }
                <div role="status">
                    if let Some(x) = shown.cursor { { readout(chart, x, span.share(x), frame.x(span, x)) } }
                </div>
            </div>
            <div class="row telemetry-chips">{ for chips }</div>
            <ul class="small muted telemetry-extremes">{ for ranges }</ul>
            <p class="small muted">
                { "Point at the plot to read it, and drag across it to zoom." }
                if chart.undated > 0 { { format!(" Packets with no date are left out: {}.", chart.undated) } }
            </p>
        </Panel>
    }
}
