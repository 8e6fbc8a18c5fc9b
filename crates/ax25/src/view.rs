use alloc::vec::Vec;
use core::ops::Range;

use crate::address::{LAST_BIT, is_callsign_character};
use crate::{Address, Control, Frame, MAX_REPEATERS, MIN_FRAME_LEN, Warning};

/// What a run of a frame's bytes is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FieldKind {
    /// The destination's callsign and SSID byte.
    Destination,
    /// The source's callsign and SSID byte.
    Source,
    /// The repeater at this place in the path.
    Repeater(usize),
    /// The control byte.
    Control,
    /// The protocol identifier.
    Pid,
    /// The payload.
    Info,
    /// The frame check sequence, which follows the frame on air.
    Fcs,
}

/// A field and where it lies in its frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    /// What the bytes are for.
    pub kind: FieldKind,
    /// Which bytes they are.
    pub bytes: Range<usize>,
}

/// A lenient reading of a frame's bytes (without the FCS). It accepts anything.
#[derive(Clone, Copy, Debug)]
pub struct FrameView<'a> {
    bytes: &'a [u8],
    /// Zero when the bytes have no header that can be read.
    address_count: usize,
    header_fault: Option<Warning>,
}

impl<'a> FrameView<'a> {
    /// Finds the fields of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        let (address_count, header_fault) = find_addresses(bytes);
        Self {
            bytes,
            address_count,
            header_fault,
        }
    }

    /// The whole frame.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// Whom the frame is for, if it has a header.
    pub fn destination(&self) -> Option<Address> {
        self.addresses().next()
    }

    /// Who sent the frame, if it has a header.
    pub fn source(&self) -> Option<Address> {
        self.addresses().nth(1)
    }

    /// The repeaters, in order.
    pub fn path(&self) -> Vec<Address> {
        self.addresses().skip(2).collect()
    }

    /// The control byte, if the frame has a header.
    pub fn control(&self) -> Option<Control> {
        (self.address_count > 0).then(|| Control(self.bytes[self.control_at()]))
    }

    /// The protocol identifier of an I or UI frame.
    pub fn pid(&self) -> Option<u8> {
        self.control().filter(|control| control.has_pid())?;
        self.bytes.get(self.control_at() + 1).copied()
    }

    /// The payload: all that follows the header, or the whole frame if it has none.
    pub fn info(&self) -> &'a [u8] {
        &self.bytes[self.info_range()]
    }

    /// Where the payload lies.
    pub fn info_range(&self) -> Range<usize> {
        let control_and_pid =
            usize::from(self.control().is_some()) + usize::from(self.pid().is_some());
        self.control_at() + control_and_pid..self.bytes.len()
    }

    /// Every field in order. The last is the FCS, which lies just past the frame's own bytes.
    pub fn fields(&self) -> Vec<Field> {
        let addresses = [FieldKind::Destination, FieldKind::Source]
            .into_iter()
            .chain((0..).map(FieldKind::Repeater))
            .take(self.address_count)
            .map(|kind| (kind, Address::LEN));
        let rest = [
            (FieldKind::Control, usize::from(self.control().is_some())),
            (FieldKind::Pid, usize::from(self.pid().is_some())),
            (FieldKind::Info, self.info().len()),
            (FieldKind::Fcs, crate::fcs::LEN),
        ];
        let mut end = 0;
        let present = addresses.chain(rest).filter(|&(_, len)| len > 0);
        present
            .map(|(kind, len)| {
                end += len;
                Field {
                    kind,
                    bytes: end - len..end,
                }
            })
            .collect()
    }

    /// The rules that the frame breaks.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::from_iter(self.header_fault);
        let invalid = self.addresses().filter(|address| !address.is_valid());
        warnings.extend(invalid.map(Warning::InvalidCallsign));
        warnings.dedup();
        if let Some(control) = self.control() {
            // 0x00 is a legal I frame, but from a satellite it is a control byte left unset.
            if control.name().is_none() || control.0 == 0 {
                warnings.push(Warning::OddControl(control.0));
            }
            if control.has_pid() && self.pid().is_none() {
                warnings.push(Warning::MissingPid);
            }
        }
        warnings
    }

    /// The frame as a value, if it has a header.
    pub fn to_frame(&self) -> Option<Frame> {
        Some(Frame {
            destination: self.destination()?,
            source: self.source()?,
            path: self.path(),
            control: self.control()?,
            pid: self.pid(),
            info: self.info().to_vec(),
        })
    }

    fn control_at(&self) -> usize {
        self.address_count * Address::LEN
    }

    fn addresses(&self) -> impl Iterator<Item = Address> + 'a {
        let read = match self.header_fault {
            Some(Warning::UnshiftedAddresses) => Address::from_unshifted,
            _ => Address::from_bytes,
        };
        self.bytes[..self.control_at()]
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(read)
    }
}

/// How many addresses the frame begins with, and what is wrong with the way they are written.
fn find_addresses(bytes: &[u8]) -> (usize, Option<Warning>) {
    if bytes.len() < MIN_FRAME_LEN {
        return (0, Some(Warning::TooShort));
    }
    let before_last_byte = &bytes[..bytes.len() - 1];
    let slots: &[[u8; Address::LEN]] = before_last_byte.as_chunks().0;
    let first_two_callsigns = || slots[..2].iter().flat_map(|[callsign @ .., _]| callsign);

    if first_two_callsigns().all(|&byte| is_callsign_character(byte) || byte == b' ')
        && first_two_callsigns().any(|&byte| byte & LAST_BIT != 0)
    {
        return (2, Some(Warning::UnshiftedAddresses));
    }
    if first_two_callsigns().any(|byte| byte & LAST_BIT != 0) {
        // AlSat-1N begins with its callsign in plain ASCII, and has no second address.
        let plain = bytes[..4].iter().copied().all(is_callsign_character);
        return (
            0,
            Some(if plain {
                Warning::UnshiftedAddresses
            } else {
                Warning::NoAddresses
            }),
        );
    }
    let last = slots[1..]
        .iter()
        .take(MAX_REPEATERS + 1)
        .take_while(|[callsign @ .., _]| callsign.iter().all(|byte| byte & LAST_BIT == 0))
        .position(|[.., ssid]| ssid & LAST_BIT != 0);
    match last {
        Some(repeaters) => (2 + repeaters, None),
        None => (2, Some(Warning::UnterminatedAddresses)),
    }
}
