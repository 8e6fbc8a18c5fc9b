//! A dial with the latest reading, over a trace of the earlier ones.

use std::collections::VecDeque;

use yew::prelude::*;

use super::show::{Dial, TRACE_LENGTH};

const ARC: &str = "M 8 50 A 42 42 0 0 1 92 50";

pub fn view(dial: &Dial, trace: &VecDeque<f64>) -> Html {
    let percent = |value: &f64| {
        (100.0 * (value - dial.range.0) / (dial.range.1 - dial.range.0)).clamp(0.0, 100.0)
    };
    let points =
        trace.iter().rev().enumerate().map(|(age, value)| {
            format!("{},{:.0} ", TRACE_LENGTH - 1 - age, 100.0 - percent(value))
        });
    let filled = format!(
        "stroke-dasharray:{:.0} 200",
        trace.back().map_or(0.0, percent)
    );
    html! {
        <div class="demo-card demo-gauge">
            <div class="demo-dial">
                <svg viewBox="0 0 100 55" aria-hidden="true">
                    <path d={ARC} />
                    <path d={ARC} pathLength="100" style={filled} />
                </svg>
                <p>
                    <b>{ trace.back().map_or("–".into(), |value| format!("{value:.*}", dial.decimals)) }</b>
                    { dial.unit }
                </p>
            </div>
            <div class="demo-legend">
                <h2>{ dial.label }</h2>
                <p class="muted">{ dial.satellite }</p>
                <svg viewBox={format!("0 0 {} 100", TRACE_LENGTH - 1)} preserveAspectRatio="none" aria-hidden="true">
                    <polyline points={points.collect::<String>()} />
                </svg>
            </div>
        </div>
    }
}
