use core::fmt;

const POLL_FINAL_BIT: u8 = 0x10;
const SUPERVISORY_NAMES: [&str; 4] = ["RR", "RNR", "REJ", "SREJ"];
const UNNUMBERED_NAMES: [(u8, &str); 9] = [
    (0x03, "UI"),
    (0x0F, "DM"),
    (0x2F, "SABM"),
    (0x43, "DISC"),
    (0x63, "UA"),
    (0x6F, "SABME"),
    (0x87, "FRMR"),
    (0xAF, "XID"),
    (0xE3, "TEST"),
];

/// The control byte. Modulo-128 numbering cannot be told from one frame, so all is read as modulo 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Control(pub u8);

/// The three kinds of frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ControlKind {
    /// Numbered data within a connection.
    Information,
    /// Acknowledgement and flow control within a connection.
    Supervisory,
    /// Everything else, beacons included.
    Unnumbered,
}

impl Control {
    /// Unnumbered information: a beacon.
    pub const UI: Self = Self(0x03);

    /// Which kind of frame this is.
    pub fn kind(self) -> ControlKind {
        match self.0 & 0b11 {
            0b01 => ControlKind::Supervisory,
            0b11 => ControlKind::Unnumbered,
            _ => ControlKind::Information,
        }
    }

    /// The standard's name for the frame, such as `UI` or `RR`, if it has one.
    pub fn name(self) -> Option<&'static str> {
        match self.kind() {
            ControlKind::Information => Some("I"),
            ControlKind::Supervisory => Some(SUPERVISORY_NAMES[usize::from(self.0 >> 2 & 0b11)]),
            ControlKind::Unnumbered => UNNUMBERED_NAMES
                .iter()
                .find(|(byte, _)| *byte == self.0 & !POLL_FINAL_BIT)
                .map(|(_, name)| *name),
        }
    }

    /// The poll/final bit.
    pub fn poll_final(self) -> bool {
        self.0 & POLL_FINAL_BIT != 0
    }

    /// N(S), the number of an information frame.
    pub fn send_sequence(self) -> Option<u8> {
        (self.kind() == ControlKind::Information).then_some(self.0 >> 1 & 0b111)
    }

    /// N(R), the number of the next frame that the sender expects.
    pub fn receive_sequence(self) -> Option<u8> {
        (self.kind() != ControlKind::Unnumbered).then_some(self.0 >> 5)
    }

    /// Whether a protocol identifier follows, as it does in I and UI frames.
    pub fn has_pid(self) -> bool {
        self.kind() == ControlKind::Information || self.0 & !POLL_FINAL_BIT == Self::UI.0
    }
}

impl fmt::Display for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => f.write_str(name)?,
            None => write!(f, "U 0x{:02x}", self.0)?,
        }
        if let Some(number) = self.send_sequence() {
            write!(f, " N(S)={number}")?;
        }
        if let Some(number) = self.receive_sequence() {
            write!(f, " N(R)={number}")?;
        }
        if self.poll_final() {
            f.write_str(" P/F")?;
        }
        Ok(())
    }
}
