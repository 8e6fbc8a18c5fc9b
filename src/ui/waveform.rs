//! The outline of a sound.

use std::rc::Rc;

use yew::prelude::*;

const COLUMNS: usize = 1000;

#[derive(Properties)]
pub struct WaveformProps {
    pub samples: Rc<[f32]>,
    pub label: AttrValue,
    /// From 0 at the start to 1 at the end.
    #[prop_or_default]
    pub cursor: Option<f64>,
}

impl PartialEq for WaveformProps {
    fn eq(&self, other: &Self) -> bool {
        Same(self.samples.clone()) == Same(other.samples.clone())
            && (&self.label, self.cursor) == (&other.label, other.cursor)
    }
}

/// Compares by address, since the samples may be millions.
struct Same(Rc<[f32]>);

impl PartialEq for Same {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

/// An SVG path along each column's highest sample, and back along the lowest.
fn outline(samples: &[f32]) -> String {
    let columns = samples.chunks(samples.len().div_ceil(COLUMNS).max(1));
    let step = COLUMNS as f32 / (columns.len().max(2) - 1) as f32;
    let edge = |extreme: fn(f32, f32) -> f32| {
        columns.clone().enumerate().map(move |(index, column)| {
            let level = column
                .iter()
                .copied()
                .fold(column[0], extreme)
                .clamp(-1.0, 1.0);
            format!("{:.1} {:.0} ", index as f32 * step, -100.0 * level)
        })
    };
    let points: String = edge(f32::max).chain(edge(f32::min).rev()).collect();
    if points.is_empty() {
        points
    } else {
        format!("M{points}z")
    }
}

#[component]
pub fn Waveform(props: &WaveformProps) -> Html {
    let path = use_memo(Same(props.samples.clone()), |samples| {
        AttrValue::from(outline(&samples.0))
    });
    html! {
        <svg class="waveform screen" viewBox={format!("0 -110 {COLUMNS} 220")} preserveAspectRatio="none"
            role="img" aria-label={&props.label}>
            <path d={&*path} />
            if let Some(x) = props.cursor.map(|cursor| (cursor * COLUMNS as f64).to_string()) {
                <line x1={x.clone()} x2={x} y1="-110" y2="110" />
            }
        </svg>
    }
}
