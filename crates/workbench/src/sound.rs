//! How a draft is turned into audio.

use std::ops::RangeInclusive;

use beaconscope_modem::packet::Transmitter;
use beaconscope_modem::{Mode, cw};
use beaconscope_telemetry::Transmit;
use serde::{Deserialize, Serialize};

use crate::problem::{Problems, Spot};

/// Longer than any transmitter needs to settle.
const MAX_FLAGS_S: u32 = 10;

/// A packet mode, with direct FSK at 1200 bit/s in both of its forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PacketMode {
    Afsk1200,
    Fsk1200,
    Fsk1200Scrambled,
    Fsk4800,
    Fsk9600,
}

impl PacketMode {
    pub const ALL: [Self; 5] = [
        Self::Afsk1200,
        Self::Fsk1200,
        Self::Fsk1200Scrambled,
        Self::Fsk4800,
        Self::Fsk9600,
    ];

    pub fn mode(self) -> Mode {
        match self {
            Self::Afsk1200 => Mode::Afsk1200,
            Self::Fsk1200 | Self::Fsk1200Scrambled => Mode::Fsk1200,
            Self::Fsk4800 => Mode::Fsk4800,
            Self::Fsk9600 => Mode::Fsk9600,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Afsk1200 => "AFSK 1200",
            Self::Fsk1200 => "Direct FSK 1200",
            Self::Fsk1200Scrambled => "Direct FSK 1200, scrambled",
            Self::Fsk4800 => "G3RUH FSK 4800",
            Self::Fsk9600 => "G3RUH FSK 9600",
        }
    }

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        let mode = name.parse().ok()?;
        Self::ALL.into_iter().find(|packet| packet.mode() == mode)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Sound {
    pub mode: PacketMode,
    pub rate_hz: u32,
    /// The peak, against full scale.
    pub level_db: f64,
    /// A number of flags as typed, or blank for the mission's own.
    pub preamble: String,
    pub tail: String,
    pub wpm: f64,
    pub tone_hz: f64,
}

impl Default for Sound {
    fn default() -> Self {
        let keying = cw::Keying::default();
        Self {
            mode: PacketMode::Afsk1200,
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
    pub const RATES_HZ: [u32; 8] = [8000, 11_025, 16_000, 22_050, 32_000, 44_100, 48_000, 96_000];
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

    pub(crate) fn adopt(&mut self, transmit: &Transmit) {
        self.restart_in(PacketMode::from_name(&transmit.mode));
    }

    /// Goes to `mode`, with the mission's own preamble and tail.
    pub(crate) fn restart_in(&mut self, mode: Option<PacketMode>) {
        self.mode = mode.unwrap_or(PacketMode::Afsk1200);
        self.preamble.clear();
        self.tail.clear();
        if self.rate_hz < self.mode.mode().min_rate_hz() {
            self.rate_hz = Self::default().rate_hz;
        }
    }

    /// The transmitter, with its preamble and its tail described.
    pub(crate) fn transmitter(
        &self,
        mission: Option<&Transmit>,
        problems: &mut Problems,
    ) -> Option<(Transmitter, [Flags; 2])> {
        let mode = self.mode.mode();
        let Ok(mut transmitter) = Transmitter::new(mode, self.rate_hz) else {
            let (label, least) = (self.mode.label(), mode.min_rate_hz());
            problems.add(
                Spot::Rate,
                format!("{label} needs a sample rate of at least {least} Hz"),
            );
            return None;
        };
        transmitter.level = self.peak();
        transmitter.scrambled |= self.mode == PacketMode::Fsk1200Scrambled;

        let own = |flags: Option<u32>, ms: Option<u32>| {
            let lasting = ms.map(|ms| transmitter.flags_lasting(ms.into()));
            flags.map(|flags| flags as usize).or(lasting)
        };
        let own_preamble = mission.and_then(|its| own(its.preamble_flags, its.preamble_ms));
        let own_tail = mission.and_then(|its| own(its.tail_flags, its.tail_ms));
        let baud = transmitter.baud;
        let mut settle = |spot, typed: &str, own: Option<usize>, flags: &mut usize| {
            let usual = own.unwrap_or(*flags).max(1);
            *flags = problems
                .take(spot, count_flags(typed, usual, baud))
                .unwrap_or(usual);
            let whose = if own == Some(*flags) {
                ", the mission's own"
            } else {
                ""
            };
            Flags {
                usual,
                note: format!("{:.0} ms{whose}", *flags as f64 * 8000.0 / baud),
            }
        };
        let flags = [
            settle(
                Spot::Preamble,
                &self.preamble,
                own_preamble,
                &mut transmitter.preamble_flags,
            ),
            settle(
                Spot::Tail,
                &self.tail,
                own_tail,
                &mut transmitter.tail_flags,
            ),
        ];
        Some((transmitter, flags))
    }
}

fn count_flags(typed: &str, usual: usize, baud: f64) -> Result<usize, String> {
    let most = (f64::from(MAX_FLAGS_S) * baud / 8.0) as usize;
    let count = if typed.trim().is_empty() {
        Some(usual)
    } else {
        typed.trim().parse().ok()
    };
    count
        .filter(|count| (1..=most).contains(count))
        .ok_or_else(|| format!("Give a whole number of flags from 1 to {most} ({MAX_FLAGS_S} s)."))
}
