//! The parts of a satellite's state that a user can set.

use std::fmt;

/// One part of a satellite's state, with its value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// Whether the orbit drives the state. Setting anything that it drives switches it off.
    Orbit(bool),
    /// In sunlight, or in eclipse.
    Sunlit(bool),
    /// The battery's state of charge, from 0 to 100%.
    Charge(u8),
    /// SMART-QSO's mode.
    Mode(PowerMode),
    /// Whether SMART-QSO's transponder is on.
    Transponder(bool),
    /// SMART-QSO's power forecast.
    Forecast(Forecast),
    /// Contacts through SMART-QSO's transponder in the last minute.
    Contacts(u8),
    /// SMART-QSO's callsign.
    Callsign(String),
    /// Text that stands in for SMART-QSO's language model. When empty, the satellite words its own.
    Text(String),
    /// Whether the payload is powered.
    Payload(bool),
    /// Which of the [`FALLBACK_TEXTS`](super::FALLBACK_TEXTS) is used.
    Template(u8),
    /// Whether the satellite may transmit at all.
    Transmitter(bool),
    /// Seconds between beacons, in place of those that the mode calls for.
    Interval(Option<u16>),
    /// Whether SMART-QSO's commands and telemetry packets are big-endian.
    BigEndian(bool),
    /// The well that GeneSat-1 reports next.
    Well(u8),
    /// The state of one of AntelSat's modules.
    Module(Module, ModuleState),
    /// Whether AntelSat repeats frames.
    Digipeater(bool),
    /// Whether AntelSat takes requests for pictures.
    Pictures(bool),
    /// Whether AntelSat's pictures go in Martin 2 rather than Martin 1.
    Martin2(bool),
    /// Whether AntelSat's packets go as direct FSK rather than AFSK.
    DirectFsk(bool),
    /// Seconds of pause between AntelSat's telemetry transmissions.
    Pause(u16),
    /// The message at the end of AntelSat's Morse beacon, if not empty.
    Message(String),
}

impl Setting {
    /// What the setting is called. No two of a satellite's settings share a label.
    pub fn label(&self) -> &'static str {
        match self {
            Self::Orbit(_) => "Follow the orbit",
            Self::Sunlit(_) => "In sunlight",
            Self::Charge(_) => "Battery charge",
            Self::Mode(_) => "Mode",
            Self::Transponder(_) => "Transponder",
            Self::Forecast(_) => "Power forecast",
            Self::Contacts(_) => "Contacts a minute",
            Self::Callsign(_) => "Callsign",
            Self::Text(_) => "Your own text",
            Self::Payload(_) => "Payload",
            Self::Template(_) => "Fallback text",
            Self::Transmitter(_) => "Transmitter",
            Self::Interval(_) => "Beacon interval",
            Self::BigEndian(_) => "Big-endian packets",
            Self::Well(_) => "Next well",
            Self::Module(module, _) => module.name(),
            Self::Digipeater(_) => "Digipeater",
            Self::Pictures(_) => "Picture service",
            Self::Martin2(_) => "Pictures in Martin 2",
            Self::DirectFsk(_) => "Packets as direct FSK",
            Self::Pause(_) => "Telemetry pause",
            Self::Message(_) => "Morse message",
        }
    }

    /// Whether the orbit changes this setting while it drives.
    pub fn is_driven(&self) -> bool {
        matches!(
            self,
            Self::Sunlit(_)
                | Self::Charge(_)
                | Self::Mode(_)
                | Self::Transponder(_)
                | Self::Forecast(_)
                | Self::Contacts(_)
        )
    }
}

impl fmt::Display for Setting {
    /// The label and the value: `Mode: SAFE`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = match self {
            Self::Orbit(yes)
            | Self::Sunlit(yes)
            | Self::BigEndian(yes)
            | Self::Martin2(yes)
            | Self::DirectFsk(yes) => if *yes { "yes" } else { "no" }.into(),
            Self::Transponder(on)
            | Self::Payload(on)
            | Self::Transmitter(on)
            | Self::Digipeater(on)
            | Self::Pictures(on) => if *on { "on" } else { "off" }.into(),
            Self::Charge(percent) => format!("{percent}%"),
            Self::Mode(mode) => mode.name().into(),
            Self::Forecast(forecast) => forecast.name().into(),
            Self::Module(_, state) => state.name().into(),
            Self::Contacts(number) | Self::Template(number) | Self::Well(number) => {
                number.to_string()
            }
            Self::Interval(Some(seconds)) | Self::Pause(seconds) => format!("{seconds} s"),
            Self::Interval(None) => "by mode".into(),
            Self::Text(text) | Self::Message(text) if text.is_empty() => "none".into(),
            Self::Callsign(text) | Self::Text(text) | Self::Message(text) => format!("{text:?}"),
        };
        write!(f, "{}: {value}", self.label())
    }
}

macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$variant_doc:meta])* $variant:ident = $name:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $type { $($(#[$variant_doc])* $variant,)+ }

        impl $type {
            /// Every value, in the mission's order.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// What the mission calls it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ }
            }
        }
    };
}

named! {
    /// How much SMART-QSO allows itself.
    PowerMode {
        /// Only what it needs to survive.
        Safe = "SAFE",
        /// Healthy, and saving power.
        Idle = "IDLE",
        /// Everything.
        Active = "ACTIVE",
    }
}

named! {
    /// How SMART-QSO expects its battery to fare.
    Forecast {
        /// Power to spare.
        Good = "GOOD",
        /// Enough.
        Fair = "FAIR",
        /// Too little.
        Low = "LOW",
    }
}

named! {
    /// A part of AntelSat that is powered on its own.
    Module {
        /// The main control system.
        Mcs = "MCS",
        /// The telecommand receiver.
        Comm1 = "COMM1",
        /// The amateur receiver and the data codec.
        Comm2 = "COMM2",
        /// Attitude determination and control.
        Adcs = "ADCS",
        /// The cameras.
        Payload = "PY",
        /// The first S-band transmitter.
        Txs1 = "TXS1",
        /// The second S-band transmitter.
        Txs2 = "TXS2",
    }
}

named! {
    /// How a module of AntelSat is doing.
    ModuleState {
        /// Powered and working.
        Enabled = "Enabled",
        /// Switched off.
        Disabled = "Disabled",
        /// Defective.
        Failure = "Failure",
    }
}
