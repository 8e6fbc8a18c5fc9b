//! How a draft is turned into audio.

use std::ops::RangeInclusive;

use beaconscope_modem::packet::Transmitter;
use beaconscope_modem::{Link, Modulation, cw};
use beaconscope_telemetry::Transmit;
use serde::{Deserialize, Deserializer, Serialize};

use crate::problem::{Problems, Spot};

/// Longer than any transmitter needs to settle.
const MAX_FLAGS_S: u32 = 10;

/// Version 1 of the share link first had a name of its own for one link.
fn link_or_old_name<'de, D: Deserializer<'de>>(text: D) -> Result<Link, D::Error> {
    let text = String::deserialize(text)?.replace("_scrambled", "/g3ruh");
    text.parse().map_err(serde::de::Error::custom)
}

/// What is sent where nothing names a link.
pub(crate) fn usual_link() -> Link {
    Link::ax25(Modulation::Afsk, 1200)
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Sound {
    #[serde(rename = "mode", deserialize_with = "link_or_old_name")]
    pub link: Link,
    pub rate_hz: u32,
    /// The peak, against full scale.
    pub level_db: f64,
    /// A number of flags or bytes as typed, or blank for the mission's own.
    pub preamble: String,
    pub tail: String,
    pub wpm: f64,
    pub tone_hz: f64,
}

impl Default for Sound {
    fn default() -> Self {
        let keying = cw::Keying::default();
        Self {
            link: usual_link(),
            rate_hz: 48_000,
            level_db: -6.0,
            preamble: String::new(),
            tail: String::new(),
            wpm: keying.wpm.into(),
            tone_hz: keying.tone_hz.into(),
        }
    }
}

/// The length of a preamble or a tail.
#[derive(Clone, Debug, PartialEq)]
pub struct Flags {
    /// What a blank input stands for.
    pub usual: usize,
    /// How long it lasts, and whose choice that is.
    pub note: String,
}

impl Sound {
    pub const RATES_HZ: [u32; 9] = [
        8000, 11_025, 16_000, 22_050, 32_000, 44_100, 48_000, 96_000, 192_000,
    ];
    pub const LEVEL_DB: RangeInclusive<f64> = -40.0..=0.0;
    pub const WPM: RangeInclusive<f64> =
        *cw::Keying::WPM.start() as f64..=*cw::Keying::WPM.end() as f64;
    /// Where a receiver looks for Morse.
    pub const TONE_HZ: RangeInclusive<f64> = 300.0..=3000.0;

    pub(crate) fn is_in_range(&self) -> bool {
        Self::RATES_HZ.contains(&self.rate_hz)
            && Self::LEVEL_DB.contains(&self.level_db)
            && Self::WPM.contains(&self.wpm)
            && Self::TONE_HZ.contains(&self.tone_hz)
    }

    pub(crate) fn peak(&self) -> f32 {
        10f64.powf(self.level_db / 20.0) as f32
    }

    /// What a preamble and a tail are counted in.
    pub fn idle_unit(&self) -> &'static str {
        if self.link.framing().is_hdlc() {
            "flags"
        } else {
            "bytes"
        }
    }

    pub(crate) fn adopt(&mut self, transmit: &Transmit) {
        self.restart_on(transmit.mode.parse().ok());
    }

    /// Goes to `link`, with the mission's own preamble and tail.
    pub(crate) fn restart_on(&mut self, link: Option<Link>) {
        self.preamble.clear();
        self.tail.clear();
        self.set_link(link.unwrap_or_else(usual_link));
    }

    /// Raises the sample rate if the link needs more.
    pub(crate) fn set_link(&mut self, link: Link) {
        self.link = link;
        if self.rate_hz < link.min_rate_hz() {
            let least = link.min_rate_hz().max(Self::default().rate_hz);
            self.rate_hz = Self::RATES_HZ
                .into_iter()
                .find(|rate| *rate >= least)
                .unwrap_or(self.rate_hz);
        }
    }

    /// The transmitter, with its preamble and its tail described.
    pub(crate) fn transmitter(
        &self,
        mission: Option<&Transmit>,
        problems: &mut Problems,
    ) -> Option<(Transmitter, [Flags; 2])> {
        let Ok(mut transmitter) = Transmitter::for_link(self.link, self.rate_hz) else {
            let (label, least) = (self.link.label(), self.link.min_rate_hz());
            problems.add(
                Spot::Rate,
                format!("{label} needs a sample rate of at least {least} Hz"),
            );
            return None;
        };
        let general = transmitter.clone();
        if let Some(its) = mission {
            transmitter.set_preamble(its.preamble_flags, its.preamble_ms.map(f64::from));
            transmitter.set_tail(its.tail_flags, its.tail_ms.map(f64::from));
        }
        let baud = transmitter.baud;
        let mut settle =
            |spot, typed: &str, general: usize, flags: &mut usize, silence_s: &mut f64| {
                let usual = (*flags).max(1);
                *flags = problems
                    .take(spot, self.count_flags(typed, usual))
                    .unwrap_or(usual);
                let mut note = format!("{:.0} ms", *flags as f64 * 8000.0 / baud);
                if *flags != usual {
                    *silence_s = 0.0;
                } else if *silence_s > 0.0 {
                    note += &format!(
                        " and {:.0} ms of silence, the mission's own",
                        *silence_s * 1000.0
                    );
                } else if usual != general {
                    note += ", the mission's own";
                }
                Flags { usual, note }
            };
        let Transmitter {
            preamble_flags,
            key_up_s,
            tail_flags,
            key_down_s,
            ..
        } = &mut transmitter;
        let flags = [
            settle(
                Spot::Preamble,
                &self.preamble,
                general.preamble_flags,
                preamble_flags,
                key_up_s,
            ),
            settle(
                Spot::Tail,
                &self.tail,
                general.tail_flags,
                tail_flags,
                key_down_s,
            ),
        ];
        Some((transmitter, flags))
    }

    fn count_flags(&self, typed: &str, usual: usize) -> Result<usize, String> {
        let most = (MAX_FLAGS_S * self.link.baud() / 8) as usize;
        let count = match typed.trim() {
            "" => Some(usual),
            typed => typed.parse().ok(),
        };
        count
            .filter(|count| (1..=most).contains(count))
            .ok_or_else(|| {
                format!(
                    "Give a whole number of {} from 1 to {most} ({MAX_FLAGS_S} s).",
                    self.idle_unit()
                )
            })
    }
}
