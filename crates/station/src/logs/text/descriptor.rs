//! A frame's type as monitors describe it, such as `UI cmd, p=0` or `I R1 S3 pid=F0`.

use crate::ax25::{Control, ControlKind, Frame, PID_NO_LAYER_3};

const POLL_FINAL_BIT: u8 = 0x10;

/// The parts of a header that a TNC2 line leaves out.
#[derive(Clone, Copy)]
pub(super) struct Descriptor {
    pub control: Control,
    /// The C bits of the destination and the source.
    pub c_bits: [bool; 2],
    pub pid: Option<u8>,
    /// The length of the payload.
    pub length: Option<usize>,
}

impl Descriptor {
    pub const COMMAND: [bool; 2] = [true, false];
    pub const RESPONSE: [bool; 2] = [false, true];

    /// A command of the type that AX.25 calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        let name = if name == "C" { "SABM" } else { name };
        let mut controls = (0..=u8::MAX).map(Control);
        Some(Self {
            control: controls.find(|control| control.name() == Some(name))?,
            c_bits: Self::COMMAND,
            pid: None,
            length: None,
        })
    }

    /// Reads the type's name and the words after it. `None` if one of them is unknown.
    pub fn read(text: &str) -> Option<Self> {
        let text = text.to_ascii_uppercase();
        let mut words = text.split([' ', ',']).filter(|word| !word.is_empty());
        let mut descriptor = Self::named(words.next()?)?;
        for word in words {
            descriptor.add(word)?;
        }
        Some(descriptor)
    }

    fn add(&mut self, word: &str) -> Option<()> {
        let digits_at = word.find(|letter: char| letter.is_ascii_digit());
        let (key, value) =
            (word.split_once('=')).unwrap_or(word.split_at(digits_at.unwrap_or(word.len())));
        match (key, value) {
            ("C" | "CMD", "") => self.c_bits = Self::COMMAND,
            ("R" | "RES", "") => self.c_bits = Self::RESPONSE,
            ("CC", "00" | "11") => self.c_bits = [value == "11"; 2],
            ("P" | "F" | "PF" | "P/F", "" | "1") => self.set_poll_final(),
            ("P" | "F" | "PF" | "P/F", "0") => {}
            ("R" | "N(R)", _) => self.set_receive_sequence(value)?,
            ("S" | "N(S)", _) => self.set_send_sequence(value)?,
            ("PID", _) => {
                self.pid = Some(u8::from_str_radix(value.trim_start_matches("0X"), 16).ok()?)
            }
            ("LEN", _) => self.length = Some(value.parse().ok()?),
            _ => return None,
        }
        Some(())
    }

    pub fn set_poll_final(&mut self) {
        self.control.0 |= POLL_FINAL_BIT;
    }

    pub fn set_receive_sequence(&mut self, number: &str) -> Option<()> {
        let is_numbered = self.control.kind() != ControlKind::Unnumbered;
        self.control.0 |= sequence(number).filter(|_| is_numbered)? << 5;
        Some(())
    }

    pub fn set_send_sequence(&mut self, number: &str) -> Option<()> {
        let is_information = self.control.kind() == ControlKind::Information;
        self.control.0 |= sequence(number).filter(|_| is_information)? << 1;
        Some(())
    }

    pub fn apply(self, frame: &mut Frame) {
        frame.destination = frame.destination.with_flag(self.c_bits[0]);
        frame.source = frame.source.with_flag(self.c_bits[1]);
        frame.control = self.control;
        frame.pid = (self.control.has_pid()).then(|| self.pid.unwrap_or(PID_NO_LAYER_3));
    }
}

fn sequence(number: &str) -> Option<u8> {
    number.parse().ok().filter(|number| *number < 8)
}
