//! Experiments for the lessons: some knobs, and what the real transmitters, decoders and orbits make of them.

pub(crate) mod budget;
pub(crate) mod correction;
pub(crate) mod pass;
pub(crate) mod sstv;

use beaconscope_modem::sstv::Picture;

use crate::Received;

/// The sample rate of a lab's sound.
pub const RATE_HZ: u32 = 8000;

/// An experiment.
#[derive(Debug)]
pub struct Lab {
    /// Its controls, in the order of its settings.
    pub knobs: &'static [Knob],
    run: fn(&[f64]) -> Shown,
}

/// A control, which sets one number.
#[derive(Debug)]
pub enum Knob {
    /// A number in a range.
    Slider {
        /// Its name.
        label: &'static str,
        /// The least, the most, and the step between.
        range: [f64; 3],
        /// What follows the number.
        unit: &'static str,
    },
    /// The place of one of some options.
    Choice {
        /// Its name.
        label: &'static str,
        /// The options.
        options: &'static [&'static str],
    },
}

/// What a lab shows at some settings.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shown {
    /// A figure in SVG, or `""`.
    pub figure: String,
    /// A picture.
    pub picture: Option<Picture>,
    /// Measurements, with their names.
    pub facts: Vec<(&'static str, String)>,
    /// Whether the signal got through.
    pub outcome: Option<Received>,
    /// What there is to hear, at [`RATE_HZ`].
    pub sound: Vec<f32>,
}

impl Lab {
    /// Runs it with a setting for each knob.
    pub fn run(&self, settings: &[f64]) -> Shown {
        (self.run)(settings)
    }
}

impl Shown {
    pub(crate) fn got_through(&self) -> bool {
        self.outcome
            .as_ref()
            .is_some_and(|outcome| outcome.is_intact)
    }
}

const fn slider(label: &'static str, range: [f64; 3], unit: &'static str) -> Knob {
    Knob::Slider { label, range, unit }
}

const fn choice(label: &'static str, options: &'static [&'static str]) -> Knob {
    Knob::Choice { label, options }
}

/// `+3.5` or `−3.5`.
fn signed(number: f64, decimals: usize) -> String {
    format!("{number:+.decimals$}").replace('-', "−")
}
