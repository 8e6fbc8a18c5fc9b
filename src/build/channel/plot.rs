//! The share of copies received against SNR.

use beaconscope_workbench::{Knob, Sweep};
use yew::prelude::*;

use crate::ui::use_width;

const HEIGHT: f64 = 250.0;
/// Room for the axes' labels, in pixels.
const LEFT: f64 = 48.0;
const RIGHT: f64 = 14.0;
const TOP: f64 = 14.0;
const BOTTOM: f64 = 48.0;

/// Dash patterns, so that the curves differ by more than colour.
const DASHES: [&str; 5] = ["none", "7 4", "2 3", "9 3 2 3", "14 4"];
/// How many curves can be told apart.
pub const STYLES: usize = DASHES.len();

#[derive(PartialEq, Properties)]
pub struct PlotProps {
    pub sweeps: Vec<Sweep>,
    /// Where the noise slider stands.
    pub snr_db: f64,
}

fn line(index: usize, points: String) -> Html {
    html! {
        <polyline class={format!("build-curve series-{}", index + 1)} stroke-dasharray={DASHES[index % STYLES]} {points} />
    }
}

/// A short piece of a curve's line, for the key.
pub fn sample(index: usize) -> Html {
    html! { <svg width="28" height="10" aria-hidden="true">{ line(index, "0,5 28,5".into()) }</svg> }
}

#[component]
pub fn Plot(props: &PlotProps) -> Html {
    let node = use_node_ref();
    let width = use_width(&node).max(200.0);
    let (low_db, high_db) = Knob::Noise.range().into_inner();
    let x = |db: f64| {
        format!(
            "{:.1}",
            LEFT + (db - low_db) / (high_db - low_db) * (width - LEFT - RIGHT)
        )
    };
    let y = |share: f64| format!("{:.1}", TOP + (1.0 - share) * (HEIGHT - TOP - BOTTOM));
    let curve = |sweep: &Sweep| -> String {
        sweep
            .points()
            .iter()
            .map(|point| format!("{},{} ", x(point.snr_db.into()), y(point.share())))
            .collect()
    };
    let ticks = (low_db as i32..=high_db as i32)
        .filter(|db| db % 10 == 0)
        .map(f64::from);
    html! {
        <figure ref={node} class="build-plot">
            <svg viewBox={format!("0 0 {width} {HEIGHT}")} role="img"
                aria-label="Copies received against SNR. The figures follow in a table.">
                for share in [0.0, 0.5, 1.0] {
                    <line x1={x(low_db)} x2={x(high_db)} y1={y(share)} y2={y(share)} />
                    <text x={x(low_db)} y={y(share)} dx="-8" dy="4" text-anchor="end">
                        { format!("{}%", share * 100.0) }
                    </text>
                }
                for db in ticks {
                    <line x1={x(db)} x2={x(db)} y1={y(0.0)} y2={y(1.0)} />
                    <text x={x(db)} y={y(0.0)} dy="19" text-anchor="middle">{ db }</text>
                }
                <text x={x(low_db.midpoint(high_db))} y={y(0.0)} dy="40" text-anchor="middle">
                    { "SNR in 2500 Hz, dB" }
                </text>
                <line class="now" x1={x(props.snr_db)} x2={x(props.snr_db)} y1={y(0.0)} y2={y(1.0)} />
                for (index, sweep) in props.sweeps.iter().enumerate() {
                    { line(index, curve(sweep)) }
                    for point in sweep.points() {
                        <circle class={format!("series-{}", index + 1)} cx={x(point.snr_db.into())} cy={y(point.share())} r="3">
                            <title>{ format!("{} dB: {} of {}", point.snr_db, point.received, point.sent) }</title>
                        </circle>
                    }
                }
            </svg>
            <figcaption class="control-hint">{ "The upright line is where the noise slider stands." }</figcaption>
        </figure>
    }
}
