//! The packet's header, as typed.

use beaconscope_ax25::{
    Address, AddressError, Control, Frame, FrameView, MAX_REPEATERS, PID_NO_LAYER_3, tnc2,
};
use beaconscope_modem::{Framing, Link};
use beaconscope_station::{Dissection, Header};
use beaconscope_telemetry::Transmit;
use serde::{Deserialize, Serialize};

use crate::Csp;
use crate::bytes::parse_byte;
use crate::problem::{Problems, Spot};

/// What stands before the payload.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum HeaderKind {
    #[default]
    Ax25,
    Csp,
    None,
}

impl HeaderKind {
    pub const ALL: [Self; 3] = [Self::Ax25, Self::Csp, Self::None];

    pub fn label(self) -> &'static str {
        ["AX.25", "CSP", "None"][self as usize]
    }

    /// How a receiver takes `packet`.
    pub(crate) fn of_packet(packet: &[u8], link: Option<Link>) -> Self {
        match Dissection::new(packet, link).header() {
            Header::Ax25(view) if view.bytes().len() == packet.len() => Self::Ax25,
            Header::Csp(_) => Self::Csp,
            _ => Self::None,
        }
    }
}

/// One input of an AX.25 header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Source,
    SourceSsid,
    Destination,
    DestinationSsid,
    Path,
    Control,
    Pid,
}

impl Part {
    pub fn label(self) -> &'static str {
        match self {
            Self::Source => "Source",
            Self::SourceSsid => "Source SSID",
            Self::Destination => "Destination",
            Self::DestinationSsid => "Destination SSID",
            Self::Path => "Path",
            Self::Control => "Control",
            Self::Pid => "PID",
        }
    }
}

/// Addresses, control and PID. All are text, so that a mistake stays as typed until it is mended.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Envelope {
    pub kind: HeaderKind,
    pub csp: Csp,
    source: String,
    source_ssid: String,
    destination: String,
    destination_ssid: String,
    path: String,
    control: String,
    pid: String,
    /// The user typed the source, so it outlasts a change of format.
    own_source: bool,
    /// The header that this was read from. What the user has not changed is sent as it came,
    /// with its C bits and whatever rules it broke.
    received: Option<Vec<u8>>,
}

impl Envelope {
    pub fn get(&self, part: Part) -> &str {
        match part {
            Part::Source => &self.source,
            Part::SourceSsid => &self.source_ssid,
            Part::Destination => &self.destination,
            Part::DestinationSsid => &self.destination_ssid,
            Part::Path => &self.path,
            Part::Control => &self.control,
            Part::Pid => &self.pid,
        }
    }

    pub(crate) fn set(&mut self, part: Part, text: String) {
        self.own_source |= matches!(part, Part::Source | Part::SourceSsid);
        *match part {
            Part::Source => &mut self.source,
            Part::SourceSsid => &mut self.source_ssid,
            Part::Destination => &mut self.destination,
            Part::DestinationSsid => &mut self.destination_ssid,
            Part::Path => &mut self.path,
            Part::Control => &mut self.control,
            Part::Pid => &mut self.pid,
        } = text;
    }

    /// Takes a mission's own header.
    pub(crate) fn adopt(&mut self, transmit: &Transmit) {
        let split = |address: &str| {
            let (callsign, ssid) = address.split_once('-').unwrap_or((address, "0"));
            (callsign.to_owned(), ssid.to_owned())
        };
        if !self.own_source {
            (self.source, self.source_ssid) = split(&transmit.source);
        }
        (self.destination, self.destination_ssid) = split(&transmit.destination);
        self.path = transmit.path.join(",");
        self.control = format!("{:02X}", transmit.control);
        self.pid = format!("{:02X}", transmit.pid);
        self.received = None;
        self.kind = HeaderKind::Ax25;
    }

    pub(crate) fn forget_own_source(&mut self) {
        self.own_source = false;
    }

    /// Takes the header that `framing` usually carries. A received packet and a bare one stay as they are.
    pub(crate) fn follow(&mut self, framing: Framing) {
        if self.kind == HeaderKind::Ax25 && self.received.is_none() && framing.carries_csp() {
            self.kind = HeaderKind::Csp;
        } else if self.kind == HeaderKind::Csp && framing.carries_ax25() {
            self.kind = HeaderKind::Ax25;
        }
    }

