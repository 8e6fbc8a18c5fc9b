//! A dial with the latest reading, over a trace of the earlier ones.

use std::collections::VecDeque;

use beaconscope_telemetry::{Decoded, Field};
use yew::prelude::*;

use crate::ui::text;

const ARC: &str = "M 8 50 A 42 42 0 0 1 92 50";
/// About one pass of a gauge's readings.
const TRACE_LENGTH: usize = 24;
const MOST_GAUGES: usize = 4;
/// A dial with no range of its own ends this far beyond its largest reading.
const HEADROOM: f64 = 1.25;

/// A field, and its latest readings.
#[derive(Default)]
pub struct Gauge {
    format: String,
    field: String,
    satellite: String,
    label: String,
    unit: String,
    /// The ends of its dial and its decimals, where they are chosen for it.
    scale: Option<((f64, f64), usize)>,
    latest: Option<Field>,
    trace: VecDeque<f64>,
}

impl Gauge {
    /// Those of the simulated pass.
    pub fn of_simulation() -> Vec<Self> {
        #[rustfmt::skip]
        let dials = [
            ("smart-qso-stensat", "soc",      "SMART-QSO", "Battery charge", "%",  (0.0, 100.0), 0),
            ("smart-qso-icd",     "bv",       "SMART-QSO", "Voltage",        "V",  (6.0, 8.4),   1),
            ("genesat-1",         "solar1_i", "GeneSat-1", "Solar current",  "mA", (0.0, 800.0), 0),
            ("genesat-1",         "temp1",    "GeneSat-1", "Temperature",    "°C", (0.0, 45.0),  0),
        ];
        let gauge = |(format, field, satellite, label, unit, range, decimals): (
            &str,
            &str,
            &str,
            &str,
            &str,
            _,
            _,
        )| Self {
            format: format.into(),
            field: field.into(),
            satellite: satellite.into(),
            label: label.into(),
            unit: unit.into(),
            scale: Some((range, decimals)),
            ..Self::default()
        };
        dials.map(gauge).into()
    }

    /// Gauges for a packet's measurements: its main ones first, then those with a unit.
    pub fn of_packet(decoded: &Decoded) -> Vec<Self> {
        let is_measurement = |field: &&Field| {
            field.number().is_some()
                && !(field.is_state() || field.is_framing())
                && field.flags().is_empty()
        };
        let mut fields: Vec<_> = decoded.fields.iter().filter(is_measurement).collect();
        fields.sort_by_key(|field| (field.unit().is_empty(), !field.is_main()));
        let gauge = |field: &&Field| Self {
            format: decoded.format.clone(),
            field: field.name().into(),
            satellite: decoded.satellite.clone(),
            label: field.label().into(),
            unit: field.unit().into(),
            ..Self::default()
        };
        fields.iter().take(MOST_GAUGES).map(gauge).collect()
    }

    pub fn follows(&self, decoded: &Decoded) -> bool {
        self.format == decoded.format
            && (self.scale.is_some() || self.satellite == decoded.satellite)
    }

    pub fn take(&mut self, decoded: &Decoded) {
        if let Some(field) = decoded.field(&self.field).filter(|_| self.follows(decoded)) {
            self.trace.extend(field.number());
            self.trace
                .drain(..self.trace.len().saturating_sub(TRACE_LENGTH));
            self.latest = Some(field.clone());
        }
    }

    pub fn view(&self) -> Html {
        let ends = |(low, high): (f64, f64), value: &f64| (low.min(*value), high.max(*value));
        let (least, most) = self.trace.iter().fold((f64::MAX, f64::MIN), ends);
        let fitted = (least.min(0.0) * HEADROOM, most.max(0.0) * HEADROOM);
        let (range, traced) = self
            .scale
            .map_or((fitted, (least, most)), |(range, _)| (range, range));
        let percent = |value: &f64, (low, high): (f64, f64)| match high > low {
            true => (100.0 * (value - low) / (high - low)).clamp(0.0, 100.0),
            false => 0.0,
        };
        let point = |(age, value)| {
            format!(
                "{},{:.0} ",
                TRACE_LENGTH - 1 - age,
                100.0 - percent(value, traced)
            )
        };
        let points: String = self.trace.iter().rev().enumerate().map(point).collect();
        let filled = self.trace.back().map_or(0.0, |value| percent(value, range));
        // Three digits fit the dial.
        let fitting = |value: f64| {
            if value.fract() == 0.0 {
                0
            } else {
                (2.0 - value.abs().log10().floor()).clamp(0.0, 3.0) as usize
            }
        };
        let reading = self.trace.back().map(|&value| {
            format!(
                "{value:.*}",
                self.scale.map_or(fitting(value), |(_, decimals)| decimals)
            )
        });
        let is_long = reading.as_ref().is_some_and(|reading| reading.len() > 3);
        html! {
            <div class="demo-card demo-gauge">
                <div class="demo-dial">
                    <svg viewBox="0 0 100 55" aria-hidden="true">
                        <path d={ARC} />
                        <path d={ARC} pathLength="100" style={format!("stroke-dasharray:{filled:.0} 200")} />
                    </svg>
                    <p><b class={classes!(is_long.then_some("long"))}>{ reading.unwrap_or("–".into()) }</b>{ text(&self.unit) }</p>
                </div>
                <div class="demo-legend">
                    <h2>{ text(&self.label) }</h2>
                    if let Some(field) = self.latest.as_ref().filter(|field| field.alarm().is_some()) {
                        { crate::telemetry::alarm(field) }
                    } else {
                        <p class="muted">{ text(&self.satellite) }</p>
                    }
                    <svg viewBox={format!("0 0 {} 100", TRACE_LENGTH - 1)} preserveAspectRatio="none" aria-hidden="true">
                        <polyline {points} />
                    </svg>
                </div>
            </div>
        }
    }
}
