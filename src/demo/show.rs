//! What the stand shows. Every part of it has a fixed size, so it can run for days.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use beaconscope_station::telemetry::{Decoded, Library};
use beaconscope_station::{Content, Event, Record};

use super::visitor::Visitor;
use crate::decoding::Report;

/// About one pass of a gauge's readings.
pub const TRACE_LENGTH: usize = 24;
const MOST_VALUES: usize = 3;
/// The unit of a converter's bare reading, which tells a visitor nothing.
const UNCALIBRATED: &str = "counts";

/// A gauge, and the field that moves it.
pub struct Dial {
    format: &'static str,
    field: &'static str,
    pub satellite: &'static str,
    pub label: &'static str,
    pub unit: &'static str,
    pub range: (f64, f64),
    pub decimals: usize,
}

#[rustfmt::skip]
pub const DIALS: [Dial; 4] = [
    Dial { format: "smart-qso-stensat", field: "soc",      satellite: "SMART-QSO", label: "Battery charge",    unit: "%",  range: (0.0, 100.0), decimals: 0 },
    Dial { format: "smart-qso-icd",     field: "bv",       satellite: "SMART-QSO", label: "Voltage",           unit: "V",  range: (6.0, 8.4),   decimals: 1 },
    Dial { format: "genesat-1",         field: "solar1_i", satellite: "GeneSat-1", label: "Solar current",     unit: "mA", range: (0.0, 800.0), decimals: 0 },
    Dial { format: "genesat-1",         field: "temp1",    satellite: "GeneSat-1", label: "Temperature",       unit: "°C", range: (0.0, 45.0),  decimals: 0 },
];

/// The latest thing that was decoded.
#[derive(Clone, Default, PartialEq)]
pub enum Heard {
    #[default]
    Nothing,
    Message {
        sender: String,
        is_morse: bool,
        text: String,
        /// Labels and values.
        values: Vec<(String, String)>,
    },
    Picture {
        width: u32,
        /// Filled in place. A copy for each row that comes would fragment the page's memory.
        rgba: Rc<RefCell<Vec<u8>>>,
        /// Changes with `rgba`, so that it is drawn again.
        updates: u32,
    },
}

#[derive(Default)]
pub struct Show {
    pub heard: Heard,
    pub traces: [VecDeque<f64>; DIALS.len()],
    pub visitor: Visitor,
    pub frames: u64,
    pub pictures: u64,
    pub trouble: Option<String>,
    /// Serves every picture in turn.
    pixels: Rc<RefCell<Vec<u8>>>,
}

impl Show {
    pub fn take(&mut self, report: Report, library: &Library) {
        match report {
            Report::Record(record) => {
                self.trouble = None;
                self.take_record(&record, library);
            }
            Report::Event(event) => self.take_event(event),
            Report::Died(message) | Report::Failed { message, .. } => self.trouble = Some(message),
            _ => {}
        }
    }

    fn take_record(&mut self, record: &Record, library: &Library) {
        if matches!(record.content, Content::Picture(_)) {
            self.pictures += 1;
            return;
        }
        if record
            .frame_bytes()
            .is_some_and(|frame| self.visitor.hear(frame))
        {
            return;
        }
        let is_morse = record.frame_bytes().is_none();
        self.frames += u64::from(!is_morse);
        let description = record.describe(library);
        description
            .telemetry
            .iter()
            .for_each(|decoded| self.move_gauges(decoded));
        let decoded = description.telemetry.first();
        let main = decoded
            .into_iter()
            .flat_map(Decoded::main)
            .filter(|field| field.number().is_some() || field.is_state())
            .filter(|field| field.unit() != UNCALIBRATED);
        self.heard = Heard::Message {
            sender: decoded
                .map(|decoded| decoded.satellite.clone())
                .or(description.source)
                .unwrap_or_default(),
            is_morse,
            values: main
                .take(MOST_VALUES)
                .map(|field| (field.label().to_owned(), field.display()))
                .collect(),
            text: description.text,
        };
    }

    fn move_gauges(&mut self, decoded: &Decoded) {
        for (dial, trace) in DIALS.iter().zip(&mut self.traces) {
            if decoded.format == dial.format {
                trace.extend(decoded.field(dial.field).and_then(|field| field.number()));
                trace.drain(..trace.len().saturating_sub(TRACE_LENGTH));
            }
        }
    }

    fn take_event(&mut self, event: Event) {
        match (event, &mut self.heard) {
            (Event::MorseSoFar(morse), heard) => {
                *heard = Heard::Message {
                    sender: String::new(),
                    is_morse: true,
                    text: morse.text,
                    values: Vec::new(),
                };
            }
            (Event::PictureStarted { width, height, .. }, heard) => {
                let mut rgba = self.pixels.borrow_mut();
                rgba.clear();
                rgba.resize(4 * (width * height) as usize, 0);
                *heard = Heard::Picture {
                    width,
                    rgba: self.pixels.clone(),
                    updates: 0,
                };
            }
            (
                Event::PictureLines { first, rgb },
                Heard::Picture {
                    width,
                    rgba,
                    updates,
                },
            ) => {
                *updates += 1;
                let mut rgba = rgba.borrow_mut();
                let below = rgba.iter_mut().skip(4 * (first * *width) as usize);
                let opaque = rgb
                    .chunks_exact(3)
                    .flat_map(|pixel| [pixel[0], pixel[1], pixel[2], u8::MAX]);
                below.zip(opaque).for_each(|(byte, level)| *byte = level);
            }
            _ => {}
        }
    }
}