    /// Takes a received packet's header, and returns its payload.
    pub(crate) fn open<'a>(&mut self, packet: &'a [u8], kind: HeaderKind) -> &'a [u8] {
        self.kind = kind;
        if kind == HeaderKind::Ax25 {
            *self = Self {
                csp: self.csp.clone(),
                ..Self::of_frame(packet)
            };
            &packet[self.received.as_ref().map_or(0, Vec::len)..]
        } else if let Some((csp, data)) = Csp::of_packet(packet).filter(|_| kind == HeaderKind::Csp)
        {
            self.csp = csp;
            data
        } else {
            self.kind = HeaderKind::None;
            packet
        }
    }

    fn of_frame(frame: &[u8]) -> Self {
        let view = FrameView::new(frame);
        let callsign = |address: Option<Address>| address.map(|a| a.callsign()).unwrap_or_default();
        let ssid = |address: Option<Address>| address.map_or(0, |a| a.ssid()).to_string();
        Self {
            source: callsign(view.source()),
            source_ssid: ssid(view.source()),
            destination: callsign(view.destination()),
            destination_ssid: ssid(view.destination()),
            path: tnc2::format_path(&view.path()).join(","),
            control: format!("{:02X}", view.control().unwrap_or(Control::UI).0),
            pid: format!("{:02X}", view.pid().unwrap_or(PID_NO_LAYER_3)),
            received: Some(frame[..view.info_range().start].to_vec()),
            ..Self::default()
        }
    }

    /// The control byte, if it reads as one.
    pub fn control(&self) -> Option<Control> {
        parse_byte(&self.control).ok().map(Control)
    }

    /// Whether this is a received frame that began with no addresses, and still has none.
    pub fn is_headerless(&self) -> bool {
        self.untouched().is_some_and(<[u8]>::is_empty)
    }

    fn untouched(&self) -> Option<&[u8]> {
        let received = self.received.as_deref()?;
        let original = Self {
            own_source: self.own_source,
            kind: self.kind,
            csp: self.csp.clone(),
            ..Self::of_frame(received)
        };
        (original == *self).then_some(received)
    }

    /// The whole packet, and where the payload begins in it.
    pub(crate) fn wrap(
        &self,
        payload: Option<&[u8]>,
        problems: &mut Problems,
    ) -> Option<(Vec<u8>, usize)> {
        let header = match self.kind {
            HeaderKind::Ax25 => self.ax25_header(problems)?,
            HeaderKind::Csp => self.csp.header(problems)?,
            HeaderKind::None => Vec::new(),
        };
        let mut packet = [&header[..], payload?].concat();
        if self.kind == HeaderKind::Csp {
            packet.extend(self.csp.trailer(&packet));
        }
        Some((packet, header.len()))
    }

    fn ax25_header(&self, problems: &mut Problems) -> Option<Vec<u8>> {
        if let Some(received) = self.untouched() {
            return Some(received.to_vec());
        }
        let original = FrameView::new(self.received.as_deref().unwrap_or_default());
        let source = self.address(Part::Source, original.source(), problems);
        let destination = self.address(Part::Destination, original.destination(), problems);
        let path = problems.take(Spot::Envelope(Part::Path), self.repeaters(original.path()));
        let control = problems.take(Spot::Envelope(Part::Control), parse_byte(&self.control));
        let control = Control(control?);
        let pid = match control.has_pid() {
            true => Some(problems.take(Spot::Envelope(Part::Pid), parse_byte(&self.pid))?),
            false => None,
        };
        let (source, destination, path) = (source?, destination?, path?);
        let frame = Frame {
            destination,
            source,
            path,
            control,
            pid,
            info: Vec::new(),
        };
        problems.take(Spot::Envelope(Part::Path), frame.to_bytes())
    }

    fn address(
        &self,
        part: Part,
        old: Option<Address>,
        problems: &mut Problems,
    ) -> Option<Address> {
        let is_destination = part == Part::Destination;
        let ssid_part = if is_destination {
            Part::DestinationSsid
        } else {
            Part::SourceSsid
        };
        let (callsign, ssid) = (self.get(part), self.get(ssid_part).trim());
        let unchanged =
            |old: &Address| old.callsign() == callsign && old.ssid().to_string() == ssid;
        if let Some(old) = old.filter(unchanged) {
            return Some(old);
        }
        if callsign.contains('-') {
            problems.add(
                Spot::Envelope(part),
                "Put the number after the dash in the SSID box.",
            );
            return None;
        }
        let ssid = if ssid.is_empty() { "0" } else { ssid };
        let address = format!("{}-{ssid}", callsign.trim()).parse::<Address>();
        let at_fault = if matches!(address, Err(AddressError::Ssid(_))) {
            ssid_part
        } else {
            part
        };
        let address = problems.take(Spot::Envelope(at_fault), address)?;
        // A command frame has the C bit on its destination alone.
        Some(address.with_flag(old.map_or(is_destination, |old| old.flag())))
    }

    fn repeaters(&self, old: Vec<Address>) -> Result<Vec<Address>, String> {
        if tnc2::format_path(&old).join(",") == self.path {
            return Ok(old);
        }
        let is_separator = |c: char| c == ',' || c.is_whitespace();
        let hops: Vec<_> = self
            .path
            .split(is_separator)
            .filter(|hop| !hop.is_empty())
            .collect();
        if hops.len() > MAX_REPEATERS {
            return Err(format!(
                "A path has at most {MAX_REPEATERS} repeaters, not {}.",
                hops.len()
            ));
        }
        let used = hops
            .iter()
            .rposition(|hop| hop.ends_with('*'))
            .map_or(0, |last| last + 1);
        let read = |(index, hop): (usize, &&str)| match hop.trim_end_matches('*').parse::<Address>()
        {
            Ok(address) => Ok(address.with_flag(index < used)),
            Err(error) => Err(format!("In repeater {}, {error}.", index + 1)),
        };
        hops.iter().enumerate().map(read).collect()
    }
}
